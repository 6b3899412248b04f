"""The other side of the comparisons. Run by the Python named in PEERS, which does not have livecoach."""

import json
import logging
import sys
import time
import warnings
from typing import Any

AudioNotes = list[tuple[float, float]]
"""Onset in seconds, and pitch as a fractional MIDI number."""


def follow(score: str, take: str) -> list[float]:
    """Seconds for each note in parangonar's SLT_OLTW."""
    import parangonar
    import partitura

    written = partitura.load_score(score).note_array(include_grace_notes=True)
    matcher, times_s = parangonar.TOLTWMatcher(written, tracker_type="SLT_OLTW"), []
    for note in partitura.load_performance_midi(take).note_array():
        began = time.perf_counter()
        matcher(note)
        times_s.append(time.perf_counter() - began)
    return times_s


def pyin(path: str) -> AudioNotes:
    """Runs of frames on one quarter-tone. The frames are short, for gracenotes."""
    import librosa
    import numpy as np

    samples, rate = librosa.load(path, sr=22_050)
    hertz, voiced, _ = librosa.pyin(
        samples,
        fmin=170,
        fmax=1050,
        sr=rate,
        frame_length=512,
        hop_length=128,
        max_transition_rate=400,
        resolution=0.25,
    )
    pitches, notes, first = np.where(voiced, librosa.hz_to_midi(np.nan_to_num(hertz, nan=1)), 0), [], 0
    for frame in range(1, len(pitches) + 1):
        if frame == len(pitches) or abs(pitches[frame] - pitches[first]) > 0.6:
            if pitches[first] and frame - first >= 2:
                notes.append((first * 128 / rate, float(np.median(pitches[first:frame]))))
            first = frame
    return notes


def basic_pitch(path: str) -> AudioNotes:
    from basic_pitch.inference import predict

    events = predict(path, minimum_note_length=15, minimum_frequency=170, maximum_frequency=1050)[2]
    return sorted((float(event[0]), float(event[2])) for event in events)


def main(task: str, *paths: str) -> None:
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    result: Any
    if task == "follow":
        result = [each for score, take in zip(paths[::2], paths[1::2]) for each in follow(score, take)]
    else:
        hear = {"pyin": pyin, "basic-pitch": basic_pitch}[task]
        hear(paths[0])  # compile and load before timing
        began = time.perf_counter()
        result = {"notes": [hear(path) for path in paths], "seconds": time.perf_counter() - began}
    print(json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
