"""The conventions of each type of pipe tune. They settle what timing cannot: how it is written and barred.

A reel in 2/2 sounds like a hornpipe in 2/4, but has other figures and embellishments. A march in 4/4 sounds like one
in 2/4, but takes twice as many beats to repeat itself.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from livecoach.models.priors import accent
from livecoach.models.rhythm import metre_of
from livecoach.music import chanter
from livecoach.music.tune import Metre

BEAT = 144
"""A beat is counted in this many parts, whether it divides in two or in three."""
BARS_A_LINE = 4
IN_HALVES = "halves 2/4"
"""This style stands for a tune of two beats to the bar, in which each half beat was taken for a whole one."""
BEAT_WEIGHT = 0.3
"""The weight of a beat's hints about its place. A tune repeats itself, so its beats are not independent. Chosen."""
BAR_JUMP, BEAT_JUMP = 5.0, 14.0
"""The costs, in log odds, of leaving out or adding whole bars, and of doing so with part of a bar. Chosen."""
_LAGS = (1, 2, 3, 4, 6, 8, 9, 12, 16, 18, 24, 32)
"""A tune may repeat itself after any of these numbers of beats."""
_LAG_WEIGHT = 2.0
"""The weight of a share of repeated beats, where the root of a figure's frequency has a weight of 1. Chosen."""


class CountedNote(NamedTuple):
    start: int
    """The note's start, counted from the start of the first beat with BEAT parts to a beat."""
    length: int
    midi: int
    graces: tuple[int, ...]


class LineConventions(NamedTuple):
    """Log odds of each place in a line of four bars, counted in beats."""

    openings: dict[str, list[float]]
    """The log odds of the first beat's place, for each answer of `opening`."""
    signs: dict[str, list[float]]
    """The log odds of any beat's place, for each sign from `signs_of`."""


@dataclass(frozen=True, eq=False)
class Conventions:
    styles: tuple[str, ...]
    weights: dict[str, list[float]]
    """For each of `traits`, what it adds to the log odds of each style."""
    lines: dict[str, LineConventions]
    """The conventions of a line of music, for each metre."""

    def style(self, notes: Sequence[CountedNote], heard: str, may_be_halves: bool = False) -> str:
        """The likeliest style whose beat divides in the same way as that of `heard`. It may be IN_HALVES."""
        odds = np.zeros(len(self.styles))
        for trait, amount in traits(notes).items():
            if trait in self.weights:
                odds += amount * np.array(self.weights[trait])
        rivals = {
            style: own
            for style, own in zip(self.styles, odds)
            if in_threes(style) == in_threes(heard) and (may_be_halves or style != IN_HALVES)
        }
        return max(rivals, key=rivals.__getitem__, default=heard)

    def places(self, notes: Sequence[CountedNote], metre: Metre, pipes: bool = True) -> list[int]:
        """Find each beat's place in its bar, from 0, by Viterbi. Unless `pipes`, only rhythm is used as evidence."""
        beats, each_bar, line = by_beat(notes), beats_in(metre), self.lines.get(str(metre))
        if line is None:
            return [(at - bool(notes[0].start)) % each_bar for at in range(len(beats))]
        states = np.arange(BARS_A_LINE * each_bar)
        jump = states[:, None] - states - 1
        moves = np.where(jump % len(states) == 0, 0, np.where(jump % each_bar == 0, -BAR_JUMP, -BEAT_JUMP))
        odds, trail = np.array(line.openings[opening(notes)]), []
        for at, beat in enumerate(beats):
            if at:
                trail.append((reached := moves + odds).argmax(axis=1))
                odds = reached.max(axis=1)
            for sign in signs_of(beat)[: None if pipes else 1] if at or not notes[0].start else ():
                odds = odds + BEAT_WEIGHT * np.array(line.signs.get(sign, 0.0))
        path = [int(odds.argmax())]
        for came_from in reversed(trail):
            path.append(int(came_from[path[-1]]))
        return [state % each_bar for state in reversed(path)]


NO_CONVENTIONS = Conventions((), {}, {})


def in_threes(style: str) -> bool:
    return metre_of(style).beat_quarters == 1.5


def beats_in(metre: Metre) -> int:
    return round(metre.quarters / metre.beat_quarters)


def by_beat(notes: Sequence[CountedNote]) -> list[list[CountedNote]]:
    """The notes that begin in each beat, to the end of the last note."""
    beats: list[list[CountedNote]] = [[] for _ in range(math.ceil((notes[-1].start + notes[-1].length) / BEAT))]
    for note in notes:
        beats[note.start // BEAT].append(note)
    return beats


def opening(notes: Sequence[CountedNote]) -> str:
    return "off the beat" if notes[0].start else "on the beat"


def _figure(beat: Sequence[CountedNote]) -> str:
    return ",".join(str(note.start % BEAT) for note in beat)


def _graces(note: CountedNote) -> str:
    return "".join(str(chanter.degree(midi)) for midi in note.graces)


def _accent(note: CountedNote) -> str:
    return str(accent(tuple(map(chanter.degree, note.graces))))


def signs_of(beat: Sequence[CountedNote]) -> list[str]:
    """What hints at a beat's place in the line: its rhythm first, then its first note's embellishment and pitch."""
    signs = [f"figure {_figure(beat)}{'+' if beat and beat[-1].start % BEAT + beat[-1].length > BEAT else ''}"]
    return signs + ([f"graces {_graces(beat[0])}", f"pitch {chanter.degree(beat[0].midi)}"] if beat else [])


def traits(notes: Sequence[CountedNote]) -> dict[str, float]:
    """What tells one type of tune from another, wherever its barlines are and whichever note is its beat."""
    beats, counts = by_beat(notes), Counter[str]()
    figures = [_figure(beat) for beat in beats]
    for beat, figure, following in zip(beats, figures, [*figures[1:], "end"]):
        steps = "".join("=" if a.midi == b.midi else "~" for a, b in zip(beat, beat[1:]))
        counts.update((f"figure {figure}", f"figures {figure} {following}", f"steps {figure} {steps}"))
        counts[f"accents {figure} {''.join(map(_accent, beat))}"] += 1
        counts.update(f"graces {_graces(note)} {note.start % BEAT} {note.length}" for note in beat if note.graces)
    found = {trait: math.sqrt(count / len(beats)) for trait, count in counts.items()} | {"always": 1.0}
    tunes = [tuple(note.midi for note in beat) for beat in beats]
    for name, series in (("rhythm", figures), ("notes", tunes)):
        shares = {
            lag: np.mean([a == b for a, b in zip(series, series[lag:])]) for lag in _LAGS if 2 * lag <= len(beats)
        }
        usual = sum(shares.values()) / max(1, len(shares))
        found |= {f"{name} again after {lag}": _LAG_WEIGHT * float(share - usual) for lag, share in shares.items()}
    return found
