"""The speech in SRT and WebVTT subtitles, without cue numbers, times and styling."""

import re
from collections.abc import Iterable, Iterator

from tagger.characters.punctuation import ELLIPSES, ends_sentence
from tagger.core.errors import quote
from tagger.corpus.bytes.source import Block, regroup
from tagger.corpus.formats.extracted import Extractor
from tagger.corpus.reading import Layout, ReadBatch, Reading
from tagger.corpus.tables.lines import is_timing

# Other things in angle brackets, such as <laughs>, are part of the text. \N breaks a line.
_STYLING = re.compile(
    r"(\\N|\{\\[^{}]*\}|<[\d:.]+>|<rt>[^<>]*</rt>"
    r"|</?(?i:[bciusv]|br|em|strong|font|span|lang|ruby|rt)(?:[\s./][^<>]*)?>)"
)
_BREAK = re.compile(r"(?i)<br|\\N")
# A dash or a voice at the start of a line shows that another person speaks.
_TURN = re.compile(rf"(?:(?!<v){_STYLING.pattern}|\s)*+(?:[-–—](?![-\d])|>>|&gt;&gt;|(?=<v[ .]))")
_REMARK = re.compile(r"\ufeff?(WEBVTT|NOTE|STYLE|REGION)(\s|$)")
_LIKE_TIMING = re.compile(r"\s*\d+:\d\d\S*\s*-+>|\s*\d+:\d\d:\d\d[,.]\d|.*-->\s*\d+:\d")
_NUMBER = re.compile(r"\d{1,18}")
_JOINED_CUES = 10  # few sentences span more, and captions with no stops must break somewhere


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    prose = Extractor(layout, reading)
    cues = _Cues(prose, reading)
    for block in regroup(blocks, reading.long_sentence):
        lines = [line + "\n" for line in block.data.decode().split("\n")[:-1]]
        for line, following in zip(lines, [*lines[1:], ""], strict=True):
            cues.add(line, following)
            if prose.is_full:
                yield from prose.take()
        yield from prose.take()
    prose.end_paragraph()
    yield from prose.take()


class _Cues:
    """A cue's lines are joined. So are cues, where a sentence plainly goes on in the next."""

    def __init__(self, prose: Extractor, reading: Reading) -> None:
        self._prose, self._reading = prose, reading
        self._is_after_blank = True
        self._is_in_remark = self._is_new_cue = False
        self._last_speech = ""
        self._joined = 0
        self._has_remarks = reading.suffix == ".vtt"  # SRT has none
        self._next_number = "1"

    def add(self, line: str, following: str) -> None:
        is_blank, is_timed = not line.strip(), is_timing(line)
        if is_blank or is_timed:
            self._is_in_remark = False
        elif self._is_after_blank and (remark := _REMARK.match(line)):
            self._is_in_remark = self._has_remarks = self._has_remarks or remark[1] == "WEBVTT"
        is_label = self._is_label(line.strip("\ufeff \r\n"), following)
        self._is_after_blank = is_blank
        self._is_new_cue |= is_timed

        if is_blank or is_timed or self._is_in_remark or is_label:
            self._prose.skip(line)
        elif _LIKE_TIMING.match(line):
            example = "00:01:02,000 --> 00:01:04,500"
            message = f"expected times such as {example}, found {quote(line.strip())}. Fix them."
            raise self._reading.error(message, self._prose.line)
        else:
            self._speech(line)

    def _is_label(self, text: str, following: str) -> bool:
        """It comes just before the times. In a double-spaced file, it is the number that is due."""
        is_number = bool(_NUMBER.fullmatch(text))
        is_due = text == self._next_number and self._is_after_blank and not self._is_new_cue
        is_label = is_due or ((is_number or self._is_after_blank) and is_timing(following))
        if is_label and is_number:
            self._next_number = str(int(text) + 1)
        return is_label

    def _speech(self, line: str) -> None:
        turn = _TURN.match(line)
        start = turn.end() if turn else 0
        parts = _STYLING.split(line[start:])
        speech = "".join(parts[::2]).strip()
        self._joined += self._is_new_cue
        if turn or (self._is_new_cue and not self._goes_on(speech)):
            self._prose.end_paragraph()
            self._joined = 0
        self._is_new_cue, self._last_speech = False, speech

        self._prose.skip(line[:start])
        for number, part in enumerate(parts):
            if number % 2 == 0:
                self._prose.add_with_entities(part)
            elif _BREAK.match(part):
                self._prose.add(part, " ")
            else:
                self._prose.skip(part)

    def _goes_on(self, speech: str) -> bool:
        last = self._last_speech
        is_open = not ends_sentence(last) or last.endswith(ELLIPSES)
        continues = speech.lstrip(".… ")[:1].islower() or last.endswith(",")
        return is_open and continues and self._joined < _JOINED_CUES
