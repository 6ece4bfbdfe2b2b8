"""Reading and writing corpora: bytes to batches of sentences, and back."""
