"""Following competition pianists, beside parangonar's SLT_OLTW: accuracy, false accusations and time for each note.

Times are the processor's, on both sides. Ours is all the work for a note; the peer's is following alone. The peer is
given the score as we read it, with the repeats as they were played.
"""

import gc
import json
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.common import ask_peer, data_folder, note_times, paired, percentile, score_of, spread_ms
from benchmarks.pianists import Tally
from livecoach import pipeline
from livecoach.diagnosis.evidence import Notes
from livecoach.diagnosis.kinds import Kind
from livecoach.engine.config import EngineConfig
from livecoach.events import LabelledNote
from livecoach.library.options import Options
from livecoach.music.note import Message
from livecoach.music.tune import Tune
from livecoach.review import recordings
from livecoach.review.analysis import Analysis

SET_ASIDE = ("Bach_Italian", "Beethoven_Piano_Sonatas_18", "Chopin_Etudes_op_10", "Schumann")
"""Nothing was tuned on these."""


class Result(NamedTuple):
    name: str
    f1: float
    first_f1: float
    """Of each note as it was first settled, before any correction."""
    accused: int
    wrongly: int
    """Wrong and extra notes, and those of them that the corpus matches to a written note."""
    found: Counter[str]
    times_s: list[float]
    rows: tuple[dict[str, str], ...]
    job: str
    """The corpus's rows, and the same notes with their score for the peer."""


def take_times(messages: list[Message], config: EngineConfig) -> list[float]:
    coach = pipeline.Pipeline(config)
    gc.freeze()  # as the app does
    return note_times(coach, messages, time.thread_time)


def f1(rows: Iterable[dict[str, str]], ids: Iterable[str | None]) -> float:
    tally = Tally()
    for row, name in zip(rows, ids, strict=True):
        tally.count(said=bool(name), true=bool(row["score_id"]), right=name in row["score_id"].split())
    return tally.f1


def peer_job(tune: Tune, notes: Sequence[LabelledNote]) -> str:
    """Bars that were not played are cut out. Each written note is known by its score index and its id."""
    reached = {tune.notes[note.score_index].step for note in notes if note.score_index is not None}
    played_bars = {tune.order[step] for step in reached}
    cut, starts = 0.0, {}
    for step, bar in enumerate(tune.order):
        if step in reached or bar not in played_bars:
            starts[step] = tune.bar_starts[step] - cut
        else:
            cut += tune.bars[bar].quarters
    written = []
    for at, note in enumerate(tune.notes):
        if note.step in starts:
            start, page = round(starts[note.step] + note.written.start, 4), note.written
            for midi, name in (*zip(page.graces, page.grace_ids), (page.midi, page.id)):
                written.append((start, note.quarters, start, note.quarters, midi, f"{at} {name}"))
    return json.dumps([written, [(note.onset_s, note.midi, str(note.number)) for note in notes]])


def measure(take: Path) -> Result:
    config = Options("keyboard", tune=str(score_of(take))).config()
    messages = recordings.from_file(take, config).messages
    feedback = list(pipeline.run(messages, config))
    analysis = Analysis(config.instrument, feedback)
    first = {each.number: each for each in feedback if isinstance(each, LabelledNote) and each.settled}
    rows, notes = zip(*paired(take, analysis.notes))
    matched = {(note.onset_s, note.midi) for row, note in zip(rows, notes) if row["score_id"]}
    accused = [
        (each.time_s, each.evidence.played.midi)
        for each in analysis.faults
        if each.kind in (Kind.WRONG_NOTE, Kind.EXTRA_NOTE) and isinstance(each.evidence, Notes) and each.evidence.played
    ]
    assert config.tune
    return Result(
        take.stem,
        f1(rows, (note.score_id for note in notes)),
        f1(rows, (first[note.number].score_id for note in notes)),
        len(accused),
        sum(each in matched for each in accused),
        Counter(each.kind.code for each in analysis.faults),
        take_times(messages, config),
        rows,
        peer_job(config.tune, notes),
    )


def from_the_peer(results: list[Result]) -> tuple[dict[str, float], list[float]]:
    """Its F1 on each piece, and its time for each note."""
    with TemporaryDirectory() as folder:
        jobs = [Path(folder, f"{each.name}.json") for each in results]
        for job, each in zip(jobs, results):
            job.write_text(each.job)
        answers = ask_peer("follow", jobs) or []
    ids = [[name and name.split()[1] for name in answer["ids"]] for answer in answers]
    scores = {each.name: f1(each.rows, said) for each, said in zip(results, ids)}
    return scores, [time_s for answer in answers for time_s in answer["times_s"]]


def describe(name: str, results: list[Result], peer: dict[str, float]) -> None:
    accused, wrongly = sum(each.accused for each in results), sum(each.wrongly for each in results)
    theirs = f"{fmean(peer[each.name] for each in results):.4f}" if peer else "not run"
    print(
        f"{name}: F1 {fmean(each.f1 for each in results):.4f}, at worst {min(each.f1 for each in results):.4f};"
        f" as first settled {fmean(each.first_f1 for each in results):.4f}; SLT_OLTW {theirs};"
        f" {wrongly} of {accused} wrong and extra notes are matched in the corpus ({wrongly / max(1, accused):.1%})"
    )


def against_length(take: Path) -> None:
    config = Options("keyboard", tune=str(score_of(take))).config()
    assert config.tune
    messages = recordings.from_file(take, config).messages
    for tune in (None, config.tune, replace(config.tune, order=config.tune.order * 20)):
        name = f"a score of {len(tune.notes)} notes" if tune else "no score"
        print(f"{take.stem} with {name}: {spread_ms(take_times(messages, replace(config, tune=tune)))}")


def main() -> None:
    takes = sorted((data_folder(__doc__) / "piano-hard").glob("*.mid"))
    results = [measure(take) for take in takes]
    peer, theirs = from_the_peer(results)
    for each in results:
        describe(each.name, [each], peer)
    describe("All", results, peer)
    if aside := [each for each in results if each.name.startswith(SET_ASIDE)]:
        describe("Set aside", aside, peer)
    print(f"Findings: {dict(sum((each.found for each in results), Counter[str]()).most_common())}")
    ours = [time_s for each in results for time_s in each.times_s]
    print(f"Each note: {spread_ms(ours)}")
    if theirs:
        times = percentile(theirs, 99) / percentile(ours, 99)
        print(f"SLT_OLTW: {spread_ms(theirs)}; we are {times:.1f} times as fast at p99")
    against_length(takes[0])


if __name__ == "__main__":
    main()
