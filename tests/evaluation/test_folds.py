import json
import random
import statistics
from pathlib import Path

import pytest
from cli.running import assert_fails, invoke
from pytest import approx
from trained import accuracy, english, slashed

import tagger


def spoilt(sentences, count):
    """A copy with some tags changed at random, and where those are."""
    draw, copy = random.Random(0), [list(sentence) for sentence in sentences]
    tags = {tag for sentence in copy for _, tag in sentence}
    places = draw.sample([(s, i) for s, each in enumerate(copy) for i in range(len(each))], count)
    for s, i in places:
        word, tag = copy[s][i]
        copy[s][i] = word, draw.choice(sorted(tags - {tag}))
    return copy, set(places)


@pytest.mark.parametrize("options", [{}, {"algorithm": "crf", "epochs": 2}])
def test_each_fold_is_a_contiguous_run_scored_by_a_model_of_the_rest(options):
    corpus = english()[:90]
    expected = [
        accuracy(tagger.train(corpus[:i] + corpus[i + 30 :], **options), corpus[i : i + 30])
        for i in (0, 30, 60)
    ]
    result = tagger.crossval(corpus, folds=3, jobs=2, **options)
    assert [fold.accuracy for fold in result.folds] == approx(expected)
    assert result.spread() == approx((statistics.mean(expected), statistics.stdev(expected)))


def test_crossval_prints_each_fold_and_the_spread(project):
    lines = invoke("crossval train.txt --folds 2 -a baseline").output.splitlines()
    assert [line.split()[0] for line in lines] == ["Fold", "1", "2", "Mean", "Deviation"]
    found = json.loads(invoke("crossval train.txt --folds 2 -a baseline --json").output)
    assert found["mean"]["accuracy"] == found["mean"]["baseline_accuracy"]
    assert sum(fold["sentences"] for fold in found["folds"]) == len(english())


@pytest.mark.parametrize("command", ["crossval", "audit"])
def test_more_folds_than_sentences_is_refused(command):
    result = invoke(f"{command} - --folds 3", "a/DT b/NN\nc/DT d/NN\n")
    assert_fails(result, "3 folds need as many sentences, but the corpus has 2. Use --folds 2")


@pytest.mark.parametrize("job", [tagger.crossval, tagger.audit])
def test_a_corpus_whose_tags_are_all_in_one_fold_is_refused(job):
    with pytest.raises(tagger.TaggerError, match="--folds"):
        job(slashed("a/X b/Y", "c/_ d/_"), folds=2)


@pytest.mark.parametrize("algorithm", ["baseline", "hmm", "memm", "crf"])
def test_audit_points_at_the_file_and_line_of_a_wrong_tag(algorithm):
    sentence = "the\tDT\nowl\tNN\nhunts\tVBZ\n\n"
    Path("a").write_text(sentence * 10)
    Path("b").write_text(sentence * 2 + sentence.replace("NN", "NM") + sentence * 7)
    (found,) = json.loads(invoke(f"audit a b --json -a {algorithm}").output)
    expected = {"file": "b", "line": 10, "word": "owl", "tag": "NM", "suggested": "NN"}
    assert found.items() > expected.items()
    assert 0.9 < found["probability"] <= 1
    assert invoke(f"audit a b -a {algorithm}").output.endswith("the [owl] hunts\n")


def test_audit_never_suspects_an_untagged_token():
    assert tagger.audit(slashed(*["the/DT owl/NN"] * 7, "the/_ owl/NN"), "hmm") == []


def test_audit_ranks_planted_errors_first_with_any_number_of_jobs():
    corpus, places = spoilt(english(), 30)
    suspects = tagger.audit(corpus, top=30, epochs=2)
    assert sum((each.sentence, each.position) in places for each in suspects) >= 15
    probabilities = [each.probability for each in suspects]
    assert probabilities == sorted(probabilities, reverse=True)
    assert tagger.audit(corpus, top=30, epochs=2, jobs=2) == suspects


def test_audit_finds_most_errors_planted_in_a_treebank(corpora):
    corpus, places = spoilt(tagger.read(corpora / "en-ewt-train.conllu"), 500)
    suspects = tagger.audit(corpus, top=500, jobs=0)
    assert sum((each.sentence, each.position) in places for each in suspects) >= 300
