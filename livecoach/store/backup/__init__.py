"""Write a backup, read one, and merge it into the stored data."""
