"""Models that earlier releases saved still open, whole."""

import json

import pytest
from models.saved_models import FOLDER, results
from pytest import approx
from trained import scorer_of

import tagger
from tagger.models.archive import VERSION
from tagger.models.storage import SCORERS
from tagger.options import ALGORITHMS

every_model = pytest.mark.parametrize("path", sorted(FOLDER.glob("*.model")), ids=lambda p: p.stem)


@every_model
def test_it_gives_the_tags_and_probabilities_that_it_gave_then(path):
    expected = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    found = results(tagger.load(path))
    assert found["tagged"] == expected["tagged"]
    assert found["confidence"] == approx(expected["confidence"], abs=1e-3)


@every_model
def test_it_can_be_continued(path):
    old = tagger.load(path)
    if "table" in path.name:
        assert tagger.train(init=old, unlabeled=[["1", "2"]]).tags == old.tags
    else:
        token = ("owl", "3", "NEW") if "columns" in path.name else ("owl", "NEW")
        assert set(tagger.train([[token]], init=old).tags) == {*old.tags, "NEW"}


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_every_format_has_a_model_of_every_kind(version):
    models = [tagger.load(path) for path in FOLDER.glob(f"v{version}-*.model")]
    assert {model.algorithm for model in models} == set(ALGORITHMS)
    assert {scorer_of(model).kind for model in models} == set(SCORERS)
