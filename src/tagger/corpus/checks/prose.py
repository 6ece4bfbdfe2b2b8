"""Warnings about raw text that the model or the options do not suit."""

from itertools import pairwise
from typing import TYPE_CHECKING

from tagger.core.errors import quote, warn
from tagger.corpus.bytes.source import Block
from tagger.corpus.reading import Layout, Reading

if TYPE_CHECKING:
    from tagger.tokeniser.tokeniser import Split, Tokeniser

_SAMPLE_BYTES = 8192  # of each block: about a hundred wrapped lines
_LEAST_WIDTH, _MOST_WIDTH = 40, 130  # of wrapped text, from narrow columns to wide terminals
_FULL_LINE = 0.7  # of the width; a wrapped line falls short of it by one word at most
_BROKEN_SHARE = 1 / 3  # of the lines; the others end a sentence, or come before a name


class ProseChecks:
    """Each warning is given at most once for a file."""

    def __init__(self, reading: Reading, layout: Layout) -> None:
        self._reading = reading
        self._must_answer = reading.options.keep_going and layout.format == "records"
        self._lines = self._unsegmented = 0
        self._warned_of_script = False
        self._warned_of_wrapping = reading.options.wrapped or reading.options.one_per_line

    def check(
        self, block: Block, split: "Split", tokeniser: "Tokeniser", sample: bytes | None
    ) -> None:
        """`sample` stands for the block, where its lines are judged."""
        self._lines += int(split.paragraphs.sum())
        if split.unsegmented:
            self._report_unsegmented(block, split.unsegmented)
        self.check_text(block, tokeniser, sample)

    def check_text(self, block: Block, tokeniser: "Tokeniser", sample: bytes | None = None) -> None:
        """The checks that do not depend on how the block was split."""
        if not self._warned_of_script:
            self._check_script(_start_of(block.data), block.line, tokeniser)
        if not self._warned_of_wrapping:
            self._check_wrapping(_start_of(block.data if sample is None else sample), block.line)

    def _report_unsegmented(self, block: Block, found: list[int]) -> None:
        first = block.data.split(b"\n", found[0] + 1)[found[0]].decode().strip()
        fault = (
            f"{quote(first, 12)} is written without spaces between its words, "
            "and the model has not learnt to cut this script"
        )
        is_first, line = not self._unsegmented, block.line + found[0]
        self._unsegmented += len(found)
        if 2 * self._unsegmented > self._lines and not self._must_answer:
            raise self._reading.error(
                f"{fault}. Use a model of this language, or pass --format tokens if it has been "
                "segmented.",
                line,
            )
        if is_first:
            self._warned_of_script = True
            warn(f"{fault}, so such lines pass uncut.", *self._reading.place(line))

    def _check_script(self, text: str, line: int, tokeniser: "Tokeniser") -> None:
        dictionary = tokeniser.dictionary
        if dictionary is None or (text.isascii() and dictionary.is_mostly_ascii):
            return
        from tagger.tokeniser.scripts import unseen_script

        if script := unseen_script(text, dictionary):
            self._warned_of_script = True
            warn(
                f"this text is in the {script} script, which the model hardly saw in training, so "
                "its tags are guesses. Use a model of this language.",
                *self._reading.place(line),
            )

    def _check_wrapping(self, text: str, first_line: int) -> None:
        """Wrapped lines are all about as long, and many stop in the middle of a sentence."""
        lines = [line.strip() for line in text.split("\n")[:-1]]
        width = max(map(len, lines), default=0)
        if not _LEAST_WIDTH <= width <= _MOST_WIDTH:
            return
        pairs = [(n, a, b) for n, (a, b) in enumerate(pairwise(lines)) if a and b]
        broken = [
            n
            for n, a, b in pairs
            if len(a) > _FULL_LINE * width and (a[-1].isalpha() or a[-1] == ",") and b[0].islower()
        ]
        has_capitals = any(line[:1].isupper() for line in lines)
        if has_capitals and broken and len(broken) / len(pairs) >= _BROKEN_SHARE:
            self._warned_of_wrapping = True
            message = "this line seems to go on in the next. If so, pass --wrapped to join them."
            warn(message, *self._reading.place(first_line + broken[0]))


def _start_of(data: bytes) -> str:
    return data[:_SAMPLE_BYTES].decode(errors="ignore")
