"""An explanation's trellis as an SVG picture: a column a word, and a box a candidate."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from tagger.analysis.evaluation.display import clip, escape, percent, width
from tagger.analysis.inspection.explanation import Candidate, ExplainedWord, SearchRecord

_MARGIN, _TOP, _GAP, _ROW, _HEIGHT = 28, 84, 68, 52, 42
_LETTER = 9.0  # the width of one in a tag, with some to spare
_LONGEST = 44  # characters of a word or a tag
_MOST_ROWS = 9  # with more tags than this, a row for each would leave the picture mostly empty
_STYLE = """
.trellis text { font: 11px system-ui, "Segoe UI", Helvetica, Arial, sans-serif; fill: #667085 }
.trellis .word { font-size: 18px; font-weight: 600; fill: #101828; text-anchor: middle }
.trellis .note { text-anchor: middle }
.trellis .tag { font-size: 13px; font-weight: 600; fill: #344054 }
.trellis .share { text-anchor: end }
.trellis .key { font-size: 12px; fill: #344054 }
.trellis .lane { fill: #f4f6fa }
.trellis .box { fill: #fff; stroke: #cbd2dc }
.trellis path { fill: none; stroke: #bcc4d0; stroke-width: 1.25 }
.trellis path.best { stroke: #1d5fd1; stroke-width: 3 }
.trellis path.greedy { stroke: #d9680b; stroke-width: 2; stroke-dasharray: 6 4 }
.trellis .best .box { fill: #1d5fd1; stroke: #1d5fd1 }
.trellis .best text { fill: #fff }
.trellis .greedy .box { fill: #fff6ed; stroke: #d9680b; stroke-width: 1.5 }
.trellis .greedy .tag { fill: #b54f02 }
"""


class _Column(NamedTuple):
    word: "ExplainedWord"
    left: float
    right: float
    tops: dict[str, float]  # of each candidate's box


def draw(explanation: SearchRecord) -> str:
    columns = list(_columns(explanation.words))
    bottom = max(top for column in columns for top in column.tops.values()) + _HEIGHT + 14
    key = list(_key(explanation, bottom + 28))
    size = max(columns[-1].right + _MARGIN, 520), bottom + 28 + 20 * len(key)
    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" class="trellis" role="img" '
        'width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}">'.format(*size),
        f"<title>{escape(' '.join(word.text for word in explanation.words))}</title>",
        f"<style>{_STYLE}</style>",
        '<rect width="100%" height="100%" rx="10" fill="#fff"/>',
        *(_heading(column, bottom) for column in columns),
        *(arc for pair in pairwise(columns) for arc in _arcs(*pair)),
        *(_box(column, each) for column in columns for each in column.word.candidates),
        *key,
        "</svg>\n",
    ]
    return "\n".join(parts)


def _columns(words: Sequence["ExplainedWord"]) -> Iterator[_Column]:
    tags = list(dict.fromkeys(each.tag for word in words for each in word.candidates))
    left = float(_MARGIN)
    for word in words:
        own = [each.tag for each in word.candidates]
        rows = tags if len(tags) <= _MOST_ROWS else own
        needs = [
            *(_LETTER * width(clip(tag, _LONGEST)) + 66 for tag in own),
            1.3 * _LETTER * width(clip(word.text, _LONGEST)),
            *(6 * width(line) - 20 for line in _note_lines(word)),
        ]
        right = left + max(96, *needs)
        yield _Column(word, left, right, {tag: _TOP + _ROW * rows.index(tag) for tag in own})
        left = right + _GAP


def _note_lines(word: "ExplainedWord") -> list[str]:
    return word.note.split("; ", 1) if word.note else []


def _heading(column: _Column, bottom: float) -> str:
    word, middle = column.word, (column.left + column.right) / 2
    lane = f'x="{column.left - 14:.0f}" y="14" width="{column.right - column.left + 28:.0f}"'
    lines = _note_lines(word)
    notes = "".join(
        f'<text class="note" x="{middle:.0f}" y="{59 + 13 * i}">{escape(line)}</text>'
        for i, line in enumerate(lines)
    )
    return (
        f'<rect class="lane" {lane} height="{bottom - 14:.0f}" rx="10"/>'
        f'<text class="word" x="{middle:.0f}" y="42">{escape(word.text, _LONGEST)}</text>{notes}'
    )


def _arcs(before: _Column, column: _Column) -> Iterator[str]:
    """Each candidate's backpointer, and over those the two paths."""

    def arc(source: str, target: str, kind: str = "step") -> str:
        start, end = (y + _HEIGHT / 2 for y in (before.tops[source], column.tops[target]))
        bend = (before.right + column.left) / 2
        curve = f"C{bend:.0f} {start:.0f} {bend:.0f} {end:.0f} {column.left:.0f} {end:.0f}"
        return f'<path class="{kind}" d="M{before.right:.0f} {start:.0f}{curve}"/>'

    best = before.word.tag, column.word.tag
    greedy = before.word.greedy_tag, column.word.greedy_tag
    for each in column.word.candidates:
        source = each.after[-1] if each.after else ""
        if source in before.tops and (source, each.tag) not in (best, greedy):
            yield arc(source, each.tag)
    if greedy != best and greedy[0] and greedy[1]:
        yield arc(greedy[0], greedy[1], "greedy")
    yield arc(*best, "best")


def _box(column: _Column, candidate: "Candidate") -> str:
    word, size = column.word, column.right - column.left
    kind = {word.greedy_tag: "greedy", word.tag: "best"}.get(candidate.tag, "other")
    terms = "".join(f"\n{term.score:+.2f}  {escape(term.name)}" for term in candidate.terms[:8])
    return (
        f'<g class="{kind}" transform="translate({column.left:.0f} {column.tops[candidate.tag]})">'
        f"<title>{escape(candidate.tag)}{terms}</title>"
        f'<rect class="box" width="{size:.0f}" height="{_HEIGHT}" rx="7"/>'
        f'<text class="tag" x="10" y="17">{escape(candidate.tag, _LONGEST)}</text>'
        f'<text x="10" y="33">{_signed(candidate.total)}</text>'
        f'<text class="share" x="{size - 10:.0f}" y="17">{percent(candidate.probability, 0)}</text>'
        "</g>"
    )


def _key(explanation: SearchRecord, top: float) -> Iterator[str]:
    entries = [("best", f"Best path, log score {_signed(explanation.score)}")]
    if explanation.greedy_score is not None and explanation.greedy_differs:
        entries.append(("greedy", f"Greedy search, {_signed(explanation.greedy_score)}"))
    entries.append(("step", "The best way into a tag, with its probability and the score so far"))
    for number, (kind, text) in enumerate(entries):
        y = top + 20 * number
        yield (
            f'<path class="{kind}" d="M{_MARGIN} {y - 4:.0f}h28"/>'
            f'<text class="key" x="{_MARGIN + 38}" y="{y:.0f}">{text}</text>'
        )


def _signed(score: float) -> str:
    return f"{score:z.2f}".replace("-", "−")
