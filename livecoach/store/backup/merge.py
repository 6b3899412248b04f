"""Merge a backup into the stored data. Nothing here is written over, and a second restoring adds nothing."""

import re
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any

from msgspec import structs

from livecoach import files, limits
from livecoach.errors import CoachError, FileError
from livecoach.files import without_controls
from livecoach.store import database, documents, library, rows, sessions, settings, timeline
from livecoach.store.backup import read as archive
from livecoach.store.database import connect, retried, transaction
from livecoach.store.home import home
from livecoach.store.schemas.backup import StoredDocument, StoredFile, StoredLibraryTune, StoredSitting
from livecoach.store.schemas.common import parse
from livecoach.store.schemas.session import CONFIG_KIND
from livecoach.store.schemas.settings import StoredSettings
from livecoach.store.settings import Settings

OWNER = ""
_TAKEN_NAMES = re.compile(r"settings|(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)
"""The names that a restored file may not have: our own settings, and those that Windows takes for devices."""


@dataclass
class Restored:
    """What a restore did, counted by kind: session, tune, profile, priors and settings."""

    new: Counter[str] = field(default_factory=Counter)
    known: Counter[str] = field(default_factory=Counter)
    completed: int = 0
    """The number of sessions of which only part was here."""
    renamed: dict[str, str] = field(default_factory=dict)
    """The new name of each profile or priors file whose own name was taken by a different one."""
    players: dict[str, str] = field(default_factory=dict)
    """The name here of each player who has another name in the backup."""
    profiles: dict[str, str] = field(default_factory=dict)
    """The name here of each profile in the backup."""

    def count(self, kind: str, is_new: bool) -> None:
        (self.new if is_new else self.known)[kind] += 1


@dataclass
class _Contents:
    """What must be known of a backup before any of it is merged."""

    files: list[StoredFile] = field(default_factory=list)
    settings: Settings | None = None
    held_by: dict[str, set[str]] = field(default_factory=dict)
    """For each player with sessions in the backup, the names under which some of those are already here."""
    here: set[str] = field(default_factory=set)
    """The players who have sessions on this computer."""

    @property
    def players(self) -> set[str]:
        return {*self.held_by, *((self.settings.player, *self.settings.profiles) if self.settings else ())}

    def owner(self) -> str:
        """The owner is the only player with sessions, or else the only player."""
        if len(candidates := self.held_by.keys() or self.players) != 1:
            raise CoachError(f"The backup has {_listed(candidates)}. Say who is to be renamed, with --player OLD=NEW.")
        return min(candidates)


def merge(path: Path, names: Mapping[str, str] | None = None, ask: Callable[[str], str] | None = None) -> Restored:
    """`names` gives players in the backup their names here; the key `OWNER` stands for whoever made it.

    `ask` is given the name of a player who may or may not be the one so called here, and returns the name to use.
    """
    contents = _survey(path)  # the whole backup is read and checked before anything is changed
    usual = settings.load() if (home() / "settings.json").exists() else None
    players = _players_here(contents, names or {}, ask)
    restored = _merge_rows(path, players)
    restored.players = {old: new for old, new in players.items() if old != new}
    for item in contents.files:
        _merge_file(item, restored)
    if theirs := contents.settings:
        profiles = {players[who]: restored.profiles.get(name, name) for who, name in theirs.profiles.items()}
        is_own = players[theirs.player] == theirs.player and (theirs.player in contents.here or not contents.here)
        if usual or not is_own:
            base = usual or Settings()
            merged = replace(base, profiles=profiles | base.profiles)
        else:
            merged = replace(theirs, profiles=profiles)
        if merged != usual:
            settings.save(merged)
        if usual or is_own:
            restored.count("settings", usual is None)
    return restored


@retried
def _survey(path: Path) -> _Contents:
    contents = _Contents()
    with ExitStack() as stack:
        db = stack.enter_context(connect()) if database.path().exists() else None
        rows_here = sessions.checked_rows(db) if db else []
        contents.here = {without_controls(row.player) for row in rows_here}
        for item in archive.items(path):
            match item:
                case StoredFile(kind="settings"):
                    contents.settings = contents.settings or _settings(item.text)
                case StoredFile():
                    contents.files.append(item)
                case StoredSitting():
                    held_by = contents.held_by.setdefault(item.player, set())
                    for here in rows_here:
                        if db and _may_be_same(here, item) and _overlap(timeline.read_rows(db, here.id), item.entries):
                            held_by.add(item.player if _lost_details(here, item) else without_controls(here.player))
    return contents


def _settings(text: str) -> Settings:
    theirs = settings.from_stored(parse(text, StoredSettings))
    texts: dict[str, Any] = {key: without_controls(each) for key, each in vars(theirs).items() if isinstance(each, str)}
    profiles = {without_controls(who): without_controls(name) for who, name in theirs.profiles.items()}
    return replace(theirs, **texts, profiles=profiles)


def _players_here(contents: _Contents, names: Mapping[str, str], ask: Callable[[str], str] | None) -> dict[str, str]:
    """Give each player in the backup a name here. A session that is in both places shows who they are."""
    everyone = contents.players
    given = {(contents.owner() if old == OWNER else old): new for old, new in names.items()}
    if absent := given.keys() - everyone:
        raise CoachError(f'The backup has no player called "{min(absent)}". It has {_listed(everyone)}.')
    players = {}
    for name in sorted(everyone):
        held_by = contents.held_by.get(name, set())
        if name in given:
            players[name] = given[name]
        elif len(held_by) == 1:
            (players[name],) = held_by
        elif name in contents.here - held_by and name in contents.held_by and ask:
            players[name] = ask(name)
        else:
            players[name] = name
    return players


def _listed(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in sorted(names)) or "no players"


@retried
def _merge_rows(path: Path, players: Mapping[str, str]) -> Restored:
    restored = Restored()
    with connect() as db, transaction(db):
        unmatched = sessions.checked_rows(db)
        for item in archive.items(path):
            match item:
                case StoredDocument(text=text):
                    db.execute("INSERT OR REPLACE INTO documents VALUES (?, ?)", documents.pack_text(text.encode()))
                case StoredLibraryTune():
                    packed = documents.pack_text(item.text.encode())
                    tune = documents.unpack(packed.body, *rows.DOCUMENTS["tune"])
                    restored.count("tune", library.insert(db, item.path, item.number, tune, packed))
                case StoredSitting():
                    item.player = players[item.player]
                    if not _match_session(db, item, unmatched, restored):
                        _add_session(db, item)
                        restored.count("session", is_new=True)
    return restored


def _lost_details(here: rows.SessionRow, item: StoredSitting) -> bool:
    return rows.RECOVERED in (here.source, item.source) and here.id == item.id


def _may_be_same(here: rows.SessionRow, item: StoredSitting) -> bool:
    return _lost_details(here, item) or (here.started == item.started and without_controls(here.source) == item.source)


def _overlap(ours: list[timeline.EntryRow], theirs: list[timeline.EntryRow]) -> bool:
    """Return whether either session holds all the playing of the other."""
    less, more = sorted((_played(ours), _played(theirs)), key=len)
    return less <= more


def _played(entries: list[timeline.EntryRow]) -> set[timeline.EntryRow]:
    return {entry for entry in entries if entry[1] != CONFIG_KIND}


def _made_up(source: str, entries: list[timeline.EntryRow]) -> set[str]:
    """Return a marker for each part of a session that a repair had to make up: its set-up, or its details."""
    marks = {rows.STAND_IN for _, kind, data in entries if kind == CONFIG_KIND and rows.STAND_IN.encode() in data}
    return marks | {source} if source == rows.RECOVERED else marks


def _match_session(
    db: sqlite3.Connection, item: StoredSitting, unmatched: list[rows.SessionRow], restored: Restored
) -> bool:
    """Return whether the backup's session is here already, and replace the copy here if that holds less.

    Either copy may be partial, from damage or from a backup made in mid-sitting.
    """
    for here in unmatched:
        if not _may_be_same(here, item):
            continue
        entries = timeline.read_rows(db, here.id)
        is_theirs = _lost_details(here, item) or without_controls(here.player) == item.player
        if not (is_theirs and _overlap(entries, item.entries)):
            continue
        ours, theirs = _played(entries), _played(item.entries)
        unmatched.remove(here)
        if ours < theirs or (ours == theirs and _made_up(here.source, entries) > _made_up(item.source, item.entries)):
            db.execute("DELETE FROM sessions WHERE id = ?", (here.id,))
            _add_session(db, structs.replace(item, id=here.id, name=here.name or item.name))
            restored.completed += 1
        else:
            restored.count("session", is_new=False)
        return True
    return False


def _add_session(db: sqlite3.Connection, item: StoredSitting) -> None:
    """Add a session, under its own number, if that is free."""
    taken = db.execute("SELECT 1 FROM sessions WHERE id = ?", (item.id,)).fetchone()
    details = [getattr(item, name) for name in rows.SessionRow._fields[1:]]
    sql = "INSERT INTO sessions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)"
    number = db.execute(sql, (None if taken else item.id, *details, item.digest)).lastrowid or 0
    timeline.write_rows(db, number, item.entries)


def _merge_file(item: StoredFile, restored: Restored) -> None:
    folder = home() / "profiles" if item.kind == "profile" else home()
    here = {path.stem.casefold(): path for path in folder.glob("*.json")}
    is_named_after_player = item.kind == "profile" and item.name in restored.players
    name = wanted = archive.fit_name(restored.players[item.name]) if is_named_after_player else item.name
    for number in count(1):
        path = here.get(name.casefold())
        if (path and _holds(path, item.text)) or not (path or _TAKEN_NAMES.fullmatch(name)):
            break
        name = f"restored {wanted}" if number == 1 else f"restored {wanted} {number}"
    if not path:
        files.write_bytes(folder / f"{name}.json", item.text.encode())
    if name != wanted:
        restored.renamed[wanted] = name
    if item.kind == "profile":
        restored.profiles[item.name] = name
    restored.count(item.kind, is_new=not path)


def _holds(path: Path, text: str) -> bool:
    try:
        return files.decode(files.read_bytes(path, limits.JSON_BYTES)) == files.decode(text.encode())
    except FileError:
        return False
