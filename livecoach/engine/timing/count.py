"""The beats of one stretch of playing, numbered so that a hesitation is not taken for a slower tempo."""

import math
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from operator import attrgetter
from statistics import median
from typing import NamedTuple

from livecoach.engine.timing.beat import Beat

REMEMBERED_BEATS = 80
FEWEST_PERIODS, REMEMBERED_PERIODS = 5, 9
"""The next gap between beats is expected to be the median of at least and at most this many gaps. Chosen."""
HESITATION_S, HESITATION_SHARE = 0.25, 0.05
"""A beat is held up if it is late by more than HESITATION_S plus HESITATION_SHARE of its expected gap. Chosen."""
FRACTION_SLACK_BEATS = 0.1
"""A count that is not whole tells of a misheard beat, and is believed only if it fits to within this. Fitted."""
FEWEST_IN_A_WINDOW = 6
"""A window is stretched to hold this many beats, as it must be for a slow player. Chosen."""
_TIME_S = attrgetter("time_s")


class Point(NamedTuple):
    beats: float
    time_s: float
    style: int
    held_up: bool = False
    """Whether the beat was held up. Such a wait says nothing of the tempo, so it is counted at the tempo before."""


def fit_line(points: Sequence[tuple[float, ...]]) -> tuple[float, float]:
    """Seconds a beat, and the time of beat 0, by least squares. The standard library's takes five times as long."""
    first_beat, first_s = points[0][:2]
    beats = seconds = squares = products = 0.0
    for point in points:
        beat = point[0] - first_beat
        time_s = point[1] - first_s
        beats += beat
        seconds += time_s
        squares += beat * beat
        products += beat * time_s
    period_s = (len(points) * products - beats * seconds) / (len(points) * squares - beats * beats or 1)
    return period_s, first_s + (seconds - period_s * beats) / len(points) - period_s * first_beat


class Count:
    """Keeps the first beats and the latest. With `rubato`, a note held back is part of the tempo like any other."""

    def __init__(self, first: Beat, rubato: bool) -> None:
        self._rubato = rubato
        self._fewest = 1 if rubato else FEWEST_IN_A_WINDOW
        self.recent = [Point(0.0, first.time_s, first.style)]
        self._periods_s: deque[float] = deque(maxlen=REMEMBERED_PERIODS)
        self._opening_fit = 0, 0.0
        """How many of the opening beats were last measured, and their period."""
        self.opening = list(self.recent)

    def takes(self, beat: Beat) -> bool:
        """Whether a beat belongs to this stretch."""
        return beat.beats is not None or (beat.resumed and self._knows_the_period())

    def add(self, beat: Beat) -> None:
        if beat.rescale != 1:
            self._rescale(beat.rescale)
        gap_s = beat.time_s - self.recent[-1].time_s
        self._append(beat.beats, beat.time_s, beat.style)
        if beat.beats and gap_s > 0:
            was_known = self._knows_the_period()
            self._periods_s.append(gap_s / beat.beats)
            if not was_known and self._knows_the_period():
                self._count_again()

    def open_again(self) -> None:
        """Take the playing to have begun with the recent beats."""
        self.opening, self._opening_fit = list(self.recent), (0, 0.0)

    def first(self, length_s: float) -> tuple[list[Point], float]:
        """The opening window, and its seconds a beat."""
        end = bisect_right(self.opening, self.opening[0].time_s + length_s, key=_TIME_S)
        window = self.opening[: max(end, self._fewest)]
        if self._opening_fit[0] != len(window):
            self._opening_fit = len(window), fit_line(window)[0]
        return window, self._opening_fit[1]

    def last(self, length_s: float) -> list[Point]:
        start = bisect_left(self.recent, self.recent[-1].time_s - length_s, key=_TIME_S)
        return self.recent[-max(len(self.recent) - start, self._fewest) :]

    def _knows_the_period(self) -> bool:
        return not self._rubato and len(self._periods_s) >= FEWEST_PERIODS

    def _append(self, beats: float | None, time_s: float, style: int) -> None:
        last = self.recent[-1]
        point = Point(last.beats + (beats or 0), time_s, style)
        if self._knows_the_period():
            gap_s, period_s = time_s - last.time_s, median(self._periods_s)
            if beats is None or gap_s > HESITATION_S + (1 + HESITATION_SHARE) * beats * period_s:
                point = Point(last.beats + gap_s / period_s, time_s, style, held_up=True)
            elif not _is_whole(beats) and abs(gap_s / period_s - beats) > FRACTION_SLACK_BEATS:
                point = Point(last.beats + gap_s / period_s, time_s, style)
        self.recent.append(point)
        del self.recent[:-REMEMBERED_BEATS]
        if len(self.opening) < REMEMBERED_BEATS:
            self.opening.append(point)

    def _count_again(self) -> None:
        """Count the first beats again, since only now can we tell whether any of them was held up."""
        points, self.recent = self.recent, self.recent[:1]
        self.open_again()
        for before, point in pairwise(points):
            self._append(point.beats - before.beats, point.time_s, point.style)

    def _rescale(self, scale: float) -> None:
        self.recent = [point._replace(beats=point.beats * scale) for point in self.recent]
        self.opening = [point._replace(beats=point.beats * scale) for point in self.opening]
        self._periods_s = deque((period_s / scale for period_s in self._periods_s), REMEMBERED_PERIODS)
        self._opening_fit = 0, 0.0


def _is_whole(beats: float) -> bool:
    return math.isclose(beats, round(beats))
