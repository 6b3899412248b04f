"""What stands marked on the tune, what a loop is cut from, and what a late display or a review is given."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from livecoach.devices.news import Status
from livecoach.diagnosis.feedback import Correction, Doubt, Evidence, Finding, JudgedNote, ScorePlace
from livecoach.diagnosis.kinds import Kind
from livecoach.errors import CoachError
from livecoach.events import LabelledNote, TuneChosen
from livecoach.live.backlog import Backlog
from livecoach.live.events import Controls, Notice, PlanEnded, PlanStep, SittingBegan, Update
from livecoach.live.view.just_played import JustPlayed
from livecoach.live.view.marking import Marking
from livecoach.music.instruments import PIPES
from livecoach.music.log_marks import Masking
from livecoach.music.note import Hand, Label
from livecoach.music.places import indexes_in, span_name, span_of_bars
from tests.live.player import Player
from tests.pianist import AIR, notes_in, play
from tests.support import LINE, from_abc
from tests.verdicts import stand_of, ticked_indexes

TWO_PARTS = from_abc("|: A4 B4 | c4 d4 :|\n|: A4 B4 |1 e4 f4 :|2 g4 a4 |]")
"""Its score indexes are 0 1 2 3 and 4 5 6 7; then 8 9 10 11 and 12 13 14 15."""


class Sheet:
    def __init__(self, tune=TWO_PARTS):
        self.marking, self.now_s = Marking(SimpleNamespace(tune=tune, current_tune=tune)), 0.0
        self.marking.take(TuneChosen(tune))

    def play(self, *indexes, doubt=None, masking=None):
        for index in indexes:
            self.now_s += 1
            note = LabelledNote(round(self.now_s), self.now_s, 1, 69, "", 1, Label.MELODY, Label.MELODY, 0, True)
            self.marking.take(note._replace(score_index=None if doubt else index))
            self.marking.take(judged := JudgedNote(self.now_s, None if doubt else index, doubt, masking))
        return judged

    def fault(self, index=None, kind=Kind.WRONG_NOTE, later_s=0.0, **more):
        place = None if index is None else ScorePlace.of(TWO_PARTS, index)
        self.marking.take(finding := Finding(kind, self.now_s + later_s, Evidence(), place, **more))
        return finding

    def __str__(self):
        """A sign for each written note: v for a tick, X for a fault, and x for one from the pass before."""
        signs = dict.fromkeys(sorted({note.on_page for note in self.marking.tune.notes}), "")
        for mark in self.marking.marks:
            sign = "v" if not mark.entry.finding else "x" if mark.is_earlier else "X"
            signs[self.marking.tune.notes[mark.score_index].on_page] += sign
        return "".join(sign or "." for sign in signs.values())


def test_a_repeat_takes_away_its_ticks_and_keeps_its_faults_faint_until_they_are_played_again():
    sheet = Sheet()
    sheet.play(0, 1, 2)
    sheet.fault(2)
    sheet.play(3)
    assert str(sheet) == "vvXv......"
    sheet.play(4)
    assert str(sheet) == "v.x......."
    sheet.play(5, 6, 7, 8, 9, 10)
    sheet.fault(10)
    sheet.play(11, 12)
    assert str(sheet) == "vvvvv.x..."  # the first part keeps its marks, and the first timing its fault
    sheet.play(13, 14, 15)
    assert str(sheet) == "vvvvvvx.vv"


def test_notes_that_were_not_judged_keep_no_tick_from_the_time_before():
    sheet = Sheet()
    sheet.play(0, 1, 2, 3)
    sheet.play(0, 1, doubt=Doubt.LOST)
    sheet.play(2)
    assert str(sheet) == "..v......."
    sheet.play(3, masking=Masking.ECHO)
    sheet.play(8)
    sheet.fault(8, said_before=True)
    assert str(sheet) == "..v.X....."


def test_a_finding_with_only_a_time_goes_to_the_next_note_unless_that_is_in_doubt():
    sheet = Sheet()
    sheet.play(0)
    sheet.fault(kind=Kind.CROSSING_NOISE, later_s=0.9)
    sheet.fault(kind=Kind.BLIP)
    sheet.fault(kind=Kind.CLEAN_CHANGES)
    assert str(sheet) == "v........."
    sheet.play(1)
    sheet.fault(kind=Kind.CROSSING_NOISE, later_s=0.9)
    sheet.play(2, doubt=Doubt.LOST)
    sheet.play(3)
    assert str(sheet) == "vX.v......"


def test_a_few_notes_that_fitted_by_chance_lose_their_ticks_when_it_proves_to_be_another_tune():
    sheet = Sheet()
    sheet.play(0, 1, 2)
    sheet.play(3, doubt=Doubt.OTHER_TUNE)
    assert str(sheet) == ".........."


def test_a_chord_has_one_tick_and_none_if_a_key_was_wrong():
    sheet = Sheet(from_abc("[A4e4] [B4f4]"))
    sheet.play(0, 1, 2, 3)
    sheet.fault(3)
    assert str(sheet) == "vX"


def test_wait_mode_shows_no_ticks_and_its_slips_are_not_pencilled_on_what_is_played_after_it():
    sheet, controls = Sheet(), Controls(*[None] * len(Controls._fields))
    controls = controls._replace(tune=TWO_PARTS, current_tune=TWO_PARTS)
    sheet.play(0, 1)
    sheet.marking.take(TuneChosen(None))
    sheet.marking.take(controls._replace(drill="wait"))
    sheet.fault(kind=Kind.CROSSING_NOISE)
    assert str(sheet) == ".........."
    sheet.marking.take(TuneChosen(TWO_PARTS))
    sheet.marking.take(controls)
    sheet.play(0)
    assert str(sheet) == "v........."


def test_a_correction_moves_marks_and_begins_no_pass():
    sheet = Sheet()
    sheet.play(0)
    wrongly = sheet.play(2)
    fault = sheet.fault(2)
    sheet.marking.take(Correction(wrongly.time_s, (wrongly, fault), (wrongly._replace(score_index=1),)))
    sheet.play(8, 2)
    assert str(sheet) == "vvv.v....."


def test_a_loop_is_marked_on_its_tune_and_an_exercise_on_itself():
    sheet = Sheet()
    sheet.play(8, 9)
    sheet.fault(9)
    sheet.marking.take(TuneChosen(TWO_PARTS.excerpt(8, 11, "Test, part 2")))
    assert (str(sheet), sheet.marking.looped_bars) == (".....x....", [2, 3])
    sheet.play(0, 1, 2)
    sheet.fault(2)
    assert str(sheet) == "....vvX..."
    sheet.marking.take(TuneChosen(exercise := replace(LINE, title="Drill")))
    assert (sheet.marking.tune, sheet.marking.marks, sheet.marking.looped_bars) == (exercise, [], [])


def test_playing_the_left_hand_alone_leaves_the_right_hands_faults_marked_and_ticks_none_of_its_notes():
    wrong = {"3.1.0.F#5", "5.1.2.G5", "6.1.1.F#5"}
    with Player("keyboard", tune=AIR) as player:
        player.play(notes_in(play(AIR, key=lambda note: note.midi + 2 * (note.id in wrong))), rest_s=4)
        player.play(notes_in(play(AIR, key=lambda note: note.midi if note.staff == 2 else None)), rest_s=4)
    marking = stand_of(player)
    faults = [AIR.notes[mark.score_index] for mark in marking.marks if mark.entry.finding]
    ticked = [AIR.notes[index] for index in ticked_indexes(marking)]
    assert {note.written.id for note in faults} == wrong
    assert len(ticked) > 12 and {note.hand for note in ticked} == {Hand.LEFT}
    assert not {note.start for note in faults} & {note.start for note in ticked}


def test_a_loop_that_begins_in_the_middle_of_a_tie_is_still_marked_on_its_tune():
    tied = from_abc("[A4e4] [B4-f4] | [B4g4] c4", "M:4/4\nL:1/8\nK:C")
    assert indexes_in(tied, tied.excerpt(4, 5, "bar 2")) == [2, 4, 5]


def test_bars_are_looped_by_the_shortest_way():
    spans = [span_of_bars(TWO_PARTS, *bars) for bars in ((0, 0), (0, 1), (1, 2), (2, 3), (2, 4))]
    assert spans == [(0, 1), (0, 3), (6, 9), (8, 11), (12, 15)]
    assert indexes_in(TWO_PARTS, TWO_PARTS.excerpt(13, 14, "Test")) == [13, 14]
    alike = from_abc("|: A4 B4 |1 e4 f4 :|2 {g}e4 f4 |]")
    assert indexes_in(alike, alike.excerpt(6, 7, "Test")) == [6, 7]
    assert indexes_in(TWO_PARTS, LINE) is None
    with pytest.raises(CoachError, match="No note begins in those bars"):
        span_of_bars(from_abc("A8 | z8 | B8"), 1, 1)


def test_a_loop_that_crosses_a_part_or_a_repeat_is_named_for_both_its_ends():
    assert [span_name(TWO_PARTS, *span_of_bars(TWO_PARTS, *bars)) for bars in ((0, 1), (1, 2), (3, 4))] == [
        "part 1, bars 1-2",
        "part 1, bar 2 to part 2, bar 1",
        "part 2, bar 2, round the repeat to bar 2",
    ]


def test_a_late_display_is_given_what_still_holds_then_the_latest_and_then_all_that_follows():
    step, listening, later = PlanStep(1, 3, "Scale", None), Status("listening", "Chanter"), []
    said = [Status("waiting", ""), step, PlanEnded(()), listening, step, Notice("old"), Notice("a"), Notice("b")]
    backlog = Backlog(kept=2)
    for event in said:
        backlog(Update(1.0, (), (event,)))
    backlog(Update(2.0, (), ()))
    given = [event for update in backlog.hand_to(later.append) for event in update.events]
    assert given == [PlanEnded(()), listening, step, Notice("a"), Notice("b")]
    backlog(last := Update(3.0, (), ()))
    assert later == [last]


def test_what_was_just_played_begins_at_a_long_rest_or_the_first_note_of_another_tune():
    def after(*events):
        for each in events:
            note = isinstance(each, int) and LabelledNote(each, each, 1, 69, "LA", 1, "melody", "melody", 0, True)
            played.take(note or each)
        chosen, *notes = played.feedback()
        return chosen.tune, [note.onset_s for note in notes]

    played = JustPlayed()
    assert after(TuneChosen(LINE), 1, 15) == (LINE, [1, 15])
    assert after(40, 41, TuneChosen(None)) == (LINE, [40, 41])
    assert after(42) == (None, [42])
    assert (after(SittingBegan(PIPES)), played.has_notes) == ((None, []), False)
