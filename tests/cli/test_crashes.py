"""Odd input gives no traceback, and an error that nobody foresaw ends the program in good order."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from livecoach.cli import crash
from livecoach.errors import CoachError
from livecoach.formats import writers
from livecoach.store import sessions
from tests.support import DEMO, LINE

_PLANTED = """
import threading
from livecoach.cli import main
from {module} import {owner} as owner

def fail_once_logged(self, *arguments):
    from livecoach.store import sessions
    if threading.current_thread().name == {thread!r} and any(each.notes for each in sessions.listed()):
        raise ZeroDivisionError("planted")
    return usual(self, *arguments)

usual, owner.{method} = owner.{method}, fail_once_logged
main()
"""
ON_THE_SCREEN = {
    "module": "livecoach.tui.practice",
    "owner": "PracticeScreen",
    "method": "redraw",
    "thread": "MainThread",
}
IN_THE_RUNNER = {"module": "livecoach.live.session", "owner": "LiveSession", "method": "react", "thread": "runner"}
IN_THE_SOURCE = {"module": "livecoach.devices.source", "owner": "Replay", "method": "now_s", "thread": "source"}
_LINE = (
    r"livecoach: Something went wrong that should not have \(ZeroDivisionError: planted\)\. Start again, and please"
    r" send (.*) with a bug report\.\s*\Z"
)


def planted(place):
    return [sys.executable, "-c", _PLANTED.format(**place), "practice", "--replay", str(DEMO), "--speed", "2"]


def check_ended_in_order(shown, status, home):
    assert (status, "Traceback" in shown) == (1, False)
    saved = Path(re.search(_LINE, shown)[1])
    assert saved.parent == home / "crashes"
    assert re.search(r"(?s)Traceback.*in fail_once_logged.*ZeroDivisionError: planted", saved.read_text())
    ((_, _, digest),) = sessions.digests("me")
    assert digest  # only a log that was closed has one


@pytest.mark.parametrize("place", [IN_THE_RUNNER, IN_THE_SOURCE], ids=["runner", "source"])
def test_an_unforeseen_error_with_no_screen(home, place):
    done = subprocess.run([*planted(place), "--headless"], capture_output=True, text=True, timeout=60)
    check_ended_in_order(done.stderr, done.returncode, home)
    assert len(done.stderr.splitlines()) == 1


@pytest.mark.posix
@pytest.mark.parametrize("place", [ON_THE_SCREEN, IN_THE_SOURCE], ids=["screen", "source"])
def test_an_unforeseen_error_on_the_screen(home, place):
    from simulators.terminal import in_terminal

    with in_terminal(planted(place), {}, (80, 24)) as terminal:
        terminal.wait(60)
    check_ended_in_order(terminal.text, terminal.status, home)


def test_with_nowhere_to_save_it_the_line_says_where_it_happened(home, monkeypatch):
    home.touch()
    monkeypatch.setattr("tempfile.tempdir", str(home))
    with pytest.raises(KeyError) as raised:
        {}["a\nb"]
    assert re.search(r"\(KeyError: 'a\\nb', at test_crashes.py:\d+\)\. Please put", crash.report(raised.value))


@pytest.mark.parametrize("line", ["tunes show {}", "tunes add {}", "review {}", "play {}", "identify {}"])
def test_a_tilde_that_names_no_home_is_a_path_like_any_other(command, line):
    with pytest.raises(CoachError, match="~Downloads"):
        command(*line.format("~Downloads/tunes").split())


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a name is always Unicode")
def test_names_that_are_not_utf_8_are_read_as_windows_would_write_them(command, tmp_path):
    name = os.fsdecode("Mòrag".encode("cp1252"))
    take = shutil.copy(DEMO, tmp_path / f"{name}.mid")
    (score := tmp_path / f"{name}.abc").write_text(writers.abc(replace(LINE, bpm=80)))
    command("sessions", "import", take, "--player", name, "--tune", score)
    command("sessions", "name", 1, name)
    assert command("sessions", "--player", name).endswith("Mòrag       Mòrag\n")
    assert '"sittings": 1' in command("progress", "--json", "--player", name)
    assert command("plan", "--player", name)
