"""The parts of scripts/build-models that need no corpus and no teacher."""

import random
import sys
import zipfile
from pathlib import Path

import pytest
from trained import english

import tagger
from tagger.api.model import pipeline_of

sys.path.append(str(Path(__file__).parents[2] / "scripts"))

from english import labels, release, restyling, speech, texts
from english.stages import finished
from english.trees import Word, interleaved, read_trees, write_conllu
from english.word_lists import WordLists


def plain(text):
    return [Word(word) for word in text.split()]


def penn(text):
    return [Word(word, xpos=tag) for word, tag in (token.split("/") for token in text.split())]


def joined(sentences):
    return [" ".join(word.text for word in sentence) for sentence in sentences]


@pytest.fixture
def sources(tmp_path):
    for part in "noun", "verb", "adj", "adv":
        (tmp_path / f"data.{part}").write_text("")
    gloss = '1 n 01 owl | a bird; "the old owl"; "an owl hooted"; "who is wise?"- A. Poet\n'
    (tmp_path / "data.noun").write_text(gloss)
    archives = {
        "masc_tagged": {"written/a.txt": "I_PRP didn_NN ’_NN t_NN go_VB\n\nWe_PRP ca_MD n't_RB\n"},
        "state_union": {"1950-A.txt": b"We met. We spoke.\nIt was \xbd done.\n", "README": "No."},
        "inaugural": {"1801-B.txt": "Friends, hear me."},
    }
    for name, files in archives.items():
        with zipfile.ZipFile(tmp_path / f"{name}.zip", "w") as archive:
            for file, content in files.items():
                archive.writestr(f"{name}/{file}", content)
    for part in "development", "validation", "test":
        row = f"1\tShe sang ``{part}''. He left M*nchen.\tShe\n"
        (tmp_path / f"gap-{part}.tsv").write_text("ID\tText\tPronoun\n" + row)
    for part in "tune", "validation", "test":
        (tmp_path / f"wiki-split-{part}.tsv").write_text(f"A well-known {part} .\tThe same .\n")
    return texts.Texts(tmp_path, tmp_path, tagger.load("en-penn"))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("wordnet", ["the old owl", "An owl hooted .", "Who is wise ?"]),
        ("masc", ["I did n’t go", "We ca n't"]),
        ("speeches", ["We met .", "We spoke .", "Friends , hear me ."]),
        ("gap", [f'She sang " {part} " .' for part in ("development", "validation", "test")]),
        ("wiki_split", [f"A well - known {part} ." for part in ("tune", "validation", "test")]),
    ],
)
def test_each_source_gives_its_sentences_cut_as_the_treebank_is(sources, name, expected):
    assert joined(texts.SOURCES[name](sources)) == expected


def test_free_text_loses_what_is_in_a_test_file_and_contacts_and_repeats(tmp_path):
    scored = ["Good morning !", "one two three four five six seven eight nine"]
    write_conllu(map(plain, scored), path := tmp_path / "test.conllu")
    kept = ["Good morning to you", "one two three four five six seven , ten"]
    dropped = [
        "good morning .",
        "So : two three four , five six seven eight nine ten",
        "Ring 555-0100 now",
        "Write to owl@example.org",
        "word " * 81,
    ]
    sentences = map(plain, [*kept, *dropped, *kept])
    assert joined(texts.usable(sentences, texts.runs_in([path]), release.contact_test([]))) == kept


def test_a_stage_that_stops_leaves_no_output(tmp_path):
    output = tmp_path / "stage/out.conllu"
    with pytest.raises(KeyboardInterrupt), finished(output) as path:
        path.write_text("1\tHalf")
        raise KeyboardInterrupt
    assert not output.exists()
    with finished(output) as path:
        write_conllu([plain("All of it")], path)
    assert joined(read_trees(output)) == ["All of it"]


def test_each_tenth_has_a_part_of_each_source():
    mixed = interleaved(list("a" * 10), list("b" * 20))
    assert "".join(mixed) == "abb" * 10


def test_a_quote_is_spelt_as_its_tag_says_and_then_teaches_no_lemma():
    sentence = penn("\"/`` '/`` Owls/NNS '/POS —/: '/'' “/'' 5/CD \"/NNS")
    sentence = [word._replace(lemma=word.text) for word in sentence]
    found = restyling.respelt(sentence, {"—": "--"})
    assert joined([found]) == ["“ ‘ Owls ' -- ’ ” 5 \""]
    assert [word.lemma for word in found] == ["_", "_", "Owls", "'", "_", "_", "_", "5", '"']


def test_a_post_keeps_its_words_and_gains_only_names():
    draw, sentence = random.Random(1), penn("it/PRP rains/VBZ")
    for _ in range(20):
        post = restyling.as_post(sentence, ["owl", "elm"], draw)
        assert [word for word in post if word.text[0] not in "@#"] == sentence
        assert {word.xpos for word in post if word not in sentence} == {"NNP"}


def test_a_handle_may_come_before_the_stop():
    draw, sentence = random.Random(1), penn("thanks/NNS ./.")
    posts = [restyling.as_post(sentence, ["owl", "elm"], draw) for _ in range(40)]
    assert ["NNS", "NNP", "."] in [[word.xpos for word in post] for post in posts]


def test_a_fable_makes_a_name_of_a_lone_noun_after_the():
    sentence = penn("The/DT fox/NN saw/VBD the/DT hen/NN house/NN and/CC a/DT mole/NN")
    fable = restyling.as_fable([word._replace(lemma=word.text.lower()) for word in sentence])
    assert [word.text for word in fable if word.xpos == "NNP"] == ["Fox"]


def test_the_teachers_labels_count_only_where_they_agree_with_the_treebanks():
    noun = Word("rings", "_", "NOUN", "NNS", "Number=Plur")
    mixed = noun._replace(upos="VERB")
    found = labels.consistent([[noun, mixed]], {("NOUN", "NNS", "Number=Plur")})
    assert found == [[noun, Word("rings", xpos="NNS")]]

    tagged = [penn("It/PRP rings/VBZ"), penn("It/PRP rings/NNS"), penn("Two/CD rings/NNS")]
    gold = [penn("It/_ rings/VERB"), penn("It/_ rings/VERB"), penn("Two/_ rings/NON-VERB")]
    assert labels.with_right_label(tagged, gold) == [tagged[0], tagged[2]]


def test_irregular_forms_come_after_the_listed_ones_and_give_no_word_classes(tmp_path):
    files = {
        "clusters.tsv": "the\t1\n",
        "infl_lu.csv": "dream,verb,dreamed,,dreaming,dreams\n",
        "noun.exc": "oxen ox\nhis his\n",
        "verb.exc": "dreamt dream\nvying vie\n",
        "adj.exc": "worst bad\n",
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    lists = WordLists(tmp_path)
    lists.add_irregular_forms(tmp_path)
    assert lists.forms["dream", "VBN"] == ["dreamed", "dreamt"]
    asked = ("ox", "NNS"), ("vie", "VBG"), ("bad", "JJS"), ("his", "NNS")
    assert [lists.form(*each) for each in asked] == ["oxen", "vying", "worst", None]
    assert "oxen" not in lists.tags


def test_a_lemma_that_goes_against_ewt_or_the_word_list_is_not_learnt(tmp_path):
    (tmp_path / "clusters.tsv").write_text("the\t1\n")
    (tmp_path / "infl_lu.csv").write_text("elf,noun,elves\npant,noun,pants\n")
    ewt = [[Word("people", "people", xpos="NNS")]]
    pairs = ("people", "person"), ("elves", "elve"), ("elves", "elf"), ("pants", "pants")
    gum = [[Word(text, lemma, xpos="NNS") for text, lemma in pairs]]
    (kept,) = labels.with_likely_lemmas(gum, ewt, WordLists(tmp_path))
    assert [word.lemma for word in kept] == ["_", "_", "elf", "pants"]


def test_a_contraction_keeps_its_tag_and_its_lemma():
    she, has = Word("She", "she", "PRON", "PRP"), Word("has", "have", "AUX", "VBZ")
    assert speech.contracted([she, has]) == [she, has._replace(text="'s")]
    for sentence in [has, she], [she, has._replace(upos="VERB")]:
        assert speech.contracted(sentence) == sentence


def test_an_averaged_tagger_has_the_mean_of_each_weight():
    runs = [tagger.train(english("test"), "crf", epochs=1, seed=seed) for seed in (0, 1)]
    taggers = [pipeline_of(run).tagger() for run in runs]
    one, other, mean = (each.scorer.passes[0] for each in (*taggers, release.averaged(taggers)))
    for key in [*one.keys[::50], *other.keys[::50]]:
        expected = (one.weights.row(key) + other.weights.row(key)) / 2
        assert mean.weights.row(key) == pytest.approx(expected, abs=0.005)


def test_a_tagger_with_fewer_words_keeps_the_counts_of_the_rest():
    full = pipeline_of(tagger.train(english(), "crf", epochs=1)).tagger()
    smaller = release.with_fewer_words(full, lambda word, uses: uses >= 3 or word == "dog")
    words = [word for sentence in english() for word, _ in sentence]
    expected = {word: words.count(word) for word in set(words)}
    expected = {word: uses for word, uses in expected.items() if uses >= 3 or word == "dog"}
    dictionary = smaller.dictionary
    counts = dict(zip(dictionary.words.strings(), dictionary.counts.row_sums(), strict=True))
    assert counts == expected and len(counts) < len(full.dictionary.words)
