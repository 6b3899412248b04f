"""The music stand: from a note's sending to its mark on the page, and what the stand costs the terminal and the port.

The whole app runs in a pseudo-terminal, fed through JACK, with the page open in Chromium. Name a MusicXML file to
measure how long its engraving would stop other threads.
"""

import asyncio
import json
import os
import re
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks.common import spread_ms
from livecoach.diagnosis.feedback import JudgedNote
from livecoach.events import Position
from livecoach.formats.midi import file as midi
from livecoach.formats.scores import read_score
from livecoach.library.options import Options
from livecoach.music.note import Message
from livecoach.pipeline import Pipeline
from livecoach.report.engraving.staff import engrave
from livecoach.report.worker import Worker
from simulators.browser import chromium
from simulators.playing import write_reel
from simulators.rig import chanter, jack_server
from simulators.terminal import FIRST_SCREEN, LISTENING, in_terminal

_TUNE, _PLAYED_S, _SIZE = "Mrs MacLeod of Raasay", 35, (80, 24)
_POLL_S = 0.001
_SAME_PASS_S = 5.0
_WATCH = """() => {
  window.painted = { mark: [], cursor: [] };
  const note = (what, id) => requestAnimationFrame(() => {
    const after = new MessageChannel();  // a message posted before a frame is painted is taken after it
    after.port1.onmessage = () => painted[what].push([id, performance.now() / 1000]);
    after.port2.postMessage(0);
  });
  new MutationObserver((changes) => {
    for (const { addedNodes, target, type } of changes) {
      if (type === "attributes" && target.matches(".now")) note("cursor", target.dataset.id);
      for (const added of addedNodes) if (added.matches?.(".mark:not(.earlier)")) note("mark", added.dataset.note);
    }
  }).observe(document.getElementById("lines"), { subtree: true, childList: true, attributeFilter: ["class"] });
}"""


def _causes(messages: list[Message]) -> dict[str, list[tuple[str, int]]]:
    """Each note that is to be marked or pointed at, by its id on the page, with the message that brings that about."""
    config = Options(tune=_TUNE).config()
    assert config.tune
    pipeline, notes, causes = Pipeline(config), engrave(config.tune).notes, defaultdict(list)
    for number, message in enumerate(messages):
        for each in pipeline.push(message):
            if isinstance(each, JudgedNote) and each.score_index is not None:
                causes["mark"].append((notes[each.score_index].id, number))
            elif isinstance(each, Position) and each.score_index is not None and each.score_index + 1 in notes:
                causes["cursor"].append((notes[each.score_index + 1].id, number))
    return causes


def _page_zero_s(page: Page) -> float:
    """Our clock's reading when the page's began, by the quickest of some round trips."""
    trips = []
    for _ in range(30):
        before_s, theirs_s = time.perf_counter(), page.evaluate("performance.now() / 1000")
        trips.append((time.perf_counter() - before_s, before_s - theirs_s))
    length_s, zero_s = min(trips)
    return float(zero_s + length_s / 2)


def _report(page: Page, messages: list[Message], sent_s: list[float]) -> None:
    zero_s, painted = _page_zero_s(page), page.evaluate("painted")
    for what, causes in _causes(messages).items():
        delays_s = []
        for name, number in causes:
            times_s = (zero_s + time_s - sent_s[number] for each, time_s in painted[what] if each == name)
            delays_s += [each for each in times_s if 0 < each < _SAME_PASS_S][:1]
        print(f"  sending to the painted {what}: {spread_ms(delays_s)} ({len(delays_s)} of {len(causes)} seen)")


def live(folder: Path, environment: dict[str, str], browser: Browser | None) -> None:
    take, frames = write_reel(folder, _PLAYED_S), folder / "shown.json"
    command = [sys.executable, "-m", "benchmarks.app", str(frames), "practice", "--tune", _TUNE]
    messages = midi.read(take.read_bytes()).messages()
    with (
        chanter("chanter", environment) as play,
        in_terminal(command + ["--stand"] * bool(browser), environment | {"BROWSER": "true"}, _SIZE) as terminal,
    ):
        print(f"{'With' if browser else 'Without'} the stand: first screen {terminal.time_to(FIRST_SCREEN):.2f} s")
        terminal.time_to(LISTENING)
        if browser:
            page = browser.new_page(viewport={"width": 1280, "height": 800})
            page.goto(re.findall(r"http://[\w.:/-]+", terminal.text)[0])
            page.wait_for_selector(".now")
            page.evaluate(_WATCH)
        time.sleep(2)
        sent_s = play(take)
        time.sleep(1)
        if browser:
            _report(page, messages, sent_s)
    onsets_s = [time_s for time_s, message in zip(sent_s, messages) if message.starts_note]
    delays_s = [shown - sent for sent, shown in zip(onsets_s, json.loads(frames.read_text()))]
    print(f"  sending to the terminal's frame: {spread_ms(delays_s)}")


def _longest_stall_s(work: Callable[[], object]) -> float:
    """Of a thread that polls as the port's does, while this one works."""
    polled_s, done = [time.perf_counter()], threading.Event()

    def poll() -> None:
        while not done.wait(_POLL_S):
            polled_s.append(time.perf_counter())

    (poller := threading.Thread(target=poll)).start()
    work()
    time.sleep(5 * _POLL_S)
    done.set()
    poller.join()
    return max(later - earlier for earlier, later in zip(polled_s, polled_s[1:]))


def stalls(score: Path | None) -> None:
    sys.setswitchinterval(_POLL_S)  # as the app has it
    tune, worker = read_score(score).tunes[0] if score else Options(tune=_TUNE).config().tune, Worker()
    assert tune
    ways = {"on a thread": lambda: engrave(tune), "in the worker": lambda: asyncio.run(worker.run(engrave, tune))}
    for name, work in ways.items():
        work()
        stall_s = median(_longest_stall_s(work) for _ in range(3))
        print(f"Engraving {tune.title} {name} keeps a 1 ms poll waiting for up to {stall_s * 1000:.0f} ms")
    worker.close()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, jack_server() as environment:
        os.environ["LIVECOACH_HOME"] = folder
        live(Path(folder), environment, None)
        with chromium() as browser:
            live(Path(folder), environment, browser)
        stalls(Path(sys.argv[1]) if sys.argv[1:] else None)


if __name__ == "__main__":
    main()
