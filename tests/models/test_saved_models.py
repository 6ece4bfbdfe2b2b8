"""Models that earlier releases saved still open, whole."""

import json
import pickle

import pytest
from models.damage import unpacked
from models.saved_models import FOLDER, results
from pytest import approx
from trained import bytes_of, from_bytes, scorer_of
from treebanks import opened, output, romance, rows

import tagger
from tagger.algorithms.registry import ALGORITHMS
from tagger.modelfile.schema import KINDS, SETTINGS, VERSION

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
    elif path.stem.endswith("xpos_first"):
        assert tagger.train([[("owl", "NN")]], init=old).tag(["owl"]) == [("owl", "NN")]
    elif path.stem.endswith(("-all", "upos_first")):
        assert tagger.train(opened(romance(5)), init=old).tags == old.tags
    else:
        token = ("owl", "3", "NEW") if "columns" in path.name else ("owl", "NEW")
        assert set(tagger.train([[token]], init=old).tags) == {*old.tags, "NEW"}


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_every_format_has_a_model_of_every_kind(version):
    models = [tagger.load(path) for path in FOLDER.glob(f"v{version}-*.model")]
    assert {model.algorithm for model in models} == set(ALGORITHMS)
    assert {scorer_of(model).kind for model in models} == set(SETTINGS)


def test_the_current_format_has_a_model_with_every_kind_of_component():
    manifests = (unpacked(path.read_bytes())[0] for path in FOLDER.glob(f"v{VERSION}-*.model"))
    assert {part["kind"] for each in manifests for part in each["components"].values()} == set(
        KINDS
    )


@every_model
def test_saving_it_again_loses_nothing(path):
    old = tagger.load(path)
    again = tagger.Model(from_bytes(bytes_of(old))._pipeline, old.name)
    assert results(again) == results(old)
    assert tagger.info(again) == tagger.info(old)


@pytest.mark.parametrize("path", sorted(FOLDER.glob(f"v{VERSION}-*.model")), ids=lambda p: p.stem)
def test_no_key_or_array_of_the_current_format_has_changed_its_name(path):
    (old, old_arrays), (new, new_arrays) = map(
        unpacked, (path.read_bytes(), bytes_of(tagger.load(path)))
    )
    assert old_arrays.keys() <= new_arrays.keys()
    for name, record in old["components"].items():
        assert record.keys() <= new["components"][name].keys()


def test_a_model_of_all_columns_pickled_by_release_2_gives_each_answer_that_it_gave():
    """There XPOS could be tagged alone or after UPOS, and the two differed."""
    whole = pickle.loads((FOLDER / "v2-all.pickle").read_bytes())
    expected = json.loads((FOLDER / "v2-all.pickle.json").read_text(encoding="utf-8"))
    together, alone = ([row.split()[2] for row in expected[each]] for each in ("None", "xpos"))
    assert together != alone
    for model in whole, from_bytes(bytes_of(whole)):
        for column in None, "xpos", "morph":
            text = output(model, expected["text"], "conllu", {"column": column}, lemmas=True)
            assert [" ".join(row[2:6]) for row in rows(text)] == expected[str(column)]


def test_a_model_pickled_by_release_1_opens():
    model = pickle.loads((FOLDER / "v1-crf.pickle").read_bytes())
    expected = json.loads((FOLDER / "v1-crf.json").read_text(encoding="utf-8"))
    assert results(model)["tagged"] == expected["tagged"]
