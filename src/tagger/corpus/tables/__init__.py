"""Rows and columns, for corpora, records, lexicons, word lists and tag maps alike."""
