"""A take written out as JSON, MIDI, a table or a score."""
