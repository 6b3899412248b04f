"""From what an instrument sends to clean notes."""
