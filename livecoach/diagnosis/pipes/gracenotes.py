"""Find single gracenotes that are heavy or out of step with their change of note, and track the player's size."""

import math
from collections import deque
from dataclasses import dataclass
from statistics import NormalDist, median

from livecoach.diagnosis.feedback import Evidence, Finding, Fingering, Subject
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.words import change_name, milliseconds
from livecoach.events import MelodyArrival, NoteChange, PlayedEmbellishment
from livecoach.music import chanter, embellishments, fingering
from livecoach.music.embellishments import EXPERT_S, Form, Weight
from livecoach.music.note import FRESH_START_S, Label

SIZE_NOTES, FEWEST_FOR_A_SIZE = 25, 3
"""The player's size is the median of their last few lifted gracenotes, since they last stopped. Chosen."""
FIRST_SPREAD, FIRST_SPREAD_NOTES, SPREAD_NOTES = 0.36, 20, 150
"""A new player's log lengths are taken to have this deviation, which counts as `FIRST_SPREAD_NOTES` notes.

The spread is then a running mean over `SPREAD_NOTES` notes.
"""
OUTLIER_SPREADS = 2.5
"""In learning the spread, no gracenote counts as more than this many spreads from the size. Chosen."""
HEAVY_TIMES, USUAL_HEAVY_TIMES, HEAVY_SPREAD = 2.6, 3.9, 0.25
"""A heavy gracenote is at least `HEAVY_TIMES` the player's size, and typically `USUAL_HEAVY_TIMES`.

`HEAVY_SPREAD` is the deviation of its log length. Chosen.
"""
FIRST_HEAVY_SHARE, FIRST_HEAVY_NOTES = 0.004, 40
"""The share of heavy gracenotes that a new player is taken to have, and how many notes that counts as. Chosen."""
SURELY_HEAVY = 0.75
"""The chance from which a gracenote is called heavy. Chosen."""
SHORTEST_S = 1e-3
_HEAVY = NormalDist(math.log(USUAL_HEAVY_TIMES), HEAVY_SPREAD)


class GracenoteSize:
    """How long this player's lifted gracenotes are at the moment, and how much they vary."""

    def __init__(self, tap_s: float | None) -> None:
        self._recent: deque[float] = deque(maxlen=SIZE_NOTES)
        if tap_s:
            self._recent.extend([tap_s] * FEWEST_FOR_A_SIZE)
        self._variance, self._heard = FIRST_SPREAD**2, FIRST_SPREAD_NOTES
        self._heavy_share, self._weighed = FIRST_HEAVY_SHARE, FIRST_HEAVY_NOTES
        self.size_s: float | None = tap_s

    @property
    def spread(self) -> float:
        return math.sqrt(self._variance)

    @property
    def latest_s(self) -> float:
        return self._recent[-1] if self._recent else 0.0

    def chance_heavy(self, length_s: float) -> float:
        """Return the chance that a gracenote is a fault, and not the long end of this player's spread.

        The chance is higher for a player who has made many heavy ones.
        """
        if not self.size_s or length_s < HEAVY_TIMES * self.size_s:
            return 0.0
        excess = min(math.log(length_s / self.size_s), _HEAVY.mean + _HEAVY.stdev)
        heavy = self._heavy_share * _HEAVY.pdf(excess)
        return heavy / (heavy + NormalDist(0, self.spread).pdf(math.log(length_s / self.size_s)))

    def pause(self, silent_s: float) -> None:
        """Forget the size after a stop, since the player may go on in open practice, or up to tempo."""
        if FRESH_START_S < silent_s < math.inf:
            self._recent.clear()
            self.size_s = None

    def learn(self, arrival: MelodyArrival) -> None:
        if not (played := arrival.embellishment):
            return
        for part_s, expert_s in zip(played.parts_s, played.expert_s):
            if expert_s == EXPERT_S[Weight.TAP]:
                self._take(max(part_s, SHORTEST_S))
        if len(self._recent) >= FEWEST_FOR_A_SIZE:
            self.size_s = median(self._recent)

    def _take(self, length_s: float) -> None:
        if self.size_s:
            error = min(abs(math.log(length_s / self.size_s)), OUTLIER_SPREADS * self.spread)
            self._heard = min(self._heard + 1, SPREAD_NOTES)
            heavy = self.chance_heavy(length_s)
            self._variance += (1 - heavy) * (error**2 - self._variance) / self._heard
            self._weighed = min(self._weighed + 1, SPREAD_NOTES)
            self._heavy_share = max(FIRST_HEAVY_SHARE, self._heavy_share + (heavy - self._heavy_share) / self._weighed)
        self._recent.append(length_s)


@dataclass(frozen=True)
class OutOfStep(Evidence):
    origin: int
    grace: int
    target: int
    length_s: float
    late: bool

    @property
    def topic(self) -> str:
        return change_name(self.origin, self.target)

    @property
    def _form(self) -> Form:
        return embellishments.split((self.grace,), chanter.LG)[0]

    @property
    def subject(self) -> Subject:
        return Subject(self.origin, self.target, self._form.token)

    @property
    def old(self) -> str:
        return chanter.SPOKEN[self.origin]

    @property
    def new(self) -> str:
        return chanter.SPOKEN[self.target]

    @property
    def gracenote(self) -> str:
        return self._form.name

    @property
    def length(self) -> str:
        return milliseconds(self.length_s)

    @property
    def fingerings(self) -> tuple[Fingering, ...]:
        old, new = Fingering(self.old, fingering.CHART[self.origin]), Fingering(self.new, fingering.CHART[self.target])
        lifted = Fingering("grace", fingering.gracenote_pattern(self.grace, self.target if self.late else self.origin))
        return (old, new._replace(slip=True), lifted, new) if self.late else (old, lifted, old._replace(slip=True), new)


def out_of_step(change: NoteChange) -> Finding | None:
    """Return a finding if the new note is heard before a lifted gracenote, or the old note after it."""
    origin, target = change.origin, change.target
    if origin is None or target is None or origin == target:
        return None
    late = change.before.label == Label.MELODY
    grace, misplaced = (change.after.row, target) if late else (change.before.row, origin)
    stray = change.strays[-1 if late else 0].note
    if stray.row != misplaced or grace <= max(origin, target):
        return None
    kind = Kind.LATE_GRACENOTE if late else Kind.EARLY_GRACENOTE
    return Finding(kind, stray.onset_s, OutOfStep(origin, grace, target, stray.duration_s, late))


@dataclass(frozen=True)
class Heavy(Evidence):
    form: Form
    origin: int | None
    target: int
    length_s: float
    usual_s: float

    @property
    def title(self) -> str:
        return embellishments.title(self.form, self.target)

    @property
    def topic(self) -> str:
        return self.form.name

    @property
    def subject(self) -> Subject:
        return Subject(self.origin, self.target, self.form.token)

    @property
    def length(self) -> str:
        return milliseconds(self.length_s)

    @property
    def usual(self) -> str:
        return milliseconds(self.usual_s)


def _is_a_tap(played: PlayedEmbellishment) -> bool:
    """Return whether a gracenote is lifted, or is the thumb's on High A. Other strikes are light or heavy by choice."""
    return played.expert_s == (EXPERT_S[Weight.TAP],) or played.form.degrees == (chanter.HG,)


def heavy(arrival: MelodyArrival, size: GracenoteSize) -> list[Finding]:
    """Report a heavy gracenote if those round it are small. If they are big too, the player has opened them all out."""
    played = arrival.embellishment
    if not played or not size.size_s or len(arrival.graces) != 1 or not _is_a_tap(played):
        return []
    (length_s,) = played.parts_s
    if size.chance_heavy(length_s * EXPERT_S[Weight.TAP] / played.expert_s[0]) < SURELY_HEAVY:
        return []
    halfway_s = math.sqrt(length_s * size.size_s)
    ahead_s = arrival.lifted_ahead_s
    if size.latest_s > HEAVY_TIMES * size.size_s or (ahead_s and min(ahead_s) > halfway_s):
        return []
    evidence = Heavy(played.form, arrival.origin, played.target, length_s, size.size_s)
    return [Finding(Kind.HEAVY_GRACENOTE, played.time_s, evidence)]
