"""`heard/chanters.json`: the chanters that a microphone has heard."""

from typing import Annotated

from msgspec import Meta, Struct

FORMAT = 1

_Hertz = Annotated[float, Meta(ge=100, le=2000)]


class StoredChanters(Struct, kw_only=True):
    format: int
    pitches_hz: list[Annotated[list[_Hertz], Meta(min_length=9, max_length=9)]]
    """Each chanter's pitches from Low G to High A, the latest chanter first."""
