"""Open an installed livecoach's screens in a terminal, press their keys, and quit: `python screen.py COMMAND...`."""

import os
import sys
import tempfile
import time

import pexpect
import pyte

LINES, COLUMNS, PATIENCE_S = 30, 100, 90
ESCAPE = "\x1b"
PRACTICE = "melody"
"""A word in the practice screen's counts."""
TOUR = [("", "crossing"), ("?", "Esc closes"), ("t", "Esc closes"), ("s", "Esc closes"), ("r", "Back")]
"""Each key, and words that it brings to the screen until Escape is pressed."""


class Terminal:
    def __init__(self, command: list[str], home: str) -> None:
        environment = os.environ | {"LIVECOACH_HOME": home, "TERM": "xterm-256color"}
        self.program = pexpect.spawn(command[0], command[1:], env=environment, cwd=home, dimensions=(LINES, COLUMNS))
        self._screen = pyte.Screen(COLUMNS, LINES)
        self._stream = pyte.ByteStream(self._screen)

    def wait_for(self, words: str, shown: bool = True) -> None:
        deadline_s = time.monotonic() + PATIENCE_S
        while (words.lower() in (text := "\n".join(self._screen.display)).lower()) != shown:
            if time.monotonic() > deadline_s or not self.program.isalive():
                sys.exit(f"The screen {'never showed' if shown else 'kept'} {words!r}:\n{text}")
            try:
                self._stream.feed(self.program.read_nonblocking(65_536, 0.2))
            except (pexpect.TIMEOUT, pexpect.EOF):
                continue


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        terminal = Terminal([*sys.argv[1:], "demo", "--speed", "4"], folder)
        try:
            terminal.wait_for(PRACTICE)
            for key, words in TOUR:
                terminal.program.send(key)
                terminal.wait_for(words)
                if key:
                    terminal.program.send(ESCAPE)
                    terminal.wait_for(words, shown=False)
                print("ok", key or "practice", flush=True)
            terminal.program.send("q")
            terminal.program.expect(pexpect.EOF, PATIENCE_S)
        finally:
            terminal.program.close(force=True)
        sys.exit(terminal.program.exitstatus != 0)
