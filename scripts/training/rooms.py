"""What happens to training sound on its way in: a room, a microphone, noise, knocks and our metronome."""

import numpy as np
from scipy import fft

from livecoach.audio.melody.pitch_spectra import RATE
from livecoach.music.note import CLICK_HZ


def _coloured(numbers: np.random.Generator, bins: int, spread_db: float) -> np.ndarray:
    """An uneven response, smooth along a log-frequency axis."""
    octaves = np.log2(np.linspace(20, RATE / 2, bins))
    return 10 ** (np.interp(octaves, np.linspace(5, 13, 10), numbers.normal(0, spread_db, 10)) / 20).astype(np.float32)


def in_a_room(numbers: np.random.Generator, sound: np.ndarray, spread_db: float = 4) -> np.ndarray:
    response = np.zeros(RATE, np.float32)
    if numbers.random() < 0.7:
        times = np.arange(RATE) / RATE
        response += numbers.normal(size=RATE) * 10 ** (-3 * times / numbers.uniform(0.15, 1.2)) * (times > 0.004)
        response *= 10 ** (numbers.uniform(-22, 2) / 20) / np.linalg.norm(response)
    response[0] = 1
    size = fft.next_fast_len(len(sound) + RATE, real=True)
    spectrum = fft.rfft(sound, size) * fft.rfft(response, size) * _coloured(numbers, size // 2 + 1, spread_db)
    return np.asarray(fft.irfft(spectrum, size)[: len(sound)])


def _knocks(numbers: np.random.Generator, length: int) -> np.ndarray:
    """A beat's worth of clicks, taps or drum strokes, over and over."""
    times, sound = np.arange(RATE // 4) / RATE, np.zeros(length + RATE, np.float32)
    ours, pitch_hz, decay_s = numbers.random() < 0.5, numbers.uniform(60, 400), numbers.uniform(0.004, 0.04)
    for start in range(numbers.integers(RATE), length, round(numbers.uniform(0.25, 1) * RATE)):
        if ours:
            knock = np.sin(2 * np.pi * numbers.choice(CLICK_HZ) * times) * np.exp(-times / 0.012)
        else:
            knock = (np.sin(2 * np.pi * pitch_hz * times) + numbers.normal(size=len(times))) * np.exp(-times / decay_s)
        sound[start:][: len(knock)] += knock
    return sound[:length]


def recorded(numbers: np.random.Generator, sound: np.ndarray) -> np.ndarray:
    """`sound`, which has about unit power or is silent, as a microphone might give it."""
    if numbers.random() < 0.2:
        sound = sound + _knocks(numbers, len(sound)) * 10 ** numbers.uniform(-0.7, 0.7)
    sound = in_a_room(numbers, sound)
    bins = len(sound) // 2 + 1
    tilt = np.linspace(20, RATE / 2, bins, dtype=np.float32) ** -numbers.uniform(0, 1)
    noise = fft.irfft(fft.rfft(numbers.standard_normal(len(sound), np.float32)) * _coloured(numbers, bins, 5) * tilt)
    noise /= noise.std()
    if numbers.random() < 0.15:
        phase = 2 * np.pi * numbers.choice((50, 60)) * np.arange(len(sound), dtype=np.float32) / RATE
        noise += sum(numbers.uniform(0, 1) * np.sin(n * phase) for n in (1, 2, 3))
    sound = sound + noise * 10 ** (numbers.uniform(-70, -16) / 20)
    if numbers.random() < 0.1:
        sound = sound.clip(*np.array((-1, 1)) * numbers.uniform(1.2, 3))
    return np.asarray(sound * 10 ** (numbers.uniform(-48, -14) / 20), np.float32)
