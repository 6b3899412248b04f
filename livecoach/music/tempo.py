"""The tempo that a score asks for, from its words and metronome marks. Places are in quarters from its start."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Literal, NamedTuple

from livecoach.music import tempo_words
from livecoach.music.note import ROUNDING_QUARTERS
from livecoach.music.tempo_words import TempoKind

Change = Literal["slower", "faster"]

GRADUAL = {"ritardando": 0.7, "accelerando": 1.25}
"""The share of its tempo that a gradual change ends at. Chosen."""
SUDDEN = {"slower": 0.82, "faster": 1.2}
"""The share of its tempo that a sudden change goes to: ritenuto, meno mosso or più mosso. Chosen."""
_GRADUAL_BARS, _LONG_BARS = 2, 8
"""A gradual change lasts the first number of bars if no mark ends it within the second. Chosen."""
_UNMARKED_QPM = 100.0
_SAME = 0.02
"""Tempos that differ by less than this share count as the same. Chosen."""


class TempoMark(NamedTuple):
    start: float
    """The mark's place, in quarters from the start of its Bar."""
    kind: TempoKind
    words: str = ""
    """The words as printed. A tempo that the file gives only for playing back has none."""
    qpm: float | None = None
    """Quarter notes a minute, if the file gives a number."""


class MarkedBar(NamedTuple):
    """A bar as it comes in playing order."""

    start: float
    on_page: int
    full_quarters: float
    beat_quarters: float
    marks: Sequence[TempoMark]


class Stretch(NamedTuple):
    """From one place to the next Stretch, the tempo goes evenly from `qpm` to `last_qpm`."""

    start: float
    qpm: float
    last_qpm: float
    kind: TempoKind = "tempo"


class _Cue(NamedTuple):
    """A mark in playing order. A cue with no mark stands for the start of a bar."""

    start: float
    bar: MarkedBar
    mark: TempoMark | None


class WrittenTempo:
    def __init__(self, bars: Sequence[MarkedBar], end: float, opening_qpm: float | None) -> None:
        cues = []
        for bar in bars:
            marks = sorted((mark for mark in bar.marks if mark.kind != "pause"), key=lambda mark: mark.start)
            cues += [_Cue(bar.start, bar, None), *(_Cue(bar.start + mark.start, bar, mark) for mark in marks)]
        headed = (_asked(cue) for cue in cues if cue.start <= bars[0].full_quarters)
        self.opening_qpm = opening_qpm or next(filter(None, headed), None)
        """The opening tempo, from its number or else as is usual for its words. It is None if there is neither."""
        self.stretches = _Conductor(self.opening_qpm or _UNMARKED_QPM, end).follow(cues)
        self._starts = [stretch.start for stretch in self.stretches]
        self._ends = [*self._starts[1:], end]

    def pace(self, place: float) -> float:
        """The tempo here, as a share of the opening tempo."""
        return self._pace_in(self._index(place), place)

    def in_force(self, place: float) -> Stretch:
        return self.stretches[self._index(place)]

    def elapsed(self, places: Iterable[float]) -> list[float]:
        """How long it takes to reach each place, in quarters at the opening tempo."""
        reached = list(accumulate((self._taken(at, end) for at, end in enumerate(self._ends[:-1])), initial=0.0))
        return [reached[self._index(place)] + self._taken(self._index(place), place) for place in places]

    def changes_between(self, start: float, end: float) -> set[Change]:
        """The ways in which the tempo is written to change from one place to a later one. A cadenza allows both."""
        changes: set[Change] = set()
        before = None
        for stretch in self.stretches[self._index(start) : bisect_right(self._starts, end + ROUNDING_QUARTERS)]:
            if stretch.kind == "free":
                changes |= {"slower", "faster"}
            changes |= _way(before or stretch.qpm, stretch.qpm) | _way(stretch.qpm, stretch.last_qpm)
            before = stretch.last_qpm
        return changes

    def _index(self, place: float) -> int:
        return max(0, bisect_right(self._starts, place + ROUNDING_QUARTERS) - 1)

    def _pace_in(self, at: int, place: float) -> float:
        stretch, end = self.stretches[at], self._ends[at]
        gone = min(1.0, max(0.0, (place - stretch.start) / (end - stretch.start))) if end > stretch.start else 0.0
        return (stretch.qpm + gone * (stretch.last_qpm - stretch.qpm)) / (self.opening_qpm or _UNMARKED_QPM)

    def _taken(self, at: int, place: float) -> float:
        """The time from a stretch's start to a place in it, at the logarithmic mean of the paces at those two."""
        start = self._starts[at]
        first, last = self._pace_in(at, start), self._pace_in(at, place)
        return (place - start) / (first if math.isclose(first, last) else (last - first) / math.log(last / first))


def _way(before: float, after: float) -> set[Change]:
    if abs(after / before - 1) < _SAME:
        return set()
    return {"slower" if after < before else "faster"}


def _asked(cue: _Cue) -> float | None:
    """The steady tempo that a mark names. Under one word, a long beat is taken slower than a crotchet, but not so
    slow that the notes keep their speed."""
    if cue.mark is None or cue.mark.kind != "tempo":
        return None
    bpm = tempo_words.usual_bpm(cue.mark.words)
    return cue.mark.qpm or (bpm and float(bpm * min(cue.bar.beat_quarters, cue.bar.full_quarters / 2) ** 0.5))


class _Conductor:
    """Obeys the marks in playing order."""

    def __init__(self, opening_qpm: float, end: float) -> None:
        self._opening = self._steady = opening_qpm
        self._end = end
        self._stretches = [Stretch(0.0, opening_qpm, opening_qpm)]

    def follow(self, cues: list[_Cue]) -> list[Stretch]:
        marked = [cue for cue in cues if cue.mark]
        places = [cue.start for cue in marked]
        first_time: dict[int, float] = {}
        last_bar = -1
        for cue in cues:
            if cue.mark:
                after = bisect_right(places, cue.start + ROUNDING_QUARTERS)
                self._obey(cue, cue.mark, marked[after] if after < len(marked) else None)
                continue
            if cue.bar.on_page <= last_bar:  # going back takes up the tempo that the bar had before
                self._steady = first_time.get(cue.bar.on_page, self._steady)
                self._hold(cue.start, self._steady)
            first_time.setdefault(last_bar := cue.bar.on_page, self._steady)
        return self._stretches

    def _obey(self, cue: _Cue, mark: TempoMark, following: _Cue | None) -> None:
        now = self._reached(cue.start)
        if mark.kind in GRADUAL:
            self._pass_through(cue, mark, following, now, now * GRADUAL[mark.kind] ** tempo_words.degree(mark.words))
        elif mark.kind == "free":
            self._pass_through(cue, mark, following, mark.qpm or now, mark.qpm or now)
        elif mark.kind in SUDDEN:
            qpm = mark.qpm or self._steady * SUDDEN[mark.kind] ** tempo_words.degree(mark.words)
            if any(word in mark.words.lower() for word in ("riten", "retenu")):  # held back for a moment only
                self._pass_through(cue, mark, following, qpm, qpm)
            else:
                self._hold(cue.start, qpm)
        elif mark.kind == "tempo":
            qpm = _asked(cue) or self._steady
            if cue.start <= cue.bar.full_quarters and not mark.qpm and len(self._stretches) == 1:
                qpm = self._opening  # the heading, whose number may be given apart from it
            self._steady = qpm if mark.words else self._steady
            self._hold(cue.start, qpm)
        elif mark.kind != "end":
            self._steady = mark.qpm or (self._opening if mark.kind == "tempo primo" else self._steady)
            self._hold(cue.start, self._steady)

    def _pass_through(self, cue: _Cue, mark: TempoMark, following: _Cue | None, qpm: float, last_qpm: float) -> None:
        """Add a change that lasts until a mark ends it, or the piece ends, or else for a few bars."""
        bar = cue.bar.full_quarters
        limit = following.start if following else self._end
        closes = following is None or (following.mark is not None and following.mark.kind not in (*GRADUAL, "free"))
        near = _LONG_BARS if following else 2 * _GRADUAL_BARS
        bars = _LONG_BARS if mark.kind == "free" or tempo_words.is_long(mark.words) else _GRADUAL_BARS
        end = limit if closes and limit - cue.start <= near * bar else min(limit, cue.start + bars * bar)
        before = self._reached(cue.start)
        self._add(Stretch(cue.start, qpm, last_qpm, mark.kind))
        if end < self._end - ROUNDING_QUARTERS:
            goes_on = end == limit and not closes
            after = last_qpm if goes_on else self._steady if before == qpm and qpm != last_qpm else before
            self._stretches.append(Stretch(end, after, after))

    def _reached(self, place: float) -> float:
        return next(each for each in reversed(self._stretches) if each.start <= place + ROUNDING_QUARTERS).qpm

    def _hold(self, start: float, qpm: float) -> None:
        self._add(Stretch(start, qpm, qpm))

    def _add(self, stretch: Stretch) -> None:
        while self._stretches and self._stretches[-1].start >= stretch.start - ROUNDING_QUARTERS:
            self._stretches.pop()
        self._stretches.append(stretch)
