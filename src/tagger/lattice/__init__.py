"""The searches. They know candidates and scores, and nothing of any model."""
