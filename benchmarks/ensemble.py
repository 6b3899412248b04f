"""`--ensemble` on Bach10's trios: naming alone in the form of Kashino and Murase's experiment, then the whole task.

They gave the pitches and times, and named 67.8% of notes by adaptive templates and 88.5% with context.
"""

import argparse
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
import soundfile
import soxr

from benchmarks import kashino
from benchmarks.chromatic import matched, truth_of
from livecoach.audio.ensemble.partials import Tone, measure
from livecoach.audio.ensemble.pitches import Found
from livecoach.audio.ensemble.recogniser import FILE_DELAY_S, LIVE_DELAY_S, EnsembleRecogniser
from livecoach.audio.ensemble.streams import Streams
from livecoach.audio.ensemble.timbre import Timbre, reading_of
from livecoach.audio.melody.pitch_spectra import RATE
from livecoach.music.log_marks import OtherNote, read_mark
from livecoach.music.note import Message, Note
from livecoach.music.template import Template
from livecoach.store.note_model import ensemble_model
from livecoach.store.templates import shipped_templates

LONGEST_NOTE_S, SURE_EVIDENCE = 1.2, 1000.0
"""The labels give no ends, so a note is taken to last until its player's next, or this long."""

Truth = list[tuple[float, int, str]]


def _given(truth: Truth) -> list[Found]:
    def end_s(onset_s: float, player: str) -> float:
        return min([onset_s + LONGEST_NOTE_S] + [at for at, _, who in truth if who == player and at > onset_s])

    return [Found(onset_s, midi, end_s(onset_s, player), SURE_EVIDENCE) for onset_s, midi, player in truth]


def _one_by_one(tones: list[Tone], templates: list[Template], adapt: bool) -> list[int]:
    """With no context. Plain templates have only their level fitted; adaptive ones learn from each note they win."""
    timbres, chosen = [Timbre.of([each]) for each in templates], []
    for reading in map(reading_of, tones):
        if adapt:
            chosen.append(int(np.argmax([timbre.log_likelihoods(reading)[0] for timbre in timbres])))
            timbres[chosen[-1]] = timbres[chosen[-1]].adapted(reading)
        else:
            errors = [(reading.values - reading.design @ timbre.terms[:, 0])[:-2] for timbre in timbres]
            chosen.append(int(np.argmin(np.var(errors, axis=1))))
    return chosen


def _in_context(notes: list[Found], tones: list[Tone], templates: list[Template]) -> list[int | None]:
    streams = Streams(templates)
    for note, tone in zip(notes, tones):
        streams.push(note, tone)
    return [streams.decide()[1] for _ in notes]


def naming(samples: np.ndarray, truth: Truth, players: list[str]) -> dict[str, list[str | None]]:
    notes, templates = _given(truth), [shipped_templates()[name] for name in players]
    tones = [measure(samples, 0, note, [each for each in notes if each.midi != note.midi]) for note in notes]
    chords = [
        [note.midi, *{n.midi for n in notes if n.onset_s - 0.2 < note.onset_s < n.end_s - 0.1} - {note.midi}]
        for note in notes
    ]
    paper = {
        title: [kashino.name(samples, note.onset_s, chord, players, adapt) for note, chord in zip(notes, chords)]
        for title, adapt in (("the paper's plain templates", False), ("the paper's adaptation", True))
    }
    ours = {
        "our plain templates": _one_by_one(tones, templates, adapt=False),
        "our adaptation": _one_by_one(tones, templates, adapt=True),
        "our adaptation and context": _in_context(notes, tones, templates),
    }
    return paper | {title: [None if at is None else players[at] for at in chosen] for title, chosen in ours.items()}


def hear(samples: np.ndarray, rate: int, players: dict[str, Template], delay_s: float) -> list[tuple[Note, str]]:
    ear, heard = EnsembleRecogniser(rate, ensemble_model(), players, delay_s), []
    for each in ear.push(samples) + ear.finish():
        if isinstance(each, Note):
            heard.append((each, next(iter(players))))
        elif isinstance(each, Message) and isinstance(other := read_mark(each), OtherNote):
            heard.append((Note(other.time_s, other.duration_s, other.midi), other.played_by))
    return heard


def whole(paths: list[Path], delay_s: float) -> str:
    found = named = notes = seconds = 0
    started_s = time.process_time()
    for path in paths:
        (samples, rate), truth = soundfile.read(path, dtype="float32"), truth_of(path)
        players = {name: shipped_templates()[name] for name in sorted({player for *_, player in truth})}
        heard = dict(hear(samples, rate, players, delay_s))
        pairs = matched(truth, list(heard))
        found, named = found + len(pairs), named + sum(heard[note] == player for player, note in pairs)
        notes, seconds = notes + len(truth) + len(heard), seconds + len(samples) / rate
    speed = seconds / (time.process_time() - started_s)
    return f"note F1 {2 * found / notes:.3f}, {named / found:.1%} named rightly, {speed:.0f} times real time"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the evaluation data, which holds bach10/")
    parser.add_argument("--pieces", default="*", help="a pattern for the pieces, such as 0[34]")
    arguments = parser.parse_args()
    right = defaultdict(list)
    for kind in ("trio", "mixed"):
        paths = sorted((arguments.data / "bach10").glob(f"{kind}-{arguments.pieces}.flac"))
        for path in paths:
            truth, samples = truth_of(path), soxr.resample(*soundfile.read(path, dtype="float32"), RATE)
            for title, names in naming(samples, truth, sorted({player for *_, player in truth})).items():
                right[title] += [name == player for name, (*_, player) in zip(names, truth)]
        for source, delay_s in (("a file", FILE_DELAY_S), ("live", LIVE_DELAY_S)):
            print(f"{kind}, {source}: {whole(paths, delay_s)}", flush=True)
    for title, marks in right.items():
        print(f"pitches and times given, {title}: {np.mean(marks):.1%} of {len(marks)} notes")


if __name__ == "__main__":
    main()
