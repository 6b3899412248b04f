"""The judge of a keyboard or another chromatic instrument, and its detectors."""
