"""A real-time practice coach."""
