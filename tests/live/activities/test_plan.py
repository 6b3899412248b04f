"""Cures, the drill made from faults, and today's practice, in a running session."""

from dataclasses import replace

import pytest
from msgspec.structs import astuple

from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.assessment.advice import Priority
from livecoach.diagnosis.kinds import Kind
from livecoach.live import commands
from livecoach.live.events import Notice, Pass, PlanEnded, PlanStep
from livecoach.live.transport.playback import SoundOutput
from livecoach.live.view.banner import Banner
from livecoach.music.note import Message
from livecoach.practice import past_sittings
from livecoach.store import database
from simulators.piper import EXACT, notes_of, perform
from tests.live.player import Player
from tests.support import MARCH, REEL, names, pipe_notes

SLOPPY = replace(EXACT, slips=1.0, stray_s=0.014)
CROSSINGS = pipe_notes("LA:400 HG:24 B:400 " + "D:400 LG:14 E:400 " * 3 + "F:400")
LATE = pipe_notes("LA:400 HG:24 E:400 " + "HG:24 B:400 C:20 HG:24 C:400 " * 3 + "E:400")


@pytest.fixture(autouse=True)
def _no_sound(monkeypatch):
    monkeypatch.setattr(SoundOutput, "_open_for", lambda *_: None)


def titles(player):
    return [step.title for step in player.heard(PlanStep) if not step.done]


def run_to_the_end(player, piper=EXACT):
    for _ in range(100):
        if player.heard(PlanEnded):
            break
        player.play_what_is_asked(piper)
    return player.heard(PlanEnded)[0].lines


def test_a_late_gracenote_is_cured_by_its_own_change_and_is_in_the_drill_of_faults():
    with Player() as player:
        player.play(LATE, rest_s=3)
        player.send(commands.Cure(advice.priorities(player.state.analysis.summary)[0]))
        tune = player.state.controls.current_tune
        assert (tune.title, names(tune)) == ("Drill: G gracenote from B to C", "B C B C B C B C")
        player.send(commands.EndDrill())
        player.play(CROSSINGS[:-4], rest_s=3)
        player.send(commands.DrillFaults())
        assert player.state.controls.current_tune.title == "Drill: G gracenote from B to C, D to E"


def test_a_cure_starts_the_metronome_if_it_calls_for_it_and_leaves_it_as_it_was():
    with Player() as player:
        player.send(commands.Cure(Priority(1, "", Kind.AHEAD_OF_BEAT)))
        now = player.state.controls
        assert (now.current_tune.title, now.metronome.bpm, now.config.bpm) == ("Drill: on the beat", 60, 60)
        passage = MARCH.excerpt(0, 13, "phrase")
        player.send(commands.Cure(Priority(1, "", Kind.HESITATION, phrase=passage)))
        assert (player.state.controls.current_tune, player.state.controls.metronome) == (passage, None)
        player.send(commands.ToggleMetronome(), commands.Cure(Priority(1, "", Kind.RUSHING)), commands.EndDrill())
        assert player.state.controls.metronome


def test_what_has_no_drill_is_refused_in_a_line():
    with Player() as player:
        player.send(*(commands.Cure(Priority(1, "", kind)) for kind in (Kind.NOT_THE_TUNE, Kind.RAGGED_CHORD)))
        player.send(commands.DrillFaults())
    assert [notice.text for notice in player.heard(Notice)] == [
        "There is no drill for that. Choose the tune that you are playing, or none.",
        "The drill for ragged chords is for another instrument. Change yours in the settings.",
        "Nothing to drill: no fault has been found lately that is not mended.",
    ]


def test_a_whole_plan_runs_with_no_hand_on_the_keys_and_the_next_takes_up_its_tempos():
    with Player() as player:
        player.play(CROSSINGS, rest_s=3)
    with Player() as player:
        player.send(commands.StartPlan(5))
        assert player.banner == Banner("STEP 1 OF 4", "Lesson: the scale")
        lines = run_to_the_end(player)
    assert titles(player) == ["Lesson: the scale", "Drill: D to E", "First Steps, part 1, bars 1-2", "First Steps"]
    assert 300 <= player.state.analysis.summary.played_s < 335
    assert lines[1:] == (
        "Improved:",
        "  Drill: D to E: now clean three times running, at 64.",
        "Clean three times running:",
        "  Lesson: the scale",
        "  First Steps, part 1, bars 1-2",
        "  First Steps",
    )
    assert (player.state.controls.drill, player.state.step) == (None, None)

    kept = past_sittings.of_player("me")[-1].digest
    assert ("Drill: D to E", 6, 6, 6, 0, 64) in [astuple(each)[:6] for each in kept.loops]
    with database.connect() as db:
        db.execute("UPDATE sessions SET digest = NULL")
    assert past_sittings.of_player("me")[-1].digest.loops == kept.loops

    with Player() as player:
        player.send(commands.StartPlan(5), commands.SkipStep())
        assert titles(player)[-1] == "Lesson: crossings"
        player.send(commands.SkipStep(), commands.SkipStep())
        assert (titles(player)[-1], player.state.controls.bpm) == ("First Steps", 64)


def test_a_player_who_is_never_clean_is_moved_on_by_time_and_not_praised():
    with Player() as player:
        player.send(commands.StartPlan(5))
        lines = run_to_the_end(player, SLOPPY)
    assert len(titles(player)) == 4
    assert lines[1:4] == ("No improvement was measured.", "Still to mend:", "  Lesson: the scale: 0 of 4 passes clean.")


def test_a_keyboard_player_gets_through_a_plan():
    with Player("keyboard") as player:
        player.send(commands.StartPlan(5))
        lines = run_to_the_end(player)
    assert titles(player)[:2] + titles(player)[-1:] == ["Lesson: five notes", "Lesson: the scale of C", "Ode to Joy"]
    assert lines[2:4] == ("Clean three times running:", "  Lesson: five notes")


def test_it_does_not_move_on_in_mid_pass_or_at_a_breath():
    with Player() as player:
        player.send(commands.StartPlan(20))
        for _ in range(3):
            player.play_what_is_asked(rest_s=0)
        player.play_what_is_asked(route=range(8), rest_s=2)
        assert player.banner == Banner("FINISH", "Then stop. Next: Lesson: crossings")
        player.play_what_is_asked(route=range(8, 16), rest_s=0.7)
        assert player.banner == Banner("STEP 2 OF 7", "Lesson: crossings")


def test_on_a_chanter_that_is_never_silent_a_held_note_moves_it_on():
    with Player() as player:
        player.send(commands.StartPlan(20))
        for _ in range(4):
            player.play_what_is_asked(rest_s=0)
        player.send(Message(player.session.source.now_s(), bytes((0x90, 67, 100))))
        player.rest(3)
        assert player.state.step.number == 1
        player.rest(3)
        assert player.state.step.number == 2


def test_going_straight_on_to_something_else_moves_it_on():
    with Player() as player:
        player.send(commands.StartPlan(20))
        for _ in range(3):
            player.play_what_is_asked(rest_s=0)
        player.play(notes_of(perform(REEL, route=range(60))))
        assert player.state.step.number == 2


def test_a_whole_tune_is_eased_by_no_more_than_a_tenth():
    with Player() as player:
        player.send(commands.StartPlan(10), *[commands.SkipStep()] * 4)
        for _ in range(6):
            player.play_what_is_asked(SLOPPY)
    assert [each.bpm for each in player.heard(Pass)] == [60, 56, 56, 54, 54, 54]


def test_the_drill_of_faults_sets_out_at_the_tempo_last_managed():
    with Player() as player:
        player.play(CROSSINGS, rest_s=3)
        player.send(commands.DrillFaults(), commands.NudgeTempo(-12))
        player.play_what_is_asked()
    with Player() as player:
        player.send(commands.DrillFaults())
    assert (player.state.controls.current_tune.title, player.state.controls.bpm) == ("Drill: D to E", 48)


def test_escape_ends_it_with_what_was_measured():
    with Player() as player:
        player.send(commands.StartPlan(20), commands.EndDrill())
    assert player.heard(PlanEnded) == [
        PlanEnded(
            (
                "You played for 0 s, of 20 min planned.",
                "No improvement was measured.",
                "No whole pass could be judged:",
                "  Lesson: the scale",
            )
        )
    ]
