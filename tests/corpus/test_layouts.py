"""The layouts of real corpora. Each is read right, or is refused with a remedy that works."""

import bz2
import io
import json
import lzma
import os
import re
import resource
import threading
import time
import warnings
from pathlib import Path

import pytest
from corpus.helpers import CONLL, OWLS, Dribble, columns, gold, quietly, read, tagged, words
from trained import slashed

import tagger
from tagger import TaggerError, TaggerWarning
from tagger.corpus.options import ModelHints

FOLDER = Path(__file__).parent.parent / "data/layouts"
PLAIN = slashed(
    "The/DT owls/NNS hunt/VBP at/IN night/NN ./.",
    "A/DT mouse/NN hid/VBD in/IN the/DT barn/NN ./.",
    "The/DT keeper/NN saw/VBD the/DT owls/NNS ./.",
)
STAYING = slashed("We/PRON can/AUX not/PART stay/VERB", "Rain/NOUN fell/VERB")
OF_THE_OWLS = """conll2009.txt conll2012.txt vertical.vrt hf-pos_tags.jsonl array.json plain.txt
    spacy-text.csv webanno.tsv lists.csv sentence-tags.csv row-a-sentence.csv nltk-tuples.txt
    word-pos-lemma.txt"""
RIGHT = {
    **dict.fromkeys(OF_THE_OWLS.split(), PLAIN),
    "plus.cupt": STAYING,
    "id-form-tag.tsv": STAYING,
    "sentence.pos": slashed("Owls/NNS hunt/VBP ./.", "Mice/NNS hide/VBP ./."),
    "kalimat.tsv": slashed("Owls/NNS hunt/VBP", "Mice/NNS hide/VBP"),
    "hash-tab.conll": slashed("Owls/O hunt/O in/O Rome/B-LOC ./O"),
    "lemma.tbf": slashed("Owls/nc hunt/vm ./Fp"),
    "negra.export": slashed("Der/ART Hund/NN bellt/VVFIN ./$.", "Er/PPER ruht/VVFIN ./$."),
    "spaces-two-words.conllu": slashed("Rivers/NOUN flow/VERB"),
    "decimal-comma.csv": slashed("Owls/NOUN hunt/VERB", "Mice/NOUN hide/VERB"),
    "trees.mrg": slashed("The/DT owls/NNS hunt/VBP ./.", "A/DT mouse/NN hid/VBD ./."),
    "closing-quote.pos": slashed("``/`` Owls/NNS hunt/VBP ./. ''/''", "Mice/NNS hide/VBP ./."),
    "mecab-eos.txt": slashed(
        "猫/名詞,一般 が/助詞,格助詞 走る/動詞,自立 。/記号,句点",
        "犬/名詞,一般 が/助詞,格助詞 寝る/動詞,自立 。/記号,句点",
    ),
}


def case(name):
    return (FOLDER / name).read_bytes()


@pytest.mark.parametrize("name", RIGHT)
def test_it_is_read_with_no_options_however_it_arrives(name):
    data = case(name)
    assert read(data) == read(Dribble(data, (7, 1))) == RIGHT[name]
    assert read(b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n")) == RIGHT[name]


@pytest.mark.parametrize("name", RIGHT)
def test_a_tagger_is_given_the_same_words(name):
    expected = [[word for word, _ in sentence] for sentence in RIGHT[name]]
    assert words(case(name)) == words(Dribble(case(name))) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(S (NP (-NONE- *T*-1)) (VP (VB Go) (NP (CD 1\\/2))))\n", "Go/VB 1/2/CD"),
        ("(ROOT (S (UH Oh) (. !)))(ROOT (UH Ah))\n", "Oh/UH !/.\nAh/UH"),
        ('[["We", "PRP"], ["caf\\u00e9", "NN"]]\n', "We/PRP café/NN"),
        ("words,pos\n\"['We' 'all'\n 'go']\",\"['PRP' 'DT' 'VB']\"\n", "We/PRP all/DT go/VB"),
        ("We/we/PRP went/go/VBD and/or/and/or/CC\n", "We/PRP went/VBD and/or/CC"),
        ("and/or/CC/and/or went/VBD/go home/NN/home\n", "and/or/CC went/VBD home/NN"),
        ('[\n {\n  "words": ["Oh"],\n  "pos": ["UH"]\n }\n]\n', "Oh/UH"),
        ("<s>\nNew\tNNP\n<g/>\nYork\tNNP\n</s>\n<s>\nOh\tUH\n</s>\n", "New/NNP York/NNP\nOh/UH"),
        ("# global.columns = FORM XPOS ID\nWe\tPRP\t1\ngo\tVBP\t2\n\n", "We/PRP go/VBP"),
        ("<S>\nWe/PRP all/DT\ngo/VB\n</S>\n<S>\nOh/UH\n</S>\n", "We/PRP all/DT go/VB\nOh/UH"),
        (
            "<p>\nWe/PRP go/VB\nOh/UH !/.\n</p>\n<p>\nAh/UH\n</p>\n",
            "We/PRP go/VB\nOh/UH !/.\nAh/UH",
        ),
        (
            "<teks>\n<Satz>\n<nama>\nAnn\tNNP\n</nama>\nleft\tVBD\n</Satz>\n"
            "<Satz>\n<nama>\nBo\tNNP\n</nama>\nsat\tVBD\n</Satz>\n</teks>\n",
            "Ann/NNP left/VBD\nBo/NNP sat/VBD",
        ),
        ("<s>\nR&amp;D\tNN\n&lt;\tSYM\n</s>\n", "R&D/NN </SYM"),
        ("#\ta\t[1]\n1\tOh\tUH\tO\n\n#b\n#\tc\n1\t#\tSYM\tO\n", "Oh/UH\n#/SYM"),
        ("sentence,word,tag\n# made today\n1,#,SYM\n1,owl,NN\n", "#/SYM owl/NN"),
        (
            "%% a remark\n#FORMAT 3\n#BOT ORIGIN\n1\tnews\n#EOT ORIGIN\n#BOS 1 0 0 1\n"
            "Er\t\t\tPPER\t--\t\tSB\t500 %% so\nruht\tVVFIN\t--\tHD\t500\tOC\t501\n#EOS 1\n",
            "Er/PPER ruht/VVFIN",
        ),
        ("1 We we PRON _ _ 2 nsubj _ _\n2 won win VERB _ _ 0 root _ _\n", "We/PRON won/VERB"),
        ("[北京/ns 图书馆/n]nt [/w 开门/v ]/w\n", "北京/ns 图书馆/n [/w 开门/v ]/w"),
    ],
)
def test_others_of_those_kinds(text, expected):
    assert read(text) == slashed(*expected.split("\n"))


@pytest.mark.parametrize("labels", [("A.1:", "B.2:"), ("Ann:", "Bob:"), ("s1\t", "s2\t")])
def test_a_label_before_each_tagged_line_is_left_out_with_a_warning(labels):
    with pytest.warns(TaggerWarning, match=":1: a label"):
        found = read("{} Owls/NNS hunt/VBP\n{} Mice/NNS hide/VBP\n".format(*labels))
    assert found == RIGHT["kalimat.tsv"]


@pytest.mark.parametrize(
    ("name", "options", "word", "lemma"),
    [
        ("decimal-comma.csv", {}, "Mice", "mouse"),
        ("decimal-comma.csv", {"lemma_column": 3}, "Mice", "mouse"),
        ("decimal-comma.csv", {"lemma_column": "lemma"}, "Mice", "mouse"),
        ("lemma.tbf", {}, "Owls", "owl"),
        ("negra.export", {}, "bellt", "bellen"),
    ],
)
def test_lemmas_are_learnt_where_the_file_says_that_it_has_them(name, options, word, lemma):
    model = tagger.train(tagger.read(FOLDER / name, **options))
    assert model.annotate(word)[0][0].lemma == lemma


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Der\tder\t", "Der\t", ":2: expected 6 columns, found 5"),
        ("Der\t", "Der alte\t", ":2: expected 6 columns, found 7"),
        ("#BOS 2", "%% 2", ":10: .* has no #BOS"),
    ],
)
def test_a_fault_in_negra_is_reported_at_its_own_line(old, new, message):
    with pytest.raises(TaggerError, match=message):
        read(re.sub("\t+", "\t", case("negra.export").decode()).replace(old, new))


def test_a_range_far_down_a_numbered_file_is_no_word():
    late = "1-2\tcannot\t_\n1\tcan\tMD\n2\tnot\tRB\n"
    assert read(columns("{i}\t{word}\t{tag}") * 200 + late)[-1] == [("can", "MD"), ("not", "RB")]


def test_rows_of_one_sentence_must_agree_on_their_width():
    with pytest.raises(TaggerError, match=":2: expected 15 tab-separated columns, found 16"):
        read(case("conll2009.txt").replace(b"\n3\thunt", b"\tX\n3\thunt"))


def test_json_keys_are_found_named_or_listed():
    data = case("hf-upos.jsonl")
    assert gold(data)[:2] == ["DET", "NOUN"]
    assert gold(data, column="xpos")[:2] == gold(data, ModelHints("xpos"))[:2] == ["DT", "NNS"]
    assert gold(case("hf-int.jsonl"))[:3] == ["0", "1", "3"]
    assert read('{"W": ["Oh"], "T": ["UH"]}\n', word_column="W", column="T") == [[("Oh", "UH")]]
    with pytest.raises(TaggerError, match=r"no key 'ner'.*'idx', 'tokens', 'upos', 'xpos'"):
        read(data, column="ner")


def test_a_model_remembers_its_key():
    line = json.dumps({"tokens": ["Oh", "Ann"], "pos_tags": [1, 2], "ner_tags": [0, 7]}).encode()
    model = tagger.train(tagger.read(io.BytesIO(line), column="ner_tags"))
    assert tagger.evaluate(model, tagger.read(io.BytesIO(line))).accuracy == 1


def test_a_header_names_columns_for_the_options():
    assert gold(case("spacy-text.csv"), column="tag", word_column="lemma")[0] == "DT"
    with pytest.raises(TaggerError, match="does not name its columns"):
        read(CONLL, column="gloss")


def test_tagging_gives_each_file_back():
    def changed(name):
        pairs = zip(case(name).decode().split("\n"), tagged(case(name)).split("\n"), strict=True)
        return [new for old, new in pairs if old != new]

    assert changed("id-form-tag.tsv")[:2] == ["1\tWe\tT", "2\tcan\tT"]
    assert changed("plus.cupt")[0] == "1\tWe\twe\tT\tPRP\t_\t_\t_\t_\t_\t*"
    assert changed("vertical-untagged.vrt") == [f"{word}\tT" for s in PLAIN for word, _ in s]
    kept = {"id": "a7", "tokens": ["Owls", "hunt"], "tags": ["T", "T"]}
    assert json.loads(tagged(case("keep-id.jsonl"))) == kept


def test_one_token_a_line_with_no_breaks():
    with pytest.warns(TaggerWarning, match="no sentence break"):
        assert len(read(case("one-per-line-slash.txt"))) == 1
    assert read(case("one-per-line-slash.txt"), sentence_end=".") == PLAIN


def test_a_readme_is_passed_over_and_named():
    with pytest.warns(TaggerWarning, match="passed over.*README"):
        assert list(tagger.read(FOLDER / "folder-with-readme")) == PLAIN


def test_a_corpus_file_with_the_name_of_a_note_is_read(tmp_path):
    for name in "a.txt", "index.txt":
        (tmp_path / name).write_bytes(case("plain.txt"))
    assert list(tagger.read(tmp_path)) == PLAIN * 2


def test_the_pages_of_a_web_site_are_no_notes(tmp_path):
    for folder in tmp_path / "a", tmp_path / "b":
        folder.mkdir()
        (folder / "index.html").write_text("<p>Owls</p>")
    (tmp_path / "c.txt").write_text("Mice hide.")
    assert [sentence[0][0] for sentence in tagger.read(tmp_path)] == ["Owls", "Owls", "Mice"]


def test_a_no_break_space_between_tabs_is_a_word():
    assert "\xa0" in [word for word, _ in read(case("nbsp-token.conll"))[-1]]
    assert read(CONLL.replace("\n\n", "\n\xa0\t\n")) == OWLS


@pytest.mark.parametrize(
    "text", ['"fish"\t"VB"\n', "word;tag\nfish;VB\n", "fish\tVB\nbare\n", 'fish,"VB"\n']
)
def test_a_lexicon_may_come_from_a_spreadsheet_or_from_hunpos(text, tmp_path):
    (tmp_path / "words").write_text(text)
    lexicon = tagger.Lexicon(tmp_path / "words")
    assert (lexicon.words[0], lexicon.tagset) == ("fish", ("VB",))


def test_a_tag_map_may_have_quoted_cells(tmp_path):
    (tmp_path / "map").write_text('"UH"\t"X"\n')
    tagger.convert([[("Oh", "UH")]], output := io.BytesIO(), tag_map=tmp_path / "map")
    assert output.getvalue() == b"Oh/X\n"


ROWS = "".join(f"{n},The owls hunt{' at night' * n} .\n" for n in range(4))
REFUSED = {
    "other JSON": ('{"id": 1, "review": "Owls hunt at night."}\n', "'id', 'review'"),
    "JSON with odd keys": ('{"toks": ["Owls", "hunt"]}\n', "JSON"),
    "a table": ("id,review\n" + ROWS, "table"),
    "a table with tabs": ("item\tbody\n" + ROWS.replace(",", "\t"), "table"),
    "a comment in JSON": (case("comment-first.jsonl"), "JSON object"),
    "a broken tree": ("( (S (UH Oh)\n( (S (UH Ah)))\n", "closing bracket"),
    "another code page": (case("cp949.txt"), "neither UTF-8"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_a_refusal_names_the_layout_and_each_of_its_remedies_works(kind):
    content, looks_like = REFUSED[kind]
    with pytest.raises(TaggerError, match=looks_like) as caught:
        words(content)
    remedies = re.findall(r"(?:ass|with) --([a-z-]+)(?: (\w+))?", caught.value.message)
    assert remedies
    for flag, value in remedies:
        given = "cp949" if flag == "encoding" else value or True
        assert any(quietly(words, content, **{flag.replace("-", "_"): given}))


def test_skipping_is_not_advised_where_it_would_leave_nothing():
    with pytest.raises(TaggerError, match=":2: the range 2-3") as caught:
        read(case("range-without-word.conllu"))
    assert "--skip-invalid" not in caught.value.message
    with pytest.raises(TaggerError, match="every sentence is malformed"):
        words(case("range-without-word.conllu"), skip_invalid=True)


def test_skipping_counts_the_sentences_of_a_vertical_file():
    with pytest.warns(TaggerWarning, match="skipped 2 malformed"):
        assert (
            read(case("vertical.vrt").replace(b"\towl\n", b"\n"), skip_invalid=True) == PLAIN[1:2]
        )


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        (columns("{word}\tX"), "every tag is 'X'"),
        (columns("doc\t{tag}"), "every word is 'doc'"),
        (columns("{i}\t{tag}"), "row numbers"),
        (columns("{word}\t{word}"), "as varied as the words"),
        (columns("{word}\t{tag}\n", gap=""), "one token"),
        (columns("{word} is in a long line\t{tag}"), "whole sentences"),
    ],
)
def test_a_reading_that_makes_no_sense_is_questioned(content, doubt):
    with pytest.warns(TaggerWarning, match=doubt):
        gold(content, format="conll")


@pytest.mark.parametrize("module", [lzma, bz2])
def test_every_stream_of_a_compressed_file_is_read_or_reported(module):
    stream = module.compress(CONLL.encode())
    assert read(stream + bytes(4) + stream + bytes(8)) == OWLS * 2
    for damaged in b"X" + stream[1:], stream[:30] + b"XX" + stream[32:], stream[:-9]:
        with pytest.raises(TaggerError, match="damaged or cut short"):
            read(stream + damaged + stream)


def test_a_non_blocking_pipe_with_a_high_descriptor_is_read_whole():
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2100), hard))
    low, writer = os.pipe()
    os.set_blocking(os.dup2(low, 2000), False)
    os.close(low)

    def write_slowly():
        with open(writer, "wb", buffering=0) as pipe:
            for _ in range(2):
                time.sleep(0.05)
                pipe.write(CONLL.encode())

    threading.Thread(target=write_slowly).start()
    with open(2000, "rb", buffering=0) as pipe:
        assert read(pipe) == OWLS * 2


def test_training_on_a_folder_with_a_test_file_gets_a_warning(tmp_path):
    for name in "a-train.txt", "a-test.txt", "latest.txt":
        (tmp_path / name).write_bytes(case("plain.txt"))
    with pytest.warns(TaggerWarning, match=r"a-test\.txt: this is learnt too"):
        tagger.train(tagger.read(tmp_path))
    with warnings.catch_warnings(action="error"):
        tagger.train(tagger.read(list(tmp_path.iterdir())))
