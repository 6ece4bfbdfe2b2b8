"""The rules, which split any text with no more than a corpus's conventions."""
