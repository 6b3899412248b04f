"""Run a session with JSON lines in place of the screen."""

import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from livecoach.cli.output import emit, warn
from livecoach.devices.news import Status
from livecoach.diagnosis.feedback import Hint
from livecoach.live.commands import GetReady
from livecoach.live.events import Logged, LoggingChanged, Notice, Update
from livecoach.live.session import LiveSession
from livecoach.review.export.json_output import as_line

if TYPE_CHECKING:
    from livecoach.web.stand import Stand

_POLL_S = 0.2
_RELOADING_S = 3.0
"""How long a page that has gone may take to come back."""


def stop_on_signals() -> threading.Event:
    """Ctrl-C, Ctrl-Break and SIGTERM will set the event. Each is a proper end, with status 0."""
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGBREAK", signal.SIGTERM)):
        signal.signal(number, lambda *_: stopping.set())
    return stopping


def stand_by(app_is_open: Callable[[], bool], stopping: threading.Event) -> None:
    _print_status(Status("waiting", "The app has taken over. The daemon listens again when it closes."))
    while not stopping.wait(_POLL_S) and app_is_open():
        pass


def run(session: LiveSession, stand: "Stand | None" = None, until: Callable[[], bool] | None = None) -> None:
    """Run until the source ends or `until` is true, which by default is at a signal.

    When a recording ends, its marks stay on the `stand` for as long as a page is open on it.
    """
    until = until or stop_on_signals().is_set
    session.subscribe(lambda update: _print(update, session.controls.config.instrument.players))
    session.send(GetReady())
    session.start()
    while not (session.finished.wait(_POLL_S) or until()):
        pass
    if stand and stand.is_watched and not (until() or session.failure):
        _linger(stand, until)
    session.stop()


def _linger(stand: "Stand", until: Callable[[], bool]) -> None:
    print("The recording is over. Close the music stand's page, or press Ctrl-C, to quit.", file=sys.stderr)
    seen_s = time.monotonic()
    while time.monotonic() - seen_s < _RELOADING_S and not until():
        time.sleep(_POLL_S)
        if stand.is_watched:
            seen_s = time.monotonic()


def _print(update: Update, players: tuple[str, ...]) -> None:
    for event in update.events:
        match event:
            case Status():
                _print_status(event)
            case Logged(session):
                emit({"type": "session", "id": session})
            case Hint(text) | Notice(text):
                warn(text)
            case LoggingChanged():
                warn(event.notice.text)
            case _ if line := as_line(event, players):
                emit(line)


def _print_status(status: Status) -> None:
    emit({"type": "status", "state": status.state, "message": status.text})
    if status.state == "waiting":
        warn(status.text)
