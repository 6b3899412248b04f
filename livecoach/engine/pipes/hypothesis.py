"""What the decoder works with: finished notes, and rival ways of labelling them."""

from dataclasses import dataclass
from typing import NamedTuple

from livecoach.engine.pipes.score_model import PlaceOdds
from livecoach.models.priors import START
from livecoach.models.sequence import Context, Prefix

OPENING = Context(START, START, ())
"""The context of a phrase's first note."""


class Observation(NamedTuple):
    """A finished note as the decoder sees it."""

    semitones: int
    degree: int
    length_s: float
    log_length: float
    certainty: float
    upcoming: int
    """The degree of the note that has just begun, or START for silence."""


class OpenSpan(NamedTuple):
    """The last melody note's span, which stays open until we know how much the next embellishment took from it."""

    length_s: float
    own_s: float
    """The length of the melody note alone."""
    previous_s: float
    """The length of the span before."""
    embellishment: Prefix
    """The gracenotes that led to the note."""
    scored: float = 0.0
    """How much the span has added to the hypothesis's score so far."""

    def lengthened(self, by_s: float) -> "OpenSpan":
        return OpenSpan(self.length_s + by_s, self.own_s, self.previous_s, self.embellishment, self.scored)


@dataclass(slots=True, eq=False, repr=False)
class Hypothesis:
    """One way of labelling the notes so far, with all that is needed to carry it on."""

    score: float
    pace: float
    """The log length of this player's lifted gracenote."""
    roles: tuple[int, ...] = ()
    """The role of each unsettled note: a Weight, MELODY, STRAY or OUT_OF_STEP."""
    context: Context = OPENING
    graces_s: tuple[float, ...] = ()
    """The lengths of the gracenotes in the embellishment under way."""
    span: OpenSpan | None = None
    place: PlaceOdds | None = None
    script: Prefix | None = None
    """What the score says is left to play of this embellishment and its note, while the playing agrees."""
    foreshown: int | None = None
    """The melody note that must come next, since it has sounded already, ahead of a late gracenote."""
