"""A priors file. It has thousands of rows and is read at every start, so ranges are checked as it is parsed."""

from collections import Counter
from typing import Annotated

from msgspec import Meta, Struct

from livecoach.models.priors import Priors
from livecoach.music import embellishments
from livecoach.store.schemas.common import Number

FORMAT = 1

_Degree = Annotated[int, Meta(ge=0, le=8)]
"""A degree of the chanter, from Low G to High A."""
_DegreeOrStart = Annotated[int, Meta(ge=0, le=9)]
"""A degree, or 9 for the place before the first note."""
_Interval = Annotated[int, Meta(ge=-13, le=13)]
"""An interval in semitones; 13 is for any more than an octave."""
_Flag = Annotated[int, Meta(ge=0, le=1)] | bool
_Count = Annotated[int, Meta(ge=1)] | Annotated[float, Meta(ge=1)]
"""Counts that were scaled by hand are rounded down."""


class _Row(Struct, array_like=True, forbid_unknown_fields=True, gc=False):
    """A list of exactly these fields."""


class StoredTriple(_Row):
    before: _Degree
    degree: _Degree
    after: _Degree
    grace: _Flag
    count: _Count


class StoredMove(_Row):
    before_last: _DegreeOrStart
    last: _DegreeOrStart
    tokens: str
    """Embellishments, joined by "+"."""
    degree: _DegreeOrStart
    count: _Count


class StoredRhythm(_Row):
    style: str
    tick: Annotated[int, Meta(ge=0)]
    ticks: Annotated[int, Meta(ge=1)]
    accent: Annotated[int, Meta(ge=0, le=3)]
    count: _Count


class StoredInterval(_Row):
    into: _Interval
    out: _Interval
    grace: _Flag
    count: _Count


class StoredPriors(Struct):
    format: int
    tunes: Number
    triples: list[StoredTriple]
    moves: list[StoredMove]
    rhythms: list[StoredRhythm]
    intervals: list[StoredInterval]


def to_stored(priors: Priors) -> StoredPriors:
    return StoredPriors(
        format=FORMAT,
        tunes=priors.tunes,
        triples=[
            StoredTriple(before=before, degree=degree, after=after, grace=grace, count=count)
            for (before, degree, after, grace), count in sorted(priors.triples.items())
        ],
        moves=[
            StoredMove(before_last=before_last, last=last, tokens=tokens, degree=degree, count=count)
            for (before_last, last, tokens, degree), count in sorted(priors.moves.items())
        ],
        rhythms=[
            StoredRhythm(style=style, tick=tick, ticks=ticks, accent=accent, count=count)
            for (style, tick, ticks, accent), count in sorted(priors.rhythms.items())
        ],
        intervals=[
            StoredInterval(into=into, out=out, grace=grace, count=count)
            for (into, out, grace), count in sorted(priors.intervals.items())
        ],
    )


def from_stored(stored: StoredPriors) -> Priors:
    spellings = {row.tokens for row in stored.moves} - {""}
    if not all(token in embellishments.FORMS for tokens in spellings for token in tokens.split("+")):
        raise ValueError("a row of counts is out of range")
    return Priors(
        tunes=int(stored.tunes),
        triples=Counter({(row.before, row.degree, row.after, row.grace): int(row.count) for row in stored.triples}),
        moves=Counter({(row.before_last, row.last, row.tokens, row.degree): int(row.count) for row in stored.moves}),
        rhythms=Counter({(row.style, row.tick, row.ticks, row.accent): int(row.count) for row in stored.rhythms}),
        intervals=Counter({(row.into, row.out, row.grace): int(row.count) for row in stored.intervals}),
    )
