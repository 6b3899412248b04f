"""Tune recognition: ten-note queries with 13% errors, real takes, and how often it speaks when it should not."""

import random
import re
import time
from statistics import fmean
from typing import get_args

import numpy as np

from benchmarks.common import data_folder, facts, spread_ms, tunes_in
from livecoach.library.options import Options
from livecoach.library.tunes import melody_of, plain
from livecoach.melody.phrases import phrases
from livecoach.melody.search import Index, Melody, SearchBy
from livecoach.music import chanter
from livecoach.music.tune import Tune
from livecoach.review import recordings

_ERRORS, _QUERIES = 0.133, 400


def family(name: str) -> str:
    """What the settings of one tune have in common: their files' names, less a version."""
    return plain(re.sub(r" v\d+$| - .*| Pipeline", "", name)).replace(" ", "")


def query(tune: Tune, length: int, dice: random.Random, errors: float = _ERRORS) -> Melody:
    """From the start of a phrase. A note in error has a wrong pitch, a wrong length, or both."""
    first = min(dice.choice(phrases(tune)).first, len(tune.notes) - length)
    pitches, lengths = [], []
    for note in tune.notes[first : first + length]:
        fault = dice.choice(("pitch", "length", "pitch and length")) if dice.random() < errors else ""
        others = [chanter.written(d) for d in chanter.DEGREES if 0 < abs(d - note.degree) <= 2]
        pitches.append(dice.choice(others) if "pitch" in fault else note.midi)
        lengths.append(note.quarters * (dice.choice((0.5, 2)) if "length" in fault else 1))
    return Melody(np.array(pitches), np.array(lengths))


def precision(named: list[tuple[str, Tune]], queries: int, dice: random.Random) -> tuple[dict[str, float], list[float]]:
    """Average precision, where any setting of the tune is the one relevant answer."""
    index = Index.build([Melody.of(tune) for _, tune in named])
    found: dict[str, list[float]] = {features: [] for features in get_args(SearchBy)}
    times_s = []
    for name, tune in dice.choices(named, k=queries):
        asked = query(tune, 10, dice)
        for features in get_args(SearchBy):
            began = time.perf_counter()
            ranked = [named[match.tune][0] for match in index.search(asked, features)]
            times_s.append(time.perf_counter() - began)
            found[features].append(1 / (ranked.index(name) + 1) if name in ranked else 0)
    return {features: fmean(each) for features, each in found.items()}, times_s


def main() -> None:
    data, dice = data_folder(__doc__), random.Random(1)
    named = [(family(path.stem), tune) for path, tune in tunes_in(data / "tunes").items() if len(tune.notes) >= 48]
    distinct = list(dict(named).items())
    small = [precision(dice.sample(distinct, 107), _QUERIES // 5, dice)[0] for _ in range(5)]
    whole, times_s = precision(named, _QUERIES, dice)
    for size, results in ((107, small), (len(named), [whole])):
        print(
            f"{size} tunes, average precision:",
            ", ".join(f"{key} {fmean(r[key] for r in results):.3f}" for key in whole),
        )
    print("a ten-note query on the whole library:", spread_ms(times_s))

    index, config, times_s = Index.build([Melody.of(tune) for _, tune in named]), Options().config(), []
    for suffix in ("mid", "flac"):
        takes, right = sorted((data / "pipes-real").glob(f"*.{suffix}")), 0
        for take in takes:
            asked = melody_of(recordings.from_file(take, config).analyse(config).spans)
            began = time.perf_counter()
            best = index.search(asked)[0]
            times_s.append(time.perf_counter() - began)
            right += best.sure and family(facts(take)["tune"]) == named[best.tune][0]
        print(f"real takes as .{suffix}: {right} of {len(takes)} named")
    print("a whole take as the query:", spread_ms(times_s))

    unknown = dict(distinct[:107])
    index = Index.build([Melody.of(tune) for name, tune in distinct[107:214]])
    spoke = fmean(
        index.search(query(tune, length, dice, 0))[0].sure for tune in unknown.values() for length in (16, 24, 40)
    )
    print(f"named a tune that is not in a library of 107: {spoke:.1%} of queries")


if __name__ == "__main__":
    main()
