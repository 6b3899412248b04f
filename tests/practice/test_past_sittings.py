"""History is kept by passage. What an earlier release kept by title is carried over, once."""

import shutil
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from livecoach.diagnosis.assessment import advice
from livecoach.library.tunes import TuneLibrary
from livecoach.live import choices, commands
from livecoach.music.instruments import KEYBOARD, PIPES
from livecoach.music.note import Hand
from livecoach.practice import importing, past_sittings, progress
from livecoach.practice.history import with_tunes
from livecoach.practice.plan import plan
from livecoach.report.text import trends
from livecoach.review import recordings
from livecoach.store import database, library, sessions
from simulators.piper import EXACT, notes_of, perform
from tests.live.player import Player
from tests.pianist import AIR, notes_in, play, with_bar
from tests.report.takes import time_through
from tests.support import DEMO, MARCH, REEL, SIX_BARS, config, keys, pipe_notes, run, run_json

BY_TITLE = Path(__file__).parents[1] / "store" / "history-by-title"
"""Three sittings, logged by release 1f197a0. The plans below are the ones that it made from them."""
PLANS = {
    (PIPES, None): [
        ("mended", "Drill: D to E", 64, "due again: last played 3 days ago"),
        ("mended", "Lesson: crossings", 68, "due again: last played 3 days ago"),
        ("phrase", "Practice March, part 1, bars 3-4", 61, "your weakest phrase"),
        ("phrase", "Practice March, part 1, bars 6-8", 60, "due again: last played 3 days ago"),
        ("phrase", "Practice March, part 1, bars 1-2", 61, "new today"),
        ("tune", "Practice March", 61, "right through"),
    ],
    (KEYBOARD, None): [
        ("phrase", "Piece (left hand), bar 6", 60, "your weakest phrase"),
        ("phrase", "Piece, bars 11-12", 41, "due again: last played 2 days ago"),
        ("phrase", "Piece (left hand), bars 1-3", 46, "due again: last played 2 days ago"),
        ("tune", "Piece", 60, "right through"),
    ],
    (KEYBOARD, Hand.LEFT): [
        ("mended", "Lesson: the scale of C (left hand)", 51, "due again: last played 2 days ago"),
        ("phrase", "Piece (left hand), bar 6", 60, "your weakest phrase"),
        ("phrase", "Piece (left hand), bars 1-3", 46, "due again: last played 2 days ago"),
        ("phrase", "Piece (left hand), bars 4-5", 60, "new today"),
        ("tune", "Piece (left hand)", 60, "right through"),
    ],
}


def planned(instrument=PIPES, hand=None, today=date(2026, 3, 6), chosen=None):
    history = with_tunes(past_sittings.of_player("me", instrument.name), instrument, TuneLibrary(), chosen)
    steps = plan(history, 45, today, hand)
    return [(s.role, s.tune.title, s.bpm, s.why) for s in steps if s.role not in ("warm-up", "lesson")]


@pytest.mark.parametrize("state", ["as kept", "cut off", "restored"])
def test_a_history_kept_by_title_gives_the_same_plans_and_progress(home, tmp_path, state):
    shutil.copytree(BY_TITLE, home)
    if state == "cut off":
        with database.connect() as db:
            db.execute("UPDATE sessions SET digest = NULL")
    if state == "restored":
        run("backup", tmp_path / "all.livecoach")
        shutil.rmtree(home)
        run("restore", tmp_path / "all.livecoach")
    assert {key: planned(*key) for key in PLANS} == PLANS
    (week,) = progress.weeks("me").values()
    assert (len(week.tunes), week.to_json()["tunes"]["Practice March"]) == (8, {"played": 50, "faults": 4})


def test_it_is_carried_over_only_once(home, monkeypatch):
    shutil.copytree(BY_TITLE, home)
    first = past_sittings.of_player("me")
    monkeypatch.delattr(sessions, "entries")
    assert past_sittings.of_player("me") == first


def test_a_tune_keeps_its_history_under_a_new_title_and_lends_none_to_another_of_the_same(home):
    shutil.copytree(BY_TITLE, home)
    assert planned(chosen=replace(MARCH, title="My March"))[2][1:] == (
        "My March, part 1, bars 3-4",
        61,
        PLANS[PIPES, None][2][3],
    )
    library.add([("namesake.bww", [namesake := replace(REEL, title=MARCH.title)])])
    weakest = with_tunes(past_sittings.of_player("me", "pipes"), PIPES, TuneLibrary(), namesake).worst()
    assert [fault.tune.passage.tune_id for fault in weakest if not fault.kind] == [MARCH.passage.tune_id]


def test_two_tunes_of_one_title_keep_their_own_faults_in_a_sitting():
    namesake = replace(REEL, title=MARCH.title)
    with Player(tune=MARCH) as player:
        player.play(notes_of(perform(MARCH, replace(EXACT, wrong_notes=0.1))), rest_s=4)
        player.send(commands.FollowTune(namesake))
        player.play(notes_of(perform(namesake)), rest_s=4)
    tunes = recordings.from_session(sessions.find(None)).analyse().summary.tunes
    assert tunes[MARCH.passage].faults > 5 and tunes[namesake.passage].faults == 0


def test_an_imported_take_has_the_figures_that_its_log_gives():
    importing.import_file(DEMO, config(tune=MARCH), "me")
    (imported,) = past_sittings.of_player("me")
    assert [row.phrase for row in imported.digest.phrases] == ["part 2, bars 1-2"]
    assert "your weakest phrase" in [step["why"] for step in run_json("plan")["steps"]]
    with database.connect() as db:
        db.execute("UPDATE sessions SET digest = NULL")
    assert past_sittings.of_player("me") == [imported]


def test_the_advice_the_loop_menu_and_the_plan_name_the_same_weakest_phrase():
    slips = {7: "D:500", 10: "HG:500"} | {
        at: f"LG:20 {name}:480" for at, name in ((20, "E"), (21, "C"), (22, "F"), (23, "D"))
    }
    with Player(tune=SIX_BARS) as player:
        player.play(pipe_notes(time_through(slips)), rest_s=3)
        (cause,) = (each for each in advice.priorities(player.state.analysis.summary) if each.phrase)
        assert choices.loops(player.state, None)[0].command().tune.passage == cause.phrase.passage
    (tally,) = player.state.analysis.summary.tunes.values()
    assert sum(tally.faults_at[at] for at in range(16, 24)) > tally.departures_at.total()
    assert [row.passage.value for row in past_sittings.of_player("me")[0].digest.phrases] == [cause.phrase.passage]


def test_a_tune_keeps_its_history_when_a_note_is_corrected(home):
    shutil.copytree(BY_TITLE, home)
    first, *rest = AIR.bars[10].notes
    edited = with_bar(AIR, 11, notes=(first._replace(midi=first.midi + 2), *rest))
    library.add([("piece.musicxml", [edited])])
    assert edited.passage != AIR.passage and planned(KEYBOARD) == PLANS[KEYBOARD, None]
    with Player("keyboard", tune=edited) as player:
        player.play(notes_in(play(edited)), rest_s=3)
    rows = trends.named(list(progress.weeks("me").values()))["tune"]
    assert [row.name for row in rows].count("Piece") == 1


def test_progress_does_not_call_clean_what_earned_no_tick():
    with Player("keyboard", tune=AIR) as player:
        player.play(notes_in(play(AIR, late_s=lambda note: 0.12 * (note.staff == 2))), rest_s=3)
    with Player(tune=MARCH) as player:
        player.play(keys([40, 45, 50, 55, 90, 95, 100] * 2, [0.3]), rest_s=4)
        player.play(notes_of(perform(MARCH)), rest_s=3)
    (week,) = progress.weeks("me").values()
    assert [(row.name, row.lately) for row in trends.named([week])["tune"]] == [("Piece", "1%")]  # one note in 67
    assert (week.sittings, week.clean_changes, week.embellishments) == (2, None, {})
