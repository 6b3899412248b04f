"""Sound as log spectra on an axis of semitones, and the part of them that is seen from each pitch.

Salcedo et al. take cepstra of the whole spectrum, and so need a model for every note. Seen along a log-frequency axis
that starts from the pitch in question, one model serves all pitches, and carries over to new instruments.
The shipped networks were trained on these very features: change a number here, and they must be trained again.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import soxr
from scipy import fft

from livecoach.music.note import A4, A4_HZ

LOWEST, HIGHEST = 34, 110
"""The MIDI numbers that can be heard: from a bassoon's B flat 1 to D8, the top of a piccolo or a whistle. Chosen."""
RATE = 16_000
"""All sound is brought to this rate. Chosen."""
HOP = 160
"""Samples from one frame to the next. Chosen."""
TOP_HZ = 7200
"""The top of the band that is listened to, which the resampler passes whole. Chosen."""
LOUDEST_KEPT_SHARE = 0.995
"""This share of the loudest peak is remembered from one frame to the next. Chosen."""
KNEE_SHARE = 0.003
"""The knee is at this share of the loudest peak.

Magnitudes are taken as linear below the knee, and as logs above. Chosen.
"""
LEAST_KNEE = 5e-5
"""This share of full scale is added to the knee so that hiss alone stays small. Chosen."""
LOG_RANGE = 3
"""The logs are divided by this, to bring them near 1. Chosen."""


class WindowSpec(NamedTuple):
    """One length of window, and how much of its spectrum is seen from a pitch."""

    samples: int
    bins_per_semitone: int
    below_semitones: int
    above_semitones: int

    @property
    def width(self) -> int:
        return (self.below_semitones + self.above_semitones) * self.bins_per_semitone + 1

    @property
    def bins(self) -> int:
        return self.width + (HIGHEST - LOWEST) * self.bins_per_semitone


VIEWS = (WindowSpec(2048, 2, 25, 44), WindowSpec(768, 2, 20, 44), WindowSpec(256, 1, 13, 44))
"""A long window parts low or close notes, a middling one follows quick ones, and a brief one shows attacks. Chosen."""

PITCHES = HIGHEST - LOWEST + 1
HOP_S = HOP / RATE
FEATURES = sum(view.width for view in VIEWS)
_LONGEST = max(view.samples for view in VIEWS)
_STARTS = np.cumsum([0] + [view.bins for view in VIEWS[:-1]])
SEEN_FROM = np.hstack(
    [
        start + np.arange(PITCHES)[:, None] * view.bins_per_semitone + np.arange(view.width)
        for start, view in zip(_STARTS, VIEWS)
    ]
)
"""For each pitch, the columns of a row of spectra that are its features."""


def hertz_of(midi: float | np.ndarray) -> np.ndarray:
    return np.asarray(A4_HZ * 2 ** ((np.asarray(midi) - A4) / 12))


@cache
def _transform(view: WindowSpec) -> tuple[np.ndarray, np.ndarray]:
    """The window, and a bank of triangular filters from its transform's bins, each no narrower than one of those."""
    window = np.hanning(view.samples + 2)[1:-1] * 4 / view.samples
    hertz = fft.rfftfreq(_LONGEST if view.samples == _LONGEST else 2 * view.samples, 1 / RATE)
    centres = hertz_of(LOWEST - view.below_semitones + np.arange(view.bins) / view.bins_per_semitone)
    widths = np.maximum(hertz[1], centres * (2 ** (1 / 12 / view.bins_per_semitone) - 1))
    bank = np.maximum(0, 1 - np.abs(hertz[:, None] - centres) / widths) * (centres < TOP_HZ)
    return window.astype(np.float32), bank.astype(np.float32)


class Resampler:
    """Brings a stream to RATE, on the same clock."""

    def __init__(self, rate: int) -> None:
        self._stream = soxr.ResampleStream(rate, RATE, 1, quality="MQ")

    def push(self, samples: np.ndarray) -> np.ndarray:
        return np.asarray(self._stream.resample_chunk(np.nan_to_num(samples.astype(np.float32), posinf=0, neginf=0)))


class PitchSpectra:
    """Takes sound at RATE. Every window of frame n ends at sample (n + 1) * HOP, however the sound is pushed."""

    def __init__(self) -> None:
        self._samples = np.zeros(_LONGEST - HOP, np.float32)
        self._loudest = 0.0

    def push(self, samples: np.ndarray) -> np.ndarray:
        """A row for each frame now complete: the log spectra of all the views, end to end."""
        self._samples = np.concatenate((self._samples, samples))
        if len(self._samples) < _LONGEST:
            return np.zeros((0, sum(view.bins for view in VIEWS)), np.float32)
        frames = np.lib.stride_tricks.sliding_window_view(self._samples, _LONGEST)[::HOP]
        self._samples = self._samples[len(frames) * HOP :]
        rows = np.hstack([self._magnitudes(frames, view) for view in VIEWS])
        return np.asarray(np.log1p(rows / self._knees(rows)) / LOG_RANGE)

    @staticmethod
    def _magnitudes(frames: np.ndarray, view: WindowSpec) -> np.ndarray:
        window, bank = _transform(view)
        spectra = fft.rfft(frames[:, -view.samples :] * window, 2 * (len(bank) - 1))
        return np.asarray(np.sqrt(np.abs(spectra) ** 2 @ bank))

    def _knees(self, rows: np.ndarray) -> np.ndarray:
        """Each frame's knee, as a column. The knee follows the level of the sound."""
        knees = []
        for peak in rows.max(axis=1).tolist():
            self._loudest = max(peak, LOUDEST_KEPT_SHARE * self._loudest)
            knees.append(KNEE_SHARE * self._loudest + LEAST_KNEE)
        return np.array(knees, np.float32)[:, None]
