"""A player's profile: what a fit has learned about how they play."""

from dataclasses import dataclass, field

from livecoach.models.expression.style import Expression
from livecoach.models.mixture import Mixture
from livecoach.music.instruments import InstrumentName
from livecoach.music.template import Template


@dataclass(frozen=True)
class Profile:
    name: str
    mixture: Mixture
    instrument: InstrumentName = "pipes"
    about: str = ""
    low_a: int | None = None
    tap_s: float | None = None
    """The usual length of a lifted gracenote. Without it, this is learned from the first few."""
    usual_s: dict[str, list[float]] = field(default_factory=dict)
    """The usual length of each part of an embellishment, by its token."""
    expression: Expression = field(default_factory=Expression)
    """Their style, if they were fitted with a score."""
    template: Template | None = None
    """Their sound, if they were fitted on a recording of it."""
