"""Link notes into voices as they come, by Kashino and Murase's music streams.

The cost of a link is Z = W(dt) * sum(-w log P), over the interval, the likeness of touch (which stands in for
their timbre), and the voice's role as top or bottom line. A link holds where each note is the other's best.
"""

import math
from collections import deque
from dataclasses import dataclass

from livecoach.engine.keyboard import voices_parameters as tuned
from livecoach.events import LabelledNote
from livecoach.models.window import IntervalPriors
from livecoach.music.note import MOST_DATA, Label

TOGETHER_S = 0.025
"""Notes this close are struck as one. Chosen."""


@dataclass(slots=True, eq=False)
class KeyPress:
    """A key going down, and all that is learned about it until it is settled."""

    onset_s: float
    midi: int
    velocity: int
    pedalled: bool
    labelled: LabelledNote
    """The key's label as it now stands."""
    end_s: float | None = None
    certainty: float = 1.0
    voice: int = 0
    before: "KeyPress | None" = None
    after: "KeyPress | None" = None
    link_z: float = math.inf
    """The cost Z of the link to `after`."""
    role: float = 0.0
    """How often the key's voice has lately been the top line, less how often it has been the bottom."""
    brushed: bool = False
    label: Label | None = None
    """The key's settled label, or None until it is settled."""

    @property
    def gap_s(self) -> float | None:
        return self.after.onset_s - self.onset_s if self.after else None


def line_from(note: KeyPress, most: int) -> list[KeyPress]:
    line = [note]
    while len(line) < most and line[-1].after:
        line.append(line[-1].after)
    return line


def _to_beat(earlier: KeyPress, note: KeyPress) -> float:
    """The Z that `note` must get under to follow `earlier`. A line that has gone on is not lightly cut."""
    if not earlier.after:
        return tuned.MOST_Z
    if earlier.after.label:
        return 0.0
    return earlier.link_z - (tuned.CUT_MARGIN_Z if note.onset_s - earlier.after.onset_s > TOGETHER_S else 0)


class Voices:
    def __init__(self, intervals: IntervalPriors) -> None:
        self._interval_costs = [-math.log(intervals.step(semitones)) for semitones in range(-MOST_DATA, MOST_DATA + 1)]
        self.recent: deque[KeyPress] = deque(maxlen=tuned.CANDIDATE_NOTES)
        self._linked: deque[KeyPress] = deque()
        self._count = 0

    def link(self, note: KeyPress) -> None:
        role = self._role(note)
        z, earlier = self._best_link(note, role)
        if earlier:
            if earlier.after:  # the stream is cut, and turned to the better note
                earlier.after.before, voice = None, self._new_voice()
                for cut_off in line_from(earlier.after, tuned.CANDIDATE_NOTES):
                    cut_off.voice = voice
            earlier.after, earlier.link_z, note.before = note, z, earlier
            note.voice, note.role = earlier.voice, tuned.ROLE_KEPT * earlier.role + tuned.ROLE_LEARNED * role
        else:
            note.voice, note.role = self._new_voice(), role
        self.recent.append(note)
        self._linked.append(note)
        if len(self._linked) > tuned.LINKED_NOTES:
            old = self._linked.popleft()
            old.before = old.after = None  # or they would hold each other until the garbage collector came

    def _role(self, note: KeyPress) -> int:
        """Return 1 if a note is the top of what is sounding, -1 if it is the bottom, and 0 for both or neither."""
        since_s = note.onset_s - tuned.STILL_SOUNDING_S
        sounding = [each.midi for each in self.recent if each.end_s is None or each.end_s > since_s]
        if not sounding:
            return 0
        return int(note.midi >= max(sounding)) - int(note.midi <= min(sounding))

    def _best_link(self, note: KeyPress, role: int) -> tuple[float, KeyPress | None]:
        """The Z of the best link to be had, and the note that it comes from."""
        z, earlier = tuned.MOST_Z, None
        for each in reversed(self.recent):
            gap_s = note.onset_s - each.onset_s
            if gap_s > tuned.LONGEST_LINK_S:
                break
            window = math.exp(gap_s / tuned.TIME_CONSTANT_S)
            least_z = window * tuned.LEAST_COST
            if least_z > z:
                break
            if gap_s <= TOGETHER_S:
                continue
            to_beat = _to_beat(each, note)
            if to_beat > least_z and (link_z := window * self._cost(each, note, role)) < to_beat and link_z < z:
                z, earlier = link_z, each
        return z, earlier

    def _new_voice(self) -> int:
        self._count += 1
        return self._count

    def _cost(self, earlier: KeyPress, note: KeyPress, role: int) -> float:
        interval = self._interval_costs[note.midi - earlier.midi + MOST_DATA]
        loudness = min(
            tuned.MOST_LOUDNESS_COST, 0.5 * ((note.velocity - earlier.velocity) / tuned.VELOCITY_SPREAD) ** 2
        )
        # A line is played legato or a little detached. A key held on long past its usual overlap is another voice's.
        if earlier.end_s is None:
            articulation = tuned.STILL_HELD_COST
        else:
            articulation = min(tuned.MOST_REST_COST, tuned.REST_COST_PER_S * (note.onset_s - earlier.end_s))
        same_role = -math.log(tuned.NO_ROLE_PROBABILITY + tuned.ROLE_SWING_PROBABILITY * role * earlier.role)
        return interval + tuned.LOUDNESS_WEIGHT * loudness + articulation + tuned.ROLE_WEIGHT * same_role
