"""Sentences in styles that the treebanks lack: curly quotes, title case, fables, posts, emoji."""

import random
from collections.abc import Mapping
from string import ascii_uppercase

from english.trees import Sentence, Word

_SINGLE_QUOTES = ("'", "`", "‘", "’")
_QUOTE_MARKS = "".join(_SINGLE_QUOTES) + '"“”'
_CURLY = {("``", False): "“", ("''", False): "”", ("``", True): "‘", ("''", True): "’"}
_MINOR = ("DET", "ADP", "CCONJ", "PART")
_BLOCKS = (0x1F600, 0x1F64F), (0x1F331, 0x1F4FC), (0x1F680, 0x1F6C5), (0x2600, 0x2615)
_EMOJI = [
    chr(code)
    for first, last in _BLOCKS
    for code in range(first, last + 1)
] + ["❤️", "❤", "✨", "✅", "🤣", "🥰", "🤔", "🇫🇷", "<3", "</3"] * 6  # fmt: skip
# An emoji may go on with a skin tone, a sign of gender or more people.
_ENDINGS = (*map(chr, range(0x1F3FB, 0x1F400)), "\u200d♀️", "\u200d♂️", "\u200d👩\u200d👧", "\ufe0f")


def respelt(sentence: Sentence, marks: Mapping[str, str]) -> Sentence:
    """With its marks as the model will look them up. A mark that changes teaches no lemma."""
    spellings = (marks.get(word.text, word.text) for word in with_curly_quotes(sentence))
    return [
        word if word.text == text else word._replace(text=text, lemma="_")
        for word, text in zip(sentence, spellings, strict=True)
    ]


def with_curly_quotes(sentence: Sentence) -> Sentence:
    """Each quote is spelt as its tag says. A model of such text takes the direction from the mark,
    and is given a straight quote as the curly one that its spacing shows.
    """
    return [
        word._replace(text=_CURLY[word.xpos, word.text in _SINGLE_QUOTES])
        if word.xpos in ("``", "''") and not word.text.strip(_QUOTE_MARKS)
        else word
        for word in sentence
    ]


def in_title_case(sentence: Sentence, draw: random.Random) -> Sentence:
    minor = _MINOR if draw.random() < 0.6 else ()
    if sentence[-1].text == "." and len(sentence) > 1 and draw.random() < 0.8:
        sentence = sentence[:-1]
    return [
        word
        if word.text == "n't" or (place and word.upos in minor)
        else word._replace(text=word.text[0].upper() + word.text[1:])
        for place, word in enumerate(sentence)
    ]


def as_name(noun: Word) -> Word:
    return Word(noun.text.capitalize(), "_", "PROPN", "NNP", "Number=Sing")


def as_fable(sentence: Sentence) -> Sentence:
    """With names such as "the Fox". Title case alone would teach that these are common nouns."""

    def is_character(place: int) -> bool:
        tags = [word.xpos[:2] for word in sentence[place + 1 : place + 2]]
        is_last_noun = sentence[place].xpos == "NN" and tags != ["NN"]
        return place > 0 and sentence[place - 1].lemma == "the" and is_last_noun

    return [as_name(word) if is_character(place) else word for place, word in enumerate(sentence)]


def as_post(sentence: Sentence, names: list[str], draw: random.Random) -> Sentence:
    """With made-up handles and hashtags around it. They are names, as they are in GUM."""

    def marked(mark: str, endings: tuple[str, ...]) -> Sentence:
        parts = draw.sample(names, draw.choice((1, 2)))
        text = mark + "".join(map(draw.choice((str.lower, str.title)), parts))
        return [Word(text + draw.choice(endings), "_", "PROPN", "NNP", "Number=Sing")]

    number, initial = str(draw.randrange(100)), draw.choice(ascii_uppercase)
    handle = marked("@", ("", "", number, f"_{number}", initial))
    hashtags = [word for _ in range(draw.choice((0, 1, 1, 2))) for word in marked("#", ("",))]
    if draw.random() < 0.5:
        sentence = [word._replace(text=word.text.lower(), lemma="_") for word in sentence]
    if draw.random() < 0.55:
        return handle + sentence + hashtags
    if sentence[-1].xpos == "." and draw.random() < 0.6:
        stop = Word(draw.choice((sentence[-1].text, "!", "!!", "!!!")), "_", "PUNCT", ".")
        return [*sentence[:-1], *handle, stop, *hashtags]
    return sentence + handle + hashtags


def with_emoji(sentence: Sentence, draw: random.Random) -> Sentence:
    texts = draw.sample(_EMOJI, draw.choice((1, 1, 2, 3)))
    if len(texts[0]) == 1 and draw.random() < 0.3:
        texts = [texts[0] + draw.choice(_ENDINGS)] * len(texts)
    emoji = [Word(text, text, "SYM", "NFP") for text in texts]
    end = len(sentence)
    place = draw.choice((0, draw.randrange(end), end - 1, end, end))
    if place == end and sentence[-1].upos == "PUNCT" and draw.random() < 0.6:
        return sentence[:-1] + emoji
    return sentence[:place] + emoji + sentence[place:]
