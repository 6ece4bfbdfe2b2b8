"""What is to be tagged is prose until something proves otherwise. No guess loses a word."""

import pytest
from corpus.helpers import Dribble, corpus, quietly, tagged, words

from tagger import TaggerError, TaggerWarning
from tagger.corpus.options import ModelHints

MODEL = ModelHints(tagset=("DT", "NN", "NNS", "VBP", "CD", "IN", "TO", "."))
PROSE = [
    "TCP/IP and/or UDP/IP\n",
    "his/her he/she him/her\ninput/output read/write\n",
    "I/O\n",
    "src/main tests/unit ./configure\n",
    "DVD/CD and USB/CD\n",
    "bin/ls usr/bin/env etc/passwd\n",
    "MAX_SIZE MIN_SIZE BUF_LEN\n",
    "red/green/blue cats/dogs/mice one/two/three\n",
    "either/or,his/her\nand/or,him/her\nneither/or,for/her\n",
    "Text, context and meaning\nWhen we read, we guess a lot.\nIf we guess wrong, we read again.\n",
    "Word, sentence, text\nOne, two, three\nRed, green, blue\n",
    "Word and sentence\nOwls hunt mice\nCats eat fish\n",
    "Mayor visits UK\nStorm hits NYC\nBaker sues IBM\n",
    "Visit UK\nSue IBM\nLeave NYC\n\n",
    "MAYOR IN UK\nSTORM TO HIT\nFIRE AT SEA\n",
    "I like owls\nYou like bats\n\nWe like mice\nThey like fish\n\nWe hate rain\nI hate snow\n",
    "Thank you\nThank God\n\nLove you\nMiss you\n\nSee you\nBless you\n",
    "milk\neggs\nolive oil\nbread\n",
    "<!-- draft -->\n# Owl\n\nOwl is a small tool. It reads files and counts words.\n",
    "Sales rose last year, as the table shows.\n\nNorth\t10\nSouth\t12\nEast\t9\n\nSo it did.\n",
    "Results\n\nNorth\t10\nSouth\t12\nEast\t9\n",
    "Each word gets a tag, like this.\n\nOwls\tNNS\nhunt\tVBP\nmice\tNNS\n\nThat is all.\n",
    "1.\tPreheat the oven.\n2.\tMix the flour and sugar.\n3.\tBake for 20 minutes.\n",
    "-\tmilk\n-\teggs\n-\tbread\n\n",
    "Ann:\tAre you coming\nBob:\tI am not\nAnn:\tWhy is that\n",
    "(See (the note))\n",
    "# Title\n\n# Speed = distance over time\n",
    "ID, please\nI said, show it now.\nOK, here it is.\n",
    "我們學習\n問題很難\n",
    "山上有小屋\n河邊有老樹\n\n",
]


def format_of(source, model=MODEL):
    reader = corpus(source)
    quietly(list, reader.batches(tagged=False, model=model))
    return reader.detected[0].format


@pytest.mark.parametrize("text", PROSE)
def test_a_likeness_is_no_proof(text):
    assert format_of(text) == format_of(Dribble(text.encode())) == "text"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("the/d dog/n barks/v\n", {"format": "slash"}),
        ("the\td\ndog\tn\nbarks\tv\n", {"format": "conll"}),
        ("a\tThe dog barks.\nb\tThe cat sits.\nc\tWe all left.\n", {"text_column": 2}),
    ],
)
def test_a_likeness_gets_a_hint_that_works(text, options):
    ((name, value),) = options.items()
    with pytest.warns(TaggerWarning, match=f"read as prose.*--{name.replace('_', '-')} {value}"):
        words(text, MODEL)
    assert quietly(words, text, MODEL, **options)[0][1:3] == ["dog", "barks"]


def test_the_suffix_the_models_tags_or_a_long_run_of_pairs_is_proof(tmp_path):
    (tmp_path / "a.conll").write_text("the\td\ndog\tn\nbarks\tv\n")
    assert format_of(tmp_path / "a.conll") == "conll"
    assert format_of("the/d dog/n barks/v\n", ModelHints(tagset=("d", "n", "v"))) == "slash"
    assert format_of("".join(f"a{n}/d b{n}/n c{n}/v\n" for n in range(9))) == "slash"


@pytest.mark.parametrize(
    "text",
    [
        "The/AT0 owls/NN2 hunt/VVB ./PUN\n",
        "Go/VVB ./PUN\n",
        "The_AT owls_NN2 hunt_VV0 ._.\n",
        "Le/DET:ART chat/NOM dort/VER:pres ?/SENT\n",
    ],
)
def test_a_tagged_stop_is_proof_in_any_tagset(text):
    assert format_of(text) == "slash"


@pytest.mark.parametrize(
    ("options", "row"),
    [({}, '"Good, slow","Good/T ,/T slow/T"'), ({"separator": ";"}, "Good, slow;")],
)
def test_a_table_of_one_column_needs_no_quotation_marks_round_a_comma(tmp_path, options, row):
    (path := tmp_path / "a.csv").write_text('text\nGood, slow\n"Nice, but cold"\n')
    lines = tagged(path, model=MODEL, **options).splitlines()
    assert len(lines) == 3
    assert lines[1].startswith(row)


def test_a_suffix_never_merges_words_or_turns_bad_json_into_prose(tmp_path):
    (tmp_path / "a.csv").write_text("review\nGreat food\nSlow\n")
    assert format_of(tmp_path / "a.csv") == "text"
    (tmp_path / "a.json").write_text('// exported\n["The food was great."]\n')
    with pytest.raises(TaggerError, match="no JSON object"):
        format_of(tmp_path / "a.json")


def test_a_garbled_sign_does_not_make_a_line_another_code_page():
    with pytest.warns(TaggerWarning, match="Windows-1252"):
        assert (
            "evening" in words(b"See you soon!\xce\xf6\xb4\x89\xd3_??\x8b\xdb, good evening\n")[-1]
        )
    with pytest.raises(TaggerError, match="neither UTF-8"):
        words("Он сказал нам только good evening to you\n".encode("cp1251"))


@pytest.mark.parametrize("header", ["id,text", "stars;Text", "id\ttext", "label,text"])
def test_texts_of_one_word_are_records(header):
    mark = next(mark for mark in ",;\t" if mark in header)
    output = tagged(f"{header}\n1{mark}Great\n2{mark}Awful\n3{mark}Fine\n", model=MODEL)
    assert output.splitlines()[:2] == [f"{header}{mark}tagged", f"1{mark}Great{mark}Great/T"]


@pytest.mark.parametrize(
    "rows", ["1,Great food\n2,Slow service\n", "1,Great\n2,Slow\n", "1, Go on\n"]
)
def test_short_texts_under_another_name_must_be_named(rows):
    with pytest.raises(TaggerError, match="Pass --text-column review"):
        words("id,review\n" + rows, MODEL)
