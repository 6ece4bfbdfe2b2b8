import pytest
from text.styles import HUNGARIAN, PENN, WEB, shown


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Owls hunt. Do mice? Never!! No.", "Owls hunt . | Do mice ? | Never !! | No ."),
        ('He said "Go." "Why?" she asked.', 'He said " Go . " | " Why ? " she asked .'),
        ("Go. (Now.) “Yes.” So", "Go . | ( Now . ) | “ Yes . ” | So"),
        ("Er rief „Halt!“ Sie ging.", "Er rief „ Halt ! “ | Sie ging ."),
        ("Il dit : « Va ! » Elle part.", "Il dit : « Va ! » | Elle part ."),
        ('" Go . " He went . " Why ? "', '" Go . " | He went . | " Why ? "'),
        ("— Why? — he asked. — So.", "— Why ? — he asked . | — So ."),
        ("Ask Gov. Elm or J. R. Ash.", "Ask Gov. Elm or J. R. Ash ."),
        ("In the U.S. The U.S. Navy too.", "In the U.S. | The U.S. Navy too ."),
        ("Try plan B. The rest failed.", "Try plan B . | The rest failed ."),
        ("It is No. 5. No. Ash left.", "It is No. 5 . | No . | Ash left ."),
        ("Ash, Mass. Gov. Elm has mass. Ash", "Ash , Mass. Gov. Elm has mass . | Ash"),
        ("Add 2 tsp. of salt.", "Add 2 tsp. of salt ."),
        ("Sold by Ash Inc.. Really.", "Sold by Ash Inc. . | Really ."),
        ("Well... maybe... Ask him.", "Well ... maybe ... | Ask him ."),
        ("Good! :) Come again :) Bye", "Good ! :) | Come again :) | Bye"),
        ("1. Open the box.", "1 . Open the box ."),
        ("It costs 3.50. Pay up.", "It costs 3.50 . | Pay up ."),
    ],
)
def test_sentences_end_where_a_reader_would_end_them(text, expected):
    assert shown(text, PENN) == expected


def test_capitals_and_lower_case_split_like_ordinary_text():
    text, expected = "Gov. Elm isn't in. We left.", "Gov. Elm is n't in . | We left ."
    for case in (str, str.upper, str.lower):
        assert shown(case(text), PENN) == case(expected)


def test_a_lower_case_word_starts_a_sentence_where_the_corpus_has_such_sentences():
    assert shown("Great food. will return", WEB) == "Great food . | will return"


def test_an_ordinal_stop_ends_no_sentence():
    assert shown("A 2. Magyar Napok vége 2004. A cég", HUNGARIAN) == (
        "A 2. Magyar Napok vége 2004 . | A cég"
    )


TEXT = "Owls hunt\nat night. Mice hide.\n \r\n\nBats fly\n"


@pytest.mark.parametrize(
    ("wrapped", "one_per_line", "expected"),
    [
        (False, False, "Owls hunt | at night . | Mice hide . | Bats fly"),
        (True, False, "Owls hunt at night . | Mice hide . | Bats fly"),
        (False, True, "Owls hunt | at night . Mice hide . | Bats fly"),
        (True, True, "Owls hunt at night . Mice hide . | Bats fly"),
    ],
)
def test_line_options(wrapped, one_per_line, expected):
    assert shown(TEXT, wrapped=wrapped, one_per_line=one_per_line) == expected
