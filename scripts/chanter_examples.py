"""Takes for the chanter's network to learn from. The notes are random, so that it learns to hear and not to guess."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from livecoach.audio.chanter import parameters as tuned
from livecoach.audio.chanter.features import NOTES, SILENT, ChanterFeatures
from livecoach.music import chanter
from livecoach.music.note import CLICK_HZ, Note
from simulators import acoustics, pipe_sound
from simulators.pipe_sound import RATE, decibels

TAKE_FRAMES = 11 * tuned.CHUNK_FRAMES
_HOP = round(RATE * tuned.HOP_S)
_COUNT = TAKE_FRAMES * _HOP
_LENGTH_S = _COUNT / RATE
_LOW_AS_HZ = ((200, 245), (245, 310), (430, 492), (492, 600))
"""Practice chanters and smallpipes in A and B flat; smallpipes in C and D; the big pipes; border pipes in C and D."""
_GRACE_SHARES = np.array((5, 1.5, 1, 1.5, 3, 3, 1.5, 6, 1.5))


def random_notes(dice: Generator) -> list[Note]:
    tap_s, melody_s = np.exp(dice.uniform(np.log((0.02, 0.11)), np.log((0.06, 0.33))))
    notes: list[Note] = []
    at_s = dice.choice((0, dice.uniform(0, 1.5)))

    def is_last() -> np.ndarray:
        return np.arange(NOTES) == (chanter.degree(notes[-1].midi) if notes else SILENT)

    def add(shares: np.ndarray, length_s: float) -> None:
        nonlocal at_s
        shares = shares * ~is_last()
        degree = dice.choice(NOTES, p=shares / shares.sum())
        is_natural = degree in (chanter.C, chanter.F) and dice.random() < (0.15 if length_s < 0.03 else 0.03)
        notes.append(Note(at_s, length_s, chanter.written(degree) - is_natural))
        at_s += length_s

    while at_s < _LENGTH_S:
        again = is_last()
        if dice.random() < 0.15:
            add(np.array((4.0, 2, 1, 1, 1, 1, 2, 2, 0.5)), max(0.008, dice.lognormal(np.log(0.017), 0.45)))
        for _ in range(dice.choice(5, p=(0.35, 0.4, 0.08, 0.14, 0.03))):
            add(_GRACE_SHARES, max(0.011, dice.lognormal(np.log(tap_s * dice.choice((1, 1, 2))), 0.35)))
        add(1 + 2 * again, max(0.05, dice.lognormal(np.log(melody_s), 0.6)) + (dice.random() < 0.025) * 1.0)
        at_s += (dice.random() < 0.025) * dice.uniform(0.03, 1.5)
    return [note for note in notes if note.onset_s < _LENGTH_S - 0.02]


def _players(dice: Generator, pipes: pipe_sound.Pipes, notes: list[Note]) -> np.ndarray:
    """At unit power: one piper, or now and then a band that is not quite together."""
    sound = pipe_sound.play(dice, pipes, notes, _LENGTH_S)
    for _ in range(3 * (dice.random() < 0.06)):
        other = replace(pipes, pitches_hz=pipes.pitches_hz * 2 ** (dice.normal(0, 5, NOTES) / 1200))
        late = np.arange(_COUNT) + (0.006 * RATE * pipe_sound.wobble(dice, _COUNT, 0.3)).round()
        sound += 0.7 * np.interp(late, np.arange(_COUNT), pipe_sound.play(dice, other, notes, _LENGTH_S))
    sound /= sound.std()
    for at in dice.integers(_COUNT, size=4 * (dice.random() < 0.15)):  # the reed chokes for a moment
        sound[at : at + round(dice.uniform(0.005, 0.035) * RATE)] = 0
    if dice.random() < 0.1:  # turning away
        sound[dice.integers(_COUNT) :] *= decibels(dice.uniform(-22, 6))
    return sound


def _company(dice: Generator, low_a_hz: float, playing: np.ndarray) -> np.ndarray:
    sound = np.zeros(_COUNT, np.float32)
    if dice.random() < (0.6 if low_a_hz > 245 else 0.3):
        sound += decibels(dice.uniform(-20, 3)) * pipe_sound.drones(dice, low_a_hz, _COUNT)
    if dice.random() < 0.25:
        other = tuple(np.exp(dice.uniform(np.log(500), np.log(4000), 2))), dice.uniform(0.003, 0.025)
        sound += decibels(dice.uniform(0, 22)) * acoustics.clicks(
            dice, _COUNT, *((CLICK_HZ, 0.012) if dice.random() < 0.4 else other)
        )
    if dice.random() < 0.18:
        drums = acoustics.snare(dice, _COUNT, dice.uniform(0.4, 0.9), bass_drum=dice.random() < 0.5)
        sound += decibels(dice.uniform(-8, 4)) * drums
    if dice.random() < 0.25:
        sound += decibels(dice.uniform(-15, 0)) * acoustics.talk(dice, _COUNT) * np.where(playing, dice.random() / 4, 1)
    return sound


def _recorded(dice: Generator, sound: np.ndarray) -> np.ndarray:
    if dice.random() < 0.87:
        decay_s = float(np.exp(dice.uniform(np.log(0.18), np.log(1.4))))
        sound = acoustics.convolve(sound, acoustics.diffuse_room(dice, decay_s, dice.triangular(-11, -2, 14)))
    sound += decibels(dice.triangular(-70, -35, -10)) * acoustics.hiss(dice, _COUNT)
    gains_db = dice.normal(0, 3, 6) - (dice.uniform(0, 20), 0, 0, 0, 0, 0)
    gains_db[4:] -= 60 * (dice.random() < 0.05)  # a telephone's band
    sound = acoustics.coloured(sound, (100, 400, 1500, 3600, 4100, 8000), gains_db)
    limit = sound.std() * (dice.uniform(0.25, 1.6) if dice.random() < 0.16 else np.inf)
    return np.asarray(0.1 * np.clip(sound, -limit, limit) / sound.std(), np.float32)


def example(seed: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A take's features, of each note and shared; and each state's share of the moment that each frame speaks of."""
    dice = np.random.default_rng(seed)
    low_a_hz = dice.uniform(*_LOW_AS_HZ[dice.choice(4, p=(0.42, 0.1, 0.42, 0.06))])
    pipes, notes = pipe_sound.any_pipes(dice, low_a_hz), random_notes(dice)
    states = np.full(_COUNT, SILENT)
    for note in notes:
        states[round(note.onset_s * RATE) : round(note.end_s * RATE)] = chanter.degree(note.midi)
    sound = _players(dice, pipes, notes)
    if dice.random() < 0.1:  # the piper has not yet begun
        states[: _COUNT // 3], sound[: _COUNT // 3] = SILENT, 0
    sound = _recorded(dice, sound + _company(dice, low_a_hz, states != SILENT))
    # A note that has not yet been held is only guessed at.
    errors_cents = dice.normal(0, np.where(dice.random(NOTES) < 0.15, 22, 4))
    features, rows = ChanterFeatures(RATE, pipes.pitches_hz * 2 ** (errors_cents / 1200)), []
    if dice.random() < 0.8:  # otherwise the chanter is a known one, and is taken up at its first note
        features.survey_drones(sound[-round(dice.uniform(2.5, tuned.DRONE_SURVEY_S) * RATE) :])
    late = np.r_[np.full(tuned.DELAY_FRAMES * _HOP, SILENT), states][:_COUNT]
    for first in range(0, TAKE_FRAMES, tuned.CHUNK_FRAMES):
        last = first + tuned.CHUNK_FRAMES
        rows.append(features.push(sound[first * _HOP : last * _HOP]))
        features.learn(states[::_HOP][max(0, first - tuned.DELAY_FRAMES) : last - tuned.DELAY_FRAMES].tolist())
    of_notes, shared, _ = (np.concatenate(column)[:TAKE_FRAMES] for column in zip(*rows))
    return of_notes, shared, (late.reshape(-1, _HOP, 1) == np.arange(SILENT + 1)).mean(axis=1)
