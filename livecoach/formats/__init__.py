"""Reading and writing scores and recordings."""
