"""Making the labels of the treebanks and of the teacher fit together."""

from collections import defaultdict
from collections.abc import Callable
from itertools import chain

from english.trees import Sentence, Word, is_verb
from english.word_lists import WordLists

Tags = tuple[str, str, str]  # UPOS, XPOS, FEATS
_INFLECTED_VERBS = ("VBD", "VBN", "VBG", "VBZ")


def tags_of(word: Word) -> Tags:
    return word.upos, word.xpos, word.feats


def consistent(sentences: list[Sentence], seen: set[Tags]) -> list[Sentence]:
    """The teacher chooses each column on its own. A word whose tags were never `seen` together
    keeps only its Penn tag.
    """
    return [
        [word if tags_of(word) in seen else word._replace(upos="_", feats="_") for word in sentence]
        for sentence in sentences
    ]


def without_lemmas(sentences: list[Sentence], is_chosen: Callable[[str], bool]) -> list[Sentence]:
    return [[w._replace(lemma="_") if is_chosen(w.text) else w for w in each] for each in sentences]


def with_likely_lemmas(
    sentences: list[Sentence], ewt: list[Sentence], lists: WordLists
) -> list[Sentence]:
    """Without the lemmas that go against EWT (people: person) or the word list (elves: elve).

    Some of the latter correct a slip (wandering: wonder), which is wrong for any other text.
    """
    in_ewt, listed = defaultdict(set), lists.lemmas()
    for word in chain(*ewt):
        in_ewt[word.text, word.xpos].add(word.lemma)

    def is_likely(word: Word) -> bool:
        form = word.text, word.xpos
        is_plural = word.xpos == "NNS" and word.lemma != word.text  # "pants" is its own lemma
        is_inflected = is_plural or word.xpos in _INFLECTED_VERBS
        if is_inflected and form in listed and word.lemma not in listed[form]:
            return False
        if is_plural and word.text.removesuffix("ves") + "f" in listed.get(form, ()):
            return word.lemma.endswith("f")  # "leaves" is seldom the plural of "leave"
        return form not in in_ewt or word.lemma in in_ewt[form]

    return [[w if is_likely(w) else w._replace(lemma="_") for w in each] for each in sentences]


def with_right_label(tagged: list[Sentence], gold: list[Sentence]) -> list[Sentence]:
    """The noun-verb sentences in which the teacher agrees on whether the hard word is a verb."""

    def agrees(word: Word, given: Word) -> bool:
        return given.xpos == "_" or is_verb(word.xpos) == (given.xpos == "VERB")

    return [ours for ours, given in zip(tagged, gold, strict=True) if all(map(agrees, ours, given))]


def with_ewt_features(gum: list[Sentence], tagged: list[Sentence]) -> list[Sentence]:
    """GUM has other conventions for features, so the teacher gives them, apart from verbs'."""

    def chosen(word: Word, guess: Word) -> Word:
        if word.upos not in ("VERB", "AUX"):
            agrees = (word.upos, word.xpos) == (guess.upos, guess.xpos)
            return word._replace(feats=guess.feats) if agrees else word
        is_command = "Mood=Imp" in word.feats  # EWT gives that no person
        return word._replace(feats=word.feats.replace("Person=2|", "")) if is_command else word

    return [list(map(chosen, *pair)) for pair in zip(gum, tagged, strict=True)]
