"""Putting <s> round sentences among the tags of an XML input, so that the result is well formed.

An element that holds whole sentences stays outside them. Where one begins or ends in the middle
of a sentence and reaches beyond it, the sentence is cut there: the file's own tags never change.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import pairwise

from tagger.corpus.formats.extracted import Markup


def lines_between_words(markup: Markup, offsets: list[int]) -> dict[int, str]:
    """The lines of markup, by the number of words that come before them."""
    tags, places = markup.tags, markup.places.tolist()
    partners = _partners(markup)
    before: defaultdict[tuple[int, int], str] = defaultdict(str)  # by place, then by tag

    for is_marked, (start, end) in zip(markup.marked.tolist(), pairwise(offsets), strict=True):
        if is_marked:
            continue
        inside = range(bisect_right(places, start), bisect_left(places, end))
        cuts = {
            places[tag]
            for tag in inside
            if (partner := partners[tag]) is None or not start <= places[partner] <= end
        }
        for first, last in pairwise([start, *sorted(cuts), end]):
            low, high = bisect_right(places, first), bisect_left(places, last)
            reach = [each for each in partners[low:high] if each is not None]
            before[first, min([low, *reach])] += "<s>\n"
            before[last, max([high - 1, *reach]) + 1] += "</s>\n"

    for tag, place in enumerate(places):
        before[place, tag] += tags[tag] + "\n"
    lines: defaultdict[int, list[str]] = defaultdict(list)
    for (place, _), text in sorted(before.items()):
        lines[place].append(text)
    return {place: "".join(texts) for place, texts in lines.items()}


def _partners(markup: Markup) -> list[int | None]:
    """For each tag, the other tag of its element, if that is in the batch."""
    partners: list[int | None] = [None] * len(markup.tags)
    opened: list[int] = []
    for number, tag in enumerate(markup.tags):
        if tag.endswith("/>"):
            partners[number] = number
        elif not tag.startswith("</"):
            opened.append(number)
        elif opened:
            partners[number] = start = opened.pop()
            partners[start] = number
    return partners
