"""The engine: one route from notes to measurements, for live playing, replay, analysis and review."""

from typing import Protocol

from livecoach.engine.config import EngineConfig
from livecoach.events import Measurement, TuneChosen
from livecoach.music.note import Note, NoteEvent, NoteStart, Pedal


class Labeller(Protocol):
    """The engine for one family of instruments. Each call returns what has newly been measured."""

    def start(self, note: NoteStart) -> list[Measurement]: ...

    def end(self, note: Note) -> list[Measurement]: ...

    def pedal(self, down: bool) -> None: ...

    def tick(self, now_s: float) -> list[Measurement]:
        """Let time pass. This may only bring forward what the next note would have caused."""

    def catch_up(self) -> list[Measurement]:
        """Do now the work that was put off to avoid keeping a note waiting."""

    def finish(self) -> list[Measurement]:
        """Settle everything."""

    def configure(self, config: EngineConfig) -> None:
        """Change the choices, keeping what was learned of the player.

        Call `finish` first, unless `reads_like` holds.
        """

    def row(self, midi: int) -> int:
        """Where a note is drawn."""


def _labeller_for(config: EngineConfig) -> Labeller:
    """Make the instrument's labeller. Only the family that is being played is imported, for a quick start."""
    if config.instrument.family == "chanter":
        from livecoach.engine.pipes.instrument import Pipes

        return Pipes(config)
    from livecoach.engine.keyboard.instrument import Keyboard

    return Keyboard(config)


class Engine:
    def __init__(self, config: EngineConfig) -> None:
        self.config = config
        self._labeller = _labeller_for(config)
        self._started: set[tuple[float, int]] = set()

    def push(self, heard: NoteEvent) -> list[Measurement]:
        """Take the start of a note, or a whole one. Announcing the start gets the last note's label sooner."""
        if isinstance(heard, Pedal):
            measured = self._labeller.tick(heard.time_s)
            self._labeller.pedal(heard.down)
            return measured
        key = heard.onset_s, heard.midi
        if isinstance(heard, NoteStart):
            self._started.add(key)
            return self._labeller.tick(heard.onset_s) + self._labeller.start(heard)
        measured = [] if key in self._started else self.push(NoteStart(*key, heard.velocity))
        self._started.discard(key)
        return measured + self._labeller.tick(heard.end_s) + self._labeller.end(heard)

    def tick(self, now_s: float) -> list[Measurement]:
        return self._labeller.catch_up() + self._labeller.tick(now_s)

    def finish(self) -> list[Measurement]:
        return self._labeller.finish()

    def configure(self, config: EngineConfig) -> list[Measurement]:
        old, self.config = self.config, config
        if config.measures_like(old):
            return []
        measured = self._labeller.catch_up() if config.reads_like(old) else self._labeller.finish()
        self._labeller.configure(config)
        return measured if config.tune == old.tune else [*measured, TuneChosen(config.tune)]

    def row(self, midi: int) -> int:
        return self._labeller.row(midi)
