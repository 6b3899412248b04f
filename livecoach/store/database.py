"""The one SQLite database, which holds sessions and the tune library."""

import sqlite3
import time
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from livecoach.errors import CoachWarning, DamagedError, StoreError
from livecoach.store.home import home, set_aside, too_new

MIGRATIONS = (
    """
    CREATE TABLE sessions (
        id INTEGER PRIMARY KEY AUTOINCREMENT, started TEXT NOT NULL, player TEXT NOT NULL, instrument TEXT NOT NULL,
        source TEXT NOT NULL, name TEXT NOT NULL DEFAULT '', duration_s REAL NOT NULL DEFAULT 0,
        notes INTEGER NOT NULL DEFAULT 0, digest TEXT
    );
    CREATE TABLE entries (
        id INTEGER PRIMARY KEY, session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
        time_s REAL NOT NULL, kind TEXT NOT NULL, data BLOB NOT NULL
    );
    CREATE INDEX entries_by_session ON entries (session);
    CREATE TABLE documents (hash TEXT PRIMARY KEY, body BLOB NOT NULL);
    CREATE TABLE tunes (
        id INTEGER PRIMARY KEY AUTOINCREMENT, path TEXT NOT NULL, number INTEGER NOT NULL, title TEXT NOT NULL,
        kind TEXT NOT NULL, hash TEXT NOT NULL UNIQUE, body BLOB NOT NULL, melody BLOB NOT NULL
    );
    CREATE INDEX tunes_by_path ON tunes (path)
    """,
)
"""Step n takes the database from `user_version` n to n + 1. A released step is never edited."""

_BUSY_S = 10


def path() -> Path:
    return home() / "livecoach.db"


def _open() -> sqlite3.Connection:
    try:
        home().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise sqlite3.OperationalError(error.strerror) from None
    db = sqlite3.connect(path(), timeout=_BUSY_S, isolation_level=None)
    try:
        version = db.execute("PRAGMA user_version").fetchone()[0]
        if version > len(MIGRATIONS):
            raise too_new(path())
        db.executescript("PRAGMA foreign_keys = ON; PRAGMA synchronous = NORMAL; SELECT 1 FROM sqlite_master")
        if version < len(MIGRATIONS):
            _migrate(db)
    except BaseException:
        db.close()
        raise
    return db


def _migrate(db: sqlite3.Connection) -> None:
    deadline = time.monotonic() + _BUSY_S
    while True:
        try:  # the one statement for which SQLite may not wait out another instance
            db.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
    with transaction(db):
        for step in MIGRATIONS[db.execute("PRAGMA user_version").fetchone()[0] :]:
            for statement in step.split(";"):
                db.execute(statement)
        db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")


def _damaged(error: sqlite3.Error) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def _put_aside() -> str:
    return f"{path()} was damaged. It was kept as {set_aside(path(), ('-wal', '-shm')).name}, and a new one begun."


@contextmanager
def connect() -> Iterator[sqlite3.Connection]:
    """Open the database, and turn whatever goes wrong with it into a StoreError."""
    try:
        try:
            db = _open()
        except sqlite3.Error as error:
            if not _damaged(error):
                raise
            warnings.warn(_put_aside(), CoachWarning, stacklevel=1)
            db = _open()
        with closing(db):
            yield db
    except sqlite3.Error as error:
        if _damaged(error):
            raise DamagedError(_put_aside()) from None
        raise StoreError(
            f"Cannot use {path()}: {error}. Free some space, or set LIVECOACH_HOME to a folder you can write to."
        ) from None


@contextmanager
def transaction(db: sqlite3.Connection) -> Iterator[None]:
    db.execute("BEGIN IMMEDIATE")
    with db:
        yield
