"""Plain data and tables: notes, tunes, the chanter and its embellishments."""
