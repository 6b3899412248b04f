"""What is drawn in text, for the terminal."""
