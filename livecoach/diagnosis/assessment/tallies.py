"""Counts of how often something was played, and how often it went wrong."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from livecoach.diagnosis.feedback import Finding, Subject
from livecoach.music.tune import Tune


@dataclass
class Tally:
    played: int = 0
    faults: int = 0

    def count(self, played: int, faults: int) -> None:
        self.played += played
        self.faults += faults

    @property
    def clean(self) -> int:
        return self.played - self.faults

    @property
    def clean_share(self) -> float:
        return max(0.0, 1 - self.faults / self.played) if self.played else 1.0


def total(tallies: Iterable[Tally]) -> Tally:
    whole = Tally()
    for tally in tallies:
        whole.count(tally.played, tally.faults)
    return whole


@dataclass
class EmbellishmentTally(Tally):
    token: str = ""
    target: int = 0
    measured: int = 0
    evenness_sum: float = 0.0
    parts_sum_s: list[float] = field(default_factory=list)
    expert_s: tuple[float, ...] = ()

    @property
    def is_single_gracenote(self) -> bool:
        return len(self.parts_sum_s) == 1

    @property
    def evenness(self) -> float | None:
        return self.evenness_sum / self.measured if self.measured and len(self.parts_sum_s) > 1 else None

    @property
    def parts_s(self) -> list[float]:
        return [total / self.measured for total in self.parts_sum_s]


@dataclass
class BarTally(Tally):
    timed: int = 0
    late_sum_s: float = 0.0

    @property
    def late_s(self) -> float:
        return self.late_sum_s / self.timed if self.timed else 0.0


@dataclass(kw_only=True)
class TuneTally(Tally):
    tune: Tune
    played_s: float = 0.0
    lapses: int = 0
    """The notes played that showed a cause which was named only once."""
    bars: dict[tuple[int, int], BarTally] = field(default_factory=lambda: defaultdict(BarTally))
    """Each bar's tally, keyed by its part and its number."""
    faults_at: Counter[int] = field(default_factory=Counter)
    departures_at: Counter[int] = field(default_factory=Counter)
    """Both count by score index.

    `faults_at` has faults of every kind, and `departures_at` only notes not as written.
    """

    def bar_of(self, index: int) -> BarTally:
        return self.bars[self.tune.bars[self.tune.notes[index].bar].numbers]


@dataclass
class Causes:
    """What the findings of one kind were about."""

    subjects: Counter[Subject] = field(default_factory=Counter)
    topics: Counter[str] = field(default_factory=Counter)
    latest: dict[str, tuple[Finding, Tune | None]] = field(default_factory=dict)
    """The latest finding on each topic, with the tune that was being followed."""

    def add(self, finding: Finding, tune: Tune | None, times: int = 1) -> None:
        """Count a finding. If `times` is -1, take it back."""
        self.subjects[finding.evidence.subject] += times
        self.topics[finding.topic] += times
        if times > 0 and not (finding.said_before and finding.topic in self.latest):
            self.latest[finding.topic] = finding, tune
