"""Each screen is driven by its keys, with a stand-in for the port and the synthesiser."""

import asyncio
import time
from dataclasses import replace
from itertools import islice

import pytest

from benchmarks.piper import EXACT, notes_of, perform
from livecoach.devices import inputs, outputs
from livecoach.devices.backend import Port
from livecoach.devices.source import Tick
from livecoach.formats import writers
from livecoach.music.note import to_messages
from livecoach.practice import recordings
from livecoach.practice.choices import Choices
from livecoach.practice.room import Room
from livecoach.store import profiles, sessions, settings
from livecoach.ui.app import CoachApp
from livecoach.ui.live import LiveScreen
from livecoach.ui.widgets import large
from tests.support import DEMO, MARCH, from_abc, pipe_notes, plain, setup, write_take

SLIP = "LA:400 HG:24 B:400 D:400 LG:14 E:400 F:400"


class Desk:
    """The app, with ports that can be plugged in, an instrument to play, and a record of what was sent out."""

    def __init__(self, monkeypatch):
        self.plugged, self.sent, self.now_s, desk = ["Chanter"], [], 1000.0, self

        class Ports:
            def __init__(self, direction, _):
                self.direction = direction

            def listed(self):
                return [Port(1, name) for name in (desk.plugged if self.direction == "in" else ["Synth"])]

            def close(self):
                pass

        class Client:
            def __init__(self, *_):
                self.listen = self.open = self.close = lambda *_: None
                self.send = desk.sent.append

        for module in (inputs, outputs):
            monkeypatch.setattr(module, "Ports", Ports)
            monkeypatch.setattr(module, "Client", Client)
        monkeypatch.setattr(
            outputs.MidiOutput, "play", lambda _, messages, *__: self.sent.extend(m.data for m in islice(messages, 40))
        )
        settings.save(settings.Settings(profiles={"me": "default"}, output="Synth"))

    async def run(self, script, size=(80, 24)):
        remembered = settings.load()
        self.room = Room(inputs.PortSource(remembered=remembered.port), Choices().setup(remembered), remembered)
        self.app = CoachApp(LiveScreen(self.room), remembered.theme)
        try:
            async with self.app.run_test(size=size, notifications=True) as self.pilot:
                await script(self)
        finally:
            self.room.stop()
        assert self.room.sitting.failure is None

    def play(self, notes):
        notes = [replace(note, onset_s=note.onset_s + self.now_s) for note in plain(notes)]
        self.now_s = notes[-1].end_s + 0.6
        for item in (*to_messages(notes), Tick(self.now_s)):
            self.room.sitting.source._deliver(item)

    @property
    def text(self):
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    async def sees(self, *texts):
        await self.until(lambda: all(text in self.text for text in texts))

    async def until(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < deadline, self.text
            await asyncio.sleep(0.02)

    async def press(self, *keys):
        await self.pilot.press(*keys)
        await self.pilot.pause()

    async def setting(self, row, *keys):
        await self.press("s", *["down"] * row, "enter")
        await self.press(*keys)

    async def choose_the_march(self):
        await self.press("t", *"practise marc", "enter")
        await self.sees("Part 1, bar 1")


def on_screen(before=lambda desk, tmp_path: None, size=(80, 24)):
    def decorate(script):
        def test(monkeypatch, tmp_path):
            desk = Desk(monkeypatch)
            desk.folder = tmp_path
            before(desk, tmp_path)
            asyncio.run(desk.run(script, size))

        return test

    return decorate


@on_screen()
async def test_playing_is_drawn_counted_explained_and_logged(desk):
    await desk.sees("● Chanter", large("READY")[1], "t Tune")
    desk.play(pipe_notes(SLIP))
    await desk.sees(
        "Crossing noise from D to E: Low G for 14 ms", large("CROSSING")[1], "5 melody", "1 gracenotes", "1 strays"
    )
    rows = {line[:3].strip(): line for line in desk.text.splitlines()}
    assert ("✕" in rows["LG"], "◆" in rows["HG"], "█" in rows["E"], "█" in rows["LG"]) == (True, True, True, False)
    await desk.until(lambda: [each.notes for each in sessions.listed()] == [7])


@on_screen(size=(160, 45))
async def test_clean_playing_is_praised_named_and_followed(desk):
    desk.play(perform(MARCH, bpm=80, route=range(40)))
    await desk.sees(
        large("GOOD")[1], "25 clean changes in a row", large("80")[1], "doubling", "Sounds like Practice March: press f"
    )
    await desk.press("f")
    desk.play(perform(MARCH, route=range(56, 68)))
    await desk.sees("Part 2, bar 4  next doubling·B")


@on_screen()
async def test_the_roll_pauses_scrolls_and_zooms_to_the_millisecond(desk):
    desk.play(pipe_notes(SLIP))
    await desk.sees("1 strays")
    await desk.press("space", *["up"] * 3)
    await desk.sees("PAUSED", "400 ms")
    before = desk.text
    await desk.press("left")
    assert desk.text != before
    await desk.press("escape")
    await desk.until(lambda: "PAUSED" not in desk.text)


@on_screen(lambda desk, _: settings.save(settings.Settings()))
async def test_the_first_run_asks_for_the_scale_and_makes_a_profile(desk):
    await desk.sees(large("PLAY THE SCALE")[1])
    desk.play(pipe_notes("LG:500 LA:500 B:500", low_a=62))
    await desk.sees("✓ ✓ ✓ C")
    desk.play(pipe_notes("C:500 D:500 E:500 F:500 HG:500 HA:500", low_a=62))
    await desk.sees("Low A is MIDI note 62")
    assert (profiles.load("me").low_a, settings.load().profiles) == (62, {"me": "me"})


@on_screen(lambda desk, _: setattr(desk, "plugged", ["Keys", "Cable"]))
async def test_it_asks_which_input_and_notices_unplugging(desk):
    await desk.sees("Which is your instrument?")
    await desk.press("down", "enter")
    await desk.sees("● Cable")
    assert settings.load().port == "Cable"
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
    desk.room.sitting.source._receive(b"\xb0\x02\x40", 0)
    assert desk.sent == [b"\xb0\x02\x40"]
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
async def test_the_metronome_counts_in_and_is_heard(desk):
    await desk.press("plus", "m")
    await desk.sees("Counting in", "·· ·· 62")
    assert [data[1] for data in desk.sent[:10:2]] == [76, 77, 77, 77, 76]
    assert desk.room.setup.bpm == 62
    await desk.press("m")
    assert desk.room.setup.bpm is None


@on_screen()
async def test_a_loop_raises_the_tempo_with_no_hand_on_the_keys(desk):
    await desk.press("l")
    await desk.sees("A loop needs a tune")
    await desk.choose_the_march()
    await desk.press("l", "up", "enter", *"1 1-4", "enter")
    await desk.sees("loop at 60: Practice March, part 1")
    for _ in range(3):
        desk.play(perform(desk.room.drill.tune, bpm=60))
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
    await desk.press("e")
    await desk.sees("repeat: Practice March, part 1, bars 1-2")
    desk.sent.clear()
    desk.play(perform(desk.room.drill.tune))
    await desk.sees("repeat: Practice March, part 1, bars 3-4")
    await desk.until(lambda: desk.sent)


@on_screen()
async def test_tunes_are_added_from_inside_and_titles_stay_text(desk):
    (desk.folder / "a.abc").write_text(
        writers.abc(from_abc("A2 B2 c2 d2", "Q:80\nK:Hp")).replace("Test", "[red]Zed[/]")
    )
    await desk.press("t", "down", "enter")
    desk.app.screen.query_one("Input").value = str(desk.folder)
    await desk.press("enter")
    await desk.sees("Added 1 tunes")
    await desk.press("t", *"zed", "enter")
    await desk.sees("Chanter · [red]Zed[/]")


def _log_two(desk, folder):
    recordings.import_file(
        write_take(folder / "clean.mid", perform(MARCH, route=range(20)) + perform(MARCH, start_s=30)), setup(), "me"
    )
    recordings.import_file(
        write_take(folder / "faulty.mid", perform(MARCH, replace(EXACT, slips=0.3, wrong_notes=0.05))),
        setup(tune=MARCH),
        "me",
    )


@on_screen(_log_two)
async def test_a_session_is_reviewed_page_by_page(desk):
    await desk.press("r", "enter")
    await desk.sees("faulty", "Work on", "Grade")
    await desk.press("n", "n", "b")
    await desk.sees("1 of ", "Crossing noise", "│")
    await desk.press("p")
    await desk.until(lambda: desk.sent)
    for expected in ("most often", "● tempo", "from ╲ to", "evenness", "✕1", "Against the reference performance"):
        await desk.press("tab")
        await desk.sees(expected)
    await desk.press("c", "up", "enter")
    await desk.sees("Against clean")
    await desk.press("escape", "down", "enter", "t", "t")
    await desk.sees("take 2 of 2")


@on_screen(_log_two)
async def test_sessions_are_named_deleted_imported_and_totalled(desk):
    await desk.press("r", "n", *"[i]mine", "enter")
    await desk.sees("[i]mine")
    await desk.press("x", "n")
    assert len(sessions.listed()) == 2
    await desk.press("x", "y", "i")
    assert [each.name for each in sessions.listed()] == ["clean"]
    desk.app.screen.query_one("Input").value = str(DEMO)
    await desk.press("enter", "p")
    await desk.sees("Progress of me", "clean changes", "doubling on C")


@pytest.mark.parametrize("no_colour", ["", "1"])
def test_help_a_tiny_terminal_and_a_resize(monkeypatch, no_colour):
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
    asyncio.run(Desk(monkeypatch).run(script))
