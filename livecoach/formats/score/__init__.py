"""What the readers and writers of scores share."""
