"""Noticing text that a model cannot read: an unsegmented script, or a script it never saw."""

import re
from collections.abc import Collection

import numpy as np

from tagger.characters.scripts import KANA, UNSPACED_SCRIPTS, count_scripts, unspaced_blocks
from tagger.tokeniser.cut import WHOLE, Cut
from tagger.words.dictionary import TagDictionary

_LONGEST_WORD = 22  # by `_length`; that is seven Chinese characters
_SAMPLE = 4096  # characters of a line or a text that are looked at, which bounds the time
_KNOWN_SAMPLE = 2000  # the same for the model's words
_QUOTED_ONE_IN = 3  # chunks; a line with fewer in an unspaced script only quotes that script
_LEAST_LETTERS = 4  # fewer may be symbols, such as π
_SEEN_ONE_IN = 200  # letters of the model's words; a rarer script was only quoted in the corpus


def unsegmented_lines(lines: list[str], segmented: Collection[str]) -> list[int]:
    """The lines in a script without spaces, other than those that the model can cut into words."""
    letters = unspaced_blocks(without=segmented)
    chunk = re.compile(rf"[{letters}]\S*")
    found = []
    for number, line in enumerate(lines):
        chunks = chunk.findall(line, 0, _SAMPLE)
        more_than_quoted = chunks and _QUOTED_ONE_IN * len(chunks) >= len(line[:_SAMPLE].split())
        if more_than_quoted and _length(" ".join(chunks), letters) > _LONGEST_WORD * len(chunks):
            found.append(number)
    return found


def left_uncut(cut: Cut, lines: list[int]) -> Cut:
    """On these lines, counted from 0, only white space parts the tokens."""
    breaks = np.flatnonzero(np.frombuffer(cut.tokens.data, np.uint8) == ord("\n"))
    on_them = np.isin(np.searchsorted(breaks, cut.tokens.starts), lines)
    flags = np.where(on_them, cut.flags | np.uint8(WHOLE), cut.flags)
    return Cut(cut.tokens, flags).joined(~on_them | (cut.spaces() > 0))


def _length(text: str, letters: str) -> int:
    """Roughly in letters of an alphabet. Punctuation that touches a letter counts for much more."""
    weights = {
        f"[{letters}]": 1,
        f"[{UNSPACED_SCRIPTS['han']}]": 2,
        f"[{KANA}]": -1,
        f"[{letters}][。，、！？]": 12,
    }
    return sum(weight * len(re.findall(pattern, text)) for pattern, weight in weights.items())


def unseen_script(text: str, dictionary: TagDictionary) -> str | None:
    """The name of the script that most of a text is in, if the model's words hardly have it."""
    counts = count_scripts(text[:_SAMPLE])
    for script, count in counts.most_common(1):
        if count >= _LEAST_LETTERS and 2 * count > counts.total():
            known = count_scripts("".join(dictionary.words.spread(_KNOWN_SAMPLE).strings()))
            if _SEEN_ONE_IN * known[script] < known.total():
                return "Chinese" if script == "CJK" else script.capitalize()
    return None
