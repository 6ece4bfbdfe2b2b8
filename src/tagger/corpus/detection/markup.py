"""Detecting XML and HTML."""

import re

from tagger.core.errors import warn
from tagger.corpus.detection import columns, slash
from tagger.corpus.detection.sample import Sample
from tagger.corpus.reading import Layout
from tagger.corpus.tables.lines import HTML_BLOCKS, is_markup

_INLINE_SHARE = 0.25  # of lines with tags among their words; a vertical file may have a few
_SUFFIXES = {".xml": "xml", ".tei": "xml", ".html": "html", ".htm": "html", ".xhtml": "html"}
_NAME = r"[^\W\d][\w:.-]*+"
_HTML = HTML_BLOCKS | {"a", "b", "br", "code", "em", "font", "i", "img", "link", "meta", "script"}
_HTML |= {"small", "span", "strong", "style", "sub", "sup", "u"}


def layout(sample: Sample) -> Layout | None:
    reading = sample.reading
    format = _SUFFIXES.get(reading.suffix) or _format_of(sample.text)
    if format is None or reading.suffix in (".md", ".markdown"):
        return None
    # A vertical file has markup too, but only on lines of its own.
    others = [line for line in sample.filled if not is_markup(line)]
    inline = sum(bool(re.search(r"</[A-Za-z][\w:.-]*>|\w=[\"'][^<]*>", line)) for line in others)
    is_prose = inline > _INLINE_SHARE * len(others) or _SUFFIXES.get(reading.suffix) == "html"
    if not (is_prose or reading.expects_prose) and (
        vertical := slash.layout(sample) or columns.layout(sample)
    ):
        return vertical
    if reading.needs_tags:
        remedy = "Give one token a line with its tag, and the markup on lines of its own"
        raise reading.error(f"this is XML or HTML, not a corpus. {remedy}.")
    if reading.expects_tags and re.search(r"<(w|tok|token|word)\s[^<>]*=", "\n".join(others)):
        warn("only the prose is read, and not any tags in its attributes.", reading.file)
    return Layout("html" if re.search(r"(?i)<(!doctype\s+)?html[\s>]", sample.text) else format)


def _format_of(text: str) -> str | None:
    """A file with no telling name must start with a declaration or a tag."""
    text = re.sub(r"(?s)\A(?:<!--.*?-->\s*)+", "", text)
    if re.match(r"(?i)<\?xml|<!doctype|<html[\s>]", text):
        return "xml"
    first = re.match(rf"<({_NAME})(?:\s[^<>]*)?/?>", text)
    if first is None:
        return None
    has_end_tag = re.search(rf"</{_NAME}>", text)
    is_alone = text[first.end() : first.end() + 1] in ("\n", "<")
    if _HTML.issuperset(re.findall(rf"</?({_NAME})", text.lower())):
        return "html" if has_end_tag or is_alone or first[1].lower() in HTML_BLOCKS else None
    ends_with_tag = text.endswith(">") or text.partition("\n")[0].endswith(">")
    return "xml" if is_alone or "=" in first[0] or (has_end_tag and ends_with_tag) else None
