"""Learning the way from raw text to words and sentences, as far as a corpus shows a need."""

import numpy as np

from tagger.core.arrays import offsets_of, rows_of
from tagger.core.strings import Spans
from tagger.tokeniser.conventions import Conventions
from tagger.tokeniser.cut import Cut
from tagger.tokeniser.learnt.cuts import DoubtfulCuts
from tagger.tokeniser.learnt.multiwords import Multiwords
from tagger.tokeniser.learnt.segmenter import Segmenter
from tagger.tokeniser.learnt.sentence_ends import SentenceEnds
from tagger.tokeniser.rules.text import TextRules
from tagger.tokeniser.sample import Gold, Sample
from tagger.tokeniser.tokeniser import Learnt
from tagger.words.dictionary import TagDictionary

# The rules are corrected from so many words, to keep training quick. Twice as many gain English
# sentences 0.8. Segmenting and expanding use the whole sample.
CORRECTION_WORDS = 80_000
_LARGE = 1.5 * CORRECTION_WORDS  # thinning a smaller sample would save under a third of the work


def learn_tokeniser(sample: Sample, conventions: Conventions, dictionary: TagDictionary) -> Learnt:
    """Each part learns from the result of the parts before it."""
    is_large = len(sample.words) > _LARGE
    part = sample.thinned(CORRECTION_WORDS) if is_large else sample
    rules, cut, gold = _by_rules(part, conventions, dictionary)
    if is_large and (Segmenter.is_needed(cut, gold) or Multiwords.is_needed(gold)):
        rules, cut, gold = _by_rules(sample, conventions, dictionary)
    if not len(cut.flags):
        return Learnt()

    cuts = DoubtfulCuts.learn(cut, gold, rules)
    cut = cuts.apply(cut, rules) if cuts else cut
    segmenter = Segmenter.learn(cut, gold) if Segmenter.is_needed(cut, gold) else None
    cut = segmenter.apply(cut) if segmenter else cut
    sentence_ends = SentenceEnds.learn(cut, gold, rules)
    multiwords = Multiwords.learn(gold) if Multiwords.is_needed(gold) else None
    return Learnt(cuts, segmenter, sentence_ends, multiwords)


def _by_rules(
    sample: Sample, conventions: Conventions, dictionary: TagDictionary
) -> tuple[TextRules, Cut, Gold]:
    gold = Gold.of(sample, conventions.underscores)
    rules = TextRules(conventions, dictionary, gold.scripts)
    cut, _ = rules.split(gold.tokens.data)
    return rules, cut, _without_tokens_that_rules_cut(gold, cut)


def _without_tokens_that_rules_cut(gold: Gold, cut: Cut) -> Gold:
    """Where the rules already cut a multi-word token into its words, make those words tokens.

    So English "don't" needs no expansion: it is the tokens "do" and "n't".
    """
    offsets, tokens = gold.word_offsets, gold.tokens
    if len(gold.words) == len(tokens):
        return gold
    token_of, running = rows_of(offsets), offsets_of(gold.words.lengths())
    starts = tokens.starts[token_of] + running[:-1] - running[offsets[:-1]][token_of]
    is_cut = np.zeros(len(tokens.data) + 1, np.bool_)
    is_cut[cut.tokens.starts] = True
    all_cut = np.logical_and.reduceat(is_cut.take(starts, mode="clip"), offsets[:-1])
    apart = all_cut & (np.diff(running[offsets]) == tokens.lengths())

    begins = apart[token_of]
    ends = np.where(begins, starts + gold.words.lengths(), tokens.ends[token_of])
    begins[offsets[:-1]] = True
    return gold._replace(
        tokens=Spans(tokens.data, starts[begins], ends[begins]),
        word_offsets=np.append(np.flatnonzero(begins), len(begins)),
        sentences=offsets_of(begins)[offsets[gold.sentences]],
    )
