"""Writing a vertical file: a word on each line, between lines of XML. `conll.py` reads it back."""

import numpy as np

from tagger.core.arrays import rows_of
from tagger.core.batch import Batch
from tagger.core.columns import LEMMA
from tagger.core.strings import Spans
from tagger.core.strings.rows import choose, escaped, join, merge, patched, probabilities
from tagger.corpus.formats.conll import cells_of, checked_words, filled_offsets
from tagger.corpus.reading import Labels, Piece
from tagger.corpus.tables.lines import XML_SIGNS, as_attribute, as_xml

_CLOSING = "</p>\n</text>\n"


def write(batch: Batch, labels: Labels | None) -> Piece:
    """A document with no words is left out. Any other has at least one paragraph."""
    if not len(batch.words):
        return Piece(b"")
    filled = np.flatnonzero(np.diff(batch.offsets))
    marks = choose(["<s>\n", "</p>\n<p>\n<s>\n"], batch.spacing().paragraphs[filled])

    firsts = np.flatnonzero(batch.begins_document()[filled])
    names, documents = batch.documents.labels(), rows_of(batch.document_offsets)[filled[firsts]]
    openings = [
        f"{_CLOSING * (first > 0)}{text_tag(names[document])}<p>\n<s>\n"
        for first, document in zip(firsts.tolist(), documents.tolist(), strict=True)
    ]
    marks = patched(marks, firsts, Spans.of(openings))
    data = join(marks, merge(_lines(batch, labels), filled_offsets(batch)), b"</s>\n").data
    return Piece(data, closing=_CLOSING.encode(), continues=0 not in firsts[:1])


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
