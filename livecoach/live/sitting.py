"""One sitting: what is played goes through the pipeline, into the log, and into the summary."""

from collections.abc import Callable

from livecoach.engine.config import ConfigChange, EngineConfig
from livecoach.events import TuneChosen
from livecoach.live.events import Held
from livecoach.midi.controllers import Controllers
from livecoach.midi.drones import LOWEST_CHANTER_MIDI
from livecoach.music.note import (
    CHANNEL_PRESSURE,
    CONTROL_CHANGE,
    KEY_PRESSURE,
    PITCH_BEND,
    STUCK_S,
    Message,
    NoteStart,
    time_of,
)
from livecoach.pipeline import Input
from livecoach.practice.digests import Coached, Digester
from livecoach.practice.passes import PlayedPass
from livecoach.store.feedback_copy import FeedbackCopy
from livecoach.store.log import Log

_CHATTER = (CONTROL_CHANGE, PITCH_BEND, KEY_PRESSURE, CHANNEL_PRESSURE)
"""An instrument left on the table may send these for days before anyone plays."""


class Sitting:
    def __init__(
        self,
        config: EngineConfig,
        player: str | None,
        on_logging: Callable[[str | None], None],
        controllers: Controllers,
    ) -> None:
        """With no `player`, nothing is logged. `on_logging` is told when that fails, from the log's thread.

        `controllers` are as the instrument has set them so far, and are kept up to date.
        """
        self._controllers = controllers
        self._digester = digester = Digester(config)
        self._pipeline, self.summary, self.digest = digester.pipeline, digester.ledger.summary, digester.digest
        self._first_note_s: float | None = None
        self._source = ""
        self._log = Log(player, config.instrument.name, on_logging) if player else None
        self._copy = FeedbackCopy([TuneChosen(config.tune)]) if self._log else None
        if self._log:
            self._log.add(ConfigChange(0.0, config))
        self.is_open = True

    @property
    def session(self) -> int | None:
        """The sitting's number in the database, once it has one."""
        return self._log.session if self._log else None

    @property
    def now_s(self) -> float:
        return self._pipeline.now_s

    @property
    def held(self) -> tuple[Held, ...]:
        return tuple(Held(note.onset_s, note.midi, self._pipeline.row(note.midi)) for note in self._pipeline.sounding)

    def idle_s(self, now_s: float) -> float:
        """How long the player has been silent since they last played, or since a drone began with no tune."""
        if self._first_note_s is None or self._is_playing(now_s):
            return 0.0
        drones_s = [note.onset_s for note in self._pipeline.sounding]
        return now_s - max(self._first_note_s, self._pipeline.last_note_s, *drones_s)

    def _is_playing(self, now_s: float) -> bool:
        """Return whether a note is being played. A drone, or a note that is stuck on, does not count."""
        lowest = 0 if self._pipeline.config.instrument.polyphonic else LOWEST_CHANTER_MIDI
        return any(note.midi >= lowest and now_s - note.onset_s <= STUCK_S for note in self._pipeline.sounding)

    def push(self, item: Input, source: str) -> list[Coached]:
        feedback = []
        if isinstance(item, Message):
            self._controllers.push(item)
        if self._first_note_s is None and isinstance(item, Message | NoteStart):
            if _starts_note(item):
                feedback = self._begin(time_of(item), source)
            elif isinstance(item, Message) and item.kind in _CHATTER:
                return []
        return feedback + self._take(item)

    def _begin(self, time_s: float, source: str) -> list[Coached]:
        """Start at the first note.

        The controllers' state is both coached and logged, so the log alone gives the same notes.
        """
        self._first_note_s, self._source = time_s, source
        return [each for message in Controllers().changes_to(self._controllers, time_s) for each in self._take(message)]

    def _take(self, item: Input) -> list[Coached]:
        if self._log and not isinstance(item, NoteStart):
            self._log.add(item)
        feedback = self._copied(self._digester.push(item))
        self._count()
        return feedback

    def tick(self, now_s: float) -> list[Coached]:
        if self._copy:
            self._copy.pack()
        return self._copied(self._digester.tick(now_s))

    def _copied(self, feedback: list[Coached]) -> list[Coached]:
        if self._copy:
            self._copy.add(each for each in feedback if not isinstance(each, PlayedPass))
        return feedback

    def close(self) -> list[Coached]:
        self.is_open = False
        feedback = []
        try:
            feedback = self._copied(self._digester.finish())
        finally:  # whatever has gone wrong with the coaching, what was played is kept
            if self._log:
                self._count()
                self._log.close(self.digest())
        if self._copy and self.session:
            self._copy.keep(self.session, self._pipeline.notes)
        return feedback

    def _count(self) -> None:
        """Tell the log how much has been played. The first count opens the session, so a drone alone is not counted."""
        if self._log and self._first_note_s is not None and (self._pipeline.notes or self._is_playing(self.now_s)):
            played_s = max(0.0, self._pipeline.last_note_s - self._first_note_s)
            self._log.count(self._source, played_s, self._pipeline.notes)


def _starts_note(item: Message | NoteStart) -> bool:
    return isinstance(item, NoteStart) or item.starts_note
