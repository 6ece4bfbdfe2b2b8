"""Words, multi-word tokens and sentence ends that are learnt from a corpus."""

import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st
from text.test_properties import visible
from trained import bytes_of, english_model, words_of
from treebanks import (
    HAN,
    SYLLABLES,
    conllu,
    cuts_model,
    han_model,
    opened,
    output,
    plain,
    romance_model,
    rows,
    simple_sentences,
    syllable_model,
    unstopped_model,
)

import tagger
from tagger.api.model import pipeline_of
from tagger.tokeniser.learnt import segmenter


def split(model, text, **options):
    return " | ".join(
        " ".join(w.replace(" ", "+") for w in s) for s in words_of(model.tag_text(text, **options))
    )


@pytest.mark.parametrize("algorithm", ["baseline", "hmm", "crf"])
def test_a_corpus_with_no_spacing_teaches_segmentation(algorithm):
    found = split(han_model(algorithm), "老师已经参观图书馆。猫喜欢电脑。")
    assert found == "老师 已经 参观 图书馆 。 | 猫 喜欢 电脑 。"


@pytest.mark.parametrize(
    "whole", ["iPhone", "3.14", "2024", "https://example.org/a?b=1", "a@b.org", "👍🏽"]
)
def test_latin_words_numbers_and_addresses_stay_whole(whole):
    assert whole in split(han_model(), f"学生喜欢{whole}图书馆。")


def test_a_stop_between_characters_does_not_begin_a_number():
    assert split(han_model(), "猫看电脑.2020 朋友买猫.").startswith("猫 看 电脑 . | 2020")


def test_a_character_keeps_its_marks():
    assert any("学\ufe00" in word for word in split(han_model(), "学\ufe00生看猫。").split())


def test_a_line_that_is_segmented_already_is_left_as_it_is():
    assert split(han_model(), "学生喜欢 看 猫 也 买 电脑 。") == "学生喜欢 看 猫 也 买 电脑 。"


def test_a_long_text_is_segmented_as_its_parts_are(monkeypatch):
    sentences = [[word for word, _ in sentence] for sentence in simple_sentences(HAN, "。")]
    monkeypatch.setattr(segmenter, "_UNITS_AT_ONCE", 50)
    assert words_of(han_model().tag_text("".join(map("".join, sentences)))) == sentences


def test_syllables_are_joined_and_slash_output_shows_that():
    text = "chủ tịch vừa mới xem máy vi tính."
    assert split(syllable_model(), text) == "chủ+tịch vừa+mới xem máy+vi+tính ."
    assert output(syllable_model(), text) == "chủ_tịch/N vừa_mới/R xem/V máy_vi_tính/N ./P\n"


def test_a_corpus_that_joins_syllables_by_underscores_teaches_the_same():
    corpus = [[(w.replace(" ", "_"), t) for w, t in s] for s in simple_sentences(SYLLABLES, ".")]
    model = tagger.train(corpus)
    assert output(model, "học sinh vừa mới tham quan.") == "học_sinh/N vừa_mới/R tham_quan/V ./P\n"
    assert tagger.info(model, "học sinh")["word"]["known"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("O gato gosta dos livros.", "O gato gosta de os livros ."),
        ("Do porto", "De o porto"),
        ("DO PORTO", "DE O PORTO"),
        ("O gato escreva-lhe o livro.", "O gato escreva lhe o livro ."),  # an unseen verb
        ("O dodo fala.", "O dodo fala ."),
    ],
)
def test_multi_word_tokens_are_expanded_in_their_own_case(text, words):
    assert split(romance_model(), text) == words


def test_conllu_has_a_range_row_and_a_word_has_its_tokens_offsets():
    text = "O gato gosta do, livro"
    found = [(row[0], row[1], row[9]) for row in rows(output(romance_model(), text, "conllu"))]
    assert found[3:7] == [
        ("4-5", "do", "SpaceAfter=No"),
        ("4", "de", "_"),
        ("5", "o", "_"),
        ("6", ",", "_"),
    ]
    assert json.loads(output(romance_model(), text, "jsonl"))["offsets"][3:5] == [[13, 15]] * 2


def test_a_token_that_goes_both_ways_is_judged_by_its_context():
    both = [("nos", [("em", "em", "ADP", "_", "_"), ("os", "o", "DET", "_", "_")])]
    corpus = [[*plain("vive"), *both, *plain("campos", ".")], plain("ele", "nos", "viu", ".")] * 30
    model = tagger.train(opened(conllu(corpus)))
    assert split(model, "vive nos campos.\nele nos viu.") == "vive em os campos . | ele nos viu ."


def test_words_that_spell_their_token_have_their_own_offsets():
    def copula(stem):
        return (stem + "dır", [(stem, stem, "ADJ", "_", "_"), ("dır", "i", "AUX", "_", "_")])

    corpus = [
        [*plain("Bu", s), copula(s), *plain(".")] for s in ("var", "az", "dar", "uzak", "açık")
    ] * 3
    (sentence,) = tagger.train(opened(conllu(corpus))).annotate("Bu İyidır.")
    assert [(w.text, w.start, w.end) for w in sentence[1:3]] == [("İyi", 3, 6), ("dır", 6, 9)]


def test_cuts_that_the_rules_get_wrong_are_learnt():
    assert split(cuts_model(), "ab 705zł cd-ef gh.") == "ab 705 zł cd-ef gh ."


def test_a_stop_that_the_corpus_splits_off_an_abbreviation_ends_no_sentence():
    corpus = [
        plain("Ab", "2", "etc", "."),
        plain("gh", "ef", "."),
        plain("Ij", "Dr", ".", "Kl", "!"),
    ]
    model = tagger.train(opened(conllu(corpus * 60, lambda token, after: after in (".", "!"))))
    assert all(pipeline_of(model).learnt()[::2])
    assert split(model, "Ab 2 qrt. gh!") == "Ab 2 qrt . gh !"
    assert split(model, "Ab 2 qrt. gh!", abbreviations=["qrt."]) == "Ab 2 qrt. gh !"


def test_sentences_with_no_final_stop_are_learnt():
    model, text = unstopped_model(), "책을 읽는다 친구와 학교에 간다."
    assert split(model, text) == "책을 읽는다 | 친구와 학교에 간다 ."
    assert split(model, text, one_per_line=True) == "책을 읽는다 친구와 학교에 간다 ."


def test_a_small_plain_corpus_keeps_the_rules():
    assert not any(pipeline_of(english_model("hmm")).learnt())


@pytest.mark.parametrize("model", [han_model, syllable_model, romance_model])
def test_what_was_learnt_is_saved_and_passes_to_a_continued_model(model):
    text = (
        "学生看猫。\nhọc sinh xem mèo.\nO gato fala do livro."
        if model is han_model
        else "học sinh xem do mèo."
    )
    copy = pickle.loads(pickle.dumps(model()))
    assert bytes_of(copy) == bytes_of(model())
    assert copy.tag_text(text) == model().tag_text(text)
    assert split(tagger.train([[("x", model().tags[0])]], init=copy), text) == split(model(), text)


PIECES = [
    *"学生看猫。，的ก้ำ",
    "do",
    "Dos",
    "fala-lhe",
    "-lhe",
    "học",
    "sinh",
    "é",
    "\u0301",
    "İ",
    "3.5",
    ".",
]
texts = st.lists(
    st.sampled_from([*PIECES, " ", " ", "\n", "\t", '"']) | st.characters(codec="utf-8"),
    max_size=30,
).map("".join)


@pytest.mark.parametrize("model", [han_model, syllable_model, romance_model])
@given(texts, st.booleans())
def test_the_tokens_cover_the_input_exactly(model, text, wrapped):
    found = pipeline_of(model()).tokeniser().split(text.encode(), wrapped=wrapped)
    tokens = found.tokens.text
    assert visible("".join(tokens.strings())) == visible(text)
    assert (tokens.starts < tokens.ends).all() and (tokens.ends[:-1] <= tokens.starts[1:]).all()
    assert all(word and word == word.strip() for word in found.words.strings())
    assert found.offsets[-1] == len(found.words)


def test_a_script_that_the_model_never_saw_gets_a_message():
    with pytest.warns(tagger.TaggerWarning, match="Cyrillic script"):
        assert split(english_model("hmm"), "Совы охотятся.") == "Совы охотятся ."
    with pytest.raises(tagger.TaggerError, match="without spaces"):
        han_model().tag_text("นกฮูกออกล่าเหยื่อในเวลากลางคืนเสมอมาและตลอดไป")
