"""The whole app in a real pseudo-terminal, fed through JACK: latency, lost messages, start-up, idling and memory."""

import asyncio
import json
import os
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.common import resident_mb, shared_mb, spread_ms, threads
from simulators.playing import write_reel
from simulators.rig import chanter, jack_server
from simulators.terminal import FIRST_SCREEN, LISTENING, in_terminal

_IDLE_S = 20


def watched(report: str, *words: str) -> None:
    """Run the command line, noting when the first frame that shows each note-on is written."""
    os.environ["TEXTUAL_FPS"] = "120"  # as the command line sets it, before Textual loads
    from textual.app import App

    from livecoach import cli
    from livecoach.devices.inputs import PortSource
    from livecoach.music.note import Message
    from livecoach.tui.widgets import Roll

    waiting_s: list[float] = []
    shown_s: list[float] = []
    painted_to = [0.0]
    start, render, display = PortSource.start, Roll.render_lines, App._display

    def on_start(source: PortSource, deliver: Any) -> None:
        def on_deliver(item: object) -> None:
            if isinstance(item, Message) and item.starts_note:
                waiting_s.append(item.time_s)
            deliver(item)

        start(source, on_deliver)

    def on_render(roll: Roll, crop: Any) -> Any:
        painted_to[0] = roll._now_s
        return render(roll, crop)

    def on_display(*arguments: Any) -> None:
        display(*arguments)
        while waiting_s and waiting_s[0] <= painted_to[0]:
            waiting_s.pop(0)
            shown_s.append(time.perf_counter())

    PortSource.start, Roll.render_lines, App._display = on_start, on_render, on_display  # type: ignore[method-assign,assignment]
    sys.argv = ["livecoach", *words]
    try:
        cli.main()
    finally:
        Path(report).write_text(json.dumps(shown_s))


def _cpu_s(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def idle_shares(pid: int) -> tuple[float, float]:
    """Of a core: in our threads, and in JACK's, which come and go with its clients and wake 750 times a second."""
    before, before_s = threads(pid), _cpu_s(pid)
    time.sleep(_IDLE_S)
    after, all_s = threads(pid), _cpu_s(pid) - before_s
    used = [
        (after[name][0] - cpu_s, after[name][1] - wakes) for name, (cpu_s, wakes) in before.items() if name in after
    ]
    ours_s = sum(cpu_s for cpu_s, wakes in used if wakes <= 300 * _IDLE_S)
    return ours_s / _IDLE_S, (all_s - ours_s) / _IDLE_S


def live(folder: Path, environment: dict[str, str], size: tuple[int, int]) -> None:
    from livecoach.formats.midi import file as midi
    from livecoach.music.note import Message
    from livecoach.store import sessions

    take, report = write_reel(folder), folder / "shown.json"
    with chanter("chanter", environment) as play:
        with in_terminal([sys.executable, "-m", "livecoach"], environment, size) as terminal:
            first_s, pid = terminal.time_to(FIRST_SCREEN), terminal.pid
            time.sleep(3)
            idle, jacks = idle_shares(pid)
        command = [sys.executable, "-m", "benchmarks.app", str(report), "practice"]
        with in_terminal(command, environment, size) as terminal:
            terminal.time_to(LISTENING)
            sent_s = play(take)
            time.sleep(1)
            memory, shared = resident_mb(terminal.pid), shared_mb(terminal.pid)
    logged_s = [
        each.time_s
        for each in sessions.entries(sessions.find(None).id)
        if isinstance(each, Message) and each.data[0] < 0xA0
    ]
    errors_s = [abs(b - a - (d - c)) for a, b, c, d in zip(logged_s[::2], logged_s[2::2], sent_s[::2], sent_s[2::2])]
    print(
        f"{size[0]}x{size[1]}: first screen {first_s:.2f} s, idle CPU {idle:.1%} (and {jacks:.1%} in libjack), memory"
        f" {memory:.0f} MB (and {shared:.0f} MB shared with JACK)"
    )
    # From the sending, so that the wait for a poll is counted. Every process reads the same perf_counter.
    messages = midi.read(take.read_bytes()).messages()
    onsets_s = [time_s for time_s, message in zip(sent_s, messages) if message.starts_note]
    delays_s = [shown - sent for sent, shown in zip(onsets_s, json.loads(report.read_text()))]
    print(f"  sending to frame: {spread_ms(delays_s)}; the first note {delays_s[0] * 1000:.0f} ms")
    print(f"  {len(sent_s) - len(logged_s)} of {len(sent_s)} messages lost; interval error {spread_ms(errors_s)}")


async def browse() -> None:
    from livecoach.files import shipped
    from livecoach.library.options import Options
    from livecoach.practice.digests import Digester
    from livecoach.review import recordings
    from livecoach.store import database, sessions
    from livecoach.tui.app import CoachApp
    from livecoach.tui.base import CoachScreen
    from livecoach.tui.sessions import SessionsScreen

    config = Options(tune="Practice March").config()
    digester = Digester(config)
    digester.run(recordings.from_file(shipped("recordings") / "simulated-march-with-mistakes.mid", config).entries)
    digest = digester.digest()
    with database.connect() as db, database.transaction(db):
        for number in range(2000):
            started = (datetime.now().astimezone() - timedelta(hours=9 * number)).isoformat(timespec="seconds")
            sessions.keep_digest(db, sessions.begin(db, started, "busy", "pipes", "chanter"), digest, 0)
    app = CoachApp(CoachScreen())
    async with app.run_test() as pilot:
        times_s = [time.perf_counter()]
        await app.push_screen(screen := SessionsScreen("busy", lambda _: None, config))
        await pilot.pause(0)
        times_s.append(time.perf_counter())
        screen.action_progress()
        await pilot.pause(0)
        times_s.append(time.perf_counter())
    commands = []
    for words in (["sessions"], ["progress", "--player", "busy"]):
        runs_s = []
        for _ in range(3):
            began = time.perf_counter()
            subprocess.run([sys.executable, "-m", "livecoach", *words], check=True, capture_output=True)
            runs_s.append(time.perf_counter() - began)
        commands.append(f"`{words[0]}` {median(runs_s):.2f} s")
    print(
        f"2,000 sessions: list {times_s[1] - times_s[0]:.2f} s, progress {times_s[2] - times_s[1]:.2f} s; as commands,"
        f" {', '.join(commands)}"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, jack_server() as environment:
        os.environ["LIVECOACH_HOME"] = folder
        for size in ((80, 24), (160, 45)):
            live(Path(folder), environment, size)
        asyncio.run(browse())


if __name__ == "__main__":
    watched(*sys.argv[1:]) if sys.argv[1:] else main()
