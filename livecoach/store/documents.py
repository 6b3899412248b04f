"""Tunes, profiles and priors inside the database: compressed JSON, known by the hash of its text."""

import hashlib
import json
import sqlite3
import zlib
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from msgspec import Struct

from livecoach.errors import DamagedError
from livecoach.store.rows import UNREADABLE
from livecoach.store.schemas.common import parse, plain

S = TypeVar("S")
T = TypeVar("T")

_COMPRESSION_LEVEL = 3


class Packed(NamedTuple):
    hash: str
    body: bytes


def pack(stored: Struct) -> Packed:
    return pack_text(json.dumps(plain(stored), separators=(",", ":")).encode())


def pack_text(text: bytes) -> Packed:
    return Packed(hashlib.sha256(text).hexdigest(), zlib.compress(text, _COMPRESSION_LEVEL))


def text_of(body: object) -> bytes | None:
    """Return a document's text, or None if zlib's checksum shows that it is damaged."""
    try:
        return zlib.decompress(body) if isinstance(body, bytes) else None
    except zlib.error:
        return None


def unpack(body: bytes, schema: type[S], build: Callable[[S], T]) -> T:
    try:
        return build(parse(zlib.decompress(body), schema))
    except (zlib.error, *UNREADABLE):
        raise DamagedError("A stored tune or profile is damaged. Add or fit it again.") from None


def keep(db: sqlite3.Connection, stored: Struct) -> str:
    """Store a document, unless it is there already, and return its hash."""
    packed = pack(stored)
    db.execute("INSERT OR IGNORE INTO documents (hash, body) VALUES (?, ?)", (packed.hash, packed.body))
    return packed.hash


def fetch(db: sqlite3.Connection, key: str, schema: type[S], build: Callable[[S], T]) -> T:
    row = db.execute("SELECT body FROM documents WHERE hash = ?", (key,)).fetchone()
    if row is None:
        raise KeyError(key)
    return unpack(row[0], schema, build)
