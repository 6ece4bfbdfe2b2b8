"""Scores on the development files of real treebanks."""

import pytest
from text.span_scores import count_words, gold_sentences, raw_sentences, split, word_and_sentence_f1
from trained import words_of

import tagger
from tagger.tokeniser.learnt.conventions import learn_conventions
from tagger.tokeniser.tokeniser import Tokeniser


def trained_on(sentences):
    return Tokeniser(learn_conventions(count_words(sentences)))


def test_the_scorer_counts_spans_that_match_at_both_ends():
    gold, found = [["do", "n't", "go"], ["Stay"]], [["don't", "go", "Stay"]]
    assert word_and_sentence_f1(gold, found) == pytest.approx((100 * 2 * 2 / (4 + 3), 0))


def test_english_web_text(corpora):
    tokeniser = trained_on(gold_sentences(corpora / "en-ewt-train.conllu"))
    found = split(tokeniser, (corpora / "en-ewt-dev.txt").read_text("utf-8"))
    gold = list(gold_sentences(corpora / "en-ewt-dev.conllu"))
    words, sentences = word_and_sentence_f1(gold, found)
    assert words > 99.1 and sentences > 86.5


@pytest.mark.parametrize(
    ("treebank", "word_floor", "sentence_floor"),
    [("hu-szeged", 99.8, 99), ("tr-imst", 95.5, 92.5), ("vi-vtb", 99.7, 91)],
)
def test_other_languages_as_one_paragraph(corpora, treebank, word_floor, sentence_floor):
    tokeniser = trained_on(gold_sentences(corpora / f"{treebank}-train.conllu"))
    dev = corpora / f"{treebank}-dev.conllu"
    syllables = [" ".join(sentence).split() for sentence in gold_sentences(dev)]
    found = split(tokeniser, " ".join(raw_sentences(dev)))
    words, sentences = word_and_sentence_f1(syllables, found)
    assert words > word_floor and sentences > sentence_floor


def test_segmented_chinese_passes(corpora):
    gold = list(gold_sentences(corpora / "zh-gsd-dev.conllu"))
    found = split(trained_on(gold), "\n".join(map(" ".join, gold)))
    assert word_and_sentence_f1(gold, found)[0] > 99


def test_brown_comes_back_as_it_is(corpora):
    def sentences_of(name):
        lines = (corpora / name).read_text("utf-8").splitlines()
        return [
            [token.rpartition("/")[0] for token in line.split()] for line in lines if line.strip()
        ]

    gold = sentences_of("brown-dev.txt")
    found = split(trained_on(sentences_of("brown-train.txt")), "\n".join(map(" ".join, gold)))
    assert min(word_and_sentence_f1(gold, found)) > 99.9


def test_portuguese_tokens_that_go_both_ways(corpora):
    model = tagger.train(tagger.read(corpora / "pt-bosque-train.conllu"), "baseline")
    found = words_of(model.tag_text("Ele nos viu ontem. Eu não consigo dormir. Está nos livros."))
    assert [" ".join(sentence) for sentence in found] == [
        "Ele nos viu ontem .",
        "Eu não consigo dormir .",
        "Está em os livros .",
    ]


def test_a_number_is_not_joined_to_an_unfamiliar_character(corpora):
    model = tagger.train(tagger.read(corpora / "zh-gsd-train.conllu"), "baseline")
    for number in "3.5%", "３．５％":
        (words,) = words_of(model.tag_text(f"價格上漲{number}。"))
        assert words[-2:] == [number, "。"]
