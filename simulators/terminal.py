"""A program in a pseudo-terminal, and when each thing first showed on its screen."""

import fcntl
import os
import pty
import struct
import subprocess
import termios
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from simulators.rig import ROOT, wait_for

FIRST_SCREEN = "melody"
"""A word in the practice screen's counts, which are on its last line but the keys."""
LISTENING = " ● "
"""At the start of the status line, once the input is open."""
_BLOCK_BYTES, _QUIT_S = 65536, 20


class Terminal:
    def __init__(self, command: list[str], environment: dict[str, str], size: tuple[int, int], folder: Path) -> None:
        self._ours, theirs = pty.openpty()
        columns, lines = size
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", lines, columns, 0, 0))
        environment = (
            os.environ | environment | {"TERM": "xterm-256color", "COLUMNS": str(columns), "LINES": str(lines)}
        )
        self._shown = bytearray()
        self._arrivals: list[tuple[int, float]] = []
        """How many bytes had been shown, and by when."""
        self._began_s = time.perf_counter()
        self._process = subprocess.Popen(
            command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment, cwd=folder
        )
        self.pid = self._process.pid
        os.close(theirs)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self) -> None:
        with suppress(OSError):  # the program has closed its end
            while block := os.read(self._ours, _BLOCK_BYTES):
                self._arrivals.append((len(self._shown) + len(block), time.perf_counter() - self._began_s))
                self._shown.extend(block)

    @property
    def text(self) -> str:
        """All that has been written, with its escape sequences."""
        return self._shown.decode(errors="replace")

    def time_to(self, text: str) -> float:
        """Wait for some text. Return the seconds from the program's start until it was first written."""
        wanted = text.encode()
        try:
            wait_for(lambda: wanted in self._shown)
        except subprocess.TimeoutExpired:
            raise SystemExit(f"The screen never showed {text!r}. It ended: {bytes(self._shown[-300:])!r}") from None
        end = self._shown.index(wanted) + len(wanted)
        return next(time_s for shown, time_s in self._arrivals if shown >= end)

    def press(self, keys: str) -> None:
        os.write(self._ours, keys.encode())

    @property
    def status(self) -> int | None:
        """This is the program's exit status, once it has ended."""
        return self._process.poll()

    def wait(self, most_s: float = _QUIT_S) -> None:
        self._process.wait(most_s)

    def close(self) -> None:
        try:
            if self.status is None:
                self.press("q")
            self.wait()
        finally:
            self._process.kill()
            self._reader.join(_QUIT_S)
            os.close(self._ours)


@contextmanager
def in_terminal(
    command: list[str], environment: dict[str, str], size: tuple[int, int], folder: Path = ROOT
) -> Iterator[Terminal]:
    terminal = Terminal(command, environment, size, folder)
    try:
        yield terminal
    finally:
        terminal.close()
