"""Word lists, classes learnt from untagged text, and attributes from the whole sentence."""

import random

import numpy as np
import pytest
from trained import bytes_of, from_bytes

import tagger
from tagger import TaggerError
from tagger.api.sentences import batches_of
from tagger.api.word_lists import read_word_lists
from tagger.core.strings import Spans
from tagger.features import clustering
from tagger.features.attributes import next_verb, previous_verb
from tagger.features.traits import IS_VERB, TRAITS
from tagger.features.word_classes import keys_of

# Neither spelling nor context tells these apart.
WORDS = ["".join(random.Random(n).choices("bdgklmaeiou", k=6)) for n in range(300)]
CLASSES = {word: "NV"[n % 2] for n, word in enumerate(WORDS)}
CORPUS = [[("a", "D"), (word, CLASSES[word])] for word in WORDS[:200]]
UNSEEN = [[("a", "D"), (word, CLASSES[word])] for word in WORDS[200:]]
TEXT = [
    [before, word, after]
    for word in WORDS
    for before, after in {"N": [("the", "is"), ("my", "was")], "V": [("we", "it"), ("to", "up")]}[
        CLASSES[word]
    ]
] * 3 + [["a", word] for word in WORDS[200:]]


def accuracy(model):
    return tagger.evaluate(from_bytes(bytes_of(model)), UNSEEN).accuracy


@pytest.mark.parametrize("algorithm", ["memm", "crf"])
def test_a_list_or_untagged_text_tells_the_tags_of_unseen_words(algorithm):
    assert accuracy(tagger.train(CORPUS, algorithm)) < 0.85
    assert accuracy(tagger.train(CORPUS, algorithm, word_classes=CLASSES)) == 1
    assert accuracy(tagger.train(CORPUS, algorithm, unlabeled=iter(TEXT))) > 0.97


@pytest.mark.parametrize(
    "options", [{"algorithm": "crf"}, {"algorithm": "memm", "bidirectional": True}]
)
def test_a_continued_model_keeps_its_lists_and_may_gain_more(options):
    listed = tagger.train(CORPUS, init=tagger.train(CORPUS[:9], **options), word_classes=CLASSES)
    assert accuracy(tagger.train(CORPUS[:9], init=listed)) > 0.97


@pytest.mark.parametrize(
    ("text", "owl", "broad"),
    [
        ("owl\tbird\n", "bird", None),
        ("owl\tVB owl\tNN owl\nowl\tJJ\n", "JJ NN VB", None),
        ("011010011\towl\t52\n10\tthe\t900\n11\t1\t3\n", "011010011", "0110100"),
        ("owl\t011010011\nthe\t10\na\t11\n", "011010011", "0110100"),
    ],
)
def test_each_kind_of_list_is_read(text, owl, broad, tmp_path):
    (tmp_path / "list").write_text(text)
    (found,) = read_word_lists(tmp_path / "list")
    ids = found.classes_of(keys_of(Spans.of(["owl", "elk"])))
    assert found.names.take(ids).strings() == [owl, "?"]
    assert (found.broad_names[ids[0]] if len(found.broad_names) else None) == broad


def test_a_list_with_no_tabs_is_refused_at_its_line(tmp_path):
    (tmp_path / "list").write_text("\nowl NN\n")
    with pytest.raises(TaggerError, match=":2: 'owl NN' has no class"):
        tagger.train(CORPUS, "crf", word_classes=tmp_path / "list")


def test_counting_a_little_at_a_time_gives_the_same_classes(monkeypatch):
    def learnt():
        batches = (batch for sentence in TEXT for batch in batches_of([sentence], tagged=False))
        return clustering.learn_clusters(batches, 0)[0].classes.tolist()

    monkeypatch.setattr(clustering, "_OPENING", 4000)
    whole = learnt()
    monkeypatch.setattr(clustering, "_WAITING", 50)
    assert learnt() == whole


def test_the_nearest_verbs_are_in_the_same_sentence():
    traits = np.zeros((2, TRAITS), np.uint8)
    traits[1, IS_VERB] = 1
    types, offsets = np.array([0, 1, 0, 1, 0, 0, 1], np.int32), np.array([0, 4, 4, 7])
    assert previous_verb(traits, types, offsets).tolist() == [-1, -1, 1, 1, -1, -1, -1]
    assert next_verb(traits, types, offsets).tolist() == [1, 3, 3, -1, 6, 6, -1]


def test_explain_names_the_features_of_lists_and_they_add_up():
    model = tagger.train(CORPUS, "crf", word_classes=CLASSES)
    chosen = tagger.explain(model, ["a", WORDS[-1]], beam=0).words[1].chosen
    assert {"list1[0]=V", "list1[0]=V & previous_verb[0]=none"} <= {t.name for t in chosen.terms}
    assert sum(term.score for term in chosen.terms) == pytest.approx(chosen.score, abs=1e-4)
