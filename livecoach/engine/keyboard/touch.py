"""Measure touch: a key brushed in passing, keys struck as a chord, and the evenness of a run."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise, takewhile
from statistics import fmean, median

from livecoach.engine.keyboard.alignment import Step
from livecoach.engine.keyboard.voices import KeyPress
from livecoach.engine.timing.count import fit_line
from livecoach.events import Chord, Run, Strike
from livecoach.music.note import Label

NEIGHBOUR_SEMITONES = 2
BRUSH_S, BRUSH_WITHIN_S = 0.06, 0.03
"""The longest that a brushed key is down, and how close to its neighbour it goes down. Chosen."""
BRUSH_LENGTH_SHARE, BRUSH_VELOCITY_SHARE = 0.5, 0.8
"""A brushed key has less than these shares of its neighbour's length and velocity. Chosen."""
CHORD_S = 0.14
"""Keys that go down within this of the first may be one chord. Chosen."""
CHORD_OVER_S = 0.3
"""After this long, a written chord gets no more of its notes. Chosen."""
HAND_SEMITONES = 12
CHORD_KEYS = 3
FEWEST_RUN_NOTES, MOST_RUN_NOTES = 8, 32
RUN_SEMITONES = 7
"""A run spans at least this many semitones. Anything narrower is a trill or a figure. Chosen."""
RUN_GAP_S = 0.4
"""Each note of a run begins within this time of the one before. Chosen."""
ONE_VALUE = 0.57, 1.75
"""A note has a run's written value if its gap, over the run's usual gap, lies between these ratios. Chosen."""
REMEMBERED_RUNS = 8


def _is_neighbour(one: KeyPress, other: KeyPress) -> bool:
    return 0 < abs(one.midi - other.midi) <= NEIGHBOUR_SEMITONES


def brushed(note: KeyPress, near: Iterable[KeyPress]) -> KeyPress | None:
    """The key that was meant, if this one only went down with it: beside it, at once, briefer and softer."""
    if note.end_s is None or (length_s := note.end_s - note.onset_s) > BRUSH_S:
        return None
    for other in near:
        beside = _is_neighbour(note, other) and abs(other.onset_s - note.onset_s) < BRUSH_WITHIN_S
        briefer = other.end_s is None or length_s < BRUSH_LENGTH_SHARE * (other.end_s - other.onset_s)
        if beside and briefer and note.velocity < BRUSH_VELOCITY_SHARE * other.velocity:
            return other
    return None


def as_chord(notes: Sequence[KeyPress], written: bool) -> list[Chord]:
    """The notes as one chord, or nothing if they are too few."""
    if len(notes) < CHORD_KEYS:
        return []
    return [Chord(tuple(Strike(note.onset_s, note.midi, note.end_s, note.pedalled) for note in notes), written)]


def chord_from(first: KeyPress, later: Iterable[KeyPress]) -> list[Chord]:
    """The chord that `first` opens, if one hand struck more keys soon after it."""
    notes = [first]
    for note in takewhile(lambda each: each.onset_s - first.onset_s < CHORD_S, later):
        pitches = [each.midi for each in (*notes, note)]
        if max(pitches) - min(pitches) <= HAND_SEMITONES:
            notes.append(note)
    return as_chord(notes, written=False)


class WrittenChords:
    """Gathers the keys that a score gives to one hand at one moment."""

    def __init__(self) -> None:
        self._chords: dict[tuple[int, int], list[KeyPress]] = {}

    def take(self, note: KeyPress, step: Step) -> list[Chord]:
        """Take a settled key, and return the written chords that are now over."""
        if step.how != "match" or not (target := step.target):
            return []
        chords: list[Chord] = []
        for key, notes in [*self._chords.items()]:
            if note.onset_s - notes[0].onset_s > CHORD_OVER_S:
                chords += as_chord(self._chords.pop(key), written=True)
        if not target.loose and len(step.reading.line.moments[target.moment].targets) >= CHORD_KEYS:
            self._chords.setdefault((target.moment, target.hand), []).append(note)
        return chords


def _spread(values: list[float]) -> float:
    """The deviation from a straight line. The standard library's is exact, and takes twenty times as long."""
    slope, start = fit_line(list(enumerate(values)))
    return math.hypot(*[value - start - slope * at for at, value in enumerate(values)]) / math.sqrt(len(values))


def _gaps_s(run: list[KeyPress]) -> list[float]:
    return [b.onset_s - a.onset_s for a, b in pairwise(run)]


def _goes_on(run: list[KeyPress]) -> bool:
    """Whether a run carries on from its last note to the next in its voice."""
    note = run[-1]
    gap_s = note.gap_s
    if not (
        note.after and gap_s and gap_s < RUN_GAP_S and note.label == Label.MELODY and _is_neighbour(note, note.after)
    ):
        return False
    return len(run) == 1 or ONE_VALUE[0] < gap_s / median(_gaps_s(run)) < ONE_VALUE[1]


class Runs:
    """Gathers each voice's stepwise notes of one value."""

    def __init__(self) -> None:
        self._runs: dict[int, list[KeyPress]] = {}

    def take(self, note: KeyPress) -> list[Run]:
        run = self._runs.pop(note.voice, [])
        run = [*run, note] if run and run[-1].after is note else [note]
        if len(run) < MOST_RUN_NOTES and _goes_on(run):
            self._runs[note.voice] = run
            if len(self._runs) > REMEMBERED_RUNS:
                del self._runs[next(iter(self._runs))]
            return []
        if len(run) < FEWEST_RUN_NOTES or max(pitches := [each.midi for each in run]) - min(pitches) < RUN_SEMITONES:
            return []
        gaps_s = _gaps_s(run)
        inner_velocities: list[float] = [each.velocity for each in run[1:-1]]
        return [Run(run[0].onset_s, len(run), _spread(gaps_s) / fmean(gaps_s), _spread(inner_velocities))]
