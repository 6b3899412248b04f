"""Keyboard expression: a Bayesian network for tempo, timing and articulation, and linear bases for loudness.

In the network, discrete features of the score choose among linear Gaussian models of its continuous ones.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from livecoach.models.expression import narmour
from livecoach.models.expression.aligned import AlignedPassage
from livecoach.models.expression.style import KeyboardStyle, Network
from livecoach.music.tune import ScoreNote, Tune

LEVELS = {"ppp": -3.0, "pp": -2.0, "p": -1.0, "mp": -0.4, "mf": 0.4, "f": 1.0, "ff": 2.0, "fff": 3.0}
FEWEST_NOTES = 30
_LOCAL_BEATS = 1.5
_SHRINK, _SHRINK_TO_POOLED = 30.0, 150.0
_LEAST_PER_LEVEL = 5.0
"""Each dynamic level adds at least this much velocity.

Few pieces have marks enough to fit it by, and a reference that ignored them would teach the wrong thing.
"""
_USUAL_LOUDNESS = (64.0, 7.0, 6.0, 6.0, *[0.0] * 7)
"""These weights serve for marks that the fitted takes lack, so that a level, a swell or an accent is still heard."""


class NoteFeatures(NamedTuple):
    """The features of each note in the top line."""

    line: list[int]
    continuous: np.ndarray
    rhythm: list[str]
    """Whether the notes before and after are shorter, equal or longer."""
    structure: list[str]
    closure: np.ndarray


def _strength(tune: Tune, note: ScoreNote) -> float:
    bar = tune.bars[note.bar]
    place = note.written.start - (bar.quarters if bar.number == 0 else 0)
    if abs(place) < 1e-3:
        return 1.0
    return 0.5 if abs(math.remainder(place, bar.metre.beat_quarters)) < 1e-3 else 0.0


def features(tune: Tune) -> NoteFeatures:
    line = tune.top_line
    notes = [tune.notes[at] for at in line]
    gaps = np.maximum(0.01, np.diff([note.start for note in notes], append=notes[-1].start + notes[-1].quarters))
    steps = np.diff([note.midi for note in notes], prepend=[notes[0].midi] * 2, append=notes[-1].midi).tolist()
    before, after = np.log(gaps / np.append(gaps[0], gaps[:-1])), np.log(np.append(gaps[1:], gaps[-1]) / gaps)
    rests = [gap - note.quarters > 0.01 for gap, note in zip(gaps, notes)]
    strengths = [_strength(tune, note) for note in notes]
    closure = np.array(list(map(narmour.closure, steps, steps[1:], map(math.exp, before), strengths, rests)))
    usual_gap, usual_pitch = np.median(gaps), np.median([note.midi for note in notes])
    rows = []
    for n, (note, following) in enumerate(zip(notes, [*notes[1:], notes[-1]])):
        marks, to_go = note.marks, (notes[-1].start - note.start) / tune.metre.quarters
        rows.append(
            [
                1,
                before[n],
                after[n],
                math.log(gaps[n] / usual_gap),
                min(12, abs(steps[n + 2])) / 6,
                (note.midi - usual_pitch) / 12,
                strengths[n],
                _strength(tune, following),
                2 * closure[n],
                2 * closure[min(n + 1, len(notes) - 1)],
                rests[n],
                2 if "staccato" in marks else 0,
                "slur" in marks,
                2 if following.written.graces else 0,
                3 * math.exp(-to_go),
                3 if "fermata" in marks else 0,
            ]
        )
    rhythm = ["=><"[int(np.sign(round(-b, 2)))] + "=><"[int(np.sign(round(a, 2)))] for b, a in zip(before, after)]
    structure = [narmour.label(steps[n + 1], steps[n + 2]) for n in range(len(notes))]
    return NoteFeatures(line, np.array(rows, dtype=float), rhythm, structure, closure)


def bases(tune: Tune, found: NoteFeatures) -> np.ndarray:
    """Loudness's basis functions, for every note: steps for steady marks, ramps for swells, impulses for accents."""
    closure = dict(zip(found.line, found.closure))
    levels = np.array([LEVELS.get(note.written.dynamic, 0.0) for note in tune.notes])
    rows = [
        [
            1,
            level,
            math.tanh(note.written.swell / 4),
            "accent" in note.written.marks,
            (note.midi - 64) / 12,
            ((note.midi - 64) / 18) ** 2,
            at in closure,
            closure.get(at, 0.0),
            math.log(max(0.1, min(4, note.quarters))),
            _strength(tune, note),
            bool(note.written.graces),
        ]
        for at, (note, level) in enumerate(zip(tune.notes, levels - levels.mean()))
    ]
    return np.array(rows, dtype=float)


class Targets(NamedTuple):
    """What a take did with the notes of the top line that it played, as logarithms of ratios to the written tempo."""

    places: list[int]
    tempo: np.ndarray
    timing: np.ndarray
    articulation: np.ndarray


def targets(take: AlignedPassage, line: list[int]) -> Targets | None:
    played, notes = {note.score_index: note for note in take.notes}, take.tune.notes
    places = [
        n
        for n, (a, b) in enumerate(zip(line, line[1:]))
        if a in played and b in played and played[b].onset_s > played[a].onset_s
    ]
    if len(places) < FEWEST_NOTES:
        return None
    rows = [(line[n], line[n + 1]) for n in places]
    starts, gaps, written = np.array(
        [(notes[a].start, notes[b].start - notes[a].start, notes[a].quarters) for a, b in rows]
    ).T
    gaps_s, held_s = np.array([(played[b].onset_s - played[a].onset_s, played[a].duration_s) for a, b in rows]).T
    stretch = np.log(gaps_s / (np.array(take.tune.tempo.elapsed(starts + gaps)) - take.tune.tempo.elapsed(starts)))
    stretch = np.clip(stretch - np.median(stretch), -1, 1)
    reach = _LOCAL_BEATS * take.tune.metre.beat_quarters
    low, high = np.searchsorted(starts, starts - reach), np.searchsorted(starts, starts + reach, "right")
    sums = np.append(0, np.cumsum(stretch))
    tempo = (sums[high] - sums[low]) / (high - low)
    return Targets(places, tempo, stretch - tempo, np.log(np.clip(held_s / (written * gaps_s / gaps), 0.1, 1.5)))


def _ridge(rows: np.ndarray, values: np.ndarray, pull: float) -> np.ndarray:
    return np.asarray(np.linalg.solve(rows.T @ rows + np.diag([1e-6] + [pull] * (rows.shape[1] - 1)), rows.T @ values))


def _fit_network(rows: np.ndarray, classes: list[str], values: np.ndarray, takes: int) -> Network:
    """Fit weights for each class, pulled towards those of all classes together.

    The pull grows with the takes, since several of one piece say little more about the score's part than one does.
    """
    pooled = _ridge(rows, values, _SHRINK * takes**0.5)
    network = {"": pooled}
    for name in set(classes):
        mine = rows[np.equal(classes, name)]
        left = values[np.equal(classes, name)] - mine @ pooled
        network[name] = pooled + np.linalg.solve(
            mine.T @ mine + _SHRINK_TO_POOLED * takes**0.5 * np.eye(len(pooled)), mine.T @ left
        )
    return {name: weights.round(4).tolist() for name, weights in sorted(network.items())}


def _weights(network: Network, classes: list[str]) -> np.ndarray:
    return np.array([network.get(name, network[""]) for name in classes])


def _decode(hints: np.ndarray, stiffness: float) -> np.ndarray:
    """Viterbi for a Gaussian chain: the curve that is nearest each note's own prediction and smooth over the piece."""
    means, certainties = [hints[0]], [1.0]
    for hint in hints[1:]:
        carried = 1 / (1 / certainties[-1] + 1 / stiffness)
        means.append((carried * means[-1] + hint) / (carried + 1))
        certainties.append(carried + 1)
    for n in reversed(range(len(hints) - 1)):
        means[n] = (certainties[n] * means[n] + stiffness * means[n + 1]) / (certainties[n] + stiffness)
    return np.array(means)


def fit(takes: Sequence[AlignedPassage]) -> KeyboardStyle | None:
    rows, rhythm, structure, aims, loudness = [], [], [], [], []
    for take in takes:
        found = features(take.tune)
        if aim := targets(take, found.line):
            rows.append(np.column_stack((found.continuous[aim.places], np.append(0, aim.timing[:-1]))))
            rhythm += [found.rhythm[n] for n in aim.places]
            structure += [found.structure[n] for n in aim.places]
            aims.append(np.array(aim[1:]))
            basis = bases(take.tune, found)[[note.score_index for note in take.notes]]
            weights = _ridge(basis, np.array([note.velocity for note in take.notes]), 5.0)
            varied = np.ptp(basis, axis=0) > 0
            varied[:2] = True, basis[:, 1].std() > 0.5
            loudness.append(np.where(varied, weights, np.nan))
    if not rows:
        return None
    every, (tempo, timing, articulation) = np.vstack(rows), np.hstack(aims)
    # As in the paper, each basis takes its median weight over the performances that have it.
    medians = [
        round(float(np.median(w[~np.isnan(w)])), 3) if (~np.isnan(w)).any() else usual
        for w, usual in zip(np.array(loudness).T, _USUAL_LOUDNESS)
    ]
    medians[1] = max(medians[1], _LEAST_PER_LEVEL)
    return KeyboardStyle(
        tempo=_fit_network(every[:, :-1], structure, tempo, len(rows)),
        timing=_fit_network(every, rhythm, timing, len(rows)),
        articulation=_fit_network(every[:, :-1], rhythm, articulation, len(rows)),
        loudness=medians,
        stiffness=round(float((tempo.var() + 1e-6) / (np.diff(tempo).var() + 1e-6)), 2),
    )


def predict(style: KeyboardStyle, found: NoteFeatures) -> Targets:
    tempo = _decode((found.continuous * _weights(style.tempo, found.structure)).sum(axis=1), style.stiffness)
    timing = [0.0]
    for row, weights in zip(found.continuous, _weights(style.timing, found.rhythm)):
        timing.append(max(-1.0, min(1.0, float(row @ weights[:-1] + weights[-1] * timing[-1]))))
    articulation = (found.continuous * _weights(style.articulation, found.rhythm)).sum(axis=1)
    return Targets(
        list(range(len(tempo))), np.clip(tempo, -1, 1), np.array(timing[1:]), np.clip(articulation, -2.3, 0.1)
    )
