"""What small made-up corpora teach about marks inside words, clitics and sentence ends."""

import random
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st
from text.test_learnt import split
from trained import bytes_of, from_bytes
from treebanks import (
    HAN,
    clitic_model,
    conllu,
    han_model,
    opened,
    plain,
    romance_model,
    simple_sentences,
)

import tagger
from tagger.api.model import pipeline_of
from tagger.tokeniser.learnt.alphabet import Alphabet
from tagger.tokeniser.learnt.edits import edited, edits_between, letters_of

pytestmark = pytest.mark.filterwarnings("ignore::tagger.TaggerWarning")

SYLLABLES = [a + b for a in "bdklmnt" for b in "aeiou"]


def words(draw, count):
    return [draw.choice(SYLLABLES) + draw.choice(SYLLABLES) for _ in range(count)]


def several(token, *parts):
    return [(token, [(part, part, "X", "_", "_") for part in parts])]


@pytest.mark.parametrize("word", ["ba:t", "k'a'", "⸗f", "[gap]", "ka=ni", "!xo"])
@pytest.mark.parametrize("layout", ["slash", "conllu"])
def test_twenty_uses_keep_a_word_with_a_mark_whole(word, layout):
    draw = random.Random(0)
    corpus = [[*words(draw, 2), word, *words(draw, 1), "."] for _ in range(20)]
    corpus += [[*words(draw, 2), ":", *words(draw, 2), "!"] for _ in range(100)]
    if layout == "slash":
        text = "".join(" ".join(f"{each}/X" for each in row) + "\n" for row in corpus)
    else:
        text = conllu([plain(*row) for row in corpus], lambda _, after: after in (".", ":", "!"))
    found = split(tagger.train(opened(text)), f"mina {word} lute: dabo {word}.")
    assert found == f"mina {word} lute : dabo {word} ."


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ba:t mina BA:T.", "Ba:t mina BA:T ."),
        ('mina lute: "dabo:" ba:t', 'mina lute : " dabo : " ba:t'),
    ],
)
def test_a_mark_inside_small_words_stays_inside_capitals_and_leaves_a_words_end(text, expected):
    draw = random.Random(0)
    corpus = [[*words(draw, 2), ":".join(words(draw, 2)), "ba:t", "."] for _ in range(30)]
    assert split(tagger.train([[(word, "X") for word in row] for row in corpus]), text) == expected


@pytest.mark.parametrize(
    ("token", "expected"),
    [
        ("والطبيب", "و الطبيب"),
        ("بالطبيب", "ب الطبيب"),
        ("الطبيب", "الطبيب"),
        ("وَالطَّبِيبُ", "وَ الطَّبِيبُ"),  # a vowel mark stays with its letter
        ("وَالْكِتَابُ", "وَ الْكِتَابُ"),
        ("بـــالطبيـــب", "بـــ الطبيـــب"),
        ("بـ100", "بـ 100"),
        ("وب٣", "و ب ٣"),
        ("وPDF", "و PDF"),
        ("ج3", "ج3"),  # no clitic
        ("\u200fوالطبيب", "\u200fو الطبيب"),  # a mark of direction
        ("ﺑﺎﻟﻄﺒﻴﺐ", "ﺑ ﺎﻟﻄﺒﻴﺐ"),  # the joined shapes that come out of a PDF file
    ],
)
def test_clitics_are_split_from_unseen_words_whatever_their_vowel_marks(token, expected):
    assert split(clitic_model(), f"جاء {token}، جاء؟ جاء") == f"جاء {expected} ، جاء ؟ | جاء"


@pytest.mark.parametrize(
    ("token", "expected"),
    [
        ("ｄｏ", "de ｏ"),
        ("d\u00ado", "de o"),
        ("fala\u2011lhe", "fala lhe"),
        ("fa\u00adla-lhe\u2060", "fa\u00adla lhe\u2060"),
    ],
)
def test_a_multi_word_token_is_found_however_it_is_typed(token, expected):
    assert split(romance_model(), f"O gato {token} prato.") == f"O gato {expected} prato ."


def test_a_stray_invisible_character_is_no_part_of_a_corpuss_spelling():
    alphabet = Alphabet(["הוא", "בית\u200f", "کتاب\u200cها"])
    assert alphabet.plain("\u200fהוא") == "הוא"
    assert alphabet.plain("کتاب\u200cها") == "کتاب\u200cها"


def test_the_splitter_is_saved():
    assert pipeline_of(clitic_model()).learnt().multiwords.splitter
    assert split(from_bytes(bytes_of(clitic_model())), "جاء والطبيب") == "جاء و الطبيب"


@given(st.text("abcé", min_size=1), st.lists(st.text("abcé", min_size=1), min_size=2))
def test_the_edits_of_a_token_give_its_words(token, parts):
    assert edited(letters_of(token), edits_between(token, parts)) == parts


def test_a_mark_inside_a_token_may_become_the_word_after_it():
    edits = edits_between("ինչո՞ւ", ["ինչու", "՞"])
    assert edited(letters_of("Ուրո՞ւ"), edits) == ["Ուրու", "՞"]


def test_a_rare_multi_word_token_is_expanded_in_a_corpus_with_hardly_any():
    draw = random.Random(0)
    corpus = [plain(*words(draw, 6), ".") for _ in range(400)]
    corpus.append([*plain("sanoi"), *several("ettei", "ett", "ei"), *plain("tule", ".")])
    assert split(tagger.train(opened(conllu(corpus))), "Ettei mina tule.") == "Ett ei mina tule ."


def test_the_tags_of_the_neighbours_decide_a_token_that_goes_both_ways():
    draw = random.Random(0)
    pool = sorted(set(words(draw, 60)))
    nouns, verbs = pool[::2], pool[1::2]

    def tagged(word, tag):
        return [(word, [(word, word, tag, "_", "_")])]

    corpus = [tagged(word, "NOUN") + plain(".") for word in nouns] * 2
    corpus += [tagged(word, "VERB") + plain(".") for word in verbs] * 2
    corpus += [several("nos", "em", "os") + tagged(word, "NOUN") + plain(".") for word in nouns[3:]]
    corpus += [tagged("nos", "PRON") + tagged(word, "VERB") + plain(".") for word in verbs[3:]]
    model = tagger.train(opened(conllu(corpus)))
    for noun, verb in zip(nouns[:3], verbs[:3], strict=True):  # none was seen after "nos"
        assert split(model, f"nos {noun}.\nnos {verb}.") == f"em os {noun} . | nos {verb} ."


def test_tokens_that_end_with_the_same_word_teach_what_follows_it():
    draw = random.Random(0)

    def sentence(token, ending):
        return [*token, *plain(words(draw, 1)[0] + "x" + ending, ".")]

    def pronoun(word):
        return [(word, [(word, word, "PRON", "_", "_")])]

    corpus = [sentence(several("nos", "em", "os"), "s") for _ in range(100)]
    corpus += [sentence(pronoun("nos"), "u") for _ in range(12)]
    corpus += [sentence(several("dos", "de", "os"), "s") for _ in range(300)]
    corpus += [sentence(pronoun("me"), ending) for ending in "ue" * 150]
    model = tagger.train(opened(conllu(corpus)))
    assert split(model, "nos ajude.\nnos livros.") == "nos ajude . | em os livros ."


def test_a_corpus_with_many_hyphenated_clitics_teaches_its_rare_ones_too():
    common = [["dit", clitic, "."] for clitic in ("-il", "-ce", "-nous") * 3]
    for corpus, expected in (common, "Puis -je"), (common[::3], "Puis-je"):
        sentences = [[(word, "X") for word in row] for row in [*corpus, ["sais", "-je", "."]]]
        assert split(tagger.train(sentences), "Puis-je") == expected


def test_one_common_compound_stays_whole_and_its_ending_is_a_clitic_elsewhere():
    sentences = [[("avez", "V"), ("-vous", "P"), ("rendez-vous", "N"), ("Rendez-vous", "N")]] * 3
    found = split(tagger.train(sentences), "Allez-vous au rendez-vous RENDEZ-VOUS")
    assert found == "Allez -vous au rendez-vous RENDEZ-VOUS"


def test_a_letter_that_links_one_clitic_links_the_others():
    sentences = [[("a", "X"), (clitic, "X")] for clitic in ("-il", "-t-il", "-elle") * 3]
    assert split(tagger.train(sentences), "va-t-elle") == "va -t-elle"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("वह रोटी खा। वह गया।", "वह रोटी खा । | वह गया ।"),
        ("ሰው ና። ሰው መጣ።", "ሰው ና ። | ሰው መጣ ።"),
        ("הוא א. ב. יהושע.", "הוא א. ב. יהושע ."),  # the second initial is a word too
    ],
)
def test_only_a_dot_makes_an_initial_of_a_letter_without_case(text, expected):
    model = tagger.train(
        [[(word, "X") for word in ["वह", "गया", "।", "ሰው", "መጣ", "።", "הוא", "ב", "בית", "."]]]
    )
    assert split(model, text) == expected


def test_an_initial_ends_no_sentence_in_a_corpus_that_has_none():
    draw = random.Random(0)
    names = ["Tbmm", "Chp", "Mhp", "Dsp"]  # the rules take them for abbreviations
    corpus = [plain(words(draw, 1)[0].title(), *words(draw, 2), name, ".") for name in names * 30]
    model = tagger.train(opened(conllu(corpus)))
    assert split(model, "Mina lute Chp. Dabo kine M. Kemal.").split(" | ")[1:] == [
        "Dabo kine M . Kemal ."
    ]


def test_a_small_corpus_teaches_a_mark_that_ends_its_sentences():
    draw = random.Random(0)
    corpus = [plain(*words(draw, 4), ":") for _ in range(60)]
    model = tagger.train(opened(conllu(corpus, lambda _, after: after == ":")))
    assert split(model, "mina lute: dabo kine:") == "mina lute : | dabo kine :"


def test_initials_without_capitals_are_learnt_from_the_names_that_hold_them():
    names = ["எஸ்.மணி", "எல்.ராஜா", "எம்.கோபு", "என்.மாலதி", "எச்.பாலு"]
    model = tagger.train([[(name, "N"), ("வந்தார்", "V"), (".", "P"), ("அவர்", "N")] for name in names])
    assert split(model, "எஸ். மணி வந்தார். ஆர். கோபு") == "எஸ். மணி வந்தார் . | ஆர். கோபு"


@cache
def unpunctuated_model(sentences):
    draw = random.Random(0)
    corpus = [plain("jah", *words(draw, draw.randint(1, 4)), "amen") for _ in range(sentences)]
    return tagger.train(opened(conllu(corpus)))


def test_marks_end_the_sentences_of_a_corpus_that_has_none():
    model = unpunctuated_model(500)
    assert split(model, "jah mina amen jah lute amen") == "jah mina amen | jah lute amen"
    assert split(model, "jah mina. lute amen jah dabo?") == "jah mina . | lute amen jah dabo ?"


def test_a_toy_corpus_with_no_marks_guesses_no_ends():
    assert split(unpunctuated_model(100), "jah mina amen jah lute") == "jah mina amen jah lute"


@cache
def thai_model():
    """As in a treebank of lone sentences, no space is recorded after any of them."""
    draw = random.Random(0)
    people, verbs, things = ["ผม", "เขา", "ครู"], ["กิน", "ซื้อ", "ขาย"], ["ข้าว", "ปลา", "ขนม"]
    corpus = [
        plain(
            *map(draw.choice, (people, verbs, things)), *["ใน", "พ.ศ.", "2500", "นี้"] * (n % 5 == 0)
        )
        for n in range(200)
    ]
    return tagger.train(opened(conllu(corpus, lambda *sides: "2500" not in sides)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ผมกินข้าว เขาซื้อปลา", "ผม กิน ข้าว | เขา ซื้อ ปลา"),
        ("ครูขายขนมในพ.ศ. 2500 นี้", "ครู ขาย ขนม ใน พ.ศ. 2500 นี้"),
        ("ผม\u200bกิน\u200bข้าว เขา\u200bซื้อ\u200bปลา", "ผม กิน ข้าว | เขา ซื้อ ปลา"),
    ],
)
def test_thai_sentences_end_at_spaces_and_not_at_stops(text, expected):
    assert split(thai_model(), text) == expected


@pytest.mark.parametrize("number", ["3.5", "３．５"])
def test_a_full_width_number_ends_no_sentence(number):
    assert split(han_model(), f"猫买{number}电脑。").count("|") == 0
    assert number in split(han_model(), f"猫买{number}电脑。").split()


def test_full_width_characters_are_segmented_as_the_ascii_ones_of_the_corpus():
    corpus = [[("第3", "M"), *row] for row in simple_sentences(HAN, ".")]
    assert split(tagger.train(corpus), "第３猫看电脑。第３朋友") == "第３ 猫 看 电脑 。 | 第３ 朋友"
