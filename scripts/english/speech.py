"""Speech, as novels quote it and as people chat.

In the other texts, a capital after a quotation mark mostly begins a title. In a novel it begins a
sentence, which may be a single word.
"""

import random
from collections import Counter

from english.restyling import as_name
from english.trees import Sentence, Word
from english.word_lists import WordLists
from tagger.words.english import SPEECH_VERBS

# How often a cry of one word has each tag.
_CRIES = {"VB": 45, "NNP": 18, "JJ": 13, "UH": 10, "NN": 8, "RB": 6}
_LEAST_USES = 4  # of such a word, in the treebanks
_PAST = "Mood=Ind|Number=Sing|Person=3|Tense=Past|VerbForm=Fin"
_VERBS = sorted(verb for verb in SPEECH_VERBS if verb.endswith("ed")) + ["said"] * 40
_SPEAKERS = [
    Word(text, text, "PRON", "PRP", f"Case=Nom|Gender={gender}|Number=Sing|Person=3|PronType=Prs")
    for text, gender in (("he", "Masc"), ("she", "Fem"))
]
_THE = Word("the", "the", "DET", "DT", "Definite=Def|PronType=Art")
_CONTRACTIONS = {"has": "'s", "is": "'s", "had": "'d", "would": "'d"}
_CHAT = "lol lmao lmfao rofl omg omfg wtf smh tbh ngl imo idk ikr ugh meh nah yay yikes bruh haha"
_ADVERBS = ("rn", "btw", "af", "tho", "rly", "irl")
_YOU_ALL = "Case=Nom|Number=Plur|Person=2|PronType=Prs"


def _mark(text: str, tag: str) -> Word:
    return Word(text, text, "PUNCT", tag)


class Speech:
    def __init__(self, treebank: list[Sentence], lists: WordLists, draw: random.Random) -> None:
        def may_be_cry(word: Word) -> bool:
            """A noun that is a verb too would be heard as a command."""
            if word.xpos == "NNP":
                return word.text.istitle() and word.text.lower() not in lists.tags
            is_plain = word.text.islower() and word.text == word.lemma and word.upos != "AUX"
            return is_plain and (word.xpos != "NN" or "VB" not in lists.tags.get(word.text, ()))

        uses = Counter(Word(*word[:5]) for sentence in treebank for word in sentence)
        common = [word for word, n in uses.items() if n >= _LEAST_USES and word.text.isalpha()]
        self._words = {
            tag: [w for w in common if w.xpos == tag and may_be_cry(w)] for tag in _CRIES
        }
        self._draw = draw

    def cry(self) -> Sentence:
        """A sentence of one word."""
        (tag,) = self._draw.choices(list(_CRIES), list(_CRIES.values()))
        word = self._draw.choice(self._words[tag])
        feats = "Mood=Imp|VerbForm=Fin" if tag == "VB" else word.feats
        stop = _mark(self._draw.choice("!!."), ".")
        return [word._replace(text=word.text.capitalize(), feats=feats), stop]

    def quoted(self, sentence: Sentence) -> Sentence:
        """In quotation marks: alone, or before or after the words that say who speaks."""
        draw = self._draw
        opening, closing = map(_mark, draw.choice(("“”", "“”", "‘’")), ("``", "''"))
        speaker = self._speaker()
        verb = Word(draw.choice(_VERBS), "_", "VERB", "VBD", _PAST)
        comma, kind = _mark(",", ","), draw.random()
        if kind < 0.3:
            return [opening, *sentence, closing]
        if kind < 0.4:
            speaker[0] = speaker[0]._replace(text=speaker[0].text.capitalize())
            return [*speaker, verb, comma, opening, *sentence, closing]
        if sentence[-1].text == ".":
            sentence = [*sentence[:-1], comma]
        who = [verb, *speaker] if draw.random() < 0.3 else [*speaker, verb]
        return [opening, *sentence, closing, *who, _mark(".", ".")]

    def _speaker(self) -> Sentence:
        """Such as "she", "Ann", "the judge" or "the Rabbit"."""
        name, noun = (self._draw.choice(self._words[tag]) for tag in ("NNP", "NN"))
        alone = ([word] for word in (*_SPEAKERS, name))
        return self._draw.choice([*alone, [_THE, noun], [_THE, as_name(noun)]])


def contracted(sentence: Sentence) -> Sentence:
    """With "she has" as "she's", and "I had" as "I'd". Each keeps its tags and its lemma."""
    return [
        word._replace(text=_CONTRACTIONS.get(word.text, word.text))
        if place and word.upos == "AUX" and sentence[place - 1].xpos in ("PRP", "WP", "EX")
        else word
        for place, word in enumerate(sentence)
    ]


def as_chat(sentence: Sentence, draw: random.Random) -> Sentence:
    """In lower case, with no stop, and with a word that is common in chat at one end."""
    words = [word._replace(text=word.text.lower(), lemma="_") for word in sentence]
    words = words[:-1] if words[-1].upos == "PUNCT" else words
    kind = draw.random()
    if kind < 0.1:
        extra = Word(draw.choice(("y'all", "yall")), "y'all", "PRON", "PRP", _YOU_ALL)
    elif kind < 0.35:
        text = draw.choice(_ADVERBS)
        extra = Word(text, text, "ADV", "RB")
    else:
        text = draw.choice(_CHAT.split())
        extra = Word(text, text, "INTJ", "UH")
    return [extra, *words] if draw.random() < 0.3 else [*words, extra]
