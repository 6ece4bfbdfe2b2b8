"""Sizes past which the input is far more likely wrong than large."""

LINE_BYTES = 64 << 20
SENTENCE_TOKENS = 1_000_000
TAGS = 4096
FEATURE_COLUMNS = 500
NBEST = 1000
MODEL_BYTES = 4 << 30
