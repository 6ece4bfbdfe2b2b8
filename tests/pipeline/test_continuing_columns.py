"""`train --init` on a model of several columns."""

import pytest
from trained import DATA, bytes_of, english, from_bytes, slashed
from treebanks import english_treebank, opened, output, upos_first_model, xpos_first_model

import tagger

every_order = pytest.mark.parametrize("model", [xpos_first_model, upos_first_model])
TEXT = "The dogs were barking."


def columns_of(model, text):
    return [word[2:6] for word in model.annotate(text)[0]]


@pytest.mark.parametrize(("name", "column"), [("en", None), ("en", "xpos"), ("en-upos", None)])
def test_penn_tags_go_to_xpos_and_the_other_columns_stay(name, column):
    model = tagger.train(tagger.read(DATA / "test.txt", column=column), init=name, epochs=1)
    assert model.tags == tagger.load("en-penn").tags
    every = {"column": "all"}
    assert output(model, TEXT, "conllu", every) == output(tagger.load("en"), TEXT, "conllu")


def test_a_model_continued_from_one_column_keeps_its_lemmas():
    model = tagger.train(english("test"), init="en-penn", epochs=1)
    for each in model, from_bytes(bytes_of(model)):
        assert output(each, "Dogs barked", lemmas=True) == "Dogs/NNS/dog barked/VBD/bark\n"


@every_order
@pytest.mark.parametrize(
    ("pronoun", "noun"),
    [("PRON", "NOUN"), ("PRON|Case=Nom|Number=Plur|Person=1|PronType=Prs", "NOUN|Number=Sing")],
    ids=["upos", "morph"],
)
def test_what_is_learnt_in_one_column_reaches_the_others(model, pronoun, noun):
    assert model().annotate("We said.")[0][1].upos == "VERB"
    continued = tagger.train(slashed(f"We/{pronoun} said/{noun} ./PUNCT") * 99, init=model())
    word = from_bytes(bytes_of(continued)).annotate("We said.")[0][1]
    assert (word.tag, word.upos, word.xpos[:2]) == (noun, "NOUN", "NN")
    assert columns_of(continued, TEXT) == columns_of(model(), TEXT)


def test_a_new_upos_gets_an_xpos_of_its_own_where_xpos_comes_first():
    assert "X" not in xpos_first_model().tags
    model = tagger.train([[("§", "X")]] * 30, init=xpos_first_model())
    assert columns_of(model, "§") == [("X", "X", "_", "§")]


@every_order
def test_a_new_xpos_is_learnt_even_where_it_needs_another_upos(model):
    assert model().annotate("We said.")[0][1].upos == "VERB"
    continued = tagger.train(slashed("We/PRP said/NN ./.") * 99, init=model())
    assert columns_of(continued, "We said.")[1][:2] == ("NOUN", "NN")
    assert columns_of(continued, TEXT) == columns_of(model(), TEXT)


def test_continuing_the_last_column_does_no_harm_to_those_before_it():
    old, gold = upos_first_model(), english_treebank("test")
    new = tagger.train(opened(english_treebank(), column="xpos"), init=old)
    before, after = (tagger.evaluate(each, opened(gold)).columns for each in (old, new))
    assert after["xpos"] > before["xpos"]
    assert after["upos"] > before["upos"] - 0.01 and after["feats"] > before["feats"] - 0.02


def with_cells(text, change):
    lines = (line.split("\t") for line in text.split("\n"))
    return "\n".join("\t".join(change(cells) if len(cells) == 10 else cells) for cells in lines)


@every_order
@pytest.mark.parametrize("xpos", [3, 6], ids=["swapped", "alone"])
def test_penn_tags_in_the_upos_column_go_to_xpos(model, xpos):
    text = with_cells(
        english_treebank(), lambda c: [*c[:3], c[4], c[3] if xpos == 3 else "_", *c[5:]]
    )
    with pytest.warns(tagger.TaggerWarning, match="so they go there"):
        continued = tagger.train(opened(text), init=model(), epochs=2)
    assert [word[:2] for word in columns_of(continued, "The dogs")] == [
        ("DET", "DT"),
        ("NOUN", "NNS"),
    ]
    assert "NN" not in continued.tags


def test_one_kind_of_tag_in_both_columns_is_refused():
    text = with_cells(english_treebank(), lambda c: [*c[:4], c[3], *c[5:]])
    with pytest.raises(tagger.TaggerError, match=r"in both UPOS and XPOS.*`column` upos"):
        tagger.train(opened(text), init=upos_first_model())
    tagger.train(opened(text, column="upos"), init=upos_first_model(), epochs=1)


@pytest.mark.parametrize("init", [None, upos_first_model])
def test_sentences_whose_features_were_left_blank_do_not_unteach_them(init):
    blank = with_cells(english_treebank(), lambda c: [*c[:4], "_", "_", *c[6:]])
    corpus = opened(english_treebank("test") + blank, column="all")
    model = tagger.train(corpus, "crf", init=init and init())
    assert columns_of(model, "The dogs")[0][2] == "Definite=Def|PronType=Art"


def test_lemmas_beside_one_column_of_tags_are_learnt():
    corpus = opened("The\tDT\tthe\naxes\tNNS\taxis\n\n" * 20, lemma_column=3)
    model = tagger.train(corpus, init=xpos_first_model())
    assert model.annotate("The axes")[0][1].lemma == "axis"


@every_order
def test_tags_that_fit_no_column_are_refused_with_a_remedy_that_works(model):
    text = "The/at dog/nn barks/vbz\n" * 20
    with pytest.raises(tagger.TaggerError, match="in no column") as raised:
        tagger.train(opened(text), init=model())
    assert "--column xpos" in raised.value.message
    with pytest.warns(tagger.TaggerWarning, match="new to the"):
        continued = tagger.train(opened(text, column="xpos"), init=model())
    assert continued.tag(["The", "dog", "barks"]) == slashed(text.split("\n")[0])[0]


def test_tags_of_one_column_are_not_put_in_another():
    with pytest.raises(tagger.TaggerError, match="xpos, not its upos"):
        tagger.train(tagger.read(DATA / "test.txt", column="upos"), init=xpos_first_model())


def test_a_model_is_scored_on_the_column_that_has_the_gold_tags():
    penn = tagger.evaluate(tagger.load("en-penn"), english("test"))
    assert tagger.evaluate(tagger.load("en"), english("test")).accuracy == pytest.approx(
        penn.accuracy, abs=0.02
    )


def test_a_file_of_one_column_among_treebanks_is_not_dropped_in_silence(tmp_path):
    (tmp_path / "a.txt").write_text("Owls/NNS hoot/VBP ./.\n")
    (tmp_path / "b.conllu").write_text(english_treebank())
    with pytest.warns(tagger.TaggerWarning, match=r"a\.txt: its tags are not used"):
        tagger.train(tagger.read(tmp_path), init=upos_first_model(), epochs=1)


@pytest.mark.parametrize(("column", "remedy"), [("feats", "morph"), ("lemma", "all")])
def test_a_column_that_is_learnt_only_with_others_is_refused_by_its_name(column, remedy):
    with pytest.raises(tagger.TaggerError, match=f"learns {column} only together.*{remedy}"):
        tagger.train(opened(english_treebank(), column=column), init=upos_first_model())
