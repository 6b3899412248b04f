"""Learn the conventions from scores: a logistic regression for the type of tune, and counts for places in a line."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from livecoach.models import conventions
from livecoach.models.arrays import Floats
from livecoach.models.conventions import BARS_A_LINE, BEAT, IN_HALVES, Conventions, CountedNote, LineConventions
from livecoach.models.priors import style
from livecoach.models.rhythm import metre_of
from livecoach.music.tune import Tune

FEWEST_TUNES = 20
"""A style needs this many tunes, and a trait must be found in this many. Chosen."""
FEWEST_BEATS = 16
"""A tune must have this many beats before its first bar of the wrong length. Chosen."""
EXCERPT_BEATS = (32, 64, 256)
"""A tune is learnt from openings of these lengths, since few takes are whole. Chosen."""
PENALTY = 5e-5
"""The regression pays this penalty on the square of each weight. Chosen."""
HALVES_EVERY = 2
"""One tune in this many is learnt again with its beat mistaken. Chosen."""
SMOOTHING = 20
"""This many beats with each sign are added at every place.

A sign that averages under a quarter of this at each place is not kept. Chosen.
"""
ANY_OPENING = 0.03
"""The share of playing that starts anywhere in a line. Chosen."""
_STEPS, _RATE, _MOMENTUM = 600, 1.0, 0.95


class _Counted(NamedTuple):
    style: str
    notes: list[CountedNote]
    first_place: int
    """The place of the tune's first beat in a line of four bars."""


def fit(tunes: Iterable[Tune]) -> Conventions:
    counted = [each for tune in tunes if (each := _counted(tune))]
    styles = tuple(sorted(name for name, count in Counter(e.style for e in counted).items() if count >= FEWEST_TUNES))
    counted = [each for each in counted if each.style in styles]
    by_metre = defaultdict(list)
    for each in counted:
        by_metre[str(metre_of(each.style))].append(each)
    halves = [_in_halves(each) for each in counted if metre_of(each.style) in ((2, 4), (2, 2))][::HALVES_EVERY]
    styles += (IN_HALVES,) if halves else ()
    lines = {metre: _line(own) for metre, own in sorted(by_metre.items())}
    return Conventions(styles, _weights(counted + halves, styles), lines)


def _in_halves(tune: _Counted) -> _Counted:
    shift = 2 * tune.notes[0].start // BEAT * BEAT
    return _Counted(IN_HALVES, [n._replace(start=2 * n.start - shift, length=2 * n.length) for n in tune.notes], 0)


def _counted(tune: Tune) -> _Counted | None:
    """Count a tune in beats, as far as its bars are of the right length. Return None if it cannot be used."""
    name = style(tune.genre, tune.metre)
    whole, beat = tune.metre.quarters, metre_of(name).beat_quarters
    full = [start for index, start in zip(tune.order, tune.bar_starts) if abs(tune.bars[index].quarters - whole) < 1e-3]
    if not tune.fits_chanter or not full or full[0] >= whole:
        return None
    end = next((start for start in full if abs((start - full[0] + 1e-3) % whole) > 2e-3), tune.bar_starts[-1])
    lead = -full[0] % beat
    notes = [
        CountedNote(round((n.start + lead) / beat * BEAT), round(n.quarters / beat * BEAT), n.midi, n.written.graces)
        for n in tune.notes
        if n.start < end - whole
    ]
    if not notes or notes[0].start >= BEAT or notes[-1].start < FEWEST_BEATS * BEAT or not notes[-1].length:
        return None
    return _Counted(name, notes, -round((full[0] + lead) / beat))


def _weights(counted: list[_Counted], styles: tuple[str, ...]) -> dict[str, list[float]]:
    rows = [
        (conventions.traits([note for note in each.notes if note.start < beats * BEAT]), styles.index(each.style))
        for each in counted
        for beats in EXCERPT_BEATS
    ]
    seen = Counter(trait for found, _ in rows for trait in found)
    names = sorted(trait for trait, count in seen.items() if count >= FEWEST_TUNES * len(EXCERPT_BEATS))
    amounts = np.array([[found.get(name, 0.0) for name in names] for found, _ in rows], np.float32)
    wanted = np.eye(len(styles), dtype=np.float32)[[label for _, label in rows]]
    threes = np.array([conventions.in_threes(name) for name in styles])
    rivals = threes[[label for _, label in rows], None] == threes
    weights = np.zeros((len(names), len(styles)), np.float32)
    speed = np.zeros_like(weights)
    for _ in range(_STEPS):
        odds = np.exp(amounts @ weights) * rivals
        slope = amounts.T @ (odds / odds.sum(axis=1, keepdims=True) - wanted) / len(rows) + PENALTY * weights
        speed = _MOMENTUM * speed - _RATE * slope
        weights += speed
    return {name: _rounded(row) for name, row in zip(names, weights)}


def _line(counted: list[_Counted]) -> LineConventions:
    places = BARS_A_LINE * conventions.beats_in(metre_of(counted[0].style))
    openings = {kind: np.zeros(places) for kind in ("off the beat", "on the beat")}
    openings["off the beat"][-1] = openings["on the beat"][0] = 1
    signs: dict[str, Floats] = defaultdict(lambda: np.zeros(places))
    for each in counted:
        openings[conventions.opening(each.notes)][each.first_place % places] += 1
        for place, beat in enumerate(conventions.by_beat(each.notes), each.first_place):
            for sign in conventions.signs_of(beat):
                signs[sign][place % places] += 1
    return LineConventions(
        {kind: _rounded(np.log(n / n.sum() + ANY_OPENING / places)) for kind, n in openings.items()},
        {
            sign: _rounded(np.log((n + SMOOTHING) / (n.mean() + SMOOTHING)))
            for sign, n in sorted(signs.items())
            if n.mean() >= SMOOTHING / 4
        },
    )


def _rounded(values: Iterable[float]) -> list[float]:
    return [round(float(value), 2) for value in values]
