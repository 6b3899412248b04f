"""A duet of made-up players, whose lines cross."""

import numpy as np

from livecoach.audio.melody.pitch_spectra import RATE, hertz_of
from livecoach.music.note import Note

HOLLOW = (1, 0.02, 0.6, 0.06, 0.4, 0.08, 0.2, 0.06, 0.05)
"""The partials of a clarinet, more or less."""
FULL = (1, 0.6, 0.35, 0.3, 0.3, 0.25, 0.15, 0.12, 0.08, 0.05)
"""And of a violin."""


def line(pitches, start_s=0.3, every_s=0.5):
    return [Note(start_s + every_s * at, every_s - 0.03, midi) for at, midi in enumerate(pitches)]


FALLING = line((76, 74, 72, 71, 69, 67, 64, 62, 60, 59))
RISING = line((57, 59, 62, 64, 65, 70, 72, 73, 75, 77), start_s=0.55)


def played(notes, partials, vibrato=0.0, seconds=6.0):
    samples = np.random.default_rng(0).normal(0, 2e-4, round(seconds * RATE))
    for note in notes:
        times = np.arange(round(note.duration_s * RATE)) / RATE
        phase = 2 * np.pi * np.cumsum(hertz_of(note.midi + vibrato * np.sin(2 * np.pi * 6 * times))) / RATE
        heard = [(n, size) for n, size in enumerate(partials, 1) if n * hertz_of(note.midi) < 0.45 * RATE]
        tone = sum(size * np.sin(n * phase) for n, size in heard) * np.minimum(1, np.minimum(times, times[::-1]) / 0.02)
        samples[round(note.onset_s * RATE) :][: len(tone)] += 0.08 * tone
    return samples.astype(np.float32)


def duet(violin=FALLING, clarinet=RISING):
    return played(violin, FULL, vibrato=0.15) + played(clarinet, HOLLOW)


def pitches(notes):
    return [note.midi for note in notes]
