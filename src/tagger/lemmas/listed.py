"""Adding the forms of a word list to a lemmatiser."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from tagger.core.strings import Spans, distinct
from tagger.lemmas.entries import Entries
from tagger.lemmas.guesser import Example, LemmaGuesser
from tagger.lemmas.lemmatiser import Lemmatiser
from tagger.lemmas.text import Text


def with_listed_forms(lemmatiser: Lemmatiser, forms: Iterable[tuple[str, str, str]]) -> Lemmatiser:
    """Its guesser learns from the forms, and each that it still gets wrong becomes an entry.

    A form is a word, a tag in any column, and a lemma. If a word is listed twice with one tag, the
    first counts. The corpus's own entries come before the list.
    """
    listed = _as_entries(forms, _commonest_full_tags(lemmatiser.entries))
    listed = listed.take(np.flatnonzero(lemmatiser.find(_as_text(listed)) < 0))

    entries, orthography = lemmatiser.entries, lemmatiser.orthography
    words, tags, lemmas = (column.strings() for column in listed[:3])
    rows = zip(orthography.plain(words), tags, orthography.plain(lemmas), strict=True)
    guesser = LemmaGuesser.learn(entries, orthography, [Example(*row, hidden=[]) for row in rows])
    lemmatiser = replace(lemmatiser, guesser=guesser)

    guesses = lemmatiser.lemmatise(_as_text(listed)).strings()
    wrong = np.flatnonzero([guess != lemma for guess, lemma in zip(guesses, lemmas, strict=True)])
    return replace(lemmatiser, entries=entries.followed_by(listed.take(wrong)))


def _as_entries(forms: Iterable[tuple[str, str, str]], full_tags: dict[str, str]) -> Entries:
    lemmas: dict[tuple[str, str], str] = {}
    for word, tag, lemma in forms:
        if tag not in full_tags:
            raise ValueError(f"{word} is listed with the tag {tag}, which the corpus lacks")
        lemmas.setdefault((word, full_tags[tag]), lemma)
    words, tags = Spans.of([word for word, _ in lemmas]), Spans.of([tag for _, tag in lemmas])
    return Entries(words, tags, Spans.of(list(lemmas.values())), np.zeros(len(lemmas)))


def _as_text(entries: Entries) -> Text:
    """Each word is a sentence."""
    return Text(entries.words, np.arange(len(entries.words) + 1), *distinct(entries.tags))


def _commonest_full_tags(entries: Entries) -> dict[str, str]:
    """For each tag of each column, the full tag with it that the most entries have."""
    rarest_first = reversed(Counter(entries.tags.strings()).most_common())
    return {tag: full for full, _ in rarest_first for tag in full.split("\t")}
