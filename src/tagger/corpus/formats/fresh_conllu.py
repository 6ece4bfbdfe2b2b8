"""Writing CoNLL-U for input that was not CoNLL-U. MISC holds enough to rebuild raw text."""

from functools import partial

import numpy as np

from tagger.core.arrays import Positions, rows_of
from tagger.core.batch import Batch, Spacing
from tagger.core.strings import Spans
from tagger.core.strings.rows import (
    barred,
    choose,
    concatenate,
    integers,
    join,
    mapped,
    merge,
    only,
    patched,
    repeated,
)
from tagger.corpus.formats.conll import checked_words, filled_offsets
from tagger.corpus.formats.text import TextBatch
from tagger.corpus.reading import Piece

FORM, MISC = 2, 10
NO_SPACE = "SpaceAfter=No"
_ESCAPES = {" ": "\\s", "\t": "\\t", "\r": "\\r", "\n": "\\n"}


def write_fresh(batch: Batch, cells: dict[int, Spans], confidence: Spans | None) -> Piece:
    """`cells` has the columns to fill, by number."""
    words, offsets = checked_words(batch), filled_offsets(batch)
    if not len(words):
        return Piece(b"")
    spacing = batch.spacing()
    is_exact = isinstance(batch, TextBatch) and batch.layout.format in ("text", "records")
    spaces = _spaces(batch) if is_exact else choose(["", NO_SPACE], spacing.glued)
    numbers = np.arange(len(words)) - offsets[rows_of(offsets)] + 1

    misc, ranges, sentences = spaces, None, offsets
    if (first := spacing.tokens.offsets) is not None:
        sizes, sentences = np.diff(first), np.searchsorted(first, offsets)
        several = np.flatnonzero(sizes > 1)
        lowest = numbers[first[several]]
        ids = join(integers(lowest), b"-", integers(lowest + sizes[several] - 1))
        own = {FORM: spacing.tokens.text.take(several), MISC: _or_blank(spaces.take(several))}
        ranges = patched(repeated(b"", len(words)), first[several], _rows(ids, own))
        misc = only(spaces, sizes == 1).take(rows_of(first))
    if confidence is not None:
        misc = barred(misc, confidence)

    ids = integers(numbers) if ranges is None else join(ranges, integers(numbers))
    rows = merge(_rows(ids, {FORM: words, MISC: _or_blank(misc), **cells}), offsets)
    return Piece.of(join(_comments(batch, spacing, sentences), rows, b"\n"))


def _rows(ids: Spans, cells: dict[int, Spans]) -> Spans:
    parts: list[Spans | bytes] = [ids]
    gap = b""
    for number in range(FORM, MISC + 1):
        gap += b"\t"
        if number in cells:
            parts += gap, cells[number]
            gap = b""
        else:
            gap += b"_"
    return join(*parts, b"\n")


def _or_blank(cells: Spans) -> Spans:
    empty = np.flatnonzero(cells.lengths() == 0)
    return patched(cells, empty, repeated(b"_", len(empty)))


def _comments(batch: Batch, spacing: Spacing, sentences: Positions) -> Spans:
    """`sentences` are offsets among the tokens."""
    # The text is built from the tokens, since a comment cannot hold a line break.
    glued = spacing.glued.copy()
    glued[sentences[1:] - 1] = False
    tokens, first = spacing.tokens
    if first is not None:  # a word that is joined over two lines is spelt as in its row
        is_respelt = (np.diff(first) == 1) & (batch.words.starts[first[:-1]] != tokens.starts)
        tokens = patched(tokens, is_respelt.nonzero()[0], batch.words.take(first[:-1][is_respelt]))
    text = merge(join(tokens, choose([" ", ""], glued)), sentences, trim=1)
    is_filled = np.diff(batch.offsets) > 0
    marks = _marks(batch, spacing).take(is_filled)
    ids = integers(batch.sentence_ids()[is_filled])
    return join(marks, b"# sent_id = ", ids, b"\n# text = ", text, b"\n")


def _marks(batch: Batch, spacing: Spacing) -> Spans:
    """[sentence]: the comments that begin a document or a paragraph."""
    marks, documents = choose(["", "# newpar\n"], spacing.paragraphs), batch.documents
    if not (batch.running_text or documents.are_marked or documents.of_several_files):
        return marks
    lines = [f"# newdoc{name and ' id = '}{name}\n" for name in documents.labels()]
    return join(
        only(choose(lines, rows_of(batch.document_offsets)), batch.begins_document()), marks
    )


def _spaces(batch: Batch) -> Spans:
    """What MISC says of the white space round each token.

    SpacesAfter goes up to the end of a paragraph's last line, and the rest is the next token's
    SpacesBefore. So the output does not depend on how the input was cut into batches.
    """
    assert isinstance(batch, TextBatch) and batch.tokens is not None
    text = batch.tokens.text
    files = np.array([0, len(text.data)]) if batch.file_offsets is None else batch.file_offsets
    owners = np.searchsorted(files, text.starts, "right") - 1
    file_ends = files[1:] - (batch.wrapped and batch.file_offsets is not None)
    ends = np.minimum(np.append(text.starts[1:], len(text.data)), file_ends[owners])
    gaps = Spans(text.data, text.ends, ends)
    first = np.frombuffer(text.data, np.uint8).take(gaps.starts, mode="clip")
    spaces = choose(["", NO_SPACE], gaps.lengths() == 0)
    odd = np.flatnonzero((gaps.lengths() > 1) | ((gaps.lengths() == 1) & (first != ord(" "))))
    breaks = 1 + batch.wrapped
    if batch.documents.are_marked:  # the space between two records is not the input's
        firsts = batch.offsets[batch.documents.starts]
        if batch.tokens.offsets is not None:
            firsts = np.searchsorted(batch.tokens.offsets, firsts)
        odd = np.setdiff1d(odd, (firsts - 1) % len(text))
        return patched(spaces, odd, mapped(gaps.take(odd), lambda gap: _item("SpacesAfter", gap)))

    def own_part(gap: str) -> str:
        *lines, rest = gap.split("\n", breaks)
        return gap[: len(gap) - len(rest)] if len(lines) == breaks else gap

    after = mapped(gaps.take(odd), lambda gap: _item("SpacesAfter", own_part(gap)))
    before = mapped(gaps.take(odd), lambda gap: _item("SpacesBefore", gap[len(own_part(gap)) :]))
    firsts = np.flatnonzero(np.diff(owners, prepend=-1))  # the first token of each file
    lasts = np.append(firsts[1:], len(text)) - 1
    spaces = patched(spaces, odd, after)
    spaces = patched(spaces, lasts, mapped(gaps.take(lasts), partial(_item, "SpacesAfter")))

    has_rest = (before.lengths() > 0) & ~np.isin(odd, lasts)
    places = np.append(firsts, odd[has_rest] + 1)
    leading = join(batch.space_before, Spans(text.data, files[owners[firsts]], text.starts[firsts]))
    items = concatenate([mapped(leading, partial(_item, "SpacesBefore")), before.take(has_rest)])
    return patched(spaces, places, barred(spaces.take(places), items))


def _item(name: str, space: str) -> str:
    escaped = "".join(_ESCAPES.get(each) or f"\\u{ord(each):04X}" for each in space)
    return escaped and f"{name}={escaped}"
