"""The tokens that look alike in every language.

Each pattern is matched at the start of a token, within one chunk of bounded length.
"""

import re
from functools import cache

from tagger.words import english

# The patterns spell these out, so shapes must show them.
NAMES = ("www", "mailto")

_URL = r"""
    (?: [A-Za-z]{2,12}:// | (?i:www\.|mailto:) )
    (?: [^<>()\[\]"“”«»] | \( [^()]{0,99} \) )*   # brackets only in pairs
    (?: [\w/=#] | \( [^()]{0,99} \) )             # closing punctuation is the sentence's
"""
_EMAIL = r"\w [\w.+%'-]{0,63}+ @ \w++ (?: [.-] \w++ )*+"
_PATH = r"[\w-]{1,63}+ (?: \. [\w-]++ ){0,8}? \. [a-z]{2,4} / [\w/.?=&%\#~+-]* (?<![.?])"

_SMILEY = r"""
    (?: [:;=] [-'^o]? (?: \)++ | \(++ | [DPpO\]/|*] ) | <3++ | \^_*+\^ | -_++- ) (?! [\w/] )
    | \(: $
"""
_BRACKET_NAME = r"-[LR][RSC]B-"
_MARKS = r"""
    [.…]++ | [?!]++ | `` | '' | (?P<repeated> [-*=_~<>+\#$/\\] ) (?P=repeated)*+ | .
"""

# Unicode's rules for words keep these too: Armenian's marks of tone, and Hebrew's of abbreviation.
_INSIDE_WORDS = "\u055b\u055c\u055e\u05f3\u05f4"
_WORD = rf"""
    (?: (?<! [^(\[] ) (?: \. | [-+] (?=\d) )                # .doc .5 -40
      | (?<= [^\w.] ) \. (?=\d)                             # $.50
      | [@\#] (?= [^\W\d] )                                 # @name #topic
      | {english.DECADE}
    )?
    [^\W_]++
    (?: (?: [-'&/·@{_INSIDE_WORDS}] | \. (?! [¹²³⁰-⁹] ) | _++ | \\/ | \.-
          | {english.POSSESSIVE_AFTER_STOP} | (?<=\d) [,:\u066b\u066c] (?=\d) ) [^\W_]++ )*+
    (?: (?<= \b[A-Z] ) (?: \+\+ | \# ) (?!\w) )?            # C++
    \u05f3?                                                 # a geresh
"""


def next_token(chunk: str, at: int) -> tuple[str | None, int]:
    """The kind and the end of what begins here.

    The kinds are `word`, which conventions may cut further, `whole`, `smiley` and `marks`.
    Patterns take milliseconds to compile, so a plain sentence is split without any, and most
    others without those for addresses.
    """
    rest = chunk[at:]
    if len(rest) == 1 and not rest.isalnum():
        return "marks", len(chunk)
    if (word := rest.rstrip(".,?!")).isalnum():
        return "word", at + len(word)
    match = _pattern("@" in rest or "/" in rest or "www." in rest.lower()).match(chunk, at)
    assert match  # any character is a mark
    return match.lastgroup, match.end()


@cache
def _pattern(addresses: bool) -> re.Pattern[str]:
    whole = "|".join([_URL, _EMAIL, _PATH, _BRACKET_NAME] if addresses else [_BRACKET_NAME])
    return re.compile(
        f"(?P<whole>{whole}) | (?P<word>{_WORD}) | (?P<smiley>{_SMILEY}) | (?P<marks>{_MARKS})",
        re.VERBOSE | re.DOTALL,
    )
