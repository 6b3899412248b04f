"""Browse logged sessions, and see progress."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import DataTable, Footer, Label

from livecoach.diagnosis.words import duration
from livecoach.engine.config import EngineConfig
from livecoach.files import printable, typed_path
from livecoach.practice import importing, progress
from livecoach.report.text import charts, trends
from livecoach.review import recordings
from livecoach.store import sessions
from livecoach.store.sessions import Session
from livecoach.tui.base import CoachScreen
from livecoach.tui.dialogs import Confirm, Prompt, TextPage
from livecoach.tui.review import Actions, ReviewScreen

_PAGE = 100
"""Rows are added as the cursor nears the end, since a table of thousands is slow to lay out."""


class SessionsScreen(CoachScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "open", "Review", priority=True),
        Binding("p", "progress", "Progress"),
        Binding("n", "name", "Name"),
        Binding("i", "import", "Import"),
        Binding("x,delete", "delete", "Delete"),
        Binding("escape,q", "app.back", "Back"),
    ]

    def __init__(self, player: str, actions: Actions, config: EngineConfig, live: int | None = None) -> None:
        super().__init__()
        self._player, self._actions, self._config, self._live = player, actions, config, live
        self._sessions: list[Session] = []
        self._table: DataTable[Text | str] = DataTable(cursor_type="row")

    def compose(self) -> ComposeResult:
        yield Label(id="heading")
        yield self._table
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self._table.add_columns("#", "when", "length", "notes", "name")
        self._load()

    def _load(self) -> None:
        with self.attempt():
            self._sessions = sessions.listed(self._player)
        about = (
            f"{len(self._sessions)} logged" if self._sessions else "none yet; play, or press i to import a recording"
        )
        self.query_one("#heading", Label).update(Text(f" Sessions of {self._player}: {about}"))
        self._table.clear()
        self._add_rows()

    def _add_rows(self) -> None:
        for each in self._sessions[self._table.row_count : self._table.row_count + _PAGE]:
            name = Text(each.name) if each.name else charts.note("now" if each.id == self._live else each.source)
            self._table.add_row(str(each.id), each.when, duration(each.duration_s), str(each.notes), name)

    def on_data_table_row_highlighted(self, event: DataTable.RowHighlighted) -> None:
        if event.cursor_row > self._table.row_count - 20:
            self._add_rows()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return bool(self._sessions) or action not in ("open", "name", "delete")

    @property
    def _chosen(self) -> Session:
        return self._sessions[self._table.cursor_row]

    def action_open(self) -> None:
        with self.attempt():
            self.app.push_screen(ReviewScreen(recordings.from_session(self._chosen), self._actions, self._config))

    def action_progress(self) -> None:
        with self.attempt():
            self.app.push_screen(TextPage(f"Progress of {self._player}", trends.weekly(progress.weeks(self._player))))

    def action_name(self) -> None:
        session = self._chosen

        def name(text: str) -> None:
            sessions.rename(session.id, printable(text))
            self._load()

        self.ask(Prompt(f"A name for session {session.id}", session.name), name)

    def action_delete(self) -> None:
        session = self._chosen

        def delete(_: bool) -> None:
            sessions.delete(session.id)
            self._load()

        if session.id == self._live:
            self.say("That session is still being played. Delete it next time.", warning=True)
        else:
            self.ask(Confirm(f"Delete session {session.id}, of {session.notes} notes, for good?"), delete)

    def action_import(self) -> None:
        def bring_in(text: str) -> None:
            for warning in importing.import_file(typed_path(text), self._config, self._player)[1]:
                self.say(warning, warning=True)
            self._load()
            self.refresh_bindings()

        self.ask(Prompt("The recording to import"), bring_in)
