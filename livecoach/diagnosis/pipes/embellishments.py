"""Whether each embellishment came off: one may lose a part, or be crushed."""

import math
from collections import Counter
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from livecoach.diagnosis.feedback import Evidence, Finding, JudgedEmbellishment, Subject
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.pipes.gracenotes import SHORTEST_S, GracenoteSize
from livecoach.diagnosis.words import lengths_ms, part_name
from livecoach.events import MelodyArrival, PlayedEmbellishment
from livecoach.music import embellishments
from livecoach.music.embellishments import EXPERT_S, Form, Weight

FEWEST_PARTS_TO_CRUSH = 3
CRUSHED_SHARE, VANISHED_SHARE = 0.45, 0.2
"""Of the expected length of the whole embellishment, and of a part that is meant to be heard as a note. Chosen."""
CRUSHED_SPREADS, VANISHED_SPREADS = 2.8, 4.5
"""Each must also lie this far outside the spread of the player's gracenotes. Chosen."""
OWN_SHARE, OWN_SPREADS = 0.7, 1.25
"""Its parts must be well under the player's gracenote size. If not, it is tight and even, which is a style. Chosen."""
TIGHT_SHARE = 0.6
"""Of an expert's length. An embellishment that is longer may only be the first of some quicker playing. Chosen."""
TIMES_IN_A_PROFILE, TIMES_REMEMBERED = 8, 20
"""What a profile's usual lengths count as, and the number that the usual lengths are a running mean of. Chosen."""
PRAISE_EVERY = 8


@dataclass(frozen=True)
class OfEmbellishment(Evidence):
    form: Form
    target: int

    @property
    def title(self) -> str:
        return embellishments.title(self.form, self.target)

    @property
    def topic(self) -> str:
        return self.title

    @property
    def subject(self) -> Subject:
        return Subject(after=self.target, token=self.form.token)


@dataclass(frozen=True)
class LostPart(OfEmbellishment):
    lost: int

    @property
    def part(self) -> str:
        return part_name(self.form, self.lost)


@dataclass(frozen=True)
class Crush(OfEmbellishment):
    parts_s: tuple[float, ...]
    expected_s: tuple[float, ...]

    @property
    def lengths(self) -> str:
        return lengths_ms(self.parts_s)

    @property
    def expected(self) -> str:
        return lengths_ms(self.expected_s)


@dataclass(frozen=True)
class CleanEmbellishments(OfEmbellishment):
    count: int


class _Habit(NamedTuple):
    parts_s: tuple[float, ...]
    times: int

    def after(self, played_s: tuple[float, ...]) -> "_Habit":
        """A running mean of the log lengths."""
        step = 1 / min(self.times + 1, TIMES_REMEMBERED)
        parts_s = (
            usual * (max(played, SHORTEST_S) / max(usual, SHORTEST_S)) ** step
            for usual, played in zip(self.parts_s, played_s)
        )
        return _Habit(tuple(parts_s), self.times + 1)


def _crush(played: PlayedEmbellishment, arrival: MelodyArrival, size: GracenoteSize) -> Crush | None:
    """Against the player's own gracenotes at this moment: those just before, and any just after."""
    if len(played.parts_s) < FEWEST_PARTS_TO_CRUSH or not size.size_s or max(played.form.ways[0]) >= Weight.HELD:
        return None
    ahead_s = arrival.lifted_ahead_s
    size_s = min(size.size_s, max(ahead_s)) if ahead_s else size.size_s
    expected_s = tuple(expert * size_s / EXPERT_S[Weight.TAP] for expert in played.expert_s)
    whole_s = sum(played.parts_s)
    crushed = whole_s < min(CRUSHED_SHARE, math.exp(-CRUSHED_SPREADS * size.spread)) * sum(expected_s)
    crushed = crushed and fmean(played.parts_s) < size_s * min(OWN_SHARE, math.exp(-OWN_SPREADS * size.spread))
    if crushed and not ahead_s:
        crushed = whole_s < TIGHT_SHARE * sum(played.expert_s)
    vanishing = min(VANISHED_SHARE, math.exp(-VANISHED_SPREADS * size.spread))
    vanished = any(
        part < min(vanishing * min(expected, expert), VANISHED_SHARE * size_s) and expert > EXPERT_S[Weight.TAP]
        for part, expected, expert in zip(played.parts_s, expected_s, played.expert_s)
    )
    return Crush(played.form, played.target, played.parts_s, expected_s) if crushed or vanished else None


class EmbellishmentDetector:
    def __init__(self, usual_s: dict[str, list[float]]) -> None:
        self._habits = {token: _Habit(tuple(parts_s), TIMES_IN_A_PROFILE) for token, parts_s in usual_s.items()}
        self._clean_in_a_row: Counter[str] = Counter()

    def judge(
        self, played: PlayedEmbellishment, arrival: MelodyArrival, size: GracenoteSize
    ) -> tuple[JudgedEmbellishment, list[Finding]]:
        form, target, title = played.form, played.target, embellishments.title(played.form, played.target)
        findings, usual_s = [], tuple[float, ...]()
        if played.lost is not None:
            findings.append(Finding(Kind.NEAR_MISS, played.time_s, LostPart(form, target, played.lost)))
        else:
            usual_s = self._habit_before(played).parts_s
            if crush := _crush(played, arrival, size):
                findings.append(Finding(Kind.CRUSHED, played.time_s, crush))
        clean = not findings and not played.interrupted
        count = self._clean_in_a_row[title] = self._clean_in_a_row[title] + 1 if clean else 0
        if clean and len(played.parts_s) > 1 and count % PRAISE_EVERY == 0:
            findings.append(Finding(Kind.CLEAN_EMBELLISHMENTS, played.time_s, CleanEmbellishments(form, target, count)))
        judged = JudgedEmbellishment(
            time_s=played.time_s,
            family=form.family,
            title=title,
            target=target,
            clean=clean,
            token=form.token,
            parts_s=played.parts_s,
            usual_s=usual_s,
            expert_s=played.expert_s,
            evenness=played.evenness,
        )
        return judged, findings

    def _habit_before(self, played: PlayedEmbellishment) -> _Habit:
        """Learn from this one, and return how it had been played until now."""
        habit = self._habits.get(played.form.token)
        if habit is None or len(habit.parts_s) != len(played.parts_s):
            habit = _Habit(played.parts_s, 0)
        self._habits[played.form.token] = habit.after(played.parts_s)
        return habit
