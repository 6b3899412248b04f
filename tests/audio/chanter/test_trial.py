"""Nothing that a microphone hears is called clean until the sound has been found good enough."""

from dataclasses import replace
from functools import cache

import pytest

from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.assessment.grade import grade
from livecoach.diagnosis.feedback import Doubt, Finding, Hint, JudgedChange, JudgedNote
from livecoach.diagnosis.kinds import Kind
from livecoach.engine.config import ConfigChange
from livecoach.library.options import Options
from livecoach.music.log_marks import Masked, Masking, read_mark
from livecoach.music.note import Message, Note, NoteStart
from livecoach.pipeline import run
from livecoach.review import recordings
from livecoach.review.analysis import Analysis
from simulators.piper import notes_of, perform
from tests.audio.chanter.test_rooms import FAULTLESS, analysed, in_room
from tests.audio.ears import PHRASE, RATE, everything, live
from tests.live.player import Player
from tests.support import LINE, MARCH, config, kinds, pipe_line, pipe_notes, sound
from tests.verdicts import passes_in, stand_of, ticked_indexes

UNTRIED, GOOD, ECHO = (Masked(each).at(0.0) for each in (Masking.UNTRIED, None, Masking.ECHO))
TAKE = notes_of(perform(MARCH))
BEDROOM, HALL = (0.4, 3), (2.0, -16)


@cache
def heard_live(room):
    return everything(live(), in_room(sound(FAULTLESS, 228, RATE), *room), RATE // 10)


def marks(heard):
    return [mark.by for each in heard if isinstance(each, Message) and isinstance(mark := read_mark(each), Masked)]


def is_praise(feedback):
    match feedback:
        case JudgedNote(doubt=None, masking=None) | JudgedChange(clean=True) | Finding(Kind.CLEAN_CHANGES):
            return True
    return False


def analysis_of(entries, **changes):
    return Analysis(config().instrument, run(entries, config(**changes)))


def ticks(player):
    return ticked_indexes(stand_of(player))


def test_nothing_is_clean_in_a_hall_from_the_first_note():
    heard = heard_live(HALL)
    assert marks(heard)[:2] == [Masking.UNTRIED, Masking.ECHO]
    assert [each for each in run(heard, config()) if is_praise(each)] == []
    assert set(+analysis_of(heard).summary.masked) == {Masking.ECHO}


def test_a_good_room_passes_soon_with_no_warning_and_loses_nothing():
    heard = heard_live(BEDROOM)
    assert marks(heard) == [Masking.UNTRIED, None]
    assert max(each.end_s for each in heard[: heard.index(GOOD)] if isinstance(each, Note)) < 5
    tried, trusted = analysis_of(heard), analysis_of([each for each in heard if each not in (UNTRIED, GOOD)])
    assert (tried.hints, tried.findings) == (trusted.hints, trusted.findings)
    assert (grade(tried.summary), tried.summary.changes) == (grade(trusted.summary), trusted.summary.changes)
    assert tried.summary.masked_share == 0


def test_the_trial_is_announced_again_after_a_rest_since_a_new_sitting_may_begin():
    notes = pipe_notes("LA:300 B:300 C:300 D:300 F:300 E:300 LG:300", 0.3)
    heard = everything(live(), sound([*notes, *(replace(n, onset_s=n.onset_s + 4) for n in notes)], rate=RATE))
    firsts = [heard[at + 1] for at, each in enumerate(heard) if each == UNTRIED]
    assert [each.onset_s for each in firsts] == pytest.approx([0.3, 4.3], abs=0.02)


def test_a_recording_shorter_than_the_trial_is_judged_on_what_there_is(tmp_path):
    summary = analysed(tmp_path, sound(pipe_notes(" ".join(PHRASE.split()[:10]), 0.3), rate=RATE)).summary
    assert (summary.masked_share, bool(summary.changes)) == (0, True)
    summary = analysed(tmp_path, in_room(sound(FAULTLESS[:9], 228, RATE), *HALL)).summary
    assert (summary.masked_share, summary.changes) == (1, {})


def test_a_fault_is_reported_during_the_trial_and_a_sitting_that_ends_in_it_says_why_nothing_is_clean():
    analysis = analysis_of([UNTRIED, *pipe_notes("LA:400 B:400 D:400 LG:25 E:400 F:400")])
    assert (kinds(analysis), analysis.summary.changes) == (["crossing_noise"], {})
    assert advice.unheard(analysis.summary).endswith("was played to check the sound. Play for a little longer.")


@pytest.mark.parametrize("verdict", [GOOD, ECHO], ids=["good", "echo"])
def test_the_screen_waits_for_the_verdict_and_the_review_agrees(verdict):
    start = NoteStart(TAKE[0].onset_s, TAKE[0].midi)
    with Player(tune=MARCH) as known:
        known.send(verdict, start, *TAKE[:110])
    with Player(tune=MARCH) as player:
        player.send(UNTRIED, start, *TAKE[:50])
        assert (player.banner.word, player.banner.detail, ticks(player)) == ("", "Listening", [])
        assert not any("rossing" in hint.message for hint in player.heard(Hint))
        player.send(verdict, *TAKE[50:110])
    assert ticks(player) == ticks(known)
    assert bool(ticks(player)) is (verdict is GOOD)
    reviewed = recordings.load("last", Options())[0].analyse().summary
    for summary in (player.state.analysis.summary, reviewed):
        expected = known.state.analysis.summary
        assert (grade(summary), summary.changes, +summary.masked) == (
            grade(expected),
            expected.changes,
            expected.masked,
        )


def test_a_late_tick_is_not_given_to_a_note_that_was_wrong():
    notes = pipe_line(400, {4: "LG:25 E"})
    with Player(tune=LINE) as known, Player(tune=LINE) as player:
        for each, entries in ((known, notes), (player, [UNTRIED, *notes, GOOD])):
            each.send(*entries)
    assert 0 < len(ticks(player)) < len(LINE.notes)
    assert ticks(player) == ticks(known)


def test_notes_of_another_tune_are_not_credited_to_the_one_chosen_during_the_trial():
    change = ConfigChange(TAKE[80].onset_s, config(tune=LINE))
    assert LINE.passage not in analysis_of([UNTRIED, *TAKE[:80], change, GOOD], tune=MARCH).summary.tunes


@pytest.mark.parametrize(("verdicts", "doubt"), [([], Doubt.UNTRIED), ([GOOD], None), ([ECHO], Doubt.UNCLEAR)])
def test_a_pass_is_clean_only_once_the_sound_is_found_good(verdicts, doubt):
    notes = pipe_line(400, {})
    (played,) = passes_in([UNTRIED, *notes[:-2], *verdicts, *notes[-2:]], config(tune=LINE, loop=True))
    assert played.judgement.doubt is doubt
