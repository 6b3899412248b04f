"""Give a simulated piper a learner's habits. Their sizes are assumptions, from what teachers describe."""

import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

from livecoach.music.tune import Bar, Tune, Written
from simulators.piper import Played

OUT_OF_STEP_SHARES = 0.35, 0.9
"""How long the misplaced note sounds, against the player's gracenote."""
HEAVY_TIMES = 3.0, 5.0
ROOM_S = 0.1
"""What is left of a melody note, at least, when a fault takes some of its time."""


def single_gracenotes(take: list[Played]) -> Iterator[int]:
    """The places of those that are lifted between two melody notes."""
    for at, (before, grace, after) in enumerate(zip(take, take[1:], take[2:]), 1):
        lifted = grace.ornament == "gracenote" and grace.note.midi > max(before.note.midi, after.note.midi)
        if lifted and before.label == after.label == "melody":
            yield at


def with_gracenote_faults(take: list[Played], kind: str, share: float, tap_s: float, seed: int = 0) -> list[Played]:
    """`kind` is as in JSON, and is kept as the `slip` of the note that a finding should point at."""
    dice, faulty = random.Random(seed), list(take)
    for at in reversed(list(single_gracenotes(take))):
        before, grace, after = faulty[at - 1 : at + 2]
        changes = before.note.midi != after.note.midi
        if dice.random() >= share or after.label != "melody" or not (changes or kind == "heavy_gracenote"):
            continue
        if kind == "heavy_gracenote":
            parts = [(replace(grace, slip=kind), tap_s * dice.uniform(*HEAVY_TIMES))]
        else:
            late = kind == "late_gracenote"
            stray = Played((after if late else before).note, "stray", slip=kind)
            parts = [(stray, tap_s * dice.uniform(*OUT_OF_STEP_SHARES)), (grace, grace.note.duration_s)]
            parts = parts if late else parts[::-1]
        left_s = after.note.end_s - grace.note.onset_s - sum(length_s for _, length_s in parts)
        if left_s > ROOM_S:
            faulty[at : at + 2] = _in_turn(grace.note.onset_s, [*parts, (after, left_s)])
    return faulty


def _in_turn(start_s: float, parts: list[tuple[Played, float]]) -> Iterator[Played]:
    for played, length_s in parts:
        yield replace(played, note=replace(played.note, onset_s=start_s, duration_s=length_s))
        start_s += length_s


def _retimed(tune: Tune, lengths: Callable[[Bar], list[float]]) -> Tune:
    def retime(bar: Bar) -> Bar:
        notes: list[Written] = []
        for note, quarters in zip(bar.notes, lengths(bar)):
            start = notes[-1].start + notes[-1].quarters if notes else note.start
            notes.append(note._replace(start=start, quarters=quarters))
        return replace(bar, notes=tuple(notes))

    return replace(tune, bars=tuple(map(retime, tune.bars)))


def pointed(tune: Tune, ratio: float) -> Tune:
    """The tune as played by one who gives a dot this many times its cut. Near 1 is round."""

    def lengths(bar: Bar) -> list[float]:
        quarters = [note.quarters for note in bar.notes]
        for at, (first, second) in enumerate(pairwise(bar.notes)):
            short, long = sorted((first.quarters, second.quarters))
            if long == 3 * short and short <= 0.25 and first.start % 0.5 == 0:
                cut = (short + long) / (ratio + 1)
                quarters[at : at + 2] = (ratio * cut, cut) if first.quarters == long else (cut, ratio * cut)
        return quarters

    return _retimed(tune, lengths)


def clipped(tune: Tune, share: float) -> Tune:
    """The tune as played by one who gives each crotchet, and each longer note, this share of its time."""
    return _retimed(tune, lambda bar: [note.quarters * (share if note.quarters >= 1 else 1) for note in bar.notes])
