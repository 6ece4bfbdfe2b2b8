"""The English models that ship with the package."""

import io
import re
import zipfile
from itertools import chain, combinations
from pathlib import Path

import pytest
from trained import english, tags_of, words_of

import tagger

FOLDER = Path(tagger.__file__).parent / "builtin"


@pytest.mark.parametrize("case", [str, str.lower, str.upper])
@pytest.mark.parametrize(
    ("name", "tags"),
    [("en-penn", "PRP MD VB DT NN ."), ("en-upos", "PRON AUX VERB DET NOUN PUNCT")],
)
def test_it_tags_english_in_any_case(name, tags, case):
    (sentence,) = tagger.load(name).tag_text(case("She will read the book."))
    assert tags_of(sentence) == tags.split()


def test_it_agrees_with_the_sample_corpus():
    assert tagger.evaluate(tagger.load("en-penn"), english("test")).accuracy > 0.93


def test_every_column_is_filled():
    (sentence,) = tagger.load("en").annotate("The geese were honking 🎉")
    assert [word.lemma for word in sentence] == ["the", "goose", "be", "honk", "🎉"]
    assert [word.upos for word in sentence] == ["DET", "NOUN", "AUX", "VERB", "SYM"]
    assert (sentence[1].feats, sentence[-1].xpos) == ("Number=Plur", "NFP")


@pytest.mark.parametrize(("name", "cells"), [("en-penn", "_ NNS"), ("en-upos", "NOUN _")])
@pytest.mark.parametrize("lemmas", [False, True])
def test_a_view_fills_only_its_own_column(name, cells, lemmas):
    text, output = tagger.read(io.BytesIO(b"Two dogs barked.")), io.BytesIO()
    tagger.tag_files(tagger.load(name), text, output, to="conllu", lemmas=lemmas)
    assert f"2 dogs {'dog' if lemmas else '_'} {cells} _" in output.getvalue().decode().replace(
        "\t", " "
    )


def test_short_sentences_questions_commands_and_headlines(data):
    gold = [pair for sentence in tagger.read(data / "short-sentences.txt") for pair in sentence]
    found = chain(*tagger.load("en-penn").tag_sents(tagger.read(data / "short-sentences.txt")))
    right = [a == b for a, b in zip(found, gold, strict=True) if b[1] != "_"]
    assert sum(right) / len(right) > 0.92


@pytest.mark.parametrize(
    ("text", "verb"),
    [
        ("When does the shop close?", "close"),
        ("The phone rings.", "rings"),
        ("Three quit last week.", "quit"),
    ],
)
def test_a_short_sentence_has_its_verb(text, verb):
    (sentence,) = tagger.load("en-upos").tag_text(text)
    assert [word for word, tag in sentence if tag == "VERB"] == [verb]


@pytest.mark.parametrize("marks", ["“”", "‘’", '""', "''"])
def test_a_quote_never_gets_the_opposite_tag(marks):
    """Each run of words is quoted in turn, however unlikely a place that is."""
    words = "Come here , she said to the tall boy , and then left .".split()  # noqa: SIM905
    runs = [(start, end) for start, end in combinations(range(len(words) + 1), 2)]
    runs = [(start, end) for start, end in runs if words[start].isalpha()]
    lines = [
        " ".join([*words[:start], " ".join(words[start:end]).join(marks), *words[end:]])
        for start, end in runs
    ]
    tagged = tagger.load("en-penn").tag_text("\n".join(lines), one_per_line=True)
    found = [[tag for word, tag in sentence if word in marks] for sentence in tagged]
    assert {opening for opening, _ in found} == {"``"}
    assert {closing for _, closing in found} <= {"''", "POS"}


@pytest.mark.parametrize("text", ["“Jump!” she cried.", "‘Listen,’ said Ann.", '"Hurry up!"'])
def test_a_quoted_command_begins_with_a_verb(text):
    ((_, first, *_),) = tagger.load("en").annotate(text)
    assert (first.xpos, first.lemma) == ("VB", first.text.lower())


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('"No," said the Caterpillar.', "Caterpillar"),
        ("Then the Fox ran to the Mole.", "Mole"),
        ("Good luck @KateM!!", "@KateM"),
    ],
)
def test_characters_and_handles_are_names(text, name):
    assert dict(tagger.load("en-penn").tag_text(text)[0])[name] == "NNP"


@pytest.mark.parametrize("emoji", ["<3", "👏🏾", "🤷‍♂️"])
def test_an_emoji_of_several_characters_is_a_symbol(emoji):
    assert tagger.load("en").annotate(f"so proud of you {emoji}")[0][-1].upos == "SYM"


@pytest.mark.parametrize(("text", "count"), [("* * *", 1), ("“To York?” Nobody answered.", 2)])
def test_sentences_of_a_novel(text, count):
    assert len(tagger.load("en").annotate(text)) == count


def test_its_three_names_give_the_same_tags_and_lemmas():
    sentences = [["@sam", "the", "dogs", "were", "barking"], *words_of(english("test"))]
    text = "".join(" ".join(sentence) + "\n" for sentence in sentences).encode()

    def columns(name):
        source, output = tagger.read(io.BytesIO(text), format="tokens"), io.BytesIO()
        tagger.tag_files(tagger.load(name), source, output, to="conllu", lemmas=True)
        rows = [line.split("\t") for line in output.getvalue().decode().splitlines()]
        return list(zip(*(row[2:5] for row in rows if len(row) == 10), strict=True))

    (lemmas, upos, xpos), penn, universal = map(columns, ("en", "en-penn", "en-upos"))
    assert (penn[0], universal[0], universal[1], penn[2]) == (lemmas, lemmas, upos, xpos)


@pytest.mark.parametrize(
    ("text", "lemmas"),
    [
        ("She raked the leaves.", {"raked": "rake", "leaves": "leaf"}),
        ("He wiped the lenses and two DVDs.", {"lenses": "lens", "DVDs": "DVD"}),
        ("She's been ill.", {"'s": "have"}),
        ("I'd already left.", {"'d": "have", "left": "leave"}),
        ("We shan't go, as they are vaping outside.", {"sha": "shall", "vaping": "vape"}),
        (
            "The oxen had striven, and the elves wept.",
            {"oxen": "ox", "striven": "strive", "elves": "elf"},
        ),
        (
            "She fled, wandering, and he lent it.",
            {"fled": "flee", "wandering": "wander", "lent": "lend"},
        ),
        ("They bound the hoodies.", {"bound": "bind", "hoodies": "hoodie"}),
        ("They use Node.js #HappyDays", {"Node.js": "Node.js", "#HappyDays": "#HappyDays"}),
    ],
)
def test_everyday_lemmas(text, lemmas):
    found = {word.text: word.lemma for word in chain(*tagger.load("en").annotate(text))}
    assert {word: found[word] for word in lemmas} == lemmas


@pytest.mark.parametrize("name", ["en", "en-penn", "en-upos"])
def test_each_name_can_be_trained_further(name):
    noun, verb, other = ("NOUN", "VERB", "INTJ") if name == "en-upos" else ("NNS", "VBP", "UH")
    sentence = [("Owls", noun), ("hoot", verb), ("table", other)]
    continued = tagger.train([sentence] * 40, init=name, epochs=4)
    (words,) = continued.annotate("Owls hoot table")
    assert (words[2].upos if name == "en-upos" else words[2].xpos) == other
    assert continued.annotate("The geese sang.")[0][1].lemma == "goose"
    assert "CC BY-SA 4.0" in tagger.info(continued)["credit"]


def test_a_common_word_with_a_rare_use_is_not_called_certain():
    model, words = tagger.load("en-penn"), ["She", "opened", "a", "can", "of", "beans", "."]
    (found,), (exact,) = model.confidence([words]), model.confidence([words], beam=0)
    assert found[3][1] == "NN" and found[3][2] < 0.9999
    assert [each[2] for each in found] == pytest.approx([each[2] for each in exact], abs=0.005)


def test_confidence_and_the_first_of_the_n_best_agree_with_the_tags():
    model, sentences = tagger.load("en-penn"), words_of(english() + english("test"))
    tags = list(map(tags_of, model.tag_sents(sentences)))
    assert list(map(tags_of, model.confidence(sentences))) == tags
    assert sum(model.nbest(s, 1)[0][0] != t for s, t in zip(sentences, tags, strict=True)) <= 1


def test_it_is_small_and_carries_its_credit():
    assert sum(path.stat().st_size for path in FOLDER.glob("*.model")) <= 20_000_000
    for model in "en", "en-penn":
        assert "CC BY-SA 4.0" in tagger.info(model)["credit"]


def test_it_holds_no_address_or_telephone_number_of_its_corpus(corpora):
    shapes = re.compile(r".+@.+\..+|(https?://|www\.).{5,}|.*\d{3}[-.]\d{4}")
    files = [
        corpora / f"en-{name}-{part}.conllu" for name in ("ewt", "gum") for part in ("train", "dev")
    ]
    contacts = {
        word
        for sentence in tagger.read(files, column="xpos")
        for word, tag in sentence
        if shapes.fullmatch(word) or (tag == "ADD" and len(word) > 8 and not word.isalpha())
    }
    with zipfile.ZipFile(FOLDER / "en.model") as archive:
        names = (name for name in archive.namelist() if name.endswith(("text.npy", ".json")))
        held = b"".join(map(archive.read, names)).lower()
    assert len(contacts) > 200
    assert [word for word in contacts if word.lower().encode() in held] == []


@pytest.mark.parametrize(("case", "floor"), [(str, 0.96), (str.lower, 0.945), (str.upper, 0.945)])
def test_its_accuracy_on_genres_that_it_has_not_seen(case, floor, corpora):
    gold = tagger.read(corpora / "en-other-dev.conllu", column="xpos")
    recased = [[(case(word), tag) for word, tag in sentence] for sentence in gold]
    assert tagger.evaluate(tagger.load("en-penn"), recased).accuracy > floor


def test_a_kept_tag_is_certain_in_a_later_column():
    corpus = tagger.read(io.BytesIO(b"the/_ dog/_ the/VERB\n"))
    tagger.tag_files(
        tagger.load("en"), corpus, found := io.BytesIO(), keep_tags=True, confidence=True
    )
    assert found.getvalue().split()[-1] == b"the/VERB/1.0000"


def test_the_lemma_of_an_unknown_word_has_no_invisible_marks():
    (sentence,) = tagger.load("en").annotate("We met \u200fZorblax\u200e today.")
    assert sentence[2].lemma == "Zorblax"
