"""The few figures kept with a session. They can be worked out again, so any that do not fit count as absent."""

import json
from typing import Annotated

from msgspec import Meta, Struct, field

from livecoach.store.schemas.common import Number, parse, plain
from livecoach.store.schemas.passage import StoredPassage

FORMAT = 2
"""In format 1, tunes, loops and phrases had titles and no passages."""
_NO_PASSAGE = StoredPassage("", "")


class StoredChangeTally(Struct, array_like=True):
    before: int
    after: int
    played: int
    faults: int


class StoredEmbellishmentTally(Struct, array_like=True):
    title: str
    token: str
    target: int
    played: int
    faults: int
    evenness: Number


class StoredTuneTally(Struct, array_like=True):
    title: str
    played_s: Number
    played: int
    faults: int
    passage: StoredPassage = _NO_PASSAGE
    lapses: int = 0
    """The notes played that showed a cause which was named only once."""


class StoredCause(Struct, array_like=True):
    """How often one cause of faults came.

    `kind` is named as in JSON, and a release that does not know it skips the row.
    """

    kind: str
    before: int | None
    after: int | None
    token: str
    count: int


class StoredLoop(Struct, array_like=True):
    """The passes through one loop. `bpm` is the tempo of the last clean one."""

    title: str
    judged: int
    clean: int
    longest_run: int
    faults: int
    bpm: int | None
    passage: StoredPassage = _NO_PASSAGE


class StoredWeakPhrase(Struct, array_like=True):
    title: str
    phrase: str
    faults: int
    passage: StoredPassage = _NO_PASSAGE


class Digest(Struct, omit_defaults=True):
    played_s: Number
    wobble_s: Number | None
    changes: list[StoredChangeTally]
    movements: list[StoredEmbellishmentTally]
    tunes: list[StoredTuneTally]
    notes: int = 0
    """The number of melody notes. The first release kept no fields from here on, and its digests stay without them."""
    causes: list[StoredCause] | None = None
    loops: list[StoredLoop] = field(default_factory=list)
    phrases: list[StoredWeakPhrase] = field(default_factory=list)
    format: Annotated[int, Meta(ge=1, le=FORMAT)] = 1


def from_text(text: str | bytes | None) -> Digest | None:
    try:
        return None if text is None else parse(text, Digest)
    except (ValueError, RecursionError):
        return None


def to_text(digest: Digest) -> str:
    return json.dumps(plain(digest))
