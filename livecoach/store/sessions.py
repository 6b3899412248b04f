"""Logged sittings. What was heard and the choices in force are the record; all else is derived from them."""

import sqlite3
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from livecoach.errors import StoreError
from livecoach.store import rows, sounds, timeline
from livecoach.store.database import Unsound, connect, reading, retried, transaction
from livecoach.store.home import feedback_copy_path
from livecoach.store.schemas import digest as stored_digest
from livecoach.store.schemas.digest import Digest
from livecoach.store.timeline import LogEntry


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
        """The start to the minute, for showing."""
        return self.started[:16].replace("T", " ")


def begin(db: sqlite3.Connection, started: str, player: str, instrument: str, source: str, name: str = "") -> int:
    sql = "INSERT INTO sessions (started, player, instrument, source, name) VALUES (?, ?, ?, ?, ?)"
    return db.execute(sql, (started, player, instrument, source, name)).lastrowid or 0


def append(db: sqlite3.Connection, session: int, entries: Iterable[LogEntry], duration_s: float, notes: int) -> None:
    timeline.write(db, session, entries)
    db.execute(
        "UPDATE sessions SET duration_s = ?, notes = ?, digest = NULL WHERE id = ?", (duration_s, notes, session)
    )


@retried
def entries(session: int) -> list[LogEntry]:
    with reading() as db:
        db.execute("BEGIN")  # a sitting may be adding to it
        return timeline.read(db, session)


def checked_rows(db: sqlite3.Connection) -> list[rows.SessionRow]:
    """Every session. A query that picks some out would pass over a damaged row in silence."""
    found = [rows.SessionRow(*row) for row in db.execute(f"SELECT {rows.SESSION_COLUMNS} FROM sessions").fetchall()]
    if not all(map(rows.is_session, found)) or any(one.id >= other.id for one, other in pairwise(found)):
        raise Unsound
    return found


@retried
def listed(player: str | None = None) -> list[Session]:
    """List the sessions of one player, or of all, newest first."""
    with reading() as db:
        checked_rows(db)
        sql = (
            f"SELECT {rows.SESSION_COLUMNS} FROM sessions WHERE :player IS NULL OR player = :player"
            " ORDER BY julianday(started) DESC, id DESC"
        )
        return [Session(**rows.SessionRow(*row)._asdict()) for row in db.execute(sql, {"player": player}).fetchall()]


@retried
def find(session: int | None) -> Session:
    """Find a session by its number, or else the last one logged."""
    with reading() as db:
        found = [row for row in checked_rows(db) if session in (None, row.id)]
    if found:
        return Session(**found[-1]._asdict())
    if session is None:
        raise StoreError("No sessions are logged yet. Run `livecoach` and play, or `livecoach sessions import FILE`.")
    raise StoreError(f"There is no session {session}. `livecoach sessions` lists them.")


@retried
def players() -> list[str]:
    with reading() as db:
        return sorted({row.player for row in checked_rows(db)})


@retried
def digests(player: str, instrument: str | None = None) -> list[tuple[int, str, Digest | None]]:
    """A player's sessions, oldest first: number, start, and the figures kept for it, if they are sound."""
    with reading() as db:
        checked_rows(db)
        found = db.execute(
            "SELECT id, started, CAST(digest AS BLOB) FROM sessions WHERE player = :player"
            " AND (:instrument IS NULL OR instrument = :instrument) ORDER BY julianday(started), id",
            {"player": player, "instrument": instrument},
        ).fetchall()
        return [(number, started, stored_digest.from_text(digest)) for number, started, digest in found]


def keep_digest(db: sqlite3.Connection, session: int, digest: Digest, notes: int) -> None:
    """Store a session's digest, unless the session has grown past `notes` meanwhile."""
    text = stored_digest.to_text(digest)
    db.execute("UPDATE sessions SET digest = ? WHERE id = ? AND notes = ?", (text, session, notes))


@retried
def rename(session: int, name: str) -> None:
    with connect() as db:
        db.execute("UPDATE sessions SET name = ? WHERE id = ?", (name, session))


@retried
def delete(session: int) -> None:
    with connect() as db, transaction(db):
        db.execute("DELETE FROM sessions WHERE id = ?", (session,))
    with suppress(OSError):
        feedback_copy_path(session).unlink()
    sounds.unlink(session)
