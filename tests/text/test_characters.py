"""Facts about characters and scripts."""

import pytest

from tagger.characters.punctuation import ends_sentence
from tagger.characters.scripts import count_unspaced, is_subword, unspaced_script


@pytest.mark.parametrize(
    "word", ["图书馆", "ひらがな", "ภาษา", "ລາວ", "བོད", "မြန်မာ", "ខ្មែរ", "T恤"]
)
def test_scripts_without_spaces(word):
    assert any(map(unspaced_script, word))


@pytest.mark.parametrize(
    "word", ["", "word", "ქართული", "አማርኛ", "한국어", "Việt", "ⲛⲟⲩⲧⲉ", "“—”", "😀"]
)
def test_other_scripts_have_spaces_wherever_they_are_in_unicode(word):
    assert not any(map(unspaced_script, word))
    assert count_unspaced(word).total() == 0


def test_a_korean_syllable_is_a_subword_and_a_georgian_letter_is_not():
    assert [is_subword(each) for each in ("图", "한", "ქ", "a", "")] == [
        True,
        True,
        False,
        False,
        False,
    ]


def test_a_sentence_ends_with_a_stop_of_any_script_and_its_closing_marks():
    assert all(
        map(ends_sentence, ["Go.", '(He said "Go!") \n', "「行く。」", "ሄደ።", "گیا۔", "So…"])
    )
    assert not any(map(ends_sentence, ["", "Go", "Go,", "3.5", "(Go)"]))
