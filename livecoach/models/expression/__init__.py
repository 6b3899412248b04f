"""How a score is played with expression, and how that is learned from playing."""
