"""Drift, tempo and the names of embellishments with no score, on fresh simulated takes of real tunes.

Tune on the default set. Keep the held-back one for a last look, or it stops being held back.
"""

import argparse
import random
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from benchmarks.takes import Take, draw, with_hesitations
from livecoach.diagnosis.kinds import Kind
from livecoach.library.options import Options
from livecoach.pipeline import run
from livecoach.review.analysis import Analysis
from simulators.piper import notes_of

TAKES = 540
TEMPO_TOLERANCE = 0.03
HESITANT_EVERY = 3
"""One take in this many, if it is steady, is played again with hesitations."""


def analyse(take: Take) -> Analysis:
    config = Options().config()
    return Analysis(config.instrument, run(notes_of(take.played), config))


def drifts(analysis: Analysis) -> set[Kind]:
    return {finding.kind for finding in analysis.faults} & {Kind.RUSHING, Kind.DRAGGING}


def checks(take: Take) -> Iterator[tuple[str, bool]]:
    """Each thing that could be right or wrong about a take, under the name of its measure."""
    analysis = analyse(take)
    if take.ramp:
        yield "drift caught", drifts(analysis) == {Kind.RUSHING if take.ramp > 0 else Kind.DRAGGING}
    else:
        yield "steady left alone", not drifts(analysis)
        ratio = (analysis.summary.tempo_bpm or 0) / take.bpm
        yield "tempo within 3%", any(abs(ratio / level - 1) < TEMPO_TOLERANCE for level in (0.5, 1, 2))
    for played, note in zip(take.played, analysis.notes, strict=True):
        if played.label == "grace":
            yield "ornament names", played.ornament == note.ornament


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the evaluation data; docs/measurements.md says what it holds")
    parser.add_argument("--held-back", action="store_true", help="other tunes and seeds, never to be tuned on")
    arguments, dice = parser.parse_args(), random.Random(1)
    results: dict[str, list[bool]] = defaultdict(list)
    for take in islice(draw(arguments.data, arguments.held_back), TAKES):
        for measure, right in checks(take):
            results[measure].append(right)
        if not take.ramp and dice.randrange(HESITANT_EVERY) == 0:
            results["hesitant left alone"].append(not drifts(analyse(with_hesitations(take, dice))))
    for measure, flags in sorted(results.items()):
        print(f"{measure}: {sum(flags) / len(flags):.4f} ({sum(flags)} of {len(flags)})")


if __name__ == "__main__":
    main()
