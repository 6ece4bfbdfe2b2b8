"""What the command line's help needs, with no heavy import."""

CONTEXT = 40  # characters on each side; a line of a concordance then fits a wide terminal
FORMATS = ("csv", "tsv", "jsonl")
