"""MIDI ports and loudspeakers."""
