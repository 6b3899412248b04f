"""Loops and today's practice for one hand."""

import pytest

from livecoach.diagnosis.assessment import advice
from livecoach.formats.musicxml import reader as musicxml
from livecoach.live import commands
from livecoach.live.events import Pass, PlanStep
from livecoach.live.transport.playback import SoundOutput
from livecoach.music import hands
from livecoach.music.note import Hand, Note
from livecoach.music.places import span_of_numbers
from tests.live.player import Player
from tests.support import MARCH, STUDY, refusal, run_json

TUNE = musicxml.read(STUDY).tunes[0]


@pytest.fixture(autouse=True)
def _no_sound(monkeypatch):
    monkeypatch.setattr(SoundOutput, "_open_for", lambda *_: None)


def as_written(tune, wrong=lambda note: False):
    return [Note(1 + note.start, 0.9 * note.quarters, note.midi - wrong(note), 70) for note in tune.notes]


def test_each_hand_has_its_own_notes_in_their_bars():
    right, left = (hands.share(TUNE, hand) for hand in Hand)
    assert (right.title, left.title) == ("Study (right hand)", "Study (left hand)")
    assert [(note.start, note.midi) for note in left.notes[:4]] == [(0, 48), (0, 55), (2, 52), (2, 55)]
    assert [note.midi for note in right.notes[:4]] == [72, 76, 79, 76]
    assert len(left.notes) + len(right.notes) == len(TUNE.notes)
    assert hands.share(left, Hand.RIGHT) is left and hands.share(MARCH, Hand.LEFT) is MARCH


@pytest.mark.parametrize("hand", Hand)
def test_a_loop_for_one_hand_misses_nothing_of_the_other_and_hears_its_own_slips(hand):
    share = hands.share(TUNE, hand)
    passage = share.excerpt(*span_of_numbers(share, 1, 5, 8), "bars 5-8")
    with Player("keyboard") as player:
        player.send(commands.StartLoop(passage))
        player.play(as_written(passage), rest_s=4)
        player.play(as_written(passage, lambda note: note is passage.notes[6]), rest_s=4)
        assert [each.clean for each in player.heard(Pass)] == [True, False]


def test_faults_of_one_hand_are_practised_with_that_hand_alone():
    def slips(note):
        return note.hand == 2 and note.bar >= 4 and note.midi in (53, 52, 45)

    with Player("keyboard", tune=TUNE) as player:
        player.play(as_written(TUNE, slips), rest_s=4)
        (cause,) = (each for each in advice.priorities(player.state.analysis.summary) if each.phrase)
        assert cause.phrase.title == "Study (left hand), bars 5-6"
        assert {note.hand for note in cause.phrase.notes} == {2}
        player.send(commands.StartPlan(10), *[commands.SkipStep()] * 4)
        assert [step.title for step in player.heard(PlanStep)][-2:] == [cause.phrase.title, "Study"]


def test_faults_of_both_hands_are_practised_with_both():
    with Player("keyboard", tune=TUNE) as player:
        player.play(as_written(TUNE, lambda note: note.bar >= 4 and note.midi in (53, 45, 77, 86)), rest_s=4)
        (cause,) = (each for each in advice.priorities(player.state.analysis.summary) if each.phrase)
        assert cause.phrase.title == "Study, bars 5-7"


def test_todays_practice_for_the_left_hand_is_all_for_the_left_hand():
    with Player("keyboard", tune=TUNE) as player:
        player.play(as_written(TUNE, lambda note: note.hand == 1 and note.midi in (77, 86, 73)), rest_s=4)
        player.send(commands.StartPlan(10, Hand.LEFT))
        assert [note.midi for note in player.state.controls.current_tune.notes[:5]] == [48, 50, 52, 53, 55]
        player.send(*[commands.SkipStep()] * 4)
        assert [step.title for step in player.heard(PlanStep)] == [
            "Lesson: five notes (left hand)",
            "Lesson: the scale of C (left hand)",
            "Lesson: thirds (left hand)",
            "Study (left hand), bars 1-2",
            "Study (left hand)",
        ]


def test_the_command_takes_a_hand_at_a_keyboard_only():
    steps = run_json("plan", "--instrument", "keyboard", "--hand", "left")["steps"]
    assert steps[-1]["title"] == "Ode to Joy (left hand)"
    assert "Only a keyboard" in refusal("plan", "--hand", "left")
