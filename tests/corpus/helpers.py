"""Ways to feed a corpus bytes, and to see what comes out."""

import csv
import io
import warnings
from itertools import cycle

import numpy as np

from tagger.core.batch import Tagging
from tagger.core.strings import distinct
from tagger.corpus.options import ReadOptions
from tagger.corpus.reader import Corpus
from tagger.corpus.writer import Output

OWLS = [
    [("Owls", "NNS"), ("hunt", "VBP"), ("at", "IN"), ("night", "NN"), (".", ".")],
    [("The", "DT"), ("café", "NN"), (",", ","), ("sadly", "RB"), ("shut", "VBD"), (".", ".")],
]
SLASH = "Owls/NNS hunt/VBP at/IN night/NN ./.\nThe/DT café/NN ,/, sadly/RB shut/VBD ./.\n"
PROSE = "Owls hunt at night.\nThe café, sadly shut.\n"


def columns(row="{word}\t{tag}", gap="\n", sentences=OWLS):
    return "".join(
        "".join(
            row.format(word=word, tag=tag, i=i, s=s) + "\n" for i, (word, tag) in enumerate(one, 1)
        )
        + gap
        for s, one in enumerate(sentences, 1)
    )


CONLL = columns()
CONLLU = columns("{i}\t{word}\t_\t{tag}\t_\t_\t0\tdep\t_\t_")


class Dribble(io.RawIOBase):
    """A pipe that delivers its bytes in reads of the given sizes."""

    def __init__(self, data, sizes=(1,)):
        self.rest, self.sizes = io.BytesIO(data), cycle(sizes)

    def read(self, size=-1):
        return self.rest.read(min(size, next(self.sizes)))


def corpus(content, **options):
    if isinstance(content, str):
        content = content.encode()
    source = io.BytesIO(content) if isinstance(content, bytes) else content
    return Corpus(source, ReadOptions(**options))


def read(content, **options):
    return list(corpus(content, **options))


def words(content, model=None, **options):
    """The sentences that a tagger would be given."""
    return [
        batch.words.strings()[start:end]
        for batch in corpus(content, **options).batches(tagged=False, model=model)
        for start, end in zip(batch.offsets, batch.offsets[1:], strict=False)
    ]


def gold(content, model=None, **options):
    batches = corpus(content, **options).batches(model=model)
    return [tag for batch in batches for tag in batch.tags.strings()]


def all_as(tag, batch, confidence=None):
    count = len(batch.words)
    shares = None if confidence is None else np.full(count, confidence)
    return Tagging([tag], np.zeros(count, np.int32), shares)


def tagged(content, to=None, tag="T", confidence=None, model=None, **options):
    """The output of a tagger that gives every word the same tag."""
    batches = corpus(content, **options).batches(tagged=False, model=model)
    return written(batches, to, tag, confidence)


def written(batches, to, tag="T", confidence=None):
    output = Output(to)
    pieces = (output.tagged(batch, all_as(tag, batch, confidence)) for batch in batches)
    return b"".join(output.joined(pieces)).decode()


def converted(content, to, **options):
    batches = corpus(content, **options).batches(tagged=False)
    output = Output(to)
    return b"".join(output.joined(map(output.converted, batches))).decode()


def render(batch, tagging, to=None):
    output = Output(to)
    return b"".join(output.joined([output.tagged(batch, tagging)]))


def convert(batch, to, tag_map=None):
    output = Output(to)
    return b"".join(output.joined([output.converted(batch, tag_map)]))


def rows_of_table(text, delimiter=","):
    lines = io.StringIO(text.removeprefix("\ufeff"), newline="")
    return list(csv.DictReader(lines, delimiter=delimiter))


def own_tags(batch):
    return Tagging(*distinct(batch.tags))


def quietly(function, *arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return function(*arguments, **options)
