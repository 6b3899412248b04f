"""The built-in voices, and the process that plays them on the speakers."""
