"""The daemon gives way while the app is open, so that nothing is logged twice and Windows' ports are free.

Each side holds a lock for as long as it listens. A lock ends with its program, so a killed app hands back too.
"""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Literal

from livecoach.store import lock
from livecoach.store.home import home

_Side = Literal["app", "daemon"]
_PATIENCE_S, _LOOK_S = 5.0, 0.02
"""The app waits no longer than the first of these for a daemon to let go."""
_MOST_PORT_BYTES = 40


@contextmanager
def taking_over(port: str | None) -> Iterator[None]:
    """Mark the app as listening, and wait for a daemon to let go. `port` is the text given to `--port`."""
    with _listening("app", port):
        until_s = time.monotonic() + _PATIENCE_S
        while _is_listening("daemon", port) and time.monotonic() < until_s:
            time.sleep(_LOOK_S)
        yield


@contextmanager
def daemons_turn(port: str | None) -> Iterator[bool]:
    """Yield whether the daemon may listen. An app that opens meanwhile waits for the block to end."""
    with _listening("daemon", port):
        yield not app_is_open(port)


def app_is_open(port: str | None) -> bool:
    return _is_listening("app", port)


def _folder() -> Path:
    return home() / "listening"


def _key(port: str | None) -> bytes:
    return (port or "").casefold().encode(errors="replace")[:_MOST_PORT_BYTES]


@contextmanager
def _listening(side: _Side, port: str | None) -> Iterator[None]:
    with ExitStack() as stack:
        with suppress(OSError, sqlite3.Error):  # where no lock can be made, nothing can be logged either
            _folder().mkdir(parents=True, exist_ok=True)
            stack.enter_context(lock.shared(_folder() / f"{side}-{_key(port).hex()}.lock"))
        yield


def _is_listening(side: _Side, port: str | None) -> bool:
    """Return whether `side` is listening on this port. Programs that keep to different ports ignore each other."""
    with suppress(OSError):
        for path in _folder().glob(f"{side}-*.lock"):
            with suppress(ValueError):
                ours, theirs = _key(port), bytes.fromhex(path.stem.removeprefix(f"{side}-"))
                if (ours in theirs or theirs in ours) and _is_held(path):
                    time.sleep(_LOOK_S)  # another that was only looking, as we are, has let go by then
                    if _is_held(path):
                        return True
    return False


def _is_held(path: Path) -> bool:
    try:
        with lock.alone(path, wait=False):
            return False
    except sqlite3.Error as error:
        return lock.is_busy(error)
