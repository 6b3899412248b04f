"""The teacher's findings and the grade, on fresh simulated takes of tunes that nothing was tuned on.

Add `--tuning` for the other half of the tunes, which may be tuned on.
"""

import random
import sys
from collections import Counter
from dataclasses import replace
from itertools import islice, pairwise
from statistics import fmean

from benchmarks.common import data_folder
from benchmarks.takes import PIPERS, Take, draw, hold
from livecoach.diagnosis.assessment.grade import grade
from livecoach.diagnosis.kind_spec import GradePart
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.pipes.rhythm import is_in_strict_time
from livecoach.library.options import Options
from livecoach.music.note import to_messages
from livecoach.music.tune import Tune
from livecoach.review.analysis import Analysis
from livecoach.review.recordings import Recording
from simulators import habits
from simulators.piper import Played, notes_of, perform

TAKES = 72
FAULTY_SHARE = 0.15
HESITATIONS, HESITATIONS_S = 3, (0.6, 1.5)
ROUND_RATIO, CLIPPED_SHARE = 1.3, 0.7
NEAR_S, NEAR_MARKS = 0.01, 5
_OF_TEMPO = (Kind.RUSHING, Kind.DRAGGING)


def _coach(played: list[Played], tune: Tune | None) -> Analysis:
    return Recording("take", list(to_messages(notes_of(played)))).analyse(replace(Options().config(), tune=tune))


def _faultless(take: Take, seed: int, tune: Tune | None = None) -> list[Played]:
    return perform(tune or take.tune, replace(PIPERS[take.player], slips=0), take.written_bpm, seed=seed)


def _matches(true_s: list[float], analysis: Analysis, kind: Kind) -> Counter[str]:
    said_s = [each.time_s for each in analysis.faults if each.kind is kind]
    right = sum(any(abs(said - true) < NEAR_S for said in said_s) for true in true_s)
    return Counter(right=right, said=len(said_s), true=len(true_s))


def _f1(counts: Counter[str]) -> str:
    return f"F1 {2 * counts['right'] / (counts['said'] + counts['true']):.3f} ({counts['true']} of them)"


def _false_alarms(takes: list[Take]) -> None:
    for scored in (False, True):
        analyses = [_coach(_faultless(take, seed), take.tune if scored else None) for seed, take in enumerate(takes)]
        said = Counter(each.kind.code for one in analyses for each in one.faults if each.kind not in _OF_TEMPO)
        notes = sum(len(one.notes) for one in analyses)
        how = "with the score" if scored else "with no score"
        print(f"faultless, {how}: {10_000 * said.total() / notes:.1f} accusations in 10,000 notes", notes, dict(said))


def _gracenotes(takes: list[Take]) -> None:
    for kind, scored in ((Kind.LATE_GRACENOTE, False), (Kind.EARLY_GRACENOTE, False), (Kind.HEAVY_GRACENOTE, True)):
        counts = Counter[str]()
        for seed, take in enumerate(takes):
            tap_s = PIPERS[take.player].tap_s
            played = habits.with_gracenote_faults(_faultless(take, seed), kind.code, FAULTY_SHARE, tap_s, seed)
            true_s = [each.note.onset_s for each in played if each.slip == kind.code]
            counts += _matches(true_s, _coach(played, take.tune if scored else None), kind)
        print(f"{kind.code}, with {'the' if scored else 'no'} score: {_f1(counts)}")


def _hesitations(takes: list[Take]) -> None:
    counts, dice = Counter[str](), random.Random(0)
    for seed, take in enumerate(takes):
        played = _faultless(take, seed)
        held = dice.sample([at for at, each in enumerate(played[:-1]) if each.label == "melody"], HESITATIONS)
        played = hold(played, {at: dice.uniform(*HESITATIONS_S) for at in held})
        counts += _matches([played[at + 1].note.onset_s for at in held], _coach(played, take.tune), Kind.HESITATION)
    print(f"hesitation, with the score: {_f1(counts)}")


def _rhythm(takes: list[Take]) -> None:
    for kind, retime, by in ((Kind.ROUND, habits.pointed, ROUND_RATIO), (Kind.CLIPPED, habits.clipped, CLIPPED_SHARE)):
        told = []
        for seed, take in enumerate(takes):
            tune = retime(take.tune, by)
            if sum(a.quarters != b.quarters for a, b in zip(tune.notes, take.tune.notes)) >= 24:
                told.append(_coach(_faultless(take, seed, tune), take.tune).summary.faults[kind] > 0)
        print(f"{kind.code}: said of {sum(told)} of the {len(told)} takes that have 24 such notes")


def _other_tunes(takes: list[Take]) -> None:
    summaries = [_coach(take.played, other.tune).summary for take, other in pairwise(takes)]
    told = sum(summary.faults[Kind.NOT_THE_TUNE] for summary in summaries)
    graded = sum(grade(summary) is not None for summary in summaries)
    accused = fmean(summary.tally(GradePart.NOTES).faults for summary in summaries)
    print(f"another tune: said of {told} of {len(summaries)}; {graded} graded; {accused:.1f} wrong notes a take")


def _grades(takes: list[Take]) -> None:
    gaps, in_order = [], []
    for take in takes:
        bpm = take.written_bpm / PIPERS[take.player].tempo_share
        marks = [
            [
                grade(_coach(perform(take.tune, piper, bpm * piper.tempo_share, seed=seed), take.tune).summary)
                for seed in (1, 2)
            ]
            for piper in PIPERS.values()
        ]
        pairs = [(first.marks, second.marks) for first, second in marks if first and second]
        gaps += [abs(first - second) for first, second in pairs]
        in_order += [better[0] > worse[0] for better, worse in pairwise(pairs)]
    near = sum(gap <= NEAR_MARKS for gap in gaps)
    print(f"two takes by one player: {fmean(gaps):.1f} marks apart; within {NEAR_MARKS} in {near} of {len(gaps)}")
    print(f"the better player is graded higher in {sum(in_order)} of {len(in_order)}")


def main() -> None:
    held_back = "--tuning" not in sys.argv
    sys.argv = [word for word in sys.argv if word != "--tuning"]
    takes = list(islice(draw(data_folder(__doc__), held_back), TAKES))
    strict = [take for take in takes if is_in_strict_time(take.tune)]
    _false_alarms(takes)
    _gracenotes(takes)
    _hesitations(strict)
    _rhythm(strict)
    _other_tunes(takes)
    _grades(takes[: TAKES // 3])


if __name__ == "__main__":
    main()
