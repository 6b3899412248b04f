"""From the command line to the screens: a question, a review's drill, and devices that are missing."""

import asyncio
import signal
import sys

import numpy as np
import pytest
from typer.main import get_command

from livecoach.cli import review, sitting
from livecoach.cli.commands import app
from livecoach.devices import backend, inputs
from livecoach.errors import DeviceError
from livecoach.live import starting
from livecoach.live.commands import Cure
from livecoach.store import sessions, settings
from livecoach.tui.app import CoachApp
from tests.report.takes import LATE
from tests.support import pipe_notes, sound, write_take
from tests.tui.desk import MICROPHONE_RATE, large


@pytest.fixture
def command(desk, monkeypatch):
    """Run a command in this process. Each app that it opens is driven by the next of the scripts."""
    for module in (review, sitting):
        monkeypatch.setattr(module, "has_screen", lambda: True)
    for module, name in (
        (backend, "silence_c_libraries"),
        (sitting, "silence_c_libraries"),
        (signal, "signal"),
        (sys, "setswitchinterval"),
    ):
        monkeypatch.setattr(module, name, lambda *_: None)

    def run(words, *scripts):
        waiting = list(scripts)

        async def drive(opened):
            desk.app = opened
            async with opened.run_test(size=(80, 24), notifications=True) as desk.pilot:
                await waiting.pop(0)()

        monkeypatch.setattr(CoachApp, "run", lambda opened: asyncio.run(drive(opened)))
        get_command(app).main(list(map(str, words)), standalone_mode=False)
        assert not waiting

    return run


@pytest.mark.parametrize(
    ("keys", "title"), [(("down", "enter"), "Crossing Noises: Between"), (("escape",), "Crossing Noises: Within")]
)
def test_the_screen_asks_which_tune_was_meant(desk, command, keys, title, capsys):
    async def practise():
        await desk.sees('Which tune is "crossing noises"?', "Between the Hands", "Within a Hand")
        await desk.press(*keys)
        await desk.sees(f"● Chanter · {title}")

    command(["practice", "--tune", "crossing noises"], practise)
    assert "fits 2 tunes" not in capsys.readouterr().err


def test_a_review_on_its_own_starts_practice_with_the_drill(desk, command):
    async def browse():
        await desk.sees("Press d to drill it.")
        await desk.pilot.press("d")

    async def practise():
        await desk.sees("● Chanter")
        await desk.until(lambda: desk.obeyed(Cure))

    command(["review", write_take(desk.folder / "take.mid", pipe_notes(LATE))], browse, practise)
    assert [cure.cause.kind.code for cure in desk.obeyed(Cure)] == ["late_gracenote"]


@pytest.fixture
def midi_system(monkeypatch):
    """It is not running until something is put in this list."""
    running = []

    def port_source(*arguments):
        if not running:
            raise DeviceError("No MIDI system is running. Start one.")
        return inputs.PortSource(*arguments)

    for module in (starting, sitting):
        monkeypatch.setattr(module, "PortSource", port_source)
    monkeypatch.setattr(starting, "input_names", lambda _: running)
    monkeypatch.setattr(starting, "_RETRY_S", 0.05)
    return running


def test_with_no_midi_system_it_opens_and_waits_for_one(desk, command, midi_system):
    async def practise():
        await desk.sees(large("NO MIDI")[0], "No MIDI system is running. Start one.", "i  Use the mic", "v  Watch the")
        midi_system.append("Chanter")
        await desk.sees("● Chanter · Practice March")
        await desk.until(lambda: "Watch the demo" not in desk.text and " LG " in desk.text)

    command(["practice", "--tune", "practice march"], practise)


@pytest.mark.parametrize("words", [["practice", "--headless"], ["daemon"]])
def test_with_no_screen_a_missing_midi_system_is_an_error(command, midi_system, words):
    with pytest.raises(DeviceError, match="No MIDI system is running"):
        command(words)


def test_a_misspelt_midi_system_is_not_waited_for(command, midi_system):
    with pytest.raises(DeviceError):
        command(["practice", "--api", "jakc"])


@pytest.mark.parametrize("key", ["q", "escape"])
def test_the_demo_is_watched_and_left_and_logs_nothing(desk, command, midi_system, key):
    async def practise():
        await desk.sees("Watch the demo")
        await desk.press("v")
        await desk.until(lambda: "● Demo" in desk.text and " 0 melody" not in desk.text)
        demo = desk.app.screen._session
        await desk.press(key)
        await desk.sees("Watch the demo", " 0 melody")
        await desk.until(demo.finished.is_set)

    command(["practice"], practise)
    assert sessions.listed() == []


def test_the_microphone_is_taken_up_and_put_down_with_the_tune_and_low_a_kept(desk, command):
    desk.plugged, desk.sound = [], sound(pipe_notes("LA:300 B:300 C:300 D:300 E:300 F:300 " * 3), rate=MICROPHONE_RATE)

    async def practise():
        await desk.sees("Use the microphone")
        await desk.press("i", "enter")
        await desk.until(lambda: " Built-in · Practice March" in desk.text and " 0 melody" not in desk.text)
        state = desk.app.screen.state
        assert (state.controls.config.low_a, settings.load().mic) == (69, "Built-in")
        await desk.press("i")
        await desk.sees("Wait for a MIDI instrument")
        await desk.press("enter")
        desk.plugged = ["Chanter"]
        await desk.sees("● Chanter · Practice March")
        assert (state.controls.config.low_a, state.controls.config.bpm, settings.load().mic) == (58, 72, "")

    command(["practice", "--tune", "practice march", "--low-a", 58, "--bpm", 72], practise)


def test_without_the_audio_extra_the_offer_says_what_to_install(desk, command, monkeypatch):
    desk.plugged = []
    monkeypatch.setitem(sys.modules, "sounddevice", None)

    async def practise():
        await desk.sees("Use the microphone")
        await desk.press("i")
        await desk.sees("Sound needs the audio extra")

    command(["practice"], practise)


def test_nothing_remembered_that_has_gone_stops_it(desk, command, capsys):
    desk.remember(mic="Headset", port="Old", output="Gone", thru=True, tune="Lost", profiles={"me": "lost"})

    async def practise():
        await desk.sees("● Chanter · me · profile default", "Gone")

    command(["practice"], practise)
    warned = capsys.readouterr().err
    assert "the microphone you used last cannot be opened. No microphone matches Headset." in warned
    assert "There is no profile called lost" in warned
    assert settings.load().mic == "Headset"


def test_a_microphone_named_on_the_command_line_must_be_there(command):
    with pytest.raises(DeviceError, match=r"No microphone matches Headset\. Name one of these: Built-in"):
        command(["practice", "--mic", "Headset"])


def test_a_blocked_microphone_is_shown_as_such(desk, command):
    desk.sound = np.zeros(4 * MICROPHONE_RATE, np.float32)

    async def practise():
        await desk.sees("blocked by a privacy setting", "The microphone sends pure silence", "Choose another input")

    command(["practice", "--mic", "default"], practise)
