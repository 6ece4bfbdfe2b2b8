"""Damaged files of every layout are read, or refused with a TaggerError. Nothing else happens.

Set TAGGER_FUZZ_ROUNDS for a longer run.
"""

import io
import os
import random
from contextlib import suppress
from pathlib import Path

import pytest
from corpus.helpers import CONLLU, Dribble, quietly, tagged
from corpus.test_markup import PAGE, TEI, VTT
from treebanks import romance_model

import tagger
from tagger.corpus.options import OUTPUT_FORMATS

ROUNDS = int(os.environ.get("TAGGER_FUZZ_ROUNDS", "6"))
FOLDER = Path(__file__).parent.parent / "data/layouts"
SAMPLES = {path.name: path.read_bytes() for path in sorted(FOLDER.glob("*.*"))}
SAMPLES["conllu"] = CONLLU.encode()
SAMPLES |= {"tei": TEI.encode(), "html": PAGE.encode(), "vtt": VTT.encode()}
SAMPLES["table"] = tagged('id,text\nA,"Owls, =1 007. Go!"\nB,So.\n', "csv", confidence=0.5).encode()
PIECES = [
    *(bytes([byte]) for byte in b"\t\n\r \"',;/|_()[]{}<>#\\-.:0\xff"),
    *(
        "\u00a0",
        "\ufeff",
        "猫",
        "\n\n",
        "1-2\t",
        "\n</s>\n",
        "\nEOS\n",
        "null",
        *("&", "&#0;", "&amp;", "<!--", "-->", "<![CDATA[", "<![", "<s>", "</p>", "<script>"),
        "\\ud800",
        "9" * 30,
    ),
]
OPTIONS = [
    *({},) * 6,
    *({"format": name} for name in ("slash", "conll", "conllu", "jsonl", "xml", "html")),
    *({"column": value} for value in (1, 3, 12, "tag", "xpos", "morph", "all", "lemma")),
    *({"text_column": value} for value in (1, 2, "text")),
    *({"word_column": 2}, {"word_column": "text"}, {"lemma_column": 3}, {"sentence_end": "."}),
    *({"wrapped": True}, {"separator": ";"}, {"keep_going": True}, {"id_column": 1}),
]


def damaged(data, draw):
    for _ in range(draw.choice([0, 1, 1, 2, 6])):
        at, piece = draw.randrange(len(data) + 1), draw.choice(PIECES)
        piece = piece if isinstance(piece, bytes) else piece.encode()
        piece = draw.choice([piece, piece, b"", data[draw.randrange(len(data) + 1) :][:40]])
        data = data[:at] + piece + data[at + draw.choice([0, 0, 1, 5, 40, 9999]) :]
    return data


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_refused(name):
    draw = random.Random(name)
    for _ in range(ROUNDS):
        data = damaged(SAMPLES[name], draw)
        options = {**draw.choice(OPTIONS), "skip_invalid": draw.random() < 0.4}
        to, extra = draw.choice([None, None, *OUTPUT_FORMATS]), draw.random()
        more = {
            "lemmas": extra < 0.3,
            "confidence": extra < 0.2,
            "nbest": 2 if extra > 0.9 else None,
        }
        print(data, options, to, more)
        with suppress(tagger.TaggerError):
            quietly(tagger.convert, tagger.read(io.BytesIO(data), **options), io.BytesIO(), to=to)
        with suppress(tagger.TaggerError):
            corpus = tagger.read(Dribble(data, (draw.choice([9, 9999]),)), **options)
            quietly(tagger.tag_files, romance_model("hmm"), corpus, io.BytesIO(), to=to, **more)
        with suppress(tagger.TaggerError):
            quietly(tagger.train, tagger.read(io.BytesIO(data), **options), "baseline")
