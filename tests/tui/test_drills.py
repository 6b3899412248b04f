"""Loops, drills, wait mode, and listening and repeating."""

from livecoach.formats.musicxml import reader as musicxml
from livecoach.live import commands
from simulators.piper import perform
from tests.pianist import AIR
from tests.support import LINE, MARCH, STUDY, pipe_line, pipe_notes
from tests.tui.desk import SLIP, at_the_keyboard, on_screen


@on_screen()
async def test_a_loop_raises_the_tempo_with_no_hand_on_the_keys(desk):
    await desk.press("l")
    await desk.sees("A loop needs a tune")
    await desk.choose_the_march()
    await desk.press("l", "up", "enter", *"1 1-4", "enter")
    await desk.sees("loop at 60: Practice March, part 1")
    for _ in range(3):
        desk.play(perform(desk.drill_tune, bpm=60))
    await desk.sees("Three clean passes. Up to 64.", "loop at 64")
    await desk.press("escape")
    await desk.until(lambda: "loop at" not in desk.text)


@on_screen()
async def test_one_key_drills_the_players_faults_and_wait_mode_waits(desk):
    desk.play(pipe_notes(SLIP))
    await desk.sees("1 strays")
    await desk.press("d")
    await desk.sees("Drill: D to E", "next D E D E")
    await desk.press("w")
    desk.play(pipe_notes("D:600 B:600 F:600"))
    await desk.sees("wait: Drill", "next E D E", "8 melody")
    assert "for E" not in desk.text


@on_screen()
async def test_a_phrase_is_played_and_then_repeated(desk):
    await desk.choose_the_march()
    await desk.press("p")
    await desk.until(lambda: desk.sent[:2] == [b"\xc0\x6d", b"\x90\x4f\x64"])
    desk.keeps_sounding = True
    await desk.press("e")
    await desk.sees_banner("LISTEN", "Then play it back", "grey")
    desk.keeps_sounding = False
    await desk.sees("repeat: Practice March, part 1, bars 1-2")
    await desk.sees_banner("YOUR TURN", "Play when you like", "grey")
    desk.sent.clear()
    desk.play(perform(desk.drill_tune))
    await desk.sees("repeat: Practice March, part 1, bars 3-4")
    await desk.until(lambda: desk.sent)


@on_screen(tune=LINE)
async def test_a_loop(desk):
    await desk.press("l", "up", "up", "enter")
    await desk.sees("loop at 60: Test")
    desk.play(perform(LINE, bpm=60))
    await desk.sees_banner("CLEAN", "Clean: 1 of 3.", "green")
    await desk.matches_snapshot()


@on_screen(tune=LINE)
async def test_a_pass_with_a_fault_is_to_be_played_again(desk):
    await desk.press("l", "up", "up", "enter")
    await desk.sees("loop at 60: Test")
    desk.play(pipe_line(1000, {6: "E"}))
    await desk.sees_banner("AGAIN", "Not clean. Once more.", "amber")


@on_screen(at_the_keyboard)
async def test_a_loop_in_a_piece_for_two_hands_asks_which(desk):
    desk.session.send(commands.FollowTune(musicxml.read(STUDY).tunes[0]))
    await desk.sees("Study")
    await desk.press("l")
    await desk.sees("Which hands?", "Both hands", "The left hand alone")
    await desk.press("up", "enter")
    await desk.sees("What to loop")
    await desk.press("enter")
    await desk.sees("Study (left hand), bars 1-2")
    assert [note.midi for note in desk.drill_tune.notes[:4]] == [48, 55, 52, 55]


@on_screen(tune=MARCH)
async def test_some_bars_are_looped_from_the_first_named_to_the_last(desk):
    await desk.press("l", "up", "enter")
    await desk.enter("2 3-5")
    await desk.sees("loop at 60")
    assert [bar.numbers for bar in desk.drill_tune.bars] == [(2, 3), (2, 4), (2, 5)]


@on_screen(at_the_keyboard, tune=AIR)
async def test_a_pianist_names_bars_with_no_part(desk):
    await desk.sees(" Bar 1  next")
    await desk.press("l", "enter", "up", "enter")
    await desk.sees("The first bar and the last: 5-8")
    await desk.enter("5-8")
    await desk.sees("loop at 60: Piece, bars 5-8")
    assert [bar.number for bar in desk.drill_tune.bars] == [5, 6, 7, 8]
