"""The engine: one route from notes to feedback, for live playing, replay, analysis and review."""

from collections.abc import Callable
from typing import Protocol

from livecoach.coach.feedback import Feedback, TuneChosen
from livecoach.coach.keyboard.instrument import Keyboard
from livecoach.coach.pipes.instrument import Pipes
from livecoach.coach.setup import Setup
from livecoach.models.profile import InstrumentName
from livecoach.music.note import Heard, Note, NoteStart, Pedal


class Instrument(Protocol):
    """All that differs between instruments. Each call returns what there is newly to say."""

    def start(self, note: NoteStart) -> list[Feedback]: ...

    def end(self, note: Note) -> list[Feedback]: ...

    def pedal(self, down: bool) -> None: ...

    def tick(self, now_s: float) -> list[Feedback]:
        """Let time pass. This may only bring forward what the next note would have caused."""

    def finish(self) -> list[Feedback]:
        """Settle everything."""

    def configure(self, setup: Setup) -> None:
        """Change the choices, keeping what was learned of the player. Unless the two read alike, `finish` is first."""

    def row(self, midi: int) -> int:
        """Where a note is drawn."""


_INSTRUMENTS: dict[InstrumentName, Callable[[Setup], Instrument]] = {
    "pipes": Pipes,
    "keyboard": Keyboard,
    "melody": Keyboard,
}


class Engine:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self._instrument = _INSTRUMENTS[setup.instrument](setup)
        self._started: set[tuple[float, int]] = set()

    def push(self, heard: Heard) -> list[Feedback]:
        """Take the start of a note, or a whole one. Announcing the start gets the last note's verdict sooner."""
        if isinstance(heard, Pedal):
            feedback = self._instrument.tick(heard.time_s)
            self._instrument.pedal(heard.down)
            return feedback
        if isinstance(heard, NoteStart):
            self._started.add((heard.onset_s, heard.midi))
            return self._instrument.tick(heard.onset_s) + self._instrument.start(heard)
        key = heard.onset_s, heard.midi
        feedback = [] if key in self._started else self.push(NoteStart(*key, heard.velocity))
        self._started.discard(key)
        return feedback + self._instrument.tick(heard.end_s) + self._instrument.end(heard)

    def tick(self, now_s: float) -> list[Feedback]:
        return self._instrument.tick(now_s)

    def finish(self) -> list[Feedback]:
        return self._instrument.finish()

    def configure(self, setup: Setup) -> list[Feedback]:
        old, self.setup = self.setup, setup
        feedback = [] if setup.reads_like(old) else self._instrument.finish()
        self._instrument.configure(setup)
        return feedback if setup.tune == old.tune else [*feedback, TuneChosen(setup.tune)]

    def row(self, midi: int) -> int:
        return self._instrument.row(midi)
