"""Whoever has the database open shares a lock. Whoever replaces the file holds the lock alone.

Windows will not rename an open file, and elsewhere its user would go on writing to the old one. The lock is SQLite's
own, on an empty file: it works between threads and programs on every system, and ends with the program that held it.
"""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path

_TRY_S = 4
"""Each try for the lock waits this long. Ctrl-C is heard between tries."""
_TRIES = 45
"""This many tries last long enough for years of sessions to be repaired."""


def shared(path: Path) -> AbstractContextManager[None]:
    return _held(path, "BEGIN; SELECT count(*) FROM sqlite_master", _TRY_S, _TRIES)


def alone(path: Path, wait: bool = True) -> AbstractContextManager[None]:
    script = "PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE"
    return _held(path, script, _TRY_S, _TRIES) if wait else _held(path, script, 0, 1)


def is_busy(error: sqlite3.Error) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY


@contextmanager
def _held(path: Path, script: str, try_s: float, tries: int) -> Iterator[None]:
    if path.exists() and path.stat().st_size:  # anything in it is damage
        os.truncate(path, 0)
    with closing(sqlite3.connect(path, timeout=try_s, isolation_level=None)) as db:
        for tries_left in reversed(range(tries)):
            try:
                db.executescript(script)
                break
            except sqlite3.OperationalError as error:
                if not (tries_left and is_busy(error)):
                    raise
                db.rollback()
        yield
