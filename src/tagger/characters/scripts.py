"""Writing systems: which one a letter belongs to, and which put no spaces between words."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection

# For each script without spaces, its blocks of Unicode, written as in a regular expression.
# "han" includes the Japanese kana.
UNSPACED_SCRIPTS = {
    "han": "\u3005-\u3007\u3040-\u312f\u31f0-\u9fff\uf900-\ufaff\uff66-\uff9f\U00020000-\U0003ffff",
    "thai": "\u0e00-\u0e7f",
    "lao": "\u0e80-\u0eff",
    "tibetan": "\u0f00-\u0fff",
    "myanmar": "\u1000-\u109f",
    "khmer": "\u1780-\u17ff",
}
SPACE_AFTER_SENTENCE = frozenset(["thai", "lao"])  # in these, a space stands for a stop
LATIN_VOWELS = "aeiouy"
KANA = "\u3040-\u30ff"
_GREEK_BLOCKS = "\u0370-\u03ff\u1f00-\u1fff"
# The scripts in which one character says much about a word: nearly those above, and Korean.
# The attributes of saved models depend on these exact blocks.
_SUBWORD_BLOCKS = "\u0e00-\u109f\u1780-\u17ff\u2e80-\ud7ff\U00020000-\U0003ffff"
_FIRST_IN_BLOCKS = "\u0e00"  # comparing with it is a quick answer for most alphabets


def _is_in(blocks: str, character: str) -> bool:
    """Compiling a regular expression for such large blocks would take milliseconds."""
    return any(
        low <= character <= high for low, high in zip(blocks[::3], blocks[2::3], strict=True)
    )


def unspaced_script(character: str) -> str | None:
    """The name in `UNSPACED_SCRIPTS` of a character's script, if it is there."""
    if character < _FIRST_IN_BLOCKS:
        return None
    return next((name for name, each in UNSPACED_SCRIPTS.items() if _is_in(each, character)), None)


def unspaced_blocks(without: Collection[str] = ()) -> str:
    """The blocks of all unspaced scripts but those named, to put inside [] in a pattern."""
    return "".join(blocks for name, blocks in UNSPACED_SCRIPTS.items() if name not in without)


def count_unspaced(text: str) -> Counter[str]:
    """How many characters the text has of each script without spaces."""
    if max(text, default="") < _FIRST_IN_BLOCKS:
        return Counter()
    return Counter({name: len(re.findall(f"[{b}]", text)) for name, b in UNSPACED_SCRIPTS.items()})


def is_greek(character: str) -> bool:
    return _is_in(_GREEK_BLOCKS, character)


def is_subword(character: str) -> bool:
    """Whether a character is a part of a word in its own right, as in Chinese and Korean."""
    return character >= _FIRST_IN_BLOCKS and _is_in(_SUBWORD_BLOCKS, character)


def may_be_initial(word: str) -> bool:
    """Whether a word is one or two letters of an alphabet without capitals, with any vowel signs.

    An initial may take two, since some scripts spell out the name of the letter.
    """
    letters = [each for each in word if unicodedata.category(each)[0] != "M"]
    is_caseless = all(unicodedata.category(each) == "Lo" for each in letters)
    return 0 < len(letters) <= 2 and is_caseless and not is_subword(word[0])


def count_scripts(text: str) -> Counter[str]:
    """Count letters by the first word of their names in Unicode, such as LATIN or CJK."""
    scripts: Counter[str] = Counter()
    for character, count in Counter(text).items():
        if character.isalpha():
            scripts[unicodedata.name(character, "unknown").split()[0].split("-")[0]] += count
    return scripts
