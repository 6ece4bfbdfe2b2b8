"""Capital and small letters, as a corpus pairs them."""

import pytest

from tagger.characters.case import are_case_pairs, capitalise, learn_case_pairs, lower, upper

TURKIC = ("Iı", "İi")


@pytest.mark.parametrize(
    ("words", "pairs"),
    [
        ("Işık ışık İyi iyi Ev ev", TURKIC),
        ("İyi iyi kapı", TURKIC),  # İ has taken i, so I is left for ı
        ("It it In in İstanbul istanbul Diyarbakır", ()),
        ("Ich ich Straße STRAẞE ßa ẞa", ()),
        ("Σε σε ΤΗΣ της µm Με με", ()),
        ("ışık iyi", ()),
        ("", ()),
    ],
)
def test_a_corpus_shows_which_letters_pair_up(words, pairs):
    assert learn_case_pairs(words.split()) == pairs


def test_the_pairs_change_case_in_both_directions():
    assert lower("ÇIKTI İYİ", TURKIC) == "çıktı iyi"
    assert upper("çıktı iyi", TURKIC) == "ÇIKTI İYİ"
    words = ["IŞIK", "ışık", "İYİ", "iyi", "KAPI"]
    assert [capitalise(word, TURKIC) for word in words] == [
        "Işık",
        "Işık",
        "İyi",
        "İyi",
        "Kapı",
    ]


def test_without_pairs_the_case_is_unicodes():
    assert (lower("IT İS"), upper("it"), capitalise("iT")) == ("it is", "IT", "It")


def test_saved_pairs_are_checked():
    assert are_case_pairs(list(TURKIC)) and are_case_pairs([])
    assert not any(map(are_case_pairs, ["Iı", ["I"], ["ıI"], [["I", "ı"]], ["\nı"], None]))
