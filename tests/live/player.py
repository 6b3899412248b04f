"""A session with a simulated player at it, in step with its thread."""

from dataclasses import replace
from threading import Event

from livecoach.devices.news import Status, Tick
from livecoach.devices.source import Source
from livecoach.diagnosis.feedback import Hint
from livecoach.live.session import LiveSession
from livecoach.live.view.banner import banner
from livecoach.live.view.state import LiveState
from livecoach.music.note import to_messages
from livecoach.review.compare import reference
from livecoach.store.settings import Settings
from simulators.piper import EXACT, notes_of, perform
from tests.support import config

_CAUGHT_UP = Hint("caught up")


class _Instrument(Source):
    name, clock_s = "Instrument", 0.0

    def _run(self):
        pass

    def now_s(self):
        return self.clock_s


class Player:
    def __init__(self, instrument=None, **changes):
        self._source, self._caught_up = _Instrument(), Event()
        self.session = LiveSession(self._source, config(instrument, low_a=69, **changes), Settings())
        self.state, self.events = LiveState(self.session.controls), []
        self.session.subscribe(self._take)

    def __enter__(self):
        self.session.start()
        self.send(Status("listening", "Instrument"))
        return self

    def __exit__(self, *_):
        self.session.stop()

    def _take(self, update):
        self.state.apply(update)
        self.events += update.events
        if _CAUGHT_UP in update.events:
            self._caught_up.set()

    def send(self, *items):
        self._caught_up.clear()
        for item in (*items, _CAUGHT_UP):
            self.session.send(item)
        assert self._caught_up.wait(30), self.session.failure

    def rest(self, seconds):
        self._source.clock_s += seconds
        self.send(Tick(self._source.clock_s))

    def play(self, notes, rest_s=0.0):
        later_s = self._source.clock_s - notes[0].onset_s
        notes = [replace(note, onset_s=note.onset_s + later_s) for note in notes]
        self._source.clock_s = max(note.end_s for note in notes)
        self.send(*to_messages(notes))
        if rest_s:
            self.rest(rest_s)

    def play_what_is_asked(self, piper=EXACT, rest_s=2.5, route=None):
        now = self.state.controls
        if now.config.instrument.scale:
            self.play(notes_of(perform(now.current_tune, piper, now.bpm, route=route)), rest_s)
        else:
            self.play(reference.perform(now.current_tune, now.config.instrument, now.config.profile, now.bpm), rest_s)

    def heard(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    @property
    def banner(self):
        return banner(self.state, self._source.clock_s)
