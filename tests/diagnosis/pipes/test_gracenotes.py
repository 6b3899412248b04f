"""Gracenotes out of step or heavy, and embellishments judged against the player's own size at that moment."""

from dataclasses import replace

import pytest

from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.assessment.grade import grade
from livecoach.diagnosis.feedback import Subject
from simulators.habits import with_gracenote_faults
from simulators.piper import BEGINNER, EXPERT, INTERMEDIATE, perform
from tests.support import MARCH, coach, from_abc, kinds, pipe_notes

SMALL = "E:400 HG:30 LA:400 HG:28 B:400 HG:33 C:400 HG:30 D:400 HG:27 B:400 "
OPEN = "E:900 HG:150 LA:900 HG:140 B:900 HG:165 C:900 HG:150 D:900 HG:135 B:900 "
TAIL = " HG:30 LA:400 HG:29 B:400 HG:31 C:400"


def piped(text):
    return coach(pipe_notes(text), timed=False, low_a=69)


@pytest.mark.parametrize(
    ("played", "kind", "short", "detail", "after_s"),
    [
        ("C:18 HG:30 C:400", "late_gracenote", "Gracenote late: B to C", "The C sounded for 18 ms before the", 0),
        ("HG:30 B:18 C:400", "early_gracenote", "Gracenote early: B to C", "The B came back for 18 ms after the", 0.03),
    ],
)
def test_a_gracenote_out_of_step_is_named_and_no_finger_is_blamed(played, kind, short, detail, after_s):
    analysis = piped(SMALL * 2 + played + TAIL)
    (finding,) = analysis.faults
    assert (finding.kind.code, finding.short) == (kind, short)
    assert finding.message.startswith(f"{short}. {detail} G gracenote")
    assert finding.time_s == pytest.approx(pipe_notes(SMALL * 2)[-1].end_s + after_s, abs=0.001)
    assert [note.label for note in analysis.notes[-9:-6]] == [
        *(("stray", "grace") if kind == "late_gracenote" else ("grace", "stray")),
        "melody",
    ]
    assert finding.evidence.subject == Subject(2, 3, "gg")
    assert [each.name for each in finding.evidence.fingerings if each.slip] == ["C" if not after_s else "B"]


@pytest.mark.parametrize("kind", ["late_gracenote", "early_gracenote"])
@pytest.mark.parametrize("piper", [EXPERT, BEGINNER], ids=["expert", "beginner"])
def test_they_are_found_in_a_tune_with_no_score_and_nothing_else_is_blamed(kind, piper):
    take = perform(MARCH, replace(piper, slips=0), 76 * piper.tempo_share, seed=4)
    take = with_gracenote_faults(take, kind, 0.4, piper.tap_s)
    true_s = [each.note.onset_s for each in take if each.slip]
    analysis = coach(take, timed=False)
    said_ms = {round(finding.time_s * 1000) for finding in analysis.faults}
    assert set(kinds(analysis)) == {kind} and len(said_ms) >= 3
    assert all(min(abs(each - 1000 * true) for true in true_s) < 2 for each in said_ms)
    assert advice.priorities(analysis.summary)[0].cure.startswith("Hold the gracenote long")


@pytest.mark.parametrize(("length_ms", "found"), [(60, []), (130, ["heavy_gracenote"])])
def test_a_heavy_gracenote_is_several_times_the_players_own(length_ms, found):
    tune_so_far = SMALL * 6
    analysis = piped(f"{tune_so_far}HG:{length_ms} C:300{TAIL}")
    assert kinds(analysis) == found
    assert [each.message for each in analysis.faults] == ["Heavy G gracenote on C: 130 ms, against your usual 30 ms"][
        : len(found)
    ]


def test_heavy_gracenotes_cost_marks():
    take = perform(MARCH, replace(INTERMEDIATE, slips=0, spread=0.25), 66, seed=1)
    heavy = with_gracenote_faults(take, "heavy_gracenote", 0.3, INTERMEDIATE.tap_s)
    clean, faulty = (coach(each, tune=MARCH) for each in (take, heavy))
    assert (set(kinds(faulty)), kinds(clean)) == ({"heavy_gracenote"}, [])
    assert "good gracenotes 20 of 22 (82)" in grade(faulty.summary).reasons
    assert grade(faulty.summary).marks < grade(clean.summary).marks


@pytest.mark.parametrize(
    "played",
    [
        SMALL * 3 + "-:1500 " + OPEN * 2,
        OPEN * 2 + "LG:300 D:150 LG:250 E:900 " * 2 + "-:1500 " + (SMALL + "LG:45 D:28 LG:35 E:400 ") * 3,
        (SMALL + "E:200 LG:30 D:30 C:30 D:400 ") * 4,
    ],
    ids=["opening out", "up to tempo", "every part one size"],
)
def test_open_practice_a_change_of_gear_and_tight_even_fingers_are_no_fault(played):
    assert kinds(piped(played)) == []


def test_a_gracenote_that_came_in_one_packet_with_its_note_still_sounded():
    analysis = piped(SMALL * 3 + "HG:1 C:400" + TAIL)
    assert (analysis.notes[-8].label, kinds(analysis)) == ("grace", [])


@pytest.mark.parametrize(
    ("doubling", "flaw"),
    [
        ("HG:70 C:55 D:22", "its first gracenote is far the longer, at 70 + 55 + 22 ms"),
        ("HG:32 C:15 D:30", "the note between its gracenotes all but vanishes, at 32 + 15 + 30 ms"),
        ("HG:36 C:55 D:24", None),
    ],
)
def test_a_doubling_out_of_proportion_is_said_once(doubling, flaw):
    analysis = piped(SMALL + f"E:400 {doubling} C:400 " * 14)
    said = [f"The doubling on C is out of proportion: {flaw}"] if flaw else []
    assert [finding.message for finding in analysis.faults] == said
    assert any("doubling on C came off" in each for each in advice.strengths(analysis.summary)) == (not flaw)


def test_a_rare_movement_played_as_written_is_no_near_miss():
    tune = from_abc("{g}A2 {g}B2 {g}c2 e2 | {g}f2 {gd}c2 e2 {g}B2 |" * 3)
    take = perform(tune, bpm=70)
    assert (kinds(coach(take, tune=tune)), set(kinds(coach(take)))) == ([], {"near_miss"})


@pytest.mark.parametrize(
    ("second", "said"), [("B:400 C:18 HG:30 C:400", "most often"), ("C:400 D:18 HG:30 D:400", "once")]
)
def test_the_advice_names_the_commonest_change_only_if_there_is_one(second, said):
    (cause,) = advice.priorities(piped(f"{SMALL * 2}C:18 HG:30 C:400 HG:30 LA:400 HG:30 {second}{TAIL}").summary)
    assert cause.text == f"The gracenote came after its change of note 2 times, {said} from B to C."
