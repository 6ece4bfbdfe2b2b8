"""Short sentences, made from the clauses of a treebank.

Treebanks have few sentences like "The dog barks.", so a model of them has little reason to expect
a verb there. A clause is cut down to its verb, subject and complement. It is then said again as a
statement, a question, a command or a headline.
"""

import random
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from english.trees import Sentence, Word
from english.word_lists import WordLists

SWAPPED = 0.5  # the share of nouns and verbs that give way to others from the word list
COMMONEST = 40_000  # words of the cluster list, from which the others are drawn
_MODALS = ("will", "will", "can", "can", "should", "must", "may", "might", "could", "would")
_WATCHING = ("watch", "watch", "see", "hear", "feel", "let", "make")
_NOUNS = ("NN", "NNS")
# Function words that are nouns too. The word list has many more, but only in technical senses.
_ALSO_NOUNS = ("can", "will", "might", "must", "well", "mine", "back", "saw", "being", "while")
_KEPT = {"det": 1.0, "nmod:poss": 1.0, "case": 1.0, "nummod": 1.0, "amod": 0.4, "compound": 0.6}
_IMPERATIVE, _INFINITIVE = "Mood=Imp|VerbForm=Fin", "VerbForm=Inf"
_SINGULAR, _PLURAL = "Number=Sing|Person=3", "Number=Plur|Person=3"
_WHAT, _WHO = (Word(text, text, "PRON", "WP", "PronType=Int") for text in ("what", "who"))
_HOW_MANY = [  # subjects that have no noun
    *(
        Word(text, text, "NUM", "CD", "NumForm=Word|NumType=Card")
        for text in ("two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
    ),
    Word("some", "some", "DET", "DT", "PronType=Ind"),
    *(Word(text, text, "ADJ", "JJ", "Degree=Pos") for text in ("many", "few", "several")),
]
_NOT = Word("not", "not", "PART", "RB", "Polarity=Neg")
_PLEASE = Word("please", "please", "INTJ", "UH")
_AND = Word("and", "and", "CCONJ", "CC")


class Clause(NamedTuple):
    subject: Sentence  # it may be empty
    verb: str  # the lemma
    rest: Sentence
    person: str  # the features that the verb agrees with


def _mark(text: str) -> Word:
    return Word(text, text, "PUNCT", "," if text == "," else ".")


class ShortSentences:
    def __init__(self, treebank: list[Sentence], lists: WordLists, seed: int = 0) -> None:
        self._lists, self._random = lists, random.Random(seed)
        self._others = {tag: self._lemmas_for(tag, treebank) for tag in ("NN", "VB")}
        self._adjectives = [
            word
            for sentence in treebank
            for word in sentence
            if word.xpos == "JJ" and word.relation == "amod" and word.text.islower()
        ]
        self._clauses = [clause for sentence in treebank for clause in self._cut(sentence)]

    def make(self, count: int) -> list[Sentence]:
        made: list[Sentence] = []
        while len(made) < count:
            words = self._said(self._clause())
            if all(word.text for word in words):
                words = _with_right_articles(words)
                first = words[0].text
                made.append([words[0]._replace(text=first[0].upper() + first[1:]), *words[1:]])
        return made

    def _lemmas_for(self, tag: str, treebank: Iterable[Sentence]) -> tuple[list[str], list[float]]:
        """Lemmas, with cumulative weights. One that is both a noun and a verb is drawn more often,
        unless words of its cluster hardly ever have this tag.
        """
        paths, tags = self._lists.paths, self._lists.tags
        uses = Counter((paths.get(w.text), w.xpos[:2]) for sentence in treebank for w in sentence)
        lemmas, weights = [], []
        for rank, word in enumerate(list(paths)[:COMMONEST]):
            if tag in tags.get(word, ()) and len(word) > 2 and word.islower():
                own, other = (uses[paths[word], each] for each in (tag, "NNVB".replace(tag, "")))
                share = (own + 1) / (own + other + 2)
                closed = sum(uses[paths[word], each] for each in ("IN", "RB", "DT", "PR", "MD"))
                is_open = closed < own + other or (word == "like" and tag == "VB")
                if is_open and word not in ("have", "be", "do"):
                    lemmas.append(word)
                    is_ambiguous = "VB" in tags[word] and not tags[word].isdisjoint(("NN", "JJ"))
                    rarity = 1 + 3 * (uses[paths[word], "JJ"] > own + other)
                    weights.append(share**0.5 * (1 + 3 * is_ambiguous) / rarity / (rank + 2000))
        return lemmas, list(accumulate(weights))

    def _cut(self, sentence: Sentence) -> Iterator[Clause]:
        def children(head: int, *relations: str) -> list[int]:
            return [i for i, w in enumerate(sentence) if w.head == head and w.relation in relations]

        def phrase(head: int, depth: int = 0) -> list[int]:
            kept = [
                i
                for i in children(head, *_KEPT)
                if self._random.random() < _KEPT[sentence[i].relation]
            ]
            if not depth and self._random.random() < 0.3:
                kept += children(head, "nmod")[:1]
            return sorted([head, *(j for i in kept for j in phrase(i, depth + 1))])

        for place, verb in enumerate(sentence):
            if (
                verb.upos != "VERB"
                or "Voice=Pass" in verb.feats
                or children(place, "ccomp", "xcomp")
            ):
                continue
            after = [i for i in children(place, "compound:prt", "iobj", "obj") if i > place]
            extra = [i for i in children(place, "obl", "advmod", "obl:unmarked") if i > place]
            if not after or self._random.random() < 0.4:
                after += extra[:1]
            rest = [sentence[i] for i in sorted(j for i in after for j in phrase(i))]
            subject, person = [], ""
            for head in children(place, "nsubj")[:1]:
                noun = sentence[head]
                if noun.xpos in (*_NOUNS, "NNP") or (
                    noun.xpos == "PRP" and "Case=Nom" in noun.feats
                ):
                    subject = [_uncapitalised(sentence[i]) for i in phrase(head)]
                    number = "Plur" if "Number=Plur" in noun.feats else "Sing"
                    person = f"Number={number}|Person={noun.feats.partition('Person=')[2][:1] or 3}"
            if len(subject) <= 4 and len(rest) <= 6 and self._lists.form(verb.lemma, "VBZ"):
                yield Clause(subject, verb.lemma, rest, person)

    def _clause(self) -> Clause:
        clause = self._random.choice(self._clauses)
        # Pronouns make the verb easy to find, so most of them give way to nouns.
        while self._random.random() < 0.9 and all(w.xpos == "PRP" for w in clause.subject):
            other = self._random.choice(self._clauses)
            clause = clause._replace(subject=other.subject, person=other.person)
        if self._random.random() < 0.4:
            return clause
        verb = self._other("VB") if self._random.random() < SWAPPED else clause.verb
        rest = [] if self._random.random() < 0.25 else clause.rest
        subject, person = clause.subject, clause.person
        if subject and self._random.random() < 0.2:
            subject = self._bare_phrase()
            person = _PLURAL if subject[-1].xpos == "NNS" else _SINGULAR
        elif subject and self._random.random() < 0.04:
            subject, person = [self._random.choice(_HOW_MANY)], _PLURAL
        if rest and rest[0].xpos in ("DT", "PRP$") and self._random.random() < 0.25:
            rest = self._bare_phrase()
        return Clause(self._swapped(subject), verb, self._swapped(rest), person)

    def _bare_phrase(self) -> Sentence:
        """A noun with no determiner, and perhaps with an adjective or another noun before it."""
        draw, before = self._random.random(), []
        if draw < 0.2:
            before = [self._noun("NN")]
        elif draw < 0.4:
            before = [self._random.choice(self._adjectives)]
        return [*before, self._noun("NNS" if self._random.random() < 0.65 else "NN")]

    def _noun(self, tag: str) -> Word:
        lemma, number = self._other("NN"), "Plur" if tag == "NNS" else "Sing"
        return Word(self._lists.form(lemma, tag) or "", lemma, "NOUN", tag, f"Number={number}")

    def _other(self, tag: str) -> str:
        lemmas, weights = self._others[tag]
        return self._random.choices(lemmas, cum_weights=weights)[0]

    def _swapped(self, words: Sentence) -> Sentence:
        swapped = list(words)
        for i, word in enumerate(words):
            if word.xpos in _NOUNS and self._random.random() < SWAPPED:
                lemma = self._other("NN")
                if i and words[i - 1].xpos in ("DT", "PRP$", "JJ") and self._random.random() < 0.03:
                    lemma = self._random.choice(_ALSO_NOUNS)
                if text := self._lists.form(lemma, word.xpos):
                    swapped[i] = word._replace(text=text, lemma=lemma)
        return swapped

    def _verb(self, lemma: str, tag: str, feats: str) -> Word:
        return Word(self._lists.form(lemma, tag) or "", lemma, "VERB", tag, feats)

    def _finite(self, lemma: str, person: str, is_past: bool) -> Word:
        tag = "VBD" if is_past else "VBZ" if person == _SINGULAR else "VBP"
        tense = "Past" if is_past else "Pres"
        return self._verb(lemma, tag, f"Mood=Ind|{person}|Tense={tense}|VerbForm=Fin")

    def _said(self, clause: Clause) -> Sentence:
        draw = self._random.random
        kind = draw()
        if not clause.subject or kind < 0.18:
            return self._command(clause)
        subject, lemma, rest, person = clause
        stop = [_mark("!" if draw() < 0.05 else ".")] * (draw() < 0.9)
        if kind < 0.24:
            return self._with_be(clause)
        if kind < 0.27:
            return self._seen(clause) + stop
        if kind < 0.66:
            return self._statement(clause) + stop
        if kind < 0.74:
            words = [*subject, self._finite(lemma, person, False), *rest]
            return [word for word in words if word.lemma not in ("the", "a")]  # a headline
        modal = self._random.choice(_MODALS)
        helper = Word(modal, modal, "AUX", "MD", "VerbForm=Fin")
        if draw() < 0.45:
            helper = self._finite("do", person, draw() < 0.4)._replace(upos="AUX")
        verb = self._verb(lemma, "VB", _INFINITIVE)
        if kind < 0.8:
            return [*subject, helper, *[_NOT] * (helper.lemma == "do"), verb, *rest, *stop]
        if draw() < 0.08:
            return [_WHO, self._finite(lemma, _SINGULAR, False), *rest, _mark("?")]
        if draw() < 0.15:
            return [_WHAT, helper, *subject, verb, _mark("?")]
        asking = self._random.choice(("why", "when", "where", "how"))
        rest = rest if draw() < 0.7 else []  # the verb is hardest to find when it comes last
        opening = [Word(asking, asking, "ADV", "WRB", "PronType=Int")] * (draw() < 0.35)
        return [*opening, helper, *subject, verb, *rest, _mark("?")]

    def _plain(self, clause: Clause) -> Sentence:
        while not clause.subject:
            clause = self._clause()
        verb = self._finite(clause.verb, clause.person, self._random.random() < 0.2)
        return [*clause.subject, verb, *clause.rest]

    def _statement(self, clause: Clause) -> Sentence:
        """Some have a second clause, so that a verb nearby does not rule out another."""
        words, draw = self._plain(clause), self._random.random()
        if draw > 0.2:
            return words
        second = self._plain(self._clause())
        if draw < 0.08:
            return [*words, _AND, *second]
        text = self._random.choice(("if", "because", "as", "while", "before", "until"))
        link = Word(text, text, "SCONJ", "IN")
        return [*words, link, *second] if draw < 0.14 else [link, *words, _mark(","), *second]

    def _seen(self, clause: Clause) -> Sentence:
        """As in "We watched the boat sink", where the second verb has no ending and no "to"."""
        watcher = self._clause()
        if not watcher.subject or clause.subject[0].xpos == "PRP":
            return self._plain(clause)
        sees = self._finite(self._random.choice(_WATCHING), watcher.person, True)
        verb = self._verb(clause.verb, "VB", _INFINITIVE)
        return [*watcher.subject, sees, *clause.subject, verb, *clause.rest]

    def _with_be(self, clause: Clause) -> Sentence:
        """Here the ambiguous words are nouns, which keeps the other sentences in balance."""
        subject, person = clause.subject, clause.person
        if person not in (_SINGULAR, _PLURAL):
            return self._plain(clause)
        text, tag = ("is", "VBZ") if person == _SINGULAR else ("are", "VBP")
        verb = Word(text, "be", "AUX", tag, f"Mood=Ind|{person}|Tense=Pres|VerbForm=Fin")
        adjective = self._random.choice(self._adjectives)
        if self._random.random() < 0.3:
            return [verb, *subject, adjective, _mark("?")]
        return [*subject, verb, adjective, _mark(".")]

    def _command(self, clause: Clause) -> Sentence:
        draw = self._random.random
        while not clause.rest:
            clause = self._clause()
        words = [self._verb(clause.verb, "VB", _IMPERATIVE), *clause.rest]
        if draw() < 0.15:
            second = self._clause()
            words += [_AND, self._verb(second.verb, "VB", _IMPERATIVE), *second.rest]
        return [*[_PLEASE] * (draw() < 0.08), *words, _mark("!" if draw() < 0.1 else ".")]


def _with_right_articles(words: Sentence) -> Sentence:
    return [
        word._replace(text="an" if following.text[0] in "aeiou" else "a")
        if word.lemma == "a"
        else word
        for word, following in zip(words, [*words[1:], words[0]], strict=True)
    ]


def _uncapitalised(word: Word) -> Word:
    is_name = word.text == "I" or not word.lemma.islower()
    return word if is_name else word._replace(text=word.text.lower())
