"""Make a new database from all that can be read in a damaged one, and say what could not be."""

import json
import sqlite3
from collections import Counter
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from livecoach import limits
from livecoach.errors import CoachError, DamagedError
from livecoach.files import printable
from livecoach.melody.search import Melody
from livecoach.music.instruments import INSTRUMENTS
from livecoach.music.note import Message
from livecoach.store import documents, profiles, rows, tables
from livecoach.store.repair import wal
from livecoach.store.repair.pages import Pages, Row
from livecoach.store.schemas import profile, search
from livecoach.store.schemas.common import parse, plain
from livecoach.store.schemas.session import CONFIG_KIND, MIDI_KIND, NOTE_KIND, StoredConfig
from livecoach.store.settings import DEFAULT_PLAYER

_MOST_NAMED = 5
_HASH_LETTERS = frozenset("0123456789abcdef")


@dataclass
class _Losses:
    sessions: list[int] = field(default_factory=list)
    playing: list[int] = field(default_factory=list)
    details: list[int] = field(default_factory=list)
    choices: list[int] = field(default_factory=list)
    tunes: list[str] = field(default_factory=list)

    def sentences(self) -> list[str]:
        wordings = (
            (self.sessions, "All the playing in {} was lost."),
            (self.playing, "A stretch of the playing in {} was lost."),
            (self.details, "The date, player and name of {} were lost; the playing is kept, under a nearby date."),
            (self.choices, "The tune or profile chosen for {} was lost, so a review may differ."),
        )
        said = [
            wording.format(f"session{'s' if len(numbers) > 1 else ''} {_listed(sorted(set(numbers)))}")
            for numbers, wording in wordings
            if numbers
        ]
        if self.tunes:
            said.append(f"The library lost tunes from {_listed(sorted(set(self.tunes)))}; add them again.")
        return said


def _listed(names: Sequence[object]) -> str:
    shown = [printable(str(name)) for name in names[:_MOST_NAMED]]
    if len(names) > _MOST_NAMED:
        shown.append(f"{len(names) - _MOST_NAMED} more")
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else shown[0]


def rebuild(damaged: Path, new: Path) -> str:
    """Build `new` from `damaged`, and return what was lost, in sentences."""
    logged = wal.read(Path(f"{damaged}-wal"))
    with damaged.open("rb", buffering=0) as file, closing(sqlite3.connect(new, isolation_level=None)) as db:
        db.executescript("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = FULL; BEGIN")
        tables.upgrade(db)
        # Both files were laid out by the same statements, so their trees begin on the same pages.
        pages = Pages(file, logged.pages, roots=[root for (root,) in db.execute("SELECT rootpage FROM sqlite_master")])
        salvage = _Salvage(db)
        said = salvage.carry(pages).sentences()
        db.commit()
        db.execute("PRAGMA journal_mode = WAL").fetchall()
    if not (said or salvage.found_any) and pages.damaged:
        said = ["No session or tune in it could be read."]
    elif len(pages.damaged) > 1 or logged.is_damaged:
        said.append("More may be missing." if said else "Every session and tune that could be read is kept.")
    elif not said:
        return "Nothing was lost."
    return " ".join([*said, "If you have a backup, `livecoach restore FILE` brings back what it holds."])


class _Salvage:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db, self._losses = db, _Losses()
        self._tunes: dict[int, list[Any]] = {}
        self._last_ids: Counter[str] = Counter()
        self._unreadable: Counter[int] = Counter()
        """How many of each session's entries were found and made no sense."""
        self._usable: dict[tuple[str, str], bool] = {}
        self.found_any = False

    def carry(self, pages: Pages) -> _Losses:
        for row in pages.rows():
            self._take(row)
        entries_due, tunes_due = self._due(pages)
        self._take_strays(list(pages.strays()))
        self._carry_tunes(tunes_due)
        self._gather_documents()
        self._complete_sessions(entries_due)
        for table, last in self._last_ids.items():  # a number is never given out twice
            (used,) = self._db.execute(f"SELECT coalesce(max(id), 0) FROM {table}").fetchone()
            self._db.execute("DELETE FROM sqlite_sequence WHERE name = ?", (table,))
            self._db.execute("INSERT INTO sqlite_sequence VALUES (?, ?)", (table, max(last, used)))
        self.found_any = bool(self._tunes or self._ids("SELECT id FROM sessions"))
        return self._losses

    def _ids(self, sql: str) -> set[int]:
        return {number for (number,) in self._db.execute(sql)}

    def _take(self, row: Row) -> None:
        """Copy a row into its table, which is told by its shape. A column that is the row's id is stored as null."""
        if not rows.is_id(row.id):
            return
        match row.values:
            case [None, session, time_s, kind, data] if rows.is_id(session):
                if rows.is_entry(time_s, kind, data):
                    self._db.execute("INSERT OR IGNORE INTO entries VALUES (?, ?, ?, ?, ?)", (row.id, *row.values[1:]))
                elif kind != CONFIG_KIND:
                    self._unreadable[session] += 1
                else:
                    self._losses.choices.append(session)
            case [None, _, _, _, _, _, _, _, digest] if rows.is_session(details := (row.id, *row.values[1:-1])):
                sql = "INSERT OR IGNORE INTO sessions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)"
                self._db.execute(sql, (*details, digest if isinstance(digest, str) else None))
            case [None, str(), int(), _, _, _, _, _]:
                self._tunes.setdefault(row.id, row.values)
            case ["sessions" | "tunes" as table, last] if rows.is_id(last):
                self._last_ids[table] = max(last, self._last_ids[table])
            case [_, body] if text := documents.text_of(body):
                self._keep(text)

    def _keep(self, text: bytes) -> None:
        self._db.execute("INSERT OR IGNORE INTO documents VALUES (?, ?)", documents.pack_text(text))

    def _due(self, pages: Pages) -> tuple[Counter[int], dict[int, str]]:
        """Read from the indexes how many entries each session had, and where each tune came from."""
        entries: Counter[int] = Counter()
        tunes = {}
        for key in pages.keys():  # noqa: SIM118
            match key:
                case [int(session), int()] if rows.is_id(session):
                    entries[session] += 1
                case [str(path), int(number)] if not _HASH_LETTERS.issuperset(path) and path.isprintable():
                    tunes[number] = path
        return entries, tunes

    def _take_strays(self, strays: list[Row]) -> None:
        """Take only the stray rows that the sound pages vouch for, so that a deleted session stays deleted."""
        listed, played = self._ids("SELECT id FROM sessions"), self._ids("SELECT DISTINCT session FROM entries")
        for row in strays:
            match row.values:
                case [_, session, time_s, kind, data] if session not in listed or not rows.is_entry(time_s, kind, data):
                    continue
                case [_, _, _, _, _, _, _, _, _] if row.id not in played:
                    continue
                case [_, _, _, _, _, _, body, _] if not documents.text_of(body):
                    continue
            self._take(row)

    def _carry_tunes(self, due: dict[int, str]) -> None:
        for number, (_, path, place, _, _, key, body, _) in sorted(self._tunes.items()):
            due[number] = path
            copy = self._db.execute("SELECT body FROM documents WHERE hash = ?", (key,)).fetchone()
            if not (text := documents.text_of(body) or (copy and documents.text_of(copy[0]))):
                continue
            with suppress(DamagedError):
                packed = documents.pack_text(text)
                tune = documents.unpack(packed.body, *rows.DOCUMENTS["tune"])
                row = number, path, place, tune.title, tune.kind, *packed, search.pack_melody(Melody.of(tune))
                self._db.execute("INSERT OR IGNORE INTO tunes VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)
                del due[number]
        self._losses.tunes = [path.replace("\\", "/").rpartition("/")[2] for path in due.values()]
        self._last_ids["tunes"] = max([self._last_ids["tunes"], *filter(rows.is_id, due)])

    def _gather_documents(self) -> None:
        """Copy in the profiles on disk, since they may be the lost ones that sessions used."""
        for name in profiles.paths():
            with suppress(CoachError):
                documents.keep(self._db, profile.to_stored(profiles.load(name)))

    def _complete_sessions(self, due: Counter[int]) -> None:
        counts = dict(self._db.execute("SELECT session, count(*) FROM entries GROUP BY session"))
        listed = self._ids("SELECT id FROM sessions")
        set_up = self._ids(f"SELECT DISTINCT session FROM entries WHERE kind = '{CONFIG_KIND}'")
        numbers = listed | counts.keys() | due.keys()
        for session in sorted(numbers):
            count = counts.get(session, 0)
            lost_setups = self._losses.choices.count(session) if session in set_up else 1
            if not count:
                if session in due:
                    self._losses.sessions.append(session)
                if session not in listed:
                    continue
            elif self._unreadable[session] or count + lost_setups < due[session]:
                self._losses.playing.append(session)
            if session not in listed:
                self._list_again(session)
            self._complete_choices(session)
        self._losses.choices = sorted(set(self._losses.choices) & numbers - set(self._losses.sessions))
        self._last_ids["sessions"] = max([self._last_ids["sessions"], *numbers])

    def _list_again(self, session: int) -> None:
        """Remake a session's lost row from its own entries, with the date and player of the nearest session."""
        sql = "SELECT started, player, instrument FROM sessions ORDER BY abs(id - ?), id LIMIT 1"
        today = datetime.now().astimezone().isoformat(timespec="seconds")
        started, player, instrument = self._db.execute(sql, (session,)).fetchone() or (today, DEFAULT_PLAYER, "pipes")
        onsets_s = []
        for time_s, kind, data in self._db.execute(
            "SELECT time_s, kind, data FROM entries WHERE session = ?", (session,)
        ):
            if kind == CONFIG_KIND:
                instrument = parse(data, StoredConfig).instrument
            elif kind == NOTE_KIND or (kind == MIDI_KIND and Message(time_s, data).starts_note):
                onsets_s.append(time_s)
        duration_s = min(max(onsets_s, default=0) - min(onsets_s, default=0), limits.CLOCK_S)
        row = session, started, player, instrument, rows.RECOVERED, duration_s, len(onsets_s)
        self._db.execute("INSERT INTO sessions VALUES (?, ?, ?, ?, ?, '', ?, ?, NULL)", row)
        self._losses.details.append(session)

    def _complete_choices(self, session: int) -> None:
        """Make up any set-up that a session has lost, or document that a set-up names, since a review needs them."""
        sql = "SELECT id, data FROM entries WHERE session = ? AND kind = ?"
        setups = self._db.execute(sql, (session, CONFIG_KIND)).fetchall()
        for number, data in setups:
            stored = parse(data, StoredConfig)
            if lost := [name for name in rows.DOCUMENTS if not self._has(name, getattr(stored, name))]:
                usual = self._usual_setup(stored.instrument)
                stored = replace(stored, **{name: getattr(usual, name) for name in lost})
                stored.loop = stored.loop and stored.tune is not None
                self._db.execute("UPDATE entries SET data = ? WHERE id = ?", (_stand_in(stored), number))
                self._losses.choices.append(session)
        if not setups:
            (instrument,) = self._db.execute("SELECT instrument FROM sessions WHERE id = ?", (session,)).fetchone()
            usual = self._usual_setup(instrument if instrument in INSTRUMENTS else "pipes")
            sql = "SELECT time_s, kind, data FROM entries WHERE session = ? ORDER BY id"
            entries = [(0.0, CONFIG_KIND, _stand_in(usual)), *self._db.execute(sql, (session,))]
            self._db.execute("DELETE FROM entries WHERE session = ?", (session,))
            self._db.executemany("INSERT INTO entries VALUES (NULL, ?, ?, ?, ?)", ((session, *row) for row in entries))
            self._losses.choices.append(session)

    def _has(self, name: str, key: str | None) -> bool:
        if key is None:
            return True
        if (name, key) not in self._usable:
            self._db.execute("INSERT OR IGNORE INTO documents SELECT hash, body FROM tunes WHERE hash = ?", (key,))
            try:
                documents.fetch(self._db, key, *rows.DOCUMENTS[name])
                self._usable[name, key] = True
            except (KeyError, DamagedError):
                self._usable[name, key] = False
        return self._usable[name, key]

    def _usual_setup(self, instrument: Any) -> StoredConfig:
        usual = profiles.shipped_profile(INSTRUMENTS[instrument].default_profile)
        return StoredConfig(profile=documents.keep(self._db, profile.to_stored(usual)), instrument=instrument)


def _stand_in(stored: StoredConfig) -> bytes:
    return json.dumps(plain(stored) | {rows.STAND_IN: True}).encode()
