"""What a treebank holds, and what someone who installs it should be told."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tagger.characters.scripts import count_scripts
from tagger.core.batch import Batch
from tagger.core.columns import FEATS, LEMMA, UPOS, XPOS
from tagger.core.strings import Vocabulary
from tagger.core.strings.rows import equal_to, join
from tagger.corpus.tables.cells import is_blank
from tagger.tokeniser.sample import Gold, Sample

TINY = 10_000  # words; with fewer, many words of any new text are unknown
_LEAST_SCRIPT = 0.1  # of the letters; a script with less is only quoted
_POINTED = 0.3  # marks for each letter; Yiddish, where they are part of the spelling, has fewer
_SAMPLED_WORDS = 2000  # of each batch, to tell the script by
_MOSTLY = 0.9  # of the words; a blank XPOS is scored as a value, and the model seldom gives it
_PUNCTUATION = "punctuation"
# What a treebank may lack: its name, the share of words below which it teaches next to nothing,
# and what follows. In ordinary text, over a tenth of the words are punctuation.
_LACKS = {
    _PUNCTUATION: (
        _PUNCTUATION,
        0.02,
        "sentence ends are hard to find. Give a sentence on each line, with --one-per-line",
    ),
    LEMMA: ("lemmas", 0.1, "the model gives no real ones"),
    FEATS: ("features", 0.01, "the model gives no tense, case or number"),
}
_SCRIPT_NAMES = {"CJK": "Han", "EGYPTIAN": "Hieroglyphs"}  # where Unicode's first word misleads
_UNSAFE = frozenset('"$`\\!%')  # between double quotation marks, in one shell or another
_EXAMPLE_LENGTH = 36  # characters


class Survey(NamedTuple):
    words: int
    having: Counter[str]  # how many words are punctuation, and how many fill each column
    values: dict[str, int]  # how many different ones each column has
    text: str  # words from all through it

    @classmethod
    def of(cls, batches: Iterable[Batch]) -> "Survey":
        """The batches are of CoNLL-U."""
        words, having, texts = 0, Counter[str](), []
        values: dict[str, Vocabulary] = {}
        for batch in batches:
            words += len(batch.words)
            texts.append(join(batch.words.spread(_SAMPLED_WORDS), b" ").data.decode())
            for name, column in batch.columns.items():
                having[name] += int(np.count_nonzero(~is_blank(column)))
                values.setdefault(name, Vocabulary()).add(column)
                if name == UPOS:
                    having[_PUNCTUATION] += int(np.count_nonzero(equal_to(column, ["PUNCT"])))
        return cls(words, having, {name: len(it) for name, it in values.items()}, "".join(texts))

    def scripts(self) -> list[str]:
        """Those that it is written in, the commonest first."""
        counts = count_scripts(self.text)
        names = (name for name, n in counts.most_common() if n >= _LEAST_SCRIPT * counts.total())
        return [_SCRIPT_NAMES.get(name, name.title()) for name in names]

    def notes(self, usual_scripts: Sequence[str]) -> Iterator[str]:
        """`usual_scripts` are those of its language, if that is known."""
        if self.words < TINY:
            yield (
                f"The treebank is tiny: {self.words:,} words to train on. "
                "On other kinds of text, expect many more errors."
            )
        for name, (noun, least, effect) in _LACKS.items():
            is_known = name != _PUNCTUATION or self.having[UPOS]
            if is_known and self.having[name] < least * self.words:
                amount = "almost no" if self.having[name] else "no"
                yield f"The treebank has {amount} {noun}, so {effect}."
        if 0 < (share := self.having[XPOS] / self.words) < _MOSTLY:
            yield f"Only {share:.0%} of its words have an XPOS, so the xpos figures mean little."
        if writing := self._unexpected_writing(usual_scripts):
            yield f"The treebank is written {writing}. The model knows only text written so."

    def _unexpected_writing(self, usual: Sequence[str]) -> str | None:
        scripts = self.scripts()
        if scripts and (missing := [name for name in usual if name not in scripts]):
            return f"in {' and '.join(scripts)} script, not in {' or '.join(missing)}"
        if scripts == ["Han"]:  # each of these two encodings has only one kind
            sizes = [len(self.text.encode(name, "ignore")) for name in ("gb2312", "big5")]
            return f"in {'simplified' if sizes[0] > sizes[1] else 'traditional'} characters"
        if scripts in (["Hebrew"], ["Arabic"]):
            kinds = Counter(map(unicodedata.category, self.text))
            return "with vowel marks" if kinds["Mn"] > _POINTED * kinds["Lo"] else None
        return None


def example_of(batch: Batch) -> str:
    """A short sentence with no mark that a shell would treat specially, or else one made so."""

    def safe(line: str) -> str:
        kept = "".join(each for each in line if each.isprintable() and each not in _UNSAFE)
        return kept.lstrip("- ").rstrip()  # echo takes a first dash for an option

    def faults(line: str) -> tuple[bool, bool, int]:
        has_letters = any(map(str.isalpha, line))
        return not has_letters, safe(line) != line, abs(len(line) - _EXAMPLE_LENGTH)

    lines = Gold.of(Sample.of(batch), one_per_line=True).tokens.data.decode().split("\n")
    return safe(min(lines, key=faults)) or "."
