"""Runs a sitting: joins a source, the engine and the store."""
