"""Rushing and dragging; and playing ahead of the metronome, or behind it."""

import math
from collections import deque
from dataclasses import dataclass
from statistics import median

from livecoach.diagnosis.feedback import Evidence, Finding, Lapse
from livecoach.diagnosis.habit import Habit
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.words import milliseconds
from livecoach.events import TempoEstimate, TempoShift

NOTICEABLE_DRIFT = 0.05
"""A display marks the tempo when it is more than this share off its reference. Chosen."""
SHOWING_S = 8.0
"""An estimate of the tempo speaks for at most this much of the playing before it. Chosen."""
CLICK_BEATS, SAME_SIDE_BEATS = 12, 10
"""The beats that a habit against the click is judged by, and how many must fall on the one side of it. Chosen."""
OFF_THE_CLICK_S, BACK_ON_THE_CLICK_S = 0.03, 0.015
"""The median offset at which the habit is named, and the one within which it may be named again. Chosen."""
WITH_THE_CLICK_DRIFT, WITH_THE_CLICK_BEATS = 0.015, 0.25
"""A player who is further than this off the metronome's tempo or beat is not playing to it at all. Chosen."""


@dataclass(frozen=True)
class Drift(Evidence):
    bpm: float
    reference_bpm: float
    over_s: float | None
    topic = "tempo"

    @property
    def size(self) -> str:
        if self.over_s is None:
            return f"{self.bpm:.0f} against the {self.reference_bpm:.0f} you set"
        return f"{self.reference_bpm:.0f} to {self.bpm:.0f} over {self.over_s:.0f} s"


def is_off(estimate: TempoEstimate) -> bool:
    return abs(estimate.drift) > NOTICEABLE_DRIFT


@dataclass(frozen=True)
class Offset(Evidence):
    late_s: float
    topic = "metronome"

    @property
    def offset(self) -> str:
        return milliseconds(abs(self.late_s))


class TempoDetector:
    def __init__(self, in_its_drill: bool) -> None:
        """In the drill for keeping time, half as many beats are enough, so that the first pass can be judged."""
        self._in_its_drill, share = in_its_drill, 2 if in_its_drill else 1
        self._beats, self._same_side_beats = CLICK_BEATS // share, SAME_SIDE_BEATS // share
        self._lates_s: deque[float] = deque(maxlen=self._beats)
        self._offsets = {late: Habit(self._beats) for late in (False, True)}
        self._is_off_the_set_tempo = False
        self._last_s = -math.inf

    def judge_shift(self, shift: TempoShift) -> list[Finding | Lapse]:
        """A drift spoils the stretch over which it came about. Being off a tempo that was set lasts until it ends."""
        finding = _drifting(shift.estimate, shift.over_s)
        self._is_off_the_set_tempo = shift.over_s is None
        return [finding, Lapse(finding.time_s - (shift.over_s or SHOWING_S), finding.time_s, finding)]

    def judge(self, estimate: TempoEstimate) -> list[Finding | Lapse]:
        since_s, self._last_s = max(self._last_s, estimate.time_s - SHOWING_S), estimate.time_s
        found = self._against_the_click(estimate, since_s)
        if estimate.rubato or not is_off(estimate):
            self._is_off_the_set_tempo = False
        elif self._is_off_the_set_tempo or (self._in_its_drill and estimate.against_click):
            found.append(Lapse(since_s, estimate.time_s, _drifting(estimate, None)))
        return found

    def _against_the_click(self, estimate: TempoEstimate, since_s: float) -> list[Finding | Lapse]:
        near_s = WITH_THE_CLICK_BEATS * 60 / estimate.reference_bpm
        if not estimate.against_click or abs(estimate.drift) > WITH_THE_CLICK_DRIFT or abs(estimate.late_s) > near_s:
            self._lates_s.clear()
            return []
        self._lates_s.append(estimate.late_s)
        for late, habit in self._offsets.items():
            habit.hear(since_s, estimate.time_s, shows=estimate.late_s * (1 if late else -1) > OFF_THE_CLICK_S)
        if len(self._lates_s) < self._beats:
            return []
        late_s = median(self._lates_s)
        if abs(late_s) < BACK_ON_THE_CLICK_S:
            self._offsets[True].is_named = self._offsets[False].is_named = False
        if abs(late_s) < OFF_THE_CLICK_S or sum(each * late_s > 0 for each in self._lates_s) < self._same_side_beats:
            return []
        kind = Kind.BEHIND_BEAT if late_s > 0 else Kind.AHEAD_OF_BEAT
        return self._offsets[late_s > 0].confirm(Finding(kind, estimate.time_s, Offset(late_s)))


def _drifting(estimate: TempoEstimate, over_s: float | None) -> Finding:
    kind = Kind.RUSHING if estimate.drift > 0 else Kind.DRAGGING
    return Finding(kind, estimate.time_s, Drift(estimate.bpm, estimate.reference_bpm, over_s))
