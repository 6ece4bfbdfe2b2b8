"""Lemmas of words that the corpus lacks, or that it gives several."""

import itertools
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from trained import bytes_of, from_bytes
from treebanks import opened

import tagger
from tagger.core.strings import Spans, distinct
from tagger.lemmas import guesser, lemmatiser
from tagger.lemmas.entries import Entries
from tagger.lemmas.guesser import edit_of
from tagger.lemmas.lemmatiser import Lemmatiser
from tagger.lemmas.listed import with_listed_forms
from tagger.lemmas.text import Text

STEMS = ["".join(letters) for letters in itertools.product("bdgklmprt", "aeou", "lmnrt")]
SEEN, UNSEEN = STEMS[::2], STEMS[1::14]
PLURALS = [f"{stem}s N {stem}" for stem in SEEN]


def parsed(sentences):
    """Commas part the words of a sentence. Each is a form, its tags and perhaps a lemma."""
    return [[word.split(" ") for word in sentence.split(", ")] for sentence in sentences]


def text_of(sentences):
    words = [word for sentence in parsed(sentences) for word in sentence]
    offsets = np.cumsum([0, *map(len, parsed(sentences))])
    tags = Spans.of([word[1].replace("+", "\t") for word in words])
    return Text(Spans.of([word[0] for word in words]), offsets, *distinct(tags))


def learnt(sentences):
    text = text_of(sentences)
    lemmas = Spans.of([word[2] for sentence in parsed(sentences) for word in sentence])
    return Lemmatiser.learn(Entries.of(text, lemmas)).with_context(text, lemmas)


def lemmas_of(model, *sentences):
    return model.lemmatise(text_of(sentences)).strings()


@pytest.mark.parametrize(
    ("word", "lemma", "edit"),
    [
        ("cities", "city", ("", "", "ies", "y")),
        ("gemacht", "machen", ("ge", "", "t", "en")),
        ("went", "go", ("", "", "went", "go")),
    ],
)
def test_an_edit_rule_keeps_the_longest_stem(word, lemma, edit):
    assert edit_of(word, lemma) == edit
    assert edit_of(word, lemma).apply(word) == lemma


def test_the_stem_chooses_between_rules():
    def lemma(stem):
        return stem + "e" * (stem[-1] in "lt")

    model = learnt([f"{stem}ing V {lemma(stem)}" for stem in SEEN])
    assert lemmas_of(model, *(f"{stem}ing V" for stem in UNSEEN)) == list(map(lemma, UNSEEN))


def test_a_word_gets_the_lemma_of_its_other_forms_where_no_rule_gives_it():
    draw = random.Random(0)
    lemmas = {stem: stem + "".join(draw.choices("xyzw", k=4)) for stem in STEMS}
    corpus = [f"{stem}ida V {lemmas[stem]}" for stem in STEMS]
    corpus += [f"{stem}idu V {lemmas[stem]}" for stem in SEEN]
    found = lemmas_of(learnt(corpus), *(f"{stem}idu V" for stem in UNSEEN))
    assert found == [lemmas[stem] for stem in UNSEEN]


def test_marks_that_lemmas_never_have_are_dropped_and_the_others_stay():
    never, kept = "\u05b8", "\u05c1"
    corpus = [f"{s[0]}{never}{s[1:]}{kept}s N {s}{kept}" for s in SEEN]
    found = lemmas_of(learnt(corpus), f"z{never}o{never}p{kept}s N", f"{never} N")
    assert found == [f"zop{kept}", never]


def test_stray_vowel_points_in_a_corpus_without_them_do_not_stay_in_guesses():
    pointed = [f"{stem}\u05b8s N {stem}\u05b8" for stem in SEEN[:2]]
    assert lemmas_of(learnt([*PLURALS, *pointed]), "zo\u05b8ps N") == ["zop"]


def test_capitals_follow_the_pairs_of_the_corpus():
    corpus = [*PLURALS, "ılık A ılık", "Ilık A ılık", "iyi A iyi", "İyi A iyi", "Bals N bal"]
    found = lemmas_of(learnt(corpus), "Işıks N", "ÇIKS N", "İnciS N", "ILIK A")
    assert found == ["ışık", "çık", "İnci", "ılık"]
    assert lemmas_of(learnt([*PLURALS, "Bals N bal"]), "Ibexs N") == ["ibex"]


def test_capitals_inside_a_word_stay():
    model = learnt([*PLURALS, "Bals N bal", "TVs N tv", "Cities P City", "Parties P Party"])
    assert lemmas_of(model, "DVDs N", "Dvds N", "COUNTIES P") == ["DVD", "dvd", "COUNTY"]


def test_a_word_with_a_sign_that_no_inflected_word_has_is_its_own_lemma():
    model = learnt([*PLURALS, *(f"e-{stem}s N e-{stem}" for stem in SEEN[:9]), "a.m N a.m."])
    found = lemmas_of(model, "Node.js N", "#HappyDays N", "F# N", "A+ N", "e-mails N")
    assert found == ["Node.js", "#HappyDays", "F#", "A+", "e-mail"]


def test_a_hyphen_goes_with_the_ending_after_it():
    corpus = [f"{stem.upper()}-nak N {stem.upper()}" for stem in SEEN[:9]]
    corpus += [f"{stem}ban N {stem}" for stem in SEEN]
    assert lemmas_of(learnt(corpus), "EU-ban N", "zopnak N") == ["EU", "zop"]


def test_an_ending_leaves_a_name_although_most_hyphens_join_compounds():
    corpus = [f"{year}-ben NUM {year}" for year in range(1990, 2002)]
    corpus += [f"EU-{stem} N EU-{stem}" for stem in STEMS]
    corpus += [f"{stem}{ending} N {stem}" for stem in SEEN for ending in ("", "re", "hoz")]
    found = lemmas_of(learnt(corpus), "USB-re N", "NATO-hoz N", "USB-zol N")
    assert found == ["USB", "NATO", "USB-zol"]


def test_an_ending_leaves_a_name_although_the_tagger_misses_it():
    corpus = [f"{year}-ben NUM {year}" for year in range(1990, 2002)]
    corpus += [f"{stem}{ending} N {stem}" for stem in SEEN for ending in ("re", "hoz")]
    corpus += [f"{stem}{ending} N {stem}{ending}" for stem in STEMS for ending in ("e", "z")]
    corpus = [
        each.replace("re N", "re N|Case=Sbl").replace("hoz N", "hoz N|Case=All") for each in corpus
    ]
    assert lemmas_of(learnt(corpus), "USB-re N", "NATO-hoz N") == ["USB", "NATO"]


def test_a_letter_or_two_in_common_with_known_words_is_not_enough():
    irregular = ["ca M can", "wo M will", "must M must", "may M may", "dou V dar", "doam V doar"]
    model = learnt([*irregular, *(f"{stem}o V {stem}ar" for stem in STEMS)])
    assert lemmas_of(model, "sha M", "do V", "zopo V") == ["sha", "do", "zopar"]


def auxiliaries(contracted, whole=0):
    corpus = [f"it P it, 's X be, {stem} A {stem}" for stem in SEEN[:30]]
    corpus += [f"it P it, is X be, {stem} A {stem}" for stem in SEEN[:whole]]
    corpus += [f"it P it, 's X have, {stem}en V {stem}" for stem in SEEN[:contracted]]
    return corpus + [f"it P it, has X have, just R just, {s}en V {s}" for s in SEEN[:whole]]


def test_the_context_chooses_among_the_lemmas_of_one_word_and_tag():
    model = learnt(auxiliaries(8))
    assert lemmas_of(model, "it P, 's X, zopen V", "it P, 'S X, zop A")[1::3] == ["have", "be"]


def test_the_context_ends_with_the_sentence():
    model = learnt([*auxiliaries(8), *["it P it, 's X be"] * 8])
    assert lemmas_of(model, "it P, 's X", "zopen V")[1] == "be"


def test_other_forms_of_a_lemma_teach_its_contexts():
    query = "it P, 's X, just R, zopen V"
    assert lemmas_of(learnt(auxiliaries(2)), query)[1] == "be"
    assert lemmas_of(learnt(auxiliaries(2, whole=30)), query)[1] == "have"


def test_the_context_is_saved_and_outlives_more_training():
    def corpus(sentences):
        lines = ("\n".join(map("\t".join, each)) + "\n\n" for each in parsed(sentences))
        return opened("".join(lines), lemma_column=3)

    first = from_bytes(bytes_of(tagger.train(corpus(auxiliaries(8)))))
    for model in first, tagger.train(corpus(["it P it, zop A zop"]), init=first):
        found = model.annotate([["it", "'s", "balen"], ["it", "'s", "bal"]])
        assert [sentence[1].lemma for sentence in found] == ["have", "be"]


def test_listed_forms_are_obeyed_unless_the_corpus_has_them():
    corpus = [f"{stem}s NOUN+NNS {stem}" for stem in SEEN]
    forms = [("leaves", "NNS", "leaf"), ("leaves", "NNS", "leave"), ("owls", "NOUN", "owl")]
    model = with_listed_forms(learnt(corpus), [*forms, ("bals", "NNS", "ball")])
    found = lemmas_of(model, *(f"{word} NOUN+NNS" for word in ("Leaves", "owls", "bals", "caves")))
    assert found == ["leaf", "owl", "bal", "cave"]
    assert model.entries.words.strings()[len(corpus) :] == ["leaves"]
    with pytest.raises(ValueError, match="VBD"):
        with_listed_forms(model, [("went", "VBD", "go")])


def test_a_lemma_is_the_same_in_any_batch_and_thread_and_the_cache_is_bounded(monkeypatch):
    monkeypatch.setattr(lemmatiser, "_MOST_CACHED", 10)
    monkeypatch.setattr(guesser, "_WORDS_AT_ONCE", 7)
    draw = random.Random(0)
    words = ["".join(draw.choices("abslİß-.\u0301\n", k=draw.randint(1, 6))) for _ in range(300)]
    queries = [f"{word} {draw.choice('NXQ')}" for word in [*words, "s" * 100_000]]
    corpus = PLURALS + auxiliaries(8)
    expected, model = lemmas_of(learnt(corpus), *queries), learnt(corpus)
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(lambda query: lemmas_of(model, query)[0], queries)) == expected
    assert all(expected) and len(model._cache) < 20


def test_a_large_corpus_is_sampled_for_the_ranker_and_still_known_whole(monkeypatch):
    monkeypatch.setattr(guesser, "MOST_EXAMPLES", 20)
    model = learnt([*PLURALS, "geese N goose"])
    assert len(guesser._examples(model.entries, model.orthography)) == 20
    assert lemmas_of(model, "geese N", "zops N") == ["goose", "zop"]


def test_a_number_loses_a_sign_only_if_the_corpuss_numbers_do():
    numbers = [f"{n},{n}00 C {n}{n}00" for n in range(1, 6)] + [f"{n}.5 C {n}.5" for n in range(5)]
    model = learnt([*PLURALS, *numbers])
    assert lemmas_of(model, "7,654,321 C", "12,345.6 C") == ["7654321", "12345.6"]
    assert model.orthography.plain(["a,b", "1,", ",1", ","]) == ["a,b", "1,", ",1", ","]
    kept = [f"{n},5 C {n},5" for n in range(5)]
    assert lemmas_of(learnt([*PLURALS, *kept]), "77,25 C") == ["77,25"]
