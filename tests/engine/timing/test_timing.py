import re
from dataclasses import replace

import pytest

from simulators.piper import EXACT, EXPERT, perform
from tests.support import MARCH, REEL, TUNES, coach, from_abc, kinds

STEADY = replace(EXPERT, slips=0)
JIG = from_abc(
    "|: {g}A{d}A{e}A {g}ecA | {g}fed {gef}e2c | {g}B{d}B{e}B {g}dcB | {g}cde {gfg}f2e :|" * 4, "M:6/8\nL:1/8\nK:Hp"
)
STRATHSPEY = from_abc("|: {g}A>{d}A {gcd}c<e {g}f>e {gcd}c<{e}A | {g}B>c {Gdc}d<f {gef}e>c {gBd}B2 :|" * 5)
HORNPIPE = from_abc("|: {g}A>Bc>d {g}e>fe>c | {g}d>ef>d {gef}e2{g}c>{d}A :|" * 6, "M:2/4\nL:1/16\nK:Hp")


@pytest.mark.parametrize("follow", [False, True])
@pytest.mark.parametrize(
    ("tune", "bpm"),
    [(MARCH, 80), (STRATHSPEY, 112), (REEL, 74), (JIG, 116), (HORNPIPE, 76), (TUNES["Amazing Grace"], 60)],
)
def test_a_steady_tempo_is_measured_and_left_alone(tune, bpm, follow):
    analysis = coach(perform(tune, STEADY, bpm, seed=1), tune=tune if follow else None)
    assert analysis.summary.tempo_bpm == pytest.approx(bpm, rel=0.03)
    assert analysis.faults == []


@pytest.mark.parametrize(("ramp", "kind"), [(0.16, "rushing"), (-0.16, "dragging")])
def test_drift_is_said_once_with_its_size(ramp, kind):
    (finding,) = coach(perform(MARCH, STEADY, 78, ramp)).faults
    began, reached = map(
        int, re.fullmatch(rf"{kind.capitalize()}: (\d+) to (\d+) over \d+ s", finding.message).groups()
    )
    assert began == pytest.approx(78, abs=3)
    assert (reached - began) * ramp > 0


def test_a_set_tempo_is_measured_against():
    (finding,) = coach(perform(MARCH, EXACT, 88), bpm=78).faults
    assert finding.message == "Rushing: 88 against the 78 you set"


def test_starting_again_slower_after_a_pause_is_not_drift():
    first = perform(MARCH, STEADY, 84)
    assert kinds(coach(first + perform(MARCH, STEADY, 72, start_s=first[-1].note.end_s + 1.5))) == []


@pytest.mark.parametrize(("tune", "bpm"), [(STRATHSPEY, 112), (JIG, 112)])
def test_going_straight_into_another_tune_is_not_drift(tune, bpm):
    first = perform(MARCH, EXACT, 80)
    analysis = coach(first + perform(tune, EXACT, bpm, start_s=first[-1].note.end_s))
    assert kinds(analysis) == []
    assert analysis.estimates[-1].bpm == pytest.approx(bpm, rel=0.03)


def test_nothing_is_said_of_a_few_notes():
    assert coach(perform(MARCH, route=range(4))).summary.tempo_bpm is None


def test_the_dot_to_cut_ratio_and_the_steadiness():
    exact, loose = (coach(perform(STRATHSPEY, piper, 110)).summary for piper in (EXACT, replace(EXACT, jitter_s=0.025)))
    assert exact.dot_ratio == pytest.approx(3, abs=0.2)
    assert exact.wobble_s < 0.005 < 0.012 < loose.wobble_s


def test_lateness_is_measured_against_the_metronome():
    analysis = coach(perform(MARCH, EXACT, 80, start_s=1.04), bpm=80, grid_s=1.0, tune=MARCH)
    assert {round(estimate.late_s, 2) for estimate in analysis.estimates} == {0.04}


@pytest.mark.parametrize(("placement", "first"), [("taught", 3), ("on", 0), ("before", 3)])
def test_a_grip_is_counted_on_its_side_of_the_beat(placement, first):
    take = perform(from_abc("{g}A2 {g}B2 {g}c2 {GdG}e2"))
    assert coach(take, placement=placement).spans[-1].time_s == pytest.approx(take[-4 + first].note.onset_s)
