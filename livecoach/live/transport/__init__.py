"""Sound that goes out: the metronome, playback and the player's own voice."""
