"""What the MEMM and the CRF see of a token."""
