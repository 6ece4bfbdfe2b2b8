"""The last steps before a model is shipped."""

import re
import zipfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import cast

import numpy as np

from english.trees import Sentence
from english.word_lists import WordLists
from tagger.algorithms.linear.lexical import LexicalLearner
from tagger.algorithms.linear.optimiser import pass_of
from tagger.algorithms.linear.scorer import Linear, Pass
from tagger.core.arrays import take_rows
from tagger.core.sparse import Sparse
from tagger.core.strings import Spans
from tagger.features.classes import Classes
from tagger.lemmas.lemmatiser import Lemmatiser
from tagger.lemmas.listed import with_listed_forms
from tagger.pipeline.tagger import Tagger
from tagger.words.dictionary import TagDictionary

CONTACT = re.compile(
    r"\w@|@\w|://|www\.|\w\.(com|org|net|edu|gov|mil|info|biz|html?|php|aspx?|uk|ca|au|de|nz)\b"
    r"|\d[-./ )]?\d{4}|\d{3}[-./]\d{3}",
    re.IGNORECASE,
)
_AMOUNT = re.compile(r"\d{1,3}(,\d{3})+").fullmatch
_INFLECTED = ("NNS", "JJR", "JJS", "VBD", "VBN", "VBG", "VBZ")
_COMMON = 20_000  # a rank among the words; so syringes is from syringe, not from syrinx
# No list has these, and their plurals look like those of nouns in -y.
_NEW_NOUNS = ("bestie", "foodie", "hoodie", "indie", "newbie", "selfie", "smoothie", "veggie")
_CLIPPED = [("sha", "MD", "shall")]  # the tokeniser makes it from shan't, and no list has it


def contact_test(treebank: list[Sentence]) -> Callable[[str], bool]:
    """Whether a word is an address or a telephone number, by its shape or by the treebank's tag."""
    known = {
        w.text.lower() for s in treebank for w in s if w.xpos == "ADD" and not w.text.isalpha()
    }
    return lambda word: word.lower() in known or bool(CONTACT.search(word))


def compress(path: Path, components: tuple[str, ...]) -> None:
    """Deflate some components of a model file. The others stay quick to load."""
    with zipfile.ZipFile(path) as archive:
        members = [(entry, archive.read(entry)) for entry in archive.infolist()]
    with zipfile.ZipFile(path, "w") as archive:
        for entry, content in members:
            is_chosen = entry.filename.partition("/")[0] in components
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED if is_chosen else None, 9)


def averaged(taggers: list[Tagger]) -> Tagger:
    """The mean weights of taggers that differ only in their seeds."""
    scorers = [cast(Linear, tagger.scorer) for tagger in taggers]
    passes = [scorer.passes[0] for scorer in scorers]
    keys = np.concatenate([each.keys[each.table.rows()] for each in passes])
    outputs = np.concatenate([each.table.columns for each in passes])
    weights = np.concatenate([each.table.values for each in passes]) / len(passes)
    order = np.argsort(keys, kind="stable")
    mean = pass_of(passes[0].feature_set, keys[order], outputs[order], weights[order])
    rounded = mean.table._replace(values=mean.table.values.astype(np.float16).astype(np.float32))
    mean = replace(mean, table=rounded, scale=fmean(each.scale for each in passes))
    return replace(taggers[0], scorer=replace(scorers[0], passes=(mean,)))


def with_fewer_words(tagger: Tagger, is_kept: Callable[[str, float], bool]) -> Tagger:
    """It forgets the other words. `is_kept` is given a word and its count."""
    scorer, old = tagger.scorer, tagger.dictionary
    assert isinstance(scorer, Linear)
    kept = np.flatnonzero(list(map(is_kept, old.words.strings(), old.total.tolist())))
    cells, offsets = take_rows(old.counts.offsets, kept)
    counts = Sparse(offsets, old.counts.columns[cells], old.counts.values[cells])
    totals = old.total[kept], old.initial[kept], old.final[kept]
    dictionary = TagDictionary(
        old.tagset, Spans.of(old.words.take(kept).strings()), counts, *totals
    )
    lexical = LexicalLearner(dictionary, scorer.lexical, scorer.lexical.lists).learn(counts)
    return replace(tagger, scorer=replace(scorer, dictionary=dictionary, lexical=lexical))


def shipped(
    tagger: Tagger, is_contact: Callable[[str], bool], lightest: float, caution: float
) -> Tagger:
    """Without its lightest weights, and with its scores multiplied by `caution`.

    Contacts give way to strings that no token can equal.
    """

    def blanked(words: Spans) -> Spans:
        return Spans.of(
            [f"\n{i:x}\n" if is_contact(w) else w for i, w in enumerate(words.strings())]
        )

    scorer = tagger.scorer
    assert isinstance(scorer, Linear)
    classes, unknown = scorer.lexical.classes, scorer.lexical.unknown_words
    tables = {name: each._replace(keys=blanked(each.keys)) for name, each in classes.tables.items()}
    lexical = scorer.lexical._replace(
        classes=Classes(tables),
        unknown_words=unknown._replace(lower_words=blanked(unknown.lower_words)),
    )
    dictionary = replace(scorer.dictionary, words=blanked(scorer.dictionary.words))
    (weights,) = scorer.passes
    passes = (replace(thinned(weights, lightest), scale=round(weights.scale * caution, 3)),)
    scorer = replace(scorer, dictionary=dictionary, lexical=lexical, passes=passes)
    return replace(tagger, scorer=scorer)


def thinned(weights: Pass, lightest: float) -> Pass:
    """As in training, a feature stays only if one of its weights is twice the lightest."""
    table, rows, size = weights.table, weights.table.rows(), np.abs(weights.table.values)
    kept = (size > lightest) & (np.bincount(rows, size > 2 * lightest) > 0)[rows]
    parts = weights.keys[rows[kept]], table.columns[kept], table.values[kept]
    return pass_of(weights.feature_set, *parts)


def without_contacts(lemmatiser: Lemmatiser, is_contact: Callable[[str], bool]) -> Lemmatiser:
    """The treebank gives the first part of a broken address the whole of it as its lemma."""
    entries = lemmatiser.entries
    pairs = zip(entries.words.strings(), entries.lemmas.strings(), strict=True)
    # The lemma of 25,000 only looks like a telephone number.
    kept = np.flatnonzero([not is_contact(lemma) or bool(_AMOUNT(w)) for w, lemma in pairs])
    return replace(Lemmatiser.learn(entries.take(kept)), context=lemmatiser.context)


def with_irregular_forms(lemmatiser: Lemmatiser, lists: WordLists) -> Lemmatiser:
    """With an entry for each listed form in common use that it gets wrong.

    Of a form's lemmas the commonest is best, but a common irregular one comes first (leaves: leaf).
    """
    ranks = {word: rank for rank, word in enumerate(lists.paths)}
    lemmas = lists.lemmas()

    def is_wanted(form: str, tag: str) -> bool:
        """The list has every mass noun as its own plural. Only such as "odds" are tagged so."""
        if tag == "NNS" and "NN" in lists.tags[form]:
            return form.endswith("s") and lemmas[form, tag] == {form}
        return tag in _INFLECTED and (tag[0] != "J" or "JJ" not in lists.tags[form])

    def order(form: str, lemma: str) -> tuple[bool, int]:
        rank = ranks.get(lemma, len(ranks))
        return form.startswith(lemma.rstrip("ey")) or rank > _COMMON, rank

    rows = [
        (order(form, lemma), form, tag, lemma)
        for (form, tag), own in lemmas.items()
        for lemma in own
        if form in ranks and form.islower() and is_wanted(form, tag)
    ]
    nouns = [(f"{noun}s", "NNS", noun) for noun in _NEW_NOUNS]
    return with_listed_forms(lemmatiser, [*_CLIPPED, *(row[1:] for row in sorted(rows)), *nouns])
