"""Sentences as flat arrays: what readers give to models, and what models give to writers."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tagger.core.arrays import Floats, Ids, Mask, Positions, offsets_of, rows_of
from tagger.core.errors import TaggerError
from tagger.core.strings import Spans

UNTAGGED = "_"


class Tokens(NamedTuple):
    """The tokens of running text. A token is a slice of the input; a word is what gets a tag.

    Most tokens are one word. A multi-word token has several: Portuguese "do" is "de" and "o".
    """

    text: Spans  # its `data` is the input, so the gaps between tokens are the input's white space
    offsets: Positions | None = None  # token i has words offsets[i]:offsets[i + 1]; None if one


class Spacing(NamedTuple):
    """What a corpus records of the text that its words came from."""

    tokens: Tokens  # here the gaps between the strings mean nothing
    glued: Mask  # [token]: no space follows it
    paragraphs: Mask  # [sentence]: it begins a paragraph or a document


class Documents(NamedTuple):
    """The documents that a batch's sentences belong to, in order. No sentence crosses two.

    A document is a file, a part that a file marks as one, a record's text, or a text in memory.
    It may be empty, and it may span batches.
    """

    names: Sequence[Hashable]  # a str, which is empty for a stream; in Python, any key
    starts: Positions  # [document]: its first sentence. The first is 0
    continues: bool = False  # the first document began in an earlier batch
    earlier: int = 0  # how many sentences it had there, not counting empty ones
    are_marked: bool = False  # the input itself marks them, so they are not just files
    of_several_files: bool = False

    def labels(self) -> list[str]:
        """The names as a writer shows them: text, on one line."""
        lines = (" ".join(str(name).splitlines()).replace("\t", " ") for name in self.names)
        return [line.strip().encode(errors="replace").decode() for line in lines]


UNNAMED = Documents(("",), np.zeros(1, np.int64))  # all the batches of an input are one document


@dataclass(frozen=True, eq=False, repr=False)
class Batch:
    """Whole sentences. Sentence s is the words offsets[s]:offsets[s + 1], and may be empty.

    Every column has one string for each word. A reader may subclass this, to carry what its
    writer needs to give the input back.
    """

    words: Spans
    offsets: Positions
    tags: Spans | None = None  # the column chosen to be learnt or scored; UNTAGGED for no tag
    features: tuple[Spans, ...] = ()  # the user's own columns
    file: str | None = None
    lines: Positions | None = None  # the line of each word, from 1
    tokens: Tokens | None = None  # only for running text
    columns: Mapping[str, Spans] = field(default_factory=dict)  # by name: upos, xpos, feats, lemma
    first_sentence: int = 0  # how many sentences came before it, not counting empty ones
    documents: Documents = UNNAMED

    @property
    def running_text(self) -> bool:
        return self.tokens is not None

    @property
    def sentence_count(self) -> int:
        return len(self.offsets) - 1

    @property
    def filled_count(self) -> int:
        """The number of sentences that are not empty."""
        return int(np.count_nonzero(np.diff(self.offsets)))

    @property
    def document_offsets(self) -> Positions:
        """Document d has the sentences document_offsets[d]:document_offsets[d + 1]."""
        return np.append(self.documents.starts, self.sentence_count)

    def sentence_numbers(self) -> Positions:
        """[sentence]: its number in its document, from 1. Empty sentences are not counted."""
        counts = offsets_of(np.diff(self.offsets) > 0)
        before = counts[self.documents.starts]
        before[0] -= self.first_sentence if self.documents is UNNAMED else self.documents.earlier
        return counts[1:] - before[rows_of(self.document_offsets)]

    def sentence_ids(self) -> Positions:
        """[sentence]: its number in the whole input, counted in the same way."""
        return self.first_sentence + offsets_of(np.diff(self.offsets) > 0)[1:]

    def begins_document(self) -> Mask:
        """[sentence]: no earlier sentence of its document has words, and it has some."""
        begins: Mask = (self.sentence_numbers() == 1) & (np.diff(self.offsets) > 0)
        return begins

    def character_offsets(self) -> tuple[Positions, Positions] | None:
        """Where each word starts and ends in its document, if it was read from running text."""
        return None

    def spacing(self) -> Spacing:
        """Unless a format says more, each word is a token, and a space follows it."""
        return Spacing(
            Tokens(self.words),
            np.zeros(len(self.words), np.bool_),
            np.zeros(self.sentence_count, np.bool_),
        )

    def places(self) -> Spans:
        """Where each word is in running text. A word that is no slice has its token's place."""
        if self.tokens is None or self.tokens.offsets is None:
            return self.words
        words, whole = self.words, self.tokens.text.take(rows_of(self.tokens.offsets))
        is_slice = words.starts < len(whole.data)  # the others are spelt out after the input
        starts = np.where(is_slice, words.starts, whole.starts)
        return Spans(whole.data, starts, np.where(is_slice, words.ends, whole.ends))

    def error(self, token: int, message: str) -> TaggerError:
        """An error that gives the file and line of a word."""
        return TaggerError(message, self.file, self.line(token))

    def line(self, token: int) -> int | None:
        return None if self.lines is None else int(self.lines[token])

    def sentence_of(self, token: int) -> int:
        return int(np.searchsorted(self.offsets, token, side="right")) - 1


class Path(NamedTuple):
    """One tag sequence for a sentence."""

    tags: Ids
    logprob: float


@dataclass(frozen=True, eq=False, repr=False)
class Tagging:
    """The tags chosen for a batch."""

    tagset: Sequence[str]
    tags: Ids  # one index into tagset a token
    confidence: Floats | None = None  # one posterior a token
    nbest: list[list[Path]] | None = None  # for each sentence, best first
    columns: Mapping[str, Spans] = field(default_factory=dict)  # all that the model fills, by name
    lemmas: Spans | None = None  # to be shown beside the tags
    alternatives: Sequence["Tagging"] = ()  # the other columns for each rank of `nbest`

    def ranks(self, offsets: Positions) -> Iterator[Ids]:
        """All the tags at each rank of `nbest`. A sentence with too few paths keeps its best."""
        for rank in range(max(map(len, self.nbest or ()), default=0)):
            tags = self.tags.copy()
            for sentence, paths in enumerate(self.nbest or ()):
                if rank < len(paths):
                    tags[offsets[sentence] : offsets[sentence + 1]] = paths[rank].tags
            yield tags
