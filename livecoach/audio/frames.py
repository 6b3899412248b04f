"""Cut a stream of samples into overlapping spectra, and watch its level."""

import math

import numpy as np

from livecoach.audio.readings import Level

TINY = 1e-9
"""This number is added to a divisor that may be zero. Chosen."""
_TINY_NORM = 1e-12
"""This number is added to the length of a row before dividing by it. Chosen."""
_BELL_DEVIATIONS = 5
"""Beyond this many standard deviations a Gaussian falls no further. Chosen."""
_FFT_BASES = (2, 3, 5)
"""A transform is quick if its length is one of these times a power of two. Chosen."""

LEAST_RATE_HZ = 14_000
"""Samples are thinned as far as leaves at least this rate. Chosen."""
FILTER_REACH_SAMPLES = 6
"""How far the low-pass filter reaches to each side, at the thinned rate. Chosen."""
FILTER_CUTOFF_SHARE = 0.95
"""The filter cuts off at this share of the highest frequency that the thinned rate can hold. Chosen."""

METER_FLOOR = 1e-6
"""The meter reads this share of full scale in silence. Chosen."""
PEAK_KEPT_PER_S = 0.01
"""The share of the meter's reading that is left after a second. Chosen."""
LOUDEST_KEPT_PER_S = 0.8
"""The share of the loudest sound that is remembered after a second.

That sound decides if the input is too quiet. Chosen.
"""
QUIET_DB = -50.0
"""The input is too quiet if its loudest recent sound is under this level, relative to full scale. Chosen."""
QUIET_AFTER_S = 3
"""The input is not called too quiet until it has been open this long. Chosen."""
CLIPPED_SHARE = 0.985
"""A sample larger than this share of full scale is clipped. Chosen."""
CLIPPING_KEPT_PER_S = 0.3
"""The share of the time spent clipped that is remembered after a second. Chosen."""
TOO_LOUD_S = 0.002
"""The input is too loud if the remembered time spent clipped is longer than this. Chosen."""


def _overlapping(samples: np.ndarray, size: int, hop: int) -> np.ndarray:
    """Every whole stretch of `size` that begins at a multiple of `hop`, without copying."""
    shape, strides = ((len(samples) - size) // hop + 1, size), (hop * samples.itemsize, samples.itemsize)
    return np.ndarray(shape, samples.dtype, samples, strides=strides)


class Decimator:
    """Keeps only what lies under about 6 kHz, at a rate to match, which makes all that follows quicker.

    soxr is no quicker, and holds sound back for up to 40 ms.
    """

    def __init__(self, rate: int) -> None:
        self._step = max(1, rate // LEAST_RATE_HZ)
        self.rate = rate / self._step
        offsets = np.arange(-FILTER_REACH_SAMPLES * self._step, FILTER_REACH_SAMPLES * self._step + 1)
        taps = np.sinc(FILTER_CUTOFF_SHARE * offsets / self._step) * np.hamming(len(offsets))
        self._taps = np.pad(taps / taps.sum(), (0, self._step - 1)).astype(np.float32).reshape(-1, self._step)
        """The filter's taps, in rows of one step each."""
        self._samples = np.zeros(len(offsets) // 2, np.float32)

    def push(self, samples: np.ndarray) -> np.ndarray:
        self._samples = np.concatenate((self._samples, samples))
        steps = len(self._samples) // self._step
        if (count := steps - len(self._taps) + 1) < 1:
            return self._samples[:0]
        # A polyphase filter: each row of taps meets every step of the sound, and row n's part counts n steps earlier.
        parts = self._taps @ self._samples[: steps * self._step].reshape(steps, self._step).T
        self._samples = self._samples[count * self._step :]
        return np.asarray(_overlapping(parts.ravel(), count, steps + 1).sum(axis=0))


class Frames:
    """Frame n is centred on sample n * hop, or else ends there, whatever the size of the blocks pushed."""

    def __init__(
        self, rate: float, window_s: float, hop_s: float, top_hz: float, padding: float, centred: bool = True
    ) -> None:
        self._hop, size = max(1, round(rate * hop_s)), round(rate * window_s)
        self.hop_s = self._hop / rate
        self._window = (np.hanning(size + 2)[1:-1] * 4 / size).astype(np.float32)
        self._fft = min(base * 2 ** math.ceil(math.log2(padding * size / base)) for base in _FFT_BASES)
        self.hertz = np.fft.rfftfreq(self._fft, 1 / rate)
        self.hertz = self.hertz[self.hertz <= top_hz]
        self._samples = np.zeros(size // 2 if centred else size, np.float32)
        self._padded = np.zeros((0, self._fft), np.float32)
        """Room for the frames, kept so that the zeros after each need not be written again."""

    def push(self, samples: np.ndarray) -> np.ndarray:
        """The magnitudes of every frame now complete. A full-scale sine reads 1."""
        return np.abs(self.transform(samples))

    def transform(self, samples: np.ndarray) -> np.ndarray:
        """The complex spectrum of every frame now complete, of which `push` gives only the magnitudes."""
        from scipy.fft import rfft  # several times quicker than numpy's at this, but only sound needs it

        self._samples = np.concatenate((self._samples, samples), dtype=np.float32)
        if len(self._samples) < len(self._window):
            return np.zeros((0, len(self.hertz)), np.complex64)
        frames = _overlapping(self._samples, len(self._window), self._hop)
        self._samples = self._samples[len(frames) * self._hop :]
        if len(self._padded) < len(frames):
            self._padded = np.zeros((len(frames), self._fft), np.float32)
        padded = self._padded[: len(frames)]
        np.multiply(frames, self._window, out=padded[:, : len(self._window)])
        return np.asarray(rfft(padded)[:, : len(self.hertz)])


class RecentRows:
    """The latest rows of a stream, so that each new row can be set beside those that came before it."""

    def __init__(self, reach: int) -> None:
        self._reach = reach
        self._rows: np.ndarray | None = None

    def push(self, rows: np.ndarray) -> None:
        """Add rows. Those from before the stream began count as zero."""
        if self._rows is None:
            self._rows = np.zeros((self._reach, *rows.shape[1:]), rows.dtype)
        self._rows = np.concatenate((self._rows[-self._reach :], rows))

    def ago(self, steps: int) -> np.ndarray:
        """For each of the rows last pushed, the one that came `steps` before it."""
        assert self._rows is not None
        return self._rows[self._reach - steps : len(self._rows) - steps]


def unit(rows: np.ndarray) -> np.ndarray:
    scaled: np.ndarray = rows / (np.sqrt(np.einsum("...i,...i->...", rows, rows))[..., None] + _TINY_NORM)
    return scaled


def rectify(values: np.ndarray) -> np.ndarray:
    """Put 0 in place of what is negative. Numpy does it three times as fast against an array as against a number."""
    return np.asarray(np.maximum(values, np.zeros(values.shape[-2:], values.dtype), out=values))


def bell(deviations: np.ndarray) -> np.ndarray:
    """A Gaussian with its far tails cut off, since denormal numbers make every product with it very slow."""
    return np.asarray(np.exp(-0.5 * np.minimum(np.square(deviations, dtype=np.float32), _BELL_DEVIATIONS**2)))


def combs(pitches_hz: np.ndarray, hertz: np.ndarray, width_hz: float, spread: float) -> np.ndarray:
    """For each pitch, a peak at every harmonic. Higher peaks are wider by the share `spread`, for mistuning."""
    pitches_hz, hertz = pitches_hz.astype(np.float32), hertz.astype(np.float32)
    harmonic = np.maximum(1, np.round(hertz / pitches_hz[:, None])) * pitches_hz[:, None]
    return bell((hertz - harmonic) / np.hypot(width_hz, spread * hertz))


def contrast(hertz: np.ndarray, width_hz: float) -> np.ndarray:
    """A matrix that takes from each bin the mean of those round it, leaving peaks and troughs."""
    near = bell(np.subtract.outer(hertz, hertz) / width_hz)
    return np.asarray(np.eye(len(hertz)) - near / near.sum(axis=0), np.float32)


class LevelMeter:
    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._peak = self._loudest = self._clipped_s = self._seconds = 0.0

    def push(self, samples: np.ndarray) -> None:
        sizes, seconds = np.abs(samples), len(samples) / self._rate
        peak = float(sizes.max(initial=0))
        self._seconds += seconds
        self._peak = max(peak, self._peak * PEAK_KEPT_PER_S**seconds)
        self._loudest = max(peak, self._loudest * LOUDEST_KEPT_PER_S**seconds)
        clipped_s = np.count_nonzero(sizes > CLIPPED_SHARE) / self._rate
        self._clipped_s = self._clipped_s * CLIPPING_KEPT_PER_S**seconds + clipped_s

    @property
    def level(self) -> Level:
        peak_db = 20 * math.log10(self._peak + METER_FLOOR)
        if self._clipped_s > TOO_LOUD_S:
            return Level(peak_db, "too loud")
        if self._seconds > QUIET_AFTER_S and self._loudest < 10 ** (QUIET_DB / 20):
            return Level(peak_db, "too quiet")
        return Level(peak_db)
