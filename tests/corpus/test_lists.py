"""Lexicons, word lists and tag maps are tables, however they were saved."""

import pytest

import tagger
from tagger import TaggerError, TaggerWarning
from tagger.corpus.tables.lists import read_classes, read_entries
from tagger.corpus.tagmap import TagMap


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "list").write_bytes(text.encode())
        return tmp_path / "list"

    return save


def entries(path):
    return [
        [word, *(f"{tag} {lemmas.get(tag, '')}".strip() for tag in tags)]
        for word, tags, _, lemmas in read_entries(path)
    ]


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("tag", ["VB", "VERB", "Mood=Imp", "v-3sg"])
@pytest.mark.parametrize(
    "text",
    [
        "tag,word\n{},fish\n",
        "word,tag,notes\nfish,{},checked\n",
        "word,tag,notes\nfish,{},OK\nowl,,ask someone\n",
        "sep=,\nword,tag\nfish,{}\n",
        "sep=,\nfish,{}\n",
        "My words\nword,tag\nfish,{}\n",
        "My words,\nMade on,Monday\n,\nWord,POS\nfish,{}\n",
        ",Token,Part of speech,count\n0,fish,{},12\n",
        '"word","notes","tag"\r\n"fish","two\r\nlines","{}"\r\n',
        "word,tag\nfish,{}\nword,tag\nNew York,\n",
    ],
)
def test_a_lexicon_is_read_by_its_header(saved, text, tag, separator):
    first, *others = entries(saved(text.replace(",", separator).format(tag)))
    assert first == ["fish", tag] and others in ([], [["owl"]], [["New York"]])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("word,tag\nfish,VB,NN\n", [["fish", "VB", "NN"]]),
        ("word,tag,\nfish,v,n\n", [["fish", "v", "n"]]),
        ("word,tag 1,tag 2\nfish,v,n\n", [["fish", "v", "n"]]),
        ("word,tag,or\nfish,v,n\nowl,n,\n", [["fish", "v", "n"], ["owl", "n"]]),
        ("form,upos,xpos,feats\nfish,VERB,VB,_\n", [["fish", "VERB", "VB"]]),
        ("lemma,word,tag\naxis,axes,NNS\n_,owl,NN\n", [["axes", "NNS axis"], ["owl", "NN"]]),
        ("count,class,word\n3,bird,owl\n", [["owl", "bird"]]),
        ("owl,bird\nbare\nelk,deer\n", [["owl", "bird"], ["bare"], ["elk", "deer"]]),
        ("owl\tbird\ntext\tclass\n", [["owl", "bird"], ["text", "class"]]),
        ("\",``\nfish,VB\n\",''\n", [['"', "``"], ["fish", "VB"], ['"', "''"]]),
        ("word,tag,notes\nfish,VB,a\tb\n", [["fish", "VB"]]),
        ("# made on Monday\n#\tSYM\n", [["#", "SYM"]]),
        ("sci-fi\n1,000\nNew York\n", [["sci-fi"], ["1,000"], ["New York"]]),
        ("audio CD\t\n", [["audio CD"]]),
        ("word,notes\nsci-fi,a genre\n", [["sci-fi"]]),
        ("Katze;N,f\n", [["Katze", "N,f"]]),
    ],
)
def test_every_tag_of_a_word_is_read(saved, text, expected):
    assert entries(saved(text)) == expected


def test_any_column_but_notes_may_hold_the_classes_of_a_word(saved):
    path = saved("word,class,gender,notes\nEule,bird,f,checked\n")
    assert read_classes(path) == [(2, ["Eule", "bird", "f"])]


def test_a_word_may_have_a_lemma_and_no_tag_or_neither(saved):
    assert list(read_entries(saved("word,tag,lemma\naxes,NNS,axis\nmice,,mouse\nsci-fi,,\n"))) == [
        ("axes", ["NNS"], 2, {"NNS": "axis"}),
        ("mice", [], 3, {"": "mouse"}),
        ("sci-fi", [], 4, {}),
    ]
    for text in "word\tlemma\nmice\tmouse\n", "\nmice\t_ mouse\n":
        assert list(read_entries(saved(text))) == [("mice", [], 2, {"": "mouse"})]


def test_a_column_that_is_not_read_is_named(saved):
    with pytest.warns(TaggerWarning, match="not read: 'base form'"):
        assert entries(saved("word,tag,base form,empty\nmice,NNS,mouse,\n")) == [["mice", "NNS"]]


@pytest.mark.parametrize("text", ["Title\nword,tag\nfish VB\n", "a\nb\nbellt VVFIN\n"])
def test_a_row_that_cannot_be_obeyed_is_an_error_at_its_line(saved, text):
    with pytest.raises(TaggerError, match=r":3: .* has no tags"):
        tagger.Lexicon(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "NNS\tNOUN\tplural\nVBP\tVERB\tpresent\n",
        "NNS\tNOUN\tplural noun\nVBP\tVERB\n",
        "NNS,NOUN,a plural noun\nVBP,VERB,\n",
        "NNS NOUN plural\nVBP VERB present\n",
        "NNS, NOUN\nVBP, VERB\n",
        "NNS\t\tNOUN\nVBP VERB\n",
        "# tag, then its replacement\nNNS\tNOUN\tplural\n# a remark here\nVBP\tVERB\tpresent\n",
        "from, to\nNNS, NOUN\nVBP, VERB\n",
        "My map\t\t\nNNS\tNOUN\tplural\nVBP\tVERB\tpresent\n",
        "A map of tags\nNNS,NOUN\nVBP,VERB\n",
        "sep=;\nNNS;NOUN\nVBP;VERB\n",
        "My map of tags\npenn,upos\nNNS,NOUN\nVBP,VERB\n",
        "notes;to;from\nplural;NOUN;NNS\n;VERB;VBP\n",
        '"NNS" "NOUN"\n"VBP" "VERB"\n',
    ],
)
def test_a_tag_map_may_have_a_header_and_notes(saved, text):
    assert TagMap.load(saved(text)).table == {"NNS": "NOUN", "VBP": "VERB"}


@pytest.mark.parametrize("pair", ["POS PART", "TO TO", "to prt", "# SYM", "名詞,固有,人名 PROPN"])
def test_a_tag_that_looks_like_a_name_or_a_comment_is_mapped(saved, pair):
    assert TagMap.load(saved(f"{pair}\n")).table == dict([pair.split()])


@pytest.mark.parametrize("text", ["NN N\nVB V\nJJ A B\n", "from,to,notes\nNN,N,\nJJ,,later\n"])
def test_a_doubtful_line_of_a_map_is_an_error(saved, text):
    with pytest.raises(TaggerError, match=":3: expected a tag and its replacement"):
        TagMap.load(saved(text))
