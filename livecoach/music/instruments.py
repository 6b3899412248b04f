"""What differs from one instrument to another. Other code asks an Instrument, and never tests which one it has."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Literal

from livecoach.music import chanter
from livecoach.music.embellishments import Form
from livecoach.music.tune import ScoreNote, Tune

InstrumentName = Literal["pipes", "keyboard", "melody"]
Family = Literal["chanter", "chromatic"]
"""Instruments of one family share their models. Each layer that has models keeps a table of them, by family."""
PipeSound = Literal["chanter", "pipes"]
"""What a piper hears from us: a practice chanter, or pipes with their drones."""

BAGPIPE_PROGRAM, PIANO_PROGRAM, FLUTE_PROGRAM = 109, 0, 73
"""General MIDI's program numbers, counted from 0."""


@dataclass(frozen=True)
class Instrument:
    """An instrument with all twelve notes. A *row* is where a note is drawn and compared: here, its MIDI number."""

    name: InstrumentName
    default_profile: str
    program: int
    polyphonic: bool = False
    has_dynamics: bool = False
    players: tuple[str, ...] = ()
    """Everyone in the ensemble, if the instrument is heard in one. Its own player comes first."""

    family: ClassVar[Family] = "chromatic"
    scale: ClassVar[tuple[str, ...]] = ()
    """The names of the notes from row 0 up, if the instrument has a fixed scale and so plays every tune in one key."""

    def can_play(self, tune: Tune) -> bool:
        return True

    def row_of(self, note: ScoreNote) -> int:
        return note.midi

    def pitch_of(self, row: int) -> int:
        """The MIDI number that a row is written and played back at."""
        return row

    def name_of(self, note: ScoreNote, spell: Callable[[int], str]) -> str:
        return spell(note.midi)

    def embellishment_of(self, note: ScoreNote) -> Form | None:
        """The named embellishment that leads to a written note."""
        return None


class Chanter(Instrument):
    """A pipe chanter, whose rows are the nine degrees."""

    family = "chanter"
    scale = chanter.NAMES

    def can_play(self, tune: Tune) -> bool:
        return tune.fits_chanter

    def row_of(self, note: ScoreNote) -> int:
        return note.degree

    def pitch_of(self, row: int) -> int:
        return chanter.written(row)

    def name_of(self, note: ScoreNote, spell: Callable[[int], str]) -> str:
        return chanter.name(note.midi)

    def embellishment_of(self, note: ScoreNote) -> Form | None:
        return note.forms[-1] if note.written.graces else None


PIPES = Chanter("pipes", default_profile="default", program=BAGPIPE_PROGRAM)
KEYBOARD = Instrument("keyboard", default_profile="keyboard", program=PIANO_PROGRAM, polyphonic=True, has_dynamics=True)
MELODY = Instrument("melody", default_profile="melody", program=FLUTE_PROGRAM)

INSTRUMENTS: dict[InstrumentName, Instrument] = {each.name: each for each in (PIPES, KEYBOARD, MELODY)}


def instrument_for(tune: Tune) -> Instrument:
    """The instrument that a tune is most likely written for."""
    return PIPES if PIPES.can_play(tune) else KEYBOARD
