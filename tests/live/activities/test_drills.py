from dataclasses import replace
from itertools import islice

import pytest

from livecoach import pipeline
from livecoach.devices.news import Tick
from livecoach.diagnosis.assessment.entries import Judgement, Verdict
from livecoach.diagnosis.assessment.ledger import Ledger
from livecoach.diagnosis.feedback import Doubt, JudgedNote, Subject
from livecoach.events import MelodyNoteSpan
from livecoach.live import commands
from livecoach.live.activities import drills
from livecoach.live.events import Pass, Update
from livecoach.live.metronome import Metronome
from livecoach.music import chanter
from livecoach.music.instruments import KEYBOARD, PIPES
from livecoach.music.note import Message, Note, to_messages
from livecoach.music.passage import Drill
from livecoach.practice import exercises
from livecoach.practice.passes import PassCounter, Passes, PlayedPass
from livecoach.report.html import page
from livecoach.review import recordings
from livecoach.store import sessions
from simulators.piper import EXACT, notes_of, perform
from tests.live.player import Player
from tests.pianist import AIR, notes_in, piece, play
from tests.support import MARCH, config, from_abc, keys, pipe_notes
from tests.verdicts import passes_in

PHRASE = MARCH.excerpt(0, 13, "phrase")
SLOPPY = replace(EXACT, slips=1.0)


def passes(*pipers, bpm=70, pause_s=0.0, route=None):
    take = []
    for piper in pipers:
        take += perform(PHRASE, piper, bpm, start_s=take[-1].note.end_s + pause_s if take else 1, route=route)
    loop = drills.Loop(PHRASE, 70)
    return loop.take(Update(0, (), tuple(passes_in(to_messages(notes_of(take)), config(tune=PHRASE, loop=True)))))


@pytest.mark.parametrize("pause_s", [0, 2])
def test_three_clean_passes_raise_the_tempo(pause_s):
    assert [(each.clean, each.bpm) for each in passes(*[EXACT] * 3, pause_s=pause_s)] == [
        (True, 70),
        (True, 70),
        (True, 74),
    ]


def test_a_failure_breaks_the_streak_and_two_ease_the_tempo():
    assert [each.bpm for each in passes(EXACT, EXACT, SLOPPY, EXACT, SLOPPY, SLOPPY)] == [70] * 5 + [66]


def test_slow_or_partial_passes_earn_nothing():
    assert {each.bpm for each in passes(*[EXACT] * 3, bpm=55)} == {70}
    assert passes(*[EXACT] * 3, route=range(6), pause_s=1) == []


def test_wait_mode_stays_on_a_note_until_it_is_played():
    wait = drills.Wait(from_abc("A2 B2 c2 d2"), PIPES)
    feedback = pipeline.run(to_messages(pipe_notes("LA:900 E:500 -:4000 F:400 HG:25 B:2000")), config(timed=False))
    assert [each.score_index for one in feedback for each in wait.take(Update(0, (), (one,)))] == [1, 2]


def verdicts(tune, notes, **changes):
    feedback = passes_in(notes, config(tune=tune, loop=True, low_a=69, **changes))
    return drills.Loop(tune, 60).take(Update(0, (), tuple(feedback)))


def test_a_pass_heard_unclearly_is_not_judged_and_moves_no_tempo():
    take = [replace(note, certainty=0.3 if note.duration_s < 0.1 else 0.9) for note in notes_of(perform(PHRASE))]
    twice = take + [replace(note, onset_s=note.onset_s + 20) for note in take]
    assert verdicts(PHRASE, twice) == [Pass(False, 60, "The sound is too unclear to judge. Once more.", False)] * 2


def test_a_pass_in_which_the_place_was_lost_is_not_judged():
    feedback = list(pipeline.run(notes_of(perform(PHRASE, route=range(2, 14))), config(tune=PHRASE, loop=True)))
    middle = [each for each in feedback if isinstance(each, JudgedNote)][6]
    counter, passes = PassCounter(PHRASE, ledger := Ledger()), []
    for each in feedback:
        ledger.add(each._replace(doubt=Doubt.LOST) if each is middle else each)
        passes += counter.take(each) if isinstance(each, MelodyNoteSpan) else []
    assert drills.Loop(PHRASE, 60).take(Update(0, (), tuple(passes))) == [
        Pass(False, 60, "Your place was not certain. Once more.", judged=False)
    ]


def test_a_pass_through_one_loop_is_no_pass_of_the_next():
    passes = tuple(passes_in(notes_of(perform(PHRASE, SLOPPY)), config(tune=PHRASE, loop=True)))
    assert [len(drills.Loop(tune, 60).take(Update(0, (), passes))) for tune in (PHRASE, MARCH)] == [1, 0]


def test_a_pass_that_could_not_be_judged_does_not_break_the_run_towards_mended():
    tally = Passes()
    for verdict in (Verdict.GOOD, Verdict.GOOD, Verdict.UNKNOWN, Verdict.GOOD):
        tally.add(PlayedPass(PHRASE.passage, 0, Judgement(verdict)))
    assert (tally.judged, tally.clean, tally.mended) == (3, 3, True)


def test_wait_mode_does_not_wait_for_a_note_that_is_not_printed():
    wait = drills.Wait(tune := piece("C5 D5:1:hidden E5 F5 | C3:2:hidden G3:2"), KEYBOARD)
    feedback = pipeline.run(keys([72, 76, 55, 77], [0.5]), config("keyboard", timed=False))
    awaited = [tune.notes[each.score_index].midi for one in feedback for each in wait.take(Update(0, (), (one,)))]
    assert awaited == [55, 77, 72]


@pytest.mark.parametrize("held_s", [0.1, 3.0])
def test_a_loop_can_begin_while_a_key_is_held_and_its_session_can_be_reviewed(held_s):
    *before, last = notes_in(play(AIR, bars=range(1, 12)))
    with Player("keyboard", tune=AIR) as player:
        player.send(*to_messages(before), Message(last.onset_s, bytes((0x90, last.midi, 70))))
        player.send(Tick(last.onset_s + held_s), commands.StartLoop(AIR.excerpt(0, 5, "bar 1")))
        player.send(Message(last.onset_s + held_s, bytes((0x80, last.midi, 0))))
        player.send(*to_messages(notes_in(play(AIR, bars=[40.0, 1]))), Tick(50.0))
    analysis = recordings.from_session(sessions.find(None)).analyse()
    assert [note.score_index for note in analysis.notes if note.onset_s == last.onset_s] in ([None], [65])
    assert "bar 1" in page.render(analysis, "take", "")


def timed(tune, lengths_s, start_s=1.0, times=4):
    """Round and round, giving each written length so many seconds."""
    notes = []
    for written in tune.notes * times:
        notes.append(Note(start_s, lengths_s[written.quarters], written.midi))
        start_s = notes[-1].end_s
    return notes


@pytest.mark.parametrize(
    ("drill", "lengths_s", "start_s", "text"),
    [
        (Drill.DOTTED, {0.75: 0.6, 0.25: 0.4, 1: 1}, 1, "Round: hold the dots, cut the cuts"),
        (Drill.LONG_NOTES, {0.5: 0.5, 2: 1.5}, 1, "Long notes clipped: 75% of their time"),
        (Drill.STEADY, {1: 1}, 0.94, "Ahead of the click by 60 ms"),
        (Drill.STEADY, {1: 1}, 1.06, "Behind the click by 60 ms"),
        (Drill.STEADY, {1: 0.87}, 1, "Rushing: 69 against the 60 you set"),
    ],
)
def test_the_drill_for_a_habit_is_never_clean_while_the_habit_shows(drill, lengths_s, start_s, text):
    tune = exercises.for_fault(drill, Subject(), PIPES)
    said = verdicts(tune, timed(tune, lengths_s, start_s), bpm=60, grid_s=0.0)
    assert ([each.clean for each in said], said[2].text) == ([False] * 4, f"{text}. Once more.")
    as_written = timed(tune, {quarters: quarters for quarters in lengths_s})
    assert [each.clean for each in verdicts(tune, as_written, bpm=60, grid_s=0.0)] == [True] * 4


def test_doublings_out_of_proportion_spoil_their_drill():
    tune = exercises.for_fault(Drill.CHANGE, Subject(after=chanter.C, token="dbc"), PIPES)
    said = verdicts(tune, pipe_notes("E:1000 HG:55 C:60 D:20 C:865 " * 12))
    assert not any(each.clean for each in said)
    assert said[2].text == "Out of proportion: doubling on C. Once more."


def test_the_metronome_never_drifts():
    metronome = Metronome(77, 3, 10.0)
    clicks = [message for message in islice(metronome.clicks(), 77 * 600 * 2 + 1) if message.starts_note]
    assert clicks[-1].time_s == pytest.approx(10 + 36_000, abs=1e-9)
    assert [click.data[1] for click in clicks[:4]] == [76, 77, 77, 76]
    assert (metronome.count_in, metronome.beat_at(10.8)) == (3, 1)


def test_taking_up_the_tempo_that_the_loop_asks_for_is_not_rushing():
    with Player(tune=MARCH) as player:
        player.send(commands.StartLoop(PHRASE))
        for _ in range(9):
            player.play_what_is_asked(rest_s=0)
        player.rest(3)
        assert ([each.clean for each in player.heard(Pass)], player.state.ledger.faults) == ([True] * 9, [])
