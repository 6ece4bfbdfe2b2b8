"""A step of an HMM, as its transition and its emission."""

import math

from tagger.algorithms.explainer import Explainer, Move, Sentence, Term


def explainer(sentence: Sentence) -> Explainer:
    return (HmmExplainer if sentence.scorer.has_counts else TableExplainer)(sentence)


class TableExplainer(Explainer):
    def terms(self, step: Move) -> list[Term]:
        emission = self.emission(step)
        return [Term("transition", step.score(self.lattice) - emission), Term("emission", emission)]

    def emission(self, step: Move) -> float:
        return float(self.lattice.scores[step.candidate])


class HmmExplainer(TableExplainer):
    def emission(self, step: Move) -> float:
        return math.log(self.lattice.emission(step.position, step.previous, step.candidate))

    def note(self, token: int) -> str | None:
        hmm = self.sentence.scorer
        word = int(self.sentence.word_ids[token])
        seen = sum(hmm.unknown_words.entries.row(word).values()) if word >= 0 else 0
        if seen > hmm.guess_weights.common:
            return None
        ending = self.sentence.builder.guesser.longest_ending(self.sentence.words[token])
        if not seen:
            guess = f"guessed from -{ending}" if ending else "no ending like it"
            return f"unknown; {guess}"
        # Only worth saying where the guess has added a tag.
        known = hmm.unknown_words.entries.row(word)
        first, end = self.lattice.starts[token + 1 : token + 3]
        if ending and any(tag not in known for tag in self.lattice.tags[first:end]):
            return f"seen {seen:.0f}×; also guessed from -{ending}"
        return None
