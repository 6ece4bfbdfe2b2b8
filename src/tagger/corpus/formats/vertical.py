"""Writing a vertical file: a word on each line, between lines of XML. `conll.py` reads it back."""

import numpy as np

from tagger.core.arrays import rows_of
from tagger.core.batch import Batch
from tagger.core.columns import LEMMA
from tagger.core.strings import Spans
from tagger.core.strings.rows import choose, escaped, join, merge, patched, probabilities, repeated
from tagger.corpus.formats.conll import cells_of, checked_words, filled_offsets
from tagger.corpus.formats.extracted import ExtractedBatch, Markup
from tagger.corpus.formats.vertical_markup import lines_between_words
from tagger.corpus.reading import Labels, Piece
from tagger.corpus.tables.lines import XML_SIGNS, as_attribute, as_xml

_CLOSING = "</p>\n</text>\n"


def write(batch: Batch, labels: Labels | None) -> Piece:
    """A document with no words is left out. Any other has at least one paragraph."""
    if isinstance(batch, ExtractedBatch) and batch.layout.format == "xml":
        return _with_own_markup(batch, batch.markup, labels)
    if not len(batch.words):
        return Piece(b"")
    filled = np.flatnonzero(np.diff(batch.offsets))
    marks = choose(["<s>\n", "</p>\n<p>\n<s>\n"], batch.spacing().paragraphs[filled])

    firsts = np.flatnonzero(batch.begins_document()[filled])
    names, documents = batch.documents.labels(), rows_of(batch.document_offsets)[filled[firsts]]
    openings = [f"{text_tag(names[document])}<p>\n<s>\n" for document in documents.tolist()]
    marks = patched(marks, firsts, Spans.of(openings))
    ends = choose(["</s>\n", "</s>\n" + _CLOSING], np.isin(np.arange(len(filled)) + 1, firsts))
    piece = Piece.of(join(marks, merge(_lines(batch, labels), filled_offsets(batch)), ends))
    return piece._replace(closing=_CLOSING.encode(), continues=0 not in firsts[:1])


def _with_own_markup(batch: Batch, markup: Markup, labels: Labels | None) -> Piece:
    """Among several files, each is put in a <doc> that has its name."""
    between = lines_between_words(markup, batch.offsets.tolist())
    last = between.pop(len(batch.words), "")
    places, empty = np.array(list(between), np.int64), repeated(b"", len(batch.words))
    marks = patched(empty, places, Spans.of(list(between.values())))
    data, closing = join(marks, _lines(batch, labels)).data + last.encode(), markup.closing
    if batch.documents.of_several_files:
        opening = f"<doc id={as_attribute(batch.documents.labels()[0])}>\n" * markup.is_first
        data, closing = opening.encode() + data, closing + "</doc>\n"
    return Piece(data, closing=closing.encode(), continues=not markup.is_first)


def text_tag(name: str) -> str:
    """Corpus tools need an id, so a stream gets one too."""
    return f"<text id={as_attribute(name or 'text')}>\n"


def _lines(batch: Batch, labels: Labels | None) -> Spans:
    parts: list[Spans | bytes] = [escaped(checked_words(batch), XML_SIGNS, as_xml)]
    if labels:
        parts += b"\t", escaped(cells_of(batch, labels), XML_SIGNS, as_xml)
        if (lemmas := labels.named().get(LEMMA)) is not None:
            parts += b"\t", escaped(lemmas, XML_SIGNS, as_xml)
        if labels.confidence is not None:
            parts += b"\t", probabilities(labels.confidence, 4)
    return join(*parts, b"\n")
