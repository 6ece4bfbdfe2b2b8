import json
from pathlib import Path

import pytest
from cli.running import invoke
from pytest import approx
from trained import accuracy, english, english_model

import tagger

RIVALS = "--against crf.model --against '<b>.model'"


@pytest.fixture(autouse=True)
def rivals(project):
    english_model("crf").save("crf.model")
    english_model("baseline").save("<b>.model")


def figures(options):
    return json.loads(invoke(f"eval --gold test.txt --json {options}").output)


def test_each_row_is_what_that_model_gets_alone():
    found = figures(RIVALS)
    rows = found["models"]
    assert [row["model"] for row in rows] == ["tagger.model", "crf.model", "<b>.model"]
    for row in rows:
        name, against = row["model"], row.pop("against")
        assert row["accuracy"] == approx(accuracy(tagger.load(name), english("test")))
        assert row.items() <= figures(f"-m '{name}'").items()
        assert against == (None if row is rows[0] else figures(f"--against '{name}'")["against"])
    assert found["against"]["model"] == "<b>.model"
    assert "models" not in figures("--against crf.model")


def test_the_terminal_and_the_report_have_one_table():
    result = invoke(f"eval --gold test.txt {RIVALS} --html report.html")
    assert result.messages == ""
    header, _, _, last = (line.split() for line in result.output.splitlines()[-4:])
    assert header[:2] == ["Model", "Accuracy"]
    assert (last[0], last[-3][0], last[-2:]) == ("<b>.model", "-", ["<0.001", "yes"])
    page = Path("report.html").read_text("utf-8")
    assert f"<td>&lt;b&gt;.model<td>{last[1]}" in page
    assert "<td>crf.model" in page


def test_a_list_of_models_in_python_may_be_compared_with_predictions():
    gold, models = english("test"), [english_model("hmm"), english_model("baseline")]
    rows = tagger.evaluate(None, gold, predicted=gold, against=models).models
    assert [row.accuracy for row in rows] == approx([1, *(accuracy(m, gold) for m in models)])
    assert tagger.evaluate(models[0], gold, against=[]).models is None


def test_a_rival_of_another_tagset_is_named():
    result = invoke("eval --gold test.txt --against crf.model --against en-upos")
    assert result.status == 1
    assert "en-upos" in result.messages
