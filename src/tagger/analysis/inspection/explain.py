"""`explain`: running the decoder's own search on one sentence, and reading its trellis."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from tagger.algorithms.explainer import (
    Explainer,
    Move,
    Sentence,
)
from tagger.algorithms.registry import imported
from tagger.analysis.evaluation.display import is_unicode
from tagger.analysis.inspection.defaults import CANDIDATES
from tagger.analysis.inspection.explanation import Candidate, ExplainedWord, SearchRecord
from tagger.api.documents import raw_text
from tagger.api.lexicon import Lexicon, LexiconLike, as_lexicon
from tagger.api.model import Model, pipeline_of, tagger_of
from tagger.api.sentences import Token, batches_of, tag_names
from tagger.core.arrays import Floats
from tagger.core.batch import Batch
from tagger.core.errors import TaggerError
from tagger.core.files import FilePath, replacing
from tagger.core.options import SearchOptions, check_count
from tagger.lattice._forward_backward import forward
from tagger.lattice._viterbi import Trellis, viterbi
from tagger.pipeline import running
from tagger.pipeline.pipeline import Pipeline, Wanted
from tagger.pipeline.tagger import Given, Tagger


class Explanation(SearchRecord):
    """Why each word of a sentence got its tag."""

    def save_svg(self, path: FilePath) -> None:
        """Draw the trellis."""
        with replacing(path) as file:
            file.write(self._repr_svg_().encode())

    def _repr_svg_(self) -> str:
        """Notebooks look for this name."""
        from tagger.analysis.inspection.drawing import draw

        return draw(self)


class _Search:
    """A finished search of the selected sentence."""

    def __init__(self, lattice: Any, threshold: float, beam_size: int) -> None:
        self.trellis = trellis = Trellis(lattice, True)
        self.path: list[int] = []  # a node for each position, or none at all
        if viterbi(lattice, trellis, threshold, beam_size, True):
            self.path.append(trellis.starts[lattice.length - 1])
            while len(self.path) < lattice.length:
                self.path.append(trellis.backpointer[self.path[-1]])
            self.path.reverse()

    @property
    def score(self) -> float:
        return float(self.trellis.best[self.path[-1]])

    def step(self, position: int, node: int) -> Move:
        previous = self.trellis.backpointer[node]
        nodes = self.trellis.backpointer[previous], previous, node
        return Move(position, *(self.trellis.candidate[each] for each in nodes))


def explain(
    model: Model,
    sentence: str | Iterable[Token],
    *,
    top: int = CANDIDATES,
    beam: float | None = None,
    lexicon: LexiconLike | None = None,
) -> Explanation:
    """Show why each word of a sentence, as raw text or as tokens, gets its tag.

    Each word lists its `top` candidates, and those of the best path and of greedy search.
    """
    check_count("top", top, 1)
    tagger, batch = tagger_of(model), _batch(model, sentence, listed := as_lexicon(lexicon))
    given, tags, earlier = _given(pipeline_of(model), batch, SearchOptions(beam=beam), listed)
    threshold, beam_size = tagger.beam(beam)
    explainer = _explainer(tagger, batch, given, threshold)
    lattice = explainer.lattice
    best, greedy = _Search(lattice, threshold, beam_size), _Search(lattice, threshold, 1)
    normaliser = forward(lattice, best.trellis)
    posteriors = _posteriors(tagger, batch, given, beam, lattice)
    order = tagger.provenance.options.order
    words = [
        _word(text, position, explainer, (best, greedy), top, order, posteriors)
        for position, text in enumerate(batch.words.strings(), 1)
    ]
    return Explanation(
        model=model.name,
        algorithm=model.algorithm,
        words=list(map(_noting_other_columns, words, tags, earlier)),
        end=best.step(lattice.length - 1, best.path[-1]).score(lattice),
        score=best.score,
        greedy_score=greedy.score if greedy.path else None,
        logprob=best.score - (normaliser if lattice.globally_normalised else 0),
    )


def _given(
    pipeline: Pipeline, batch: Batch, options: SearchOptions, lexicon: Lexicon | None
) -> tuple[Given, list[str], list[list[str]]]:
    """What the main tagger is told, each word's final tag, and its tags in the earlier columns."""
    wanted, main = Wanted(pipeline.default.shown), pipeline.column_tagger()
    start = running.blank_annotation(pipeline, batch, wanted, options, lexicon)
    taggings = running.run(pipeline.plan(wanted), start, options).taggings
    earlier = {column: taggings[column] for column in main.needs}
    names = [tag_names(tagging) for tagging in earlier.values()]
    by_word = [[tags[token] for tags in names] for token in range(len(batch.words))]
    return main.given(start._replace(taggings=earlier)), tag_names(taggings[main.column]), by_word


def _noting_other_columns(word: ExplainedWord, final: str, earlier: list[str]) -> ExplainedWord:
    notes = [word.note]
    if earlier:
        notes.append(f"its figures take {' and '.join(earlier)}, tagged earlier, as certain")
    if word.tag != final:
        notes.append(f"a close call, which the tagger of features settles as {final}")
    return word._replace(note="; ".join(filter(None, notes)) or None)


def _posteriors(
    tagger: Tagger, batch: Batch, given: Given, beam: float | None, lattice: Any
) -> Floats:
    """The probability of each candidate of the lattice, from the search that confidences use."""
    wide = tagger.encode(batch, given).lattice()
    starts, tags = np.asarray(lattice.starts)[1 : lattice.length], np.asarray(lattice.tags)
    found = np.zeros(lattice.size)
    for rank in range(np.diff(starts).max()):
        candidates = np.minimum(starts[:-1] + rank, starts[1:] - 1)
        found[candidates] = tagger.confidence(wide, tags[candidates], beam)
    return found


def _batch(model: Model, sentence: str | Iterable[Token], lexicon: Lexicon | None) -> Batch:
    if isinstance(sentence, str):
        batches = _tokenised(model, sentence, lexicon)
    else:
        batches = list(batches_of([sentence], tagged=False))
    for batch in batches:
        if len(batch.words):
            return replace(batch, file=None, lines=None)
    raise TaggerError("the sentence is empty. Give some words to explain.")


def _tokenised(model: Model, text: str, lexicon: Lexicon | None) -> list[Batch]:
    if columns := len(tagger_of(model).provenance.feature_columns):
        raise TaggerError(
            f"the model reads {columns} feature column(s) beside each word. Give --features "
            "for each, or in Python a list of (word, feature, ...)."
        )
    if not is_unicode(text):
        raise TaggerError("the sentence is not valid text. Give it in UTF-8.")
    line = raw_text(" ".join(text.split()), one_per_line=True)
    try:
        return list(line.batches(tagged=False, model=pipeline_of(model).hints(lexicon=lexicon)))
    except TaggerError as error:  # there is no file for it to point at
        raise TaggerError(error.message) from None


def _explainer(tagger: Tagger, batch: Batch, given: Given, threshold: float) -> Explainer:
    encoded = tagger.encode(batch, given)
    lattice = encoded.lattice()
    lattice.select(0, threshold)
    ids = encoded.word_ids[encoded.batch.types]
    spellings = tagger.speller.look_up(batch.words.strings()).words
    words = [
        tagger.dictionary.words[i] if i >= 0 else w for i, w in zip(ids, spellings, strict=True)
    ]
    sentence = Sentence(tagger.scorer, encoded.builder, lattice, encoded.batch, words, ids)
    return imported(tagger.provenance.options.entry.explainer)(sentence)


def _word(
    text: str,
    position: int,
    explainer: Explainer,
    searches: tuple[_Search, _Search],
    top: int,
    order: int,
    probability: Floats,
) -> ExplainedWord:
    best, greedy = searches
    lattice, trellis = explainer.lattice, best.trellis
    tagset = explainer.sentence.scorer.dictionary.tagset

    # At order 2 a candidate has a node for each tag before it. One of them stands for it: the
    # one on the best path, or else the one with the best score.
    nodes = range(trellis.starts[position], trellis.starts[position + 1])
    shown: dict[int, tuple[_Search, int]] = {}
    for node in sorted(nodes, key=lambda node: trellis.best[node]):
        candidate = trellis.candidate[node]
        shown[candidate] = best, node
    chosen = trellis.candidate[best.path[position]]
    shown[chosen] = best, best.path[position]
    greedy_choice = greedy.trellis.candidate[greedy.path[position]] if greedy.path else chosen
    if greedy_choice not in shown:  # the beam may drop what greedy search keeps
        shown[greedy_choice] = greedy, greedy.path[position]

    def described(candidate: int) -> Candidate:
        search, node = shown[candidate]
        step = search.step(position, node)
        earlier = [lattice.tags[each] for each in (step.before, step.previous)][2 - order :]
        return Candidate(
            tag=tagset[lattice.tags[candidate]],
            probability=float(probability[candidate]),
            after=tuple(tagset[tag] for tag in earlier if tag < len(tagset)),
            score=step.score(lattice),
            total=search.trellis.best[node],
            terms=explainer.terms(step),
        )

    ranked = sorted(shown, key=lambda candidate: -probability[candidate])
    kept = [
        each for rank, each in enumerate(ranked) if rank < top or each in (chosen, greedy_choice)
    ]
    return ExplainedWord(
        text=text,
        tag=tagset[lattice.tags[chosen]],
        greedy_tag=tagset[lattice.tags[greedy_choice]] if greedy.path else None,
        note=explainer.note(position - 1),
        candidates=[described(candidate) for candidate in kept],
        omitted=len(ranked) - len(kept),
    )
