"""Errors and warnings about what has been read, whatever its format."""
