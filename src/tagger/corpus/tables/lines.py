"""The lines that hold no token: comments, markup and other dividers."""

import re

DOCUMENT_START = "-DOCSTART-"
END_OF_SENTENCE = "EOS"  # as MeCab and its like write it
_COMMENT = (
    r"# ?[\w.]+( \w+)? ?=( |$)|# ?new(doc|par)\b|#(begin|end) document"
    r"|#(FORMAT|T_[A-Z]+|Text|Sentence\.id)="  # WebAnno's
)
_ENTITIES = {"&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'"}
# The bytes of which a string must have one, for `as_xml` to change it.
XML_SIGNS = b"&<>\xef" + bytes(range(32))
_MARKUP = r"""<(/?)([A-Za-z][\w:.-]*)(?: (?:[^<>"\t]|"[^"\t]*")*+)?/?>|<[!?][^\t<]*>|<!--.*-->"""
_TIME = r"(?:\d+:)?\d\d?:\d\d?(?:[,.:]\d{1,3})?"

SENTENCE_ELEMENTS = ("s", "sent", "sentence")
_HTML_BLOCKS = (
    "address article aside blockquote body button caption center dd details div dl dt fieldset "
    "figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hr html legend li main nav ol "
    "option p pre section select summary table tbody td textarea tfoot th thead title tr ul"
)
HTML_BLOCKS = frozenset(_HTML_BLOCKS.split())


def is_timing(line: str) -> bool:
    """Whether the line gives the times of a subtitle."""
    return "-->" in line and bool(re.match(rf"\s*{_TIME}\s*-->\s*{_TIME}(\s|$)", line))


def holds_tokens(line: str) -> bool:
    if not line.strip() or line.strip() == END_OF_SENTENCE or line.startswith(DOCUMENT_START):
        return False
    return not is_comment(line) and not is_markup(line)


def is_markup(line: str) -> bool:
    """Whether the line is one XML tag, and nothing more."""
    return element_of(line) is not None


def element_of(line: str) -> str | None:
    """The name of the element whose tag is the whole line. That of a declaration is empty."""
    line = line.strip()
    found = re.fullmatch(_MARKUP, line) if line.startswith("<") else None
    return (found[2] or "").lower() if found else None


def is_comment(line: str) -> bool:
    """Whether a line is a comment in any column file, whatever its width."""
    if not line.startswith("#") or "\t" in line.rstrip().partition("=")[0]:
        return False
    return bool(re.match(_COMMENT, line))


def as_xml(text: str) -> str:
    """XML has no way to write a control character, so each becomes U+FFFD."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", text)


def as_attribute(text: str) -> str:
    """With its quotation marks, and on one line."""
    value = as_xml(text).replace('"', "&quot;")
    return '"' + re.sub("[\t\n\r]", lambda space: f"&#{ord(space[0])};", value) + '"'


def from_xml(text: str) -> str:
    return re.sub("|".join(_ENTITIES), lambda entity: _ENTITIES[entity[0]], text)
