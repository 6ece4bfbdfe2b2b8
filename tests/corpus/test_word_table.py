"""The table of `--to csv` is read back with every column, also after a spreadsheet has saved it."""

import io
import os
import shutil
import subprocess

import conllu
import pytest
from corpus.helpers import Dribble, quietly, read, rows_of_table, tagged

import tagger

AWKWARD = """=A1 =1+1 +1 -5 @ann - -- 007 1/2 3.10 3.5 3,5 1,000 1.000 1e5 12:30 5% $5 (1) 1. Jan-5
    2020-01-02 12345678901234567 TRUE FALSE " "" "a" ' 's '90s '007 a;b a,b #N/A # NaN -LRB- é 猫
    1,119 3.1415 1990-1995 50/50 202.456.1414 +/- '-LRB- true false True 'true"""
WORDS = AWKWARD.split()
COLUMNS = "form", "lemma", "upos", "xpos", "feats"


def treebank():
    """Each awkward word is also a lemma and a tag. A sentence's number is its document's own."""
    lines = []
    for name in "007", "old/A tale, of two owls.txt":
        lines.append(f"# newdoc id = {name}")
        for start in range(0, len(WORDS), 10):
            for number, word in enumerate(WORDS[start : start + 10], 1):
                upos, feats = ("NOUN", "Case=Nom|Number=Sing") if number % 2 else ("SYM", "_")
                lines.append(f"{number}\t{word}\t{word}\t{upos}\t{word}\t{feats}\t_\t_\t_\t_")
            lines.append("")
    return "\n".join([*lines, ""]).encode()


def converted(data, to, **options):
    tagger.convert(tagger.read(io.BytesIO(data), **options), output := io.BytesIO(), to=to)
    return output.getvalue()


def contents(data):
    return [
        (each.metadata.get("newdoc id"), [[word[name] for name in COLUMNS] for word in each])
        for each in conllu.parse(data.decode())
    ]


@pytest.mark.parametrize("to", ["csv", "tsv"])
def test_a_table_converts_back_with_every_column(to):
    table = converted(treebank(), to)
    assert contents(converted(table, "conllu")) == contents(treebank())
    assert converted(table, to) == table
    assert read(Dribble(table, (50,))) == read(table) == read(treebank())
    for column in "morph", "xpos":
        assert quietly(read, table, column=column) == quietly(read, treebank(), column=column)


@pytest.mark.parametrize(
    ("words", "guard"),
    [
        ("-LRB- -PRON- -> +/- -5 3.1415 1990-1995 555-1234 202.456.1414 50/50 1) 1st", ""),
        ("=A1 =) -A1 +1+1 @SUM(1) 1,119 1.119 007 3.10 9/11 1.2.2020 12:30 (1) 5% 1e5", "'"),
    ],
)
def test_only_a_cell_that_may_be_run_or_changed_gets_an_apostrophe(words, guard):
    table = rows_of_table(tagged(words, "csv", format="tokens"))
    assert [row["word"] for row in table] == [guard + word for word in words.split()]


def test_an_empty_file_in_a_folder_gets_a_table_with_a_header(tmp_path):
    (tmp_path / "in").mkdir()
    for name, text in {"a": "", "b": "Owls hunt.\n", "c": " \n", "d.csv": "id,text\n"}.items():
        (tmp_path / "in" / name).write_text(text)
    tagger.tag_files(tagger.load("en"), tagger.read(tmp_path / "in"), f"{tmp_path}/out/", to="csv")
    a, b, c, d = (file.read_text().splitlines() for file in sorted((tmp_path / "out").iterdir()))
    assert a == c == d == b[:1]


def test_offsets_spacing_and_confidences_are_read_back():
    text = 'id,text\nA,"Owls (all) hunt. Go!"\nB,Yes.\nB,No.\n'
    table = tagged(text, "csv", confidence=0.25).encode()
    old, new = (rows_of_table(each.decode()) for each in (table, quietly(converted, table, "csv")))
    assert new[:-2] == old[:-2] and new[-1] == old[-1] | {"sentence": "2"}
    found = conllu.parse(quietly(converted, table, "conllu").decode())
    assert [each.metadata["text"] for each in found] == ["Owls (all) hunt.", "Go!", "Yes.", "No."]


def test_a_quoted_cell_may_come_late_in_a_tabbed_table():
    table = tagged("Owls hunt.\n" * 400 + '"Go"\n', "tsv")
    assert [word for word, _ in quietly(read, table)[-1]] == ['"', "Go", '"']


def test_a_sorted_table_gets_a_warning_and_records_with_one_name_get_none():
    rows = "".join(f"{name},The owls hunt at night. Mice hide by day.\n" for name in "ABCDEFGH")
    table = tagged("id,text\n" + rows, "csv").replace("Mice,T", "Mice,N")  # one tag is suspect too
    header, *lines = table.splitlines(keepends=True)
    assert len(read("".join([header, *lines * 9]))) == 144
    by_word = sorted(lines, key=lambda line: line.split(",")[2])
    with pytest.warns(tagger.TaggerWarning) as warned:
        read("".join([header, *by_word]))
    assert "sort it again by doc, sentence and start" in str(warned[0].message)


def test_chosen_sentences_may_be_corrected_and_joined_to_a_treebank(tmp_path):
    (tmp_path / "seed.conllu").write_bytes(treebank())
    (tmp_path / "check.csv").write_text(
        "doc;sentence;word;tag;start;end;confidence;my notes\n"
        "a.txt;17;Owls;NOUN;80;84;0,5;\n;;do;AUX;;;;added\na.txt;17;hunt;VERB;85;89;0,25;\n"
        "b.txt;17;Mice;NOUN;90;94;1;\nb.txt;3;Go;VERB;10;12;0,5;\n"
    )
    for column in None, "upos":
        source = tagger.read([tmp_path / "seed.conllu", tmp_path / "check.csv"], column=column)
        assert list(map(len, source))[-3:] == [3, 1, 1]
    model = tagger.train(source, "crf")
    assert tagger.evaluate(model, tagger.read(tmp_path / "check.csv")).accuracy == 1


def test_a_truth_value_that_a_spreadsheet_put_in_capitals_is_read_back():
    assert read("doc,sentence,word,tag\na,1,TRUE,JJ\na,1,'TRUE,JJ\n") == [
        [("true", "JJ"), ("TRUE", "JJ")]
    ]


# LibreOffice's CSV filter: the separator, the quotation mark, UTF-8, the first row, no column
# types, and a locale with decimal commas. On opening, it also detects dates and runs formulas.
OPENING = "CSV:{},34,76,1,,1031,false,true,false,false,false,0,true"
SAVING = "csv:Text - txt - csv (StarCalc):{},34,76,1,,1031"


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize(("to", "old", "new"), [("csv", ",", ";"), ("tsv", "\t", "\t")])
def test_a_table_survives_a_real_spreadsheet(tmp_path, to, old, new):
    header, *rows = converted(treebank(), to).decode().splitlines()
    lines = [f"{header}{old}confidence", *(f'{row}{old}"0,50"' for row in rows)]
    (tmp_path / "check.csv").write_text("\n".join(lines) + "\n", "utf-8")
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"]
    command += [f"--infilter={OPENING.format(ord(old))}", "--convert-to", SAVING.format(ord(new))]
    subprocess.run(
        [*command, "--outdir", "saved", "check.csv"],
        cwd=tmp_path,
        env=os.environ | {"LC_ALL": "de_DE.UTF-8"},
        check=True,
        capture_output=True,
        timeout=300,
    )
    saved = (tmp_path / "saved/check.csv").read_bytes()
    # The spreadsheet took this for a number, and wrote it with a decimal comma.
    assert rows_of_table(saved.decode(), new)[0]["confidence"] == "0,5"
    assert contents(converted(saved, "conllu")) == contents(treebank())
    assert rows_of_table(converted(saved, "csv").decode())[0]["confidence"] == "0.5000"

    model = quietly(tagger.train, tagger.read(io.BytesIO(saved), column="all"), "baseline")
    ((word,),) = model.annotate("007")
    assert (word.lemma, word.upos, word.xpos) == ("007", "SYM", "007")
