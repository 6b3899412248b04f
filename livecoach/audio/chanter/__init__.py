"""Hear the notes of a chanter, with or without drones."""
