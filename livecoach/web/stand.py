"""The handle on a session's music stand. It costs next to nothing until it is opened."""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from typing import TYPE_CHECKING

from livecoach.live.backlog import Backlog
from livecoach.live.session import LiveSession

if TYPE_CHECKING:
    from livecoach.web.address import Address
    from livecoach.web.server import Server

_SIGNS_OF_A_DESKTOP = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")


class Stand:
    def __init__(self, session: LiveSession, tablet: str | None = None) -> None:
        """Make the stand before the session starts.

        With `tablet`, it also listens at that address on the home network.
        """
        self._session, self._tablet = session, tablet
        self._backlog = Backlog()
        self._server: Server | None = None
        self._opening = threading.Lock()
        session.subscribe(self._backlog)

    def open(self) -> "Address":
        """Start serving, unless it already is."""
        from livecoach.web.server import Server

        with self._opening:
            self._server = self._server or Server(self._session, self._backlog, self._tablet)
            return self._server.address

    def show(self) -> bool:
        """Open the stand in this computer's browser. Return whether there seems to be one."""
        url = self.open().url
        if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, _SIGNS_OF_A_DESKTOP)):
            return False
        threading.Thread(target=_browse, args=(url,), name="opening the browser", daemon=True).start()
        return True

    def wait_for_page(self, most_s: float) -> bool:
        """Wait until some browser has drawn the music, and return whether one has."""
        return self._server is not None and self._server.drawn.wait(most_s)

    @property
    def is_watched(self) -> bool:
        return self._server is not None and self._server.pages > 0

    def close(self) -> None:
        with self._opening:
            if self._server:
                self._server.close()


def _browse(url: str) -> None:
    """Open the URL from a process with no terminal, so that no browser writes on or takes over the practice screen."""
    environment = {name: value for name, value in os.environ.items() if name != "TERM"}
    nothing = subprocess.DEVNULL
    with suppress(OSError):  # the address is shown as well
        subprocess.run(
            [sys.executable, "-P", "-m", "webbrowser", "-t", url],
            stdin=nothing,
            stdout=nothing,
            stderr=nothing,
            env=environment,
            start_new_session=True,
        )
