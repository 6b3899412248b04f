"""Whether each step between written levels, and each swell, could be heard."""

from collections import defaultdict
from itertools import groupby
from statistics import fmean, median

from livecoach.models.expression.aligned import AlignedPassage
from livecoach.models.expression.keyboard import LEVELS
from livecoach.music.tune import Written

LOUDER = 4
"""A step in the dynamics is heard if the velocity changes by this much. Half of it will do for a swell. Chosen."""
FEWEST_NOTES = 6
"""A level or a swell is judged only if it has this many notes."""


def _struck(passage: AlignedPassage) -> list[tuple[Written, int]]:
    return [(passage.tune.notes[played.score_index].written, played.velocity) for played in passage.notes]


def _levels(passages: list[AlignedPassage]) -> list[str]:
    velocities = defaultdict(list)
    for passage in passages:
        for written, velocity in _struck(passage):
            if not written.swell:
                velocities[written.dynamic].append(velocity)
    marks = [mark for mark in LEVELS if len(velocities[mark]) >= FEWEST_NOTES]
    said = []
    for soft, loud in zip(marks, marks[1:]):
        low, high = median(velocities[soft]), median(velocities[loud])
        how = "louder" if high - low >= LOUDER else "no louder"
        said.append(f"Your {loud} is {how} than your {soft}: velocity {high:.0f}, against {low:.0f}.")
    return said


def _swell(written: Written) -> str | None:
    if not written.swell:
        return None
    return "crescendo" if written.swell > 0 else "diminuendo"


def _swells(passages: list[AlignedPassage]) -> list[str]:
    heard: dict[str, list[bool]] = defaultdict(list)
    for passage in passages:
        for name, notes in groupby(_struck(passage), key=lambda pair: _swell(pair[0])):
            velocities = [velocity for _, velocity in notes]
            if name and len(velocities) >= FEWEST_NOTES:
                half = len(velocities) // 2
                rise = fmean(velocities[half:]) - fmean(velocities[:half])
                heard[name].append((rise if name == "crescendo" else -rise) >= LOUDER / 2)
    return [
        f"The {name} could be heard {sum(times)} of the {len(times)} times that it is written."
        for name, times in heard.items()
    ]


def check(passages: list[AlignedPassage]) -> list[str]:
    return _levels(passages) + _swells(passages)
