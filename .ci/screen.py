"""Open an installed livecoach's screens in a terminal, press their keys, and quit: `python screen.py COMMAND...`."""

import os
import re
import sys
import tempfile
import time
from contextlib import suppress

import pexpect

LINES, COLUMNS = 30, 100
PATIENCE_S = 120
CTRL_Q = "\x11"
TOUR = {"?": "Esc closes", "t": "Type to search", "s": "Strictness", "r": "Back"}
"""Each key, and words that it brings to the screen."""
_NOT_LETTERS = re.compile(rb"\x1b\[K|\x1b\[\?25[hl]|\s")
"""Wine's console takes escape sequences for text, and breaks words with these where it wraps that."""


def wait_for(program: pexpect.spawn, words: str) -> None:
    written, deadline_s = b"", time.monotonic() + PATIENCE_S
    while words.replace(" ", "").lower().encode() not in _NOT_LETTERS.sub(b"", written).lower():
        if time.monotonic() > deadline_s or not program.isalive():
            sys.exit(f"The screen never showed {words!r}. It ended: {written[-2000:]!r}")
        with suppress(pexpect.TIMEOUT, pexpect.EOF):
            written = written[-8000:] + program.read_nonblocking(65_536, 0.1)


def visit(key: str, words: str, home: str) -> None:
    """Each screen has a run of its own, since Wine's console cannot pass Escape on."""
    environment = os.environ | {"LIVECOACH_HOME": home, "TERM": "xterm-256color"}
    arguments = [*sys.argv[2:], "demo", "--speed", "8"]
    coach = pexpect.spawn(sys.argv[1], arguments, env=environment, cwd=home, dimensions=(LINES, COLUMNS))
    try:
        wait_for(coach, "crossing")
        coach.send(key)
        wait_for(coach, words)
        coach.send(CTRL_Q)
        coach.expect(pexpect.EOF, PATIENCE_S)
        assert coach.wait() == 0, coach.before[-2000:]
    finally:
        coach.close(force=True)
    print("ok the screen behind", key, flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for stop in TOUR.items():
            visit(*stop, folder)
