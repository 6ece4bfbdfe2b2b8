"""Training a pipeline: its tokeniser, a tagger for each column, and its lemmatiser."""
