"""The radical of a Chinese character, which often hints at its meaning."""

import unicodedata
from bisect import bisect_right
from functools import cache

_FIRST, _LAST = "\u4e00", "\u9fa5"  # Unicode orders this block by radical
_KANGXI_RADICALS = range(0x2F00, 0x2FD6)


@cache
def _radicals() -> list[str]:
    """The first character of each run: NFKC maps each Kangxi radical to it."""
    return sorted(unicodedata.normalize("NFKC", chr(code)) for code in _KANGXI_RADICALS)


def radical(character: str) -> str:
    """It is empty for any other character. Saved models depend on the result."""
    if not _FIRST <= character <= _LAST:
        return ""
    return _radicals()[bisect_right(_radicals(), character) - 1]
