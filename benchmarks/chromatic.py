"""`--instrument melody` on Salcedo et al.'s experiment, on winds, on speech and, given the data, on real players.

Accuracy is (notes - deletions - substitutions - insertions) / notes. The paper's best on five instruments is 98.26%.
None of these sequences was trained on.
"""

import argparse
import csv
import random
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import soundfile
from rapidfuzz.distance import Levenshtein

from livecoach.audio.melody.recogniser import ChromaticRecogniser
from livecoach.music.note import Note
from livecoach.store.note_model import melody_model
from simulators import synth

ONSET_TOLERANCE_S = 0.1
PLAYERS = ("violin", "clarinet", "saxophone", "bassoon")
TRIALS: dict[str, tuple[dict[str, int], Callable[[random.Random], list[Note]]]] = {
    "the paper's": (synth.PAPER_INSTRUMENTS, synth.paper_notes),
    "winds": (synth.WINDS, partial(synth.free_notes, low=62, high=93)),
    "a reel with cuts": ({"whistle": 78, "piccolo": 72, "recorder": 74}, partial(synth.dance_notes, keynote=74)),
}


def hear(samples: np.ndarray, rate: int) -> list[Note]:
    ear = ChromaticRecogniser(rate, melody_model())
    return [each for each in ear.push(samples) + ear.finish() if isinstance(each, Note)]


def truth_of(path: Path) -> list[tuple[float, int, str]]:
    """The onset, pitch and instrument of each note in a Bach10 recording."""
    rows = csv.DictReader(path.with_suffix(".tsv").read_text().splitlines(), delimiter="\t")
    return [(float(row["onset_s"]), int(row["midi"]), row["instrument"]) for row in rows]


def matched(truth: list[tuple[float, int, str]], heard: list[Note]) -> list[tuple[str, Note]]:
    """One to one by pitch and onset: who played each note that was found, and the note."""
    free, pairs = list(heard), []
    for onset_s, midi, player in truth:
        near = [note for note in free if note.midi == midi and abs(note.onset_s - onset_s) <= ONSET_TOLERANCE_S]
        if near:
            pairs.append((player, min(near, key=lambda note: abs(note.onset_s - onset_s))))
            free.remove(pairs[-1][1])
    return pairs


def synthesised(soundfont: Path, takes: int) -> None:
    for trial, (instruments, compose) in TRIALS.items():
        counts = {}
        for name, program in instruments.items():
            errors = total = 0
            for seed in range(1000, 1000 + takes):
                notes = compose(random.Random(seed))
                heard = hear(synth.render(notes, program, soundfont), synth.RATE)
                errors += Levenshtein.distance([note.midi for note in notes], [note.midi for note in heard])
                total += len(notes)
            counts[name] = errors, total
        errors, total = map(sum, zip(*counts.values()))
        each = ", ".join(f"{name} {1 - wrong / played:.1%}" for name, (wrong, played) in counts.items())
        print(f"{soundfont.stem}, {trial}: {1 - errors / total:.1%} of {total} notes ({each})", flush=True)


def real_players(folder: Path, pieces: str) -> None:
    seconds, started_s = 0.0, time.process_time()
    for player in PLAYERS:
        right = notes = 0
        for path in sorted(folder.glob(f"solo-{pieces}-{player}.flac")):
            samples, rate = soundfile.read(path, dtype="float32")
            truth, heard = truth_of(path), hear(samples, rate)
            right, notes = right + len(matched(truth, heard)), notes + len(truth) + len(heard)
            seconds += len(samples) / rate
        print(f"{player}: note F1 {2 * right / notes:.3f}")
    print(f"{seconds / (time.process_time() - started_s):.0f} times real time")


def speech(paths: list[Path]) -> None:
    sounds = [soundfile.read(path, dtype="float32") for path in paths]
    notes, seconds = sum(len(hear(*sound)) for sound in sounds), sum(len(samples) / rate for samples, rate in sounds)
    print(f"speech: {notes} notes in {seconds:.0f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="the evaluation data, which holds bach10/")
    parser.add_argument("--pieces", default="*", help="a pattern for the Bach10 pieces, such as 0[34]")
    parser.add_argument("--takes", type=int, default=3, help="30-second takes for each instrument and font")
    parser.add_argument("--speech", type=Path, nargs="+", default=[], help="mono recordings of people talking")
    arguments = parser.parse_args()
    if arguments.data:
        real_players(arguments.data / "bach10", arguments.pieces)
    if arguments.speech:
        speech(arguments.speech)
    for soundfont in (synth.TRAINED_ON[0], *synth.UNSEEN) if arguments.takes else ():
        synthesised(soundfont, arguments.takes)


if __name__ == "__main__":
    main()
