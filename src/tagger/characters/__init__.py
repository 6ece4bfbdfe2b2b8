"""Facts about characters and scripts. This package imports only the standard library."""
