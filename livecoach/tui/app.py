"""The Textual application, which opens on whichever screen it is given."""

import asyncio
import signal
import warnings
from contextlib import suppress
from typing import Any, ClassVar

from textual.app import App
from textual.binding import Binding, BindingType
from textual.css.query import NoMatches
from textual.screen import Screen
from textual.worker import WorkerFailed


class CoachApp(App[None]):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "quit", show=False, priority=True)]

    def __init__(
        self, first: Screen[None], theme: str = "textual-dark", notices: list[str] | None = None, greeting: str = ""
    ) -> None:
        """`notices` are warnings, and the `greeting` is not."""
        super().__init__()
        self._first, self._theme_name, self._notices, self._greeting = first, theme, notices or [], greeting

    def run(self, **options: Any) -> None:
        """An error that ends the app is raised once the terminal is given back, where Textual would only print it."""
        signal.signal(signal.SIGTERM, self._exit_on_signal)
        super().run(**options)
        if error := self._exception:
            raise error.error if isinstance(error, WorkerFailed) else error

    def _exit_on_signal(self, *_: object) -> None:
        """A signal does not wake the event loop, which may have nothing else to wake it."""
        self.exit()
        with suppress(RuntimeError):  # there is no loop yet, or no longer
            asyncio.get_running_loop().call_soon_threadsafe(lambda: None)

    def _handle_exception(self, error: Exception) -> None:
        """Once the app is quitting, a screen that was just opened gets no widgets, but is still told to begin."""
        if self.return_code is None or not isinstance(error, NoMatches):
            super()._handle_exception(error)

    def _print_error_renderables(self) -> None:
        """Textual has no public way to keep its traceback off the terminal."""

    def get_default_screen(self) -> Screen[None]:
        return self._first

    def on_mount(self) -> None:
        if self._theme_name in self.available_themes:
            self.theme = self._theme_name
        self._usual_showwarning, warnings.showwarning = warnings.showwarning, self.warn
        for notice in self._notices:
            self.warn(notice)
        if self._greeting:
            self.notify(self._greeting, markup=False, timeout=10)

    def on_unmount(self) -> None:
        warnings.showwarning = getattr(self, "_usual_showwarning", warnings.showwarning)

    def warn(self, message: Warning | str, *_: Any, **__: Any) -> None:
        self.notify(str(message), severity="warning", markup=False, timeout=10)

    async def action_back(self) -> None:
        if len(self.screen_stack) > 1:
            self.pop_screen()
        else:
            self.exit()
