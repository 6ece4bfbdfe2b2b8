"""Learning the way from raw text to words and sentences, as far as a corpus shows a need."""

import numpy as np

from tagger.core.arrays import offsets_of, rows_of
from tagger.core.strings import Spans
from tagger.features._spelling import hashes
from tagger.tokeniser.conventions import Conventions
from tagger.tokeniser.cut import Cut
from tagger.tokeniser.learnt.cuts import LEAST_ERRORS, DoubtfulCuts
from tagger.tokeniser.learnt.multiwords import Multiwords
from tagger.tokeniser.learnt.segmenter import Segmenter
from tagger.tokeniser.learnt.sentence_ends import SentenceEnds
from tagger.tokeniser.rules.text import TextRules
from tagger.tokeniser.sample import Gold, Sample
from tagger.tokeniser.tokeniser import Learnt
from tagger.words.dictionary import TagDictionary

# The rules are corrected from so many words, to keep training quick. Half as many cost English
# sentences 0.8. Segmenting and expanding use the whole sample.
CORRECTION_WORDS = 160_000
_LARGE = 1.5 * CORRECTION_WORDS  # thinning a smaller sample would save under a third of the work


def learn_tokeniser(sample: Sample, conventions: Conventions, dictionary: TagDictionary) -> Learnt:
    """Each part learns from the result of the parts before it."""
    part = sample.thinned(CORRECTION_WORDS) if len(sample.words) > _LARGE else sample
    rules, cut, gold = _by_rules(part, conventions, dictionary)
    if not len(cut.flags):
        return Learnt()
    if gold.knows_spacing:
        cuts = DoubtfulCuts.learn(cut, gold, rules, is_guessed=False)
    else:
        cuts = _cuts_without_spacing(part, cut, gold, rules, dictionary)

    needs_segmenter = Segmenter.is_needed(cut, gold)
    whole_cut, whole_gold = cut, gold
    if part is not sample and (needs_segmenter or len(sample.words) > len(sample.tokens)):
        _, whole_cut, whole_gold = _by_rules(sample, conventions, dictionary)
    segmenter = None
    if needs_segmenter:
        whole_cut = cuts.apply(whole_cut, rules) if cuts else whole_cut
        segmenter = Segmenter.learn(whole_cut, whole_gold, rules)

    cut = cuts.apply(cut, rules) if cuts else cut
    cut = segmenter.apply(cut, rules) if segmenter else cut
    sentence_ends = SentenceEnds.learn(cut, gold, rules)
    return Learnt(cuts, segmenter, sentence_ends, Multiwords.learn(whole_gold, dictionary))


def learn_sentence_ends(
    sample: Sample, conventions: Conventions, dictionary: TagDictionary
) -> Learnt:
    """Leave the words to the rules, which is quicker when tagging."""
    rules, cut, gold = _by_rules(sample, conventions, dictionary)
    return Learnt(sentence_ends=SentenceEnds.learn(cut, gold, rules))


def _cuts_without_spacing(
    sample: Sample, cut: Cut, gold: Gold, rules: TextRules, dictionary: TagDictionary
) -> DoubtfulCuts | None:
    """Such a corpus shows only marks that are part of a word, as in "ba:t".

    To learn that other marks are not, it needs text in which they touch their words too.
    """
    if np.count_nonzero(~gold.begins_token(cut.tokens.starts)) < LEAST_ERRORS:
        return None
    guess = sample.with_guessed_spacing(rules.conventions.split_hyphens)
    _, cut, gold = _by_rules(guess, rules.conventions, dictionary)
    return DoubtfulCuts.learn(cut, gold, rules, is_guessed=True)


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
    ends = (starts + gold.words.lengths()).clip(max=len(tokens.data))
    slices = Spans(tokens.data, starts.clip(max=len(tokens.data)), ends)
    is_token = is_cut[slices.starts] & (hashes(slices) == hashes(gold.words))
    all_cut = np.logical_and.reduceat(is_token, offsets[:-1])
    apart = all_cut & (np.diff(running[offsets]) == tokens.lengths())

    begins = apart[token_of]
    ends = np.where(begins, ends, tokens.ends[token_of])
    begins[offsets[:-1]] = True
    return gold._replace(
        tokens=Spans(tokens.data, starts[begins], ends[begins]),
        word_offsets=np.append(np.flatnonzero(begins), len(begins)),
        sentences=offsets_of(begins)[offsets[gold.sentences]],
    )
