"""A performance aligned with its score, which is what expression is learned from and compared by."""

from collections.abc import Iterator
from typing import NamedTuple

from livecoach.music.tune import Tune


class Played(NamedTuple):
    """How one written note was played."""

    score_index: int
    onset_s: float
    duration_s: float
    velocity: int = 100
    graces: tuple[int, ...] = ()
    """The rows of the gracenotes that led to it."""
    parts_s: tuple[float, ...] = ()


class AlignedPassage(NamedTuple):
    """One unbroken stretch of playing, with no pause and no going back."""

    tune: Tune
    notes: list[Played]

    def in_turn(self, count: int) -> Iterator[list[Played]]:
        """Every run of `count` notes that follow each other in the score too."""
        for at in range(len(self.notes) - count + 1):
            run = self.notes[at : at + count]
            if all(b.score_index == a.score_index + 1 for a, b in zip(run, run[1:])):
                yield run
