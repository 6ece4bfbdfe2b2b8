import pytest
from treebanks import blanked, conllu, opened, plain, romance

from tagger.analysis.survey import Survey, example_of
from tagger.catalogue.treebanks import of_same_language
from tagger.installing import expected_time

LARGE = romance() * 12  # over 10,000 words


def survey(text):
    return Survey.of(opened(text, column="all").batches())


def notes(text, name="Portuguese-Own"):
    return list(survey(text).notes(of_same_language(name)[0].scripts))


def test_an_ordinary_treebank_gets_no_note():
    assert notes(LARGE) == []


@pytest.mark.parametrize(
    ("text", "fact"),
    [
        (romance(), "is tiny"),
        (blanked(LARGE, 3), "has no lemmas"),
        (blanked(LARGE, 6), "has no features"),
        (blanked(LARGE, 6) + romance(2), "has almost no features"),
        (blanked(LARGE, 5) + LARGE, "50% of its words have an XPOS"),
        (LARGE.replace("PUNCT", "X"), "has no punctuation"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_what_a_treebank_lacks(text, fact):
    (note,) = notes(text)
    assert fact in note


@pytest.mark.parametrize(
    ("name", "words", "writing"),
    [
        ("Serbian-SET", "pas laje", "in Latin script, not in Cyrillic"),
        ("sa_own", "aśvaḥ dhāvati", "in Latin script, not in Devanagari"),
        ("Chinese-GSD", "學生 買 書", "in traditional characters"),
        ("Chinese-GSD", "学生 买 书", "in simplified characters"),
        ("Hebrew-HTB", "כֶּלֶב נוֹבֵחַ", "with vowel marks"),
        ("Hebrew-HTB", "כלב נובח", None),
        ("Japanese-GSD", "犬 が ほえる", None),
        ("Russian-GSD", "собака громко лает во дворе OK", None),
    ],
)
def test_a_way_of_writing_that_users_may_not_expect(name, words, writing):
    found = [note for note in notes(conllu([plain(*words.split())]), name) if "written" in note]
    assert [note.split(".")[0] for note in found] == [f"The treebank is written {writing}"] * bool(
        writing
    )


@pytest.mark.parametrize(
    ("sentences", "example"),
    [
        (["நாய் " * 30], ("நாய் " * 30).strip()),
        (["1 2 3", 'say " hi " to the dog that barks', "it barks"], "it barks"),
        (["-n costs $5 `now`!"], "n costs 5 now"),
    ],
)
def test_the_example_always_has_words_and_is_safe_in_a_shell(sentences, example):
    text = conllu([plain(*sentence.split()) for sentence in sentences])
    assert example_of(next(opened(text).batches())) == example


def test_more_words_and_more_tags_are_expected_to_take_longer():
    def minutes(words, tags):
        return int(expected_time(Survey(words, {}, {"feats": tags}, "")).split()[1])

    assert minutes(1_500_000, 50) < minutes(1_500_000, 2000) < minutes(6_000_000, 2000)
