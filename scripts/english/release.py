"""The last steps before a model is shipped."""

import re
import zipfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from english.trees import Sentence
from english.word_lists import WordLists
from tagger.algorithms.linear.optimiser import pass_of
from tagger.algorithms.linear.scorer import Linear, Pass
from tagger.core.strings import Spans
from tagger.features.classes import Classes
from tagger.lemmas.lemmatiser import Lemmatiser
from tagger.lemmas.listed import with_listed_forms
from tagger.pipeline.tagger import Tagger

CONTACT = re.compile(
    r"\w@|@\w|://|www\.|\w\.(com|org|net|edu|gov|mil|info|biz|html?|php|aspx?|uk|ca|au|de|nz)\b"
    r"|\d[-./ )]?\d{4}|\d{3}[-./]\d{3}",
    re.IGNORECASE,
)
# The tag of the base form, for each tag of an inflected one.
_BASES = {"NNS": "NN", "JJR": "JJ", "JJS": "JJ"} | dict.fromkeys(("VBD", "VBN", "VBG", "VBZ"), "VB")
_CLIPPED = [("sha", "MD", "shall")]  # the tokeniser makes it from shan't, and no list has it


def contact_test(treebank: list[Sentence]) -> Callable[[str], bool]:
    """Whether a word is an address or a telephone number, by its shape or by the treebank's tag."""
    known = {
        w.text.lower() for s in treebank for w in s if w.xpos == "ADD" and not w.text.isalpha()
    }
    return lambda word: word.lower() in known or bool(CONTACT.search(word))


def averaged(taggers: list[Tagger]) -> Tagger:
    """The mean weights of taggers that differ only in their seeds. It is steadier than any one."""
    passes = [tagger.scorer.passes[0] for tagger in taggers]
    keys = np.concatenate([each.keys[each.table.rows()] for each in passes])
    outputs = np.concatenate([each.table.columns for each in passes])
    weights = np.concatenate([each.table.values for each in passes]) / len(passes)
    order = np.argsort(keys, kind="stable")
    mean = pass_of(passes[0].feature_set, keys[order], outputs[order], weights[order])
    rounded = mean.table._replace(values=mean.table.values.astype(np.float16).astype(np.float32))
    scale = round(float(np.mean([each.scale for each in passes])), 3)
    scorer = replace(taggers[0].scorer, passes=(replace(mean, table=rounded, scale=scale),))
    return replace(taggers[0], scorer=scorer)


def compress(path: Path, components: tuple[str, ...]) -> None:
    """Deflate some components of a model file. The others stay quick to load."""
    with zipfile.ZipFile(path) as archive:
        members = [(entry, archive.read(entry)) for entry in archive.infolist()]
    with zipfile.ZipFile(path, "w") as archive:
        for entry, content in members:
            is_chosen = entry.filename.partition("/")[0] in components
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED if is_chosen else None, 9)


def shipped(tagger: Tagger, is_contact: Callable[[str], bool], lightest: float) -> Tagger:
    """Without its lightest weights. Contacts give way to strings that no token can equal."""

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
    passes = tuple(thinned(each, lightest) for each in scorer.passes)
    scorer = replace(scorer, dictionary=dictionary, lexical=lexical, passes=passes)
    return replace(tagger, scorer=scorer)


def thinned(weights: Pass, lightest: float) -> Pass:
    """As in training, a feature stays only if one of its weights is twice the lightest."""
    table, rows, size = weights.table, weights.table.rows(), np.abs(weights.table.values)
    kept = (size > lightest) & (np.bincount(rows, size > 2 * lightest) > 0)[rows]
    parts = weights.keys[rows[kept]], table.columns[kept], table.values[kept]
    return replace(pass_of(weights.feature_set, *parts), scale=weights.scale)


def without_contacts(lemmatiser: Lemmatiser, is_contact: Callable[[str], bool]) -> Lemmatiser:
    """The treebank gives the first part of a broken address the whole of it as its lemma."""
    entries = lemmatiser.entries
    kept = np.flatnonzero([not is_contact(lemma) for lemma in entries.lemmas.strings()])
    return replace(Lemmatiser.learn(entries.take(kept)), context=lemmatiser.context)


def with_irregular_forms(lemmatiser: Lemmatiser, lists: WordLists) -> Lemmatiser:
    """With an entry for each listed form in common use that it gets wrong.

    Of a form's lemmas an irregular one is best (leaves: leaf, not leave), and then a common one.
    """
    ranks = {word: rank for rank, word in enumerate(lists.paths)}
    rows = [
        (form.startswith(lemma.rstrip("ey")), ranks.get(lemma, len(ranks)), form, tag, lemma)
        for (lemma, tag), forms in lists.forms.items()
        for form in forms
        if tag in _BASES and _BASES[tag] not in lists.tags[form]
        if form in ranks and form.islower()
    ]
    return with_listed_forms(lemmatiser, [*_CLIPPED, *(row[2:] for row in sorted(rows))])
