"""What runs during a sitting. Each obeys commands and reacts to updates on the runner's thread."""
