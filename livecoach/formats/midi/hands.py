"""Share out one track's notes between two hands, by a beam search over where each chord divides."""

from collections.abc import Sequence
from typing import NamedTuple

from livecoach.formats.midi.notes import Sounded, together
from livecoach.music.tune import LEFT, RIGHT

# Costs are in semitones of movement. All are chosen.
_HOMES = {RIGHT: 72.0, LEFT: 52.0}
"""Where each hand rests."""
_HOME_COST = 0.25
"""The cost of each semitone that a note lies on the other hand's side of middle C."""
_REACH = 12
_STRETCH_COST = 6.0
"""The cost of each semitone beyond the hand's reach, counting keys that it still holds."""
_BUSY_COST = 3.0
"""The cost of striking a key while another is held."""
_UNEVEN_COST = 4.0
"""The cost of a chord in one hand whose notes differ in length."""
_NEW_VALUE_COST = 2.0
"""The cost of a note whose length differs from that of the hand's last."""
_CROSSING_COST = 2.0
"""The cost of each semitone that a hand reaches past the other hand."""
_CHORD_COST = 1.5
"""The cost of each note of a chord after its first, since two notes are more often one to a hand."""
_WAKING_COST = 2.0
"""The cost of taking up a hand that was resting."""
_FOLLOWING = 0.5
"""How far a hand's place moves towards what it has just played."""
_BEAM = 6
_MOST_KEYS = 12
"""A chord of more keys than this is not searched, and is divided at middle C."""
_CHORD_S, _OVERLAP_QUARTERS = 0.03, 0.05
_ONE_LINE_SHARE, _ONE_HAND_RANGE = 0.05, 26
"""Music with no more of its notes overlapping than this, and of no wider range, is a single line."""
_MIDDLE_C = 60


class _Hand(NamedTuple):
    place: float
    held: tuple[Sounded, ...] = ()
    """The hand's latest notes, and any others still down then."""


class _Path(NamedTuple):
    cost: float
    left: _Hand
    right: _Hand
    split: int = 0
    """How many of the chord's notes the left hand took."""
    before: "_Path | None" = None


def divide(notes: Sequence[Sounded]) -> tuple[list[Sounded], list[Sounded]]:
    """The right hand's notes, and the left's."""
    overlaps = sum(a.end - b.start > max(_OVERLAP_QUARTERS, a.quarters / 2) for a, b in zip(notes, notes[1:]))
    pitches = sorted(note.midi for note in notes)
    if overlaps <= _ONE_LINE_SHARE * len(notes) and pitches[-1] - pitches[0] <= _ONE_HAND_RANGE:
        return list(notes), []
    chords = together(notes, lambda note: _CHORD_S / note.quarter_s)
    paths = [_Path(0.0, _Hand(_HOMES[LEFT]), _Hand(_HOMES[RIGHT]))]
    for chord in chords:
        splits = range(len(chord) + 1) if len(chord) <= _MOST_KEYS else [sum(note.midi < _MIDDLE_C for note in chord)]
        onward = sorted((_step(path, chord, split) for path in paths for split in splits), key=lambda path: path.cost)
        unlike: dict[tuple[int, int, int], _Path] = {}
        for path in onward:
            unlike.setdefault((path.split, round(path.left.place), round(path.right.place)), path)
        paths = list(unlike.values())[:_BEAM]
    best, left = paths[0], set[Sounded]()
    for chord in reversed(chords):
        left.update(chord[: best.split])
        best = best.before or best
    return [note for note in notes if note not in left], [note for note in notes if note in left]


def _step(path: _Path, chord: list[Sounded], split: int) -> _Path:
    low, high = chord[:split], chord[split:]
    (left_cost, left), (right_cost, right) = _strike(path.left, low), _strike(path.right, high)
    cost = path.cost + left_cost + right_cost
    if low:
        cost += _HOME_COST * max(0, low[-1].midi - _MIDDLE_C) + _CROSSING_COST * max(0, low[-1].midi - right.place)
    if high:
        cost += _HOME_COST * max(0, _MIDDLE_C - high[0].midi) + _CROSSING_COST * max(0, left.place - high[0].midi)
    return _Path(cost, left, right, split, path)


def _strike(hand: _Hand, keys: list[Sounded]) -> tuple[float, _Hand]:
    if not keys:
        return 0.0, hand
    now, middle = keys[0].start, (keys[0].midi + keys[-1].midi) / 2
    held = [note for note in hand.held[-_MOST_KEYS:] if note.end > now + _OVERLAP_QUARTERS]
    pitches = [note.midi for note in (*held, *keys)]
    ends = [note.end for note in keys]
    rested = max(0.0, now - max((note.end for note in hand.held), default=now - 1))
    cost = abs(middle - hand.place) / (1 + min(1.0, rested)) + _WAKING_COST * (rested > _OVERLAP_QUARTERS)
    cost += _STRETCH_COST * max(0, max(pitches) - min(pitches) - _REACH) + _CHORD_COST * (len(keys) - 1)
    cost += _BUSY_COST * bool(held) + _UNEVEN_COST * (max(ends) - min(ends) > _OVERLAP_QUARTERS)
    if hand.held and abs(hand.held[-1].quarters - keys[0].quarters) > _OVERLAP_QUARTERS:
        cost += _NEW_VALUE_COST
    return cost, _Hand(hand.place + _FOLLOWING * (middle - hand.place), (*held, *keys))
