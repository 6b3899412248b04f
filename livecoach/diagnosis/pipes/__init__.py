"""The judge of a chanter, and its detectors."""
