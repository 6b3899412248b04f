"""ABC notation, in and out."""
