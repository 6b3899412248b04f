"""Progress over weeks, from the figures kept with each session."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from livecoach.diagnosis.assessment.tallies import EmbellishmentTally, Tally, total
from livecoach.diagnosis.kinds import Kind
from livecoach.music.passage import Passage
from livecoach.practice import past_sittings
from livecoach.store.schemas.digest import Digest

RATED = tuple(kind for kind in Kind if kind.spec.drill)
"""The kinds that progress gives a rate for: those that have a drill, and so are faults in the playing itself."""


@dataclass
class TunePractice(Tally):
    title: str = ""
    played_s: float = 0.0
    lapses: int = 0

    @property
    def clean_share(self) -> float:
        """A note that showed a habit is no more clean than one with a fault."""
        return Tally(self.played, self.faults + self.lapses).clean_share


@dataclass
class Period:
    sittings: int = 0
    played_s: float = 0.0
    changes: dict[tuple[int, int], Tally] = field(default_factory=lambda: defaultdict(Tally))
    embellishments: dict[str, EmbellishmentTally] = field(default_factory=lambda: defaultdict(EmbellishmentTally))
    tunes: dict[Passage, TunePractice] = field(default_factory=dict)
    faults: Counter[str] = field(default_factory=Counter)
    notes: int = 0
    followed_notes: int = 0
    """Both count melody notes in the sittings that kept faults by kind: all notes, and those compared with a score."""
    _wobbles: list[tuple[float, float]] = field(default_factory=list)

    def add(self, digest: Digest) -> None:
        self.sittings += 1
        self.played_s += digest.played_s
        if digest.wobble_s is not None:
            self._wobbles.append((digest.wobble_s, digest.played_s))
        for change in digest.changes:
            self.changes[change.before, change.after].count(change.played, change.faults)
        for movement in digest.movements:
            self.embellishments[movement.title].count(movement.played, movement.faults)
            self.embellishments[movement.title].token = movement.token
        for row in digest.tunes:
            tally = self.tunes.setdefault(row.passage.value, TunePractice(title=row.title))
            tally.count(row.played, row.faults)
            tally.played_s += row.played_s
            tally.lapses += row.lapses
        if digest.causes is not None:
            self.notes += digest.notes
            self.followed_notes += sum(row.played for row in digest.tunes)
            for cause in digest.causes:
                self.faults[cause.kind] += cause.count

    def rate(self, kind: Kind) -> float | None:
        """Return a kind's faults per 100 melody notes in which it could have been found, or None if there were none."""
        notes = self.followed_notes if kind.spec.needs_score else self.notes
        return round(100 * self.faults[kind.code] / notes, 2) if notes else None

    @property
    def clean_changes(self) -> float | None:
        changes = total(self.changes.values())
        return 1 - changes.faults / changes.played if changes.played else None

    @property
    def wobble_s(self) -> float | None:
        total_s = sum(played_s for _, played_s in self._wobbles)
        return sum(wobble_s * played_s for wobble_s, played_s in self._wobbles) / total_s if total_s else None

    def to_json(self) -> dict[str, Any]:
        figures = {"sittings": self.sittings, "played_s": round(self.played_s, 1), "clean_changes": self.clean_changes}
        return figures | {
            "wobble_s": self.wobble_s,
            "tunes": _by_name((each.title, each) for each in self.tunes.values()),
            "embellishments": _by_name(self.embellishments.items()),
            "melody_notes": self.notes,
            "faults_per_100_notes": {kind.code: self.rate(kind) for kind in RATED},
        }


def _by_name(tallies: Iterable[tuple[str, Tally]]) -> dict[str, Counter[str]]:
    """The JSON lists tunes by title, so two that share one are added up."""
    named: dict[str, Counter[str]] = defaultdict(Counter)
    for name, tally in tallies:
        named[name].update(played=tally.played, faults=tally.faults)
    return dict(named)


def weeks(player: str) -> dict[date, Period]:
    """Return each week's figures under the Monday that begins it, oldest first."""
    periods: dict[date, Period] = defaultdict(Period)
    past_sittings.follow_edits(sittings := past_sittings.of_player(player))
    for day, digest in sittings:
        periods[day - timedelta(day.weekday())].add(digest)
    return dict(periods)
