"""An entry in the ledger, and the one rule by which any entries together are called good, bad or neither."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NamedTuple

from livecoach.diagnosis.feedback import Doubt, Finding, JudgedNote, Lapse
from livecoach.diagnosis.kind_spec import Severity
from livecoach.music.log_marks import Masking
from livecoach.music.tune import Tune


class Verdict(StrEnum):
    GOOD = auto()
    BAD = auto()
    CAUTION = auto()
    """No note is to blame, but a habit or another cause that was named once still shows."""
    UNKNOWN = auto()


@dataclass(slots=True, eq=False)
class Entry:
    """One playing of a note, or one fault or caution, with the written note that it belongs to."""

    said: JudgedNote | Finding
    tune: Tune | None
    index: int | None
    lapses: tuple[Lapse, ...] = ()
    later_doubt: Doubt | None = None
    """A doubt that later playing has cast on a note that seemed sure."""
    stands: bool = True
    """An entry stands until it is withdrawn."""

    @property
    def time_s(self) -> float:
        return self.said.time_s

    @property
    def finding(self) -> Finding | None:
        return self.said if isinstance(self.said, Finding) else None

    @property
    def doubt(self) -> Doubt | None:
        """Why a note cannot be called clean, if a fault there might have gone unnoticed."""
        if isinstance(said := self.said, Finding):
            return None
        hidden = said.masking and (Doubt.UNTRIED if said.masking is Masking.UNTRIED else Doubt.UNCLEAR)
        return said.doubt or self.later_doubt or hidden


class Judgement(NamedTuple):
    """A verdict, with the reason for it."""

    verdict: Verdict
    faults: int = 0
    doubt: Doubt | None = None
    cause: Finding | None = None


def judge(entries: Sequence[Entry]) -> Judgement:
    """Playing is good only if some of it was judged, none of it is in doubt, and nothing at all stands against it."""
    findings = [finding for entry in entries if (finding := entry.finding)]
    if faults := sum(finding.severity is Severity.FAULT for finding in findings):
        return Judgement(Verdict.BAD, faults)
    if doubts := [doubt for entry in entries if (doubt := entry.doubt)]:
        return Judgement(Verdict.UNKNOWN, doubt=Counter(doubts).most_common(1)[0][0])
    if causes := findings + [lapse.cause for entry in entries for lapse in entry.lapses]:
        drill = entries[0].tune and entries[0].tune.passage.drill  # in a drill, its own habit is the one to name
        return Judgement(Verdict.CAUTION, cause=max(reversed(causes), key=lambda each: each.kind.spec.drill is drill))
    return Judgement(Verdict.GOOD if entries else Verdict.UNKNOWN)
