"""Edit rules, which turn a word into its lemma by changing its ending and perhaps its beginning."""

from typing import NamedTuple


class Edit(NamedTuple):
    """German "gemacht" has the lemma "machen" by the rule ("ge", "", "t", "en")."""

    old_prefix: str
    new_prefix: str
    old_suffix: str
    new_suffix: str

    def apply(self, word: str) -> str:
        """For a word in any case that has the old prefix and suffix. Its stem keeps its case."""
        stem = word[len(self.old_prefix) : len(word) - len(self.old_suffix)]
        return self.new_prefix + stem + self.new_suffix


UNCHANGED = Edit("", "", "", "")
