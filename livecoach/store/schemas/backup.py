"""A backup: gzipped lines of JSON. A header comes first, and a document before any session that uses it."""

from typing import Literal

from msgspec import Struct

FORMAT = 1


class StoredHeader(Struct):
    livecoach_backup: int
    """The version of the backup's format."""


class StoredFile(Struct, tag="file"):
    kind: Literal["profile", "priors", "settings"]
    name: str
    text: str


class StoredDocument(Struct, tag="document"):
    """A profile, priors or a tune that sessions use. They know it by the hash of its text."""

    kind: Literal["profile", "priors", "tune"]
    text: str


class StoredLibraryTune(Struct, tag="tune"):
    path: str
    number: int
    text: str


class StoredSitting(Struct, tag="session"):
    id: int
    started: str
    player: str
    instrument: str
    source: str
    name: str
    duration_s: float
    notes: int
    digest: str | None
    entries: list[tuple[float, str, bytes]]
    """Each entry's time, kind and data, the last in base 64."""


class StoredEnd(Struct, tag="end"):
    """Shows that nothing was cut off."""


StoredItem = StoredFile | StoredDocument | StoredLibraryTune | StoredSitting | StoredEnd
