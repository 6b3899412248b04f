"""The review and progress pages."""
