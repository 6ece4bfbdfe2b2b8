"""`explain`: running the decoder's own search on one sentence, and reading its trellis."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from tagger.batch import Batch
from tagger.errors import TaggerError
from tagger.evaluation.display import is_unicode
from tagger.inspection.defaults import CANDIDATES
from tagger.inspection.explanation import Candidate, Explanation, Word
from tagger.inspection.terms import (
    Analyst,
    BaselineAnalyst,
    HmmAnalyst,
    Sentence,
    Step,
    TableAnalyst,
)
from tagger.inspection.weights import LinearAnalyst
from tagger.lattice._forward_backward import forward_backward, temper
from tagger.lattice._viterbi import Trellis, viterbi
from tagger.model import Model, engine_of, raw_text
from tagger.models.engine import Engine
from tagger.models.lexicon import Lexicon, LexiconLike, as_lexicon
from tagger.models.linear.scorer import Linear
from tagger.options import SearchOptions, check_count
from tagger.sentences import Token, batches_of
from tagger.text.spelling import normalise

_ANALYSTS: dict[str, Callable[[Sentence], Analyst]] = {
    "baseline": BaselineAnalyst,
    "table": TableAnalyst,
    "hmm": HmmAnalyst,
}


class _Search:
    """A finished search of the selected sentence."""

    def __init__(self, lattice: Any, margin: float, most: int) -> None:
        self.trellis = trellis = Trellis(lattice, True)
        self.path: list[int] = []  # a node for each position, or none at all
        if viterbi(lattice, trellis, margin, most, True):
            self.path.append(trellis.starts[lattice.length - 1])
            while len(self.path) < lattice.length:
                self.path.append(trellis.backpointer[self.path[-1]])
            self.path.reverse()

    @property
    def score(self) -> float:
        return float(self.trellis.best[self.path[-1]])

    def step(self, position: int, node: int) -> Step:
        previous = self.trellis.backpointer[node]
        nodes = self.trellis.backpointer[previous], previous, node
        return Step(position, *(self.trellis.candidate[each] for each in nodes))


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
    engine, listed = engine_of(model), as_lexicon(lexicon)
    batch = _batch(engine, sentence)
    engine.decode(batch, SearchOptions(beam=beam), listed)  # which says why, if there is no path
    margin, most = engine.beam(beam)
    analyst = _analyst(engine, batch, listed, margin)
    lattice = analyst.lattice
    best, greedy = _Search(lattice, margin, most), _Search(lattice, margin, 1)
    temper(lattice, best.trellis, engine.scorer.temperature)
    normaliser = forward_backward(lattice, best.trellis)
    return Explanation(
        model=model.name,
        algorithm=model.algorithm,
        words=[
            _word(text, position, analyst, best, greedy, top)
            for position, text in enumerate(batch.words.strings(), 1)
        ],
        end=best.step(lattice.length - 1, best.path[-1]).score(lattice),
        score=best.score,
        greedy_score=greedy.score if greedy.path else None,
        logprob=best.score - (normaliser if lattice.globally_normalised else 0),
    )


def _batch(engine: Engine, sentence: str | Iterable[Token]) -> Batch:
    if isinstance(sentence, str):
        batches = _tokenised(engine, sentence)
    else:
        batches = list(batches_of([sentence], tagged=False))
    for batch in batches:
        if len(batch.words):
            return replace(batch, file=None, lines=None)
    raise TaggerError("the sentence is empty. Give some words to explain.")


def _tokenised(engine: Engine, text: str) -> list[Batch]:
    if columns := len(engine.provenance.feature_columns):
        raise TaggerError(
            f"the model reads {columns} feature column(s) beside each word. Give --features "
            "for each, or in Python a list of (word, feature, ...)."
        )
    if not is_unicode(text):
        raise TaggerError("the sentence is not valid text. Give it in UTF-8.")
    line = raw_text(" ".join(text.split()), one_per_line=True)
    try:
        return list(line.batches(tagged=False, model=engine.hints()))
    except TaggerError as error:  # there is no file for it to point at
        raise TaggerError(error.message) from None


def _analyst(engine: Engine, batch: Batch, lexicon: Lexicon | None, margin: float) -> Analyst:
    workspace, tokens = engine.look_up(batch, lexicon)
    lattice = workspace.session.lattice(tokens)
    lattice.select(0, margin)
    ids = workspace.word_ids.array[tokens.types]
    spellings = engine.conventions.respell(normalise(batch.words.strings()))
    words = [
        engine.dictionary.words[i] if i >= 0 else w for i, w in zip(ids, spellings, strict=True)
    ]
    sentence = Sentence(engine, workspace.session, lattice, tokens, words, ids)
    if isinstance(engine.scorer, Linear):
        return LinearAnalyst(sentence, engine.scorer)
    return _ANALYSTS[engine.scorer.kind](sentence)


def _word(
    text: str, position: int, analyst: Analyst, best: _Search, greedy: _Search, top: int
) -> Word:
    lattice, trellis = analyst.lattice, best.trellis
    tagset, order = analyst.sentence.engine.tagset, analyst.sentence.engine.provenance.options.order

    # At order 2 a candidate has a node for each tag before it. One of them stands for it: the
    # one on the best path, or else the one with the best score.
    nodes = range(trellis.starts[position], trellis.starts[position + 1])
    probability: dict[int, float] = {}
    shown: dict[int, tuple[_Search, int]] = {}
    for node in sorted(nodes, key=lambda node: trellis.best[node]):
        candidate = trellis.candidate[node]
        probability[candidate] = probability.get(candidate, 0) + trellis.posterior[node]
        shown[candidate] = best, node
    chosen = trellis.candidate[best.path[position]]
    shown[chosen] = best, best.path[position]
    hasty = greedy.trellis.candidate[greedy.path[position]] if greedy.path else chosen
    if hasty not in shown:  # the beam may drop what greedy search keeps
        shown[hasty], probability[hasty] = (greedy, greedy.path[position]), 0.0

    def described(candidate: int) -> Candidate:
        search, node = shown[candidate]
        step = search.step(position, node)
        earlier = [lattice.tags[each] for each in (step.before, step.previous)][2 - order :]
        return Candidate(
            tag=tagset[lattice.tags[candidate]],
            probability=min(probability[candidate], 1.0),
            after=tuple(tagset[tag] for tag in earlier if tag < len(tagset)),
            score=step.score(lattice),
            total=search.trellis.best[node],
            terms=analyst.terms(step),
        )

    ranked = sorted(shown, key=lambda candidate: -probability[candidate])
    kept = [each for rank, each in enumerate(ranked) if rank < top or each in (chosen, hasty)]
    return Word(
        text=text,
        tag=tagset[lattice.tags[chosen]],
        greedy_tag=tagset[lattice.tags[hasty]] if greedy.path else None,
        note=analyst.note(position - 1),
        candidates=[described(candidate) for candidate in kept],
        omitted=len(ranked) - len(kept),
    )
