"""The tokens that look alike in every language.

Each pattern is matched at the start of a token, within one chunk of bounded length.
"""

import re
from functools import cache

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
    \.{2,}+ (?! [?!] ) | …[….]*+ | [.?!]++ | `` | '' | (?P<repeated> [-*=_~<>+\#$/] ) (?P=repeated)*+ | .
"""

_WORD = r"""
    (?: (?<! [\w.] ) \. (?= \d ) | [@\#] (?= [^\W\d] ) | (?<! \w ) ' (?= \d\d s?\b (?!') ) )?
    [^\W_]++
    (?: (?: [-'&./·@] | _++ | \\/ | \.- | (?<=\d) [,:] (?=\d) ) [^\W_]++ )*+
"""


@cache
def token_pattern(addresses: bool) -> re.Pattern[str]:
    """Matches a `word`, which conventions may cut further, a `whole` token, a `smiley` or marks.

    Addresses cost most of the time to compile, and most texts have none.
    """
    whole = "|".join([_URL, _EMAIL, _PATH, _BRACKET_NAME] if addresses else [_BRACKET_NAME])
    return re.compile(
        f"(?P<whole>{whole}) | (?P<word>{_WORD}) | (?P<smiley>{_SMILEY}) | {_MARKS}",
        re.VERBOSE | re.DOTALL,
    )


def may_hold_address(chunk: str) -> bool:
    return "@" in chunk or "/" in chunk or "www." in chunk.lower()
