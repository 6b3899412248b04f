"""Write all stored data to one file."""

import gzip
import io
import sqlite3
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import msgspec

from livecoach import files, limits
from livecoach.errors import CoachWarning, FileError
from livecoach.store import documents, rows, sessions, timeline
from livecoach.store.backup import read as archive
from livecoach.store.database import Unsound, reading, retried
from livecoach.store.home import home
from livecoach.store.schemas.backup import (
    FORMAT,
    StoredDocument,
    StoredEnd,
    StoredFile,
    StoredHeader,
    StoredItem,
    StoredLibraryTune,
    StoredSitting,
)
from livecoach.store.schemas.common import parse
from livecoach.store.schemas.session import CONFIG_KIND, StoredConfig

_COMPRESSION_LEVEL = 6


def write(path: Path) -> Counter[str]:
    """Write the backup, and return how many it holds of each kind: session, tune, profile, priors and settings."""
    if path.exists():  # `backup` typed for `restore` on a new computer must not cost the history
        raise FileError(f"{path} is there already, and was left as it is. Choose a new name for the backup.")
    data, counts = _packed(list(_files()))
    if not counts:
        raise FileError(f"There is nothing to back up in {home()} yet. To bring a backup in, use `livecoach restore`.")
    files.write_bytes(path, data)
    if path.read_bytes() != data:
        path.unlink()
        raise FileError(f"{path} could not be read back, and was removed. Choose another disk for it.")
    return counts


@retried
def _packed(own_files: list[StoredFile]) -> tuple[bytes, Counter[str]]:
    """Return the backup's bytes, and its counts by kind.

    Each item is checked as `restore` will check it, and left out if it fails, so that it does not cost all the others.
    """
    counts: Counter[str] = Counter(each.kind for each in own_files)
    known: set[tuple[str, str]] = set()
    buffer = io.BytesIO()
    with reading() as db, gzip.GzipFile(fileobj=buffer, mode="wb", compresslevel=_COMPRESSION_LEVEL) as file:
        db.execute("BEGIN")  # one moment's view, though a sitting goes on
        if db.execute("PRAGMA integrity_check(1)").fetchall() != [("ok",)]:
            raise Unsound
        file.write(_line(StoredHeader(FORMAT)))
        for item in chain(own_files, _tunes(db), _sessions(db), [StoredEnd()]):
            try:
                archive.checked(line := _line(item), known)
            except archive.UNFIT:
                _say_left_out(item)
                continue
            file.write(line)
            if file.tell() > limits.BACKUP_BYTES:
                raise FileError(f"Your history is more than a backup may hold. Copy the folder {home()} instead.")
            if isinstance(item, StoredSitting | StoredLibraryTune):
                counts["session" if isinstance(item, StoredSitting) else "tune"] += 1
    return buffer.getvalue(), counts


def _line(item: msgspec.Struct) -> bytes:
    return msgspec.json.encode(item) + b"\n"


def _say_left_out(item: StoredItem) -> None:
    """Warn that a session or tune is left out. A document is not named, since the sessions that use it are."""
    if isinstance(item, StoredSitting | StoredLibraryTune):
        what = f"Session {item.id}" if isinstance(item, StoredSitting) else f"A tune from {item.path}"
        text = f"{what} is too large or odd for a backup, and is left out. To keep it, copy the folder {home()}."
        warnings.warn(text, CoachWarning, stacklevel=1)


def _files() -> Iterator[StoredFile]:
    found: list[tuple[Any, Path]] = [("profile", path) for path in sorted((home() / "profiles").glob("*.json"))]
    found += [("settings" if path.stem == "settings" else "priors", path) for path in sorted(home().glob("*.json"))]
    for kind, path in found:
        name = archive.fit_name(path.stem)
        try:
            item = StoredFile(kind, name, files.decode(files.read_bytes(path, limits.JSON_BYTES), only_unicode=True))
            archive.check_file(item)
        except (FileError, *rows.UNREADABLE):
            warnings.warn(f"{path} cannot be read, and is left out of the backup.", CoachWarning, stacklevel=1)
        else:
            yield item


def _text(key: str, body: bytes | None) -> str:
    if not (text := documents.text_of(body)) or documents.pack_text(text).hash != key:
        raise Unsound
    return text.decode()


def _tunes(db: sqlite3.Connection) -> Iterator[StoredItem]:
    for path, number, key, body in db.execute("SELECT path, number, hash, body FROM tunes ORDER BY id").fetchall():
        yield StoredLibraryTune(path, number, _text(key, body))


def _sessions(db: sqlite3.Connection) -> Iterator[StoredItem]:
    written: set[str] = set()
    for session in sessions.checked_rows(db):
        entries = timeline.read_rows(db, session.id)
        for setup in (parse(data, StoredConfig) for _, kind, data in entries if kind == CONFIG_KIND):
            kind: Any
            for kind in rows.DOCUMENTS:
                if (key := getattr(setup, kind)) and key not in written:
                    written.add(key)
                    (body,) = db.execute("SELECT max(body) FROM documents WHERE hash = ?", (key,)).fetchone()
                    yield StoredDocument(kind, _text(key, body))
        (digest,) = db.execute("SELECT digest FROM sessions WHERE id = ?", (session.id,)).fetchone()
        yield StoredSitting(**session._asdict(), digest=digest if isinstance(digest, str) else None, entries=entries)
