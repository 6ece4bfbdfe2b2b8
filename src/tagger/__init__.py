"""A part-of-speech tagger toolkit."""

__version__ = "1.0.0"
