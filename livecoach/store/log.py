"""Write a sitting to the database as it happens, on a thread of its own so that the disk delays nothing."""

import sqlite3
import threading
import time
from collections.abc import Callable
from datetime import datetime

from livecoach.errors import StoreError
from livecoach.store import database, sessions
from livecoach.store.rows import RECOVERED
from livecoach.store.schemas.digest import Digest
from livecoach.store.timeline import LogEntry

_BATCH_S = 0.08
"""The time between writes. A killed program loses at most this much playing, plus the time that a write takes."""
_RETRY_S = 5.0
"""The time between tries, while writing fails."""
_SPELL_S = 2.0
"""How long the database is kept open at a stretch. It can be repaired only while nobody has it open."""
_MOST_HELD = 500_000
"""The most entries in memory. Past this many written, those are dropped; past this many waiting, new ones are."""
_LARGEST_BATCH = 5000
"""The most entries in one transaction, so that catching up does not lock another window out for long."""


class Log:
    """A session is begun at the first note. While writing fails, entries wait and `complain` is told why.

    Entries are held after they are written, so that the whole sitting can go into a file that replaces this one.
    """

    def __init__(self, player: str, instrument: str, complain: Callable[[str | None], None]) -> None:
        self._player, self._instrument, self._complain = player, instrument, complain
        self._held: list[LogEntry] = []
        self._written = 0
        """How many of the held entries are in the database."""
        self._holds_all = True
        self._file: int | None = None
        self._failed = False
        self._wake, self._closing = threading.Event(), threading.Event()
        self._started = self._source = ""
        self._progress = 0.0, 0
        self._digest: Digest | None = None
        self.session: int | None = None
        self._thread = threading.Thread(target=self._run, name="log", daemon=True)
        self._thread.start()

    def add(self, entry: LogEntry) -> None:
        if len(self._held) - self._written < _MOST_HELD:
            self._held.append(entry)
        if self._started:
            self._wake.set()

    def count(self, source: str, duration_s: float, notes: int) -> None:
        """Say how much has been played so far."""
        self._progress = duration_s, notes
        if not self._started:
            self._source, self._started = source, datetime.now().astimezone().isoformat(timespec="seconds")
        self._wake.set()

    def close(self, digest: Digest) -> None:
        self._digest = digest
        self._closing.set()
        self._wake.set()
        self._thread.join()

    def _run(self) -> None:
        just_mended = False
        while True:
            last_try = self._closing.is_set()
            try:
                if self._write_for_a_spell():
                    return
                just_mended = False
                if not self._closing.is_set():
                    self._wake.wait()
                continue
            except StoreError as error:
                if isinstance(error, database.Mended) and not just_mended:
                    just_mended = True
                    continue
                if not self._failed:
                    self._complain(str(error))
                self._failed = True
            if last_try:
                return
            self._closing.wait(_RETRY_S)

    def _write_for_a_spell(self) -> bool:
        """Open the database and write batches for a short while. Return True when there is no more to do."""
        with database.connect() as db:
            if not self._find_the_session(db):
                return True
            until_s = time.monotonic() + _SPELL_S
            while True:
                closing = self._closing.is_set()
                if self._started:
                    self._wake.clear()
                    if self._write_batch(db, closing) == _LARGEST_BATCH:
                        continue
                if closing:
                    break
                if self._closing.wait(_BATCH_S):
                    continue
                left_s = until_s - time.monotonic()
                if left_s <= 0 or not self._wake.wait(left_s):
                    return False
            return database.identity() == self._file

    def _find_the_session(self, db: sqlite3.Connection) -> bool:
        """Find the session's row, and return False if another window has deleted it.

        In a new file, the session is written again from its beginning.
        """
        file = database.identity()
        if self.session:
            row = db.execute("SELECT started, source FROM sessions WHERE id = ?", (self.session,)).fetchone()
            if row != (self._started, self._source):
                sessions.checked_rows(db)  # damage can look like a deletion
            if row is None and file == self._file and self._was_numbered(db):
                return False
            if row is None or (row != (self._started, self._source) and row[1] != RECOVERED):
                self.session, self._written = None, 0
            elif file != self._file:
                self._take_over(db)
        self._file = file
        return True

    def _was_numbered(self, db: sqlite3.Connection) -> bool:
        """Return whether this file gave out the session's number.

        A new file may have the identity of one that was deleted, but has not given out its numbers.
        """
        sql = "SELECT 1 FROM sqlite_sequence WHERE name = 'sessions' AND seq >= ?"
        return bool(db.execute(sql, (self.session,)).fetchone())

    def _take_over(self, db: sqlite3.Connection) -> None:
        """Write the sitting over whatever part of it a repair carried into the new file."""
        assert self.session
        with database.transaction(db):
            details = self._started, self._player, self._instrument, self._source, self.session
            db.execute("UPDATE sessions SET started = ?, player = ?, instrument = ?, source = ? WHERE id = ?", details)
            if self._holds_all:
                db.execute("DELETE FROM entries WHERE session = ?", (self.session,))
                sessions.append(db, self.session, self._held[: self._written], *self._progress)

    def _write_batch(self, db: sqlite3.Connection, closing: bool) -> int:
        batch = self._held[self._written : self._written + _LARGEST_BATCH]
        duration_s, notes = self._progress
        with database.transaction(db):
            session = self.session or sessions.begin(db, self._started, self._player, self._instrument, self._source)
            sessions.append(db, session, batch, duration_s, notes)
            if closing and self._digest:
                sessions.keep_digest(db, session, self._digest, notes)
        self.session = session
        self._written += len(batch)
        if self._written > _MOST_HELD:
            del self._held[: self._written]
            self._written, self._holds_all = 0, False
        if self._failed:
            self._complain(None)
            self._failed = False
        return len(batch)
