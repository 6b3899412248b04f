"""What comes between a chanter and a recording of it: rooms, hiss, clicks, drums and talk. All are synthesised."""

import numpy as np
from numpy.random import Generator
from scipy import fft

from simulators.pipe_sound import RATE, decibels, oscillate, wave, wobble


def convolve(sound: np.ndarray, response: np.ndarray) -> np.ndarray:
    size = fft.next_fast_len(len(sound) + len(response), real=True)
    return fft.irfft(fft.rfft(sound, size) * fft.rfft(response, size), size)[: len(sound)].astype(np.float32)


def coloured(sound: np.ndarray, hertz: tuple[float, ...], gains_db: tuple[float, ...] | np.ndarray) -> np.ndarray:
    size = fft.next_fast_len(len(sound) + RATE // 20, real=True)
    gains = decibels(np.interp(fft.rfftfreq(size, 1 / RATE), hertz, gains_db)).astype(np.float32)
    return fft.irfft(fft.rfft(sound, size) * gains, size)[: len(sound)].astype(np.float32)


def hiss(dice: Generator, count: int) -> np.ndarray:
    """At unit power, anywhere from white to a rumble."""
    tilt_db = dice.uniform(0, 6) * np.array((3, 1, -1, -3))
    noise = coloured(dice.standard_normal(count, np.float32), (100, 500, 2000, 8000), tilt_db)
    return noise / noise.std()


def diffuse_room(dice: Generator, decay_s: float, direct_db: float) -> np.ndarray:
    """An impulse response: the direct sound, `direct_db` above some distinct echoes and a tail of decaying noise."""
    times_s = np.arange(round(min(decay_s, 1.2) * RATE)) / RATE
    noise = dice.standard_normal(len(times_s))
    density = np.clip((times_s / dice.uniform(0.005, 0.08)) ** 2, 0.004, 1)
    noise *= (dice.random(len(times_s)) < density) / np.sqrt(density)
    low = coloured(noise, (500, 6000), (0, -30))
    treble_decay_s = decay_s * dice.uniform(0.5, 1)
    tail = low * decibels(-60 * times_s / decay_s) + (noise - low) * decibels(-60 * times_s / treble_decay_s)
    tail[times_s < dice.uniform(0.001, 0.012)] = 0
    if dice.random() < 0.2:  # one hard wall
        tail[round(dice.uniform(0.004, 0.04) * RATE)] += dice.uniform(0.3, 1.5) * np.linalg.norm(tail)
    response = tail / np.linalg.norm(tail) * decibels(-direct_db)
    response[0] = 1
    return np.asarray(response / np.linalg.norm(response), np.float32)


def _struck(count: int, strokes: list[tuple[float, np.ndarray]]) -> np.ndarray:
    sound = np.zeros(count, np.float32)
    for time_s, stroke in strokes:
        room = sound[round(time_s * RATE) :][: len(stroke)]
        room += stroke[: len(room)]
    return sound


def clicks(dice: Generator, count: int, pitches_hz: tuple[float, ...], decay_s: float) -> np.ndarray:
    """A metronome, whose clicks peak at about 1."""
    times_s = np.arange(round(6 * decay_s * RATE)) / RATE
    overtone, knock = dice.uniform(0, 0.4), dice.uniform(0, 0.5) * dice.normal(size=len(times_s))
    sounds = [
        (np.sin(turns := 2 * np.pi * hertz * times_s) + overtone * np.sin(2 * turns) * (hertz < RATE / 4))
        * np.exp(-times_s / decay_s)
        + knock * np.exp(-times_s / 0.002)
        for hertz in pitches_hz
    ]
    beats_s = np.arange(dice.random(), count / RATE, dice.uniform(0.3, 0.9))
    return _struck(count, [(at_s, sounds[-bool(beat % 4)]) for beat, at_s in enumerate(beats_s)])


def snare(dice: Generator, count: int, beat_s: float, bass_drum: bool = False) -> np.ndarray:
    """A drum corps' part at unit power: taps, accents, flams and rolls."""
    times_s = np.arange(round(0.25 * RATE)) / RATE
    rattle = coloured(dice.standard_normal(RATE), (100, 700, 2500, 5000, 8000), dice.normal((-15, -3, 0, -2, -8), 4))
    modes_hz, decay_s = dice.uniform(180, 650) * np.array((1, 1.59, 2.14, 2.65)), dice.uniform(0.012, 0.07)
    head = np.sin(2 * np.pi * modes_hz[:, None] * times_s).T @ (dice.uniform(0, 1.2, 4) / (1, 1.5, 2, 3))
    head *= np.exp(-times_s / (decay_s * dice.uniform(0.5, 1.5)))
    fading = np.exp(-times_s / decay_s) / rattle.std()
    hits: list[tuple[float, float]] = []
    for beat in np.arange(0, count / RATE, beat_s):
        is_roll = dice.random() < 0.3
        parts = round(beat_s / dice.uniform(0.022, 0.045)) if is_roll else dice.choice((2, 3, 4, 4, 6))
        for part in range(parts):
            is_accent = not part or (not is_roll and dice.random() < 0.25)
            hits.append((beat + part * beat_s / parts, dice.uniform(0.7, 1) if is_accent else dice.uniform(0.15, 0.45)))
            if is_accent and dice.random() < 0.3:
                hits.append((max(0, hits[-1][0] - 0.02), 0.3))
    strokes = [
        (at_s, force * (head + fading * rattle[dice.integers(RATE - len(head)) :][: len(head)])) for at_s, force in hits
    ]
    if bass_drum:
        boom = 2 * np.sin(2 * np.pi * dice.uniform(55, 130) * times_s) * np.exp(-times_s / 0.06)
        strokes += [(at_s, boom) for at_s in np.arange(0, count / RATE, beat_s)]
    sound = _struck(count, strokes)
    return sound / sound.std()


def talk(dice: Generator, count: int) -> np.ndarray:
    """Syllables at about unit power: a pitch that never rests, through a new vowel each time."""
    voice_hz, at_s, syllables = dice.uniform(90, 280), 0.0, []
    while at_s < count / RATE:
        length = round(dice.uniform(0.08, 0.3) * RATE)
        hertz = voice_hz * np.arange(1, int(5000 / voice_hz))
        formants_hz = dice.uniform((300, 900, 2300), (800, 2200, 3200))
        sizes = (1 / (1 + ((hertz - formants_hz[:, None]) / 90) ** 2)).T @ (1, 0.4, 0.15) + 10 / hertz
        semitones = dice.normal(0, 2) + dice.normal(0, 2) * np.linspace(-1, 1, length) + 0.25 * wobble(dice, length, 50)
        syllable = oscillate(wave(dice, sizes), voice_hz * 2 ** (semitones / 12))
        if dice.random() < 0.15:
            syllable = 0.3 * np.diff(dice.normal(size=length + 1))
        syllables.append((at_s, syllable * np.hanning(length) ** 0.5 * dice.uniform(0.5, 1.5)))
        at_s += length / RATE + dice.exponential(0.05)
    return _struck(count, syllables)
