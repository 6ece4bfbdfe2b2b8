import unicodedata

import pytest
from text.styles import ALL, BROWN, FRENCH, HUNGARIAN, NEUTRAL, PENN, WEB, learn, shown

import tagger
from tagger.core.errors import TaggerError
from tagger.tokeniser.tokeniser import Tokeniser


@pytest.mark.parametrize("data", [b"", b"\n", b" \t\r\n\n", "\ufeff\u00a0".encode()])
def test_white_space_alone_gives_no_sentence(data):
    tokens, offsets, *_ = Tokeniser().split(data)
    assert (len(tokens), offsets.tolist()) == (0, [0])


@pytest.mark.parametrize("space", "\t\r\v\f\x85\u00a0\u2009\u2028\u2029\u202f\u3000\ufeff")
def test_any_white_space_parts_tokens_but_ends_no_sentence(space):
    assert shown(f"{space}owls{space}hunt,{space}mice{space}") == "owls hunt , mice"


@pytest.mark.parametrize(
    ("conventions", "expected"),
    [
        (PENN, "“ Owls do n’t hunt , ” Dr. Ng said ."),
        (WEB, "“ Owls do n’t hunt , ” Dr. Ng said ."),
        (BROWN, "“ Owls don’t hunt , ” Dr. Ng said ."),
        (NEUTRAL, "“ Owls don’t hunt , ” Dr. Ng said ."),
    ],
)
def test_curly_and_straight_marks_split_as_the_corpus_does(conventions, expected):
    text = "“Owls don’t hunt,” Dr. Ng said."
    straight = str.maketrans("“”’", '""\'')
    assert shown(text, conventions) == expected
    assert shown(text.translate(straight), conventions) == expected.translate(straight)


@pytest.mark.parametrize(
    ("conventions", "text", "expected"),
    [
        (PENN, "can't won't I'm they'll", "ca n't wo n't I 'm they 'll"),
        (PENN, "shouldn't've", "should n't 've"),
        (PENN, "didn’t wasnʼt", "did n’t was nʼt"),
        (PENN, "DON'T Cannot gonna", "DO N'T Can not gon na"),
        (PENN, "the owls' nest, the U.N.'s", "the owls ' nest , the U.N. 's"),
        (PENN, "O'Neil at o'clock in the '90s", "O'Neil at o'clock in the '90s"),
        (PENN, "a 'sweet' so-called deal", "a ' sweet ' so-called deal"),
        (PENN, "$1,200.50 (5%) or $.50", "$ 1,200.50 ( 5 % ) or $ .50"),
        (PENN, "yes--or no—maybe…so...on", "yes -- or no — maybe … so ... on"),
        (PENN, "pre- and post-war and/or", "pre- and post-war and/or"),
        (WEB, "dont cannot", "do nt cannot"),
        (WEB, "a twenty-year-old's e-book", "a twenty - year - old 's e-book"),
        (WEB, "tea w/ milk (w/ him) and/ or 1/", "tea w/ milk ( w/ him ) and / or 1 /"),
        (WEB, "his/her c/o 1/2 3/4/2020", "his / her c/o 1/2 3/4/2020"),
        (WEB, "pages 10-20 by 9:30pm, 5th", "pages 10 - 20 by 9:30 pm , 5th"),
        (WEB, "555-0100 2020-01-31 my-notes.txt", "555-0100 2020-01-31 my-notes.txt"),
        (BROWN, "the owls' nest can't", "the owls' nest can't"),
        (BROWN, "'owls' cannot", "' owls ' cannot"),
        (BROWN, "($5.50, 12%) a $9-a-day", "( $5.50 , 12% ) a $9-a-day"),
        (FRENCH, "L’été qu'elle aime aujourd'hui", "L’ été qu' elle aime aujourd'hui"),
        (FRENCH, "«Mange-t-il l'arc-en-ciel?»", "« Mange -t-il l' arc-en-ciel ? »"),
        (HUNGARIAN, "2004. május 12. Budapest", "2004. május 12. Budapest"),
        (NEUTRAL, "İzmir'de, кто-то, नमस्ते।", "İzmir'de , кто-то , नमस्ते ।"),
        (NEUTRAL, "¿Qué? می\u200cروم،", "¿ Qué ? | می\u200cروم ،"),
    ],
)
def test_words_split_as_the_corpus_does(conventions, text, expected):
    assert shown(text, conventions) == expected


@pytest.mark.parametrize(
    "token",
    [
        "https://example.org/a-b/c_(d)?e=1&f=it's#g",
        "www.example.org/owl-facts",
        "example.org/owl-facts",
        "first.o'last+tag@mail-1.example.org",
        "mailto:owl@example.org",
        *["3.14", "1,000,000", "12:30", "-40", "U.S.", "e.g.", "Ph.D.", "AT&T", "C++"],
        *["@night_owl", "#owls", ":-)", ";)", ":D", "<3", "^_^"],
        *["👩\u200d👩\u200d👧", "👍🏽", "🇳🇿", "❤\ufe0f", "1\ufe0f\u20e3", "🏳\ufe0f\u200d🌈"],
        "cafe\u0301",
        "hy\u00adphen",
    ],
)
def test_one_token_under_any_conventions(token):
    for conventions in ALL:
        assert shown(f"see {token} or [{token}, too]", conventions) == (
            f"see {token} or [ {token} , too ]"
        )


def test_an_address_leaves_the_sentence_its_punctuation():
    assert shown("(See http://example.org/a.) Ask <owl@example.org>.") == (
        "( See http://example.org/a . ) | Ask < owl@example.org > ."
    )


def test_adjacent_emoji_are_a_token_each():
    assert shown("go🇳🇿🇫🇷👍🏽👍") == "go 🇳🇿 🇫🇷 👍🏽 👍"


def test_a_decomposed_abbreviation_is_the_same_abbreviation():
    text = unicodedata.normalize("NFD", "Voir Géogr. Humaine")
    assert shown(text, learn("la Géogr. humaine")) == text


@pytest.mark.parametrize("conventions", ALL)
@pytest.mark.parametrize(
    "text",
    [
        "She will read the book .",
        "They do n't know it 's Mr. Ash 's , and I 'm glad .",
        "He found `` no evidence '' -LRB- so far -RRB- -- none ... at all .",
        "Ask Messrs. Ash and Elm about the 3 qt. pan .",
        "It is 1\\/2 of $ 5 , or 10 % ; ask Mr.",
    ],
)
def test_tokenised_text_is_left_as_it_is(text, conventions):
    assert shown(text, conventions) == text


def test_the_sample_corpus_comes_back_under_its_own_conventions(data):
    lines = (data / "train.txt").read_text("utf-8").splitlines()
    lines = [" ".join(token.rpartition("/")[0] for token in line.split()) for line in lines]
    assert shown("\n".join(lines), learn("\n".join(lines))) == " | ".join(lines)


@pytest.mark.parametrize("unit", ["a", "a.", "(", "a@", "'", "\u0301", "é-"])
def test_a_huge_chunk_is_one_token(unit):
    tokens, *_ = Tokeniser(WEB).split(f"a {unit * 1_000_000} b".encode())
    assert tokens.lengths().tolist() == [1, len(unit.encode()) * 1_000_000, 1]


@pytest.mark.parametrize(
    "line",
    [
        "猫头鹰在夜里捕食。",
        "我们使用 Python 来处理这些文本数据。",
        "フクロウは夜に狩りをします",
        "นกฮูกออกล่าเหยื่อในเวลากลางคืนเสมอ",
        pytest.param("猫" * 100_000, id="huge"),
    ],
)
def test_unsegmented_text_is_refused_with_its_line(line):
    with pytest.raises(TaggerError, match="has not learnt to cut this script") as caught:
        tagger.load("en-penn").tag_text(f"\n\n{line}\n")
    assert caught.value.line == 3
    with pytest.warns(tagger.TaggerWarning, match=":2: .* such lines pass uncut"):
        tagger.load("en-penn").tag_text(f"Owls hunt.\n{line}\nMice hide.\n")


@pytest.mark.parametrize(
    "line",
    [
        "猫头鹰 在 夜里 捕食 。",
        "他 读 过 阿尔伯特爱因斯坦 的 书",
        "นกฮูก ออก ล่า เหยื่อ",
        "The sign said 猫头鹰在夜里捕食老鼠 in red paint",
        "올빼미는 밤에 사냥한다",
    ],
)
def test_segmented_or_quoted_text_passes(line):
    assert shown(line) == line
