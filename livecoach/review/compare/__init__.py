"""A take laid beside the reference performance or another take."""
