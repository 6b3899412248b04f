"""The shape of a melody: phrases, key, contour and search."""
