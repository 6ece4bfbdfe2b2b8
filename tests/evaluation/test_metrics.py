import random
from collections import Counter

import conlleval
import pytest
from pytest import approx
from sklearn import metrics
from trained import accuracy, english, english_model, slashed, textbook, words_of

import tagger


def noisy_pair(tags, seed, sentences=150):
    draw = random.Random(seed)
    gold = [[("w", draw.choice(tags)) for _ in range(draw.randint(1, 9))] for _ in range(sentences)]
    noisy = [[(w, t if draw.random() < 0.8 else draw.choice(tags)) for w, t in s] for s in gold]
    return gold, noisy


def flat_tags(sentences):
    return [tag for sentence in sentences for _, tag in sentence]


def test_tag_scores_and_confusions_agree_with_scikit_learn():
    model, gold = english_model("hmm"), english("test")
    right, found = flat_tags(gold), flat_tags(model.tag_sents(words_of(gold)))
    result = tagger.evaluate(model, gold)
    tags = sorted(result.per_tag)
    assert tags == sorted({*right, *found})
    assert result.accuracy == approx(metrics.accuracy_score(right, found))

    expected = metrics.precision_recall_fscore_support(right, found, labels=tags, zero_division=0)
    for tag, *scores in zip(tags, *expected, strict=True):
        assert [value or 0 for value in result.per_tag[tag][:4]] == approx(scores)
    matrix = metrics.confusion_matrix(right, found, labels=tags)
    cells = {(a, b): matrix[i, j] for i, a in enumerate(tags) for j, b in enumerate(tags) if a != b}
    assert {(c.gold, c.predicted): c.count for c in result.confusions} == +Counter(cells)
    counts = [each.count for each in result.confusions]
    assert counts == sorted(counts, reverse=True)


def test_words_are_known_unknown_or_ambiguous_by_the_training_corpus():
    training = slashed("a/X b/Y b/Y", "a/X a/Y c/Y")
    gold = slashed("a/X a/Y b/Y", "z/Y z/X", "c/Y")
    result = tagger.evaluate(tagger.train(training, "baseline"), gold)
    assert (result.tokens, result.accuracy, result.baseline_accuracy) == (6, 4 / 6, 4 / 6)
    assert (result.known_tokens, result.known_accuracy) == (4, 3 / 4)
    assert (result.unknown_tokens, result.unknown_accuracy) == (2, 1 / 2)
    assert (result.ambiguous_tokens, result.ambiguous_accuracy) == (2, 1 / 2)
    assert result.sentence_accuracy == 1 / 3


def test_the_baseline_is_what_the_baseline_model_scores():
    result = tagger.evaluate(english_model("hmm"), english("test"))
    assert result.baseline_accuracy == approx(accuracy(english_model("baseline"), english("test")))


def test_a_model_given_by_tables_has_no_baseline():
    gold = slashed("Janet/NNP will/MD back/VB the/DT bill/NN")
    result = tagger.evaluate(textbook("janet"), gold)
    assert (result.accuracy, result.baseline_accuracy, result.unknown_accuracy) == (1, None, None)
    assert tagger.evaluate(textbook("janet"), gold, decoder="greedy").accuracy == 4 / 5


def test_untagged_tokens_are_counted_and_not_scored():
    gold = [[("a", "X"), ("b", "_")], [], [("c", None)], [("d", "Y")]]
    result = tagger.evaluate(None, gold, predicted=slashed("a/X b/Y", "c/Y", "d/_"))
    assert (result.tokens, result.untagged_tokens, result.sentences) == (2, 2, 2)
    assert (result.accuracy, result.sentence_accuracy) == (0.5, 0.5)


def test_a_confusion_names_its_commonest_words_first():
    result = tagger.evaluate(None, slashed("a/X b/X b/X c/Y"), predicted=slashed("a/Y b/Y b/Y c/Y"))
    assert list(result.confusions[0].words.items()) == [("b", 2), ("a", 1)]
    assert result.per_tag["X"].precision is None


def test_a_feature_is_scored_where_either_side_has_it():
    gold = slashed("a/NOUN|Case=Nom|Number=Sing b/NOUN|Case=Acc c/ADV d/ADV")
    found = slashed("a/NOUN|Case=Nom|Number=Plur b/NOUN|Case=Acc c/ADJ|Case=Nom d/ADV")
    features = tagger.evaluate(None, gold, predicted=found).per_feature
    assert features == {"UPOS": (3 / 4, 4), "Case": (2 / 3, 3), "Number": (0, 1)}


@pytest.mark.parametrize("prefixes", ["BI", "BIES"])
@pytest.mark.parametrize("seed", range(3))
def test_span_scores_agree_with_conlleval_even_on_ill_formed_tags(prefixes, seed):
    tags = ["O", *(f"{prefix}-{kind}" for prefix in prefixes for kind in ("NP", "VP"))]
    gold, found = noisy_pair(tags, seed)
    lines = [
        line
        for pair in zip(gold, found, strict=True)
        for line in [*(f"w {a} {b}" for (_, a), (_, b) in zip(*pair, strict=True)), ""]
    ]
    expected = conlleval.evaluate(lines)
    spans = tagger.evaluate(None, gold, predicted=found).spans
    pairs = [(spans, expected["overall"]["chunks"])]
    pairs += [(spans.per_type[kind], each) for kind, each in expected["slots"]["chunks"].items()]
    for ours, theirs in pairs:
        assert ours[:3] == approx([theirs["evals"][name] for name in ("prec", "rec", "f1")])


def test_part_of_speech_tags_have_no_spans_or_features():
    result = tagger.evaluate(english_model("hmm"), english("test"))
    assert (result.spans, result.per_feature, result.calibration) == (None, None, None)


def test_calibration_error_is_the_mean_gap_over_ten_bins():
    model, gold = english_model("hmm"), english("test")
    gaps = Counter()
    found = [token for sentence in model.confidence(words_of(gold)) for token in sentence]
    for (_, tag, confidence), right in zip(found, flat_tags(gold), strict=True):
        gaps[min(int(confidence * 10), 9)] += confidence - (tag == right)
    calibration = tagger.evaluate(model, gold, confidence=True).calibration
    assert calibration.error == approx(sum(map(abs, gaps.values())) / len(found))


def test_any_number_of_jobs_gives_the_same_figures():
    model, gold = english_model("hmm"), english("test") * 70
    alone, shared = (tagger.evaluate(model, gold, jobs=jobs, confidence=True) for jobs in (1, 3))
    assert alone == shared
    assert alone.accuracy == approx(accuracy(model, english("test")))


@pytest.mark.parametrize("gold", [[], [[]], [[("a", "_")]]])
def test_gold_with_nothing_to_score_is_refused(gold):
    with pytest.raises(tagger.TaggerError, match="no tags"):
        tagger.evaluate(english_model("hmm"), gold)
