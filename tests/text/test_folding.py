"""Words that are typed in another way than the corpus's."""

import io
import unicodedata

import pytest
from trained import slashed

import tagger
from tagger.characters.folding import fold
from tagger.characters.radicals import radical


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("ﬁrm", "firm"),
        ("bleſſed", "blessed"),
        ("３．５％", "3.5%"),
        ("ｶﾞｽ", "ガス"),
        ("。", "."),
        ("\U0001d5ef\U0001d5fc\U0001d5f9\U0001d5f1", "bold"),
        ("com\u00adpa\u2060ny\u200e", "company"),
        ("well\u2011known", "well-known"),
        ("\u2f08\u2f1d", "人口"),
        ("น\u0e4d\u0e49\u0e32", "น้ำ"),
        ("ท\u0e4d\u0e32งาน", "ทำงาน"),
        ("\ufedb\ufe98\ufe8e\ufe8f", "كتاب"),
        ("كت\u0640\u0640اب", "كتاب"),
    ],
)
def test_folding_gives_the_plain_characters(typed, plain):
    assert fold(typed) == plain


@pytest.mark.parametrize(
    "word", ["می\u200cروم", "👩\u200d🚀", "x²", "½", "café", "\u00ad", "\u0640"]
)
def test_folding_keeps_what_is_part_of_a_spelling_and_never_empties_a_word(word):
    assert fold(word) == word


def tag_of(word, *corpus):
    """The baseline gives an unknown word the tag OTHER."""
    others = " ".join(f"w{number}/OTHER" for number in range(20))
    return tagger.train(slashed(others, *corpus), "baseline").tag([word])[0]


@pytest.mark.parametrize(
    ("typed", "in_corpus"),
    [
        ("ﬂew", "flew"),
        ("flew", "ﬂew"),
        ("。", "."),
        (",", "，"),
        ("（", "-LRB-"),
        ("צה״ל", 'צה"ל'),
        ('צה"ל', "צה״ל"),
        ("?", "؟"),
        ("־", "-"),
        ("‹", '"'),
        ("Երեւան", "Երևան"),
        ("доро\u0301га", "дорога"),
        ("ΕΙΝΑΙ", "είναι"),
        ("ΠΡΟΪΟΝ", "προϊόν"),
        ("ΑΡΧΗ", "ἀρχή"),
        ("كِتَابٌ", "كتاب"),
        ("שָׁלוֹם", "שלום"),
    ],
)
def test_a_word_is_found_as_the_corpus_spells_it(typed, in_corpus):
    assert tag_of(typed, f"{in_corpus}/OWN") == (typed, "OWN")


@pytest.mark.parametrize("algorithm", ["hmm", "crf"])
def test_a_mark_that_the_corpus_lacks_is_tagged_as_its_own_marks_are(algorithm):
    model = tagger.train(slashed(*(f"a{n}/N ,/PAUSE b{n}/V ։/STOP" for n in range(20))), algorithm)
    assert [tag for _, tag in model.tag(["a1", ";", "b2", "?"])] == ["N", "PAUSE", "V", "STOP"]


def test_a_mark_that_the_corpus_lacks_is_its_own_lemma():
    corpus = io.BytesIO("a\tN\ta\nb\tV\tb\n։\tSTOP\t։\n\n".encode() * 5)
    model = tagger.train(tagger.read(corpus, lemma_column=3))
    for mark in "?？":
        assert model.annotate([["a", "b", mark]])[0][2].lemma == mark


def test_a_few_stray_vowel_points_do_not_make_them_part_of_the_spelling():
    others = " ".join(f"{a}{b}{c}/X" for a in "אבגדהוזח" for b in "אבגדהוזח" for c in "טי")
    assert tag_of("לְ", "ל/OWN בְא/X", others)[1] == "OWN"


def test_a_corpus_may_tell_variants_apart():
    assert [tag_of(mark, "、/LIST ,/COMMA")[1] for mark in "、,"] == ["LIST", "COMMA"]


def test_a_new_word_keeps_the_shapes_that_the_corpus_uses():
    model = tagger.train(slashed("leſen/VERB raſen/VERB Haſe/NOUN Roſe/NOUN"))
    assert tagger.info(model, "bloſen")["word"]["ending"] == "ſen"


def test_a_mark_that_the_corpus_uses_is_not_dropped():
    assert tag_of("ไม้", "ไม/OWN น้ำ/WATER")[1] == "OTHER"


def test_the_corpus_shows_which_small_letter_a_capital_has():
    turkish = "Işık/A ışık/A Irmak/A ırmak/A çıktı/VERB"
    assert tag_of("ÇIKTI", turkish)[1] == "VERB"
    assert tag_of("ÇIKTI", "çıktı/VERB")[1] == "OTHER"


def test_a_new_number_is_judged_in_the_width_of_the_corpus():
    numbers = " ".join(f"{first}{last}/NUM" for first in "１２３" for last in "０５")
    model = tagger.train(slashed(numbers, " ".join(f"w{c}/NOUN" for c in "abcdefghijklmn")))
    assert model.confidence([["45"]])[0][0][1:] == model.confidence([["４５"]])[0][0][1:]


def test_the_output_keeps_the_characters_and_the_lemmas_are_folded():
    typed, plain = (
        "The com\u00adpanies ﬂew ﬁve 2\u20103 ﬂags.",
        "The companies flew five 2-3 flags.",
    )
    own, others = map(tagger.load("en").table, (typed, plain))
    assert "".join(own["word"]) == typed.replace(" ", "")
    assert (own["xpos"], own["lemma"]) == (others["xpos"], others["lemma"])


def test_a_lexicon_binds_a_variant_of_its_word(tmp_path):
    (tmp_path / "words.txt").write_text("flags\tVBZ tire\n", "utf-8")
    table = tagger.load("en").table("The ﬂags", lexicon=tmp_path / "words.txt")
    assert (table["xpos"][1], table["lemma"][1]) == ("VBZ", "tire")


@pytest.mark.parametrize(
    ("characters", "name"),
    [("河海汤", "WATER"), ("树林", "TREE"), ("說话", "SPEECH"), ("一", "ONE")],
)
def test_radicals_are_those_of_the_dictionaries(characters, name):
    expected = unicodedata.normalize("NFKC", unicodedata.lookup(f"KANGXI RADICAL {name}"))
    assert set(map(radical, characters)) == {expected}


def test_other_characters_have_no_radical():
    assert set(map(radical, ["", "a", "か", "한"])) == {""}


def test_a_new_character_is_tagged_as_those_with_its_radical():
    corpus = [
        f"{each}/{tag}"
        for tag, own in [("N", "树林松柏桃梅杨柳"), ("V", "打拉推抱提抓拍搬")]
        for each in own
    ]
    model = tagger.train(slashed(*corpus), "crf")
    assert model.tag_sents([["桂"], ["摇"]]) == [[("桂", "N")], [("摇", "V")]]
