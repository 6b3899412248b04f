"""The help page, and each menu and question."""

import asyncio

import pytest

from livecoach.formats import writers
from livecoach.store import sessions, settings
from simulators.piper import notes_of, perform
from tests.support import MARCH, from_abc, pipe_notes
from tests.tui.desk import SLIP, on_screen


@on_screen(lambda desk: setattr(desk, "plugged", ["Keys", "Cable"]))
async def test_it_takes_and_remembers_the_input_that_plays_and_notices_unplugging(desk):
    await desk.sees("● Keys or Cable")
    assert settings.load().port == ""
    desk.incoming["Cable"].append(b"\x90\x45\x40")
    await desk.sees("● Cable")
    await desk.until(lambda: settings.load().port == "Cable")
    desk.plugged = ["Keys"]
    await desk.sees("Cable is unplugged")
    desk.plugged = ["Cable", "Keys"]
    await desk.sees("● Cable")


@on_screen()
async def test_settings_take_effect_and_are_remembered(desk):
    await desk.sees("● Chanter")
    await desk.setting(4, "enter")
    desk.play(pipe_notes(SLIP))
    await desk.sees("1 strays")
    assert "Crossing noise" not in desk.text
    await desk.setting(3, "enter")
    await desk.setting(8, "4", "0", "enter")
    await desk.setting(9)
    await desk.setting(7)
    await desk.until(lambda: desk.session.source.thru)
    desk.incoming["Chanter"].append(b"\xb0\x02\x40")
    await desk.until(lambda: desk.sent == [b"\xb0\x02\x40"])
    kept = settings.load()
    assert (kept.strictness, kept.profiles["me"], kept.latency_ms, kept.theme, kept.thru) == (
        "gentle",
        "beginner",
        40,
        "textual-light",
        True,
    )


@on_screen()
async def test_another_player_and_instrument_get_sessions_of_their_own(desk):
    desk.play(pipe_notes(SLIP))
    await desk.sees("1 strays")
    await desk.setting(1, "down", "enter", *"[b]two", "enter")
    await desk.setting(2, "down", "enter")
    await desk.sees("[b]two · profile keyboard", "0 strays")
    desk.play(pipe_notes("LA:300 E:300 C:300"))
    await desk.until(
        lambda: [(s.player, s.instrument) for s in sessions.listed()] == [("[b]two", "keyboard"), ("me", "pipes")]
    )
    await desk.sees(" C5 ", "█")


@on_screen()
async def test_tunes_are_added_from_inside_and_titles_stay_text(desk):
    (desk.folder / "a.abc").write_text(
        writers.abc(from_abc("A2 B2 c2 d2", "Q:80\nK:Hp")).replace("Test", "[red]Zed[/]")
    )
    await desk.press("t", "down", "enter")
    await desk.enter(desk.folder)
    await desk.sees("Added 1 tunes")
    await desk.press("t", *"zed", "enter")
    await desk.sees("Chanter · [red]Zed[/]")


@pytest.mark.parametrize("no_colour", ["", "1"])
def test_help_a_tiny_terminal_and_a_resize(desk, monkeypatch, no_colour):
    async def script(desk):
        desk.play(notes_of(perform(MARCH, route=range(30))) + pipe_notes(SLIP, 20))
        await desk.press("question_mark")
        await desk.sees("Wait mode")
        await desk.press("escape")
        for size in ((10, 3), (1, 1), (40, 12), (200, 60), (80, 24)):
            await desk.pilot.resize_terminal(*size)
            await desk.press("space", "left", "space")
        await desk.sees("✕ Crossing noise", "◆", "█")
        await desk.press("ctrl+c")
        assert desk.app.return_code == 0

    if no_colour:
        monkeypatch.setenv("NO_COLOR", no_colour)
    asyncio.run(desk.run(script))


@on_screen()
async def test_help(desk):
    await desk.press("question_mark")
    await desk.sees("Wait mode: the tune waits for each right note")
    await desk.matches_snapshot()


@on_screen()
async def test_the_tune_picker(desk):
    await desk.press("t")
    await desk.sees("Choose a tune", "No tune: play freely", "Amazing Grace")
    await desk.matches_snapshot()


@on_screen(tune=MARCH)
async def test_the_loop_menu(desk):
    await desk.press("l")
    await desk.sees("What to loop", "Part 1, bars 1-2", "The whole tune")
    await desk.matches_snapshot()


@on_screen()
async def test_the_settings_menu(desk):
    await desk.press("s")
    await desk.sees("Input: Chanter", "Strictness: normal", "Sound my own playing there: off", "Colours: dark")
    await desk.matches_snapshot()


@on_screen()
async def test_the_input_menu(desk):
    await desk.setting(0)
    await desk.sees("Which is your instrument?", "Microphone: Built-in")
    await desk.matches_snapshot()


@on_screen(lambda desk: desk.remember(latency_ms=35))
async def test_a_prompt(desk):
    await desk.setting(8)
    await desk.sees("How late the click is heard, in ms", "35")
    await desk.matches_snapshot()
