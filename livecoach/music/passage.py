"""Which music something is about. Tallies and history are kept by passage, and titles are only for showing."""

from dataclasses import dataclass, field
from enum import StrEnum, auto

from livecoach.music.note import Hand


class Drill(StrEnum):
    """What is practised to cure a fault. The values are stored with sessions."""

    CHANGE = auto()
    """The two notes are played, with any gracenote or embellishment between them."""
    PHRASE = auto()
    """The phrase of the tune in which the fault came is looped."""
    STEADY = auto()
    """Plain notes are played to the metronome."""
    DOTTED = auto()
    LONG_NOTES = auto()
    CHORDS = auto()
    SCALE = auto()


@dataclass(frozen=True, slots=True)
class Passage:
    """A tune, or a stretch of it, for both hands or one. A set of tunes is a list of passages."""

    tune_id: str
    """Hashes of the whole tune's notes, so two settings differ and a new title changes nothing."""
    title: str = field(compare=False)
    """The whole tune's title, which shows the passage and finds its tune in the library."""
    start: float = 0.0
    end: float | None = None
    """The stretch is measured in quarters from the start of the whole tune, as played. A whole tune has no `end`."""
    hand: Hand | None = None
    drill: Drill | None = None
    """The drill is set for the exercises that have fixed notes, so that the judge knows which habit to look for."""

    @property
    def is_a_whole_tune(self) -> bool:
        return self.end is None and not self.hand and not self.drill

    def is_an_edition_of(self, other: "Passage") -> bool:
        """Return whether the two are from one tune, with a few bars edited, and not from two that share a title."""
        own, others = self.tune_id.split(), other.tune_id.split()
        return self.title == other.title and 2 * sum(a == b for a, b in zip(own, others)) > max(len(own), len(others))
