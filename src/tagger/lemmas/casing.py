"""The case of a guessed lemma: the one that is usual for the word's case and its coarse tag."""

import numpy as np

from tagger.characters.case import CasePairs, capitalise, lower, upper
from tagger.core.arrays import Array, Ids
from tagger.lemmas.edits import UNCHANGED, Edit

WORD_CASES = NO_CAPITAL, FIRST_CAPITAL, ALL_CAPITALS, MIXED = range(4)
LEMMA_CASES = AS_WORD, LOWER, CAPITALISED = range(3)


def word_case(word: str) -> int:
    if word == word.lower():
        return NO_CAPITAL
    if word[1:] == word[1:].lower():
        return FIRST_CAPITAL
    return ALL_CAPITALS if word.isupper() else MIXED


def usual_cases(words: list[str], lemmas: list[str], coarse: Ids) -> Array:
    """[coarse tag, word case]: the lemma case that the most entries have."""
    votes = np.zeros((coarse.max() + 1, len(WORD_CASES), len(LEMMA_CASES)))
    for word, lemma, tag in zip(words, lemmas, coarse.tolist(), strict=True):
        own, its = word_case(word), word_case(lemma)
        changed = {NO_CAPITAL: LOWER, FIRST_CAPITAL: CAPITALISED}.get(its, AS_WORD)
        votes[tag, own, AS_WORD if own == its else changed] += 1
    # With no evidence, a word in capitals is treated as a capitalised one is.
    capitalised = votes[:, FIRST_CAPITAL]
    votes[:, ALL_CAPITALS] += 0.5 * capitalised / np.maximum(capitalised.sum(1, keepdims=True), 1)
    votes[:, MIXED, LOWER] = 0  # such capitals are part of the spelling, as in DVDs
    return votes.argmax(axis=2)


def lemma_in_case(word: str, rule: Edit, case: int, pairs: CasePairs) -> str:
    """It is never empty."""
    if rule == UNCHANGED and case == AS_WORD:
        return word
    lemma = rule.apply(word if case == AS_WORD else lower(word, pairs)).strip()
    if case == CAPITALISED:
        lemma = capitalise(lemma, pairs)
    elif case == AS_WORD and word_case(word) == ALL_CAPITALS:
        lemma = upper(lemma, pairs)  # the rule's new letters too
    return lemma or word
