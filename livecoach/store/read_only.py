"""Read the database without writing a byte, when its disk is full or read-only.

SQLite's usual way to read it needs a lock file, and a file of shared memory for the write-ahead log.
"""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from livecoach.store import tables

_NO_LOCKS = "win32-none" if os.name == "nt" else "unix-none"


def open_database(path: Path) -> sqlite3.Connection:
    """Open the database read-only. If it is missing or of an earlier version, it is brought up to date in memory."""
    try:
        path.stat()
    except FileNotFoundError:
        return _upgraded(None)
    log = Path(f"{path}-wal")
    has_log = log.exists() and log.stat().st_size and path.stat().st_size
    manner = f"mode=ro&vfs={_NO_LOCKS}" if has_log else "immutable=1"
    db = sqlite3.connect(f"{path.absolute().as_uri()}?{manner}", uri=True, isolation_level=None)
    try:
        # A connection that has the file to itself keeps its index of the log in its own memory.
        db.executescript("PRAGMA locking_mode = EXCLUSIVE; PRAGMA temp_store = MEMORY")
        if db.execute("PRAGMA user_version").fetchone()[0] >= len(tables.MIGRATIONS):
            return db
    except BaseException:
        db.close()
        raise
    with closing(db):
        return _upgraded(db)


def _upgraded(old: sqlite3.Connection | None) -> sqlite3.Connection:
    db = sqlite3.connect(":memory:", isolation_level=None)
    if old:
        old.backup(db)
    tables.upgrade(db)
    return db
