"""Say once that the playing is not the chosen tune, and what it sounds like."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from livecoach.diagnosis.feedback import Evidence, Finding
from livecoach.diagnosis.kinds import Kind
from livecoach.events import FitToTune, MelodyNoteSpan
from livecoach.music.tune import Tune

NOTES_TO_NAME_BY = 40

NameTune = Callable[[Sequence[MelodyNoteSpan], Tune], str | None]
"""A function that returns the title of a known tune that some notes surely come from, other than the tune given."""


@dataclass(frozen=True)
class OtherTune(Evidence):
    title: str
    other: str | None

    @property
    def topic(self) -> str:
        return self.title

    @property
    def perhaps(self) -> str:
        return f": sounds like {self.other}" if self.other else ": coaching without the score"

    @property
    def sounds_like(self) -> str:
        return f" It sounds like {self.other}." if self.other else ""


class OtherTuneDetector:
    def __init__(self, tune: Tune, name_tune: NameTune) -> None:
        self._tune, self._name_tune = tune, name_tune
        self._spans: deque[MelodyNoteSpan] = deque(maxlen=NOTES_TO_NAME_BY)
        self._said_s = math.inf

    def hear(self, span: MelodyNoteSpan) -> None:
        self._spans.append(span)

    def go_back(self, time_s: float) -> None:
        """Forget having reported another tune, if that was at or after `time_s`."""
        if self._said_s >= time_s:
            self._said_s = math.inf

    def judge(self, placed: FitToTune) -> list[Finding]:
        if placed.fits or self._said_s < math.inf:
            return []
        self._said_s = placed.time_s
        other = self._name_tune(list(self._spans), self._tune)
        return [Finding(Kind.NOT_THE_TUNE, placed.time_s, OtherTune(self._tune.title, other))]
