"""The lines that hold no token: comments, markup and other dividers."""

import re
from collections import Counter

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
# The tags of these elements end a sentence. Others, such as <g/> and <name>, may be inside one.
BLOCK_ELEMENTS = frozenset(
    (*SENTENCE_ELEMENTS, "p", "paragraph", "u", "head", "div", "chapter", "text", "doc")
)
_WORD_ELEMENTS = ("w", "tok", "token", "word")
_ENCLOSED_SHARE = 0.9  # of the lines; a name's element holds far fewer
_DEPTH = 32  # of the elements that are followed, which bounds the time where none is closed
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


def sentence_element(lines: list[str]) -> str | None:
    """The innermost element that encloses nearly all the other lines, again and again."""
    opened: list[str] = []
    uses: Counter[str] = Counter()
    enclosed: Counter[str] = Counter()
    depths: dict[str, int] = {}
    for line in lines:
        if (name := element_of(line)) is None:
            enclosed.update(["", *opened] if line.strip() else ())
        elif name and not line.rstrip().endswith("/>"):
            if name in opened:  # its end tag, or the next of its kind where end tags are left out
                del opened[opened.index(name) :]
            if not line.lstrip().startswith("</") and len(opened) < _DEPTH:
                opened.append(name)
                uses[name] += 1
                depths[name] = len(opened)
    if known := [name for name in SENTENCE_ELEMENTS if name in uses]:
        return known[0]
    repeated = (name for name, count in uses.items() if count > 1 and name not in _WORD_ELEMENTS)
    found = [name for name in repeated if enclosed[name] >= _ENCLOSED_SHARE * enclosed[""]]
    return max(found, key=depths.__getitem__, default=None)


def is_remark(line: str, *, fits: bool) -> bool:
    """Whether a line is a comment. Any that starts with # is, unless it `fits` the columns."""
    return line.startswith("#") and (is_comment(line) or not (fits or len(line.strip()) < 2))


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
