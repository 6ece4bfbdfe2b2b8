from itertools import pairwise

import numpy as np
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from text.span_scores import split
from text.styles import ALL, PENN

from tagger.characters.folding import without_ignored
from tagger.core.errors import TaggerError
from tagger.tokeniser.conventions import Conventions
from tagger.tokeniser.rules import text as text_rules
from tagger.tokeniser.rules.chunks import ChunkRules
from tagger.tokeniser.tokeniser import Tokeniser

WORDS = "owl Owls do don Mr Gov mass No The A e non pm cannot www http org 1 25 555 n't 's l' -il"
MARKS = [*".,:;?!'\"-/@#$%&()<_", "...", "``", "''", "://", "’", "“", "”", "—"]
ODD = ["\u0301", "\u200d", "\ufe0f", "👍", "🏽", "🇳", "é", "ß", "İ", "猫", "\x00"]
SPACES = [" ", " ", " ", "\n", "\n\n", "\r", "\u00a0", "\ufeff"]

fragments = st.sampled_from([*WORDS.split(), *MARKS, *ODD, *SPACES])
texts = st.lists(fragments | st.characters(codec="utf-8"), max_size=40).map("".join)
styles = st.sampled_from(ALL)
options = st.fixed_dictionaries({"wrapped": st.booleans(), "one_per_line": st.booleans()})

entries = st.lists(fragments, min_size=1, max_size=2).map("".join)
lists, pairs = st.lists(entries).map(tuple), st.lists(st.tuples(entries, entries)).map(tuple)
senseless_styles = st.builds(
    Conventions,
    suffix_clitics=lists,
    prefix_clitics=lists,
    fused_words=pairs,
    number_signs=lists,
    units=lists,
    abbreviations=lists,
    split_hyphens=st.booleans(),
)


def visible(text):
    return "".join(without_ignored(text).split())


@settings(max_examples=200)
@given(texts, styles | senseless_styles, options)
def test_only_white_space_is_lost_and_nothing_is_invented(text, conventions, options):
    try:
        tokens, offsets, *_ = Tokeniser(conventions).split(text.encode(), **options)
    except TaggerError:
        reject()
    assert without_ignored("".join(tokens.strings())) == visible(text)
    assert (tokens.starts < tokens.ends).all()
    assert (tokens.ends[:-1] <= tokens.starts[1:]).all()
    assert (offsets[0], offsets[-1]) == (0, len(tokens))
    assert (np.diff(offsets) > 0).all()
    for array in (tokens.starts, tokens.ends, offsets):
        assert array.dtype == np.int64 and array.flags.c_contiguous


@given(st.lists(texts, max_size=5), styles, options)
def test_results_do_not_depend_on_how_lines_are_grouped(parts, conventions, options):
    gap = "\n\n" if options["wrapped"] else "\n"
    used = Tokeniser(conventions)
    try:
        apart = [split(used, part, **options) for part in reversed(parts)]
    except TaggerError:
        reject()
    together = split(Tokeniser(conventions), gap.join(parts), **options)
    assert together == [sentence for part in reversed(apart) for sentence in part]


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*WORDS.split(), *MARKS]), min_size=1, max_size=6), styles)
def test_a_chunk_is_cut_where_its_shape_is(fragments, conventions):
    chunk = "".join(fragments).encode()
    tokens, *_ = Tokeniser(conventions).split(chunk)
    ends = [0, *(end for end, _ in ChunkRules(conventions).cut(chunk.decode()))]
    for start, end in pairwise(ends):
        assert start in tokens.starts or chunk[start:end] == b"."  # a stop may rejoin its word
    assert set(tokens.ends) <= set(ends)


def test_a_full_cache_is_dropped_and_changes_nothing(monkeypatch):
    monkeypatch.setattr(text_rules, "CACHE_BYTES", 50)
    used = Tokeniser(PENN)
    for length in range(1, 40):
        word = "o" * length
        assert split(used, f"({word}'s)") == [["(", word, "'s", ")"]]
        assert used._rules._cache is None or used._rules._cache.size <= 50
