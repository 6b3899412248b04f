"""Standard MIDI files, as recordings and as scores."""
