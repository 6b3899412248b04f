"""Hear the notes of any instrument that plays one line."""
