"""A simulated piper, for the shipped recordings, the tests and the benchmarks.

The expert's gracenote lengths are measured ones. Slower players, timing noise and error rates are assumptions.
"""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

from livecoach.music import chanter, embellishments, fingering
from livecoach.music.note import Note
from livecoach.music.tune import Tune


@dataclass(frozen=True)
class Piper:
    tap_s: float = 0.023
    spread: float = 0.35
    """Of the logarithm of each gracenote's length."""
    jitter_s: float = 0.01
    wander: float = 0.01
    slips: float = 0.0
    """The share of risky changes that make a crossing noise."""
    stray_s: float = 0.007
    wrong_notes: float = 0.0
    missed_ornaments: float = 0.0
    tempo_share: float = 1.0


EXACT = Piper(spread=0.0, jitter_s=0.0, wander=0.0)
EXPERT = Piper(slips=0.02)
INTERMEDIATE = Piper(0.036, 0.36, 0.016, 0.016, 0.05, 0.012, tempo_share=0.88)
BEGINNER = Piper(0.06, 0.38, 0.028, 0.024, 0.1, 0.022, tempo_share=0.62)


@dataclass(frozen=True)
class Played:
    note: Note
    label: str
    ornament: str | None = None
    score_index: int | None = None
    slip: str | None = None


def perform(
    tune: Tune,
    piper: Piper = EXACT,
    bpm: float = 80,
    ramp: float = 0.0,
    seed: int = 0,
    route: Sequence[int] | None = None,
    start_s: float = 1.0,
    low_a: int = 69,
) -> list[Played]:
    """Play the score indexes in `route`, by default all in order. The tempo changes by the share `ramp` on the way."""
    dice = random.Random(seed)
    route = range(len(tune.notes)) if route is None else route
    pointing = 1 - dice.uniform(0, 0.2) * bool(piper.spread)
    starts: list[tuple[float, int, Played]] = []
    beat_s, drift, last, free_s = start_s, 0.0, None, 0.0
    blank = Note(0, 0, 0)
    for count, index in enumerate(route):
        written = tune.notes[index]
        following = tune.notes[route[min(count + 1, len(route) - 1)]]
        degree, slip = written.degree, None
        forms = written.forms
        if count > 3 and forms and degree != last and dice.random() < piper.missed_ornaments:
            forms, slip = [], "missed_ornament"
        elif count > 3 and len(written.written.graces) < 2 and dice.random() < piper.wrong_notes:
            taken = {degree, last, following.degree, *written.grace_degrees, *following.grace_degrees[:1]}
            degree, slip = (
                min(set(chanter.DEGREES) - taken, key=lambda d: abs(d - degree) + dice.random()),
                "wrong_note",
            )
        parts = [(d, w, form.family) for form in forms for d, w in zip(form.degrees, form.ways[seed % len(form.ways)])]
        parts = [parts[at] for at in embellishments.audible(last, [part[0] for part in parts], degree)]
        lengths = [
            embellishments.EXPERT_S[weight]
            * (piper.tap_s / 0.023 if weight < 3 else 1)
            * dice.lognormvariate(0, piper.spread)
            for _, weight, _ in parts
        ]
        early = embellishments.parts_before_the_beat(parts[0][2], len(parts)) if parts else 0
        now = max(beat_s + dice.gauss(0, piper.jitter_s) - sum(lengths[:early]), free_s)
        first = parts[0][0] if parts else degree
        if last is not None and (odds := fingering.stray_odds(last, first)) and dice.random() < piper.slips:
            stray_s = piper.stray_s * dice.lognormvariate(0, 0.5)
            semitones = dice.choices(list(odds), list(odds.values()))[0]
            now = max(now, free_s + stray_s)
            starts.append((now - stray_s, semitones, Played(blank, "stray")))
        for (grace, _, family), length in zip(parts, lengths):
            starts.append((now, chanter.SEMITONES[grace], Played(blank, "grace", family)))
            now += length
        if parts or degree != last:
            starts.append((now, chanter.SEMITONES[degree], Played(blank, "melody", None, index, slip)))
        beats = written.quarters / tune.metre.beat_quarters
        if count and abs(tune.notes[route[count - 1]].quarters / written.quarters - 3) < 0.01:
            beats *= pointing
        elif abs(written.quarters / following.quarters - 3) < 0.01:
            beats *= 1 + (1 - pointing) / 3
        keep = math.exp(-beats / 8)
        drift = keep * drift + math.sqrt(1 - keep**2) * dice.gauss(0, piper.wander)
        beat_s += beats * 60 / (bpm * (1 + ramp * count / len(route)) * (1 + drift))
        last, free_s = degree, now + 0.055 * (piper.tap_s / 0.023) ** 0.6
    ends = [start[0] for start in starts[1:]] + [max(beat_s, free_s)]
    return [
        replace(played, note=Note(round(onset, 4), round(round(end, 4) - round(onset, 4), 4), low_a + semitones))
        for (onset, semitones, played), end in zip(starts, ends)
    ]


def notes_of(take: list[Played]) -> list[Note]:
    return [played.note for played in take]
