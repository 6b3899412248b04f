"""The ways in which one player's take of a tune differs from another's, each with its size and in words."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from statistics import median
from typing import NamedTuple, TypeVar

from livecoach.diagnosis.words import milliseconds
from livecoach.models.expression import pipes as pipe_style
from livecoach.models.expression.aligned import AlignedPassage, Played
from livecoach.music import embellishments
from livecoach.music.instruments import Family
from livecoach.music.tune import Tune

K = TypeVar("K")
Passages = list[AlignedPassage]

FEWEST_OF_MINE, FEWEST_OF_THEIRS, FEWEST_HELD_NOTES = 3, 2, 8
"""The examples needed before a thing is compared: from the player, from the other take, and of the player's held notes.
"""
EMBELLISHMENT_WEIGHT, GRACENOTE_WEIGHT, PLACING_WEIGHT, ARTICULATION_WEIGHT = 0.8, 0.5, 0.5, 0.7
PACE_WEIGHT, LARGEST_PACE_SIZE = 2.5, 0.5
"""How plain to the ear each kind of difference is, compared with the same ratio in dots and cuts. All are chosen."""
MOST_EMBELLISHMENTS = 2
_USUAL_QUARTER_S = 0.5


class Difference(NamedTuple):
    size: float
    text: str


def _log_ratio(own: float, other: float) -> float:
    return abs(math.log(own / other))


def _both(
    measure: Callable[[AlignedPassage], Iterable[tuple[K, float]]],
    mine: Passages,
    theirs: Passages,
    fewest: int = FEWEST_OF_MINE,
) -> Iterator[tuple[K, float, float]]:
    """Yield each thing that both played often enough, with the player's median and the other's."""

    def gathered(passages: Passages) -> dict[K, list[float]]:
        values = defaultdict(list)
        for passage in passages:
            for key, value in measure(passage):
                values[key].append(value)
        return values

    others = gathered(theirs)
    for key, own in gathered(mine).items():
        if len(own) >= fewest and len(others[key]) >= FEWEST_OF_THEIRS:
            yield key, median(own), median(others[key])


def _pointing(mine: Passages, theirs: Passages) -> Iterator[Difference]:
    def ratios(passage: AlignedPassage) -> Iterator[tuple[int, float]]:
        return ((passage.tune.bars[note.bar].part, ratio) for note, ratio in pipe_style.dot_ratios(passage))

    for part, own, other in _both(ratios, mine, theirs):
        verb = "hold the dotted notes less" if own < other else "hold the dotted notes longer"
        text = f"You {verb} in part {part}: {own:.1f} to 1, against {other:.1f} to 1."
        yield Difference(_log_ratio(own, other), text)


def _embellishing(mine: Passages, theirs: Passages) -> Iterator[Difference]:
    def lengths(passage: AlignedPassage) -> Iterator[tuple[tuple[str, int], float]]:
        for form, played in pipe_style.parts_played(passage):
            name = embellishments.heading(form, passage.tune.notes[played.score_index].degree)
            yield (name, len(form.degrees)), sum(played.parts_s)

    found = []
    for (name, parts), own, other in _both(lengths, mine, theirs):
        how = "more open" if own > other else "tighter"
        text = f"Your {name} is {how}: {milliseconds(own)}, against {milliseconds(other)}."
        weight = EMBELLISHMENT_WEIGHT if parts > 1 else GRACENOTE_WEIGHT
        found.append(Difference(weight * _log_ratio(own, other), text))
    yield from sorted(found, reverse=True)[:MOST_EMBELLISHMENTS]


def _placing(mine: Passages, theirs: Passages) -> Iterator[Difference]:
    for family, own, other in _both(pipe_style.beat_shares, mine, theirs):
        own, other = (max(0.0, min(1.0, share)) for share in (own, other))
        when = "earlier" if own > other else "later"
        text = f"You start the {family} {when}: {own:.0%} of it comes before the beat, against {other:.0%}."
        yield Difference(PLACING_WEIGHT * abs(own - other), text)


def bar_to_bar(tune: Tune, notes: list[Played]) -> Iterator[tuple[Played, Played]]:
    """Pair the first of these notes in each bar with the first in the next bar."""
    firsts = list({tune.notes[played.score_index].step: played for played in reversed(notes)}.values())[::-1]
    return zip(firsts, firsts[1:])


def paces(passage: AlignedPassage) -> Iterator[tuple[int, float]]:
    """Yield each bar's part, and its pace in seconds a quarter."""
    tune = passage.tune
    for a, b in bar_to_bar(tune, passage.notes):
        one, other = tune.notes[a.score_index], tune.notes[b.score_index]
        if other.start > one.start and b.onset_s > a.onset_s:
            yield tune.bars[one.bar].part, (b.onset_s - a.onset_s) / (other.start - one.start)


def _pacing(mine: Passages, theirs: Passages) -> Iterator[Difference]:
    """Yield the difference in tempo, for the part in which it is largest."""
    if parts := [(_log_ratio(own, other), part, own, other) for part, own, other in _both(paces, mine, theirs)]:
        size, part, own, other = max(parts)
        own_bpm, other_bpm = (60 / (pace * mine[0].tune.metre.beat_quarters) for pace in (own, other))
        text = f"You take part {part} {'slower' if own > other else 'faster'}: {own_bpm:.0f}, against {other_bpm:.0f}."
        yield Difference(min(LARGEST_PACE_SIZE, PACE_WEIGHT * size), text)


def _articulating(mine: Passages, theirs: Passages) -> Iterator[Difference]:
    def held(passage: AlignedPassage) -> Iterator[tuple[str, float]]:
        quarter_s = median([pace_s for _, pace_s in paces(passage)] or [_USUAL_QUARTER_S])
        for played in passage.notes:
            note = passage.tune.notes[played.score_index]
            group = "staccato notes" if "staccato" in note.written.marks else f"{note.hand} hand"
            yield group, max(0.01, played.duration_s / (note.quarters * quarter_s))

    for group, own, other in _both(held, mine, theirs, FEWEST_HELD_NOTES):
        how = "longer" if own > other else "more detached"
        text = f"You play the {group} {how}: {own:.0%} of the written length, against {other:.0%}."
        yield Difference(ARTICULATION_WEIGHT * _log_ratio(own, other), text)


_FINDERS: dict[Family, tuple[Callable[[Passages, Passages], Iterator[Difference]], ...]] = {
    "chanter": (_pointing, _embellishing, _placing, _pacing),
    "chromatic": (_articulating, _pacing),
}


def between(mine: Passages, theirs: Passages, family: Family) -> list[Difference]:
    """Return the differences between two takes, the largest first."""
    return sorted((each for finder in _FINDERS[family] for each in finder(mine, theirs)), reverse=True)
