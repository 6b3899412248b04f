"""A way of playing, as a profile holds it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from livecoach.models.expression.aligned import AlignedPassage
from livecoach.models.expression.pipes import ANY, PipeStyle
from livecoach.music.tune import Tune

Network = dict[str, list[float]]
"""Weights for each value of the discrete feature, and under "" for all together."""


@dataclass(frozen=True)
class KeyboardStyle:
    """The weights of the model in keyboard.py."""

    tempo: Network
    timing: Network
    """The last weight of the timing network applies to the timing of the note before."""
    articulation: Network
    loudness: list[float]
    stiffness: float


@dataclass(frozen=True)
class Expression:
    pipes: dict[str, PipeStyle] = field(default_factory=dict)
    """The pipe style for each type of tune."""
    keyboard: KeyboardStyle | None = None

    def over(self, other: "Expression") -> "Expression":
        """Fill out this style, such as a teacher's, with whatever it lacks from `other`, such as the shipped one."""
        return Expression(self.pipes or other.pipes, self.keyboard or other.keyboard)

    def for_tune(self, tune: Tune) -> PipeStyle:
        return self.pipes.get(tune.genre or ANY) or self.pipes.get(ANY) or PipeStyle()

    def fit_pipes(self, takes: Sequence[AlignedPassage]) -> "Expression":
        general = (self.pipes.get(ANY) or PipeStyle()).fitted(takes)
        genres = sorted({take.tune.genre for take in takes if take.tune.genre})
        return Expression(
            {ANY: general} | {genre: general.fitted([t for t in takes if t.tune.genre == genre]) for genre in genres}
        )
