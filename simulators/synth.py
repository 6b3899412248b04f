"""Random melodies rendered with fluidsynth, to train and test the chromatic recogniser."""

import random
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from livecoach.formats.midi import file as midi
from livecoach.music.note import PROGRAM_CHANGE, Message, Note, to_messages

RATE = 22_050
SOUNDFONTS = Path("/usr/share/sounds/sf2")
TRAINED_ON = SOUNDFONTS / "FluidR3_GM.sf2", SOUNDFONTS / "MuseScore_General_Full.sf2"
"""Both under the MIT licence. Debian's fluid-soundfont-gm and musescore-general-soundfont-lossless."""
UNSEEN = SOUNDFONTS / "TimGM6mb.sf2", SOUNDFONTS / "sf_GMbank.sf2", SOUNDFONTS / "OPL-3_FM_128M.sf2"
"""For measuring only. Debian's timgm6mb-soundfont, csound-soundfont and opl3-soundfont."""
PAPER_INSTRUMENTS = {"piano": 0, "guitar": 24, "clarinet": 71, "organ": 19, "vibraphone": 11}
WINDS = {"flute": 73, "recorder": 74, "whistle": 78, "oboe": 68}
_NATURALS = [midi for midi in range(48, 84) if midi % 12 in (0, 2, 4, 5, 7, 9, 11)]


def paper_notes(dice: random.Random, seconds: float = 30) -> list[Note]:
    """Salcedo et al.'s test: 180 ms each, of 21 naturals and silence, all equally likely."""
    drawn = [dice.choice([*_NATURALS, 0]) for _ in range(int(seconds / 0.18))]
    return [Note(0.2 + 0.18 * at, 0.18, pitch) for at, pitch in enumerate(drawn) if pitch]


def free_notes(dice: random.Random, low: int, high: int, seconds: float = 30) -> list[Note]:
    """Steps, leaps, repeated notes and rests, of all lengths."""
    notes, now, pitch = [], 0.2, dice.randint(low, high)
    while now < seconds:
        pitch = dice.randint(low, high) if dice.random() < 0.4 else min(high, max(low, pitch + dice.randint(-3, 3)))
        length_s = dice.choice((0.07, 0.1, 0.13, 0.18, 0.18, 0.25, 0.4, 0.9)) * dice.uniform(0.9, 1.1)
        notes.append(Note(now, length_s, pitch, dice.randint(65, 115)))
        now += length_s + (dice.uniform(0.05, 0.6) if dice.random() < 0.12 else 0)
    return notes


def dance_notes(dice: random.Random, keynote: int, seconds: float = 30) -> list[Note]:
    """A reel as a whistle plays it: slurred quavers over two octaves, with a cut between notes of one pitch."""
    scale = [keynote + 12 * octave + step for octave in (0, 1) for step in (0, 2, 4, 5, 7, 9, 11)][:13]
    notes, now, degree, quaver_s = [], 0.2, dice.randrange(8), dice.uniform(0.12, 0.22)
    while now < seconds:
        last, degree = degree, min(10, max(0, degree + dice.choice((-3, -2, -1, -1, 0, 1, 1, 2, 3))))
        length_s = quaver_s * dice.choice((1, 1, 1, 1, 2, 3)) * dice.uniform(0.92, 1.08)
        cut_s = dice.uniform(0.035, 0.06) if degree == last else 0
        if cut_s:
            notes.append(Note(now, cut_s, scale[degree + 2]))
        notes.append(Note(now + cut_s, length_s - cut_s, scale[degree]))
        now += length_s + (quaver_s if dice.random() < 0.05 else 0)
    return notes


def render(notes: list[Note], program: int, soundfont: Path, dry: bool = False) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        score, sound = Path(folder, "notes.mid"), Path(folder, "sound.wav")
        score.write_bytes(midi.write([Message(0, bytes((PROGRAM_CHANGE, program))), *to_messages(notes)]))
        options = ["-niq", "-o", "synth.dynamic-sample-loading=1", "-g", "0.6", "-r", str(RATE), "-F", str(sound)]
        options += ["-o", "synth.default-soundfont=", *(["-R0", "-C0"] if dry else [])]
        subprocess.run(["fluidsynth", *options, str(soundfont), str(score)], check=True, capture_output=True)
        samples, _ = soundfile.read(sound, dtype="float32")
    return np.asarray(samples.mean(axis=1))[: round((max(note.end_s for note in notes) + 0.6) * RATE)]
