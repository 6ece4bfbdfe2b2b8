"""Adding the forms of a word list to a lemmatiser."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from operator import ne

import numpy as np

from tagger.core.strings import Spans, distinct
from tagger.lemmas.entries import Entries
from tagger.lemmas.guesser import Example, LemmaGuesser
from tagger.lemmas.lemmatiser import Lemmatiser
from tagger.lemmas.text import Text

_LEAST_ENTRIES = 20  # of a full tag; a rarer one marks such things as slips of spelling


def with_listed_forms(lemmatiser: Lemmatiser, forms: Iterable[tuple[str, str, str]]) -> Lemmatiser:
    """Its guesser learns from the forms, and each that it still gets wrong becomes an entry.

    A form is a word, a tag in any column, and a lemma. If a word is listed twice with one tag, the
    first counts. The corpus's own entries with that tag come before the list.
    """
    entries, orthography = lemmatiser.entries, lemmatiser.orthography
    full_tags = _full_tags(entries)
    pairs = zip(entries.words.strings(), entries.tags.strings(), strict=True)
    known = {(word, tag) for word, full in pairs for tag in full.split("\t")}
    lemmas: dict[tuple[str, str], str] = {}
    for word, tag, lemma in forms:
        if tag not in full_tags:
            raise ValueError(f"{word} is listed with the tag {tag}, which the corpus lacks")
        if (word, tag) not in known:
            lemmas.setdefault((word, tag), lemma)

    usual = _as_entries(lemmas, {tag: own[:1] for tag, own in full_tags.items()})
    unseen = usual.take(np.flatnonzero(lemmatiser.find(_as_text(usual)) < 0))
    words, tags, right = (column.strings() for column in unseen[:3])
    rows = zip(orthography.plain(words), tags, orthography.plain(right), strict=True)
    guesser = LemmaGuesser.learn(entries, orthography, [Example(*row, hidden=[]) for row in rows])
    lemmatiser = replace(lemmatiser, guesser=guesser)

    listed = _as_entries(lemmas, full_tags)
    guesses = lemmatiser.lemmatise(_as_text(listed)).strings()
    wrong = np.flatnonzero(list(map(ne, guesses, listed.lemmas.strings())))
    return replace(lemmatiser, entries=entries.followed_by(listed.take(wrong)))


def _as_entries(lemmas: dict[tuple[str, str], str], full_tags: dict[str, list[str]]) -> Entries:
    """An entry for each word with each of its full tags."""
    rows: dict[tuple[str, str], str] = {}
    for (word, tag), lemma in lemmas.items():
        for full in full_tags[tag]:
            rows.setdefault((word, full), lemma)
    words, tags = Spans.of([word for word, _ in rows]), Spans.of([tag for _, tag in rows])
    return Entries(words, tags, Spans.of(list(rows.values())), np.zeros(len(rows)))


def _as_text(entries: Entries) -> Text:
    """Each word is a sentence."""
    return Text(entries.words, np.arange(len(entries.words) + 1), *distinct(entries.tags))


def _full_tags(entries: Entries) -> dict[str, list[str]]:
    """For each tag of each column, the usual full tags with it. The commonest is first."""
    found: dict[str, list[str]] = {}
    for full, count in Counter(entries.tags.strings()).most_common():
        for tag in dict.fromkeys(full.split("\t")):
            if tag not in found or count >= _LEAST_ENTRIES:
                found.setdefault(tag, []).append(full)
    return found
