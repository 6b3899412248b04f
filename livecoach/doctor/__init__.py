"""The `doctor` command's checks of the computer and the instrument."""
