"""Finding Low A in ten seconds of pipes of many kinds, from a file and live, after beeps, talk or tuning up.

The simulated clips are real tunes on synthesised pipes. The real ones are an expert's, speeded up or slowed down to
the pitch of each kind. It needs pyroomacoustics and espeak-ng.
"""

import io
import subprocess
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
import soxr
from numpy.random import Generator

from benchmarks import rooms, splicing
from benchmarks.common import data_folder
from livecoach.audio.chanter.held_notes import to_cents
from livecoach.audio.chanter.scale import Scale
from livecoach.audio.chanter.survey import Survey
from livecoach.audio.chanter.tuning import Tuning
from livecoach.formats.scores import read_score
from livecoach.music import chanter
from livecoach.music.note import Note
from simulators import acoustics, pipe_sound
from simulators.pipe_sound import RATE, decibels
from simulators.piper import BEGINNER, EXPERT, INTERMEDIATE, notes_of, perform

KINDS_HZ = {
    "practice chanter": 228,
    "smallpipes in A": 220,
    "smallpipes in B flat": 233,
    "smallpipes in C": 262,
    "smallpipes in D": 294,
    "border pipes in A": 440,
    "border pipes in B flat": 466,
    "border pipes in C": 523,
    "border pipes in D": 587,
    "Highland pipes": 478,
}
OPENINGS = ("nothing", "beeps", "talk", "tuning up", "drums")
CLIP_S, CLIPS = 10, 150
_EXPERTS_LOW_A_HZ = 481
_RIGHT_CENTS = 50
_WORDS = "Right, this is the second part again, a bit slower. I think the reed is a little flat today."


class Clip(NamedTuple):
    kind: str
    opening: str
    low_a_hz: float
    sound: np.ndarray


@cache
def speech(voice: str) -> np.ndarray:
    spoken = subprocess.run(["espeak-ng", "-v", voice, "--stdout", _WORDS], check=True, capture_output=True).stdout
    samples, rate = soundfile.read(io.BytesIO(spoken), dtype="float32")
    return np.asarray(soxr.resample(samples / samples.std(), rate, RATE))


def _opening(dice: Generator, name: str, pipes: pipe_sound.Pipes) -> np.ndarray:
    if name == "beeps":
        times_s = np.arange(4 * RATE) / RATE
        hertz = dice.uniform(400, 1000) * np.where(times_s % 2 < 0.5, 1.5, 1)
        return np.sign(np.sin(2 * np.pi * hertz * times_s)) * (times_s % 0.5 < 0.15)
    if name == "talk":
        return 0.5 * speech(dice.choice(("en", "en+f2", "en+f5", "en+m3")))
    if name == "tuning up":  # long notes, at a pitch that has not settled
        held = [Note(0.1 + 1.5 * at, 1.5, chanter.written(each)) for at, each in enumerate((5, 8, 1, 8))]
        sound = pipe_sound.play(dice, pipes, held, 6.6)
        return np.interp(np.cumsum(np.linspace(0.975, 1, len(sound))), np.arange(len(sound)), sound / sound.std())
    return np.zeros(0)


def simulated(data: Path, first: int) -> Iterator[Clip]:
    scores = sorted((data / "pipes-simulated").glob("*.bww")) + sorted((data / "pipes-lessons").glob("*.bww"))
    for seed in range(first, first + CLIPS):
        dice = np.random.default_rng(10**6 + seed)
        kind, opening = list(KINDS_HZ)[seed % len(KINDS_HZ)], OPENINGS[seed // len(KINDS_HZ) % len(OPENINGS)]
        low_a_hz = KINDS_HZ[kind] * dice.uniform(0.992, 1.008)
        piper, pipes = (EXPERT, INTERMEDIATE, BEGINNER)[seed % 3], pipe_sound.any_pipes(dice, low_a_hz)
        tune = read_score(scores[dice.integers(len(scores))]).tunes[0]
        notes = [n for n in notes_of(perform(tune, piper, 80 * piper.tempo_share, start_s=0.3)) if n.end_s < CLIP_S]
        sound = pipe_sound.play(dice, pipes, notes, CLIP_S)
        sound = np.r_[_opening(dice, opening, pipes), sound / sound.std()]
        if kind != "practice chanter":
            sound += decibels(dice.uniform(-15, 0)) * pipe_sound.drones(dice, low_a_hz, len(sound))
        if opening == "drums":
            sound += acoustics.snare(dice, len(sound), 0.7, bass_drum=True)
        sound = rooms.in_room(list(rooms.TUNED_ON.values())[dice.integers(len(rooms.TUNED_ON))], dice, sound)
        yield Clip(kind, opening, low_a_hz, 0.1 * (sound + decibels(-35) * acoustics.hiss(dice, len(sound))))


def real(data: Path) -> Iterator[Clip]:
    for take in sorted((data / "pipes-real").glob("*.flac")):
        for kind in ("smallpipes in A", "smallpipes in C", "smallpipes in D", "border pipes in D", "Highland pipes"):
            sound = splicing.read(take, KINDS_HZ[kind] / _EXPERTS_LOW_A_HZ)
            yield Clip(kind, "nothing", KINDS_HZ[kind], sound[: CLIP_S * RATE])


def outcomes(clip: Clip) -> tuple[str, str]:
    """By the end: from a file, and live."""
    seconds = np.split(clip.sound, range(RATE, len(clip.sound), RATE))
    survey, live = Survey(RATE, seconds), Tuning(RATE)
    for second in seconds:
        survey.push(second)
        live.push(second)

    def outcome(scale: Scale | None) -> str:
        return (
            "none" if not scale else "right" if abs(scale.low_a - to_cents(clip.low_a_hz)) < _RIGHT_CENTS else "wrong"
        )

    return outcome(survey.scale), outcome(live.scale)


def main() -> None:
    data = data_folder(__doc__)
    for name, clips in (("tuned on", simulated(data, 0)), ("held back", simulated(data, CLIPS)), ("real", real(data))):
        from_file, live = map(Counter, zip(*map(outcomes, clips)))
        print(f"{name}: from a file {dict(from_file)}; live {dict(live)}", flush=True)


if __name__ == "__main__":
    main()
