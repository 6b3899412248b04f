"""The single sounds that voices are made of. None begins or ends with a step, which would click."""

from collections import deque
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from livecoach.devices.sound import RATE
from livecoach.music.note import A4, A4_HZ, CLICK_HZ, MOST_DATA

MOST_FRAMES = 256
"""A tone is asked for no more than this many frames at a time."""
FINGER_S = 0.003
"""One note gives way to the next in this time, which leaves an 8 ms crossing noise its own pitch. Chosen."""

_WAVE_SAMPLES = 16_384
_TOP_HZ = 16_000
_FRAMES = np.arange(MOST_FRAMES)
_INAUDIBLE = 1e-4
_HOLLOW_HZ = (1100, 1600)
"""A cylindrical bore's even harmonics are weak up to the first of these, and whole from the second. Measured."""


class Harmonics(NamedTuple):
    """A timbre, as the size of a harmonic at each frequency, since a reed and bore colour every note alike."""

    hertz: tuple[float, ...]
    decibels: tuple[float, ...]
    level: float
    """The root mean square of each note."""
    hollow_db: float = 0.0
    """How much weaker the low even harmonics are."""


# The first four are drawn through the harmonics of real held notes. benchmarks/timbre.py compares them.
PRACTICE_CHANTER = Harmonics(
    (200, 700, 1100, 1600, 2100, 2600, 3300, 4300, 6000, 7500, 9000, 12_000),
    (-2, 0, -4, -17, -17, -12, -6, -10, -14, -23, -42, -60),
    level=0.13,
    hollow_db=11,
)
PIPE_CHANTER = Harmonics(
    (420, 900, 1400, 2200, 3200, 4500, 5500, 7000, 9000, 12_000, 16_000),
    (-12, -8, -1, 0, -6, -6, -12, -19, -26, -36, -50),
    level=0.13,
)
TENOR_DRONE = Harmonics((240, 480, 720, 1400, 2400, 4000, 8000), (0, -5, -9, -11, -22, -29, -50), level=0.03)
BASS_DRONE = Harmonics((120, 360, 1000, 1500, 3000, 6000), (-5, 0, -4, -12, -24, -50), level=0.014, hollow_db=6)
FLUTE = Harmonics((260, 1000, 2000, 4000, 8000), (0, -10, -22, -40, -70), level=0.15)
"""The flute's harmonics are not measured. Chosen."""


def tempered_hz(midi: float) -> float:
    return float(A4_HZ * 2 ** ((midi - A4) / 12))


@lru_cache(256)
def wave(timbre: Harmonics, hertz: float) -> np.ndarray:
    """Make one cycle. A harmonic has the same phase in every note, so two notes never cancel as they cross."""
    numbers = np.arange(1, max(1, int(_TOP_HZ / hertz)) + 1)
    decibels = np.interp(np.log(numbers * hertz), np.log(timbre.hertz), timbre.decibels)
    decibels -= (numbers % 2 == 0) * np.interp(numbers * hertz, _HOLLOW_HZ, (timbre.hollow_db, 0))
    cycle = np.fft.irfft(np.r_[0, 10 ** (decibels / 20) * np.exp(1j * numbers**2)], _WAVE_SAMPLES)
    return np.asarray(cycle * (timbre.level / cycle.std()), np.float32)


class SynthTone:
    """A sound that fades in, and once released fades out, each along half a cosine."""

    def __init__(self, attack_s: float) -> None:
        self._openness, self._slope = 0.0, 1 / (attack_s * RATE)
        self.is_over = False

    @property
    def is_released(self) -> bool:
        return self._slope < 0

    def release(self, seconds: float) -> None:
        self._slope = min(self._slope, -1 / (seconds * RATE))

    def add_to(self, out: np.ndarray) -> None:
        samples = self._next(len(out))
        if self._openness < 1 or self.is_released:
            openness = (self._openness + self._slope * (_FRAMES[: len(out)] + 1)).clip(0, 1)
            self._openness = float(openness[-1])
            self.is_over = self.is_over or not self._openness
            samples = samples * (0.5 - 0.5 * np.cos(np.pi * openness))
        out += samples

    def _next(self, frames: int) -> np.ndarray:
        raise NotImplementedError


class Blown(SynthTone):
    """A tone that repeats one cycle for as long as it is held. Its pitch may be changed meanwhile."""

    def __init__(self, cycle: np.ndarray, hertz: float, attack_s: float, phase: float = 0.0) -> None:
        super().__init__(attack_s)
        self.cycle, self.hertz, self.phase = cycle, hertz, phase

    def _next(self, frames: int) -> np.ndarray:
        step = self.hertz / RATE
        at = (_FRAMES[:frames] * (step * _WAVE_SAMPLES) + self.phase * _WAVE_SAMPLES).astype(np.intp)
        self.phase = (self.phase + frames * step) % 1
        return self.cycle.take(at, mode="wrap")


class Struck(SynthTone):
    """A tone that is a sum of partials, each dying away at its own rate."""

    def __init__(self, sizes: np.ndarray, turns: np.ndarray, attack_s: float) -> None:
        super().__init__(attack_s)
        self._partials, self._turns = sizes.astype(np.complex64), turns
        self._unchecked = 0

    def _next(self, frames: int) -> np.ndarray:
        samples: np.ndarray = (self._turns[:frames] @ self._partials).imag
        self._partials *= self._turns[frames]
        self._unchecked += frames
        if self._unchecked > RATE // 20:
            self._unchecked = 0
            self._partials[np.abs(self._partials) < _INAUDIBLE / 100] = 0  # the tiniest floats are very slow
            self.is_over = bool(np.abs(self._partials).sum() < _INAUDIBLE)
        return samples


def _turns(hertz: np.ndarray, decays_s: np.ndarray) -> np.ndarray:
    """Tabulate what each partial is multiplied by after each number of frames."""
    each_frame = (2j * np.pi * hertz - 1 / decays_s) / RATE
    return np.asarray(np.exp(np.outer(np.arange(MOST_FRAMES + 1), each_frame)), np.complex64)


_CLICK_DECAY_S, _CLICK_ATTACK_S = 0.012, 0.002
"""The microphone's networks were trained to ignore this very click."""


def click(midi: int, velocity: int) -> Struck:
    turns = _turns(CLICK_HZ[midi % 2] * np.array([1, 2]), np.full(2, _CLICK_DECAY_S))
    return Struck(np.array([0.5, 0.15]) * (velocity / MOST_DATA) ** 2, turns, _CLICK_ATTACK_S)


# The piano's numbers are all chosen.
_MIDDLE_C = 60
_MOST_PARTIALS, _TOP_PARTIAL_HZ = 24, 9000
_STIFFNESS, _STIFFNESS_DOUBLES_SEMITONES = 3e-4, 9
"""A stiff string's partials are sharp, and more so in the treble."""
_RINGS_S, _RINGING_HALVES_SEMITONES, _DULLED_HZ = 3.5, 20, 1500
"""Middle C rings for `_RINGS_S`. Higher notes die sooner, and a partial at `_DULLED_HZ` dies twice as fast."""
_PROMPT_SHARE, _PROMPT_SPEED, _UNISON = 0.7, 6, 1.0004
"""Most of a note dies quickly. The rest, from strings a hair apart, rings on."""
_HAMMER_AT, _HAMMER_S, _SOFTEST_HZ, _HARDEST_HZ = 0.12, 0.002, 450, 2600
"""The hammer strikes this far along the string, and a harder blow sounds partials up to a higher frequency."""
_SOUNDBOARD_HZ, _PIANO_LEVEL = 110, 0.3


@cache
def _string(midi: int) -> tuple[np.ndarray, np.ndarray]:
    """Return a key's partials, and the turns of their prompt and then their ringing parts."""
    numbers = np.arange(1, _MOST_PARTIALS + 1)
    stiffness = _STIFFNESS * 2 ** ((midi - _MIDDLE_C) / _STIFFNESS_DOUBLES_SEMITONES)
    hertz = tempered_hz(midi) * numbers * np.sqrt((1 + stiffness * numbers**2) / (1 + stiffness))
    hertz = hertz[(hertz < _TOP_PARTIAL_HZ) | (numbers == 1)]
    rings_s = _RINGS_S * 2 ** ((_MIDDLE_C - midi) / _RINGING_HALVES_SEMITONES) / (1 + hertz / _DULLED_HZ)
    return hertz, _turns(np.r_[hertz, hertz * _UNISON], np.r_[rings_s / _PROMPT_SPEED, rings_s])


def piano_string(midi: int, velocity: float) -> Struck:
    hertz, turns = _string(midi)
    force, numbers = velocity / MOST_DATA, np.arange(1, len(hertz) + 1)
    felt_hz = _SOFTEST_HZ * (_HARDEST_HZ / _SOFTEST_HZ) ** force
    sizes = np.sin(np.pi * _HAMMER_AT * numbers) / numbers / (1 + (hertz / felt_hz) ** 2) / (1 + _SOUNDBOARD_HZ / hertz)
    sizes = sizes * (_PIANO_LEVEL * force**2 / np.linalg.norm(sizes)) * np.exp(1j * (numbers**2 + midi))
    return Struck(np.r_[sizes * _PROMPT_SHARE, sizes * (1 - _PROMPT_SHARE)], turns, _HAMMER_S)


class Tape(SynthTone):
    """A tone that plays the samples that it is given, in order."""

    def __init__(self) -> None:
        super().__init__(1 / RATE)
        self.pieces: deque[np.ndarray] = deque()

    def _next(self, frames: int) -> np.ndarray:
        samples, filled = np.zeros(frames, np.float32), 0
        while self.pieces and filled < frames:
            piece = self.pieces.popleft()
            taken = min(len(piece), frames - filled)
            samples[filled : filled + taken], filled = piece[:taken], filled + taken
            if taken < len(piece):
                self.pieces.appendleft(piece[taken:])
        return samples
