"""The start of a file, from which its layout is detected.

Where a sample ends depends on the content, and not on how the input arrived. There is one
exception: a few short lines on a pipe are not taken for tokens if prose has come with them.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, compress, count

from tagger.characters.punctuation import ends_sentence
from tagger.characters.scripts import unspaced_script
from tagger.core.errors import warn
from tagger.corpus.bytes.source import Block, Source
from tagger.corpus.reading import Reading
from tagger.corpus.tables.lines import DOCUMENT_START, holds_tokens, is_markup
from tagger.corpus.tables.names import is_header
from tagger.corpus.tables.sample import SAMPLE_LINES, TITLE_ROWS, TableSample
from tagger.corpus.tagsets import is_known_tag

SAMPLE_BYTES = 64 << 10  # so that long lines do not make detection slow
PATIENCE_SECONDS = 1.0  # a pipe that pauses for longer is probably waiting for an answer
_JSON_OPENING_ROWS = 3  # a bracket, a brace and a key may each have a line
_SENTENCE_WORDS = 3  # two may be a word and its tag
_SPACED_SENTENCE_WORDS = 5  # where one token may itself be up to four syllables with spaces
_ROW_CELLS = 5  # a row of columns parted by spaces seldom has more
_BEFORE_ELEMENT = r"(?s)\s*(<!--.*?-->\s*|<[?!](?!--)[^<>]*>\s*)*+(<!--.*|<[?!]?[^\W\d][^<>]*)?"
_REGULAR_SHARE = 0.75  # of rows with one width; lines of prose seldom agree so well in their commas
# In a script without spaces, a longer cell is likely to be several words.
_HAN_WORD = 5  # characters, each a syllable or more
_SPELT_WORD = 10  # as in Thai and Khmer, where a syllable takes three or four characters


class Sample:
    """A file's first lines, in the forms that several detectors need."""

    def __init__(self, lines: list[str], reading: Reading) -> None:
        self.lines, self.reading = lines, reading
        self.filled = [line.strip() for line in lines if line.strip()]
        self.text = "\n".join(self.filled)
        self.tagset = frozenset(reading.model.tagset)
        self.is_csv_file = reading.suffix in (".csv", ".tsv")
        self.hint = ""  # how to ask for the first layout that had a likeness but no proof

    def accepts(self, proof: object, hint: str) -> bool:
        """Whether a layout that the sample resembles may be used. If not, its hint is kept."""
        if proof or not self.reading.needs_proof:
            return True
        self.hint = self.hint or hint
        return False

    @cached_property
    def sheets(self) -> list[TableSample]:
        """As a table whose cells may hold sentences: one for each separator, the regular first."""
        start = "".join(self.lines[: 2 * TITLE_ROWS])  # a blank line may follow each row of a title
        own = self.reading.options.separator
        marks = "\t,;" + (own if own and own not in '"/_' and len(own) == 1 else "")
        sheets = (TableSample.of_records(self.lines, mark) for mark in marks if mark in start)
        return sorted((s for s in sheets if s.rows), key=lambda sheet: not is_regular(sheet))


def is_regular(sheet: TableSample) -> bool:
    """The last row is not judged, since the sample may have cut it short."""
    return (sheet.part(slice(-1)) if len(sheet.rows) > 2 else sheet).is_even(_REGULAR_SHARE)


def are_sentences(cells: list[str], *, or_phrases: bool = False) -> bool:
    """Whether over a third have several words. Reviews and posts are often a word or two."""
    long = (_has_several_words(cell) or (or_phrases and " " in cell) for cell in cells)
    return 3 * sum(long) > len(cells)


def _has_several_words(cell: str) -> bool:
    if cell.count(" ") > 1:
        return True
    script = None if cell.isascii() else next(filter(None, map(unspaced_script, cell)), None)
    return script is not None and len(cell) > (_HAN_WORD if script == "han" else _SPELT_WORD)


def take_sample(source: Source, reading: Reading) -> tuple[list[str], Iterator[Block]]:
    """The first lines, and all of the file's blocks from its start."""
    blocks, prompt = iter(source), source.stream.prompt
    taken: list[Block] = []
    lines: list[str] = []
    room = SAMPLE_BYTES
    rows = 0
    warned = False
    for block in blocks:
        taken.append(block)
        arrived = block.cleaned().data.split(b"\n", SAMPLE_LINES)[:-1]
        headings = _lines_before_prose(arrived, reading) if prompt else 0
        for number, data in enumerate(arrived):
            lines.append(line := _decoded(data))
            room -= len(data) + 1
            rows += prompt and holds_tokens(line)
            full = room <= 0 or len(lines) == SAMPLE_LINES
            ends_heading = number < headings and not line.strip()
            if full or (rows and not ends_heading and _settles(lines, rows, reading)):
                return lines, chain(taken, blocks)
        waiting = prompt and any(map(str.strip, lines))
        if waiting and not warned and source.stream.stalls(PATIENCE_SECONDS):
            warned = True
            warn(
                "waiting for more input to tell its format. Pass --format to be answered at once."
                if reading.options.format == "auto"
                else "waiting for a blank line to end the first sentence.",
                reading.file,
            )
    return lines, iter(taken)


def _decoded(line: bytes) -> str:
    return line[:SAMPLE_BYTES].decode(errors="ignore")


def _lines_before_prose(lines: list[bytes], reading: Reading) -> int:
    """It is 0 if none of the lines is a sentence."""
    are_prose = (is_sentence(_decoded(line), reading.model.spaced_words) for line in lines)
    return next(compress(count(), are_prose), 0) if reading.needs_proof else 0


def _settles(lines: list[str], rows: int, reading: Reading) -> bool:
    """Whether these lines from a pipe are enough to detect the format."""
    line, options = lines[-1], reading.options
    if options.format in ("slash", "conllu") or options.sentence_end in line.split():
        return True
    if is_json_object(line) or (options.format == "jsonl" and rows > _JSON_OPENING_ROWS):
        return True
    if _is_unfinished(lines):
        return False
    if options.text_column:  # a header and a whole row
        return rows > 1 and line.count('"') % 2 == 0
    if reading.expects_prose:  # a number may be that of a subtitle
        return rows > 1 or not "".join(lines).strip().isdecimal()
    if re.match(r"\s*\([^\s()]*\s*(\(|$)", lines[0]):  # a tree, until its brackets close
        return sum(each.count("(") - each.count(")") for each in lines) <= 0
    if line.strip() in ("", "</s>"):
        # A word or two between blank lines may be a heading, with prose to come.
        follows_row = any(_is_row(row) and any(map(str.isalnum, row)) for row in lines[-2:])
        follows_rows = sum(map(holds_tokens, lines[-3:])) > 1
        return options.format == "conll" or follows_rows or follows_row
    may_be_row = options.format != "auto" or (reading.expects_columns and not ends_sentence(line))
    return not may_be_row and is_sentence(line, reading.model.spaced_words)


def _is_unfinished(lines: list[str]) -> bool:
    """Whether they are JSON that spans lines, or markup whose first tag is yet to end."""
    first = next(filter(str.strip, lines)).strip()
    if first.startswith("<"):
        return bool(re.fullmatch(_BEFORE_ELEMENT, "\n".join(lines)))
    return bool(re.match(r'\{|\[\s*(\{|$)|\[".*",$', first))


def is_json_object(line: str) -> bool:
    """Whether the line is a whole one. It is not parsed, since a bad one is answered too."""
    return line.startswith('{"') and line.rstrip().endswith("}")


def is_sentence(line: str, spaced_words: bool) -> bool:
    """Whether a line is plainly running text, tagged or not, rather than one token's row."""
    words = line.split()
    if "\t" in line.strip() or line.startswith(("#", DOCUMENT_START)) or is_markup(line):
        return False
    if ends_sentence(line) and len(words) > 1:
        return any(map(str.isalnum, line))  # not the row "! ."
    if len(words) > 1 and all(is_known_tag(word.partition("/")[2]) for word in words):
        return True
    # So many plain words outweigh one that could be a tag, as in "The CD is on the shelf".
    plain = sum(word.isalpha() and word.islower() and not is_known_tag(word) for word in words)
    if 2 * plain > len(words) > _ROW_CELLS and not any(is_header(line.split(m), m) for m in " ,;"):
        return True
    least = _SPACED_SENTENCE_WORDS if spaced_words else _SENTENCE_WORDS
    return len(words) >= least and not _is_row(line)


def _is_row(line: str) -> bool:
    """Whether a line has tabs, a header's names, or tags in later columns."""
    if "\t" in line.strip() or any(is_header(line.split(mark), mark) for mark in " ,;"):
        return True
    first, *others = re.split(r"[\s,;]+", line.strip())
    if len(others) > 3 and others[0].isdecimal() and others[1].isdecimal() and "  " in line:
        return True  # a document, a part and a token number, as in OntoNotes
    if first.isupper() and line.isupper():
        return bool(others) and all(map(is_known_tag, others))
    if others and all(len(other) > 1 and other.isupper() for other in others):
        return True
    # Further along, a word such as CD is more likely than a tag. A number or a lemma may intervene.
    early = others[:3] if not first or first.isdecimal() else others[:1]
    late = [last for last in others[-1:] if last == "O" or "-" in last]
    return any(is_known_tag(cell) and not cell.islower() for cell in early + late)
