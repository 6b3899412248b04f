"""Expression on the pipes, which have no loudness and no rests: pointing, and how embellishments are timed."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from statistics import linear_regression, median

from livecoach.models.expression.aligned import AlignedPassage, Played
from livecoach.music import embellishments
from livecoach.music.embellishments import EXPERT_S, Form
from livecoach.music.tune import ScoreNote

ANY = "any"
"""The tune type whose style serves for those that have none of their own."""
_PULL = 3
"""The value from before a fit counts as this many examples."""


def is_dotted(first: ScoreNote, second: ScoreNote) -> bool:
    """Whether two notes are a dotted note and its cut, either way round, that fill a beat or a simple part of one."""
    long, short = max(first.quarters, second.quarters), min(first.quarters, second.quarters)
    return (
        math.isclose(long, 3 * short) and short <= 0.25 and first.bar == second.bar and first.written.start % 0.5 == 0
    )


def _form_of(take: AlignedPassage, played: Played) -> Form | None:
    return (
        embellishments.recognise(played.graces, take.tune.notes[played.score_index].degree) if played.graces else None
    )


def span_start(take: AlignedPassage, played: Played) -> float:
    """When a note's time began, if its embellishment sits as usually taught."""
    form = _form_of(take, played)
    early = embellishments.parts_before_the_beat(form.family, len(played.parts_s)) if form else 0
    return played.onset_s - sum(played.parts_s[early:])


def dot_ratios(take: AlignedPassage) -> Iterator[tuple[ScoreNote, float]]:
    for run in take.in_turn(3):
        first, second = (take.tune.notes[played.score_index] for played in run[:2])
        a, b, c = (span_start(take, played) for played in run)
        if is_dotted(first, second) and a < b < c:
            yield first, (b - a) / (c - b) if first.quarters > second.quarters else (c - b) / (b - a)


def parts_played(take: AlignedPassage) -> Iterator[tuple[Form, Played]]:
    for played in take.notes:
        if form := _form_of(take, played):
            yield form, played


def beat_shares(take: AlignedPassage) -> Iterator[tuple[str, float]]:
    """Yield the share of each embellishment that came before the beat. The plainer notes round it place the beat."""
    notes, beat = take.tune.notes, take.tune.metre.beat_quarters
    on_beats = [
        played
        for played in take.notes
        if notes[played.score_index].written.start % (0.5 if beat == 1 else beat / 2 if beat == 2 else beat) == 0
    ]
    plain = [(notes[p.score_index].start, p.onset_s - sum(p.parts_s)) for p in on_beats if len(p.parts_s) < 2]
    for played in on_beats:
        start = notes[played.score_index].start
        if len(played.parts_s) > 1 and (form := _form_of(take, played)):
            near = [point for point in plain if abs(point[0] - start) <= 2 * beat]
            if len(near) > 1 and near[0][0] < start < near[-1][0]:
                slope, zero_s = linear_regression(*zip(*near))
                yield form.family, 1 - (played.onset_s - zero_s - slope * start) / sum(played.parts_s)


def _blend(examples: list[float], before: float) -> float:
    return (len(examples) * median(examples) + _PULL * before) / (len(examples) + _PULL) if examples else before


@dataclass(frozen=True)
class PipeStyle:
    dot_ratio: float = 3.0
    parts_s: dict[str, list[float]] = field(default_factory=dict)
    """The length of each part of an embellishment, by its token."""
    early: dict[str, float] = field(default_factory=dict)
    """For each family of embellishments, the share of its length that comes before the beat."""
    beat_s: float = 0.75
    """The length of the beat at which `parts_s` were played."""

    def lengths(self, form: Form) -> list[float]:
        own = self.parts_s.get(form.token, [])
        return own if len(own) == len(form.degrees) else [EXPERT_S[weight] for weight in form.ways[0]]

    def share_early(self, form: Form) -> float:
        lengths = self.lengths(form)
        taught = sum(lengths[: embellishments.parts_before_the_beat(form.family, len(lengths))]) / sum(lengths)
        return self.early.get(form.family, taught) if len(lengths) > 1 else 0.0

    def fitted(self, takes: Sequence[AlignedPassage]) -> "PipeStyle":
        """This style, moved towards what the takes show as far as their evidence goes."""
        played: dict[Form, list[tuple[float, ...]]] = defaultdict(list)
        shares: dict[str, list[float]] = defaultdict(list)
        beats_s = []
        for take in takes:
            for form, note in parts_played(take):
                played[form].append(note.parts_s)
            for family, share in beat_shares(take):
                shares[family].append(share)
            first, last = (take.tune.notes[note.score_index].start for note in (take.notes[0], take.notes[-1]))
            if last > first:
                beats_s.append(
                    (take.notes[-1].onset_s - take.notes[0].onset_s) / (last - first) * take.tune.metre.beat_quarters
                )
        parts_s = {
            form.token: [
                max(0.005, round(_blend(list(part), old), 4)) for part, old in zip(zip(*examples), self.lengths(form))
            ]
            for form, examples in played.items()
        }
        early = {
            form.family: round(max(0.0, min(1.0, _blend(shares[form.family], self.share_early(form)))), 2)
            for form in played
            if shares[form.family] and len(form.degrees) > 1
        }
        ratio = _blend([ratio for take in takes for _, ratio in dot_ratios(take)], self.dot_ratio)
        beat_s = round(median(beats_s), 3) if beats_s else self.beat_s
        return PipeStyle(
            round(max(1.0, min(8.0, ratio)), 2), self.parts_s | parts_s, self.early | early, max(0.1, beat_s)
        )
