"""Invisible characters, the marks of other scripts, broken words and dialogue."""

import io

import pytest
from text.styles import WEB, learn, shown
from text.test_learnt import split

import tagger


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("owls\u200bhunt.\u200b Mice \u200b hide", "owls hunt . | Mice hide"),
        ("Owls \u200e hunt \u00ad\u2060 now. \u200f", "Owls hunt now ."),
        ("\u200fOwls hunt\u2024 Mice", "\u200fOwls hunt \u2024 | Mice"),
        ("می\u200cخواهم 👩\u200d🚀 in\u00advest", "می\u200cخواهم 👩\u200d🚀 in\u00advest"),
        ("Ինչո՞ւ գնա՛նք։ Այո", "Ինչո՞ւ գնա՛նք ։ | Այո"),
        ("צה״ל ג׳ון וכו׳", "צה״ל ג׳ון וכו׳"),
        ('בא צה"ל. הוא בא', 'בא צה " ל . | הוא בא'),
        ("أين؟ هنا، شكـــراً؛ قَالَ د. أحمد ٣٫٥", "أين ؟ | هنا ، شكـــراً ؛ قَالَ د. أحمد ٣٫٥"),
        ("Τι κάνεις; Καλά. Πού\u037e Εδώ", "Τι κάνεις ; | Καλά . | Πού \u037e | Εδώ"),
        ("Take π; Ann will", "Take π ; Ann will"),
    ],
)
def test_the_rules_know_the_marks_of_each_script(text, expected):
    assert shown(text) == expected


@pytest.mark.parametrize(
    ("corpus", "mark"), [("Да .", "?.."), ("Да ? ..", "? .."), ("Да !.. ..", "?..")]
)
def test_the_corpus_decides_if_a_question_mark_keeps_two_dots(corpus, mark):
    assert shown("Как?.. Так", learn(corpus)) == f"Как {mark} | Так"


@pytest.mark.parametrize("hyphen", "\u2010\u2011")
def test_other_hyphens_are_cut_as_the_ascii_one_is(hyphen):
    text = "2-3 well-known e-mail"
    assert shown(text.replace("-", hyphen), WEB) == shown(text, WEB).replace("-", hyphen)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('"Is it far?" Maria asked.', '" Is it far ? " Maria asked .'),
        (
            '"Wait!" I said. “Why?” Mr. Ash replied.',
            '" Wait ! " I said . | “ Why ? ” Mr. Ash replied .',
        ),
        ('"Go!" The door shut.', '" Go ! " | The door shut .'),
        ('"It was great.", she wrote.', '" It was great . " , she wrote .'),
        ("Then run foo.Bar() again.", "Then run foo.Bar ( ) again ."),
        ("It is 40 euros incl. VAT.", "It is 40 euros incl. VAT ."),
    ],
)
def test_english_sentences_go_on(text, expected):
    assert split(tagger.load("en"), text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("new capabili-\nties were permit-\r\n  ted", "new capabilities were permitted"),
        ("a well-\nknown Anglo-\nSaxon", "a well - known Anglo - Saxon"),
        ("in\u00ad\nvest in 1990-\n1995", "invest in 1990 - 1995"),
    ],
)
def test_a_word_broken_over_two_lines_is_joined_unless_it_is_a_compound(text, expected):
    assert split(tagger.load("en"), text, wrapped=True) == expected


def test_a_clitic_on_the_next_line_keeps_its_hyphen():
    model = tagger.train([[("dit", "V"), ("-il", "P"), ("il", "P")]] * 3)
    assert split(model, "dit-\nil sub-\ntil", wrapped=True) == "dit-il subtil"


def test_a_joined_word_has_the_offsets_of_both_halves():
    ((_, word),) = tagger.load("en").annotate("new capabili-\nties", wrapped=True)
    assert (word.text, word.start, word.end) == ("capabilities", 4, 18)


@pytest.mark.parametrize("word", ["capabili-\nties", "govern-\r\n  ment"])
def test_a_joined_word_leaves_no_line_break_in_conllu(word):
    output, text = io.BytesIO(), io.BytesIO(f"It's new {word} now.".encode())
    tagger.tag_files(tagger.load("en"), tagger.read(text, wrapped=True), output, to="conllu")
    lines = output.getvalue().decode().strip().splitlines()
    assert all(line.startswith("# ") or line.count("\t") == 9 for line in lines)
    assert f"# text = It's new {''.join(word.replace('-', '').split())} now." in lines
