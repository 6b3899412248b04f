"""A piper's rhythm against the score: hesitations, round playing, clipped long notes, and where the beat is lost.

Each is judged against the player's own pace at that moment. Slow airs and piobaireachd are free in time, a breath is
no fault, and in open practice embellishments take the time that they need.
"""

from collections import defaultdict, deque
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from livecoach.diagnosis.evidence import LONGEST_STOP_S, Hesitation
from livecoach.diagnosis.feedback import Evidence, Finding, Lapse, ScorePlace, Subject
from livecoach.diagnosis.habit import Habit
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.pipes.score import runs_together
from livecoach.diagnosis.words import milliseconds
from livecoach.events import Stride
from livecoach.models.expression.pipes import is_dotted
from livecoach.music import chanter, embellishments
from livecoach.music.embellishments import Form, Weight
from livecoach.music.note import BREATH_S
from livecoach.music.passage import Drill
from livecoach.music.tune import Tune

OPEN_SIZE_S = 0.085
"""With lifted gracenotes this long, the player is practising openly. Chosen."""
HESITATION_S, HESITATION_BEATS, HESITATION_SHARE = 0.42, 0.35, 0.3
"""A note is held to think if it is too long by all of these: seconds, beats, and a share of its own time. Chosen."""
HESITATION_WOBBLES, WOBBLE_NOTES = 6, 24
"""A hesitation must also be this many times the median error of this many of the player's latest notes. Chosen."""
ROOM_FOR_EMBELLISHMENT_S = 0.35
"""Any time that embellishments take beyond this may have been added to the note before them. Chosen."""
FEWEST_FOR_A_HABIT, HABIT_NOTES = 8, 16
"""The fewest and the most dotted pairs or long notes that a habit is judged by. Chosen."""
ROUND_RATIO = 1.8
"""Playing is round if the ratio of dot to cut is below this. Chosen."""
CROWDED_SHARE = 0.8
"""Embellishments that take this share of a note's time leave it no room to be short. Chosen."""
CLIPPED_SHARE = 0.84
"""A long note is clipped if it gets under this share of the time that the short notes' pace would give it. Chosen."""
LONG_QUARTERS, SHORT_NOTES = 1.0, 32
"""The written length from which a note is long, and how many short notes a long one is compared with. Chosen."""
LOST_S, LOST_BEATS, FEWEST_LOSSES = 0.08, 0.14, 5
"""The beat is lost at an embellishment that usually costs this time and these beats, over this many playings. Chosen.
"""
HABITUAL_SHARE = 0.75
"""A habit shows in at least this share of its chances. Chosen."""
_MARGIN_S = 0.001
_FREE_GENRES = ("air", "piobaireachd")
_FEWEST_IN_ITS_DRILL: dict[Drill | None, int] = {Drill.DOTTED: 4, Drill.LONG_NOTES: 1}
"""A habit's own drill needs fewer chances, so that one pass is enough to judge it. Twice as many are remembered."""


def is_in_strict_time(tune: Tune) -> bool:
    """Return False for a slow air or a piobaireachd, which is known by its held gracenotes whatever its file says."""
    held = (max(form.ways[0]) >= Weight.HELD for note in tune.notes if note.written.graces for form in note.forms)
    return tune.genre not in _FREE_GENRES and not any(held)


@dataclass(frozen=True)
class Pointing(Evidence):
    ratio: float


@dataclass(frozen=True)
class LongNotes(Evidence):
    share: float


@dataclass(frozen=True)
class LostBeat(Evidence):
    form: Form
    origin: int
    target: int
    late_s: float

    @property
    def topic(self) -> str:
        return self.form.family

    @property
    def subject(self) -> Subject:
        return Subject(self.origin, self.target, self.form.token)

    @property
    def late(self) -> str:
        return milliseconds(self.late_s)


class RhythmDetector:
    def __init__(self, tune: Tune) -> None:
        self._tune, self._strict = tune, is_in_strict_time(tune)
        self._run_together = {at for at in range(len(tune.notes)) if runs_together(tune, at)}
        self._dotted = {at for at, pair in enumerate(pairwise(tune.notes)) if is_dotted(*pair)}
        """The score index of the first note in each pair of a dot and a cut."""
        self._last: Stride | None = None
        self._hesitating = False
        self._errors_s: deque[float] = deque(maxlen=WOBBLE_NOTES)
        self._fewest = _FEWEST_IN_ITS_DRILL.get(tune.passage.drill, FEWEST_FOR_A_HABIT)
        self._ratios: deque[float] = deque(maxlen=2 * self._fewest)
        self._dot_ratio = 3.0
        self._long_shares: deque[float] = deque(maxlen=2 * self._fewest)
        self._short: deque[tuple[float, float]] = deque(maxlen=SHORT_NOTES)
        self._plain: deque[tuple[float, float]] = deque(maxlen=HABIT_NOTES)
        """Each holds notes' seconds and quarters: `_short` for short notes, `_plain` for those before no embellishment.
        """
        self._costs_s: dict[str, deque[float]] = defaultdict(lambda: deque(maxlen=HABIT_NOTES))
        """The time lost round each playing, by the embellishment's family."""
        self._pointing, self._clipping = Habit(2 * self._fewest), Habit(2 * self._fewest)
        self._losses: dict[str, Habit] = defaultdict(lambda: Habit(HABIT_NOTES))

    def judge(self, stride: Stride, size_s: float | None) -> list[Finding | Lapse]:
        last, self._last = self._last, None
        if not self._strict or stride.score_index in self._run_together or stride.next_index in self._run_together:
            return []
        hesitation, slowed = self._hesitation(stride), self._hesitating
        self._hesitating = bool(hesitation)
        if hesitation:
            return [] if slowed else [hesitation]  # one long note after another is a new tempo
        if stride.silent_s or (size_s or 0) > OPEN_SIZE_S or self._may_be_held(stride):
            return []
        self._last = stride
        found = self._clipped(stride)
        if last and last.next_index == stride.score_index:
            found += self._round(last, stride) + self._lost_beat(last, stride)
        return found

    def _is_habitual(self, values: deque[float], below: float) -> bool:
        return len(values) >= self._fewest and sum(value < below for value in values) >= HABITUAL_SHARE * len(values)

    def _may_be_held(self, stride: Stride) -> bool:
        """Return whether a note may be held: at a fermata, or before a part begins or begins again."""
        note, following = (self._tune.notes[index] for index in (stride.score_index, stride.next_index))
        goes_back = following.on_page <= note.on_page
        new_part = self._tune.bars[following.bar].part != self._tune.bars[note.bar].part
        return goes_back or new_part or "fermata" in note.written.marks

    def _hesitation(self, stride: Stride) -> Finding | None:
        due_s = stride.quarters * stride.quarter_s
        wait_s = stride.length_s - due_s
        if stride.silent_s:
            stopped = BREATH_S < stride.silent_s < LONGEST_STOP_S and wait_s > BREATH_S
            return self._hesitated(stride, stride.silent_s) if stopped and not self._may_be_held(stride) else None
        self._errors_s.append(abs(wait_s))
        embellished_s = stride.embellishment_s + stride.next_embellishment_s
        borrowed_s = max(0.0, embellished_s - max(due_s, ROOM_FOR_EMBELLISHMENT_S))
        beat_s = stride.quarter_s * self._tune.metre.beat_quarters
        if wait_s - borrowed_s < max(HESITATION_S, HESITATION_BEATS * beat_s, HESITATION_SHARE * due_s):
            return None
        if wait_s < HESITATION_WOBBLES * median(self._errors_s) or self._may_be_held(stride):
            return None
        return self._hesitated(stride, wait_s)

    def _hesitated(self, stride: Stride, wait_s: float) -> Finding:
        following = self._tune.notes[stride.next_index]
        place = ScorePlace.of(self._tune, stride.next_index)
        forms, degree = following.forms, following.degree
        is_embellished = forms and len(forms[-1].degrees) > 1
        name = embellishments.title(forms[-1], degree) if is_embellished else chanter.SPOKEN[degree]
        return Finding(Kind.HESITATION, stride.time_s, Hesitation(wait_s, bool(stride.silent_s), name), place)

    def _round(self, first: Stride, second: Stride) -> list[Finding | Lapse]:
        if not is_dotted(self._tune.notes[first.score_index], self._tune.notes[second.score_index]):
            return []
        dot, cut = (first, second) if first.quarters > second.quarters else (second, first)
        if not _is_crowded(cut):
            self._ratios.append(dot.length_s / cut.length_s)
            self._dot_ratio = median(self._ratios)
            self._pointing.hear(*_times_s(first, second), shows=self._ratios[-1] < ROUND_RATIO)
        if not self._is_habitual(self._ratios, below=ROUND_RATIO):
            return []
        return self._pointing.confirm(Finding(Kind.ROUND, second.time_s, Pointing(self._dot_ratio)))

    def _clipped(self, stride: Stride) -> list[Finding | Lapse]:
        """Look for clipped long notes.

        They are compared with short ones, since the overall pace includes the clipping.
        """
        if stride.quarters < min(LONG_QUARTERS, self._tune.metre.beat_quarters):
            if not _is_crowded(stride):
                self._short.append((stride.length_s, self._pointed_quarters(stride)))
            return []
        if len(self._short) < min(FEWEST_FOR_A_HABIT, 3 * self._fewest):
            return []
        self._long_shares.append(stride.length_s / (stride.quarters * _quarter_s(self._short)))
        self._clipping.hear(*_times_s(stride, stride), shows=self._long_shares[-1] < CLIPPED_SHARE)
        if not self._is_habitual(self._long_shares, below=CLIPPED_SHARE):
            return []
        return self._clipping.confirm(Finding(Kind.CLIPPED, stride.time_s, LongNotes(median(self._long_shares))))

    def _pointed_quarters(self, stride: Stride) -> float:
        """A note's written length, as this player points it."""
        notes, at = self._tune.notes, stride.score_index
        for first in (at - 1, at):
            if first in self._dotted:
                pair, ratio = notes[first].quarters + notes[first + 1].quarters, self._dot_ratio
                return pair * (ratio if stride.quarters > pair / 2 else 1) / (ratio + 1)
        return stride.quarters

    def _lost_beat(self, into: Stride, out: Stride) -> list[Finding | Lapse]:
        """Look for time lost at an embellishment. The notes on both sides count, so its placement does not matter."""
        form = into.next_form
        if _is_crowded(into) or _is_crowded(out):
            return []
        if not form or len(form.degrees) < 2:
            self._plain.append((into.length_s, self._pointed_quarters(into)))
            return []
        if len(self._plain) < FEWEST_FOR_A_HABIT:
            return []
        due_s = (self._pointed_quarters(into) + self._pointed_quarters(out)) * _quarter_s(self._plain)
        costs_s = self._costs_s[form.family]
        costs_s.append(into.length_s + out.length_s - due_s)
        limit_s = max(LOST_S, LOST_BEATS * into.quarter_s * self._tune.metre.beat_quarters)
        habit = self._losses[form.family]
        habit.hear(*_times_s(out, out), shows=costs_s[-1] > limit_s)
        if len(costs_s) < FEWEST_LOSSES or sum(cost_s > limit_s for cost_s in costs_s) <= HABITUAL_SHARE * len(costs_s):
            return []
        origin, target = (self._tune.notes[each.score_index].degree for each in (into, out))
        return habit.confirm(Finding(Kind.BEAT_LOST, into.time_s, LostBeat(form, origin, target, median(costs_s))))


def _times_s(first: Stride, last: Stride) -> tuple[float, float]:
    """Return two times that take in the notes of some strides, and not the note that they lead to."""
    return first.time_s - first.length_s - _MARGIN_S, last.time_s - _MARGIN_S


def _quarter_s(notes: deque[tuple[float, float]]) -> float:
    lengths_s, quarters = zip(*notes)
    return sum(lengths_s) / sum(quarters)


def _is_crowded(stride: Stride) -> bool:
    return max(stride.embellishment_s, stride.next_embellishment_s) > CROWDED_SHARE * stride.quarters * stride.quarter_s
