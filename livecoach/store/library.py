"""The tune library: tunes are copied into the database, and their search index is kept beside it."""

import io
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import fields
from typing import NamedTuple

import numpy as np

from livecoach import files
from livecoach.errors import FileError
from livecoach.melody.search import Index, Melody
from livecoach.music.tune import Tune
from livecoach.store.database import connect, transaction
from livecoach.store.home import home
from livecoach.store.sessions import pack, unpack

_INDEX_FORMAT = 1


class Entry(NamedTuple):
    id: int
    title: str
    kind: str
    path: str


def add(scores: Iterable[tuple[str, list[Tune]]]) -> int:
    """Store each file's tunes, in place of what that file held before. Return how many are new."""
    added = 0
    with connect() as db:
        for path, tunes in scores:
            packed = [pack(tune.to_json()) for tune in tunes]
            with transaction(db):
                for (old,) in db.execute("SELECT hash FROM tunes WHERE path = ?", (path,)).fetchall():
                    if old not in dict(packed):
                        db.execute("DELETE FROM tunes WHERE hash = ?", (old,))
                for number, (tune, (key, body)) in enumerate(zip(tunes, packed)):
                    if not db.execute("SELECT 1 FROM tunes WHERE hash = ?", (key,)).fetchone():
                        row = path, number, tune.title, tune.kind, key, body, np.array(Melody.of(tune), "<f4").tobytes()
                        db.execute("INSERT INTO tunes VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", row)
                        added += 1
    return added


def remove(number: int) -> None:
    with connect() as db:
        db.execute("DELETE FROM tunes WHERE id = ?", (number,))


def entries() -> list[Entry]:
    with connect() as db:
        return [Entry(*row) for row in db.execute("SELECT id, title, kind, path FROM tunes ORDER BY id")]


def load(number: int) -> Tune:
    with connect() as db:
        return Tune.from_json(unpack(db.execute("SELECT body FROM tunes WHERE id = ?", (number,)).fetchone()[0]))


def index(listed: list[Entry], others: list[Tune]) -> Index:
    """The index of `others` and then `listed`. It is only a cache: if it is stale or damaged, it is made again."""
    path, melodies = home() / "index.npz", [Melody.of(tune) for tune in others]
    if not listed:
        return Index.build(melodies)
    stamp = pack({"format": _INDEX_FORMAT, "listed": listed, "others": [np.array(m).tolist() for m in melodies]})[0]
    with suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile), np.load(path) as stored:
        if stored["stamp"] == stamp:
            return Index(*(stored[each.name] for each in fields(Index)))
    with connect() as db:
        stored_melodies = dict(db.execute("SELECT id, melody FROM tunes"))
    built = Index.build(
        melodies + [Melody(*np.frombuffer(stored_melodies[e.id], "<f4").reshape(2, -1)) for e in listed]
    )
    np.savez(buffer := io.BytesIO(), stamp=stamp, **vars(built))
    with suppress(FileError):
        files.write_bytes(path, buffer.getvalue())
    return built
