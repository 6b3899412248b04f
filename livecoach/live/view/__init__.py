"""What displays fold the updates into. There is no clock, thread, file or device here."""
