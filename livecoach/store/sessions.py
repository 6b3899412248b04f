"""Logged sittings. What was heard and the choices in force are the record; all else is derived from them."""

import hashlib
import json
import sqlite3
import struct
import zlib
from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from functools import cache
from typing import Any, NamedTuple

from livecoach.coach.setup import Setup
from livecoach.errors import DamagedError, StoreError
from livecoach.models.priors import Priors
from livecoach.models.profile import Profile
from livecoach.music.note import Message, Note
from livecoach.music.tune import Tune
from livecoach.store import profiles
from livecoach.store.database import connect, transaction

_NOTE = struct.Struct("<ddBBd")
_DOCUMENTS: dict[str, Any] = {"profile": Profile, "tune": Tune, "priors": Priors}
_COLUMNS = "id, started, duration_s, notes, name, player, instrument, source"


class Choice(NamedTuple):
    """The set-up from this moment on."""

    time_s: float
    setup: Setup


Entry = Message | Note | Choice


@dataclass(frozen=True)
class Session:
    id: int
    started: str
    """Local time in ISO 8601, with its offset."""
    duration_s: float
    notes: int
    name: str
    player: str
    instrument: str
    source: str

    @property
    def when(self) -> str:
        """To the minute, for showing."""
        return self.started[:16].replace("T", " ")


def pack(data: dict[str, Any]) -> tuple[str, bytes]:
    """A JSON document's hash, and its compressed text."""
    text = json.dumps(data, separators=(",", ":")).encode()
    return hashlib.sha256(text).hexdigest(), zlib.compress(text, 3)


def unpack(body: bytes) -> Any:
    try:
        return json.loads(zlib.decompress(body))
    except (zlib.error, ValueError):
        raise DamagedError("A stored tune or profile is damaged. Add or fit it again.") from None


def begin(db: sqlite3.Connection, started: str, player: str, instrument: str, source: str, name: str = "") -> int:
    sql = "INSERT INTO sessions (started, player, instrument, source, name) VALUES (?, ?, ?, ?, ?)"
    return db.execute(sql, (started, player, instrument, source, name)).lastrowid or 0


def append(db: sqlite3.Connection, session: int, entries: Iterable[Entry], duration_s: float, notes: int) -> None:
    rows = [(session, *_row(db, entry)) for entry in entries]
    db.executemany("INSERT INTO entries (session, time_s, kind, data) VALUES (?, ?, ?, ?)", rows)
    db.execute(
        "UPDATE sessions SET duration_s = ?, notes = ?, digest = NULL WHERE id = ?", (duration_s, notes, session)
    )


def _row(db: sqlite3.Connection, entry: Entry) -> tuple[float, str, bytes]:
    if isinstance(entry, Message):
        return entry.time_s, "midi", entry.data
    if isinstance(entry, Note):
        return entry.onset_s, "note", _NOTE.pack(*astuple(entry))
    choices = {each.name: getattr(entry.setup, each.name) for each in fields(Setup)}
    if entry.setup.priors is profiles.shipped_priors():  # so that a later release may use better ones
        choices["priors"] = None
    for name in _DOCUMENTS:
        if choices[name]:
            choices[name], body = pack(choices[name].to_json())
            db.execute("INSERT OR IGNORE INTO documents VALUES (?, ?)", (choices[name], body))
    return entry.time_s, "setup", json.dumps(choices).encode()


def entries(session: int) -> list[Entry]:
    with connect() as db:

        @cache
        def document(name: str, key: str) -> Any:
            return _DOCUMENTS[name].from_json(
                unpack(db.execute("SELECT body FROM documents WHERE hash = ?", (key,)).fetchone()[0])
            )

        def entry(time_s: float, kind: str, data: bytes) -> Entry:
            if kind == "midi":
                return Message(time_s, data)
            if kind == "note":
                return Note(*_NOTE.unpack(data))
            choices = json.loads(data)
            choices |= {name: document(name, choices[name]) for name in _DOCUMENTS if choices[name]}
            return Choice(time_s, Setup(**choices | {"priors": choices["priors"] or profiles.shipped_priors()}))

        try:
            return [
                entry(*row)
                for row in db.execute(
                    "SELECT time_s, kind, data FROM entries WHERE session = ? ORDER BY id", (session,)
                )
            ]
        except (ValueError, TypeError, KeyError, struct.error):
            raise DamagedError(
                f"Session {session} is damaged and cannot be read. The other sessions are not affected."
            ) from None


def listed(player: str | None = None) -> list[Session]:
    """Newest first."""
    with connect() as db:
        sql = (
            f"SELECT {_COLUMNS} FROM sessions WHERE :player IS NULL OR player = :player ORDER BY julianday(started)"
            " DESC, id DESC"
        )
        return [Session(*row) for row in db.execute(sql, {"player": player})]


def find(session: int | None) -> Session:
    """By its number, or else the last one logged."""
    with connect() as db:
        sql = f"SELECT {_COLUMNS} FROM sessions WHERE :id IS NULL OR id = :id ORDER BY id DESC LIMIT 1"
        row = db.execute(sql, {"id": session and min(session, 2**62)}).fetchone()
    if row:
        return Session(*row)
    if session is None:
        raise StoreError("No sessions are logged yet. Run `livecoach` and play, or `livecoach sessions import FILE`.")
    raise StoreError(f"There is no session {session}. `livecoach sessions` lists them.")


def players() -> list[str]:
    with connect() as db:
        return [player for (player,) in db.execute("SELECT DISTINCT player FROM sessions ORDER BY player")]


def digests(player: str) -> list[tuple[int, str, dict[str, Any] | None]]:
    """A player's sessions, oldest first: number, start, and the figures kept for it, if any."""
    with connect() as db:
        rows = db.execute(
            "SELECT id, started, digest FROM sessions WHERE player = ? ORDER BY julianday(started)", (player,)
        )
        return [(number, started, digest and json.loads(digest)) for number, started, digest in rows]


def keep_digest(db: sqlite3.Connection, session: int, digest: dict[str, Any], notes: int) -> None:
    """Unless the session has grown past `notes` meanwhile."""
    db.execute("UPDATE sessions SET digest = ? WHERE id = ? AND notes = ?", (json.dumps(digest), session, notes))


def rename(session: int, name: str) -> None:
    with connect() as db:
        db.execute("UPDATE sessions SET name = ? WHERE id = ?", (name, session))


def delete(session: int) -> None:
    with connect() as db, transaction(db):
        db.execute("DELETE FROM sessions WHERE id = ?", (session,))
