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
"""An embellishment is crushed below the first share of its expected length.

A part that is meant to be heard as a note has vanished below the second share of its own. Chosen.
"""
CRUSHED_SPREADS, VANISHED_SPREADS = 2.8, 4.5
"""A crushed or vanished length must also fall short by this many of the player's gracenote spreads. Chosen."""
OWN_SHARE, OWN_SPREADS = 0.7, 1.25
"""A crushed embellishment's parts must average under the player's gracenote size, by this share and these spreads.

Otherwise it is only tight and even, which is a style. Chosen.
"""
TIGHT_SHARE = 0.6
"""With no gracenotes ahead to compare, a crushed embellishment must be under this share of an expert's length.

A longer one may only be the first of some quicker playing. Chosen.
"""
TIMES_IN_A_PROFILE, TIMES_REMEMBERED = 8, 20
"""How many playings a profile's usual lengths count as, and how many those lengths are a running mean of. Chosen."""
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


class _UsualLengths(NamedTuple):
    parts_s: tuple[float, ...]
    times: int

    def after(self, played_s: tuple[float, ...]) -> "_UsualLengths":
        """Return the usual lengths after one more playing. They are a running mean of the log lengths."""
        step = 1 / min(self.times + 1, TIMES_REMEMBERED)
        parts_s = (
            usual * (max(played, SHORTEST_S) / max(usual, SHORTEST_S)) ** step
            for usual, played in zip(self.parts_s, played_s)
        )
        return _UsualLengths(tuple(parts_s), self.times + 1)


def _crush(played: PlayedEmbellishment, arrival: MelodyArrival, size: GracenoteSize) -> Crush | None:
    """Return the evidence if an embellishment is crushed, against the player's gracenotes just before and after it."""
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
        self._usual = {token: _UsualLengths(tuple(parts_s), TIMES_IN_A_PROFILE) for token, parts_s in usual_s.items()}
        self._clean_in_a_row: Counter[str] = Counter()

    def judge(
        self, played: PlayedEmbellishment, arrival: MelodyArrival, size: GracenoteSize
    ) -> tuple[JudgedEmbellishment, list[Finding]]:
        form, target, title = played.form, played.target, embellishments.title(played.form, played.target)
        findings, usual_s = [], tuple[float, ...]()
        if played.lost is not None:
            findings.append(Finding(Kind.NEAR_MISS, played.time_s, LostPart(form, target, played.lost)))
        else:
            usual_s = self._usual_before(played).parts_s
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

    def _usual_before(self, played: PlayedEmbellishment) -> _UsualLengths:
        """Learn from this playing, and return how the embellishment had been played until now."""
        usual = self._usual.get(played.form.token)
        if usual is None or len(usual.parts_s) != len(played.parts_s):
            usual = _UsualLengths(played.parts_s, 0)
        self._usual[played.form.token] = usual.after(played.parts_s)
        return usual
