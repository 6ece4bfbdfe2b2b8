import pytest
from corpus.helpers import CONLL, CONLLU, PROSE, SLASH, Dribble, corpus, gold, quietly, read, words

from tagger.core.errors import TaggerError
from tagger.corpus.detection.sample import is_sentence
from tagger.corpus.options import ModelHints

SAMPLES = {
    "text": [
        PROSE,
        "Hello\n",
        "Hello .\nGoodbye .\n",
        "Hello.\nThanks.\nBye.\n",
        "Yes and/or no\n",
        "and/or\n",
        "TCP/IP\n",
        "I/O error\n",
        "See https://example.com/a/B or http://example.com/c\n",
        "https://example.com/a https://example.com/b https://example.com/c\n",
        "1/2/2020 3/4/2021 5/6/2022\n",
        "snake_case names use_underscores a lot\n",
        "Owls\thunt at night.\nMice\thide by day.\n",
        "Owls\thunt\t.\nMice\thide\t.\n",
        "1\tOwls hunt at night.\n2\tMice hide by day.\n",
        "Yes, OK\n",
        "Well, owls hunt.\nStill, mice hide.\nSo, we wait.\n",
        "OWLS HUNT MICE\nMICE EAT SEEDS\nWE WAIT IN\n",
        "The dog barks\nA dog runs\nOne dog sits\nNo dog waits\n",
        "Introduction\n\nOwls hunt at night, and sleep by day.\n",
        "# A heading\n\nOwls hunt at night.\n",
        "Title\n=====\nOwls hunt [ mostly ] at night.\n",
        "The FBI said so\n",
        "She sent word that the label was wrong.\n",
        "_____\n",
        "I bought a CD today.\n",
        "3 TO 4 days if you are lucky\n",
        "The CD broke .\n",
        "Keep in touch,\nMike\n",
        "Call __init__ or __new__\n",
        "The CD is on the shelf by the door\n",
        "Dogs\n\nCats bark\n",
        "Thanks,\nKay\n",
    ],
    "slash": [SLASH, "Hello/UH\n", "a_DT b_NN\n", "a/DT\tb/NN\n"],
    "conll": [
        CONLL,
        "Owls\nhunt\n.\n\n",
        "Owls NNS\n\n",
        "Owls NNS B-NP\nhunt VBP B-VP\n\n",
        "Owls NNS owl\nhunt VBP hunt\n\n",
        "Der ART NK\nHund NE SB\nbellt VVFIN HD\n\n",
        "the\td\ndog\tn\n\n",
        "1/2\tCD\nand/or\tCC\n\n",
        "a\tB_NP\tB_NP\nb\tI_NP\tI_NP\n\n",
        "! .\nGo VB\n\n",
        "?\t.\n\nGo\tVB\nnow\tRB\n\n",
        "We ppss\nare ber\nin in\nan at\nodd jj\nstage nn\n\n",
        "sentence id,word,pos tag\n1,Owls,NNS\n",
    ],
    "conllu": [CONLLU, "# text = Owls hunt at night.\n" + CONLLU],
}


def detected(source, model=None, **options):
    reader = corpus(source, **options)
    quietly(list, reader.batches(tagged=False, model=model))
    return reader.detected[0]


@pytest.mark.parametrize(
    ("format", "text"), [(format, text) for format in SAMPLES for text in SAMPLES[format]]
)
def test_a_file_and_a_pipe_are_told_apart_by_content(format, text):
    assert detected(text).format == format
    assert detected(Dribble(text.encode())).format == format


@pytest.mark.parametrize("text", SAMPLES["text"][:1] + SAMPLES["text"][8:])
def test_prose_is_not_a_corpus_even_when_one_is_expected(text):
    with pytest.raises(TaggerError, match="untagged text"):
        list(corpus(text).batches())


@pytest.mark.parametrize("text", ["Owls/NNS hunt ./.\n", "Owls hunt mice/NNS ./.\n"])
def test_slash_with_a_bad_token_is_not_taken_for_prose(text):
    with pytest.raises(TaggerError, match=":1: expected word/TAG"):
        words(Dribble(text.encode()))


def test_unfamiliar_tags_are_known_by_repeating_or_by_the_model():
    assert detected("the d\ndog n\nruns v\n\na d\ncat n\nsits v\n").column == 2
    assert detected("the d\ndog n\n\n", ModelHints(tagset=("d", "n"))).column == 2


def test_a_model_with_spaced_words_waits_for_more_than_one_long_word():
    text = "hội đồng nhân dân\nđi\nhọp\n.\n\n"
    assert words(Dribble(text.encode()), ModelHints(spaced_words=True)) == [text.split("\n")[:4]]


def test_prose_after_a_start_of_single_words_is_not_taken_for_a_word():
    text = b"Owls\nMice\n\nOwls hunt at night, and the mice have learnt to stay at home.\n"
    with pytest.raises(TaggerError, match=r":4: .*--format text"):
        words(Dribble(text))


@pytest.mark.parametrize(
    "text", ["Plan X", "The CD", "Go TO bed", "word tag", "yes/no on/off a/an"]
)
def test_a_lone_phrase_is_tagged_word_by_word(text):
    model = ModelHints(tagset=("NN",))
    assert detected(text, model).format == detected(Dribble(text.encode()), model).format == "text"


@pytest.mark.parametrize("line", ["The CD is on the shelf by the door", "The/DT owl/NN"])
def test_a_pipe_is_not_kept_waiting_by_a_line_that_is_plainly_a_sentence(line):
    assert is_sentence(line, spaced_words=False)


@pytest.mark.parametrize(
    ("text", "tags"),
    [
        ("the/1 owl/2\na/1 1/2/3\n", "1 2 1 3"),
        ("the_1 owl_2\n", "1 2"),
        ("he/3sg we/1pl go/V\n", "3sg 1pl V"),
        ("1\tOWLS\tNNS\n2\tHUNT\tVBP\n3\tMICE\tNNS\n\n", "NNS VBP NNS"),
        ("a/b_NN c/d_VB\n", "NN VB"),
        ("The/DT/0.9900 1/2/CD/1.0000\n", "DT CD"),
        ("el det\nperro nom\nladra ver\n\nla det\ncasa nom\n", "det nom ver det nom"),
        ("perro nom\nladra ver\n. pun\n\n", "nom ver pun"),
        ("1\tthe\tthe\td\n2\tdogs\tdog\tn\n\n", "d n"),
        ("I write to you about the owl.\tbody\nYours very truly, Ann\tsig\n\n", "body sig"),
    ],
)
def test_a_tiny_corpus_may_have_any_tags(text, tags):
    assert gold(text) == tags.split()


def test_the_tags_of_the_model_are_recognised_after_a_slash():
    assert words("the/d owl/2\n", ModelHints(tagset=("d", "2"))) == [["the", "owl"]]


def test_lemmas_are_not_taken_for_tags():
    text = "The\tthe\tDT\nowls\towl\tNNS\nhunted\thunt\tVBD\n\n"
    with pytest.raises(TaggerError, match=r"column 2 looks like lemmas.*--column 3"):
        gold(text)
    assert gold(text, column=2) == ["the", "owl", "hunt"]
    assert gold(text, ModelHints(2, tagset=("DT", "NNS", "VBD"))) == ["DT", "NNS", "VBD"]
    assert words(text) == [["The", "owls", "hunted"]]


def test_slashed_tokens_on_lines_of_their_own_form_sentences():
    assert list(map(len, read("The/DT\nowl/NN\n\nA/DT\nbig/JJ\nmouse/NN\n"))) == [2, 3]
    assert list(map(len, read("Hello/UH\n\nBye/UH\n"))) == [1, 1]


def test_a_model_with_feature_columns_finds_them_in_a_pipe():
    text = b"the lower short\nOwls upper long\n\n"
    assert words(Dribble(text), ModelHints(4, (2, 3))) == [["the", "Owls"]]


def test_options_for_prose_imply_it():
    assert detected("Owls\nhunt\n\n", wrapped=True).format == "text"


@pytest.mark.parametrize(
    ("name", "format", "tokens"),
    [
        ("brown-test.txt", "slash", 115_803),
        ("conll2000-test.txt", "conll", 47_377),
        ("zh-gsd-test.conllu", "conllu", 12_012),
    ],
)
def test_real_corpora_have_their_published_sizes(corpora, name, format, tokens):
    reader = corpus(corpora / name)
    assert sum(len(batch.words) for batch in reader.batches()) == tokens
    assert reader.detected[0].format == format


LONG_WORDS = {
    "Georgian": "ბავშვები სკოლაში წავიდნენ მასწავლებელი წიგნებს კითხულობს",
    "Korean": "아이들에게서는 도서관에서도 공부하였습니다 선생님께서는 운동장에서만 기다리셨습니다",
    "Thai": "นักเรียน โรงเรียน เดินทาง อาจารย์ หนังสือ สอบถาม",
    "Vietnamese": "nghiêng trường chuyển nguyễn thường truyện",
}


@pytest.mark.parametrize("header", ["", "word\tpos\n", "text\tlabel\n"])
@pytest.mark.parametrize("script", LONG_WORDS)
def test_long_words_in_any_script_are_tokens_and_not_prose(script, header):
    tokens = LONG_WORDS[script].split()
    rows = [
        f"{word}\t{tag}\n" for word, tag in zip(tokens, ["NOUN", "ADV", "VERB"] * 2, strict=True)
    ]
    text = header + "".join([*rows[:3], "\n", *rows[3:], "\n"])
    assert words(text) == [tokens[:3], tokens[3:]]


@pytest.mark.parametrize("review", ["这家餐厅的菜很好吃", "อาหารร้านนี้อร่อยมาก"])
def test_a_long_cell_in_a_script_without_spaces_is_prose(review):
    with pytest.raises(TaggerError, match="Pass --text-column review"):
        words(f"id,review\n1,{review}\n2,{review}\n")


@pytest.mark.parametrize("stop", [".", "।", "։", "።"])
def test_lines_that_end_with_the_stop_of_any_script_are_prose(stop):
    source = corpus(f"Hello{stop}\nThanks{stop}\nBye{stop}\n")
    quietly(list, source.batches(tagged=False))
    assert source.detected[0].format == "text"
