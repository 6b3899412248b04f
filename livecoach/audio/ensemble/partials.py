"""Measure one note's tone inside a mixture.

Kashino and Murase bend a template's phase to follow the note. We follow its pitch from frame to frame and read the
partials' levels there, which needs no phase at all, and note which of them another player's partials may be covering.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import fft

from livecoach.audio.ensemble.pitches import Found
from livecoach.audio.melody.pitch_spectra import RATE, hertz_of

LONGEST_S = 0.5
"""How much of a note is measured. Chosen."""
WINDOW, TRANSFORM, STEP_S = 1280, 4096, 0.025
"""A frame's samples, its transform's length, and the time between frames. Chosen."""
MOST_PARTIALS, TOP_HZ = 16, 6500
"""How many partials are measured, and how high. Chosen."""
BENDS = np.linspace(-0.6, 0.6, 31)
"""The semitones from the written pitch at which a note is looked for. Chosen."""
FLOOR_DB = -45.0
"""A partial further than this below the note's strongest is lost in an ensemble, and is read as this. Chosen."""
COVERS_HZ, COVERS_SHARE = 18.0, 0.008
"""Another note's partial may cover one within this many hertz plus this share of its frequency. Chosen."""
CLEAR_DB, CLEAR_SPREAD_DB = 6.0, 3.0
"""A partial this far above the rival's likely level is as likely clear as covered, give or take this. Chosen."""
LEAST_WOBBLE = 0.02
"""This many semitones are added to the pitch's spread before its log is taken. Chosen."""
_WINDOW = np.hanning(WINDOW).astype(np.float32) * np.float32(4 / WINDOW)
_SILENCE = 1e-7


class Tone(NamedTuple):
    midi: int
    levels_db: np.ndarray
    """The level of each partial, from the fundamental up."""
    covered: np.ndarray
    """For each partial, from 0 to 1: how likely it is that the level is another player's."""
    wobble: float
    """The log of the pitch's spread, as from vibrato."""
    fading_db: float
    """How far the level falls from the first half of what was measured to the second."""
    length_s: float
    """The length of what was measured."""


def _read(spectra: np.ndarray, hertz: np.ndarray) -> np.ndarray:
    """Each frame's magnitudes at its own row of frequencies."""
    bins = np.minimum(np.rint(hertz * TRANSFORM / RATE).astype(int), spectra.shape[1] - 1)
    return np.take_along_axis(spectra, np.broadcast_to(bins, (len(spectra), bins.shape[1])), axis=1)


def _db(magnitudes: np.ndarray) -> np.ndarray:
    return np.asarray(20 * np.log10(magnitudes + _SILENCE))


def _follow(spectra: np.ndarray, midi: int, weights: np.ndarray) -> np.ndarray:
    """Each frame's bend: where the partials, so weighted in each frame, are strongest."""
    hertz = np.outer(hertz_of(midi + BENDS), np.arange(1, weights.shape[1] + 1))
    strengths = np.sqrt(_read(spectra, hertz.reshape(1, -1))).reshape(len(spectra), *hertz.shape)
    return np.asarray(BENDS[(strengths * weights[:, None]).sum(axis=2).argmax(axis=1)])


def _rivals_db(spectra: np.ndarray, times_s: np.ndarray, hertz: np.ndarray, others: Iterable[Found]) -> np.ndarray:
    """Frames by partials: the likely level of any other note's partial there, going by that one's neighbours."""
    loudest = np.full((len(spectra), len(hertz)), -np.inf)
    for other in others:
        pitch_hz = float(hertz_of(other.midi))
        number = np.maximum(1, np.rint(hertz / pitch_hz))
        near = np.abs(hertz - number * pitch_hz) < COVERS_HZ + COVERS_SHARE * hertz
        sounding = (times_s > other.onset_s - WINDOW / RATE / 2) & (times_s < other.end_s + WINDOW / RATE)
        below, above = (
            _db(np.max([_read(spectra, (each * pitch_hz * 2 ** (bend / 12))[None]) for bend in (-0.15, 0, 0.15)], 0))
            for each in (number - 1, number + 1)
        )
        level = np.where(number == 1, np.inf, (below + above) / 2)
        loudest = np.maximum(loudest, np.where(sounding[:, None] & near, level, -np.inf))
    return loudest


def measure(samples: np.ndarray, start_s: float, note: Found, others: Iterable[Found]) -> Tone:
    """Measure a note's tone.

    `samples` begin at `start_s`. `others` are any notes that sound with it, or have just stopped.
    """
    length_s = min(note.end_s - note.onset_s, LONGEST_S)
    margin_s = min(WINDOW / RATE / 2, length_s / 2)
    times_s = note.onset_s + np.arange(margin_s, length_s - margin_s + STEP_S / 2, STEP_S)
    around = np.rint((times_s - start_s) * RATE).astype(int)[:, None] + np.arange(WINDOW) - WINDOW // 2
    spectra = np.abs(fft.rfft(samples.take(around, mode="clip") * _WINDOW, TRANSFORM))
    pitch_hz = float(hertz_of(note.midi))
    numbers = np.arange(1, np.clip(TOP_HZ // pitch_hz, 1, MOST_PARTIALS) + 1)
    rivals_db = _rivals_db(spectra, times_s, numbers * pitch_hz, others)
    bends = _follow(spectra, note.midi, np.where(np.isneginf(rivals_db), 1, 0.1))
    levels_db = _db(_read(spectra, np.outer(hertz_of(note.midi + bends), numbers)))
    clear = np.clip(0.5 + 0.5 * np.tanh((levels_db - rivals_db - CLEAR_DB) / CLEAR_SPREAD_DB / 2), 0.01, 1)
    usual_db = (levels_db * clear).sum(axis=0) / clear.sum(axis=0)
    loudness_db = _db((10 ** (levels_db / 20) * clear.min(axis=0)).sum(axis=1))
    half = max(1, len(times_s) // 2)
    return Tone(
        midi=note.midi,
        levels_db=np.maximum(usual_db, usual_db.max() + FLOOR_DB),
        covered=1 - (clear**2).sum(axis=0) / clear.sum(axis=0),
        wobble=float(np.log(np.abs(bends - np.median(bends)).mean() + LEAST_WOBBLE)),
        fading_db=float(loudness_db[:half].mean() - loudness_db[-half:].mean()),
        length_s=length_s,
    )
