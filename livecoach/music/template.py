"""What one instrument sounds like, by which its notes are recognised in an ensemble."""

from dataclasses import dataclass

from livecoach.music.instruments import FLUTE_PROGRAM

RESONANCES = range(33, 118, 3)
"""The frequencies, as MIDI numbers, at which a template gives the resonance. Stored templates depend on them."""
REGISTERS = range(34, 107, 8)
"""The pitches at which a template gives each numbered partial. Stored templates depend on them too."""
NUMBERED_PARTIALS = 6
"""This many partials have terms of their own. Higher ones have only the resonance and the tilt."""


@dataclass(frozen=True)
class Template:
    lowest: int
    highest: int
    """The instrument's compass runs from `lowest` to `highest`, as MIDI numbers."""
    chords: bool
    """Whether the instrument plays several notes at once."""
    resonance_db: tuple[float, ...]
    partials_db: tuple[tuple[float, ...], ...]
    """The level of each numbered partial, in each register."""
    tilt_db: float
    """The change in level for each octave above the fundamental."""
    wobble: float
    """The log of the pitch's spread within a note."""
    fading_db: float
    """How far a note falls as it is held."""
    program: int = FLUTE_PROGRAM
    """The General MIDI program that the instrument's part is exported with."""
