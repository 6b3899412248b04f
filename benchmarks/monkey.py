"""A monkey presses keys and sends the stand's requests while notes flow. Anything but a quiet exit is a finding.

The coach runs as a user runs it: in a terminal, with a JACK port and PulseAudio. A seed fixes what the monkey does,
though not how that falls among the notes. Run as `python -m benchmarks.monkey MINUTES [FIRST_SEED]`.
"""

import http.client
import json
import os
import random
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import cycle, groupby
from pathlib import Path
from urllib.parse import urlsplit

from livecoach.formats.midi import file as midi
from livecoach.music.note import Message
from simulators.rig import ROOT, chanter, jack_server, pulse_server
from simulators.terminal import LISTENING, Terminal, in_terminal

TUNES = {"pipes": "Practice March", "keyboard": "study.musicxml", "melody": "Practice March"}
_ENTER, _ESCAPE, _DOWN, _CTRL_C = "\r", "\x1b[27u", "\x1b[B", "\x03"
"""Escape is sent in its long form, so that it is never taken with the next key for Alt."""
_KEYS = [
    *"otldpemrs?givnbfwcxy +-12345678",
    *("\t", "\x1b[Z", "\x7f", "\x1b[A", "\x1b[C", "\x1b[D", "\x1b[3~", "\x1b[F", "\x1b[6~"),
    *[_ENTER, _DOWN] * 4,
    *[_ESCAPE] * 8,
]
"""The key that quits is left out."""
_ANSWERS = ["", "1 1-2", "2 8-5", "99 0", "40", "last", "1", "Mòrag", "[/b]", "~Downloads/tunes", "take.mid", "march"]
_BUTTONS = ["end", "metronome", "faster", "slower", "hear", "echo", "wait", "faults", "skip step", "skip scale"]
_MENUS = ["tunes", "tunes?search=mar", "loops", "loops", "loops?hand=2", "plans", "plans?hand=1"]
_PAUSES_S = (0, 0.01, 0.03, 0.03, 0.1)
_STRETCH_S = 1.0
"""The instrument is given this much to play at a time."""
_PATIENCE_S = 300
"""The stand writes its review at a low priority, which on a busy machine can take minutes."""
_LONG_RUN_ACTIONS = 300
_SIGNS_OF_A_CRASH = re.compile(r"Traceback|Something went wrong that|\b[A-Z]\w+Error: ")
_COMMAND = [sys.executable, "-m", "livecoach"]
_WITH_THE_SERVERS_ERRORS = """
import faulthandler, logging, signal
faulthandler.register(signal.SIGQUIT, open("stacks.log", "w"), chain=True)
logging.basicConfig(filename="errors.log", level=logging.ERROR)
logging.getLogger("uvicorn.error").setLevel = lambda level: None
from livecoach.cli import main
main()
"""
"""This starts the coach. The stand's server would otherwise keep its tracebacks to itself, and a hang its place."""


@dataclass
class Outcome:
    counts: Counter[str] = field(default_factory=Counter)
    findings: list[str] = field(default_factory=list)

    def look_over(self, where: str, text: str, has_failed: bool = False) -> None:
        sign = _SIGNS_OF_A_CRASH.search(text)
        if sign or has_failed:
            self.findings.append(f"{where}: {text[sign.start() :][:8000] if sign else text[-500:]}")


class _Monkey:
    def __init__(self, dice: random.Random, terminal: Terminal, url: str, outcome: Outcome) -> None:
        self._dice, self._terminal, self._url, self._outcome = dice, terminal, urlsplit(url), outcome

    def act(self) -> None:
        dice, chance = self._dice, self._dice.random()
        if chance < 0.45:
            self._press(*[dice.choice(_KEYS)] * dice.choice((1, 1, 1, 2, 3)))
        elif chance < 0.7:
            self._use_a_menu()
        elif chance < 0.88:
            self._ask("do", json.dumps(self._request()))
        elif chance < 0.99:
            self._choose_at_the_stand()
        else:
            self._ask("review")
        time.sleep(dice.choice(_PAUSES_S))

    def _press(self, *keys: str) -> None:
        """They arrive together, sooner than the screen can answer the first."""
        self._outcome.counts["keys"] += len(keys)
        self._terminal.press("".join(keys))

    def _use_a_menu(self) -> None:
        """Keys at random would seldom get to the end of a question."""
        dice = self._dice
        self._press(_ESCAPE, dice.choice("ottllssr"))
        for _ in range(dice.randint(1, 3)):
            time.sleep(dice.choice(_PAUSES_S))
            keys = dice.choice(_ANSWERS) if dice.random() < 0.25 else [_DOWN] * dice.choice((0, 1, 1, 2, 3, 5, 8))
            self._press(*keys, *[_ENTER] * dice.choice((1, 1, 2)))

    def _choose_at_the_stand(self) -> None:
        menu, share = self._dice.choice(_MENUS), self._dice.random()
        if offered := json.loads(self._ask(menu) or "{}").get("choices"):
            self._ask("do", json.dumps({"do": "choose", "id": offered[int(share * len(offered))]["id"]}))

    def _request(self) -> dict[str, object]:
        dice = self._dice
        first, hand = dice.choice((0, 0, 1, 3, 7, 20, 999)), dice.choice((None, None, 1, 2))
        bars: dict[str, object] = {"do": "bars", "first": first, "last": first + dice.choice((0, 1, 3)), "hand": hand}
        others: list[dict[str, object]] = [{"do": "follow"}, {"do": "choose", "id": dice.randint(-1, 40)}]
        return dice.choice([*({"do": "press", "button": button} for button in _BUTTONS), *[bars] * 4, *others])

    def _connect(self) -> closing[http.client.HTTPConnection]:
        return closing(http.client.HTTPConnection(self._url.netloc, timeout=_PATIENCE_S))

    def _ask(self, path: str, body: str | None = None) -> str:
        """A refusal gives no text. One of a request that was not understood means that the monkey is out of date."""
        with self._connect() as connection:
            connection.request("POST" if body else "GET", self._url.path + path, body)
            answer = connection.getresponse()
            text = answer.read().decode()
        self._outcome.counts["requests"] += 1
        self._outcome.counts["requests granted"] += answer.status < 400
        if answer.status >= 400:
            self._outcome.look_over(f"{path} {body}", text, has_failed=answer.status != 400 or "not understand" in text)
            return ""
        return text

    def watch_the_stand(self) -> None:
        """It reads what an open page would, until the coach ends."""
        with self._connect() as connection, suppress(OSError, http.client.HTTPException):
            connection.request("GET", f"{self._url.path}events")
            for line in connection.getresponse():
                self._outcome.counts["views"] += line.startswith(b"data")
                self._outcome.look_over("the stand's page", line.decode())


def _playing(dice: random.Random, take: list[Message]) -> Iterator[list[Message]]:
    """Stretches of the tune come in order, some with wrong notes, and between them silence, pedal and a thump."""
    stretches = [list(each) for _, each in groupby(take, lambda message: message.time_s // _STRETCH_S)]
    for stretch in cycle(stretches):
        zero_s, wrong_share = stretch[0].time_s, dice.choice((0, 0, 0.15))
        played = [Message(time_s - zero_s, data) for time_s, data in stretch]
        for message in [each for each in played if each.starts_note and dice.random() < wrong_share]:
            played += _note(message.time_s, dice.choice((0.015, 0.2)), message.data[1] + dice.choice((-2, 1, 12)))
        if dice.random() < 0.1:
            played.append(Message(0, bytes((0xB0, 64, dice.choice((0, 127))))))
        yield sorted(played)
        if dice.random() < 0.15:
            pitches = dice.sample(range(128), dice.randint(0, 4))
            thump = [each for pitch in pitches for each in _note(dice.random() / 4, dice.random(), pitch)]
            yield sorted([*thump, Message(dice.choice((0.1, 3)), b"\xb0\x02\x40")])


def _note(onset_s: float, length_s: float, pitch: int) -> list[Message]:
    return [Message(onset_s, bytes((0x90, pitch, 80))), Message(onset_s + length_s, bytes((0x80, pitch, 0)))]


def _play(dice: random.Random, folder: Path, servers: dict[str, str], stop: threading.Event) -> None:
    """Now and then the instrument is unplugged, and plugged in again. One that is slow to leave JACK is ended."""
    stretches = _playing(dice, midi.read((folder / "take.mid").read_bytes()).messages())
    while not stop.is_set():
        with suppress(subprocess.TimeoutExpired), chanter("Monkey", servers) as play:
            for _ in range(dice.randint(5, 40)):
                if not stop.is_set():
                    (folder / "stretch").write_bytes(midi.write(next(stretches)))
                    play(folder / "stretch")


def visit(instrument: str, seed: int, actions: int, servers: dict[str, str]) -> Outcome:
    """Sit once as a new user, and then review and back up what was logged."""
    outcome, dice = Outcome(), random.Random(seed)
    with tempfile.TemporaryDirectory() as name:
        folder, tune = Path(name), TUNES[instrument]
        no_browser = dict.fromkeys(("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"), "")
        environment = servers | no_browser | {"LIVECOACH_HOME": str(folder / "home"), "PYTHONPATH": str(ROOT)}

        def run(*words: str) -> str:
            done = subprocess.run(
                [*_COMMAND, *words], env=os.environ | environment, cwd=folder, capture_output=True, text=True
            )
            outcome.look_over(" ".join(words), done.stderr, has_failed=done.returncode != 0)
            return done.stdout

        shutil.copy(Path(__file__).with_name("study.musicxml"), folder)
        run("play", tune, "--instrument", instrument, "--bpm", "120", "-o", "take.mid")
        words = ["--api", "jack", "--port", "Monkey", "--stand", "--instrument", instrument, "--tune", tune]
        stop = threading.Event()
        with ThreadPoolExecutor() as pool:
            player = pool.submit(_play, random.Random(seed), folder, servers, stop)
            try:
                command = [sys.executable, "-c", _WITH_THE_SERVERS_ERRORS, *words]
                with in_terminal(command, environment, dice.choice(((80, 24), (130, 45))), folder) as terminal:
                    _let_loose(dice, terminal, actions, outcome, pool)
            finally:
                stop.set()
            player.result()
        outcome.look_over("the terminal", terminal.text, has_failed=terminal.status != 0)
        for session in json.loads(run("sessions", "--json") or "[]"):
            outcome.counts["notes logged"] += session["notes"]
            run("review", str(session["id"]), "--plain")
        if outcome.counts["notes logged"]:
            run("backup", "backup")
        for path in [folder / "errors.log", *folder.glob("home/crashes/*")]:
            outcome.look_over(path.name, path.read_text())
        if stacks := (folder / "stacks.log").read_text():
            outcome.findings.append(stacks)
    return outcome


def _let_loose(
    dice: random.Random, terminal: Terminal, actions: int, outcome: Outcome, pool: ThreadPoolExecutor
) -> None:
    terminal.time_to(LISTENING)
    monkey = _Monkey(dice, terminal, re.findall(r"http://\S+", terminal.text)[0], outcome)
    pool.submit(monkey.watch_the_stand)
    try:
        for _ in range(actions):
            monkey.act()
        if terminal.status is not None:
            outcome.findings.append("The coach ended unasked.")
        terminal.press(_CTRL_C)
        terminal.wait(_PATIENCE_S)
    except (OSError, http.client.HTTPException, subprocess.TimeoutExpired) as error:
        outcome.findings.append(f"The coach stopped answering: {type(error).__name__}")
        if terminal.status is None:
            os.kill(terminal.pid, signal.SIGQUIT)


def main(minutes: str, first_seed: str = "0") -> None:
    deadline_s, seed, total = time.monotonic() + 60 * float(minutes), int(first_seed), Counter[str]()
    with jack_server() as jack, pulse_server() as pulse:
        while time.monotonic() < deadline_s:
            instrument = list(TUNES)[seed % len(TUNES)]
            outcome = visit(instrument, seed, _LONG_RUN_ACTIONS, pulse | jack)
            for finding in outcome.findings:
                print(f"seed {seed}, {instrument}: {finding}", flush=True)
            print(f"seed {seed} is done", file=sys.stderr, flush=True)
            total.update(outcome.counts, sittings=1, failed=bool(outcome.findings))
            seed += 1
    print(", ".join(f"{count} {name}" for name, count in total.items()))
    sys.exit(total["failed"] > 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
