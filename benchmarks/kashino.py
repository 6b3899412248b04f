"""Kashino and Murase's matched filters on waveforms, as their paper gives them, to measure our templates against."""

from functools import cache

import numpy as np
import soxr

from livecoach.audio.melody.pitch_spectra import RATE, hertz_of
from livecoach.music.note import Note
from simulators import synth

TAPS = 20
"""The paper's."""
LENGTH_S, SETTLED_S = 0.2, 0.06
"""How much of a note is matched, and from how long after its onset."""
BAND_SHARE = 0.03
"""The half-width of the band-pass filter, as a share of the fundamental."""
PROGRAMS = {"violin": 40, "clarinet": 71, "saxophone": 66, "bassoon": 70}
LOWEST, HIGHEST, _MARGIN = 36, 84, 400


@cache
def _scale(instrument: str) -> np.ndarray:
    notes = [Note(at, 0.6, midi) for at, midi in enumerate(range(LOWEST, HIGHEST + 1))]
    return np.asarray(
        soxr.resample(synth.render(notes, PROGRAMS[instrument], synth.TRAINED_ON[0], True), synth.RATE, RATE)
    )


def _cut(samples: np.ndarray, onset_s: float) -> np.ndarray:
    first = round((onset_s + SETTLED_S) * RATE)
    return samples.take(np.arange(first - _MARGIN, first + round(LENGTH_S * RATE) + _MARGIN), mode="clip").astype(float)


def _phase(samples: np.ndarray, pitch_hz: float) -> np.ndarray:
    hertz = np.fft.fftfreq(len(samples), 1 / RATE)
    band = np.exp(-0.5 * ((hertz - pitch_hz) / (BAND_SHARE * pitch_hz)) ** 2)
    return np.unwrap(np.angle(np.fft.ifft(np.fft.fft(samples) * band)))


def _tracked(template: np.ndarray, mixture: np.ndarray, pitch_hz: float) -> np.ndarray:
    """The template, shifted from moment to moment so that its fundamental keeps step with the mixture's."""
    shift = (_phase(mixture, pitch_hz) - _phase(template, pitch_hz)) * RATE / (2 * np.pi * pitch_hz)
    places = np.arange(len(template))
    return np.interp(places + shift, places, template)


def name(samples: np.ndarray, onset_s: float, pitches: list[int], instruments: list[str], adapt: bool) -> str:
    """Who plays the first of `pitches`, all of which sound. `adapt` turns on phase tracking and template filtering."""
    mixture, taps, columns = _cut(samples, onset_s), TAPS if adapt else 1, []
    for midi in pitches:
        for instrument in instruments:
            template = _cut(_scale(instrument), midi - LOWEST + 0.1)
            template = _tracked(template, mixture, float(hertz_of(midi))) if adapt else template
            columns += [np.roll(template / (template.std() + 1e-9), tap)[_MARGIN:-_MARGIN] for tap in range(taps)]
    design, mixture = np.array(columns), mixture[_MARGIN:-_MARGIN]
    filters = np.linalg.solve(design @ design.T + 1e-3 * len(mixture) * np.eye(len(design)), design @ mixture)
    outputs = (filters[:, None] * design).reshape(-1, taps, len(mixture)).sum(axis=1)[: len(instruments)]
    return instruments[int((outputs @ mixture / (np.linalg.norm(outputs, axis=1) + 1e-9)).argmax())]
