"""A major or minor key, and how it spells notes."""

from typing import NamedTuple

_LETTERS = "FCGDAEB"


class Key(NamedTuple):
    tonic: int
    minor: bool

    @property
    def sharps(self) -> int:
        """The number of sharps in the key signature; flats count below zero."""
        relative_major = self.tonic + 3 if self.minor else self.tonic
        return (7 * relative_major + 5) % 12 - 5

    def __str__(self) -> str:
        return f"{self.spell(self.tonic + 12)[:-1]} {'minor' if self.minor else 'major'}"

    def spell(self, midi: int) -> str:
        """Name a note as this key would write it: Bb4 in F major, A#4 in B minor."""
        lowest = self.sharps - (2 if self.minor else 3)
        fifths = (7 * midi - lowest) % 12 + lowest + 1
        shift = fifths // 7
        return f"{_LETTERS[fifths % 7]}{'#' * shift}{'b' * -shift}{(midi - shift) // 12 - 1}"
