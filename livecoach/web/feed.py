"""The stand's subscription. The runner only hands each update over; all else happens on the server's thread."""

import asyncio
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count

from livecoach.diagnosis.feedback import Hint
from livecoach.live.backlog import Backlog
from livecoach.live.events import Event, Notice, PlanEnded, SittingBegan, Update
from livecoach.live.session import LiveSession
from livecoach.live.view.just_played import JustPlayed
from livecoach.live.view.marking import Marking
from livecoach.live.view.state import LiveState
from livecoach.web.panel import PageData, panel

_KEPT_NOTICES = 3
_PAST_THE_BEAT_S = 0.001


class Feed:
    def __init__(self, session: LiveSession, loop: asyncio.AbstractEventLoop) -> None:
        self._session, self._loop = session, loop
        self.state = LiveState(session.controls)
        self.marking = Marking(session.controls)
        self.just_played = JustPlayed()
        self.free_since_s = -math.inf
        """When a tune was last on the stand."""
        self._watchers: set[asyncio.Event] = set()
        self._notices: list[PageData] = []
        self._numbers = count(1)
        self._beat: asyncio.TimerHandle | None = None
        self._is_asleep = self._has_ended = False

    def listen(self, backlog: Backlog) -> None:
        for update in backlog.hand_to(self._post):
            self._apply(update)

    def end(self) -> None:
        self._has_ended = True
        self._wake()

    @contextmanager
    def watching(self) -> Iterator[asyncio.Event]:
        """An event that is set whenever the view may have changed."""
        self._watchers.add(changed := asyncio.Event())
        try:
            yield changed
        finally:
            self._watchers.remove(changed)

    def view(self) -> PageData:
        """Return all of the view but the music, which each page has at its own width."""
        return panel(self.state, self._clock_s) | {
            "notices": self._notices,
            "canReview": self.just_played.has_notes,
            "ended": self._has_ended,
        }

    @property
    def _clock_s(self) -> float:
        return self._session.source.now_s()

    def _post(self, update: Update) -> None:
        """Hand an update over from the runner's thread."""
        if update.events or update.held or not self._is_asleep:
            with suppress(RuntimeError):  # the server has closed
                self._loop.call_soon_threadsafe(self._apply, update)

    def _apply(self, update: Update) -> None:
        self.state.apply(update)
        if self.marking.tune:
            self.free_since_s = update.now_s
        for event in update.events:
            if isinstance(event, SittingBegan):  # it may have a clock of its own
                self.free_since_s = -math.inf
            self.marking.take(event)
            self.just_played.take(event)
            self._notice(event)
        self._is_asleep = self.state.is_at_rest
        self._wake()

    def _notice(self, event: Event) -> None:
        match event:
            case Notice(text, warning):
                notice = {"lines": [text], "warning": warning}
            case Hint(text):
                notice = {"lines": [text], "warning": True}
            case PlanEnded(lines):
                notice = {"lines": lines, "heading": "Today's practice is over"}
            case _:
                return
        self._notices = [*self._notices, notice | {"number": next(self._numbers)}][-_KEPT_NOTICES:]

    def _wake(self) -> None:
        for changed in self._watchers:
            changed.set()
        if self._beat:
            self._beat.cancel()
        if metronome := self.state.controls.metronome:
            clock_s = self._clock_s
            wait_s = metronome.time_of(metronome.beat_at(clock_s) + 1) - clock_s
            self._beat = self._loop.call_later(wait_s + _PAST_THE_BEAT_S, self._wake)
