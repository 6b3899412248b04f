"""Random music to train on: single lines in several manners, and parts that sound together."""

import random

from livecoach.music.note import Note
from simulators import synth

CLIP_S = 12.0
_MAJOR = (0, 2, 4, 5, 7, 9, 11)


def line(dice: random.Random, low: int, high: int) -> list[Note]:
    """One player alone."""
    manner = dice.random()
    if manner < 0.25 and low <= 52 and high >= 80:
        return synth.paper_notes(dice, CLIP_S - 0.6)
    if manner < 0.45 and high > 85:
        return synth.dance_notes(dice, dice.randint(max(low, 60), high - 21), CLIP_S - 0.8)
    if manner < 0.75:
        return [note for note in synth.free_notes(dice, low, high, CLIP_S) if note.end_s < CLIP_S]
    return Harmony(dice).part(low, high)


class Harmony:
    """A pulse and a chord for each beat. Parts that share them move together and share partials, as real ones do."""

    def __init__(self, dice: random.Random) -> None:
        self._dice, self._key, self._beat_s = dice, dice.randrange(12), dice.uniform(0.33, 0.95)
        self._start_s, self._spread_s = dice.uniform(0.1, 0.6), dice.uniform(0.005, 0.045)
        self._roots = [dice.randrange(7)]
        while self._start_s + (len(self._roots) + 1) * self._beat_s < CLIP_S - 0.3:
            self._roots.append(self._roots[-1] if dice.random() < 0.25 else dice.randrange(7))
        self._breaths = {beat for beat in range(len(self._roots)) if dice.random() < 0.08}

    def _pitches(self, degrees: list[int], low: int, high: int) -> list[int]:
        classes = {(self._key + _MAJOR[degree % 7]) % 12 for degree in degrees}
        return [midi for midi in range(low, high + 1) if midi % 12 in classes]

    def _chord(self, beat: int, low: int, high: int) -> list[int]:
        return self._pitches([self._roots[beat] + step for step in (0, 2, 4)], low, high)

    def _at(self, beat: float) -> float:
        return max(0.02, self._start_s + beat * self._beat_s + self._dice.gauss(0, self._spread_s))

    def part(self, low: int, high: int) -> list[Note]:
        dice, starts = self._dice, []
        pitch, busy = dice.randint(low, high), dice.choice((0.1, 0.3, 0.3, 0.8))
        for beat in range(len(self._roots)):
            if beat in self._breaths or dice.random() < 0.04:
                starts.append((self._at(beat + dice.uniform(0, 0.6)), 0))
            elif dice.random() > 0.12:
                aim = pitch + dice.gauss(0, dice.choice((2, 2, 6)))
                pitch = min(self._chord(beat, low, high), key=lambda midi: abs(midi - aim))
                starts.append((self._at(beat), pitch))
                parts = dice.choice((2, 2, 2, 3, 4)) if dice.random() < busy else 1
                for part in range(1, parts):
                    aim = pitch + dice.choice((-1.6, 1.6, -1.6, 1.6, -3.5, 3.5, 0))
                    pitch = min(self._pitches(list(range(7)), low, high), key=lambda midi: abs(midi - aim))
                    starts.append((self._at(beat + part / parts), pitch))
        starts = sorted([*starts, (self._at(len(self._roots)), 0)])
        detached, loudness = dice.choice((0, 0.1, 0.3, 0.9)), dice.randint(60, 105)
        notes = []
        for (onset_s, midi), (next_s, _) in zip(starts, starts[1:]):
            length_s = next_s - onset_s - (dice.uniform(0.01, 0.12) if dice.random() < detached else 0)
            if midi and length_s > 0.06:
                notes.append(Note(onset_s, length_s, midi, loudness + dice.randint(-12, 12)))
        return notes

    def chords(self, low: int, high: int) -> list[Note]:
        """An accompanist's, struck together or spread."""
        dice, notes = self._dice, []
        spread_s, bottom = dice.choice((0, 0, 0.015, self._beat_s / 4)), dice.randint(low, max(low, high - 30))
        for beat in range(len(self._roots)):
            if dice.random() < 0.85:
                onset_s, length_s = self._at(beat), self._beat_s * dice.uniform(0.75, 0.9)
                for at, midi in enumerate(sorted(dice.sample(self._chord(beat, bottom, bottom + 22), 3))):
                    notes.append(Note(onset_s + at * spread_s, length_s - at * spread_s, midi, dice.randint(60, 100)))
        return notes
