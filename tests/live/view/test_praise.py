"""The banner praises only what was judged."""

from dataclasses import replace

import pytest

from livecoach import pipeline
from livecoach.diagnosis.feedback import Doubt, Evidence, Finding, JudgedNote
from livecoach.diagnosis.kind_spec import Severity
from livecoach.diagnosis.kinds import Kind
from livecoach.engine.config import ConfigChange
from livecoach.events import TuneChosen
from livecoach.live import commands
from livecoach.live.events import Demonstrating, Pass, Update
from livecoach.live.view.banner import Banner
from livecoach.review.analysis import Analysis
from simulators.piper import notes_of, perform
from simulators.rig import wait_for
from tests.live.player import Player
from tests.pianist import AIR, hear, notes_in, play
from tests.support import MARCH, REEL, SCALE, config, keys, pipe_notes
from tests.verdicts import signs, stand_of, ticked_indexes


def told(player, *events):
    player.state.apply(Update(player.state.now_s, player.state.held, events))
    return player.banner


def test_judged_notes_are_counted_and_one_in_doubt_ends_the_count():
    with Player() as player:
        player.play(pipe_notes("LA:400 B:400"))
        twenty = [JudgedNote(0, None, None)] * 20
        assert told(player, *twenty) == Banner("CLEAN", "20 notes without a slip", "good")
        assert told(player, JudgedNote(0, None, Doubt.LOST)) == Banner("", "Listening")
        unclear = [JudgedNote(0, None, Doubt.UNCLEAR)] * 20
        assert told(player, *twenty, *unclear) == Banner("", "The sound is too unclear to judge")


def test_free_play_on_a_keyboard_and_wait_mode_earn_no_praise():
    with Player("keyboard") as player:
        player.play(keys([60, 67, 64, 72] * 15, [0.4]))
        assert player.banner == Banner("", "Listening")
    with Player(tune=MARCH) as player:
        player.send(commands.ToggleWait())
        player.play(pipe_notes("LA:400 B:400 " * 20))
        assert player.banner == Banner("", "Listening")


def test_a_keyboard_is_praised_for_notes_as_written():
    with Player("keyboard", tune=MARCH) as player:
        player.play(keys(SCALE[:1], [0.4]))
        assert told(player, *[JudgedNote(0, 3, None)] * 10) == Banner("CLEAN", "10 notes without a slip", "good")


def test_another_tune_is_named_for_following_and_never_called_clean():
    with Player(tune=MARCH) as player:
        player.play(notes_of(perform(REEL)))
        wait_for(lambda: player.state.suggestion)
        player.state.flash = None
        assert player.state.ledger.clean_notes == 0
        assert player.banner == Banner("OTHER TUNE", "Press f to follow Mrs MacLeod of Raasay", "caution")
        player.rest(4)
        player.play(notes_of(perform(MARCH)))
        wait_for(lambda: not player.state.ledger.doubt)
        assert player.state.ledger.clean_notes > 50


def test_no_praise_hides_that_it_is_another_tune_or_is_carried_over_to_the_next():
    praise = Finding(Kind.CLEAN_CHANGES, 0.0, Anything())
    with Player(tune=MARCH) as player:
        player.play(pipe_notes("LA:400 B:400"))
        assert told(player, *[JudgedNote(0, 3, None)] * 10).word == "CLEAN"
        assert told(player, TuneChosen(REEL)) == Banner("", "Listening")
        assert told(player, JudgedNote(0, None, Doubt.OTHER_TUNE), praise).detail == "This is not the tune chosen"
        assert told(player, JudgedNote(0, 3, None), praise).word == "GOOD"


def test_notes_that_fit_no_chanter_earn_no_praise_anywhere():
    phrase = MARCH.excerpt(0, 13, "phrase")
    with Player(tune=MARCH) as player:
        player.play(keys([40, 45, 50, 55, 90, 95, 100] * 2, [0.3]), rest_s=4)
        player.send(commands.StartLoop(phrase))
        for _ in range(3):
            player.play_what_is_asked()
        assert player.banner == Banner("NOT JUDGED", "The notes did not fit a chanter. Once more.")
        assert [each.judged for each in player.heard(Pass)] == [False] * 3
        assert (player.state.controls.bpm, ticked_indexes(stand_of(player))) == (player.heard(Pass)[0].bpm, [])
        assert not any(each.severity is Severity.PRAISE for each in player.state.ledger.findings)


def test_praise_comes_back_once_low_a_is_set_to_fit():
    shifted = [replace(note, midi=note.midi + 13) for note in notes_of(perform(MARCH, route=range(30)))]
    again = [replace(note, onset_s=note.onset_s + 60) for note in shifted]
    entries = [*shifted, ConfigChange(59.0, config(tune=MARCH, low_a=82)), *again]
    analysis = Analysis(config().instrument, pipeline.run(entries, config(low_a=69)))
    assert signs(analysis).count("✓") >= 5 and analysis.ledger.clean_notes > 20


@pytest.mark.parametrize(
    "manner",
    [{"key": lambda note: note.midi - 12 * (note.staff == 2)}, {"late_s": lambda note: 0.12 * (note.staff == 2)}],
    ids=["an octave out", "hands apart"],
)
def test_a_fault_that_is_named_only_once_goes_on_ruling_out_praise(manner):
    with Player("keyboard", tune=AIR) as player:
        player.send(commands.StartLoop(AIR))
        for _ in range(3):
            player.play(notes_in(play(AIR, **manner)), rest_s=4)
        assert len(player.state.ledger.faults) == 1
        assert not any(each.clean for each in player.heard(Pass)) and len(player.heard(Pass)) == 3
        assert ticked_indexes(stand_of(player)) == []
        player.play(notes_in(play(AIR)), rest_s=4)
        assert player.heard(Pass)[-1].clean
    assert "✓" not in signs(hear(AIR, play(AIR, **manner)))


def test_listen_and_repeat_says_how_the_last_phrase_went_while_the_next_is_played():
    with Player(tune=MARCH) as player:
        listening = told(player, player.state.controls._replace(drill="echo"), Demonstrating(True))
        assert listening == Banner("LISTEN", "Then play it back")
        assert told(player, Pass(True, 60, "")) == Banner("LISTEN", "That was clean. Here is the next phrase", "good")
        assert told(player, Pass(False, 60, "Once more.")) == Banner("LISTEN", "Once more.", "caution")


def test_a_pass_that_was_not_judged_says_why():
    with Player() as player:
        assert told(player, Pass(False, 60, "Why.", judged=False)) == Banner("NOT JUDGED", "Why.")


class Anything(Evidence):
    def __getattr__(self, name):
        return 1


@pytest.mark.parametrize("kind", [kind for kind in Kind if kind.spec.severity in (Severity.FAULT, Severity.CAUTION)])
def test_every_fault_reaches_the_banner(kind):
    finding = Finding(kind, 0.0, Anything())
    with Player() as player:
        word, detail, mood = told(player, finding)
    assert word.isupper()
    assert (detail, mood) == (finding.short, "fault" if kind.spec.severity is Severity.FAULT else "caution")


def test_a_habit_costs_the_ticks_of_only_the_bars_in_which_it_shows():
    played = play(AIR, late_s=lambda note: 0.12 * (note.staff == 2 and int(note.id.split(".")[0]) < 8))
    assert signs(hear(AIR, played)) == "!!!!!!!✓✓✓✓✓"
