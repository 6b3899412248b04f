"""Synthesised pipes of every pitch and timbre, with fingers that take time to move. Nothing here was recorded."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from livecoach.music import chanter
from livecoach.music.note import Note

RATE = 16_000
_TOP_HZ = 7800
_WAVE_SAMPLES = 2048
_SCALE_SPREAD_CENTS = (16, 0, 12, 12, 8, 6, 16, 24, 12)


def decibels(level_db: float | np.ndarray) -> np.ndarray:
    return np.asarray(10 ** (level_db / 20))


def wobble(dice: Generator, count: int, hertz: float) -> np.ndarray:
    """Samples that wander about zero by about 1, and change about so many times a second."""
    knots = dice.normal(size=int(count * hertz / RATE) + 2)
    return np.interp(np.arange(count) * (hertz / RATE), np.arange(len(knots)), knots).astype(np.float32)


def wave(dice: Generator, sizes: np.ndarray) -> np.ndarray:
    """One cycle, at unit power, with harmonics of these sizes."""
    cycle = np.fft.irfft(np.r_[0, sizes * np.exp(2j * np.pi * dice.random(len(sizes)))], _WAVE_SAMPLES)
    return np.asarray(cycle / cycle.std(), np.float32)


def oscillate(cycle: np.ndarray, hertz: np.ndarray, phase: float = 0.0) -> np.ndarray:
    at = (phase + np.cumsum(hertz, dtype=float) / RATE) * _WAVE_SAMPLES
    return cycle[at.astype(int) % _WAVE_SAMPLES]


@dataclass
class Pipes:
    pitches_hz: np.ndarray
    waves: list[np.ndarray]
    """A cycle of each note, at its own loudness."""
    change_s: float
    """How long a finger takes to open or close a hole. An electronic chanter's, or a spliced take's, takes none."""
    unsteady_cents: float
    breath: float


def any_pipes(dice: Generator, low_a_hz: float) -> Pipes:
    pitches_hz = low_a_hz * np.array(chanter.RATIOS) * 2 ** (dice.normal(0, _SCALE_SPREAD_CENTS) / 1200)
    formant_hz, formant_db, slope_db = dice.uniform(1200, 4500), dice.uniform(0, 22), dice.uniform(-7, 1)
    if dice.random() < 0.08:  # all but a pure tone
        formant_db, slope_db = 0.0, dice.uniform(-30, -10)
    # A cylindrical bore, as in practice chanters and smallpipes, all but lacks the low even harmonics.
    hollow_db = dice.uniform(0, 30) * (dice.random() < (0.7 if low_a_hz < 330 else 0.1))
    ragged_db, top_hand_db, uneven_db = dice.uniform(0, 9), dice.uniform(-12, 3), dice.uniform(0, 4)
    hollow_to_hz, waves = dice.uniform(1000, 5000), []
    for degree, pitch_hz in enumerate(pitches_hz):
        numbers = np.arange(1, int(_TOP_HZ / pitch_hz) + 1)
        hertz = numbers * pitch_hz
        sizes_db = slope_db * np.log2(numbers) + formant_db * np.exp(-2 * np.log2(hertz / formant_hz) ** 2)
        sizes_db += dice.normal(0, ragged_db, len(hertz)) - hollow_db * (numbers % 2 == 0) * (hertz < hollow_to_hz)
        level_db = top_hand_db * (degree / chanter.HA) ** 2 + dice.normal(0, uneven_db)
        waves.append(wave(dice, decibels(sizes_db)) * float(decibels(level_db)))
    change_s = dice.uniform(0.003, 0.016) if dice.random() < 0.55 else 0.0
    return Pipes(pitches_hz, waves, change_s, dice.uniform(0, 5), float(decibels(dice.uniform(-55, -22))))


def _with_passing_sounds(dice: Generator, notes: list[Note]) -> list[Note]:
    """Even a champion's fingers do not all land at one instant. What sounds meanwhile is too brief to be a note."""
    sounded = notes[:1]
    for note in notes[1:]:
        before, half_s = sounded[-1], dice.uniform(0.0015, 0.005)
        low, high = sorted((chanter.degree(before.midi), chanter.degree(note.midi)))
        has_room = min(before.duration_s, note.duration_s) > 0.018 and note.onset_s - before.end_s < 0.001
        if high - low > 1 and has_room and dice.random() < 0.25:
            sounded[-1] = replace(before, duration_s=before.duration_s - half_s)
            sounded.append(Note(note.onset_s - half_s, 2 * half_s, chanter.written(dice.integers(low + 1, high))))
            note = Note(note.onset_s + half_s, note.duration_s - half_s, note.midi)
        sounded.append(note)
    return sounded


def play(dice: Generator, pipes: Pipes, notes: list[Note], length_s: float) -> np.ndarray:
    count = round(length_s * RATE)
    sound = np.zeros(count, np.float32)
    pressure = 2 ** (pipes.unsteady_cents * (wobble(dice, count, 3) + 0.5 * wobble(dice, count, 40)) / 1200)
    notes = _with_passing_sounds(dice, notes) if pipes.change_s else notes
    degrees = [chanter.degree(note.midi) for note in notes]
    changes_s = pipes.change_s * dice.lognormal(0, 0.35, len(notes) + 1)
    fades_s = np.maximum(dice.uniform(0.0002, 0.004), changes_s * dice.uniform(0.3, 1, len(changes_s)))
    for at, (note, degree) in enumerate(zip(notes, degrees)):
        first = max(0, round((note.onset_s - fades_s[at] / 2) * RATE))
        last = min(count, round((note.end_s + fades_s[at + 1] / 2) * RATE))
        since_s = np.arange(first, last) / RATE - note.onset_s
        until_s = note.duration_s - since_s
        shape = np.clip(0.5 + since_s / fades_s[at], 0, 1) * np.clip(0.5 + until_s / fades_s[at + 1], 0, 1)
        cents = np.full(len(shape), 100.0 * (note.midi - chanter.written(degree)))
        if pipes.change_s:
            neighbours = degrees[max(0, at - 1)], degrees[min(len(notes) - 1, at + 1)]
            for other, away_s, change_s in zip(neighbours, (since_s, until_s), changes_s[at : at + 2]):
                near = np.exp(-np.maximum(away_s, 0) / (0.6 * change_s))
                leap_cents = 1200 * np.log2(pipes.pitches_hz[other] / pipes.pitches_hz[degree])
                cents += np.clip(leap_cents / 2, -200, 200) * dice.uniform(0.1, 1) * near
                shape *= 1 - dice.uniform(0, 0.7) * near
            if note.duration_s < 0.07:  # a gracenote has a fingering of its own, and may not open its hole fully
                lean_cents = -15 if degree > max(neighbours) else 0
                cents += dice.normal(10, 35) if degree == chanter.HG else dice.normal(lean_cents, 18)
                shape *= decibels(dice.normal(-2, 3))
        hertz = pipes.pitches_hz[degree] * pressure[first:last] * 2 ** (cents / 1200)
        tone = oscillate(pipes.waves[degree], hertz, dice.random())
        if pipes.change_s and degree == chanter.HG and note.duration_s < 0.07 and dice.random() < 0.4:
            low_g = pipes.waves[chanter.LG]  # with the bottom hand down, something of the lower octave sounds
            tone += dice.uniform(0, 0.5) * tone.std() / low_g.std() * oscillate(low_g, hertz / 2)
        rough = pipes.breath * (4 if degree == chanter.HA else 1)  # High A may crow
        if pipes.change_s:
            rough = rough + dice.uniform(0, 0.35) * np.exp(-np.abs(since_s) / changes_s[at])
        sound[first:last] += shape * tone * (1 + rough * dice.standard_normal(len(tone), np.float32))
    return sound * (1 + 0.02 * pipes.unsteady_cents * wobble(dice, count, 8))


def drones(dice: Generator, low_a_hz: float, count: int) -> np.ndarray:
    """At unit power. Smallpipes may have one at Low A itself, or at the fifth."""
    ratios = [0.5, 0.5, 0.25] if low_a_hz > 330 or dice.random() < 0.4 else [1, 0.5, dice.choice((0.75, 0.5, 0.25))]
    sound, slope_db = np.zeros(count, np.float32), dice.uniform(-12, -3)
    for ratio in ratios:
        numbers = np.arange(1, int(6000 / (ratio * low_a_hz)))
        sizes_db = slope_db * np.log2(numbers) + dice.normal(0, dice.uniform(0, 6), len(numbers))
        sizes_db[1:6:2] -= dice.uniform(-3, 12)
        hertz = ratio * low_a_hz * 2 ** ((dice.normal(0, 2) + wobble(dice, count, 2)) / 1200)
        sound += dice.uniform(0.4, 1) * oscillate(wave(dice, decibels(sizes_db)), hertz)
    return sound / sound.std()
