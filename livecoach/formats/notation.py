"""What the score writers share: bars cut into note values that can be drawn."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from livecoach.music.tune import Bar

TICKS = 24
_PLAIN = (96, 72, 48, 36, 24, 18, 12, 9, 6, 3)
_TRIPLETS = {1: (16, 4), 2: (32, 8, 2)}
"""By the remainder that they leave in threes."""


@dataclass(frozen=True)
class Glyph:
    pitches: tuple[int, ...]
    graces: tuple[int, ...]
    ticks: int
    tied: bool
    triplet: int = 0
    """On the first note of a triplet, how many notes it holds."""
    ends_triplet: bool = False

    @property
    def in_triplet(self) -> bool:
        return self.ticks % 3 != 0

    @property
    def drawn(self) -> int:
        """The length that its shape shows, in ticks."""
        return self.ticks * 3 // 2 if self.in_triplet else self.ticks

    @property
    def dotted(self) -> bool:
        return self.drawn % 9 == 0

    @property
    def value(self) -> int:
        """4 for a crotchet, 8 for a quaver."""
        return (6 if self.dotted else 4) * TICKS // self.drawn


def _values(ticks: int) -> Iterator[int]:
    while value := next((v for v in _TRIPLETS.get(ticks % 3, _PLAIN) if v <= ticks), 0):
        yield value
        ticks -= value


def glyphs(bar: Bar) -> list[Glyph]:
    """A bar that holds one line of notes or chords, with no rests."""
    drawn = []
    for _, group in groupby(bar.notes, key=lambda note: note.start):
        chord = list(group)
        values = list(_values(round(chord[0].quarters * TICKS)))
        graces = sum((note.graces for note in chord), ())
        for at, ticks in enumerate(values):
            tied = chord[0].tied or at < len(values) - 1
            drawn.append(Glyph(tuple(note.midi for note in chord), () if at else graces, ticks, tied))
    first = total = 0
    for at, glyph in enumerate(drawn):
        if glyph.in_triplet:
            first, total = first if total else at, total + glyph.ticks
            if total % 3 == 0 or at + 1 == len(drawn) or not drawn[at + 1].in_triplet:
                drawn[at] = replace(glyph, ends_triplet=True)
                drawn[first], total = replace(drawn[first], triplet=at - first + 1), 0
    return drawn


def spell(midi: int) -> tuple[str, int, int]:
    """Letter, sharps and octave, for the two-sharp signature that pipe music is written in."""
    letter = "CCDDEFFGGAAB"[midi % 12]
    return letter, int(midi % 12 in (1, 3, 6, 8, 10)), midi // 12 - 1
