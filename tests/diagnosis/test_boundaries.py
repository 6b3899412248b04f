"""Playing on either side of the line between a fault, nothing to say, and praise."""

import pytest

from livecoach.diagnosis.kinds import Kind
from livecoach.formats.musicxml import reader as musicxml
from livecoach.music.note import Note
from livecoach.practice.digests import Digester
from livecoach.review.export.json_output import of_analysis
from simulators.piper import perform
from tests.support import MARCH, SCALE, coach, config, keys, kinds, piano_score, pipe_notes

OPENING = "E:400 HG:24 LA:400 HG:22 B:400 HG:25 C:400 HG:23 D:400 "
GRIP, OPEN_GRIP = "C:400 LG:55 D:24 LG:33 E:400 ", "C:400 LG:95 D:45 LG:70 E:400 "
TIGHT_GRIP, CRUSHED_GRIP = "C:400 LG:36 D:20 LG:24 E:400 ", "C:400 LG:16 D:14 LG:12 E:400 "

MELODY_AND_CHORD = musicxml.read(
    piano_score([("72:1 74:1 76:1 77:1", ""), ("64+67+72:2 79:1 77:1", ""), ("76:1 74:1 71:1 72:1", "")])
).tunes[0]


def piped(text):
    return coach(pipe_notes(OPENING + text), timed=False, low_a=69)


@pytest.mark.parametrize("before", [OPEN_GRIP * 4, GRIP * 4], ids=["usually open", "usually close"])
def test_a_tight_grip_is_not_crushed_while_it_suits_the_players_gracenotes(before):
    assert kinds(piped(before + TIGHT_GRIP)) == []


def test_a_first_grip_is_held_against_the_players_gracenotes():
    assert kinds(piped("C:400 LG:13 D:12 LG:10 E:400")) == ["crushed"]


@pytest.mark.parametrize(
    ("played", "praised_at"),
    [(GRIP * 7, []), (GRIP * 17, [8, 16]), (GRIP * 7 + CRUSHED_GRIP + GRIP * 7, []), ("C:400 HG:24 E:400 " * 9, [])],
    ids=["seven", "seventeen", "a run broken", "single gracenotes"],
)
def test_every_eighth_clean_embellishment_in_a_row_is_praised(played, praised_at):
    praise = [finding for finding in piped(played).findings if finding.kind is Kind.CLEAN_EMBELLISHMENTS]
    assert [finding.evidence.count for finding in praise] == praised_at


def test_an_embellishment_that_never_came_off_is_kept_in_the_progress_figures():
    (digester := Digester(config(low_a=69))).run(pipe_notes("E:400 LG:55 C:55 D:400 " * 3))
    (movement,) = digester.digest().movements
    assert (movement.played, movement.faults) == (3, 3)


def test_rushing_is_counted_under_the_tempo_and_under_no_bar():
    (finding,) = of_analysis(coach(perform(MARCH, bpm=88, route=range(56)), tune=MARCH, bpm=80))["findings"]
    assert (finding["kind"], finding["topic"], finding["bar"]) == ("rushing", "tempo", None)


@pytest.mark.parametrize(
    ("delays_s", "found"),
    [
        ({67: 0, 64: 0.02, 72: 0.05}, []),
        ({67: 0, 64: 0.05, 72: 0.1}, ["ragged_chord"]),
        ({67: 0, 64: 0.1, 72: 0.2}, ["ragged_chord"]),
        ({67: 0, 64: 0.18, 72: 0.36}, []),
        ({64: 0, 67: 0.05, 72: 0.1}, []),
        ({72: 0, 64: 0.09, 67: 0.1}, []),
        ({72: 0, 64: 0.02, 67: 0.12}, ["ragged_chord"]),
    ],
    ids=["together", "ragged", "very ragged", "broken", "rolled", "the melody leads", "ragged under the melody"],
)
def test_a_written_chord_is_judged_however_briefly_it_is_held(delays_s, found):
    chord = [Note(3 + delay_s, 0.15, midi, 70) for midi, delay_s in delays_s.items()]
    notes = keys([72, 74, 76, 77], [0.5]) + chord + keys([79, 77, 76, 74, 71, 72], [0.5], start_s=4)
    assert kinds(coach(notes, "keyboard", tune=MELODY_AND_CHORD)) == found


def test_a_keyboard_ornament_is_never_a_failed_one():
    notes = keys([67, 69, 76, 77, 74, 72, 71, 72, 67, 64], [0.5] * 4 + [0.07] * 3 + [0.5] * 3)
    played = of_analysis(coach(notes, "keyboard"))["embellishments"]
    assert [(each["family"], each["clean"]) for each in played] == [("turn", True)]


def test_the_unevenness_of_runs_is_their_mean():
    lumpy = keys(SCALE, [0.24, 0.15], start_s=6)
    lumpy = [Note(note.onset_s, note.duration_s, note.midi, (60, 80)[at % 2]) for at, note in enumerate(lumpy)]
    analysis = coach(keys(SCALE, [0.2]) + lumpy, "keyboard", timed=False)
    assert [run.loudness_spread for run in analysis.runs] == pytest.approx([0, 10], abs=0.2)
    assert analysis.summary.run_spreads == pytest.approx((0.225 / 2, 10 / 2), rel=0.03)
