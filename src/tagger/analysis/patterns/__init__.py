"""Patterns over words, in the core of the Corpus Query Language (CQL)."""
