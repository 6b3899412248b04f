"""The training clips, each made from its number alone, and kept on disk as spectra with the notes that were played."""

import pickle
import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from livecoach.audio.melody.note_network import ABSENT, ATTACK, RELEASE, SUSTAIN
from livecoach.audio.melody.pitch_spectra import HOP_S, LOWEST, PITCHES, RATE, PitchSpectra, hertz_of
from livecoach.music.note import Note
from scripts.training import music, rooms, voices
from scripts.training.talk import talk
from simulators import synth

STEPS = 120
"""Spectra are kept as bytes, in this many steps to the unit."""
ATTACK_FRAMES, RELEASE_FRAMES = 4, 3
RISEN_SHARE = 0.5
"""A note is taken to begin when its partials reach this share of their early strength, as a slow attack is heard."""
RISE_S, RISE_STEP_S, RISE_WINDOW_S, RISE_PARTIALS = 0.18, 0.005, 0.04, 6

Takes = Iterator[tuple[np.ndarray, list[Note]]]


class Clip(NamedTuple):
    spectra: np.ndarray
    notes: list[Note]

    def states(self) -> np.ndarray:
        """Frames by pitches. Where two players share a pitch, an attack by either counts."""
        states = np.full((len(self.spectra), PITCHES), ABSENT, np.uint8)
        spans = [(note.midi - LOWEST, round(note.onset_s / HOP_S), round(note.end_s / HOP_S)) for note in self.notes]
        for pitch, first, last in spans:
            states[first:last, pitch] = RELEASE
        for pitch, first, last in spans:
            states[first : last - min(RELEASE_FRAMES, (last - first) // 3), pitch] = SUSTAIN
        for pitch, first, last in spans:
            states[first : first + min(ATTACK_FRAMES, (last - first) // 2), pitch] = ATTACK
        return states


def _rise_s(sound: np.ndarray, note: Note, cents: float) -> float:
    """How long a note takes to speak."""
    size, delays_s = round(RISE_WINDOW_S * RATE), np.arange(0, min(RISE_S, note.duration_s), RISE_STEP_S)
    around = ((note.onset_s + delays_s) * RATE).astype(int)[:, None] + np.arange(size) - size // 2
    hertz = hertz_of(note.midi + cents / 100) * np.arange(1, RISE_PARTIALS + 1)
    waves = np.exp(-2j * np.pi * np.outer(np.arange(size) / RATE, hertz[hertz < RATE / 2]))
    strength = np.abs(sound.take(around, mode="clip") * np.hanning(size) @ waves).sum(axis=1)
    return min(float(delays_s[np.argmax(strength >= RISEN_SHARE * strength.max())]), note.duration_s / 2)


def _played(voice: voices.Sampled | voices.Invented, notes: list[Note], cents: float) -> tuple[np.ndarray, list[Note]]:
    """The sound, and its notes as they are heard. A slurred note lasts until the next one speaks."""
    sound = voice.play(notes, cents)
    rises_s = {round(note.onset_s, 3): _rise_s(sound, note, cents) for note in notes}
    heard = []
    for note in notes:
        onset_s = note.onset_s + min(rises_s[round(note.onset_s, 3)], note.duration_s / 2)
        end_s = note.end_s + rises_s.get(round(note.end_s, 3), 0)
        heard.append(replace(note, onset_s=onset_s, duration_s=end_s - onset_s))
    return sound, heard


def _nothing(dice: random.Random) -> np.ndarray:
    return talk(dice) if dice.random() < 0.85 else np.zeros(voices.SAMPLES, np.float32)


def alone(dice: random.Random) -> Takes:
    """One player, who may stop and talk, or nobody playing at all."""
    if dice.random() < 0.15:
        yield _nothing(dice), []
        return
    voice = voices.any_voice(dice)
    notes, stop_s = music.line(dice, voice.low, voice.high), dice.uniform(3, 8)
    talking = dice.random() < 0.1 and notes[0].end_s < stop_s
    notes = [note for note in notes if not talking or note.end_s < stop_s]
    sound, notes = _played(voice, notes, dice.triangular(-40, 40))
    if talking:
        sound += talk(dice) * (np.linspace(0, music.CLIP_S, len(sound)) > stop_s) * dice.uniform(0.2, 1)
    yield sound, notes


def organs(dice: random.Random) -> Takes:
    """Their stops sound at several octaves at once, which takes more examples to learn."""
    voice = voices.Sampled(dice, voices.DRAWBARS) if dice.random() < 0.2 else voices.Invented(dice, "organ")
    notes = synth.paper_notes(dice, music.CLIP_S - 0.6) if dice.random() < 0.5 else music.line(dice, 48, 86)
    yield _played(voice, notes, dice.triangular(-40, 40))


def together(dice: random.Random) -> Takes:
    """Six parts to one harmony, mixed in several groups of up to four."""
    harmony, cents, parts = music.Harmony(dice), dice.triangular(-30, 30), []
    for number in range(6):
        chords = number == 0 and dice.random() < 0.6
        voice = voices.Sampled(dice, voices.STRUCK) if chords else voices.any_voice(dice)
        middle = min(max(dice.gauss(64, 11), voice.low + 7), voice.high - 7)
        notes = harmony.chords(voice.low, voice.high) if chords else harmony.part(round(middle) - 7, round(middle) + 7)
        parts.append(_played(voice, notes, cents + dice.gauss(0, 6)))
    for size in (dice.choice((1, 2)), 2, 3, 3, 3, 4, 4):
        group = dice.sample(parts, size)
        sound = sum(sound * 10 ** (dice.uniform(-6, 6) / 20) for sound, _ in group) / size**0.5
        yield sound, [note for _, notes in group for note in notes]
    if dice.random() < 0.4:
        yield _nothing(dice), []


def made(kind: Callable[[random.Random], Takes], count: int, cache: Path) -> list[Clip]:
    clips = []
    cache.mkdir(parents=True, exist_ok=True)
    for number in range(count):
        path = cache / f"{kind.__name__}-{number}.pickle"
        if not path.exists():
            numbers, new = np.random.default_rng(number), []
            for sound, notes in kind(random.Random(path.stem)):
                spectra = PitchSpectra().push(rooms.recorded(numbers, sound))
                new.append(Clip((spectra * STEPS).round().clip(0, 255).astype(np.uint8), notes))
            path.write_bytes(pickle.dumps(new))
        clips += pickle.loads(path.read_bytes())
    return clips
