"""Detecting SRT and WebVTT subtitles."""

from tagger.corpus.detection.sample import Fit, Grade
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.lines import is_timing


def fit(lines: list[str], reading: Reading) -> Fit | None:
    """They begin with WebVTT's signature, or with a cue: perhaps a number, and then its times."""
    first, second, *_ = [line.strip() for line in lines if line.strip()] + ["", ""]
    has_cue = is_timing(first) or (first.isdecimal() and is_timing(second))
    if has_cue or first.split()[:1] == ["WEBVTT"] or reading.suffix in (".srt", ".vtt"):
        return Fit(Grade.CERTAIN, lambda: Layout("subtitles"))
    return None
