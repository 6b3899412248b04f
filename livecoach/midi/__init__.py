"""Turn MIDI messages into notes."""
