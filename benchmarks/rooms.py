"""Hearing a chanter in rooms, through a metronome, clipped, and beside a drum corps. All the takes are simulated.

It needs pyroomacoustics, and fluidsynth with its FluidR3 sound font.
"""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import soundfile
from numpy.random import Generator

from benchmarks import splicing
from benchmarks.common import data_folder, facts, truth
from benchmarks.splicing import Room
from livecoach.formats.scores import read_score
from livecoach.library.options import Options
from livecoach.music import chanter
from livecoach.music.note import Note
from livecoach.music.tune import Tune
from livecoach.review import recordings
from livecoach.review.analysis import Analysis
from simulators import acoustics, pipe_sound
from simulators.pipe_sound import RATE, decibels
from simulators.piper import BEGINNER, INTERMEDIATE, Played, notes_of, perform

TUNED_ON = {
    "bedroom": Room((4, 3.5, 2.4), 0.3, 0.6),
    "living room": Room((6, 4.5, 2.6), 0.5, 1.0),
    "kitchen": Room((4, 3, 2.5), 0.7, 1.0),
    "hall": Room((15, 9, 5), 1.4, 5.0),
}
HELD_BACK = {
    "study": Room((3.2, 2.8, 2.4), 0.35, 0.5),
    "classroom": Room((8, 7, 3), 0.7, 1.5),
    "bathroom": Room((2.8, 2.2, 2.4), 0.8, 1.0),
    "church": Room((22, 11, 8), 2.0, 9.0),
}
"""Nothing was chosen by these rooms, nor by the takes that are played in them."""
TAKES, TAKE_S = 6, 25
_STYLES = ("chanter", "pipes", "drones")
_WITHIN_S, _FINDING_WITHIN_S, _AUDIBLE_S = 0.025, 0.05, 0.01
_PIPES_LOW_A_HZ = 473
_WOOD_BLOCKS = (76, 77, 77, 77)

Effect = Callable[[Generator, np.ndarray], np.ndarray]
Take = tuple[list[Played], np.ndarray]


def in_room(room: Room, dice: Generator, sound: np.ndarray) -> np.ndarray:
    return acoustics.convolve(sound, splicing.response(room, int(dice.integers(3))))


def _clicks(dice: Generator, sound: np.ndarray) -> np.ndarray:
    beats_s = np.arange(0.1, len(sound) / RATE, 0.7)
    blocks = splicing.percussion([(at_s, _WOOD_BLOCKS[beat % 4], 110) for beat, at_s in enumerate(beats_s)], len(sound))
    return in_room(TUNED_ON["bedroom"], dice, sound + 8 * blocks / np.abs(blocks).max())


EFFECTS: dict[str, Effect] = {
    "dry": lambda _, sound: sound,
    "clicks": _clicks,
    "clipped": lambda dice, sound: np.clip(in_room(TUNED_ON["bedroom"], dice, sound), -0.7, 0.7),
    "snare": lambda dice, sound: sound + splicing.snare_part(dice, len(sound)),
}


def sounded(data: Path, played: list[Played], seed: int, effect: Effect) -> np.ndarray:
    dice, style = np.random.default_rng(seed), _STYLES[seed % len(_STYLES)]
    sound = splicing.splice(dice, splicing.held_notes(data, style.replace("drones", "pipes")), notes_of(played))
    if style == "drones":
        sound += 0.6 * pipe_sound.drones(dice, _PIPES_LOW_A_HZ, len(sound))
    sound = effect(dice, sound)
    return np.asarray(0.1 * (sound + decibels(-40) * acoustics.hiss(dice, len(sound))), np.float32)


def _can_be_spliced(note: Note) -> bool:
    """No cross-fingered note was recorded."""
    return chanter.name(note.midi) in chanter.NAMES


def takes(data: Path, effect: Effect, first: int) -> Iterator[Take]:
    """Learners who slip at a third of the risky changes."""
    scores = sorted((data / "pipes-simulated").glob("*.bww"))
    for seed in range(first, first + TAKES):
        piper = replace((BEGINNER, INTERMEDIATE)[seed % 2], slips=0.35)
        bpm = min(100, facts(scores[seed])["bpm"])
        whole = perform(read_score(scores[seed]).tunes[0], piper, bpm * piper.tempo_share, seed=seed)
        played = [each for each in whole if each.note.end_s < TAKE_S and _can_be_spliced(each.note)]
        ends_s = [each.note.onset_s for each in played[1:]] + [played[-1].note.end_s]
        played = [
            replace(p, note=replace(p.note, duration_s=end_s - p.note.onset_s)) for p, end_s in zip(played, ends_s)
        ]
        yield played, sounded(data, played, seed, effect)


def coached(sound: np.ndarray, tune: Tune | None = None) -> Analysis:
    config = replace(Options().config(), tune=tune)
    with tempfile.TemporaryDirectory() as folder:
        soundfile.write(path := Path(folder, "take.wav"), sound, RATE, "FLOAT")
        return recordings.from_file(path, config).analyse(config)


def _matches(true: list[Note], heard: list[Note], within_s: float = _WITHIN_S) -> int:
    free = list(heard)
    for note in true:
        if near := [each for each in free if each.midi == note.midi and abs(each.onset_s - note.onset_s) <= within_s]:
            free.remove(near[0])
    return len(heard) - len(free)


def score(played: list[Played], analysis: Analysis) -> Counter[str]:
    """A crossing noise under 10 ms may be reported or not."""
    melody = [each.note for each in played if each.label == "melody"]
    heard_melody = [each for each in analysis.notes if each.label == "melody"]
    strays = [each.note for each in played if each.label == "stray"]
    said_s = [finding.time_s for finding in analysis.faults if finding.kind.code == "crossing_noise"]
    found = [[stray for stray in strays if abs(stray.onset_s - at_s) < _FINDING_WITHIN_S] for at_s in said_s]
    summary = analysis.summary
    return Counter(
        notes=len(played) + len(analysis.notes),
        notes_right=2 * _matches(notes_of(played), analysis.notes),
        melody=len(melody) + len(heard_melody),
        melody_right=2 * _matches(melody, heard_melody),
        strays=sum(stray.duration_s >= _AUDIBLE_S for stray in strays),
        caught=sum(any(stray.duration_s >= _AUDIBLE_S for stray in near) for near in found),
        false=found.count([]),
        changes=summary.judged + summary.doubts.total(),
        masked=summary.masked.total(),
        clean=sum(tally.clean for tally in summary.changes.values()),
    )


def line(name: str, count: Counter[str]) -> str:
    crossings = 2 * count["caught"] / max(1, count["caught"] + count["false"] + count["strays"])
    return (
        f"{name:12} note F1 {count['notes_right'] / count['notes']:.3f}, melody"
        f" {count['melody_right'] / count['melody']:.3f}; crossing noises F1 {crossings:.2f} ({count['caught']} of"
        f" {count['strays']}, {count['false']} false); not judged {count['masked'] / max(1, count['changes']):.0%}"
    )


def habits(data: Path, effect: Effect) -> str:
    """The gracenote findings, on the first minute of each take with such habits."""
    counts: Counter[tuple[str, str]] = Counter()
    kinds = "late_gracenote", "early_gracenote", "heavy_gracenote"
    for seed, take in enumerate(sorted((data / "pipes-habits").glob("*.mid"))):
        rows = [row for row in truth(take) if float(row["onset_s"]) < 60]
        pitches = [chanter.written(chanter.NAMES.index(row["name"])) for row in rows]
        played = [
            Played(Note(float(r["onset_s"]), float(r["duration_s"]), p), r["label"]) for r, p in zip(rows, pitches)
        ]
        faults = coached(sounded(data, played, seed, effect), read_score(take.with_suffix(".bww")).tunes[0]).faults
        for kind in kinds:
            true_s = [float(row["onset_s"]) for row in rows if row["slip"] == kind]
            said_s = [finding.time_s for finding in faults if finding.kind.code == kind]
            counts[kind, "all"] += len(true_s) + len(said_s)
            counts[kind, "right"] += 2 * sum(any(abs(true - said) < 0.15 for said in said_s) for true in true_s)
    return ", ".join(f"{kind} F1 {counts[kind, 'right'] / counts[kind, 'all']:.2f}" for kind in kinds)


def main() -> None:
    data = data_folder(__doc__)
    for heading, rooms, first in (("Tuned on", TUNED_ON, 12), ("Held back", HELD_BACK, 24)):
        print(heading)
        for name, effect in (EFFECTS | {name: partial(in_room, room) for name, room in rooms.items()}).items():
            scores = (score(played, coached(sound)) for played, sound in takes(data, effect, first))
            print(line(name, sum(scores, Counter())), flush=True)
    for name, effect in (("dry", EFFECTS["dry"]), ("study", partial(in_room, HELD_BACK["study"]))):
        print(f"{name}: {habits(data, effect)}")


if __name__ == "__main__":
    main()
