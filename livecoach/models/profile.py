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
    """The usual length of a lifted gracenote. If it is None, the engine learns it from the first few gracenotes."""
    usual_s: dict[str, list[float]] = field(default_factory=dict)
    """The usual length of each part of an embellishment, by its token."""
    expression: Expression = field(default_factory=Expression)
    """The player's style, if the profile was fitted with a score."""
    template: Template | None = None
    """The player's sound, if the profile was fitted on a sound recording."""
