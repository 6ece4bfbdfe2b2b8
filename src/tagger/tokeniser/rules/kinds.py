"""The kind of each character, as the kernel `_chunks` sees it."""

from collections.abc import Collection

from tagger.characters.folding import LOOK_ALIKES, is_ignored
from tagger.characters.graphemes import INVISIBLE_SPACES, extends
from tagger.characters.scripts import LATIN_VOWELS, unspaced_script

# The bits of a character's kind. No kind is 0, so that a table of them can be filled on demand.
KNOWN = 1
SPACE = 2
LETTER = 4
MARK = 8  # belongs to the character before it
LOWER = 16
SOUNDED = 32  # a vowel, or any letter outside ASCII
UNSPACED = 64  # a letter of a script that is written without spaces, and that the model cannot cut
UNIT = 128  # a letter of such a script that the model can cut. It is a chunk on its own
DIGIT = 256
UNSEEN = 512  # a MARK that only guides the layout. With nothing to belong to, it is white space


def kind_of(code: int, segmented: Collection[str] = ()) -> int:
    """`segmented` names the unspaced scripts that the model can cut into words."""
    character = chr(code)
    if character.isspace() or character in INVISIBLE_SPACES:
        return KNOWN | SPACE
    if extends(character):
        return KNOWN | MARK | UNSEEN * is_ignored(character)
    script = unspaced_script(character)
    if script in segmented and (character.isalpha() or character == "〇"):
        return KNOWN | UNIT
    if not character.isalpha() or character in LOOK_ALIKES:
        return KNOWN | DIGIT * character.isdecimal()
    sounded = not character.isascii() or character.lower() in LATIN_VOWELS
    unspaced = script is not None
    return KNOWN | LETTER | LOWER * character.islower() | SOUNDED * sounded | UNSPACED * unspaced
