"""Hold back all judgement of the playing round a gap in the sound, and while its notes may be misnamed."""

import math
from dataclasses import dataclass
from typing import TypeVar

from livecoach.diagnosis.feedback import (
    Correction,
    Doubt,
    Feedback,
    Finding,
    JudgedChange,
    JudgedEmbellishment,
    JudgedNote,
    Lapse,
)
from livecoach.events import LabelledNote
from livecoach.music.note import Label

T = TypeVar("T", bound=LabelledNote | JudgedNote | Finding | Lapse)

BEFORE_S = 1.0
"""A note or embellishment that began this long before a gap may have been cut by it. Chosen."""
NOTES_AFTER = 8
"""After a gap, it takes this many melody notes to be sure again of the place and the beat. Chosen."""


@dataclass
class _Spoiled:
    start_s: float
    resumed_s: float
    end_s: float = math.inf
    notes: int = 0


class GapGuard:
    def __init__(self) -> None:
        self._spoiled: list[_Spoiled] = []
        self.is_guessing = False
        """Whether Low A is only a guess. Notes settle late, so few are held back if it proves right."""

    def mark(self, time_s: float) -> None:
        """Record the start or the end of a gap."""
        if self._spoiled and self._spoiled[-1].end_s == math.inf:
            self._spoiled[-1].resumed_s, self._spoiled[-1].notes = time_s, 0
        else:
            self._spoiled.append(_Spoiled(time_s - BEFORE_S, time_s))

    def sift(self, feedback: list[Feedback]) -> list[Feedback]:
        if not (self._spoiled or self.is_guessing):
            return feedback
        return [kept for each in feedback if (kept := self._sift_one(each)) is not None]

    def _sift_one(self, feedback: Feedback) -> Feedback | None:
        match feedback:
            case JudgedNote(time_s) if self._covers(time_s):
                self._count(time_s)
                return JudgedNote(time_s, None, Doubt.UNCLEAR)
            case Finding() | Lapse() | JudgedChange() | JudgedEmbellishment() if self._covers(feedback.time_s):
                return None
            case LabelledNote(label=Label.STRAY) if self._covers(feedback.onset_s):
                return feedback._replace(certainty=0.0)
            case Correction(time_s) if self._spoiled and time_s <= self._spoiled[-1].end_s:
                return Correction(time_s, self._clear(feedback.withdrawn), self._clear(feedback.instead))
        return feedback

    def _clear(self, said: tuple[T, ...]) -> tuple[T, ...]:
        """Leave out of a correction the verdicts that were held back, since they cannot be judged again."""
        return tuple(each for each in said if isinstance(each, LabelledNote) or not self._covers(each.time_s))

    def _covers(self, time_s: float) -> bool:
        return self.is_guessing or any(each.start_s <= time_s <= each.end_s for each in self._spoiled)

    def _count(self, time_s: float) -> None:
        if self._spoiled and time_s > (last := self._spoiled[-1]).resumed_s:
            last.notes += 1
            if last.notes == NOTES_AFTER:
                last.end_s = time_s
