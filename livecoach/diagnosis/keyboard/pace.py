"""A keyboard player's own pace, and how each stride stands to it: kept, bent, or counted as another value."""

from collections import deque
from itertools import islice, pairwise
from statistics import median
from typing import NamedTuple

from livecoach.events import KeyStride
from livecoach.music.tune import Tune

REMEMBERED_STRIDES = 100
PACE_STRIDES = 7
"""The pace is the median of this many of the latest strides that kept it. Chosen."""
FEWEST_FOR_A_PACE = 2
KEPT_SHARE = 1.27
"""A stride keeps the pace if its time is within this factor of what is due. Chosen."""
MOST_MISCOUNTED = 8
"""After more than this many strides in a row that do not keep the pace, their pace becomes the player's. Chosen."""
OTHER_VALUE = 1.65
"""A stride that is out by this factor, nearly twice or half, was played as another note value. Chosen."""
LEAST_ERROR_S, LEAST_ERROR_BEATS, SHORTEST_COUNTED_S = 0.19, 0.2, 0.16
"""An error under these seconds or beats is no miscount. Nor is any error on a note too short to count. Chosen."""
WHOLE_BEAT, HALF_BEAT, DOTTED = 0.8, 0.42, 1.42
"""An error of nearly a beat is a miscount. So is one of nearly half a beat, if it adds or drops a dot. Chosen."""
BENT_SHARE, BENT_S = 0.13, 0.06
"""A stride that keeps the pace is still bent if it is out by this share of its length, and by this time. Chosen."""
STEADY_STRIDES, FEWEST_FOR_STEADY, MOST_BENT_SHARE = 24, 3, 0.2
"""A player is steady if at most this share of the latest strides were bent. Chosen."""
GROSS_ERROR_S, GROSS_FACTOR, STRIDES_AROUND = 0.3, 1.75, 2
"""Even an unsteady player has miscounted if a stride is out by a beat, by this time and by this factor.

The `STRIDES_AROUND` strides before it must have kept the pace. Chosen.
"""
EASING_STRIDES, EASING = 3, 1.12
"""The player is slowing down if each of this many strides is slower, by this factor, than those before them. Chosen."""


class Timed(NamedTuple):
    stride: KeyStride
    quarter_s: float
    """The stride's own pace, in seconds a quarter."""
    pace_s: float
    """The player's pace before this stride."""
    kept: bool
    miscounted: bool
    in_a_row: int
    """How many strides in a row, ending with this one, have all kept the pace or all left it."""
    paces_s: tuple[float, ...]
    """The paces of the recent strides whose median is now the player's pace."""

    @property
    def wait_s(self) -> float:
        """How much longer the stride took than was due at the player's pace."""
        return self.stride.length_s * (1 - self.pace_s / self.quarter_s)

    @property
    def is_bent(self) -> bool:
        """Whether the stride is neither in time nor plainly miscounted."""
        if self.miscounted:
            return False
        return not self.kept or abs(self.wait_s) > max(BENT_S, BENT_SHARE * self.stride.length_s)


class Pace:
    def __init__(self, tune: Tune) -> None:
        self._tune = tune
        self.timed: deque[Timed] = deque(maxlen=REMEMBERED_STRIDES)
        """The strides, latest first. An `ago` argument is an index into this."""

    def go_back(self, time_s: float) -> None:
        while self.timed and self.timed[0].stride.time_s >= time_s:
            self.timed.popleft()

    def take(self, stride: KeyStride) -> Timed | None:
        if stride.length_s <= 0 or stride.end <= stride.start:
            return None
        own_s, last = stride.length_s / (stride.end - stride.start), self.timed[0] if self.timed else None
        paces_s = last.paces_s if last else ()
        pace_s = median(paces_s) if len(paces_s) >= FEWEST_FOR_A_PACE else own_s
        factor = max(own_s / pace_s, pace_s / own_s)
        miscounted = self._is_other_value(stride, pace_s, factor)
        kept = factor < KEPT_SHARE and not miscounted
        in_a_row = last.in_a_row + 1 if last and last.kept == kept else 1
        if kept:
            paces_s = (own_s, *paces_s[: PACE_STRIDES - 1])
        elif in_a_row > min(MOST_MISCOUNTED, 2 * len(paces_s)):
            paces_s = (own_s, *(each.quarter_s for each in islice(self.timed, min(in_a_row, PACE_STRIDES) - 1)))
        self.timed.appendleft(timed := Timed(stride, own_s, pace_s, kept, miscounted, in_a_row, paces_s))
        return timed

    def _is_other_value(self, stride: KeyStride, pace_s: float, factor: float) -> bool:
        due_s = (stride.end - stride.start) * pace_s
        if (error_s := abs(stride.length_s - due_s)) < LEAST_ERROR_S or due_s < SHORTEST_COUNTED_S:
            return False
        beats = error_s / pace_s / self._beat_quarters(stride)
        if factor >= OTHER_VALUE:
            return beats > LEAST_ERROR_BEATS
        return beats > (HALF_BEAT if factor >= DOTTED else WHOLE_BEAT)

    def is_steady(self, ago: int) -> bool:
        """Return whether the player was steady before the stride that came `ago` strides back."""
        bent = [each.is_bent for each in islice(self.timed, ago + 1, ago + 1 + STEADY_STRIDES)]
        return len(bent) >= FEWEST_FOR_STEADY and not bent[0] and sum(bent) <= MOST_BENT_SHARE * len(bent)

    def stands_out(self, ago: int) -> bool:
        """Whether a stride is out by a whole beat and a whole value, between others that keep the pace."""
        timed, near = self.timed[ago], [*islice(self.timed, ago + 1, ago + 1 + STRIDES_AROUND)]
        beat_s = timed.pace_s * self._beat_quarters(timed.stride)
        is_gross = abs(timed.wait_s) > max(WHOLE_BEAT * beat_s, GROSS_ERROR_S) and timed.in_a_row == 1
        factor = max(timed.quarter_s / timed.pace_s, timed.pace_s / timed.quarter_s)
        return is_gross and factor > GROSS_FACTOR and len(near) == STRIDES_AROUND and all(each.kept for each in near)

    def _beat_quarters(self, stride: KeyStride) -> float:
        return self._tune.bars[self._tune.notes[stride.score_index].bar].metre.beat_quarters

    def is_unbroken(self, ago: int) -> bool:
        """Whether the player has come straight through, from a stride until now."""
        strides = [each.stride for each in islice(self.timed, ago + 1)]
        return all(old.direct and new.score_index == old.next_index for new, old in pairwise(strides))

    def eases(self, ago: int) -> bool:
        """Whether the player slowed into a stride."""
        paces_s = [each.quarter_s for each in islice(self.timed, ago + 1, ago + STEADY_STRIDES)]
        latest_s, earlier_s = paces_s[:EASING_STRIDES], paces_s[EASING_STRIDES:]
        return bool(earlier_s) and min(latest_s) > EASING * median(earlier_s)
