"""What tunes are searched by: each one's melody in the library, and the arrays of `index.npz`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from msgspec import Struct

from livecoach.melody.search import Index, Melody

FORMAT = 1
_MELODY_NUMBERS = "<f4"
_INDEX_ARRAYS = ("terms", "term_starts", "postings", "weights", "pitches", "ratios", "tune_starts")


class StoredListing(Struct, array_like=True):
    id: int
    title: str
    kind: str
    path: str


class StoredIndexSources(Struct):
    """What an index was built from. Only its hash is kept, as the index's stamp."""

    format: int
    listed: list[StoredListing]
    others: list[list[list[float]]]


def melody_rows(melody: Melody) -> np.ndarray:
    return np.array([melody.pitches, melody.lengths])


def pack_melody(melody: Melody) -> bytes:
    return melody_rows(melody).astype(_MELODY_NUMBERS).tobytes()


def unpack_melody(data: bytes) -> Melody:
    pitches, lengths = np.frombuffer(data, _MELODY_NUMBERS).reshape(2, -1)
    return Melody(pitches=pitches, lengths=lengths)


def index_to_arrays(index: Index, stamp: str) -> dict[str, Any]:
    return {"stamp": stamp} | {name: getattr(index, name) for name in _INDEX_ARRAYS}


def index_from_arrays(arrays: Mapping[str, np.ndarray], stamp: str) -> Index | None:
    """Return the stored index, or None if it was built from other tunes."""
    if arrays["stamp"] != stamp:
        return None
    return Index(**{name: arrays[name] for name in _INDEX_ARRAYS})
