"""The kinds of evidence that more than one part of diagnosis needs."""

from dataclasses import dataclass

from livecoach.diagnosis.feedback import Evidence
from livecoach.diagnosis.words import Pitch

LONGEST_STOP_S = 6.0
"""After a longer silence, the player has not hesitated but left off. Chosen."""


@dataclass(frozen=True)
class Notes(Evidence):
    played: Pitch | None = None
    meant: tuple[Pitch, ...] = ()
    graces: bool = False
    """Whether the notes in `meant` are gracenotes."""

    @property
    def written(self) -> str:
        names = " and ".join(pitch.name for pitch in self.meant)
        return f"gracenote {names}" if self.graces else names

    @property
    def was(self) -> str:
        return "were" if len(self.meant) > 1 else "was"


@dataclass(frozen=True)
class Hesitation(Evidence):
    wait_s: float
    stopped: bool
    before: str
    """The name of the note or embellishment that the player was slow to reach."""

    @property
    def how(self) -> str:
        return "you stopped for" if self.stopped else "you held on for an extra"

    @property
    def wait(self) -> str:
        return f"{self.wait_s:.1f} s"


@dataclass(frozen=True)
class CleanChanges(Evidence):
    count: int
