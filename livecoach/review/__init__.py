"""Finished playing: analysis, comparison, fitting and export."""
