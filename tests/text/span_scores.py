"""Word and sentence F1 by character spans, against a CoNLL-U treebank.

Positions count the characters that are not white space, as in the CoNLL 2018 shared task.
"""

from collections import Counter
from itertools import accumulate, pairwise

import numpy as np

from tagger.characters.folding import normalise
from tagger.words.counts import WordCounts


def gold_sentences(path):
    """The syntactic words, or the written token where its words do not spell it."""
    for block in path.read_text("utf-8").strip().split("\n\n"):
        rows = [line.split("\t") for line in block.split("\n") if not line.startswith("#")]
        words = {int(row[0]): [row[1]] for row in rows if row[0].isdigit()}
        for row in rows:
            if "-" in row[0]:
                first, last = map(int, row[0].split("-"))
                parts = range(first, last + 1)
                if "".join(words[part][0] for part in parts) != row[1]:
                    words.update({part: [] for part in parts} | {first: [row[1]]})
        yield [word for forms in words.values() for word in forms]


def raw_sentences(path):
    lines = path.read_text("utf-8").split("\n")
    return [line.removeprefix("# text = ") for line in lines if line.startswith("# text = ")]


def count_words(sentences):
    sentences = [normalise(sentence) for sentence in sentences]
    total = Counter(word for sentence in sentences for word in sentence)
    initial = Counter(sentence[0] for sentence in sentences)
    final = Counter(sentence[-1] for sentence in sentences)
    columns = (np.array([n[word] for word in total], np.int64) for n in (total, initial, final))
    return WordCounts(list(total), *columns)


def split(tokeniser, text, **options):
    tokens, offsets, *_ = tokeniser.split(text.encode(), **options)
    words = tokens.strings()
    return [words[start:end] for start, end in pairwise(offsets)]


def spans(pieces):
    return set(pairwise(accumulate((len("".join(piece.split())) for piece in pieces), initial=0)))


def f1(gold, found):
    gold, found = spans(gold), spans(found)
    return 200 * len(gold & found) / (len(gold) + len(found))


def word_and_sentence_f1(gold, found):
    """In per cent."""
    words = [[word for sentence in side for word in sentence] for side in (gold, found)]
    assert "".join("".join(words[0]).split()) == "".join(words[1])
    return f1(*words), f1(map("".join, gold), map("".join, found))
