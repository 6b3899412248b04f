"""The tune library: tunes are copied into the database, and their search index is kept beside it."""

import os
import re
import sqlite3
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from livecoach import files
from livecoach.errors import DamagedError, FileError
from livecoach.melody.search import Index, Melody
from livecoach.music import titles
from livecoach.music.note import MOST_DATA
from livecoach.music.tune import Tune
from livecoach.store.database import Unsound, connect, reading, retried, transaction
from livecoach.store.documents import Packed, pack, text_of, unpack
from livecoach.store.home import home
from livecoach.store.rows import is_id
from livecoach.store.schemas import search
from livecoach.store.schemas.tune import FORMAT, StoredTune, from_stored, to_stored

_INDEX = "index.npz"
_FILES_AT_ONCE = 50
"""This many files are stored in one transaction. The database is closed while the next are read."""


class TuneEntry(NamedTuple):
    id: int
    title: str
    kind: str
    path: str


def add(scores: Iterable[tuple[str, list[Tune]]]) -> int:
    """Store each file's tunes, in place of what that file held before. Return how many are new."""
    added, waiting = 0, iter(scores)
    while batch := list(islice(waiting, _FILES_AT_ONCE)):
        added += _add(batch)
    return added


@retried
def _add(scores: list[tuple[str, list[Tune]]]) -> int:
    added, packs = 0, [[pack(to_stored(tune)) for tune in tunes] for _, tunes in scores]
    with connect() as db, transaction(db):
        for (path, tunes), packed in zip(scores, packs):
            for number, (tune, each) in enumerate(zip(tunes, packed)):
                if _holds(db, each):
                    _meet_again(db, path, number, each)
                elif earlier := [row for row, old in _from_same_file(db, path, number) if supersedes(tune, old)]:
                    _replace(db, earlier[0], tune, each)
                    _meet_again(db, path, number, each)
                else:
                    added += _insert(db, path, number, tune, each)
            keys = {each.hash for each in packed}
            for (old,) in db.execute("SELECT hash FROM tunes WHERE path = ?", (path,)).fetchall():
                if old not in keys:
                    db.execute("DELETE FROM tunes WHERE hash = ?", (old,))
    return added


def supersedes(new: Tune, old: Tune) -> bool:
    """Return whether `new` is the same music as `old`, and `old` is an earlier release's reading of it."""
    if new == old or to_stored(old).format == FORMAT:
        return False
    notes, old_notes = ([note for bar in tune.bars for note in bar.notes] for tune in (new, old))
    line, old_line = ([(note.midi, note.quarters, note.graces) for note in each] for each in (notes, old_notes))
    if new.fits_chanter and old.fits_chanter and line != old_line:
        return False
    was_misread = not titles.is_title(old.title) or new.title in (old.kind, old.composer)
    if to_stored(new).format < FORMAT and not was_misread and not titles.voice_in(new.title, old.title):
        return (new.title, new.bpm) == (old.title, old.bpm) and new.composer in (old.composer, "")
    # A reading may gain cue notes or a second hand, or lose the notes of a MIDI file's trills.
    pitches, old_pitches = Counter(note.midi for note in notes), Counter(note.midi for note in old_notes)
    return old_pitches <= pitches or (pitches <= old_pitches and not new.original)


def _from_same_file(db: sqlite3.Connection, path: str, number: int) -> Iterator[tuple[int, Tune]]:
    """The tunes at this place in a file of this name, in whichever folder."""
    name = re.split(r"[/\\]", path)[-1]
    sql = "SELECT id FROM tunes INDEXED BY tunes_by_path WHERE path >= '' AND substr(path, ?) = ?"
    for (row,) in db.execute(sql, (-len(name), name)).fetchall():
        for (body,) in db.execute("SELECT body FROM tunes WHERE id = ? AND number = ?", (row, number)).fetchall():
            with suppress(DamagedError):
                yield row, unpack(body, StoredTune, from_stored)


def _holds(db: sqlite3.Connection, packed: Packed) -> bool:
    return db.execute("SELECT 1 FROM tunes WHERE hash = ?", (packed.hash,)).fetchone() is not None


def _replace(db: sqlite3.Connection, row: int, tune: Tune, packed: Packed) -> None:
    melody = search.pack_melody(Melody.of(tune))
    if db.execute("SELECT 1 FROM tunes WHERE id = ? AND melody != ?", (row, melody)).fetchone():
        with suppress(OSError):
            (home() / _INDEX).unlink()  # its stamp tells only of tunes that come and go
    values = tune.title, tune.kind, *packed, melody, row
    db.execute("UPDATE OR IGNORE tunes SET title = ?, kind = ?, hash = ?, body = ?, melody = ? WHERE id = ?", values)


@retried
def replace(number: int, tune: Tune) -> None:
    """Keep a better reading of a tune under its number."""
    with connect() as db, transaction(db):
        _replace(db, number, tune, pack(to_stored(tune)))


def insert(db: sqlite3.Connection, path: str, number: int, tune: Tune, packed: Packed) -> bool:
    """Add a tune, unless it is there already as it is or in a better reading. Return whether it was added."""
    if _holds(db, packed) or any(supersedes(kept, tune) for _, kept in _from_same_file(db, path, number)):
        return False
    return _insert(db, path, number, tune, packed)


def _insert(db: sqlite3.Connection, path: str, number: int, tune: Tune, packed: Packed) -> bool:
    row = path, number, tune.title, tune.kind, *packed, search.pack_melody(Melody.of(tune))
    db.execute("INSERT INTO tunes VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", row)
    return True


def is_at_hand(path: str) -> bool:
    on_network = path.startswith(("\\\\", "//"))  # a path from a backup must not make us contact a server
    return not on_network and os.path.isfile(path)  # noqa: PTH113 (Path.is_file can raise)


def _meet_again(db: sqlite3.Connection, path: str, number: int, packed: Packed) -> None:
    """A known tune follows its file to a new folder or computer, and a damaged copy is made good."""
    known, body = db.execute("SELECT path, body FROM tunes WHERE hash = ?", (packed.hash,)).fetchone()
    if known != path and not is_at_hand(known):
        db.execute("UPDATE tunes SET path = ?, number = ? WHERE hash = ?", (path, number, packed.hash))
    if body != packed.body and text_of(body) is None:
        db.execute("UPDATE tunes SET body = ? WHERE hash = ?", (packed.body, packed.hash))


@retried
def remove(number: int) -> None:
    with connect() as db:
        db.execute("DELETE FROM tunes WHERE id = ?", (number,))


@retried
def entries() -> list[TuneEntry]:
    with reading() as db:
        rows = db.execute("SELECT id, title, kind, path FROM tunes ORDER BY id").fetchall()
        if not all(is_id(number) and all(isinstance(text, str) for text in texts) for number, *texts in rows):
            raise Unsound
    return [TuneEntry(id=number, title=title, kind=kind, path=path) for number, title, kind, path in rows]


@retried
def load(number: int) -> Tune:
    with reading() as db:
        row = db.execute("SELECT body FROM tunes WHERE id = ?", (number,)).fetchone()
        if row is None and (number,) in db.execute("SELECT id FROM tunes NOT INDEXED").fetchall():
            raise Unsound
        if row is None:
            raise DamagedError("That tune is no longer in the library. Add it again.")
        try:
            return unpack(row[0], StoredTune, from_stored)
        except DamagedError:
            raise Unsound from None


@retried
def _melodies(listed: list[TuneEntry]) -> list[Melody]:
    """Return each listed tune's melody, or an empty one for a tune that has gone since it was listed."""
    with reading() as db:
        stored = dict(db.execute("SELECT id, melody FROM tunes").fetchall())
        try:
            melodies = [search.unpack_melody(stored.get(each.id, b"")) for each in listed]
        except (ValueError, TypeError):
            raise Unsound from None
        if not all((np.abs(each.pitches) <= 2 * MOST_DATA).all() for each in melodies):
            raise Unsound
    return melodies


def _stamp(listed: list[TuneEntry], others: list[Melody]) -> str:
    sources = search.StoredIndexSources(
        format=search.FORMAT,
        listed=[search.StoredListing(id=each.id, title=each.title, kind=each.kind, path=each.path) for each in listed],
        others=[search.melody_rows(melody).tolist() for melody in others],
    )
    return pack(sources).hash


def index(listed: list[TuneEntry], others: list[Tune]) -> Index:
    """The index of `others` and then `listed`. It is only a cache: if it is stale or damaged, it is made again."""
    path, melodies = home() / _INDEX, [Melody.of(tune) for tune in others]
    if not listed:
        return Index.build(melodies)
    stamp = _stamp(listed, melodies)
    with suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile), np.load(path) as stored:
        if cached := search.index_from_arrays(stored, stamp):
            return cached
    built = Index.build(melodies + _melodies(listed))
    with suppress(FileError), files.writing(path) as file:
        np.savez(file, **search.index_to_arrays(built, stamp))
    return built
