"""Bagpipe Music Writer files, in and out."""
