"""Turn beats into a tempo and its steadiness, and find the episodes in which the tempo leaves its reference."""

import math
from collections import Counter, deque
from collections.abc import Sequence
from statistics import fmean, median
from typing import NamedTuple

from livecoach.engine.timing.beat import Beat
from livecoach.engine.timing.count import Count, Point, fit_line
from livecoach.events import Measurement, TempoEstimate, TempoShift

DRIFT = 0.04
"""A change of log tempo smaller than this is ordinary give and take. Chosen."""
SHORTEST_WINDOW_S, LONGEST_WINDOW_S = 8.0, 32.0
"""A tempo is measured over a window that grows between these lengths as the playing goes on. Chosen."""
WINDOWS_IN_THE_PLAYING = 3.5
"""While the window is growing, the playing so far is this many windows long. Chosen."""
FEWEST_BEATS_BEFORE, MOST_BEATS_BEFORE = 4, 7
"""A beat's time is predicted from at least and at most this many beats before it. Chosen."""
FEWEST_FOR_A_TEMPO, FEWEST_FOR_A_SHIFT = 3, 6
"""A window needs this many beats to give a tempo, and this many to show a shift. Chosen."""
REMEMBERED_WOBBLES = 32
FEWEST_DOTTED_PAIRS, REMEMBERED_DOTTED_PAIRS = 4, 16
DOUBT_IN_WOBBLES = 3.2
"""How far an unsteady player wanders by chance: this many mean wobbles over the root of a window's length. Fitted."""
FREE_TIME_WOBBLE_S = 0.085
"""Playing with a greater mean wobble, such as piobaireachd, keeps no tempo that it could leave. Fitted."""
BACK_SHARE, MOVING_SHARE, STEADY_SHARE = 1 / 3, 1 / 2, 1 / 5
"""Within these shares of the allowed drift, the tempo is back, is no longer moving, and is as it began. Chosen."""
SETTLED_BEATS = 64
"""A new tempo held for this long becomes the reference. Chosen."""
LOCAL_BEATS = 8
"""The beats over which an earlier tempo is measured, in looking for where a shift began. Chosen."""
BREAK_BEATS, BREAK_WITHIN_BEATS, FEWEST_BEFORE_A_BREAK, NEW_STYLE_BEATS = 6, 30, 20, 4
"""These counts of beats find a break into another tune.

In order, they are the beats compared on each side of the break, how far back it is looked for, how many beats there
must have been, and how many of the last show the new style. Chosen.
"""
STEP_SHARE = 0.7
"""If more than this share of a change came across one hesitation, the player stopped and began again. Chosen."""
_TINY = 1e-9


def _period_s(points: Sequence[Point]) -> float:
    return fit_line(points)[0]


def _style(points: list[Point]) -> int:
    return Counter(point.style for point in points).most_common(1)[0][0]


class _Episode(NamedTuple):
    direction: int
    """The direction is 1 while the tempo is above its reference, and -1 while it is below."""
    held_from_beat: float
    held_bpm: float


class Tempo:
    """Measures against `target_bpm` if there is one, and otherwise against how the player set out."""

    def __init__(self, target_bpm: float | None = None, grid_s: float | None = None, drift: float = DRIFT) -> None:
        self._target_bpm, self._grid_s, self._drift = target_bpm, grid_s, drift
        self.reset()

    def reset(self) -> None:
        """After a pause, a restart or a new tune there is nothing to have drifted from."""
        self._count: Count | None = None
        self._ratios: deque[float] = deque(maxlen=REMEMBERED_DOTTED_PAIRS)
        self._wobbles: deque[float] = deque(maxlen=REMEMBERED_WOBBLES)
        """How late each beat was, against those before it."""
        self._episode: _Episode | None = None

    def dotted(self, ratio: float) -> None:
        self._ratios.append(ratio)

    def push(self, beat: Beat) -> list[Measurement]:
        count = self._count
        if not count or not count.takes(beat):
            self.reset()
            self._count = Count(beat, rubato=math.isinf(self._drift))
            return []
        count.add(beat)
        earlier = count.recent[-1 - MOST_BEATS_BEFORE : -1]
        if len(earlier) < FEWEST_BEATS_BEFORE or not beat.sure:
            return []
        period_s, zero_s = fit_line(earlier)
        late_s = beat.time_s - zero_s - period_s * count.recent[-1].beats
        self._wobbles.append(late_s)
        gone_s = beat.time_s - count.opening[0].time_s
        length_s = min(LONGEST_WINDOW_S, max(SHORTEST_WINDOW_S, gone_s / WINDOWS_IN_THE_PLAYING))
        (opening, then_s), window = count.first(length_s), count.last(length_s)
        now_s = _period_s(window)
        if min(len(opening), len(window)) < FEWEST_FOR_A_TEMPO or min(now_s, then_s, period_s) <= 0:
            return []
        estimate = self._estimate(beat, 60 / now_s, 60 / then_s, late_s)
        windows_needed = 1 if self._target_bpm else 2
        if len(window) < FEWEST_FOR_A_SHIFT or gone_s < windows_needed * SHORTEST_WINDOW_S:
            return [estimate]
        if self._episode:
            self._follow_episode(self._episode, estimate, count)
            return [estimate]
        return [estimate, *self._shift(estimate, count, opening, window)]

    def _estimate(self, beat: Beat, bpm: float, reference_bpm: float, late_s: float) -> TempoEstimate:
        if self._target_bpm:
            reference_bpm = self._target_bpm
            if beat.style >= 0:  # counted by ear, so perhaps at twice or half the speed that is meant
                bpm *= 2.0 ** round(math.log2(reference_bpm / bpm))
            if self._grid_s is not None:
                late_s = math.remainder(beat.time_s - self._grid_s, 60 / reference_bpm)
        return TempoEstimate(
            beat.time_s,
            bpm,
            reference_bpm,
            late_s=late_s,
            wobble_s=median(map(abs, self._wobbles)),
            dot_ratio=median(self._ratios) if len(self._ratios) >= FEWEST_DOTTED_PAIRS else None,
            rubato=math.isinf(self._drift),
            against_click=bool(self._target_bpm) and self._grid_s is not None,
        )

    def _follow_episode(self, episode: _Episode, estimate: TempoEstimate, count: Count) -> None:
        """End an episode when the tempo comes back, or has stayed long enough to be the player's new tempo."""
        beats = count.recent[-1].beats
        if math.log(estimate.bpm / estimate.reference_bpm) * episode.direction < BACK_SHARE * self._drift:
            self._episode = None
        elif abs(math.log(estimate.bpm / episode.held_bpm)) > MOVING_SHARE * self._drift:
            self._episode = _Episode(episode.direction, beats, estimate.bpm)
        elif not self._target_bpm and beats - episode.held_from_beat > SETTLED_BEATS:
            count.open_again()
            self._episode = None

    def _shift(
        self, estimate: TempoEstimate, count: Count, opening: list[Point], window: list[Point]
    ) -> list[TempoShift]:
        change = math.log(estimate.bpm / estimate.reference_bpm)
        if abs(change) < self._drift:
            return []
        doubt = DOUBT_IN_WOBBLES * _scatter_s(self._wobbles) / math.sqrt(window[-1].time_s - window[0].time_s)
        if abs(change) < math.hypot(self._drift, doubt):
            return []
        if not self._target_bpm:
            if fmean(map(abs, self._wobbles)) > FREE_TIME_WOBBLE_S or _is_too_soon(count.recent, opening, window):
                return []
            if _is_new_tune(count.recent, opening, change) or _began_again(count.recent, change):
                self.reset()
                return []
        self._episode = _Episode(1 if change > 0 else -1, window[-1].beats, estimate.bpm)
        return [TempoShift(estimate, None if self._target_bpm else self._since_steady(estimate, count))]

    def _since_steady(self, estimate: TempoEstimate, count: Count) -> float:
        """Seconds since the tempo was last as it began, as far as we remember."""
        for end in range(len(count.recent) - 1, LOCAL_BEATS, -1):
            points = count.recent[end - LOCAL_BEATS : end]
            change = math.log(abs(_period_s(points)) * estimate.reference_bpm / 60 + _TINY)
            if abs(change) < STEADY_SHARE * self._drift:
                return estimate.time_s - points[0].time_s
        return estimate.time_s - count.opening[0].time_s


def _scatter_s(lates_s: Sequence[float]) -> float:
    """The mean wobble, leaving out the lateness that the beats share, which is the drift itself."""
    shared_s = fmean(lates_s)
    return fmean([abs(late_s - shared_s) for late_s in lates_s])


def _is_too_soon(recent: list[Point], opening: list[Point], window: list[Point]) -> bool:
    """Whether the two windows overlap, or we have yet to hear how the player goes on after a hesitation."""
    return window[0].time_s < opening[-1].time_s or any(point.held_up for point in recent[1 - BREAK_BEATS :])


def _step(points: list[Point], at: int) -> float:
    """The rise in log tempo from the beats before `at` to the beats from `at` on."""
    before_s, after_s = _period_s(points[at - BREAK_BEATS : at]), _period_s(points[at : at + BREAK_BEATS])
    return math.log((abs(before_s) + _TINY) / (abs(after_s) + _TINY))


def _is_new_tune(recent: list[Point], opening: list[Point], change: float) -> bool:
    """Whether a set has run into its next tune: the rhythm is of another kind, and the tempo moved all at once."""
    if len(recent) < FEWEST_BEFORE_A_BREAK or _style(recent[-NEW_STYLE_BEATS:]) == _style(opening):
        return False
    points = recent[-BREAK_WITHIN_BEATS:]
    return any(_step(points, at) / change > 1 for at in range(BREAK_BEATS, len(points) - BREAK_BEATS + 1))


def _began_again(recent: list[Point], change: float) -> bool:
    stops = (at for at in range(BREAK_BEATS, len(recent)) if recent[at].held_up)
    return any(_step(recent, at) / change > STEP_SHARE for at in stops)
