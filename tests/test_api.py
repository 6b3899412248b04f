import json
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import livecoach
from simulators.piper import INTERMEDIATE, notes_of, perform
from tests.support import MARCH, coach


def test_little_is_exported():
    assert livecoach.__all__ == ["Coach", "CoachError"]


def test_feeding_notes_gives_what_analysis_gives():
    take, listener = notes_of(perform(MARCH, INTERMEDIATE)), livecoach.Coach(tune="Practice March")
    lines = [
        line for note in take for line in listener.feed(note.onset_s, note.duration_s, note.midi)
    ] + listener.finish()
    analysis = coach(take, tune=MARCH)
    assert [(line["label"], line["score_index"]) for line in lines if line["type"] == "note"] == [
        (n.label, n.score_index) for n in analysis.notes
    ]
    assert [line["message"] for line in lines if line["type"] == "finding"] == [
        finding.message for finding in analysis.faults
    ]


def test_chords_are_fed_a_note_at_a_time():
    listener = livecoach.Coach("keyboard")
    lines = [
        line for note in [(0, 2, 48), (0, 0.5, 64), (0.5, 0.5, 65)] for line in listener.feed(*note)
    ] + listener.finish()
    assert sorted((line["midi"], line["duration_s"]) for line in lines) == [(48, 2), (64, 0.5), (65, 0.5)]


@pytest.mark.parametrize("note", [(0.5, 1, 69), (2, -1, 69), (float("nan"), 1, 69), (2, 1, 200)])
def test_a_bad_note_is_refused(note):
    listener = livecoach.Coach()
    listener.feed(1, 0.5, 69)
    with pytest.raises(livecoach.CoachError):
        listener.feed(*note)


def fed(notes, *arguments):
    listener = livecoach.Coach(*arguments)
    lines = [line for note in notes for line in listener.feed(*note)] + listener.finish()
    return [(line["onset_s"], line["duration_s"], line["midi"]) for line in lines if line["type"] == "note"]


def test_a_drone_is_left_out_and_overlaps_are_cut_as_they_are_from_a_port():
    assert fed([(0, 3, 45), (0.5, 0.52, 69), (1, 0.52, 71), (1.5, 0.5, 74)]) == [
        (0.5, 0.5, 69),
        (1, 0.5, 71),
        (1.5, 0.5, 74),
    ]


@pytest.mark.parametrize("instrument", ["pipes", "keyboard"])
def test_a_note_struck_again_is_not_ended_by_the_first_ones_release(instrument):
    assert fed([(-1, 0.8, 69), (-0.5, 1, 69)], instrument) == [(-1, 0.5, 69), (-0.5, 1, 69)]


def test_more_may_be_fed_after_finishing_even_before_the_last_note_would_have_ended():
    listener = livecoach.Coach()
    listener.feed(0, 5, 69)
    listener.finish()
    listener.feed(1, 0.5, 71)
    assert [(line["onset_s"], line["duration_s"]) for line in listener.finish()] == [(1, 0.5)]


NOT_NUMBERS = ["80", b"80", [80], {}, 80j, np.array([80, 81]), float("nan"), float("inf"), 1e300, -1e300, 10**5000]


@pytest.mark.parametrize("name", ["onset_s", "duration_s", "midi", "velocity"])
def test_what_is_no_fit_number_is_refused_by_name_and_changes_nothing(name):
    listener = livecoach.Coach()
    listener.feed(1, 0.5, 69)
    for value in [*NOT_NUMBERS, None]:
        with pytest.raises(livecoach.CoachError, match=rf"^{name} cannot be .*\. Give a number from"):
            listener.feed(**{"onset_s": 2, "duration_s": 1, "midi": 71} | {name: value})
    assert [(line["midi"], line["duration_s"]) for line in listener.finish()] == [(69, 0.5)]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("bpm", [*NOT_NUMBERS, 19, 301]),
        ("low_a", [*NOT_NUMBERS, 69.5, 116]),
        ("instrument", [*NOT_NUMBERS, None, "banjo\n"]),
        ("tune", [5, ["a"], "a\0.bww", "x" * 5000 + ".bww", "~nobody-at-all/a.bww", "\ud800.bww"]),
        ("profile", [5, ["a"], "a\0.json", "x" * 5000 + ".json", "no\none"]),
    ],
)
def test_a_bad_choice_is_refused_in_one_line(name, values):
    for value in values:
        with pytest.raises(livecoach.CoachError) as refused:
            livecoach.Coach(**{name: value})
        assert "\n" not in str(refused.value)


def test_any_kind_of_real_number_is_taken_and_feedback_stays_plain():
    listener = livecoach.Coach(bpm=np.int64(80), low_a=69.0)
    lines = listener.feed(Fraction(1, 2), Decimal("0.25"), np.uint8(69)) + listener.finish()
    assert [(line["onset_s"], line["duration_s"]) for line in json.loads(json.dumps(lines))] == [(0.5, 0.25)]


@pytest.mark.parametrize("instrument", ["pipes", "keyboard", "melody"])
def test_the_furthest_times_allowed_are_coached(instrument):
    notes = [(-1e10, 0.5, 69), (0, 86_400, 71), (86_400, 0.5, 73), (1e10, 86_400, 74)]
    assert [midi for _, _, midi in fed(notes, instrument)] == [69, 71, 73, 74]
