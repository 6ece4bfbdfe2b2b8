import pickle
import re
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tagger import TaggerError, TaggerWarning
from tagger.analysis.patterns.pattern import Pattern
from tagger.analysis.patterns.values import Value

REPEATS = st.sampled_from(["?", "*", "+", "{2}", "{0,2}", "{1,2}", "{2,}", "{,1}", "{0}"])
WORDS = {"a": "a", '"b"': "b", "[]": ".", '[word!="a"]': "[^a]", '[word="a"|word="c"]': "[ac]"}
WORDS |= {'[word="a|b" & !(word="b")]': "a", '[!word="[ab]"]': "c"}
CHARACTERS = ["a", "B", ".", "[^a]", r"\.", r"\w", "[]a-c]", "(a|)"]


def expressions(symbols, gap):
    """Pairs of an expression of ours and the same one for Python's `re`."""

    def larger(parts):
        pairs = st.tuples(parts, parts).map(lambda two: list(zip(*two, strict=True)))
        return st.one_of(
            pairs.map(lambda two: (gap.join(two[0]), "".join(two[1]))),
            pairs.map(lambda two: tuple(f"({a}|{b})" for a, b in two)),
            st.builds(lambda part, sign: tuple(f"({it}){sign}" for it in part), parts, REPEATS),
        )

    return st.recursive(st.sampled_from(list(symbols.items())), larger, max_leaves=5)


def matches(pattern, sentences):
    words = [word for sentence in sentences for word in sentence]
    offsets = np.cumsum([0, *map(len, sentences)])
    found = Pattern(pattern).matches(
        offsets, lambda each: np.array(list(map(each.value.fits, words)), np.bool_)
    )
    return list(zip(*(each.tolist() for each in found), strict=True))


def value(text, flags=""):
    return Value(text, 0, len(text), flags)


@settings(max_examples=300)
@given(expressions(WORDS, " "), st.lists(st.text("abc", max_size=7), max_size=3))
def test_matches_are_the_leftmost_longest_of_all_the_stretches_that_fit(pair, sentences):
    text, expected = "".join(sentences), []
    for at, stop in pairwise(np.cumsum([0, *map(len, sentences)]).tolist()):
        while at < stop:
            ends = [end for end in range(at + 1, stop + 1) if re.fullmatch(pair[1], text[at:end])]
            expected += [(at, end) for end in ends[-1:]]
            at = max(ends, default=at + 1)
    assert matches(pair[0], sentences) == expected


@settings(max_examples=300)
@given(
    expressions({each: each for each in CHARACTERS}, ""),
    st.lists(st.text("abB.]é", max_size=5), max_size=20),
    st.booleans(),
)
def test_a_value_fits_what_pythons_re_fits_whole(pair, strings, any_case):
    ours = value(pair[0], "c" * any_case)
    for string in strings:
        assert ours.fits(string) == bool(re.fullmatch(pair[1], string, re.I * any_case))


@pytest.mark.parametrize(
    ("text", "flags", "fit", "misfit"),
    [
        ("cafe", "d", "café", "Café"),
        ("[é]t", "cd", "ÊT", "at"),
        ("café", "", "cafe\u0301", "cafe"),
        ("n't", "", "n’t", "nt"),
        ("n’t", "", "n't", "nt"),
        ("a.?", "l", "a.?", "ab"),
        ("^un.*?$|^x$", "", "undo", "fun"),
        ("(?i)(?:th)e", "", "THE", "then"),
        (r"[:;]\x29", "", ";)", ":("),
    ],
)
def test_flags_spellings_and_habits_from_other_tools(text, flags, fit, misfit):
    assert (value(text, flags).fits(fit), value(text, flags).fits(misfit)) == (True, False)


def test_what_would_make_a_backtracking_matcher_run_for_years_ends():
    assert not value("(a+)+b").fits("a" * 5000)
    assert matches("(a* a*)* b | a", ["a" * 50_000])[-1] == (49_999, 50_000)


@pytest.mark.parametrize(
    ("marked", "message"),  # ‸ stands before the place
    [
        ("‸", "expected a word"),
        ("ADJ |‸", "found the end"),
        ('[lemma="be"‸', "expected &, | or ]"),
        ('[lemma="be" ‸xpos="x"]', "found 'xpos'"),
        ("[lemma=‸be]", "In a shell"),
        ('[lemma=‸"be]', "not closed"),
        ('[‸lema="be"]', "no attribute 'lema'"),
        ("[word‸]", "= or !="),
        ('‸lemma="be"', "between brackets"),
        ("DET ‸(ADJ NOUN", "not closed"),
        ("ADJ‸) NOUN", "closes nothing"),
        ("ADJ+‸* NOUN", "repeats nothing"),
        ("ADJ‸{3,1}", "smaller number first"),
        ("ADJ‸{,}", "number of times"),
        ("([]{20})‸{20}", "over 200"),
        ("[]{150} []{150}‸", "over 200"),
        ("(" * 50 + "‸" + "(" * 999, "parentheses"),
        ("NOUN ‸within <s/>", "within a sentence"),
        ("‸<s> DET", "structures"),
        ('‸a:[word="x"]', "labels"),
        ("‸NN.*", "bare tag"),
        ("‸“be”", "straight"),
        ('"be"‸%x', "%c"),
        ('"日本" "‸?"', "For the sign"),
        ('"a‸(b"', "not closed"),
        ('"a‸[b"', "not closed"),
        ('"‸[z-a]"', "bad character range"),
        ('"‸(?!a).*"', "!="),
        ('"(a)‸\\1"', "back-references"),
        ('"‸[[:alpha:]]"', "named classes"),
        ('"a‸$b"', "fit whole"),
        ("a‸\udcff", "UTF-8"),
    ],
)
def test_an_error_points_at_the_place(marked, message):
    before, _, after = marked.partition("‸")
    with pytest.raises(TaggerError, match=re.escape(message)) as caught:
        Pattern(before + after)
    first, _, mark = str(pickle.loads(pickle.dumps(caught.value))).split("\n")
    assert first.startswith(f"character {len(before) + 1} ")
    assert mark == " " * (2 + len(before) + 2 * ("日本" in before)) + "^"


@settings(max_examples=500)
@given(st.lists(st.sampled_from([*"[](){}|&!?*+\"'\\%^$,; 1c", "word=", '"a"', "[tag=", "\n"])))
def test_any_text_is_a_pattern_or_gets_our_own_error(parts):
    try:
        found = matches("".join(parts), ["ac1"])
    except TaggerError as error:
        assert str(error).count("\n") == 2
    else:
        assert all(0 <= start < end <= 3 for start, end in found)


def test_a_dollar_that_was_meant_as_part_of_a_tag_gets_a_warning():
    with pytest.warns(TaggerWarning, match=re.escape(r'write "PRP\$"')):
        Pattern('[xpos="DT|PRP$"]')
    assert matches(r'PRP$ [xpos="PRP\$"] [tag=="PRP$"];', [["PRP$"] * 3]) == [(0, 3)]
