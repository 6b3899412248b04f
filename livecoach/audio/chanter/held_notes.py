"""The pitches that are held in some sound, whatever the instrument. Gracenotes are too short to show."""

from collections import deque
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

import numpy as np

from livecoach.audio.chanter import tuning_parameters as tuned
from livecoach.audio.frames import TINY, Frames, RecentRows, combs, contrast, unit

OCTAVE_CENTS = 1200


def to_cents(hertz: float | tuple[float, ...] | np.ndarray) -> np.ndarray:
    """Every pitch in finding and following a chanter is in cents above 1 Hz."""
    return np.asarray(OCTAVE_CENTS * np.log2(hertz))


def to_hertz(cents: float | np.ndarray) -> np.ndarray:
    return np.asarray(2 ** (cents / OCTAVE_CENTS))


def _steps(range_hz: tuple[float, float], step_cents: float) -> np.ndarray:
    low, high = to_cents(range_hz)
    return np.arange(low, high, step_cents)


_PITCHES = _steps(tuned.PITCH_RANGE_HZ, tuned.PITCH_STEP_CENTS)
LOW_AS = _steps(tuned.LOW_A_RANGE_HZ, tuned.LOW_A_STEP_CENTS)
"""The Low As that are tried."""


class HeldFrame(NamedTuple):
    """One frame of a note that has been steady for a while."""

    time_s: float
    cents: float
    phrase_s: float
    """When the phrase began. There has been no silence since."""
    is_new: bool
    """True once for each change to a new pitch, unless the sound is as brief as a beep or as restless as a voice."""


def _less(spectra: np.ndarray, unwanted: np.ndarray) -> np.ndarray:
    return np.asarray(np.maximum(spectra - unwanted, tuned.LEAST_KEPT_SHARE * spectra))


def _best_pitches(fits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each frame, the top of the parabola through the best of _PITCHES and its neighbours; and how well it fits."""
    at = np.clip(fits.argmax(axis=1), 1, len(_PITCHES) - 2)
    below, peak, above = (fits[np.arange(len(fits)), at + side] for side in (-1, 0, 1))
    steps = (above - below) / (4 * peak - 2 * above - 2 * below + TINY)
    return _PITCHES[at] + tuned.PITCH_STEP_CENTS * np.clip(steps, -1, 1), peak


class HeldNotes:
    def __init__(self, rate: float) -> None:
        bottom_hz, top_hz = tuned.BAND_HZ
        self._frames = Frames(rate, tuned.WINDOW_S, tuned.HOP_S, top_hz=top_hz, padding=tuned.PADDING)
        self._band = slice(int(np.searchsorted(self._frames.hertz, bottom_hz)), None)
        hertz = self._frames.hertz[self._band]
        self._contrast = contrast(hertz, tuned.CONTRAST_HZ)
        peaks = combs(to_hertz(_PITCHES), hertz, tuned.PEAK_WIDTH_HZ, tuned.MISTUNING_SHARE)
        self._combs = unit(peaks @ self._contrast).T.copy()
        tenors_hz, low_hz = to_hertz(LOW_AS) / 2, hertz[hertz < tuned.DRONES_TOP_HZ]
        peaks = combs(tenors_hz, low_hz, tuned.PEAK_WIDTH_HZ, tuned.MISTUNING_SHARE)
        peaks *= np.round(low_hz / tenors_hz[:, None]) % 2
        self._tenors = unit(peaks @ self._contrast[: len(low_hz)]).T
        self._earlier = RecentRows(tuned.RING_FRAMES)
        self._stretch: list[np.ndarray] = []
        self._stretches: deque[np.ndarray] = deque(maxlen=tuned.DRONE_STRETCHES)
        self._drones = np.zeros(len(hertz), np.float32)
        self._count = 0
        self._run: list[float] = []
        """The pitch of the first few frames of the note that is sounding, and of its latest."""
        self._unsaid: deque[HeldFrame] = deque(maxlen=tuned.MOST_UNSAID)
        self._last_cents = self._phrase_s = self._sounded_s = self._loudest = self._steady_share = 0.0
        self.keeps_long_notes = False
        """The caller sets this while the pitch is known to be the chanter's.

        Otherwise what never changes is taken for drones.
        """

    @property
    def is_holding(self) -> bool:
        return len(self._run) >= tuned.HELD_FRAMES

    @property
    def drones(self) -> np.ndarray:
        """For each of LOW_AS, how well the drones fit it, from 0 to 1. Only their odd harmonics are no chanter's."""
        if np.linalg.norm(self._drones) < tuned.AUDIBLE_DRONES_SHARE * self._loudest:
            return np.zeros(len(LOW_AS))
        return np.asarray(np.maximum(0, unit(np.sqrt(self._drones) @ self._contrast) @ self._tenors))

    def push(self, samples: np.ndarray) -> Iterator[HeldFrame]:
        spectra = self._frames.push(samples)[:, self._band]
        while len(spectra):
            room = tuned.STRETCH_FRAMES - self._count % tuned.STRETCH_FRAMES
            piece, spectra = spectra[:room], spectra[room:]
            yield from self._hear(piece)
            self._stretch.append(piece)
            if len(piece) == room:
                self._learn_drones()

    def _learn_drones(self) -> None:
        """Learn the drones, which are what every one of the latest stretches has in common."""
        stretch, self._stretch = np.concatenate(self._stretch), []
        if not (self.keeps_long_notes and len(self._run) > tuned.STRETCH_FRAMES):
            self._stretches.append(stretch.mean(axis=0))
        if len(self._stretches) >= tuned.FEWEST_DRONE_STRETCHES:
            self._drones = np.min(self._stretches, axis=0)

    def _hear(self, spectra: np.ndarray) -> Iterator[HeldFrame]:
        alone = _less(spectra, tuned.DRONES_TAKEN * self._drones)
        self._earlier.push(alone)
        fresh = _less(alone, tuned.RING_SHARE * self._earlier.ago(tuned.RING_FRAMES))
        pitches, fits = _best_pitches(unit(np.sqrt(fresh) @ self._contrast) @ self._combs)
        faintest = max(tuned.QUIETEST_LEVEL, tuned.OVER_DRONES_RATIO * float(np.linalg.norm(self._drones)))
        for cents, fit, level in zip(pitches.tolist(), fits.tolist(), np.linalg.norm(alone, axis=1).tolist()):
            time_s = self._count * self._frames.hop_s
            self._count += 1
            self._loudest = max(level, tuned.LOUDEST_KEPT_SHARE * self._loudest)
            if level > max(faintest, tuned.FAINT_SHARE * self._loudest):
                yield from self._take(time_s, cents, fit)
            else:
                self._run = []

    def _take(self, time_s: float, cents: float, fit: float) -> Iterator[HeldFrame]:
        if time_s - self._sounded_s > tuned.PHRASE_GAP_S:
            self._phrase_s = time_s
            self._unsaid.clear()
        self._sounded_s = time_s
        steady = fit > tuned.CLEAR_FIT and bool(self._run) and abs(cents - self._run[0]) < tuned.STEADY_CENTS
        self._run = [*self._run[: tuned.STRETCH_FRAMES], cents] if steady else [cents]
        self._steady_share += tuned.STEADY_RATE * (float(steady) - self._steady_share)
        if len(self._run) == tuned.HELD_FRAMES and abs(cents - self._last_cents) > tuned.SAME_NOTE_CENTS:
            self._last_cents = cents
            self._unsaid.append(HeldFrame(time_s, fmean(self._run), self._phrase_s, is_new=True))
        if time_s - self._phrase_s > tuned.BEEP_S and self._steady_share > tuned.LEAST_STEADY_SHARE:
            yield from self._unsaid
            self._unsaid.clear()
        if self.is_holding:
            yield HeldFrame(time_s, cents, self._phrase_s, is_new=False)
