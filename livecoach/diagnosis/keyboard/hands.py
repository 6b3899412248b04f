"""Hands that do not come down together, as a habit."""

import math
from collections import deque
from dataclasses import dataclass
from itertools import islice
from statistics import median

from livecoach.diagnosis.feedback import Evidence, Finding, Lapse
from livecoach.diagnosis.keyboard.page import KeyboardPage
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.words import milliseconds
from livecoach.events import KeyStride
from livecoach.music.note import Hand
from livecoach.music.tune import LEFT, RIGHT, Bar

HANDS_CHORDS, SAME_SIDE_CHORDS = 10, 9
"""A habit is judged by this many chords for both hands, and the same hand must be late in this many. Chosen."""
LATE_HAND_S, APART_S, TOGETHER_AGAIN_S = 0.045, 0.075, 0.03
"""A hand is late in one chord if it lags by more than `LATE_HAND_S`.

The habit is named when the median lag passes `APART_S`. It may be named again once the median has come back within
`TOGETHER_AGAIN_S`. Chosen.
"""
REMEMBERED_CHORDS = 100


@dataclass(frozen=True)
class Apart(Evidence):
    left_late_s: float

    @property
    def late_hand(self) -> Hand:
        return LEFT if self.left_late_s > 0 else RIGHT

    @property
    def early_hand(self) -> Hand:
        return RIGHT if self.left_late_s > 0 else LEFT

    @property
    def lag(self) -> str:
        return milliseconds(abs(self.left_late_s))

    @property
    def topic(self) -> str:
        return f"{self.late_hand} hand late"


class HandsDetector:
    def __init__(self, page: KeyboardPage) -> None:
        self._page = page
        self._chords: deque[tuple[KeyStride, float, Hand | None]] = deque(maxlen=REMEMBERED_CHORDS)
        """The chords, latest first. Each has its stride, how late the left hand was, and any hand named as late."""
        self._latest: Finding | None = None
        """The habit's finding, if the latest chord showed the habit."""
        self._counted: Bar | None = None
        """The bar in which the habit was last counted. Once named, it is counted in each bar where it goes on."""

    def go_back(self, time_s: float) -> None:
        while self._chords and self._chords[0][0].time_s >= time_s:
            self._chords.popleft()

    def judge(self, stride: KeyStride) -> list[Finding | Lapse]:
        if (late_s := stride.left_late_s) is None:
            return self._until_the_next_chord(stride)
        said = self._chords[0][2] if self._chords else None
        findings: list[Finding | Lapse] = []
        if said or abs(late_s) > LATE_HAND_S:
            lates_s = [late_s, *(each for _, each, _ in islice(self._chords, HANDS_CHORDS - 1))]
            usual_s = median(lates_s)
            hand = LEFT if usual_s > 0 else RIGHT
            same_side = sum(each * math.copysign(1, usual_s) > LATE_HAND_S for each in lates_s)
            if abs(usual_s) < TOGETHER_AGAIN_S:
                said = None
            elif abs(usual_s) > APART_S and same_side >= SAME_SIDE_CHORDS:
                place, time_s = self._page.place(stride.score_index, hand), stride.time_s - stride.length_s
                finding = Finding(Kind.HANDS_APART, time_s, Apart(usual_s), place, hand == said)
                earlier = islice(self._chords, 0 if hand == said else HANDS_CHORDS - 1)
                apart = [each for each, lag_s, _ in ((stride, late_s, said), *earlier) if abs(lag_s) > LATE_HAND_S]
                if apart:
                    since_s = apart[-1].time_s - apart[-1].length_s
                    findings.append(self._lapse(apart[0], finding)._replace(since_s=since_s))
                if hand != said or (place.bar is not self._counted and apart):
                    findings.insert(0, finding)
                    said, self._counted = hand, place.bar
        self._chords.appendleft((stride, late_s, said))
        self._latest = next((each.cause for each in findings if isinstance(each, Lapse)), None)
        return findings

    def _until_the_next_chord(self, stride: KeyStride) -> list[Finding | Lapse]:
        """The habit is taken to last for up to a bar after a chord that showed it."""
        if not (self._latest and self._chords):
            return []
        is_near = 0 < stride.start - self._chords[0][0].start < self._page.bar(stride.score_index).metre.quarters
        return [self._lapse(stride, self._latest)] if is_near else []

    def _lapse(self, stride: KeyStride, finding: Finding) -> Lapse:
        """Cover the notes that a stride begins with; and the piece's last chord too, which has no stride of its own."""
        notes, since_s = self._page.tune.notes, stride.time_s - stride.length_s
        is_last = notes[stride.next_index].start == notes[-1].start
        return Lapse(since_s, stride.time_s if is_last else since_s + stride.length_s / 2, finding)
