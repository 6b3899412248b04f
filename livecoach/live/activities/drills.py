"""Drills: a loop that moves the tempo with the results, listen and repeat, and a wait mode."""

from typing import ClassVar

from livecoach.diagnosis.assessment.entries import Verdict
from livecoach.diagnosis.feedback import Doubt
from livecoach.events import LabelledNote
from livecoach.limits import FASTEST_BPM, SLOWEST_BPM
from livecoach.live.events import Awaiting, DrillKind, Pass, Update
from livecoach.music.instruments import Instrument
from livecoach.music.note import Label
from livecoach.music.places import moments_to_play
from livecoach.music.tune import Tune
from livecoach.practice.passes import Passes, PlayedPass

CLEAN_TO_RAISE, FAILED_TO_EASE = 3, 2
STEP_SHARE, SMALLEST_STEP_BPM = 0.06, 2
UP_TO_TEMPO_SHARE = 0.92
HELD_S = 0.2
"""Wait mode takes a note that has been held this long, without waiting for its end."""
_REMEMBERED_NOTES = 64


class Loop:
    """Moves the tempo with the passes through a short tune. A new pass begins with no key pressed."""

    kind: ClassVar[DrillKind] = "loop"

    def __init__(self, tune: Tune, bpm: int, since_s: float = 0.0) -> None:
        self.tune, self.bpm = tune, bpm
        self.slowest_bpm = SLOWEST_BPM
        self.passes = Passes()
        self.passed_to_s = since_s
        """When the last pass ended."""
        self._streak = self._failures = 0

    def take(self, update: Update) -> list[Pass]:
        played = (each for each in update.events if isinstance(each, PlayedPass))
        return [self._answer(each) for each in played if each.passage == self.tune.passage]

    @property
    def _step_bpm(self) -> int:
        return max(SMALLEST_STEP_BPM, round(self.bpm * STEP_SHARE))

    def _answer(self, played: PlayedPass) -> Pass:
        self.passes.add(played)
        self.passed_to_s = played.end_s
        verdict, _, doubt, cause = played.judgement
        if verdict is Verdict.UNKNOWN:
            return Pass(False, self.bpm, f"{(doubt or Doubt.LOST).briefly}. Once more.", judged=False)
        return self._clean(played.bpm) if verdict is Verdict.GOOD else self._failed(cause.cause if cause else "")

    def _failed(self, habit: str) -> Pass:
        self._streak, self._failures = 0, self._failures + 1
        if self._failures < FAILED_TO_EASE or self.bpm <= self.slowest_bpm:
            return Pass(False, self.bpm, f"{habit or 'Not clean'}. Once more.")
        self._failures, self.bpm = 0, max(self.slowest_bpm, self.bpm - self._step_bpm)
        return Pass(False, self.bpm, f"{habit}. Easing to {self.bpm}." if habit else f"Easing to {self.bpm}.")

    def _clean(self, played_bpm: float | None) -> Pass:
        self._failures = 0
        if played_bpm and played_bpm < UP_TO_TEMPO_SHARE * self.bpm:
            return Pass(True, self.bpm, f"Clean, at {played_bpm:.0f}. Now try it at {self.bpm}.")
        self._streak += 1
        if self._streak < CLEAN_TO_RAISE:
            return Pass(True, self.bpm, f"Clean: {self._streak} of {CLEAN_TO_RAISE}.")
        self._streak, self.bpm = 0, min(FASTEST_BPM, self.bpm + self._step_bpm)
        return Pass(True, self.bpm, f"Three clean passes. Up to {self.bpm}.")


class Echo(Loop):
    """Listen, then repeat. After a clean pass the next phrase is played, and after any other this one again."""

    kind = "echo"

    def __init__(self, tune: Tune, bpm: int, since_s: float, number: int) -> None:
        super().__init__(tune, bpm, since_s)
        self.number = number

    def _clean(self, played_bpm: float | None) -> Pass:
        return Pass(True, self.bpm, "Now listen to the next phrase.")


class Wait:
    """Stays on each note or chord until it is played, however long that takes, and then goes round again."""

    kind: ClassVar[DrillKind] = "wait"

    def __init__(self, tune: Tune, instrument: Instrument) -> None:
        self.tune = tune
        moments = moments_to_play(tune)
        self._firsts = [moment[0] for moment in moments]
        self._rows = [{instrument.row_of(tune.notes[at]) for at in moment} for moment in moments]
        self._at, self._played = 0, set[int]()
        self._counted: set[tuple[float, int]] = set()

    def take(self, update: Update) -> list[Awaiting]:
        notes = {(n.onset_s, n.row) for n in update.events if isinstance(n, LabelledNote) and n.label == Label.MELODY}
        notes |= {(held.onset_s, held.row) for held in update.held if update.now_s - held.onset_s > HELD_S}
        before = self._at
        for _, row in sorted(notes - self._counted):
            self._played.add(row)
            if self._played >= self._rows[self._at]:
                self._at, self._played = (self._at + 1) % len(self._rows), set()
        self._counted = set(sorted(self._counted | notes)[-_REMEMBERED_NOTES:])
        return [Awaiting(self._firsts[self._at])] if self._at != before else []
