"""One module a format, each with its `read`, its `write`, or both."""
