"""The app, driven by its keys and read from its screen, with stand-ins for the ports and the microphone.

After a deliberate change to a screen, run `pytest tests/tui --snapshot-update` and read the diff.
"""

import asyncio
import os
import sys
import time
from collections import defaultdict
from dataclasses import replace
from datetime import datetime
from functools import cache, wraps
from itertools import islice
from pathlib import Path
from types import SimpleNamespace

from pyfiglet import Figlet
from syrupy.extensions.single_file import SingleFileSnapshotExtension, WriteMode

from livecoach.devices import inputs, outputs
from livecoach.devices.backend import Port
from livecoach.devices.news import Tick
from livecoach.devices.source import Source
from livecoach.library.options import Options
from livecoach.live.session import LiveSession
from livecoach.music.note import to_messages
from livecoach.practice import importing
from livecoach.store import settings
from livecoach.tui.app import CoachApp
from livecoach.tui.practice import PracticeScreen
from simulators.piper import EXACT, perform
from tests.support import MARCH, config, plain, write_take

SLIP = "LA:400 HG:24 B:400 D:400 LG:14 E:400 F:400"
MICROPHONE_RATE = 16_000
_PATIENCE_S = 30
_SETTLING_S = 1.5
"""How long a screen is left before it is recorded as the new snapshot."""
_BANNER_ROWS, _BANNER_LEFT = slice(1, 5), 18
_FIRST_NOTE_S = 1000.0
"""Playing is dated far ahead of the clock, so that time passing during a test changes nothing."""


class ScreenText(SingleFileSnapshotExtension):
    _write_mode = WriteMode.TEXT
    file_extension = "txt"


@cache
def large(word):
    """The three lines of a word in the banner's letters."""
    return [line.strip() for line in [*Figlet(font="future", width=400).renderText(word).split("\n"), "", ""][:3]]


def _hue(colour):
    red, green, blue = colour.get_truecolor()
    if max(red, green, blue) - min(red, green, blue) < 10:
        return "grey"
    if red < max(green, blue):
        return "green" if green > blue else "blue"
    return "amber" if green - blue > 25 else "red"


class Desk:
    """Ports that can be plugged in, an instrument to play, and a record of what was sent out."""

    def __init__(self, monkeypatch, folder, snapshot):
        self.plugged, self.sent, self.sent_at_s, self.sound = ["Chanter"], [], [], None
        self.incoming = defaultdict(list)
        """The messages waiting at each input."""
        self.keeps_sounding = False
        """While set, what is played to the player does not come to its end."""
        self.folder, self.now_s = folder, _FIRST_NOTE_S
        self._monkeypatch, self._snapshot = monkeypatch, snapshot.use_extension(ScreenText)
        self._fit_ports()
        self._fit_microphone()
        self._watch_commands()
        monkeypatch.delenv("NO_COLOR", raising=False)
        settings.save(settings.Settings(profiles={"me": "default"}, output="Synth", hearing_asked=True))

    def _fit_ports(self):
        def ports(direction, _):
            def listed():
                return [Port(1, name) for name in (self.plugged if direction == "in" else ["Synth"])]

            return SimpleNamespace(listed=listed, close=lambda: None)

        def client(*_):
            opened = []

            def read():
                waiting = self.incoming[opened[0].name]
                return [(waiting.pop(0), 0.0) for _ in range(len(waiting))]

            return SimpleNamespace(read=read, open=opened.append, close=lambda: None, send=self.sent.append)

        def play(_, messages, zero_s, stop):
            for message in islice(messages, 40):
                self.sent_at_s.append(message.time_s)
                self.sent.append(message.data)
            while self.keeps_sounding and not stop.is_set():
                stop.wait(0.02)

        for module in (inputs, outputs):
            self._monkeypatch.setattr(module, "Ports", ports)
            self._monkeypatch.setattr(module, "Client", client)
        self._monkeypatch.setattr(outputs.MidiOutput, "play", play)

    def _fit_microphone(self):
        """It hears the whole of `sound` as soon as it is opened."""
        device = {"name": "Built-in", "index": 0, "max_input_channels": 1, "default_samplerate": MICROPHONE_RATE}
        flags = SimpleNamespace(input_overflow=False, input_underflow=False)

        def stream(*_, callback):
            return SimpleNamespace(start=lambda: callback(self.sound[:, None], 0, None, flags), close=lambda: None)

        library = SimpleNamespace(query_devices=lambda: [device], InputStream=stream, PortAudioError=OSError)
        library.default, library.query_hostapis = SimpleNamespace(device=(0, 0)), list
        self._monkeypatch.setitem(sys.modules, "sounddevice", library)

    def _watch_commands(self):
        self._commands, obey = [], LiveSession.obey

        def watched(session, command):
            self._commands.append(command)
            obey(session, command)

        self._monkeypatch.setattr(LiveSession, "obey", watched)

    def obeyed(self, kind):
        return [command for command in self._commands if isinstance(command, kind)]

    def remember(self, **changes):
        settings.save(replace(settings.load(), **changes))

    def log(self, name, notes, when, tune=None):
        """An earlier session. `when` is local time, so it reads the same in every time zone."""
        path, stamp = write_take(self.folder / f"{name}.mid", notes), datetime.fromisoformat(when).timestamp()
        os.utime(path, (stamp, stamp))
        importing.import_file(path, config(tune=tune), "me")

    async def run(self, script, size=(80, 24), **changes):
        remembered = settings.load()
        chosen = replace(Options().config(remembered), **changes)
        self.session = LiveSession(inputs.PortSource(remembered=remembered.port), chosen, remembered)
        self.app = CoachApp(PracticeScreen(self.session), remembered.theme)
        try:
            async with self.app.run_test(size=size, notifications=True) as self.pilot:
                if len(self.plugged) == 1:
                    await self.sees(f"● {self.plugged[0]}")
                await script(self)
        finally:
            self.session.stop()

    def play(self, notes, rest_s=0.6):
        notes = [replace(note, onset_s=note.onset_s + self.now_s) for note in plain(notes)]
        self.now_s = max(note.end_s for note in notes) + rest_s
        for item in (*to_messages(notes), Tick(self.now_s)):
            self.session.source._deliver(item)

    def set_clock(self, time_s):
        """Stop the clock that the metronome keeps to, at this time."""
        self._monkeypatch.setattr(Source, "now_s", lambda _: time_s)

    @property
    def drill_tune(self):
        return self.session.controls.current_tune

    @property
    def tempo_measured_against(self):
        return self.session.controls.config.bpm

    @property
    def lines(self):
        return [strip.text.rstrip() for strip in self.app.screen._compositor.render_strips()]

    @property
    def text(self):
        return "\n".join(self.lines) + "\n"

    @property
    def banner(self):
        return [line[_BANNER_LEFT:].strip() for line in self.lines[_BANNER_ROWS]]

    @property
    def banner_colour(self):
        return _hue(self.app.screen.get_style_at(_BANNER_LEFT, _BANNER_ROWS.start).bgcolor)

    def colour_of(self, text, after=""):
        """Of the first character of `text`, where it first comes straight after `after`."""
        row, line = next((row, line) for row, line in enumerate(self.lines) if after + text in line)
        return _hue(self.app.screen.get_style_at(line.index(after + text) + len(after), row).color)

    async def sees(self, *texts):
        await self.until(lambda: all(text in self.text for text in texts))

    async def sees_banner(self, word, detail, colour):
        expected = [*large(word), detail], colour
        await self._wait(lambda: (self.banner, self.banner_colour) == expected)
        assert (self.banner, self.banner_colour) == expected, self.text

    async def matches_snapshot(self):
        snapshot = self._snapshot
        stored = Path(ScreenText.get_location(test_location=snapshot.test_location, index=snapshot.index))
        if snapshot.update_snapshots:
            await asyncio.sleep(_SETTLING_S)
        elif stored.exists():
            expected = stored.read_text(encoding="utf-8")
            await self._wait(lambda: self.text == expected)
        assert self.text == snapshot

    async def until(self, condition):
        assert await self._wait(condition), self.text

    async def _wait(self, condition):
        deadline = time.monotonic() + _PATIENCE_S
        while not condition():
            if time.monotonic() > deadline:
                return False
            await asyncio.sleep(0.02)
        return True

    async def press(self, *keys):
        await self.pilot.press(*keys)
        await self.pilot.pause()

    async def enter(self, text):
        """Answer a prompt, faster than by typing."""
        self.app.screen.query_one("Input").value = str(text)
        await self.press("enter")

    async def setting(self, row, *keys):
        await self.press("s", *["down"] * row, "enter")
        await self.press(*keys)

    async def choose_the_march(self):
        await self.press("t", *"practise marc", "enter")
        await self.sees("Part 1, bar 1")


def on_screen(before=lambda desk: None, size=(80, 24), **changes):
    """Run a test that takes `desk` inside the app. `changes` are to the set-up, as flags would make them."""

    def decorate(script):
        @wraps(script)
        def test(desk, **parameters):
            before(desk)
            asyncio.run(desk.run(lambda desk: script(desk, **parameters), size, **changes))

        return test

    return decorate


def log_two(desk):
    desk.log("clean", perform(MARCH, route=range(20)) + perform(MARCH, start_s=30), "2024-03-05 18:30")
    desk.log("faulty", perform(MARCH, replace(EXACT, slips=0.3, wrong_notes=0.05)), "2024-03-13 09:05", MARCH)


def at_the_keyboard(desk):
    desk.plugged = ["Keys"]
    desk.remember(instrument="keyboard")
