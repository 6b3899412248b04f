"""What is and is not a change of tempo, on beats whose times are exact."""

import random
from itertools import accumulate

import pytest

from benchmarks.takes import hold
from livecoach.engine.timing.beat import Beat
from livecoach.engine.timing.tempo import Tempo
from livecoach.events import TempoShift
from simulators.piper import EXACT, perform
from tests.support import MARCH, coach, kinds


def ramp(first_bpm, last_bpm, beats):
    return [60 / (first_bpm + (last_bpm - first_bpm) * at / beats) for at in range(beats)]


def beats_after(gaps_s):
    return [Beat(0.0, None), *(Beat(time_s, 1) for time_s in accumulate(gaps_s))]


def measure(beats, **options):
    tempo = Tempo(**options)
    return [each for beat in beats for each in tempo.push(beat)]


def said(beats, **options):
    shifts = [each for each in measure(beats, **options) if isinstance(each, TempoShift)]
    return ["rushing" if shift.estimate.drift > 0 else "dragging" for shift in shifts]


@pytest.mark.parametrize(("last_bpm", "kind"), [(40, "rushing"), (32.5, "dragging")])
def test_a_short_slow_take_is_judged(last_bpm, kind):
    assert said(beats_after(ramp(36, last_bpm, 16))) == [kind]


@pytest.mark.parametrize("target_bpm", [None, 60])
@pytest.mark.parametrize("places", [[2], [12], [30], [30, 31], [3, 20, 38]])
def test_a_hesitation_leaves_the_tempo_as_it_was(places, target_bpm):
    beats = beats_after([1.6 if at in places else 1.0 for at in range(50)])
    assert said(beats, target_bpm=target_bpm) == []
    assert {round(estimate.bpm) for estimate in measure(beats, target_bpm=target_bpm)[1:]} == {60}


def test_a_hesitation_is_not_dragging_when_a_score_is_followed():
    take = perform(MARCH, EXACT, 56)
    melody = [at for at, played in enumerate(take) if played.label == "melody"]
    assert "dragging" not in kinds(coach(hold(take, {melody[60]: 0.7}), tune=MARCH))


def test_hesitations_do_not_hide_rushing():
    gaps_s = [gap_s + (0.8 if at % 12 == 8 else 0) for at, gap_s in enumerate(ramp(60, 68, 54))]
    assert said(beats_after(gaps_s)) == ["rushing"]


def test_stopping_on_a_note_and_beginning_again_slower_is_not_dragging():
    assert said(beats_after([0.75] * 40 + [2.5] + [0.88] * 40)) == []


@pytest.mark.parametrize(("resumed", "expected"), [(True, ["rushing"]), (False, [])])
def test_drift_is_measured_across_a_lost_count_but_not_across_a_pause(resumed, expected):
    beats = beats_after(ramp(60, 67, 48))
    for at in (14, 28, 40):
        beats[at] = beats[at]._replace(beats=None, resumed=resumed)
    assert said(beats) == expected


def test_drift_is_heard_through_notes_too_long_to_count():
    take = perform(MARCH, EXACT, 76, ramp=0.11)
    melody = [at for at, played in enumerate(take) if played.label == "melody"]
    held = hold(take, dict.fromkeys(melody[30::30], 5.0))
    assert [kind for kind in kinds(coach(held)) if kind != "hesitation"] == ["rushing"]


def test_offbeats_taken_for_beats_are_not_dragging():
    """The short note of a dotted pair comes three quarters of the way through the beat, but is counted as a half."""
    beats = beats_after([0.6] * 40)
    for _ in range(8):
        for gap_s, count in ((0.45, 0.5), (0.6, 1), (0.6, 1), (0.6, 1), (0.6, 1)):
            beats.append(Beat(beats[-1].time_s + gap_s, count))
    assert said(beats) == []


def test_free_time_is_judged_only_against_a_tempo_that_was_set():
    dice = random.Random(1)
    beats = beats_after(ramp(50, 38, 70))
    loose = [beat._replace(time_s=beat.time_s + dice.uniform(-0.16, 0.16)) for beat in beats]
    assert (said(beats), said(loose), said(loose, target_bpm=50)) == (["dragging"], [], ["dragging"])


def test_a_short_take_by_an_unsteady_player_is_judged():
    beats = beats_after(ramp(70, 76.5, 30))
    uneven = [beat._replace(time_s=beat.time_s + 0.02 * (-1) ** at) for at, beat in enumerate(beats)]
    assert said(uneven) == ["rushing"]
