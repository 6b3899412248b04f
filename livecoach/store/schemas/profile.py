"""A profile, as a file or with a session."""

from typing import Any

from msgspec import UNSET, Struct, UnsetType, field

from livecoach.models.mixture import MelodyClass, Mixture
from livecoach.models.profile import Profile
from livecoach.store.schemas import expression, template
from livecoach.store.schemas.common import Number, StoredInstrument
from livecoach.store.schemas.expression import StoredExpression
from livecoach.store.schemas.template import StoredTemplate

FORMAT = 1
_LOWEST_LOW_A, _HIGHEST_LOW_A = 2, 115
"""Low A must be in this range, so that the chanter's nine notes all have MIDI numbers."""
_LONGEST_GRACE_S = 10
_SHORTEST_S, _LONGEST_S = 1e-4, 100
"""The range of the mixture's means and spreads."""
_GRACE_WEIGHT_PLACES, _PLACES = 4, 5


class StoredGrace(Struct):
    weight: float
    scale_s: float


class StoredMelodyClass(Struct):
    weight: float
    mean_s: float
    sigma_s: float


class StoredProfile(Struct, kw_only=True):
    format: int
    name: str
    instrument: StoredInstrument = "pipes"
    about: Any = ""
    """`about` is only ever shown, so whatever is written here is taken as text."""
    grace: StoredGrace
    melody: list[StoredMelodyClass]
    low_a: int | None = None
    tap_s: Number | None = None
    usual_s: dict[str, list[float]] = {}
    expression: StoredExpression = field(default_factory=StoredExpression)
    template: StoredTemplate | UnsetType = UNSET


def to_stored(profile: Profile) -> StoredProfile:
    mixture = profile.mixture
    return StoredProfile(
        format=FORMAT,
        name=profile.name,
        instrument=profile.instrument,
        about=profile.about,
        grace=StoredGrace(
            weight=round(mixture.grace_weight, _GRACE_WEIGHT_PLACES), scale_s=round(mixture.scale_s, _PLACES)
        ),
        melody=[
            StoredMelodyClass(
                weight=round(each.weight, _PLACES),
                mean_s=round(each.mean_s, _PLACES),
                sigma_s=round(each.sigma_s, _PLACES),
            )
            for each in mixture.melody
        ],
        low_a=profile.low_a,
        tap_s=profile.tap_s,
        usual_s=profile.usual_s,
        expression=expression.to_stored(profile.expression),
        template=template.to_stored(profile.template) if profile.template else UNSET,
    )


def from_stored(stored: StoredProfile) -> Profile:
    if stored.low_a is not None and not _LOWEST_LOW_A <= stored.low_a <= _HIGHEST_LOW_A:
        raise ValueError(f"low_a must be a MIDI number from {_LOWEST_LOW_A} to {_HIGHEST_LOW_A}")
    lengths_s = [length_s for parts_s in stored.usual_s.values() for length_s in parts_s]
    if stored.tap_s is not None:
        lengths_s.append(stored.tap_s)
    if not all(0 < length_s < _LONGEST_GRACE_S for length_s in lengths_s):
        raise ValueError(f"gracenote lengths must be between 0 and {_LONGEST_GRACE_S} seconds")
    if not (stored.name and stored.name.isprintable()):
        raise ValueError("name must be one line of plain text")
    return Profile(
        name=stored.name,
        instrument=stored.instrument,
        about=str(stored.about),
        mixture=_mixture_from_stored(stored.grace, stored.melody),
        low_a=stored.low_a,
        tap_s=stored.tap_s,
        usual_s=stored.usual_s,
        expression=expression.from_stored(stored.expression),
        template=None if stored.template is UNSET else template.from_stored(stored.template),
    )


def _mixture_from_stored(grace: StoredGrace, melody: list[StoredMelodyClass]) -> Mixture:
    lengths_s = [grace.scale_s, *(each.mean_s for each in melody), *(each.sigma_s for each in melody)]
    if not (
        melody
        and all(_SHORTEST_S <= length_s <= _LONGEST_S for length_s in lengths_s)
        and all(0 <= each.weight <= 1 for each in melody)
        and 0 <= grace.weight < 1
    ):
        raise ValueError("weights must lie between 0 and 1, and lengths be positive numbers of seconds")
    return Mixture(
        grace_weight=grace.weight,
        scale_s=grace.scale_s,
        melody=tuple(MelodyClass(weight=each.weight, mean_s=each.mean_s, sigma_s=each.sigma_s) for each in melody),
    )
