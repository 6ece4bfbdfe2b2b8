"""Making the labels of the treebanks and of the teacher fit together."""

from collections.abc import Callable

from english.trees import Sentence, Word, is_verb

Tags = tuple[str, str, str]  # UPOS, XPOS, FEATS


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
