import json
from pathlib import Path

import pytest
from cli.running import assert_fails, invoke
from pytest import approx
from trained import accuracy, english, english_model, slashed

import tagger
from tagger.cli import tables

pytestmark = pytest.mark.usefixtures("project")


def figures(options, text=""):
    result = invoke(f"eval --json {options}", text)
    assert result.status == 0, result.messages
    return json.loads(result.output)


def hmm_accuracy():
    return approx(accuracy(english_model("hmm"), english("test")))


def test_eval_names_its_model_and_shows_the_baseline():
    result = invoke("eval --gold test.txt")
    assert (result.status, result.messages) == (0, "")
    assert result.output.split()[:2] == ["Model", "tagger.model"]
    assert "Baseline" in result.output
    assert "\x1b" not in result.output


def test_json_has_the_promised_keys():
    found = figures("--gold test.txt")
    shares = "known", "unknown", "sentence", "baseline"
    assert all(0 < found[f"{name}_accuracy"] < 1 for name in shares)
    assert {"tokens", "unknown_tokens", "per_tag", "confusions", "spans"} < found.keys()
    assert (found["model"], found["accuracy"]) == ("tagger.model", hmm_accuracy())


def test_predictions_know_no_words_unless_a_model_is_named():
    invoke("tag test.txt -o tagged.txt")
    alone = figures("--gold test.txt --pred tagged.txt")
    assert alone["accuracy"] == hmm_accuracy()
    assert alone["model"] is alone["baseline_accuracy"] is alone["unknown_tokens"] is None
    named = figures("--gold test.txt --pred tagged.txt -m tagger.model")
    assert named | {"predictions": None} == figures("--gold test.txt")


@pytest.mark.parametrize("more", ["", "--confidence"])
def test_a_prediction_appended_after_the_gold_column_is_the_one_scored(more):
    invoke("convert --to conll test.txt -o gold.conll")
    tagged = invoke(f"tag gold.conll {more}").output
    assert figures("--gold gold.conll --pred -", tagged)["accuracy"] == hmm_accuracy()
    assert "column 3 was scored" in invoke("eval --gold gold.conll --pred -", tagged).messages
    assert figures("--gold gold.conll --pred - --pred-column 2", tagged)["accuracy"] == 1


def test_a_lemma_after_the_prediction_is_not_taken_for_it():
    Path("gold").write_text("Owls\tNNS\nhunt\tVBP\n\n")
    assert figures("--gold gold --pred -", "Owls\tNNS\towl\nhunt\tVB\thunt\n\n")["accuracy"] == 0.5
    assert figures("--gold gold --pred -", "Owls\tNNS\towl\nhunt\tVBP\thunt\n\n")["accuracy"] == 1


def test_scoring_the_conllu_column_that_the_tagger_left_alone_gets_a_warning():
    invoke("convert --map penn-to-upos --to conllu test.txt -o gold.conllu")
    result = invoke("eval --gold gold.conllu --pred -", invoke("tag gold.conllu").output)
    assert "column upos repeats the gold tags exactly" in result.messages


@pytest.mark.parametrize(
    ("predicted", "message"),
    [
        (
            "a/DT\nb/NN\nx/NN\n",
            "pred:3: the predicted word is 'x', but the gold word is 'c' at gold:2",
        ),
        (
            "a/DT b/NN\n",
            "pred:1: the predictions end at 'b', but the next gold word is 'c' at gold:2",
        ),
        ("a/DT b/NN c/NN\nd/NN\n", "pred:2: the predictions go on with 'd'"),
        ("", "pred: the input is empty"),
    ],
)
def test_different_words_are_an_error_that_shows_both_places(predicted, message):
    Path("gold").write_text("a/DT b/NN\nc/NN\n")
    Path("pred").write_text(predicted)
    assert_fails(invoke("eval --gold gold --pred pred"), message)


def test_composed_and_decomposed_words_are_the_same():
    found = tagger.evaluate(None, slashed("caf\xe9/NN"), predicted=slashed("cafe\u0301/NN"))
    assert found.accuracy == 1


def test_gold_in_another_tagset_is_refused_with_the_remedies():
    invoke("convert --map penn-to-upos test.txt -o upos.txt")
    result = invoke("eval --gold upos.txt")
    assert_fails(result, "upos.txt: the gold tags ('NOUN'")
    assert all(part in result.messages for part in ("another tagset", "--column", "--map"))


def test_a_model_for_another_tagset_gives_no_baseline_to_predictions():
    invoke("convert --map penn-to-upos test.txt -o upos.txt")
    assert_fails(invoke("eval --gold upos.txt --pred upos.txt -m tagger.model"), "another tagset")


def test_gold_in_a_related_tagset_gets_a_warning():
    gold = [[(word, tag.replace("NN", "N")) for word, tag in each] for each in english("test")]
    with pytest.warns(tagger.TaggerWarning, match="tagsets seem to differ"):
        tagger.evaluate(english_model("hmm"), gold)


@pytest.mark.parametrize("gold", ["test.txt", "upos.txt", "upos.conllu"])
def test_a_map_renames_whichever_side_needs_it(gold):
    invoke("convert --map penn-to-upos test.txt -o upos.txt")
    invoke("convert --to conllu upos.txt -o upos.conllu")
    invoke("tag --map penn-to-upos test.txt -o tagged.txt")
    expected = figures("--gold upos.txt --pred tagged.txt")["accuracy"]
    found = figures(f"--gold {gold} --map penn-to-upos")
    assert found["baseline_accuracy"] > 0.7
    assert found["accuracy"] == expected


def test_a_chunker_can_be_compared_with_a_model_that_reads_no_features():
    rows = "the\tDT\tB-NP\nowl\tNN\tI-NP\nhunts\tVBZ\tB-VP\n.\t.\tO\n\n"
    Path("chunks").write_text(rows * 3)
    invoke("train chunks --column 3 -o plain.model")
    invoke("train chunks --column 3 -a crf --feature-columns 2")
    for models in "--against plain.model", "-m plain.model --against tagger.model":
        found = figures(f"--gold chunks {models}")
        assert found["spans"]["f1"] == found["against"]["accuracy"] == 1
    assert "Span F1" in invoke("eval --gold chunks").output


@pytest.mark.parametrize(
    ("options", "message", "status"),
    [
        ("--gold test.txt --html test.txt", "also an input", 1),
        ("--gold test.txt --html tagger.model", "also an input", 1),
        ("--gold test.txt --against lost.model", "no such model", 1),
        ("--gold input.txt", "found no tags", 1),
        ("--gold - --pred -", "cannot both", 2),
        ("--gold test.txt --pred-column 3", "describe --pred", 2),
    ],
)
def test_what_cannot_be_done_is_refused(options, message, status):
    assert_fails(invoke(f"eval {options}"), message, status)


def test_tables_align_wide_and_combining_characters_and_disarm_escapes(capsys):
    tables.table([("漢字", "1"), ("e\u0301", "22"), ("\x1b[m", "3")], "<>")
    assert capsys.readouterr().out == "漢字     1\ne\u0301       22\n\\x1b[m   3\n"


def test_json_holds_no_control_characters(capsys):
    tables.write_json(words := ["\x1b[2J\x9b", "漢字", "\U000e0001"])
    output = capsys.readouterr().out
    assert output.replace("\n", "").isprintable()
    assert json.loads(output) == words
