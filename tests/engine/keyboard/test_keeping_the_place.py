"""The keyboard follower: going back, copies of a passage, corrections, and what the page leaves open."""

import random
from dataclasses import replace

import pytest

from livecoach import pipeline
from livecoach.diagnosis.assessment.summary import Summary
from livecoach.diagnosis.feedback import Correction
from livecoach.engine.keyboard import follower_parameters
from livecoach.engine.keyboard.follower import Follower
from livecoach.music import hands
from livecoach.music.note import Hand, Note, to_messages
from livecoach.review.analysis import Analysis
from livecoach.review.export.json_output import as_line
from tests.pianist import AIR, hear, misplaced, notes_in, piece, pitch, play, said, with_bar
from tests.support import config

THEME = ["E5 G5 C6 G5 | C3:4", "F5 A5 D6 A5 | D3:4", "B5 G5 D5 B4 | G2:4", "C5 E5 G5:2 | E3:4"]
MIDDLE = ["Ab4 C5 Eb5 C5 | Ab2:4", "Db5 F5 Bb4 G4 | Bb2:4"]
ENDING = ["F#5 A4 D5 C#5 | F#2:4", "A#4 G#4 F#4 D#4 | B1:4", "E4 B3 A3:2 | A1:4"]
RONDO = piece(*THEME, *MIDDLE, *THEME, *ENDING)
"""Bars 1-4 come again as 7-10."""


def feedback_on(tune, played):
    return list(pipeline.run(to_messages(notes_in(played)), config("keyboard", tune=tune)))


@pytest.mark.parametrize(
    "bars",
    [
        [1, 2, 3, 3, 3, 3, 4, 5],
        [1, 2, 3, 4, 5, 6, 4, 5, 6, 7],
        [1, 2, 3, 4, 5, 6, 7, 1, 2, 3],
        [1, 2, 3, 4, 5, 3.0, 2, 3, 4],
        [1, 2, 3, 3.0, 8, 9, 10],
    ],
    ids=["one bar over and over", "three bars back", "to the top", "back after a pause", "ahead after a pause"],
)
def test_going_elsewhere_to_practise_is_no_fault_and_every_note_is_placed(bars):
    played = play(AIR, bars)
    analysis = hear(AIR, played)
    assert (misplaced(analysis, played), said(analysis), analysis.summary.doubts.total()) == ([], [], 0)


def test_after_a_pause_the_player_is_taken_to_carry_on_into_the_reprise():
    played = play(RONDO, [1, 2, 3, 4, 5, 6, 7.0, 7, 8, 9, 10])
    assert misplaced(hear(RONDO, played), played) == []


@pytest.mark.parametrize("pause", [[], [7.0]], ids=["in flow", "after a pause"])
def test_slips_that_make_a_reprise_like_the_first_time_are_still_slips(pause):
    tune = piece(*THEME, *MIDDLE, THEME[0], "F5 Ab5 Db6 Ab5 | D3:4", *THEME[2:])
    played = play(tune, [1, 2, 3, 4, 5, 6, *pause, 1, 2, 3, 4])
    assert said(hear(tune, played)) == [f"Bar 8, right hand: {name} natural for {name} flat" for name in "ADA"]


def test_when_later_notes_show_which_copy_it_was_the_earlier_ones_are_corrected():
    """The player goes back to the top just where the reprise was due, and slips in bar 2."""
    played = play(RONDO, [1, 2, 3, 4, 5, 6, 7.0, 1, 2, 3, 4, 5, 6])
    at = [name for name, _ in played].index("2.1.2.D6", 20)
    played[at] = played[at][0], replace(played[at][1], midi=pitch("E6"))
    feedback = feedback_on(RONDO, played)
    analysis = Analysis(config("keyboard").instrument, feedback)
    assert (misplaced(analysis, played), said(analysis)) == ([], ["Bar 2, right hand: E6 for D6"])

    lines = [line for each in feedback if (line := as_line(each))]
    notes = [line for line in lines if line["type"] == "note"]
    assert sorted(line["onset_s"] for line in notes) == [note.onset_s for _, note in played]
    assert [line["score_id"] for line in notes if line["midi"] == pitch("E6")] == ["8.1.2.D6"]
    (correction,) = (line for line in lines if line["type"] == "correction")
    assert [each["message"] for each in correction["withdrawn"]] == ["Bar 8, right hand: E6 for D6"]
    assert [each["score_id"] for each in correction["notes"] if each["midi"] == pitch("E6")] == ["2.1.2.D6"]

    bars = next(iter(analysis.summary.tunes.values())).bars
    assert [(bars[1, number].played, bars[1, number].faults) for number in (2, 8)] == [(10, 1), (0, 0)]


def test_a_start_in_the_second_copy_is_corrected_and_is_no_skip():
    long_rondo = piece(*THEME, *THEME[::-1], *MIDDLE, *THEME, *THEME[::-1], *ENDING)
    played = play(long_rondo, range(11, 22))
    analysis = hear(long_rondo, played)
    assert (misplaced(analysis, played), said(analysis)) == ([], [])


def test_notes_dropped_from_a_repeated_figure_do_not_put_the_rest_out():
    figure = " ".join(["C3:0.25 G3:0.25"] * 8)
    tune = piece(*(f"{melody} | {figure}" for melody in ("E5 D5 C5 B4", "A4 F5 G5 A5", "B5 C6 D6 E6")))
    played = play(tune, key=lambda note: None if note.id in ("2.2.1.25.G3", "2.2.1.5.C3") else note.midi)
    assert misplaced(hear(tune, played), played) == []


@pytest.mark.parametrize("hand", Hand)
def test_a_tune_that_holds_one_hand_is_followed_however_slowly(hand):
    share = hands.share(AIR, hand)
    analysis = hear(share, played := play(share, quarter_s=1.2))
    assert (misplaced(analysis, played), said(analysis), analysis.summary.doubts.total()) == ([], [], 0)


@pytest.mark.parametrize("cues_played", [True, False])
def test_cue_notes_are_right_played_or_not(cues_played):
    cues = " ".join(f"{name}:0.5:cue" for name in ["G3", "C4"] * 4)
    tune = piece(*(f"{bar.split('|')[0]} | {cues}" for bar in THEME))
    played = play(tune, key=lambda note: note.midi if cues_played or not note.optional else None)
    analysis = hear(tune, played)
    assert (misplaced(analysis, played), said(analysis)) == ([], [])


def _with_marks(tune, number, changes):
    notes = tuple(note._replace(**changes.get(note.id, {})) for note in tune.bars[number - 1].notes)
    return with_bar(tune, number, notes=notes)


TREMOLO = _with_marks(
    piece(THEME[0], "F5 A5 D6 A5 | D2:2:tremolo D3:2:tremolo", *THEME[2:]), 2, {"2.2.0.D2": {"towards": (50,)}}
)


def with_tremolo():
    played = play(TREMOLO, key=lambda note: None if "tremolo" in note.marks else note.midi)
    return played + [(None, Note(3.004 + at / 8, 0.1, (38, 50)[at % 2], 60)) for at in range(16)]


def test_a_tremolo_is_no_trill_and_no_fault():
    analysis = hear(TREMOLO, with_tremolo())
    strokes = [(note.score_id, note.ornament) for note in analysis.notes if note.midi in (38, 50)]
    assert strokes == [("2.2.0.D2", None), ("2.2.2.D3", None)] + [(None, "tremolo")] * 14
    assert said(analysis) == []


def test_a_glissando_is_no_fault():
    tune = _with_marks(piece(THEME[0], "C5:2:glissando C6:2 | D3:4", *THEME[2:]), 2, {"2.1.0.C5": {"towards": (84,)}})
    sweep = [(None, Note(3.3 + 0.1 * at, 0.08, midi, 60)) for at, midi in enumerate((74, 76, 77, 79, 81, 83))]
    analysis = hear(tune, play(tune) + sweep)
    assert ([note.ornament for note in analysis.notes if note.ornament], said(analysis)) == (["glissando"] * 6, [])


def test_a_unison_is_struck_once():
    tune = piece(THEME[0], "F4 A4 D4 A4 | F4:2 D4:2", *THEME[2:])
    played = play(tune, key=lambda note: None if note.id in ("2.1.0.F4", "2.1.2.D4") else note.midi)
    analysis = hear(tune, played)
    assert (misplaced(analysis, played), said(analysis)) == ([], [])


def test_a_wrong_note_that_ends_the_playing_is_a_wrong_note():
    played = play(AIR, [1, 2, 3], key=lambda note: note.midi - 2 * (note.id == "3.1.3.D5"))
    assert said(hear(AIR, played)) == ["Bar 3, right hand: C5 for D5"]


def test_a_note_left_out_of_the_last_chord_is_missed():
    played = play(AIR, key=lambda note: None if note.id == "12.2.0.D2" else note.midi)
    assert said(hear(AIR, played)) == ["Bar 12, left hand: the D2 was left out"]


@pytest.mark.parametrize("seed", range(12))
def test_whatever_is_played_the_corrected_totals_are_those_of_the_corrected_notes(seed):
    chance = random.Random(seed)
    bars, shift = [1], chance.choice([0, 0, 12, -3])
    while len(bars) < 24:
        bars += [chance.choice([3.0, 0.0]), chance.randint(1, 13)] if chance.random() < 0.3 else [bars[-1] % 13 + 1]

    def key(note):
        return chance.choices([note.midi + shift, note.midi + chance.randint(-9, 9), None], [18, 1, 1])[0]

    played = play(RONDO, bars, key=key, late_s=lambda _: chance.uniform(0, 0.05))
    analysis = Analysis(config("keyboard").instrument, feedback_on(RONDO, played))
    afresh = Summary()
    for each in analysis.ledger.settled:
        assert not isinstance(each, Correction)
        afresh.add(each)
    totals = [(+each.labels, each.faults, each.judged, each.doubts) for each in (analysis.summary, afresh)]
    assert totals[0] == totals[1]
    assert len(analysis.notes) == afresh.labels.total() == afresh.judged + afresh.doubts.total() == len(played)
    assert {finding.kind for finding in analysis.faults} == set(afresh.faults)


def test_a_long_sitting_does_not_keep_all_its_steps(monkeypatch):
    monkeypatch.setattr(follower_parameters, "REVISABLE_NOTES", 50)
    follower = Follower(AIR, loop=True)
    for _, note in play(AIR, [*range(1, 13)] * 5):
        follower.push(note.onset_s, note.midi)
        follower.settle()
    step, kept = follower.latest, 1
    while step := step.before:
        kept += 1
    assert kept == 50


def test_a_start_in_one_of_many_copies_is_put_right_when_the_music_parts_from_the_rest():
    """There are more copies than rivals, and each is longer than the notes that are matched at once."""
    theme = [*THEME, *THEME[::-1]]
    tune = piece(*[*theme, *MIDDLE] * 6, *theme, *ENDING)
    played = play(tune, range(62, 72))
    analysis = hear(tune, played)
    assert (misplaced(analysis, played), said(analysis)) == ([], [])


def test_going_back_by_a_note_or_two_is_no_fault():
    played = play(AIR, waits_s={(5, 2): 1.0})
    again = [(None, Note(10.0, 0.1, pitch("B4"), 70)), (None, Note(10.5, 0.1, pitch("D5"), 70))]
    assert said(hear(AIR, played + again)) == []


@pytest.mark.parametrize(("quarter_s", "named"), [(0.5, 3), (0.13, 0)], ids=["slow", "fast"])
def test_slips_that_come_together_are_named_unless_they_are_a_blur(quarter_s, named):
    spare = [(None, Note(1 + quarter_s * (17.5 + at), 0.1, midi, 70)) for at, midi in enumerate((94, 99, 92))]
    assert len(said(hear(AIR, play(AIR, quarter_s=quarter_s) + spare))) == named
