"""Hesitations, round playing, clipped long notes and the metronome; and the practice that is no fault."""

from dataclasses import replace

import pytest

from benchmarks.takes import hold
from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.assessment.grade import grade
from simulators.habits import clipped, pointed
from simulators.piper import EXACT, INTERMEDIATE, notes_of, perform
from tests.support import MARCH, coach, from_abc, kinds

CLEAN = replace(INTERMEDIATE, slips=0)
POINTED = from_abc("{g}A>B c>d {g}e>f e>c | {g}d>f e>d {g}c>A B>c |" * 4, "M:4/4\nL:1/8\nK:Hp")
EVEN = from_abc("{g}A2 {g}Bc {g}e2 fe | {g}d2 cB {g}A2 {g}Bd | {g}f2 ec {gef}e2 dB | {g}c2 BA {g}B2 {g}de |" * 3)


def place_of(take, score_index):
    return next(at for at, each in enumerate(take) if each.score_index == score_index)


def with_silence(take, at, silent_s):
    held = hold(take, {at: silent_s})
    return [*held[:at], take[at], *held[at + 1 :]]


@pytest.mark.parametrize(("extra_s", "found"), [(0.2, []), (0.9, ["hesitation"])])
def test_a_note_held_to_think(extra_s, found):
    take = perform(EVEN, EXACT, 70)
    at = place_of(take, 14)
    held = hold(take, {at: extra_s})
    analysis = coach(held, tune=EVEN)
    assert kinds(analysis) == found
    for finding in analysis.faults:
        assert finding.short == "Hesitation before the doubling on E, part 1, bar 3"
        assert finding.message == "Part 1, bar 3: you held on for an extra 0.9 s before the doubling on E"
        assert finding.time_s == pytest.approx(held[at + 1].note.onset_s, abs=0.002)


@pytest.mark.parametrize(
    ("silent_s", "said"), [(0.8, []), (3, ["you stopped for 3.0 s before the doubling on E"]), (9, [])]
)
def test_a_stop_is_a_hesitation_but_a_breath_is_not_and_nor_is_leaving_off(silent_s, said):
    take = perform(EVEN, EXACT, 70)
    analysis = coach(with_silence(take, place_of(take, 14), silent_s), tune=EVEN)
    assert [finding.message.split(": ")[1] for finding in analysis.faults] == said


def test_the_gracenote_after_a_breath_may_be_left_out():
    take = perform(EVEN, EXACT, 70)
    at = place_of(take, 26)
    without = [*take[: at + 1], *take[at + 2 :]]
    joined = [*take[:at], *hold(take[at : at + 1], {0: take[at + 1].note.duration_s}), *take[at + 2 :]]
    assert kinds(coach(with_silence(without, at, 0.6), tune=EVEN)) == []
    assert kinds(coach(joined, tune=EVEN)) == ["missed_ornament"]


def test_a_slow_air_is_free_in_time():
    air = replace(EVEN, kind="Slow Air")
    take = perform(air, EXACT, 70)
    assert kinds(coach(hold(take, {place_of(take, 14): 1.2}), tune=air)) == []


def test_going_back_at_half_speed_is_no_hesitation():
    first = perform(EVEN, CLEAN, 80, route=range(20))
    again = perform(EVEN, CLEAN, 40, route=range(20), start_s=first[-1].note.end_s + 1.5)
    assert "hesitation" not in kinds(coach(first + again, tune=EVEN))


def test_notes_that_a_chanter_cannot_part_are_not_called_missed():
    tune = from_abc("{g}A2 Bc {g}d2 d2 | {g}f2 ec {g}B2 B2 |" * 4)
    assert kinds(coach(perform(tune, EXACT, 70), tune=tune)) == []


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("ratio", "found"), [(1.2, ["round"]), (2.4, []), (4.5, [])])
def test_round_playing(ratio, found, seed):
    analysis = coach(perform(pointed(POINTED, ratio), CLEAN, 60, seed=seed), tune=POINTED)
    assert kinds(analysis) == found
    for finding in analysis.faults:
        assert finding.short == "Round: hold the dots, cut the cuts"
        assert finding.evidence.ratio == pytest.approx(1.2, abs=0.25)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("share", "found"), [(0.7, True), (0.96, False), (1.1, False)])
def test_clipped_long_notes(share, found, seed):
    analysis = coach(perform(clipped(EVEN, share), CLEAN, 66, seed=seed), tune=EVEN)
    shares = [finding.evidence.share for finding in analysis.faults if finding.kind.code == "clipped"]
    assert shares == ([pytest.approx(0.7, abs=0.06)] if found else [])


def test_a_habit_costs_marks_and_is_given_its_cure():
    summary = coach(perform(pointed(POINTED, 1.2), EXACT, 60), tune=POINTED).summary
    (cause,) = advice.priorities(summary)
    assert cause.text == "Your dots and cuts are evened out: 1.2 to 1, where 3 to 1 is written."
    assert cause.cure == "Exaggerate the dot."
    assert (grade(summary).marks, grade(summary).habits) == (96, ["round playing"])


@pytest.mark.parametrize(("wait_s", "said"), [(0.03, []), (0.2, ["Beat lost at the doubling: 193 ms late"])])
def test_the_embellishment_at_which_the_beat_is_usually_lost(wait_s, said):
    take = perform(MARCH, EXACT, 70)
    before = [at for at, each in enumerate(take[:-1]) if each.label == "melody" and take[at + 1].ornament == "doubling"]
    analysis = coach(hold(take, dict.fromkeys(before, wait_s)), tune=MARCH)
    assert [finding.short for finding in analysis.faults if finding.kind.code == "beat_lost"] == said


@pytest.mark.parametrize(
    ("late_s", "said"), [(-0.05, ["Ahead of the click by 50 ms"]), (0.01, []), (0.06, ["Behind the click by 60 ms"])]
)
def test_playing_off_the_metronome_as_a_habit(late_s, said):
    notes = notes_of(perform(EVEN, EXACT, 80, start_s=3 + late_s))
    analysis = coach(notes, tune=EVEN, bpm=80, grid_s=3.0)
    assert [finding.short for finding in analysis.faults] == said
    assert kinds(coach(notes, tune=EVEN, bpm=80)) == []


@pytest.mark.parametrize(("ramp", "found"), [(0.16, {"rushing"}), (0, set()), (-0.16, {"dragging"})])
def test_hesitations_neither_hide_a_drift_nor_make_one(ramp, found):
    take = perform(MARCH, EXACT, 76, ramp=ramp)
    held = hold(take, {place_of(take, index): 1.0 for index in range(9, 100, 15)})
    assert set(kinds(coach(held, tune=MARCH))) == {"hesitation", *found}
