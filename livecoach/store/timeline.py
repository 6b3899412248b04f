"""What a session holds, in order: messages, notes heard in sound and changes of set-up, as rows of `entries`."""

import json
import sqlite3
from collections.abc import Iterable
from functools import cache
from itertools import starmap

from livecoach.engine.config import ConfigChange, EngineConfig
from livecoach.errors import DamagedError
from livecoach.music.note import Message, Note
from livecoach.store import documents, profiles
from livecoach.store.database import Unsound
from livecoach.store.rows import BEYOND_ANY_ID, DOCUMENTS, is_entry, is_id
from livecoach.store.schemas import priors, profile, tune
from livecoach.store.schemas.common import parse, plain
from livecoach.store.schemas.session import (
    CONFIG_KIND,
    MIDI_KIND,
    NOTE_KIND,
    StoredConfig,
    config_from_stored,
    config_to_stored,
    pack_note,
    unpack_note,
)

LogEntry = Message | Note | ConfigChange
EntryRow = tuple[float, str, bytes]

_NEARBY_ROWS = 1000
"""Rows are counted again this far on each side of a session, which is more than one page of the index covers."""


def write(db: sqlite3.Connection, session: int, entries: Iterable[LogEntry]) -> None:
    write_rows(db, session, [_row(db, entry) for entry in entries])


def write_rows(db: sqlite3.Connection, session: int, rows: Iterable[EntryRow]) -> None:
    sql = "INSERT INTO entries (session, time_s, kind, data) VALUES (?, ?, ?, ?)"
    db.executemany(sql, ((session, *row) for row in rows))


def _row(db: sqlite3.Connection, entry: LogEntry) -> EntryRow:
    if isinstance(entry, Message):
        return entry.time_s, MIDI_KIND, entry.data
    if isinstance(entry, Note):
        return entry.onset_s, NOTE_KIND, pack_note(entry)
    return entry.time_s, CONFIG_KIND, _pack_config(db, entry.config)


def _pack_config(db: sqlite3.Connection, config: EngineConfig) -> bytes:
    own_priors = config.priors is not profiles.shipped_priors()
    stored = config_to_stored(
        config,
        profile=documents.keep(db, profile.to_stored(config.profile)),
        tune=documents.keep(db, tune.to_stored(config.tune)) if config.tune else None,
        priors=documents.keep(db, priors.to_stored(config.priors)) if own_priors else None,
    )
    return json.dumps(plain(stored)).encode()


def read(db: sqlite3.Connection, session: int) -> list[LogEntry]:
    # Each document is read once: set-ups with the same priors must share one object to count as equal.
    document = cache(lambda kind, key: documents.fetch(db, key, *DOCUMENTS[kind]))

    def entry(time_s: float, kind: str, data: bytes) -> LogEntry:
        if kind == MIDI_KIND:
            return Message(time_s=time_s, data=data)
        if kind == NOTE_KIND:
            return unpack_note(data)
        stored = parse(data, StoredConfig)
        config = config_from_stored(
            stored,
            profile=document("profile", stored.profile),
            priors=document("priors", stored.priors) if stored.priors else profiles.shipped_priors(),
            tune=document("tune", stored.tune) if stored.tune else None,
        )
        return ConfigChange(time_s, config)

    try:
        return [entry(*row) for row in read_rows(db, session)]
    except (KeyError, DamagedError):
        raise Unsound from None


def read_rows(db: sqlite3.Connection, session: int) -> list[EntryRow]:
    """Read a session's rows, within the caller's transaction.

    A damaged index may silently leave rows out, so they are counted again without it.
    """
    sql = "SELECT id, time_s, kind, data FROM entries WHERE session = ? ORDER BY id"
    found = db.execute(sql, (session,)).fetchall()
    rows = [row[1:] for row in found]
    if not all(is_id(row[0]) for row in found) or not all(starmap(is_entry, rows)):
        raise Unsound
    span = (found[0][0] - _NEARBY_ROWS, found[-1][0] + _NEARBY_ROWS) if found else (0, BEYOND_ANY_ID)
    sql = "SELECT count(*) FROM entries NOT INDEXED WHERE session = ? AND id BETWEEN ? AND ?"
    if db.execute(sql, (session, *span)).fetchone()[0] != len(rows):
        raise Unsound
    return rows
