"""Adding the forms of a word list to a lemmatiser."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from tagger.core.strings import Spans, distinct
from tagger.lemmas.entries import Entries
from tagger.lemmas.lemmatiser import Lemmatiser
from tagger.lemmas.text import Text


def with_listed_forms(lemmatiser: Lemmatiser, forms: Iterable[tuple[str, str, str]]) -> Lemmatiser:
    """With an entry for each form whose lemma it would guess wrongly. Its other guesses stay.

    A form is a word, a tag in any column, and a lemma. If a word is listed twice with one tag, the
    first counts. The corpus's own entries come before the list.
    """
    full_tags = _commonest_full_tags(lemmatiser.entries)
    listed: dict[tuple[str, str], str] = {}
    for word, tag, lemma in forms:
        if tag not in full_tags:
            raise ValueError(f"{word} is listed with the tag {tag}, which the corpus lacks")
        listed.setdefault((word, full_tags[tag]), lemma)
    words, tags = Spans.of([word for word, _ in listed]), Spans.of([tag for _, tag in listed])
    lemmas = list(listed.values())

    text = Text(words, np.arange(len(words) + 1), *distinct(tags))
    guesses = lemmatiser.lemmatise(text).strings()
    is_wrong = np.array(list(map(str.__ne__, guesses, lemmas)), np.bool_)
    new = Entries(words, tags, Spans.of(lemmas), np.zeros(len(words)))
    new = new.take(np.flatnonzero(is_wrong & ~lemmatiser.knows(text)))
    return replace(lemmatiser, entries=lemmatiser.entries.followed_by(new))


def _commonest_full_tags(entries: Entries) -> dict[str, str]:
    """For each tag of each column, the full tag with it that the most entries have."""
    rarest_first = reversed(Counter(entries.tags.strings()).most_common())
    return {tag: full for full, _ in rarest_first for tag in full.split("\t")}
