"""The session's one thread. Playing, commands and news come in through one queue; updates go out to subscribers."""

import threading
from collections import deque
from collections.abc import Callable
from queue import SimpleQueue
from typing import TYPE_CHECKING, Protocol

from livecoach.devices.news import Status, Tick
from livecoach.devices.source import Delivery, Source
from livecoach.engine.config import ConfigChange, EngineConfig
from livecoach.errors import CoachError
from livecoach.events import TuneChosen
from livecoach.live.commands import Command
from livecoach.live.events import Event, Failed, Logged, LoggingChanged, News, Notice, Ready, SittingBegan, Update
from livecoach.midi.controllers import Controllers
from livecoach.music.note import Message, Note, NoteStart

if TYPE_CHECKING:
    from livecoach.live.sitting import Sitting

MOST_EVENTS = 200
"""An update goes out when the queue is empty, or with this many events in it."""

Subscriber = Callable[[Update], None]
"""A subscriber is called on the runner's thread, so it must be quick. If it raises, the session fails."""


class Controller(Protocol):
    """Obeys commands and reacts to updates, on the runner's thread."""

    def obey(self, command: Command) -> None: ...

    def react(self, update: Update) -> None:
        """See what has happened before the subscribers do. Whatever this announces goes out with it."""


class _Stop:
    pass


_Queued = Delivery | Command | News | _Stop


class SessionRunner:
    def __init__(
        self, source: Source, config: EngineConfig, player: str | None, controller: Controller, idle_s: float | None
    ) -> None:
        """With no `player`, nothing is logged. After `idle_s` of silence, the sitting is closed and another begun."""
        self.source, self.config = source, config
        self._player, self._controller, self._idle_s = player, controller, idle_s
        self._queue: SimpleQueue[_Queued] = SimpleQueue()
        self._put_off: deque[_Queued] = deque()
        """Items that were taken from the queue out of turn, while a source was being changed."""
        self._subscribers: list[Subscriber] = []
        self._thread = threading.Thread(target=self._run, name="runner", daemon=True)
        self._events: list[Event] = []
        self._now_s = 0.0
        self._controllers = Controllers()
        """The controllers as the source has left them. They outlast a sitting that is closed for idleness."""
        self.sitting: Sitting | None = None
        """The sitting is None until the engine is first wanted."""
        self.finished = threading.Event()
        """`finished` is set when the source has ended, or the runner has stopped."""
        self.failure: BaseException | None = None

    # From any thread

    def subscribe(self, subscriber: Subscriber) -> None:
        self._subscribers = [*self._subscribers, subscriber]

    def start(self) -> None:
        self._thread.start()
        self.source.start(self._queue.put)

    def send(self, item: Command | News) -> None:
        self._queue.put(item)

    def stop(self) -> None:
        self.source.stop()
        self._queue.put(_Stop())
        if self._thread.is_alive():
            self._thread.join()
        self.source.stop()  # a command that was waiting may have opened another

    # From the controller

    def announce(self, news: News) -> None:
        self._events.append(news)

    def configure(self, config: EngineConfig) -> None:
        sitting = self.get_ready()
        self.config = config
        self.source.has_metronome = config.grid_s is not None
        self._events += sitting.push(ConfigChange(sitting.now_s, config), self.source.name)

    def get_ready(self) -> "Sitting":
        if not self.sitting:
            from livecoach.live.sitting import Sitting

            self.sitting = Sitting(
                self.config, self._player, lambda failure: self.send(LoggingChanged(failure)), self._controllers
            )
            self.announce(Ready())
        return self.sitting

    def switch(self, source: Source, config: EngineConfig, player: str | None) -> None:
        """End this sitting with all that its source has delivered, and begin another."""
        self.source.stop()
        while not self._queue.empty():
            item = self._queue.get()
            if isinstance(item, Delivery):
                self._take(item)
            else:
                self._put_off.append(item)
        self._end()
        source.controllers, self._controllers = self.source.controllers, Controllers()
        self.source, self.config, self._player, self._now_s = source, config, player, 0.0
        self._begin()
        source.start(self._queue.put)

    # The thread

    def _run(self) -> None:
        try:
            self._begin()
            self._publish()
            while not isinstance(item := self._put_off.popleft() if self._put_off else self._queue.get(), _Stop):
                self._take(item)
                if self._queue.empty() or len(self._events) > MOST_EVENTS:
                    self._publish()
        except BaseException as error:  # raised again by whoever started the session, once the log is closed
            self.failure = error
        try:
            self._wind_up()
        except BaseException as error:
            self.failure = self.failure or error
        self.finished.set()

    def _wind_up(self) -> None:
        try:
            self._end()
        finally:
            while not self._queue.empty():  # the log's last word may be that it failed
                if isinstance(item := self._queue.get(), LoggingChanged):
                    self.announce(item)
            if self.failure:
                self.announce(Failed())
            self._tell(self._update(self._events))

    def _begin(self) -> None:
        self._events += [SittingBegan(self.config.instrument), TuneChosen(self.config.tune)]
        if self.sitting:
            self.sitting = None
            self.get_ready()

    def _end(self, *last_news: News) -> None:
        if self.sitting and self.sitting.is_open:
            self._events += [*self.sitting.close(), *last_news]
            if self.sitting.session:
                self.announce(Logged(self.sitting.session))

    def _take(self, item: Delivery | Command | News) -> None:
        if isinstance(item, Message | Note | NoteStart):
            sitting = self.get_ready()
            self._events += sitting.push(item, self.source.name)
            self._now_s = max(self._now_s, sitting.now_s)
        elif isinstance(item, Tick):
            self._tick(item.time_s)
        elif isinstance(item, Command):
            self._obey(item)
        elif isinstance(item, Status) and item.state == "ended":
            self.get_ready()
            self._end(item)
            self.finished.set()
        else:
            self._events.append(item)

    def _tick(self, now_s: float) -> None:
        self._now_s = max(self._now_s, now_s)
        if self.sitting:
            self._events += self.sitting.tick(now_s)
            if self._idle_s and self.sitting.idle_s(now_s) > self._idle_s:
                self._end()
                self._begin()

    def _obey(self, command: Command) -> None:
        self._publish()  # so that the controller has seen all that came before, and the command stands alone
        try:
            self._controller.obey(command)
        except CoachError as error:
            self.announce(Notice(str(error), warning=True))

    def _publish(self) -> None:
        seen = 0
        while True:
            fresh, seen = self._events[seen:], len(self._events)
            self._controller.react(self._update(fresh))
            if seen == len(self._events):
                break
        events, self._events = self._events, []
        self._tell(self._update(events))

    def _update(self, events: list[Event]) -> Update:
        return Update(self._now_s, self.sitting.held if self.sitting else (), tuple(events))

    def _tell(self, update: Update) -> None:
        for subscriber in self._subscribers:
            subscriber(update)
