"""Recognising XML and HTML, which are not read, so that they are not taken for prose."""

import re

from tagger.corpus.detection.sample import Fit, Grade
from tagger.corpus.reading import Reading
from tagger.corpus.tables.lines import is_markup

_INLINE_SHARE = 0.25  # of lines with tags among their words; a vertical file may have a few


def fit(lines: list[str], reading: Reading) -> Fit | None:
    """A vertical file has markup too, but only on lines of its own. It fits columns better."""
    filled = [line.strip() for line in lines if line.strip()]
    if not filled or not re.match(r"<([?!]|[A-Za-z][\w:.-]*[\s/>]|[A-Za-z][\w:.-]*$)", filled[0]):
        return None
    if filled[0].startswith("<!--") and not "".join(filled[1:2]).startswith("<"):
        return None
    others = [line for line in filled if not is_markup(line)]
    inline = sum(bool(re.search(r"</[A-Za-z][\w:.-]*>|\w=[\"'].*/?>", line)) for line in others)
    is_declared = filled[0].lower().startswith(("<?xml", "<!doctype", "<html"))
    if not (is_declared or is_markup(filled[0]) or (inline and filled[0].endswith(">"))):
        return None
    return Fit.refusal(
        Grade.CERTAIN if inline > _INLINE_SHARE * len(others) else Grade.POSSIBLE,
        reading,
        "this looks like XML or HTML. Take its text out first, or give one token a line, with the "
        "markup on lines of its own.",
    )
