"""Phrases, by Cambouropoulos's Local Boundary Detection Model, and Tenney and Polansky's grouping above them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from livecoach.music.places import between, span_name
from livecoach.music.tune import ScoreNote, Tune

_FEWEST_BARS, _MOST_BARS = 1.4, 2.7
"""A unit to practise is about two bars, so only the strongest boundaries are kept. Chosen."""


@dataclass(frozen=True)
class Phrase:
    first: int
    last: int
    """`first` and `last` are score indexes, from the first time through."""
    name: str
    section: int
    """The number of the phrase's Tenney-Polansky group within its part, from 1."""


def _strength(profile: np.ndarray) -> np.ndarray:
    sums = profile[:-1] + profile[1:]
    change = np.pad(np.abs(np.diff(profile)) / np.where(sums > 0, sums, 1), 1)
    strength: np.ndarray = profile * (change[:-1] + change[1:])
    return strength / (strength.max() or 1)


def boundaries(pitches: Sequence[int], onsets: Sequence[float], offsets: Sequence[float]) -> np.ndarray:
    """LBDM: the strength of a boundary after each note but the last. Times are in quarters."""
    if len(pitches) < 2:
        return np.zeros(0)
    pitch = np.minimum(12, np.abs(np.diff(pitches)))
    between = np.minimum(4, np.diff(onsets))
    rest = np.clip(np.subtract(onsets[1:], offsets[:-1]).round(4), 0, 4)
    return 0.25 * _strength(pitch) + 0.5 * _strength(between) + 0.25 * _strength(rest)


def sections(groups: list[list[ScoreNote]]) -> list[int]:
    """Number the higher groups: one begins where the disjunction between two phrases is a local peak."""
    means = [np.average([n.midi for n in group], weights=[n.quarters for n in group]) for group in groups]
    gaps = [
        abs(mean_b - mean_a) + b[0].start - a[0].start + abs(b[0].midi - a[-1].midi) + b[0].start - a[-1].start
        for a, b, mean_a, mean_b in zip(groups, groups[1:], means, means[1:])
    ]
    numbers = [1]
    for at, gap in enumerate(gaps):
        is_peak = 0 < at < len(gaps) - 1 and gaps[at - 1] < gap > gaps[at + 1]
        numbers.append(numbers[-1] + 1 if is_peak else numbers[-1])
    return numbers


def _cuts(notes: list[ScoreNote], bar_quarters: float) -> list[int]:
    """Split at the strongest boundary that leaves both sides long enough, until all are short enough."""
    starts = [note.start for note in notes] + [notes[-1].start + notes[-1].quarters]
    strength = boundaries([n.midi for n in notes], starts[:-1], [n.start + n.quarters for n in notes])
    shortest = _FEWEST_BARS * bar_quarters
    cuts, waiting = [0, len(notes)], [(0, len(notes))]
    while waiting:
        low, high = waiting.pop()
        start, end = starts[low], starts[high]
        if end - start <= _MOST_BARS * bar_quarters:
            continue
        if room := [at for at in range(low + 1, high) if min(starts[at] - start, end - starts[at]) >= shortest]:
            # Parts are built of equal halves, which outweighs a small difference in local strength.
            cut = max(room, key=lambda at: strength[at - 1] - 1.5 * abs(starts[at] - (start + end) / 2) / (end - start))
            cuts.append(cut)
            waiting += [(low, cut), (cut, high)]
    return sorted(cuts)


def phrases(tune: Tune) -> list[Phrase]:
    """Divide a tune into phrases. Each written note is in one, and none crosses from one part to the next."""
    line = tune.top_line
    found: list[Phrase] = []
    runs = groupby(line, key=lambda at: (tune.is_first_time(tune.notes[at]), tune.bars[tune.notes[at].bar].part))
    for (first_time, _), run in runs:
        indexes = list(run)
        if first_time:
            notes = [tune.notes[at] for at in indexes]
            cuts = _cuts(notes, tune.bars[notes[-1].bar].metre.quarters)
            spans = list(zip(cuts, cuts[1:]))
            for (low, high), section in zip(spans, sections([notes[low:high] for low, high in spans])):
                first, last = indexes[low], indexes[high - 1]
                while first and tune.notes[first - 1].start == tune.notes[first].start:
                    first -= 1
                found.append(Phrase(first, last, span_name(tune, first, last), section))
    return found


def phrase_at(tune: Tune, index: int) -> Phrase:
    """The phrase that holds a note, whichever time through it is; or failing that, the first."""
    found, here = phrases(tune), tune.notes[min(index, len(tune.notes) - 1)].on_page
    holding = (each for each in found if any(note.on_page == here for note in tune.notes[each.first : each.last + 1]))
    return next(holding, found[0])


def excerpt(tune: Tune, phrase: Phrase) -> Tune:
    return between(tune, phrase.first, phrase.last)
