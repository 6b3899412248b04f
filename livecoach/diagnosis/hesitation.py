"""The evidence for a hesitation, on any instrument."""

from dataclasses import dataclass

from livecoach.diagnosis.feedback import Evidence

LONGEST_STOP_S = 6.0
"""After a longer silence, the player has not hesitated but left off. Chosen."""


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
