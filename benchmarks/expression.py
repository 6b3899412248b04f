"""The expression model on pieces left out of its fitting, beside a deadpan rendering.

Timing is the log stretch of each gap in the top line, articulation the log share of its length that a note is held,
and loudness the velocity less the take's mean. Deadpan is strict time, one level, and the training set's mean
articulation. Timing is also given without the score's tempo marks, and without their numbers, many of which an
editor has added for playing back.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from statistics import fmean

import numpy as np

from benchmarks.common import data_folder, facts
from livecoach.library.options import Options
from livecoach.models.expression import keyboard as keyboard_style
from livecoach.models.expression import performance as expression
from livecoach.models.expression.aligned import AlignedPassage
from livecoach.models.expression.pipes import PipeStyle
from livecoach.models.expression.style import Expression, KeyboardStyle
from livecoach.music.embellishments import FORMS
from livecoach.music.tempo import TempoMark
from livecoach.music.tempo_words import kind_of
from livecoach.music.tune import Tune
from livecoach.review import recordings
from livecoach.review.compare import alignment, reference
from livecoach.review.recordings import Recording


def _aligned(path: Path, choices: Options) -> list[AlignedPassage]:
    config = choices.config()
    assert config.tune
    return alignment.passages(config.tune, recordings.from_file(path, config).analyse(config).notes)


def piano_takes(data: Path, vienna: bool) -> dict[str, list[AlignedPassage]]:
    pieces = defaultdict[str, list[AlignedPassage]](list)
    for path in sorted((data / "piano").glob("*.mid")):
        if path.name.startswith("kv") != vienna:
            piece = re.sub(r"_p\d\d$", "", path.stem)
            pieces[piece] += _aligned(path, Options("keyboard", tune=str(path.with_name(f"{piece}.musicxml"))))
    return pieces


def hard_takes(data: Path) -> list[AlignedPassage]:
    paths = sorted((data / "piano-hard").glob("*.mid"))
    return [
        take for path in paths for take in _aligned(path, Options("keyboard", tune=str(path.with_suffix(".musicxml"))))
    ]


def _marked(tune: Tune, keep: Callable[[TempoMark], TempoMark | None]) -> Tune:
    bars = (replace(bar, tempo_marks=tuple(filter(None, map(keep, bar.tempo_marks)))) for bar in tune.bars)
    return replace(tune, bars=tuple(bars), bpm=None)


def _words_only(mark: TempoMark) -> TempoMark | None:
    return mark._replace(qpm=None) if kind_of(mark.words) or mark.kind in ("end", "pause") else None


def _timing(style: KeyboardStyle, take: AlignedPassage, tune: Tune) -> tuple[float, ...] | None:
    """Of a performance of `tune`, which is the take's with some or all of its tempo marks."""
    found, played = keyboard_style.features(tune), {note.score_index: note.onset_s for note in take.notes}
    pairs = [(a, b) for a, b in pairwise(found.line) if a in played and b in played and played[b] > played[a]]
    if len(pairs) < keyboard_style.FEWEST_NOTES:
        return None
    places = np.array([(tune.notes[a].start, tune.notes[b].start) for a, b in pairs])
    clock = expression.keyboard_clock(tune, found.line, keyboard_style.predict(style, found))
    gaps = np.diff(places).ravel()
    true = np.log([played[b] - played[a] for a, b in pairs] / gaps)
    said = np.log(np.diff(np.interp(places, *clock)).ravel() / gaps)
    true, said = (np.clip(each - np.median(each), -1, 1) for each in (true, said))
    return np.corrcoef(true, said)[0, 1], np.mean((true - said) ** 2), np.mean(true**2), len(true)


def pipe_takes(data: Path) -> dict[str, list[AlignedPassage]]:
    paths = sorted((data / "pipes-real").glob("*.mid"))
    return {
        path.stem: _aligned(path, Options(tune=str(data / "tunes" / f"{facts(path)['tune']}.bww"))) for path in paths
    }


def _judge(
    style: KeyboardStyle | None,
    training: list[AlignedPassage],
    takes: list[AlignedPassage],
    results: dict[str, list[tuple[float, ...]]],
) -> None:
    assert style
    lines = {id(take.tune): keyboard_style.features(take.tune) for take in (*training, *takes)}
    usual = np.mean(
        [
            np.mean(aim.articulation)
            for take in training
            if (aim := keyboard_style.targets(take, lines[id(take.tune)].line))
        ]
    )
    for take in takes:
        found = lines[id(take.tune)]
        if aim := keyboard_style.targets(take, found.line):
            ours = keyboard_style.predict(style, found)
            loudness = (keyboard_style.bases(take.tune, found) @ style.loudness)[
                [note.score_index for note in take.notes]
            ]
            for name, tune in (
                ("timing", take.tune),
                ("timing, by the words and no numbers", _marked(take.tune, _words_only)),
                ("timing, with no tempo marks", _marked(take.tune, lambda _: None)),
            ):
                results[name] += filter(None, [_timing(style, take, tune)])
            velocities = np.array([note.velocity for note in take.notes])
            for name, true, said, deadpan in (
                ("articulation", aim.articulation, ours.articulation[aim.places], usual),
                ("loudness", velocities - velocities.mean(), loudness - loudness.mean(), 0.0),
            ):
                results[name].append(
                    (
                        np.corrcoef(true, said)[0, 1],
                        np.mean((true - said) ** 2),
                        np.mean((true - deadpan) ** 2),
                        len(true),
                    )
                )


def _print(heading: str, results: dict[str, list[tuple[float, ...]]]) -> None:
    for name, rows in results.items():
        r, ours, deadpan = np.average(np.array(rows)[:, :3], axis=0, weights=np.array(rows)[:, 3])
        print(f"{heading}, {name}: r {r:.2f}, RMS error {ours**0.5:.3f}, deadpan {deadpan**0.5:.3f}")


def _pipe_errors(style: PipeStyle, take: AlignedPassage) -> list[float]:
    """Render at the take's own tempo, hear that as any recording, and compare the notes that both have."""
    first, last = take.notes[0], take.notes[-1]
    beats = (
        take.tune.notes[last.score_index].start - take.tune.notes[first.score_index].start
    ) / take.tune.metre.beat_quarters
    notes = expression.on_pipes(take.tune, style, 60 * beats / (last.onset_s - first.onset_s))
    config = Options(low_a=69).config()
    recording = Recording("", list(reference.as_messages(notes, config.instrument)))
    heard = recording.analyse(replace(config, tune=take.tune)).notes
    rendered = {played.score_index: played for each in alignment.passages(take.tune, heard) for played in each.notes}
    pairs = [(played, rendered[played.score_index]) for played in take.notes[1:-1] if played.score_index in rendered]
    alike = [zip((*a.parts_s, a.duration_s), (*b.parts_s, b.duration_s)) for a, b in pairs if a.graces == b.graces]
    return [abs(np.log(true / said)) for lengths in alike for true, said in lengths]


def main() -> None:
    data = data_folder(__doc__)
    vienna, results = piano_takes(data, vienna=True), defaultdict[str, list[tuple[float, ...]]](list)
    for piece, takes in vienna.items():
        others = [take for name, each in vienna.items() if name != piece for take in each]
        _judge(keyboard_style.fit(others), others, takes, results)
    _print("Vienna, one piece out", results)
    every, results = [take for takes in vienna.values() for take in takes], defaultdict(list)
    _judge(
        keyboard_style.fit(every),
        every,
        [take for takes in piano_takes(data, vienna=False).values() for take in takes],
        results,
    )
    _print("Batik, fitted on Vienna", results)
    _judge(keyboard_style.fit(every), every, hard_takes(data), results := defaultdict(list))
    _print("ASAP, fitted on Vienna", results)

    pipes, errors = pipe_takes(data), defaultdict[str, list[float]](list)
    for name, takes in pipes.items():
        others = [take for other, each in pipes.items() if other != name for take in each]
        one_length = float(np.median([part for take in others for note in take.notes for part in note.parts_s]))
        fixed = PipeStyle(parts_s={token: [one_length] * len(form.degrees) for token, form in FORMS.items()})
        for take in takes:
            errors["model"] += _pipe_errors(Expression().fit_pipes(others).for_tune(take.tune), take)
            errors["fixed-length gracenotes"] += _pipe_errors(fixed, take)
    print(
        "Pipes, one take out, mean error in log length:",
        ", ".join(f"{name} {fmean(e):.3f} ({len(e)} notes)" for name, e in errors.items()),
    )


if __name__ == "__main__":
    main()
