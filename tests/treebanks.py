"""Made-up treebanks in small languages, and models trained once on each."""

import io
import random
from functools import cache
from pathlib import Path
from unittest.mock import patch

import tagger
from tagger.pipeline.training import order

DATA = Path(__file__).parent.parent / "data"
NOUNS = ["gato", "livro", "porto", "carro", "barco", "prato", "tempo", "campo", "ponto", "banco"]
VERBS = ["fal", "gost", "compr", "lev", "olh", "cant", "pint", "lav"]


def noun(draw):
    lemma, plural = draw.choice(NOUNS), draw.random() < 0.4
    number = "Plur" if plural else "Sing"
    article = ("o" + "s" * plural, "o", "DET", "D", f"Number={number}")
    return [article, (lemma + "s" * plural, lemma, "NOUN", "N" + number[0], f"Number={number}")]


def romance_sentence(draw):
    """Tokens as (text, its words). "do" is "de o", and a verb may carry the pronoun "-lhe"."""
    subject, other, stem = noun(draw), noun(draw), draw.choice(VERBS)
    plural = subject[1][0].endswith("s")
    number = subject[1][4]
    verb = (stem + "a" + "m" * plural, stem + "ar", "VERB", "V", f"{number}|Person=3")
    subject[0] = (subject[0][0].capitalize(), *subject[0][1:])
    tokens = [(word[0], [word]) for word in (*subject, verb, *other)]
    if draw.random() < 0.3:
        tokens[2] = (verb[0] + "-lhe", [verb, ("lhe", "ele", "PRON", "P", "Case=Dat")])
    if draw.random() < 0.5:
        tokens[3] = ("d" + other[0][0], [("de", "de", "ADP", "S", "_"), other[0]])
    return [*tokens, (".", [(".", ".", "PUNCT", "F", "_")])]


def conllu(sentences, glued=lambda token, following: following == "."):
    lines = []
    for tokens in sentences:
        number = 1
        for (text, words), following in zip(tokens, [*(t for t, _ in tokens[1:]), ""], strict=True):
            misc = "SpaceAfter=No" if glued(text, following) else "_"
            if len(words) > 1:
                lines.append(
                    f"{number}-{number + len(words) - 1}\t{text}" + "\t_" * 7 + f"\t{misc}"
                )
            for word in words:
                own = misc if len(words) == 1 else "_"
                lines.append("\t".join([str(number), *word, "_", "_", "_", own]))
                number += 1
        lines.append("")
    return "\n".join(lines) + "\n"


@cache
def romance(count=150, seed=0):
    draw = random.Random(seed)
    return conllu([romance_sentence(draw) for _ in range(count)])


HAN = {
    "N": ["学生", "老师", "图书馆", "猫", "北京", "朋友", "电脑"],
    "V": ["喜欢", "看", "参观", "买"],
    "R": ["也", "已经"],
}
SYLLABLES = {
    "N": ["chủ tịch", "học sinh", "mèo", "thư viện", "máy vi tính"],
    "V": ["thích", "xem", "tham quan"],
    "R": ["đã", "vừa mới"],
}


def simple_sentences(words, stop, count=120):
    draw = random.Random(1)
    patterns = ["NVN", "NRVN", "NRV"]
    return [
        [*((draw.choice(words[tag]), tag) for tag in draw.choice(patterns)), (stop, "P")]
        for _ in range(count)
    ]


def opened(text, **options):
    return tagger.read(io.BytesIO(text.encode()), **options)


def output(model, text, to=None, read=None, **options):
    tagger.tag_files(model, opened(text, **read or {}), result := io.BytesIO(), to=to, **options)
    return result.getvalue().decode()


def rows(text):
    return [line.split("\t") for line in text.splitlines() if line[:1].isdigit()]


def blanked(text, *numbers):
    """CoNLL-U with _ in these columns."""
    lines = [line.split("\t") for line in text.split("\n")]
    return "\n".join(
        "\t".join(
            "_" if n in numbers and len(cells) > 1 else cell for n, cell in enumerate(cells, 1)
        )
        for cells in lines
    )


def with_dummy_heads(text):
    """Each word depends on the one before. Empty nodes are left out."""
    lines = []
    for line in text.split("\n"):
        cells = line.split("\t")
        if len(cells) == 10 and cells[0].isdigit():
            cells[6:9] = str(int(cells[0]) - 1), "root" if cells[0] == "1" else "dep", "_"
        if len(cells) != 10 or "." not in cells[0]:
            lines.append("\t".join(cells))
    return "\n".join(lines)


@cache
def lemma_model():
    """It has a word with two lemmas, a mark that lemmas lack, and a case pair of its own."""
    sentences = ["Ilık A ılık, ılık A ılık", "ga\u05b8tos N gato"]
    for i, word in enumerate(NOUNS):
        stem = VERBS[i % len(VERBS)]
        sentences += [
            f"{word.title()}s N {word}, foi V ir, {stem}ando V {stem}ar",
            f"{word}-ban N {word}, foi V ser, {word}so A {word}so",
        ]
    lines = "\n\n".join(sentences).replace(", ", "\n").replace(" ", "\t")
    return tagger.train(opened(lines + "\n", lemma_column=3))


@cache
def romance_model(algorithm="crf"):
    return tagger.train(opened(romance(), column="all"), algorithm)


@cache
def english_treebank(part="train"):
    """The sample corpus, with every column that the built-in model gives it."""
    return output(tagger.load("en"), (DATA / f"{part}.txt").read_text("utf-8"), "conllu")


@cache
def xpos_first_model(algorithm="crf", part="train", **options):
    """It is trained as if its corpus were large."""
    with patch.object(order, "LARGE_CORPUS", 0):
        return tagger.train(opened(english_treebank(part), column="all"), algorithm, **options)


@cache
def upos_first_model(algorithm="crf"):
    """Only a third of its corpus has XPOS."""
    sentences = english_treebank().split("\n\n")
    text = "\n\n".join(blanked(each, 5) if n % 3 else each for n, each in enumerate(sentences))
    return tagger.train(opened(text, column="all"), algorithm)


@cache
def han_model(algorithm="hmm"):
    return tagger.train(simple_sentences(HAN, "。"), algorithm)


@cache
def syllable_model():
    return tagger.train(simple_sentences(SYLLABLES, "."))


def plain(*words):
    return [(word, [(word, word, "X", "_", "_")]) for word in words]


@cache
def cuts_model():
    """Its corpus keeps a hyphen between two words, but cuts before a unit that the rules lack."""
    draw = random.Random(0)
    corpus = [plain("ab", str(draw.randrange(99)), "zł", "cd-ef", "gh", ".") for _ in range(60)]
    return tagger.train(opened(conllu(corpus, lambda token, after: after in ("zł", "."))))


@cache
def unstopped_model():
    """Half of its sentences have no final stop."""
    draw = random.Random(0)
    nouns, verbs = ["고양이가", "책을", "학교에", "친구와"], ["간다", "본다", "읽는다", "먹는다"]
    corpus = [
        plain(*draw.choices(nouns, k=draw.randint(1, 3)), draw.choice(verbs), *["."] * (n % 2))
        for n in range(600)
    ]
    return tagger.train(opened(conllu(corpus)))


@cache
def clitic_model():
    """Its nouns are made up, in Arabic letters. Two in three carry a clitic."""
    draw = random.Random(0)
    corpus = []
    for number in range(150):
        noun = "ال" + "".join(draw.choices("بتجدرسطعكلمنوي", k=draw.randint(3, 4)))
        clitics = [[], ["و"], ["ب"]][number % 3]
        words = [
            *((each, each, "ADP", "_", "_") for each in clitics),
            (noun, noun, "NOUN", "_", "_"),
        ]
        corpus.append([*plain("جاء"), ("".join(clitics) + noun, words), *plain(".")])
    return tagger.train(opened(conllu(corpus)))


@cache
def listed_model():
    """It has a word list, and clusters from untagged text."""
    classes = {"gato": ["noun", "verb"], "fala": "verb"}
    return tagger.train(
        opened(romance(40)), "crf", word_classes=classes, unlabeled=opened(romance(40, 1))
    )
