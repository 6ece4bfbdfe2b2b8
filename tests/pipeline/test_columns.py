"""Models of all columns, and lemmas."""

import json
import pickle
import random

import pandas as pd
import pytest
from models import damage
from trained import bytes_of, english_model
from treebanks import (
    blanked,
    clitic_model,
    conllu,
    cuts_model,
    han_model,
    lemma_model,
    listed_model,
    opened,
    output,
    romance,
    romance_model,
    rows,
    unstopped_model,
)

import tagger
from tagger.algorithms.registry import ALGORITHMS
from tagger.core import limits

every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)
TEXT = "Os gatos gostam do livro."
NONSENSE = "gatos o zzz fala. Lhe xyam dos dos Q 7 livros-lhe gostam ! o o"


@every_algorithm
def test_every_column_is_filled_and_nothing_else_changes(algorithm):
    gold = "# sent_id = a\n" + romance(10, seed=5)
    assert output(romance_model(algorithm), blanked(gold, 3, 4, 5, 6)) == gold


@every_algorithm
@pytest.mark.parametrize(
    "options",
    [{}, {"nbest": 4}, {"decoder": "posterior"}, {"beam": 0}, {"lexicon": {"gatos": "VERB"}}],
    ids=str,
)
def test_the_columns_never_contradict_each_other(algorithm, options):
    seen = {tuple(row[3:6]) for row in rows(romance())}
    found = rows(output(romance_model(algorithm), NONSENSE, "conllu", **options))
    assert {tuple(row[3:6]) for row in found} <= seen
    assert all(row[2] not in ("", "_") for row in found if row[0].isdigit())


@pytest.mark.parametrize("empty", [3, 4, 5, 6])
def test_a_column_that_the_corpus_leaves_empty_is_left_alone(empty):
    model = tagger.train(opened(blanked(romance(), empty), column="all"))
    gold = romance(3, seed=5)
    assert output(model, blanked(gold, *{3, 4, 5, 6} - {empty})) == gold


@pytest.mark.parametrize(
    ("column", "numbers"),
    [("upos", [4]), ("xpos", [5]), (5, [5]), ("morph", [4, 6]), ("feats", [6]), ("lemma", [3])],
)
def test_a_named_column_is_the_only_one_filled(column, numbers):
    gold = romance(3, seed=5)
    found = output(romance_model(), blanked(gold, 3, 4, 5, 6), read={"column": column})
    assert found == blanked(gold, *{3, 4, 5, 6} - set(numbers))


def test_the_other_formats():
    model = romance_model()
    assert output(model, "Os gatos falam.") == "Os/DET gatos/NOUN falam/VERB ./PUNCT\n"
    assert output(model, "Os gatos.", lemmas=True) == "Os/DET/o gatos/NOUN/gato ./PUNCT/.\n"
    assert (
        output(model, "Os gatos.", "conll", {"column": "xpos"}, lemmas=True)
        == "Os\tD\to\ngatos\tNP\tgato\n.\tF\t.\n\n"
    )
    record = json.loads(output(model, "Os gatos.", "jsonl"))
    assert (record["tags"], record["upos"]) == (["DET", "NOUN", "PUNCT"],) * 2
    assert (record["xpos"], record["lemmas"]) == (["D", "NP", "F"], ["o", "gato", "."])
    assert record["feats"] == ["Number=Plur", "Number=Plur", "_"]


def test_keep_tags_keeps_what_any_column_has():
    text = "1\tgatos\t_\t_\tV\t_\t_\t_\t_\t_\n2\tfala\tmine\tNOUN\t_\t_\t_\t_\t_\t_\n\n"
    first, second = rows(output(romance_model(), text, keep_tags=True))
    assert (first[3:5], second[2:4]) == (["VERB", "V"], ["mine", "NOUN"])
    assert second[4] in ("NS", "NP")


@pytest.mark.parametrize("algorithm", ["hmm", "crf"])
def test_a_continued_model_keeps_every_column_and_learns_new_values(algorithm):
    new = [[("muito", [("muito", "mui", "ADV", "R", "Degree=Abs")])]] * 30
    model = tagger.train(opened(conllu(new)), init=romance_model(algorithm))
    assert model.annotate([["muito"]])[0][0][2:6] == ("ADV", "R", "Degree=Abs", "mui")
    assert model.annotate(TEXT) == romance_model(algorithm).annotate(TEXT)
    plain = tagger.train([[("olá", "INTJ")]] * 30, init=model)
    assert plain.annotate([["olá"]])[0][0][2:6] == ("INTJ", "_", "_", "olá")
    assert pickle.loads(pickle.dumps(plain)).annotate(TEXT) == model.annotate(TEXT)


def test_more_feature_sets_than_the_limit_do_not_stop_training(monkeypatch):
    monkeypatch.setattr(limits, "TAGS", 8)
    with pytest.warns(tagger.TaggerWarning, match="only the commonest 8"):
        model = tagger.train(opened(romance(), column="all"), "crf")
    assert model.annotate(TEXT)[0][1].feats == "Number=Plur"


def test_annotate_gives_a_table_with_offsets():
    (sentence,) = romance_model().annotate(text := "  É: os gatos gostam do livro")
    table = pd.DataFrame(sentence)
    assert list(table) == ["text", "tag", "upos", "xpos", "feats", "lemma", "start", "end"]
    assert table.loc[3].tolist() == ["gatos", "NOUN", "NOUN", "NP", "Number=Plur", "gato", 8, 13]
    assert [text[word.start : word.end] for word in sentence[4:]] == ["gostam", "do", "do", "livro"]


def test_annotate_gives_none_for_what_is_not_known():
    assert english_model("hmm").annotate([["the"]]) == [[("the", "DT", None, "DT", *[None] * 4)]]
    morph = tagger.train(opened(romance(), column="morph"))
    assert morph.annotate([["gatos"]])[0][0][2:6] == ("NOUN", None, "Number=Plur", None)


def lemmatised(entries, *queries):
    corpus = "".join(f"{entry.replace(' ', chr(9))}\n\n" for entry in entries)
    model = tagger.train(opened(corpus, lemma_column=3))
    tokens = [[tuple(query.split())] for query in queries]
    return [sentence[0].lemma for sentence in model.annotate(tokens, keep_tags=True)]


def test_a_lemma_depends_on_the_tag_and_falls_back_on_lower_case():
    entries = ["saw V see", "saw N saw", "Paris P Paris", "Owls N owl"]
    assert lemmatised(entries, "saw V", "saw N", "SAW V", "PARIS P", "Rome P") == [
        "see",
        "saw",
        "see",
        "Paris",
        "Rome",
    ]


def test_an_unseen_word_follows_the_rule_of_its_ending_or_gives_a_known_lemma():
    entries = [
        "cities N city",
        "parties N party",
        "armies N army",
        "ties N tie",
        "cats N cat",
        "movie N movie",
        "x N <unknown>",
    ]
    assert lemmatised(entries, "ladies N", "dogs N", "movies N", "s N", "x N") == [
        "lady",
        "dog",
        "movie",
        "s",
        "x",
    ]


def test_a_rule_may_remove_a_prefix():
    entries = ["gemacht V machen", "gesagt V sagen", "verkauft V verkaufen", "besucht V besuchen"]
    assert lemmatised(entries, "gelacht V", "verlacht V") == ["lachen", "verlachen"]


def test_the_lemmas_of_a_lexicon_are_obeyed(tmp_path):
    (path := tmp_path / "words.tsv").write_text("gatos\tNOUN felino\tVERB gatar\nfalam\tVERB\n")
    lexicon = pickle.loads(pickle.dumps(tagger.Lexicon(path)))
    found = output(romance_model(), "Os gatos falam.", lemmas=True, lexicon=lexicon)
    assert found == "Os/DET/o gatos/NOUN/felino falam/VERB/falar ./PUNCT/.\n"


def test_lemmas_from_a_model_that_has_none_are_refused():
    with pytest.raises(tagger.TaggerError, match="no lemmas"):
        output(english_model("hmm"), "Owls hunt.", lemmas=True)


def test_evaluation_scores_each_column(tmp_path):
    gold = conllu(
        [
            [
                (w, [(w, lemma, upos, xpos, feats)])
                for w, lemma, upos, xpos, feats in [
                    ("Os", "o", "DET", "D", "Number=Plur"),
                    ("gatos", "<b>", "NOUN", "NS", "Number=Sing"),
                    ("falam", "_", "VERB", "V", "Number=Plur|Person=3"),
                    (".", ".", "PUNCT", "X", "_"),
                ]
            ]
        ]
    )
    result = tagger.evaluate(romance_model(), opened(gold))
    record = result.to_json()
    assert record["columns"] == {"upos": 1, "xpos": 0.5, "feats": 0.75, "lemma": 2 / 3}
    assert record["lemma_errors"] == [
        {"word": "gatos", "gold": "<b>", "predicted": "gato", "count": 1}
    ]
    assert record["per_feature"]["Number"] == {"accuracy": 2 / 3, "tokens": 3}
    assert tagger.evaluate(romance_model(), opened(gold, column="xpos")).accuracy == 0.5
    result.save_html(path := tmp_path / "report.html")
    page = path.read_text("utf-8")
    assert "Lemma errors" in page and "&lt;b&gt;" in page and "common noun" in page


def test_info_describes_each_component():
    described = tagger.info(romance_model())["components"]
    assert list(described) == [
        "tokeniser",
        "multiwords",
        "upos",
        "feats",
        "xpos",
        "lemmatiser",
        "combinations",
    ]
    assert described["xpos"] == "crf with 7 tags, given upos and feats"


@pytest.mark.parametrize(
    "model",
    [
        romance_model,
        clitic_model,
        han_model,
        cuts_model,
        unstopped_model,
        listed_model,
        lemma_model,
    ],
)
@pytest.mark.parametrize("spoil", [damage.with_wrong_arrays, damage.with_wrong_manifest])
def test_random_damage_to_any_component_is_refused_or_harmless(model, spoil):
    data, draw = bytes_of(model()), random.Random(0)
    assert sum(damage.survives(spoil(data, draw), ["gatos", "do", "猫"]) for _ in range(15)) < 15
