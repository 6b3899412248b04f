"""A player's profile: what a fit has learned about how they play."""

from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from livecoach.models.expression import Expression
from livecoach.models.mixture import Mixture

FORMAT = 1
InstrumentName = Literal["pipes", "keyboard", "melody"]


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

    def to_json(self) -> dict[str, Any]:
        about = {"format": FORMAT, "name": self.name, "instrument": self.instrument, "about": self.about}
        return (
            about
            | self.mixture.to_json()
            | {
                "low_a": self.low_a,
                "tap_s": self.tap_s,
                "usual_s": self.usual_s,
                "expression": self.expression.to_json(),
            }
        )

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Profile":
        low_a, tap_s = data.get("low_a"), data.get("tap_s")
        if low_a is not None and (not isinstance(low_a, int) or low_a not in range(2, 116)):
            raise ValueError("low_a must be a MIDI number from 2 to 115")
        usual = {token: [float(length) for length in parts] for token, parts in data.get("usual_s", {}).items()}
        if not all(
            0 < length < 10 for parts in [*usual.values(), [0.02 if tap_s is None else tap_s]] for length in parts
        ):
            raise ValueError("gracenote lengths must be between 0 and 10 seconds")
        names = data.get("instrument", "pipes"), str(data.get("about", ""))
        if names[0] not in get_args(InstrumentName):
            raise ValueError(f"instrument must be one of {', '.join(get_args(InstrumentName))}")
        if not (isinstance(data["name"], str) and data["name"] and data["name"].isprintable()):
            raise ValueError("name must be one line of plain text")
        return cls(
            data["name"],
            Mixture.from_json(data),
            *names,
            low_a,
            tap_s,
            usual,
            Expression.from_json(data.get("expression", {})),
        )
