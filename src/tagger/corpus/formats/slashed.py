"""Splitting word/TAG at its separator. Detection and both readers of such text use this."""

import re
from itertools import pairwise

import numpy as np

from tagger.core.arrays import Positions
from tagger.core.errors import quote
from tagger.core.strings import Spans
from tagger.core.strings.rows import matching
from tagger.corpus import _scan

DEFAULT_SEPARATOR = "/"
CONFIDENCE = r"[01]\.\d{4}"  # as slash-tagged output writes it
_RULE_LENGTH = 5  # a shorter run of = may be a token


def split_points(tokens: Spans, separator: str) -> Positions:
    """Where the separator before each token's tag starts, or -1 if it has no word and tag."""
    mark = separator.encode()
    points: Positions = _scan.last_separators(tokens.data, tokens.starts, tokens.ends, mark)
    if len(odd := np.flatnonzero(points < 0)):
        # Some tagsets tag punctuation with itself, so "///" is the word "/" with the tag "/".
        odd = odd[matching(tokens.take(odd), lambda token: token[1:].endswith(2 * separator))]
        points[odd] = tokens.ends[odd] - 2 * len(mark)
    return points


def split_tokens(tokens: list[str], separator: str) -> list[tuple[str, str] | None]:
    """The word and the tag of each token, or None if it lacks either."""
    spans, size = Spans.of(tokens), len(separator.encode())
    points = split_points(spans, separator).tolist()
    return [
        None if at < 0 else (spans.data[start:at].decode(), spans.data[at + size : end].decode())
        for start, at, end in zip(spans.starts.tolist(), points, spans.ends.tolist(), strict=True)
    ]


def split_fields(token: str, separator: str) -> tuple[str, str, str] | None:
    """The fields of word/TAG/lemma or word/lemma/TAG. A word and its lemma may hold separators."""
    parts = token.split(separator)
    if len(parts) > 3:
        # Either the tag is in the middle, between two like halves, or it is last.
        half = len(parts) // 2
        is_last = parts[-1].isupper() and not parts[half].isupper()
        cuts = (half, len(parts) - 1) if is_last else (half, half + 1)
        parts = [separator.join(parts[a:b]) for a, b in pairwise((0, *cuts, len(parts)))]
    return (parts[0], parts[1], parts[2]) if len(parts) == 3 and all(parts) else None


def is_label(token: str) -> bool:
    """Whether a line's first token may be a speaker or an id, as A.1: and s12 are, and no word."""
    has_sign = token.endswith(":") or any(map(str.isdecimal, token))
    return has_sign and bool(re.fullmatch(r"[^\W_](?:[^\W_]|[-.])*:?", token))


def untagged(token: str, separator: str) -> str:
    return f"expected word{separator}TAG, found {quote(token)}"


def is_penn_markup_line(line: str) -> bool:
    """A rule between paragraphs, or a line of the copyright notice."""
    line = line.strip()
    return (len(line) >= _RULE_LENGTH and not line.strip("=")) or line.startswith("*x*")


def unescaped(word: str) -> str:
    """The Penn Treebank writes a backslash before a slash or a star."""
    return word.replace("\\/", "/").replace("\\*", "*")
