"""A corpus joined into running text, with its right tokens, words and sentences."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from tagger.characters.scripts import SPACE_AFTER_SENTENCE, count_unspaced, unspaced_blocks
from tagger.core.arrays import Array, Mask, Positions, offsets_of, take_rows
from tagger.core.batch import Batch
from tagger.core.strings import Spans, distinct
from tagger.core.strings.rows import choose, concatenate, equal_to, join, mapped, matching

MOST_WORDS = 1_000_000  # the tokeniser learns from the start of a larger corpus
LEAST_TO_SEGMENT = 100  # words; fewer cannot teach where words end
_RUN = 20  # sentences that stay together when a sample is thinned, so that their ends do
_UNSPACED_ONE_IN = 4  # characters; a corpus with fewer is not written in an unspaced script
_SCRIPT_TOKENS = 5000  # looked at to tell the corpus's scripts, which bounds the time
_LEAST_SHARE = 0.02  # of the characters; a script with less is only quoted
_LEAST_GLUED = 0.005  # of the tokens; a corpus with fewer does not really record its spacing
_SEPARATORS = [" ", "", "\n"]


class Sample(NamedTuple):
    """Sentences with what their corpus says of their spacing."""

    tokens: Spans
    words: Spans
    word_counts: Array  # [token]
    glued: Mask  # [token]: no space follows it
    lengths: Array  # [sentence], in tokens
    paragraphs: Mask  # [sentence]: it begins one

    @classmethod
    def of(cls, batch: Batch) -> "Sample":
        (tokens, offsets), glued, paragraphs = batch.spacing()
        if offsets is None:
            offsets = np.arange(len(tokens) + 1)
        lengths = np.diff(np.searchsorted(offsets, batch.offsets))
        words, filled = join(batch.words, b""), lengths > 0  # copied, to let the file's bytes go
        tokens = words if tokens is batch.words else join(tokens, b"")
        return cls(tokens, words, np.diff(offsets), glued, lengths[filled], paragraphs[filled])

    def start(self, most_words: int) -> "Sample":
        """The first sentences, up to the one that reaches so many words."""
        before = offsets_of(self.word_counts)[offsets_of(self.lengths)[:-1]]
        is_kept = before < most_words
        return self if is_kept.all() else self._select(np.flatnonzero(is_kept))

    def thinned(self, about_words: int) -> "Sample":
        """Runs of sentences from all through the sample."""
        runs = np.arange(len(self.lengths)) // _RUN
        share = max(about_words / len(self.words), _RUN / len(self.lengths))
        return self._select(np.flatnonzero(np.floor((runs + 1) * share) > np.floor(runs * share)))

    def with_guessed_spacing(self, split_hyphens: bool) -> "Sample":
        """For a corpus that records none: each mark touches the words that it usually does."""
        names, ids = distinct(self.tokens)
        sides = np.array([_touched_sides(name, split_hyphens) for name in names])[ids]
        quotes = np.flatnonzero(equal_to(self.tokens, ['"']))
        sides[quotes[::2]] = False, True
        return self._replace(glued=sides[:, 1] | np.append(sides[1:, 0], False))

    def _select(self, sentences: Positions) -> "Sample":
        tokens, _ = take_rows(offsets_of(self.lengths), sentences)
        words, _ = take_rows(offsets_of(self.word_counts), tokens)
        return Sample(
            self.tokens.take(tokens),
            self.words.take(words),
            self.word_counts[tokens],
            self.glued[tokens],
            self.lengths[sentences],
            self.paragraphs[sentences],
        )


class Sampler:
    """Keeps the start of a corpus while it is being read for something else."""

    def __init__(self, most_words: float = MOST_WORDS) -> None:
        self._parts: list[Sample] = []
        self._most, self._size = most_words, 0

    def noting(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        for batch in batches:
            if self._size < self._most and len(batch.words):
                self.add(Sample.of(batch))
            yield batch

    def add(self, part: Sample | None) -> None:
        if part is not None and self._size < self._most:
            self._parts.append(part.start(int(min(self._most - self._size, len(part.words)))))
            self._size += len(part.words)

    def sample(self) -> Sample | None:
        if not self._parts:
            return None
        tokens, words, *arrays = zip(*self._parts, strict=True)
        return Sample(concatenate(tokens), concatenate(words), *map(np.concatenate, arrays))


class Gold(NamedTuple):
    """Running text, a paragraph on each line, and the right way to split it."""

    tokens: Spans  # slices of the text
    words: Spans
    word_offsets: Positions  # [token + 1]
    sentences: Positions  # [sentence + 1]: offsets among the tokens
    scripts: tuple[str, ...]  # those without spaces that the corpus is written in
    knows_spacing: bool  # if not, the text has a space round every mark

    @classmethod
    def of(cls, sample: Sample, underscores: bool = False, one_per_line: bool = False) -> "Gold":
        tokens, glued = sample.tokens, sample.glued
        if underscores:
            tokens = mapped(tokens, lambda token: re.sub(r"(?<=\w)_(?=\w)", " ", token))
        scripts = _unspaced_scripts(tokens)
        knows_spacing = bool(glued.mean() >= _LEAST_GLUED)
        if scripts and not knows_spacing:
            # Only two words of a script with spaces, such as Latin, are written apart.
            spaced = re.compile(f"[^\\W_{unspaced_blocks()}]").match
            begins, ends = matching(tokens, spaced), matching(tokens, lambda t: spaced(t[-1:]))
            glued, knows_spacing = ~(ends & np.roll(begins, -1)), True

        sentences = offsets_of(sample.lengths)
        after = glued.astype(np.int8)  # [token]: into `_SEPARATORS`
        if SPACE_AFTER_SENTENCE.intersection(scripts):  # a corpus of lone sentences leaves it out
            after[sentences[1:] - 1] = _SEPARATORS.index(" ")
        ends_line = np.append(sample.paragraphs[1:] | one_per_line, True)
        after[sentences[1:][ends_line] - 1] = _SEPARATORS.index("\n")
        text = join(tokens, choose(_SEPARATORS, after))
        tokens = Spans(text.data, text.starts, text.starts + tokens.lengths())
        offsets = offsets_of(sample.word_counts)
        return cls(tokens, sample.words, offsets, sentences, scripts, knows_spacing)

    def begins_token(self, positions: Positions) -> Mask:
        """Whether a token begins at each of these bytes."""
        return _marked(self.tokens.starts, len(self.tokens.data))[positions]

    def begins_sentence(self, positions: Positions) -> Mask:
        return _marked(self.tokens.starts[self.sentences[:-1]], len(self.tokens.data))[positions]


def _touched_sides(token: str, split_hyphens: bool) -> tuple[bool, bool]:
    """Whether a token is likely to touch the one before it, and the one after it."""
    if any(map(str.isalnum, token)):
        return token.lower().removeprefix("n")[:1] in ("'", "’"), False  # 's and n't
    if token in ("-", "/"):
        return (split_hyphens or token == "/",) * 2
    category = unicodedata.category(token[:1] or " ")
    opens = category in ("Ps", "Pi", "Sc") or token in ("``", "`", "¿", "¡")
    return not opens, opens


def _marked(positions: Positions, size: int) -> Mask:
    marked = np.zeros(size, np.bool_)
    marked[positions] = True
    return marked


def _unspaced_scripts(tokens: Spans) -> tuple[str, ...]:
    text = "".join(tokens.spread(_SCRIPT_TOKENS).strings())
    counts = count_unspaced(text)
    if _UNSPACED_ONE_IN * counts.total() < len(text) or len(tokens) < LEAST_TO_SEGMENT:
        return ()
    return tuple(name for name, count in counts.items() if count >= _LEAST_SHARE * len(text))
