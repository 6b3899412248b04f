"""Hearing the pipes beside librosa's pyin and basic-pitch; delay; false alarms on an expert; speed and memory.

The peers give pitches and not note names, so each of their notes counts as right within a semitone of the true pitch
of a note at that time. Ours must have the right name.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.common import ask_peer, data_folder, percentile, truth
from livecoach.audio.chanter.recogniser import ChanterRecogniser
from livecoach.library.options import Options
from livecoach.music import chanter
from livecoach.music.instruments import PIPES
from livecoach.music.note import Note, NoteStart
from livecoach.review import recordings
from livecoach.review.sound_files import hear_file
from livecoach.store.chanter_model import chanter_weights

_WITHIN_S, _BLOCK_S = 0.025, 0.008


def report(
    name: str,
    takes: list[Path],
    heard: list[list[tuple[float, float]]],
    right: Callable[[Path, int, float], bool],
    seconds: float,
) -> None:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for take, notes in zip(takes, heard):
        count, free = counts[take.name.split("-")[0]], list(notes)
        count["all"] += len(notes) + len(rows := truth(take))
        for row in rows:
            near = (
                n
                for n in free
                if abs(n[0] - float(row["onset_s"])) <= _WITHIN_S
                and right(take, chanter.NAMES.index(row["name"]), n[1])
            )
            if match := next(near, None):
                free.remove(match)
                count["right"] += 2
    speed = sum(soundfile.info(take).duration for take in takes) / seconds
    print(
        f"{name}: note F1",
        ", ".join(f"{style} {c['right'] / c['all']:.3f}" for style, c in counts.items())
        + f"; {speed:.0f} times real time",
    )


def delays(take: Path) -> tuple[list[float], float]:
    """From each note's true start to the end of the block in which it is announced, once Low A is known; and Low A."""
    samples, rate = soundfile.read(take, dtype="float32")
    ear, block, waits_s, low_a_hz = ChanterRecogniser(rate, chanter_weights()), round(_BLOCK_S * rate), [], 0.0
    onsets_s, known_s = [float(row["onset_s"]) for row in truth(take)], math.inf
    for at in range(0, len(samples), block):
        began = time.process_time()
        starts = [each for each in ear.push(samples[at : at + block]) if isinstance(each, NoteStart)]
        now_s = (at + block) / rate + time.process_time() - began
        waits_s += [
            now_s - min(onsets_s, key=lambda onset_s: abs(onset_s - each.onset_s))
            for each in starts
            if each.onset_s > known_s
        ]
        known_s = min(known_s, now_s) if starts else known_s
        low_a_hz = ear.reading.low_a_hz if ear.reading else low_a_hz
    return waits_s, low_a_hz


def long_recordings(takes: list[Path]) -> None:
    """The takes end to end, each minute on another instrument. Memory is that of the whole of `analyze`."""
    sound = np.concatenate([soundfile.read(take, dtype="int16")[0] for take in takes])
    rate = soundfile.info(takes[0]).samplerate
    with tempfile.TemporaryDirectory() as folder:
        for minutes in (3, 60):
            with soundfile.SoundFile(path := Path(folder, "take.wav"), "w", rate, 1, "PCM_16") as file:
                while (wanted := 60 * minutes * rate - file.frames) > 0:
                    file.write(sound[:wanted])
            command = [sys.executable, "-m", "livecoach", "analyze", str(path), "--json"]
            with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
                notes = len(json.load(process.stdout)["notes"])
                used = os.wait4(process.pid, 0)[2]
            speed = 60 * minutes / (used.ru_utime + used.ru_stime)
            print(f"analyze, {minutes} min: {notes} notes, {used.ru_maxrss / 1000:.0f} MB, {speed:.0f} times real time")


def main() -> None:
    data = data_folder(__doc__)
    takes = sorted((data / "audio-spliced").glob("*.flac"))
    hear_file(takes[0], PIPES)  # so that importing is not timed
    began = time.process_time()
    ours = [
        [(note.onset_s, float(note.midi)) for note in hear_file(take, PIPES)[0] if isinstance(note, Note)]
        for take in takes
    ]
    report(
        "livecoach", takes, ours, lambda _, degree, midi: midi == chanter.written(degree), time.process_time() - began
    )
    measured = {take: delays(take) for take in takes}

    def near(take: Path, degree: int, midi: float) -> bool:
        return abs(69 + 12 * math.log2(measured[take][1] * chanter.RATIOS[degree] / 440) - midi) <= 1

    for peer in ("pyin", "basic-pitch"):
        if theirs := ask_peer(peer, takes):
            report(peer, takes, theirs["notes"], near, theirs["seconds"])
    waits_s = [wait_s for waits, _ in measured.values() for wait_s in waits]
    print(
        f"sound to note, less the driver's own delay: p50 {percentile(waits_s, 50) * 1000:.0f} ms, p99"
        f" {percentile(waits_s, 99) * 1000:.0f} ms"
    )
    config = Options().config()
    analyses = [
        recordings.from_file(take, config).analyse(config) for take in sorted((data / "pipes-real").glob("*.flac"))
    ]
    print(
        f"the expert, {sum(len(r.notes) for r in analyses)} notes:",
        dict(Counter(f.kind.code for r in analyses for f in r.faults)),
    )
    long_recordings(takes)


if __name__ == "__main__":
    main()
