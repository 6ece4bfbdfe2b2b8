import pytest
from corpus.helpers import convert, corpus

from tagger.core.errors import TaggerError
from tagger.corpus.tagmap import TagMap

PENN = TagMap.load("penn-to-upos")


def mapped(text, to, **options):
    (batch,) = corpus(text, **options).batches()
    return convert(batch, to, PENN).decode()


def test_penn_tags_become_universal_ones():
    assert PENN.apply(["NNPS", "MD", "-LRB-", "$", "_"]) == ["PROPN", "AUX", "PUNCT", "SYM", "_"]


def test_a_tag_that_the_map_lacks_is_an_error_at_its_line():
    with pytest.raises(TaggerError, match=":2: the map penn-to-upos lacks 'np'"):
        mapped("a/DT owl/NN\nAl/np\n", "slash")


def test_mapping_changes_only_the_tags():
    assert mapped("Owls NNS B-NP\n\n", "conll") == "Owls NOUN B-NP\n\n"
    row = "1\tOwls\t_\t{}\tNNS\t_\t_\t_\t_\t_\n\n"
    assert mapped(row.format("_"), "conllu", column="xpos") == row.format("NOUN")


def test_a_file_has_two_columns_and_may_have_comments(tmp_path):
    path = tmp_path / "map"
    path.write_text("# coarse tags for owls\n\nNN\tN\r\n#  S\n", "utf-16")
    assert TagMap.load(path).apply(["#", "NN"]) == ["S", "N"]


@pytest.mark.parametrize(
    ("text", "message"),
    [("NN\n", ":1: expected a tag and"), ("NN N\nNN V\n", ":2: 'NN' is already"), ("", "empty")],
)
def test_a_bad_map_is_an_error(tmp_path, text, message):
    (tmp_path / "map").write_text(text)
    with pytest.raises(TaggerError, match=message):
        TagMap.load(tmp_path / "map")


def test_an_unknown_name_lists_the_built_in_maps():
    with pytest.raises(TaggerError, match="Give penn-to-upos or a file"):
        TagMap.load("penn-to-ud")


def test_the_built_in_map_mostly_agrees_with_a_treebank(corpora):
    path = corpora / "en-ewt-dev.conllu"
    penn, universal = (
        [tag for sentence in corpus(path, column=column) for _, tag in sentence]
        for column in ("xpos", "upos")
    )
    agreed = sum(map(str.__eq__, PENN.apply(penn), universal))
    assert agreed > 0.88 * len(penn)


@pytest.mark.parametrize("text", ['NN,N\n",",P\n', "NN;N\n,;P\n", "NN N\n, P\n"])
def test_a_map_may_come_from_a_spreadsheet(tmp_path, text):
    (tmp_path / "map").write_text(text)
    assert TagMap.load(tmp_path / "map").table == {"NN": "N", ",": "P"}
