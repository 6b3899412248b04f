from dataclasses import replace

import pytest

from livecoach.formats.musicxml import reader as musicxml
from livecoach.music.note import Note
from livecoach.review.export.json_output import of_analysis
from tests.support import SCALE, STUDY, coach, keys, kinds

PIECE = musicxml.read(STUDY).tunes[0]


def play(steps=None, staff=None, start_s=1.0, warp=lambda quarters: 0.5 * quarters):
    """The bars at these steps of the playing order: (the written note's id, the note)."""
    played, now = [], 0.0
    for step in range(len(PIECE.order)) if steps is None else steps:
        for note in (n.written for n in PIECE.notes if n.step == step and staff in (None, n.written.staff)):
            onset_s = start_s + warp(now + note.start) + 0.004 * note.staff
            played += [(id, Note(onset_s - 0.07, 0.06, midi, 60)) for midi, id in zip(note.graces, note.grace_ids)]
            played.append((note.id, Note(onset_s, 0.45 * note.quarters, note.midi, 70)))
        now += 4
    return sorted(played, key=lambda pair: pair[1].onset_s)


def follow(played):
    return coach([note for _, note in played], "keyboard", tune=PIECE)


@pytest.mark.parametrize(
    "how",
    [
        {},
        {"steps": [0, 1, 2, 3, 8, 9, 10, 11]},
        {"staff": 1},
        {"staff": 2},
        {"steps": [9, 10, 11]},
        {"warp": lambda q: 0.4 * q + 0.008 * q * q + 1.5 * (q > 15.5)},
    ],
    ids=["as written", "repeat skipped", "right hand", "left hand", "from the middle", "rubato and a breath"],
)
def test_every_note_finds_its_written_one(how):
    played = play(**how)
    analysis = follow(played)
    assert [note.score_id for note in analysis.notes] == [id for id, _ in played]
    assert analysis.faults == []


def test_a_restart_is_followed():
    first = play([0, 1, 2])
    played = first + play([0, 1, 2, 3], start_s=first[-1][1].end_s + 2)
    analysis = follow(played)
    assert [note.score_id for note in analysis.notes] == [id for id, _ in played]
    assert analysis.faults == []


def test_mistakes_are_named_by_bar_and_hand():
    played = [(id, replace(n, midi=n.midi + 1) if id == "n35" else n) for id, n in play([8, 9, 10, 11]) if id != "n47"]
    extra = Note(5.75, 0.2, 91, 70)
    assert [finding.message for finding in follow([*played, (None, extra)]).faults] == [
        "Bar 5, right hand: F#5 for F5",
        "Bar 6, left hand: the E3 was left out",
        "Bar 7, right hand: an extra G6",
    ]


def test_a_written_trill_may_be_realised_freely():
    played = [(id, note) for id, note in play(range(4)) if (note.midi, round(note.onset_s, 1)) != (79, 7.0)]
    shakes = [(None, Note(7.0 + 0.09 * at, 0.08, (81, 79)[at % 2], 60)) for at in range(10)]
    analysis = follow(played + shakes)
    assert [note.ornament for note in analysis.notes if note.midi in (79, 81) and 6.9 < note.onset_s < 7.9] == [
        None
    ] + ["trill"] * 9
    assert analysis.faults == []


@pytest.mark.parametrize(
    ("quick", "gap_s", "name"),
    [
        ([74], 0.06, "gracenote"),
        ([72, 71], 0.07, "mordent"),
        ([74, 72, 71], 0.07, "turn"),
        ([72, 74] * 5, 0.08, "trill"),
    ],
)
def test_ornaments_are_named_with_no_score(quick, gap_s, name):
    tune = keys([67, 69, 76, 77, *quick, 72, 67, 64], [0.5] * 4 + [gap_s] * len(quick) + [0.5] * 3)
    notes = coach(tune + keys([48, 43, 48, 43], [1.0] * 4, 1.01), "keyboard").notes
    assert {note.ornament for note in notes if note.label == "grace"} == {name}
    assert all(note.label == "melody" for note in notes if note.midi < 60)


def test_two_hands_are_two_voices():
    notes = coach(
        keys([72, 74, 76, 77, 79, 77], [0.3] * 6) + keys([48, 50, 52], [0.6] * 3, 1.005, 50), "keyboard"
    ).notes
    assert len({(note.voice, note.midi > 60) for note in notes}) == len({note.voice for note in notes}) == 2


def test_a_brushed_key_is_flagged_but_a_second_is_not():
    tune = keys([60, 64, 67, 72], [0.5] * 4)
    assert [f.message for f in coach([*tune, Note(2.005, 0.03, 69, 30)], "keyboard").faults] == [
        "Brushed A4 on the way to G4"
    ]
    assert kinds(coach([*tune, Note(2.005, 0.45, 69, 66)], "keyboard")) == []


@pytest.mark.parametrize(
    ("order", "step_s", "found"),
    [((64, 67, 60), 0.05, ["ragged_chord"]), ((64, 67, 60), 0.01, []), ((60, 64, 67), 0.05, [])],
)
def test_a_ragged_chord_is_flagged_but_a_roll_is_not(order, step_s, found):
    assert kinds(coach([Note(1 + at * step_s, 1, midi) for at, midi in enumerate(order)], "keyboard")) == found


def test_runs_are_measured_for_evenness():
    even, limping = (coach(keys(SCALE, gaps_s * 6), "keyboard") for gaps_s in ([0.2, 0.2], [0.24, 0.15]))
    assert (kinds(even), kinds(limping)) == ([], ["uneven_run"])
    assert even.runs[0].time_spread < 0.01 < 0.2 < limping.runs[0].time_spread


def test_the_key_is_followed_and_spells_the_notes():
    pitches = [tonic + step for tonic in (65, 64) for step in (0, 4, 7, 5, 2, 11, 12, 9, 7, 4, 0, 7) * 5]
    analysis = coach(keys(pitches, [0.25] * len(pitches)), "keyboard")
    assert [str(change.key) for change in analysis.keys] == ["F major", "E major"]
    assert (analysis.notes[51].name, analysis.notes[-3].name) == ("Bb4", "G#4")


@pytest.mark.parametrize(
    ("low", "high", "joins"),
    [
        ({"velocity": 110}, {"velocity": 30}, 60),
        ({"velocity": 30}, {"velocity": 110}, 64),
        ({}, {"duration_s": 1}, 60),
        ({"duration_s": 1}, {}, 64),
    ],
    ids=["the low is as loud", "the high is as loud", "the high is still held", "the low is still held"],
)
def test_a_note_midway_between_two_voices_joins_the_one_it_is_played_like(low, high, joins):
    third = [replace(Note(1, 0.28, 60, 110), **low), replace(Note(1, 0.28, 64, 110), **high)]
    *earlier, last = of_analysis(coach([*third, Note(1.3, 0.28, 62, 110)], "keyboard"))["notes"]
    assert [note["midi"] for note in earlier if note["voice"] == last["voice"]] == [joins]
