"""What is to be worked on, what went well, and the grade, word for word."""

from dataclasses import replace

import pytest

from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.assessment.grade import grade
from livecoach.music.note import Note
from simulators.piper import EXACT, perform
from tests.support import LINE, MARCH, SCALE, coach, keys, pipe_line, pipe_notes

OPENING = "E:400 HG:24 LA:400 HG:22 B:400 HG:25 C:400 HG:23 D:400 "
CLEAN, CROSSED = "D:400 E:400 ", "D:400 LG:12 E:400 "
THROW, NEAR_MISS = "E:400 LG:55 D:24 C:55 D:400 ", "E:400 LG:55 C:55 D:400 "


def piped(text):
    return coach(pipe_notes(text), timed=False, low_a=69).summary


def to_work_on(summary):
    return [f"{each.text} {each.cure}" for each in advice.priorities(summary)]


def at_80(bpm):
    return coach(perform(MARCH, bpm=bpm), tune=MARCH, bpm=80).summary


def runs(*gaps):
    notes = [note for at, gaps_s in enumerate(gaps) for note in keys(SCALE, gaps_s, 1 + 5 * at)]
    return coach(notes, "keyboard", timed=False).summary


@pytest.mark.parametrize(
    ("played", "said"),
    [
        (CROSSED + CLEAN * 4, []),
        (CROSSED * 2 + CLEAN * 3, ["D to E: a crossing noise in 2 of 5. Play it slowly, lifting first."]),
        (NEAR_MISS * 2 + THROW, ["The light throw on D: 2 of 3 did not come off. Open it out."]),
        (
            "E:400 HG:12 C:55 D:50 C:400 " * 6,
            [
                "The doubling on C is out of proportion: its second gracenote is far the longer, at 12 + 55 + 50 ms."
                " Play it open and even, then close it."
            ],
        ),
        ("E:400 HG:23 C:52 D:23 C:400 " * 6, []),
    ],
    ids=["one slip", "two slips", "near misses", "uneven", "even"],
)
def test_what_a_piper_is_to_work_on(played, said):
    assert to_work_on(piped(OPENING + played)) == said


def test_only_the_three_worst_are_given_and_the_worst_first():
    slips = {"B": 2, "D": 6, "C": 3}
    played = "".join(f"{name}:400 LG:12 E:400 " * times for name, times in slips.items()) + NEAR_MISS * 4
    assert [text.split(":")[0] for text in to_work_on(piped(OPENING + played))] == [
        "The light throw on D",
        "D to E",
        "C to E",
    ]


def test_the_weakest_phrase_is_the_one_with_most_faults():
    notes = [
        replace(played.note, midi=81) if played.score_index in (4, 23, 51) else played.note
        for played in perform(MARCH, route=range(56))
    ]
    assert to_work_on(coach(notes, tune=MARCH).summary) == [
        "Your weakest phrase in Practice March is part 1, bars 6-8, with 2 faults. Loop it slowly."
    ]


@pytest.mark.parametrize(("bpm", "word"), [(88, "rushing"), (72, "dragging")])
def test_a_tempo_that_was_not_held_is_named_and_not_praised(bpm, word):
    summary = at_80(bpm)
    assert to_work_on(summary) == [f"You were {word}. Play it with the metronome."]
    assert advice.strengths(summary) == advice.strengths(at_80(80))[:-1]
    assert grade(summary).reasons[-1] == "tempo held within 10% (50)"


def test_what_a_pianist_is_to_work_on():
    brushed = [*keys([60, 64, 67, 72], [0.5]), Note(1.505, 0.03, 65, 30), Note(2.005, 0.03, 69, 30)]
    ragged = [Note(start_s + 0.05 * at, 1, midi) for start_s in (1, 3, 5) for at, midi in enumerate((64, 67, 60))]
    assert [to_work_on(coach(notes, "keyboard").summary) for notes in (brushed, ragged)] == [
        ["A neighbouring key was brushed 2 times. Aim for the middle of each key."],
        ["3 chords were ragged. Bring the notes of each chord down together."],
    ]
    assert to_work_on(runs([0.24, 0.15], [0.2], [0.24, 0.15])) == ["2 runs were uneven. Practise them slowly."]


def test_a_faultless_take():
    summary = at_80(80)
    assert advice.priorities(summary) == []
    assert advice.strengths(summary) == [
        "91 of 91 tricky changes were clean.",
        "The doubling on C came off all 10 times.",
        "Every note was as written.",
        "You held the tempo at 80.",
    ]
    assert grade(summary) == (
        100,
        [
            "clean changes 91 of 91 (100)",
            "good gracenotes 22 of 22 (100)",
            "clean embellishments 48 of 48 (100)",
            "notes as written 110 of 110 (100)",
            "beat steady to 0 ms (100)",
            "tempo held within 0% (100)",
        ],
        [],
    )


@pytest.mark.parametrize(("slips", "said"), [(2, ["19 of 21 tricky changes were clean."]), (3, [])])
def test_changes_are_praised_when_nine_in_ten_are_clean(slips, said):
    assert advice.strengths(piped(CLEAN * (11 - slips) + CROSSED * slips)) == said


@pytest.mark.parametrize(
    ("last", "said"),
    [(THROW, ["The light throw on D came off all 4 times."]), (NEAR_MISS, [])],
    ids=["clean", "one failed"],
)
def test_an_embellishment_is_praised_only_if_it_never_failed(last, said):
    assert advice.strengths(piped(OPENING + THROW * 3 + last)) == ["12 of 12 tricky changes were clean.", *said]


@pytest.mark.parametrize(
    ("changes", "praised"),
    [({}, True), ({8: "D"}, False), ({8: ""}, False), ({8: "B E"}, False), ({7: "C"}, False), ({8: "HG:23 B"}, False)],
    ids=str,
)
def test_any_departure_from_the_score_forfeits_its_praise(changes, praised):
    again = [replace(note, onset_s=note.onset_s + 10) for note in pipe_line(400, changes)]
    summary = coach(pipe_line(400, {}) + again, tune=LINE).summary
    assert ("Every note was as written." in advice.strengths(summary)) == praised


@pytest.mark.parametrize(("slips", "clean", "marks"), [(0, 79, 100), (10, 69, 75), (20, 59, 49), (40, 39, 0)])
def test_changes_earn_nothing_once_half_go_wrong(slips, clean, marks):
    summary = piped(CLEAN * (40 - slips) + CROSSED * slips)
    assert grade(summary) == (marks, [f"clean changes {clean} of 79 ({marks})"], [])


def test_runs_are_graded():
    assert grade(runs(*[[0.2]] * 8, *[[0.24, 0.15]] * 2)) == (60, ["even runs 8 of 10 (60)"], [])


def test_the_grade_is_the_mean_of_its_parts():
    piper = replace(EXACT, jitter_s=0.025, slips=0.15, wrong_notes=0.05, missed_ornaments=0.05)
    assert grade(coach(perform(MARCH, piper, 84), tune=MARCH, bpm=80).summary) == (
        87,
        [
            "clean changes 80 of 91 (76)",
            "good gracenotes 21 of 22 (91)",
            "clean embellishments 46 of 46 (100)",
            "notes as written 104 of 110 (89)",
            "beat steady to 18 ms (92)",
            "tempo held within 5% (75)",
        ],
        [],
    )
