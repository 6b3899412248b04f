"""Playing with no tune, written out a line at a time. Only the last line changes, so the page is calm to read."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from livecoach.diagnosis.feedback import Finding, JudgedEmbellishment
from livecoach.events import LabelledNote, MelodyNoteSpan
from livecoach.music.instruments import Instrument
from livecoach.music.note import Label
from livecoach.report.engraving import pencil
from livecoach.report.engraving.marks import as_heard
from livecoach.report.engraving.staff import Engraving
from livecoach.review.analysis import Analysis

_STRIDE_SPANS = 64
"""Barlines are judged from one to two times this many melody notes.

The first of those moves on this many at a time, so that it is seldom a different note.
"""
_MOST_NOTES = 600
_MOST_BARS = 8
_CLEF_PX, _MELODY_PX, _SMALL_PX = 100, 34, 11
"""The room along a line for the clef, a melody note, and a gracenote or stray. Chosen."""
_FULL_SHARE = 0.65
"""A line with this share of its room taken ends at the next barline. Chosen."""


class Playing(NamedTuple):
    """As much of the latest playing as it takes to write the last line."""

    notes: list[LabelledNote]
    spans: list[MelodyNoteSpan]
    judged: Sequence[Finding | JudgedEmbellishment]
    instrument: Instrument

    @classmethod
    def of(cls, analysis: Analysis, since_s: float) -> "Playing":
        spans = analysis.spans[bisect_left(analysis.spans, since_s, key=lambda span: span.time_s) :]
        first = max(0, len(spans) // _STRIDE_SPANS - 1) * _STRIDE_SPANS
        judged: list[Finding | JudgedEmbellishment] = [
            *analysis.findings[-_STRIDE_SPANS:],
            *filter(analysis.ledger.praises, analysis.embellishments[-_STRIDE_SPANS:]),
        ]
        return cls(analysis.notes[-_MOST_NOTES:], spans[first:], judged, analysis.instrument)

    def spans_before(self, time_s: float) -> int:
        return bisect_left(self.spans, time_s, key=lambda span: span.time_s)

    def until(self, time_s: float) -> "Playing":
        spans = self.spans[: self.spans_before(time_s)]
        return self._replace(spans=spans, notes=[note for note in self.notes if note.onset_s < spans[-1].end_s])

    def room_px(self, from_s: float, to_s: float) -> int:
        melody = self.spans_before(to_s) - self.spans_before(from_s)
        small = sum(note.label != Label.MELODY and from_s <= note.onset_s < to_s for note in self.notes)
        return _CLEF_PX + _MELODY_PX * melody + _SMALL_PX * small


class HeardLine(NamedTuple):
    from_s: float = float("-inf")
    bars: int = 1
    svg: str = ""
    share: float = 0.0
    """The share of the page's width that the line takes."""


def write_on(playing: Playing, line: HeardLine, width: int) -> tuple[list[str], HeardLine]:
    """Bring the last line up to date. Return any lines that this finishes, and the line that is last now."""
    finished: list[str] = []
    while True:
        room_px = min(width, playing.room_px(line.from_s, playing.spans[-1].end_s))
        engraving = _engrave(playing, line, room_px)
        from_s, *barlines_s = sorted({start_s for start_s, _ in engraving.bar_times_s})
        line = line._replace(from_s=max(line.from_s, from_s))
        full = (each for each in barlines_s if playing.room_px(from_s, each) >= _FULL_SHARE * width)
        if (end_s := next((each for each in full if each > line.from_s), None)) is None:
            return finished, HeardLine(line.from_s, len(engraving.bars), _marked(engraving, playing), room_px / width)
        before = playing.until(end_s)
        finished.append(_marked(_engrave(before, line, width), before))
        line = HeardLine(end_s)


def _engrave(playing: Playing, line: HeardLine, width: int) -> Engraving:
    """Engrave the fewest last bars that reach back to the line's start. There may be one more than before, or fewer."""
    from livecoach.report.engraving.heard import engrave_heard

    def last(bars: int) -> Engraving:
        return engrave_heard(playing.notes, playing.spans, playing.instrument, width, last_bars=bars)

    from_s, engraving = max(line.from_s, playing.spans[0].time_s), last(line.bars)
    if engraving.bar_times_s[0][0] > from_s:
        engraving = last(_MOST_BARS)
    needed = sum(end_s > from_s for _, end_s in engraving.bar_times_s)
    return engraving if needed in (0, len(engraving.bars)) else last(needed)


def _marked(engraving: Engraving, playing: Playing) -> str:
    marks = [mark for each in playing.judged if (mark := as_heard(each, engraving, playing.notes))]
    return "".join(pencil.marked(engraving, marks))
