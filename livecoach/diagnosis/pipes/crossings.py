"""Crossing noises: which change made one, which fingers were to blame, and how often it happens."""

from collections import Counter
from dataclasses import dataclass

from livecoach.diagnosis.evidence import CleanChanges
from livecoach.diagnosis.feedback import Evidence, Feedback, Finding, Fingering, JudgedChange, Subject
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.pipes.gracenotes import out_of_step
from livecoach.diagnosis.words import change_name, milliseconds
from livecoach.engine.config import Strictness
from livecoach.events import NoteChange
from livecoach.music import chanter, fingering
from livecoach.music.note import DOUBTFUL, Label

AUDIBLE_S: dict[Strictness, float] = {"gentle": 0.02, "normal": 0.003, "strict": 0.0}
"""A shorter stray is counted as a blip, and is not reported. Chosen."""
PRAISED_RUNS = (25, 50, 100, 200, 500, 1000)
"""The player is praised on reaching each of these numbers of clean changes in a row."""
_MOST_NAMED = 3
_TOP_HAND = fingering.FINGERS[:4]


def _fingers(names: tuple[str, ...]) -> str:
    on_top = {name in _TOP_HAND for name in names}
    if len(names) > 2 and len(on_top) == 1:
        return "top hand" if True in on_top else "bottom hand"
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


@dataclass(frozen=True)
class Crossing(Evidence):
    change: NoteChange
    length_s: float
    slipped: int
    played: int
    """`slipped` is how often this change has gone wrong so far, and `played` how often it has been played."""

    @property
    def topic(self) -> str:
        return change_name(self.change.before.row, self.change.after.row)

    @property
    def subject(self) -> Subject:
        """A change into a gracenote is drilled as a change to that note."""
        return Subject(self.change.before.row, self.change.after.row)

    @property
    def change_name(self) -> str:
        return self.where.removeprefix("from ")

    @property
    def fingerings(self) -> tuple[Fingering, ...]:
        before, after = self.change.before.row, self.change.after.row
        first, last = (Fingering(chanter.SPOKEN[degree], fingering.CHART[degree]) for degree in (before, after))
        if not (slip := self.slip):
            return first, last
        longest = max(self.change.strays, key=lambda stray: stray.note.duration_s)
        return first, Fingering(chanter.spoken(longest.note.name), slip.pattern, slip=True), last

    @property
    def where(self) -> str:
        before, after = self.change.before, self.change.after
        if before.row == after.row:
            return f"in the middle of {chanter.SPOKEN[before.row]}"
        return f"from {self.topic} gracenote" if after.label == Label.GRACE else f"from {self.topic}"

    @property
    def sounded(self) -> str:
        return " then ".join(chanter.spoken(stray.note.name) for stray in self.change.strays[:_MOST_NAMED])

    @property
    def length(self) -> str:
        return milliseconds(self.length_s)

    @property
    def slip(self) -> fingering.Slip | None:
        """The order of fingers that would sound the longest stray."""
        before, after, strays = self.change.before, self.change.after, self.change.strays
        longest = max(strays, key=lambda stray: stray.note.duration_s)
        ends = [fingering.CHART[after.row]]
        if after.label == Label.GRACE:
            ends.insert(0, fingering.gracenote_pattern(after.row, before.row))
        slips = (fingering.explain(fingering.CHART[before.row], end, longest.semitones) for end in ends)
        return next(filter(None, slips), None)

    @property
    def fingers(self) -> str:
        if not (slip := self.slip):
            return ""
        moved, waited = _fingers(slip.early), _fingers(slip.late)
        if slip.fault == "lift/drop":
            return f" Lift/drop: the {moved} landed {self.length} before the {waited} lifted."
        return f" Rolling: the {moved} moved {self.length} before the {waited}."

    @property
    def how_often(self) -> str:
        return f" {self.topic}: {self.slipped} of {self.played}." if self.slipped > 1 else ""


class CrossingDetector:
    def __init__(self) -> None:
        self._played: Counter[tuple[int, int]] = Counter()
        self._slipped: Counter[tuple[int, int]] = Counter()
        self._clean_in_a_row = 0

    def judge(self, change: NoteChange, strictness: Strictness) -> list[Feedback]:
        after, strays = change.after, change.strays
        key = change.before.row, after.row
        length_s = sum(stray.note.duration_s for stray in strays)
        if strays and all(stray.note.certainty < DOUBTFUL for stray in strays):
            return []  # it may be a slip, or only the room
        if not strays and after.certainty < 1 and 0 < change.clarity < DOUBTFUL:
            return []  # where gracenotes get lost in the sound, so would a slip
        clean = not strays or length_s < AUDIBLE_S[strictness]
        self._clean_in_a_row = self._clean_in_a_row + 1 if clean else 0
        if not clean and (misplaced := out_of_step(change)):
            return [misplaced]
        self._played[key] += 1
        self._slipped[key] += not clean
        feedback: list[Feedback] = [JudgedChange(after.onset_s, *key, clean)]
        if strays:
            evidence = Crossing(change, length_s, self._slipped[key], self._played[key])
            feedback.append(Finding(Kind.BLIP if clean else Kind.CROSSING_NOISE, strays[0].note.onset_s, evidence))
        elif self._clean_in_a_row in PRAISED_RUNS:
            feedback.append(Finding(Kind.CLEAN_CHANGES, after.onset_s, CleanChanges(self._clean_in_a_row)))
        return feedback
