"""New takes cut from real held notes, and rooms for them that are simulated wall by wall.

The notes and rooms are not used in training, which has only synthesised chanters in rooms made of decaying noise.
"""

import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyroomacoustics
import soundfile
import soxr
from numpy.random import Generator

from benchmarks.common import truth
from livecoach.formats.midi import file as midi
from livecoach.music import chanter
from livecoach.music.note import DRUMS, NOTE_ON, Message, Note
from simulators.pipe_sound import RATE

_FADE, _MARGIN = RATE // 500, RATE // 100
_SOUND_FONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
_SNARE = 38


class Room(NamedTuple):
    size_m: tuple[float, float, float]
    decay_s: float
    distance_m: float
    """From the chanter to the microphone."""


def read(path: Path, speed: float = 1.0) -> np.ndarray:
    samples, rate = soundfile.read(path, dtype="float32", always_2d=True)
    return np.asarray(soxr.resample(samples.mean(axis=1), rate * speed, RATE))


@cache
def held_notes(data: Path, style: str) -> list[np.ndarray]:
    """The longest of each note in the spliced takes of a style, cut so that it can go round and round."""
    longest = [np.zeros(0)] * len(chanter.DEGREES)
    for take in sorted((data / "audio-spliced").glob(f"{style}-*.flac")):
        samples = read(take)
        for row in truth(take):
            first, count = round(float(row["onset_s"]) * RATE), round(float(row["duration_s"]) * RATE)
            degree = chanter.NAMES.index(row["name"])
            longest[degree] = max(longest[degree], samples[first + _MARGIN : first + count - _MARGIN], key=len)
    return [_looped(each) for each in longest]


def _looped(note: np.ndarray) -> np.ndarray:
    last = len(note) - 3 * _MARGIN
    end = last + int(np.correlate(note[last:], note[:_MARGIN]).argmax())
    loop, rising = note[:end].copy(), np.linspace(0, 1, _MARGIN)
    loop[:_MARGIN] = rising * loop[:_MARGIN] + (1 - rising) * note[end : end + _MARGIN]
    return loop


def splice(dice: Generator, held: list[np.ndarray], notes: list[Note]) -> np.ndarray:
    """At unit power."""
    sound = np.zeros(round((notes[-1].end_s + 1) * RATE), np.float32)
    for note in notes:
        loop, count = held[chanter.degree(note.midi)], round(note.duration_s * RATE) + _FADE
        shape = np.minimum(1, np.minimum(np.arange(count), np.arange(count)[::-1]) / _FADE)
        piece = loop.take(dice.integers(len(loop)) + np.arange(count), mode="wrap")
        sound[round(note.onset_s * RATE) - _FADE // 2 :][:count] += shape * piece
    return sound / sound.std()


@cache
def response(room: Room, seed: int) -> np.ndarray:
    """By the image-source method, with player and microphone placed at random. It begins at the direct sound."""
    dice = np.random.default_rng(seed)
    pyroomacoustics.random.seed(seed)
    absorption, order = pyroomacoustics.inverse_sabine(room.decay_s, room.size_m)
    box = pyroomacoustics.ShoeBox(
        room.size_m, RATE, materials=pyroomacoustics.Material(absorption), max_order=min(order, 45), use_rand_ism=True
    )
    middle, turn = np.array((*(dice.uniform(0.4, 0.6, 2) * room.size_m[:2]), 1.0)), dice.uniform(0, 2 * np.pi)
    half_way = room.distance_m / 2 * np.array((np.cos(turn), np.sin(turn), 0))
    box.add_source(middle + half_way)
    box.add_microphone(middle - half_way)
    box.compute_rir()
    whole = box.rir[0][0]
    from_direct = whole[np.flatnonzero(np.abs(whole) > 0.3 * np.abs(whole).max())[0] - 8 :]
    return np.asarray(from_direct / np.linalg.norm(from_direct), np.float32)


def percussion(strokes: list[tuple[float, int, int]], count: int) -> np.ndarray:
    """Recorded drums from a sound font, at unit power. Each stroke is a time, a General MIDI key and a velocity."""
    messages = [Message(at_s, bytes((NOTE_ON | DRUMS, key, velocity))) for at_s, key, velocity in sorted(strokes)]
    with tempfile.TemporaryDirectory() as folder:
        score, sound = Path(folder, "drums.mid"), Path(folder, "drums.wav")
        score.write_bytes(midi.write(messages))
        options = ["-niq", "-R0", "-C0", "-o", "synth.dynamic-sample-loading=1", "-r", "32000", "-F", str(sound)]
        subprocess.run(["fluidsynth", *options, _SOUND_FONT, str(score)], check=True, capture_output=True)
        samples = read(sound)[:count]
    return np.pad(samples, (0, count - len(samples))) / samples.std()


def snare_part(dice: Generator, count: int, beat_s: float = 0.75) -> np.ndarray:
    """Taps, accents and rolls."""
    strokes = []
    for beat in np.arange(0.2, count / RATE, beat_s):
        parts = dice.choice((4, 4, 6, 20))
        for part in range(parts):
            is_accent = not part or (parts < 20 and dice.random() < 0.25)
            strokes.append((beat + part * beat_s / parts, _SNARE, 120 if is_accent else int(dice.integers(55, 85))))
    return percussion(strokes, count)
