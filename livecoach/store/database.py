"""The one SQLite database, which holds sessions and the tune library. It is repaired when it is found damaged."""

import sqlite3
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import cache, wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

from livecoach import files
from livecoach.errors import CoachWarning, DamagedError, StoreError
from livecoach.store import lock, read_only, tables
from livecoach.store.home import home, set_aside, too_new
from livecoach.store.repair import wal

P = ParamSpec("P")
T = TypeVar("T")

_BUSY_S = 10
_BEYOND_ANY_VERSION = 100
"""A version past this is damage, not a newer release."""
_DISK_CANNOT_READ = (sqlite3.SQLITE_IOERR_READ, 8458)
"""SQLite's codes for a failed read. 8458 is SQLITE_IOERR_CORRUPTFS, which Python may not name."""


class Unsound(Exception):
    """Raised with the database open, on reading what livecoach never wrote. SQLite has no checksums to notice by."""


class Mended(DamagedError):
    """The database was damaged and is now repaired, so what was interrupted can be done again."""


class _Unusable(StoreError):
    """The database could not be opened or written, for lack of space or permission."""


def path() -> Path:
    return home() / "livecoach.db"


def _beside(ending: str) -> Path:
    return Path(f"{path()}{ending}")


def identity() -> int | None:
    """Return a number that changes when the database's file is replaced, or None if there is no file."""
    try:
        return path().stat().st_ino
    except FileNotFoundError:
        return None


@contextmanager
def connect() -> Iterator[sqlite3.Connection]:
    """Open the database, and turn whatever goes wrong with it into a StoreError. Do not keep it open for long."""
    try:
        home().mkdir(parents=True, exist_ok=True)
        _after_a_crash()
        _after_emptying()
        opened = None
        try:
            with lock.shared(_beside(".lock")):
                opened = identity()
                with closing(_open()) as db:
                    yield db
        except (sqlite3.Error, Unsound, UnicodeDecodeError) as error:
            if not _is_damage(error):
                raise
            with lock.alone(_beside(".lock")):
                if opened in (None, identity()):  # otherwise another window has repaired it already
                    _mend()
            raise Mended("That was interrupted to mend your practice history. Try again.") from None
    except (sqlite3.Error, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise (StoreError if isinstance(error, sqlite3.Error) and lock.is_busy(error) else _Unusable)(
            f"Cannot use {path()}: {cause}. Free some space, or set LIVECOACH_HOME to a folder you can write to."
        ) from None


@contextmanager
def reading() -> Iterator[sqlite3.Connection]:
    """Open the database as `connect` does, for work that writes nothing.

    This works even on a full or read-only disk.
    """
    with ExitStack() as stack:
        try:
            db = stack.enter_context(connect())
        except _Unusable as refusal:
            db = stack.enter_context(_as_it_lies(refusal))
        yield db


@contextmanager
def _as_it_lies(refusal: StoreError) -> Iterator[sqlite3.Connection]:
    """Open the database read-only. It cannot be repaired then, so any trouble is reported as the `refusal` to write."""
    try:
        with closing(read_only.open_database(path())) as db:
            _prepare(db)
            if _is_emptied() or wal.read(_beside("-wal")).is_damaged:
                _warn_once(f"Your practice history is damaged, and some or all of it is missing. {refusal}")
            yield db
    except (sqlite3.Error, OSError, Unsound, UnicodeDecodeError):
        raise refusal from None


@cache
def _warn_once(text: str) -> None:
    warnings.warn(text, CoachWarning, stacklevel=1)


def retried(work: Callable[P, T]) -> Callable[P, T]:
    """Decorate work that connects, so that if it meets damage it is done again on the repaired database."""

    @wraps(work)
    def twice_if_need_be(*args: P.args, **kwargs: P.kwargs) -> T:
        with suppress(Mended):
            return work(*args, **kwargs)
        return work(*args, **kwargs)

    return twice_if_need_be


@contextmanager
def transaction(db: sqlite3.Connection) -> Iterator[None]:
    db.execute("BEGIN IMMEDIATE")
    with db:
        yield


def _open() -> sqlite3.Connection:
    is_new = identity() is None
    db = sqlite3.connect(path(), timeout=_BUSY_S, isolation_level=None)
    try:
        _prepare(db)
    except BaseException as error:
        db.close()
        if is_new and _is_emptied():  # left there, it would be taken for a history that was lost
            path().unlink()
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_ERROR:  # the header or the tables are not ours
            raise Unsound from None
        raise
    return db


def _prepare(db: sqlite3.Connection) -> None:
    version = db.execute("PRAGMA user_version").fetchone()[0]
    if not 0 <= version < _BEYOND_ANY_VERSION:
        raise Unsound
    if version > len(tables.MIGRATIONS):
        raise too_new(path())
    db.executescript("PRAGMA foreign_keys = ON; PRAGMA synchronous = NORMAL; PRAGMA cell_size_check = ON")
    if version < len(tables.MIGRATIONS):
        _migrate(db)
    if not tables.are_whole(db):
        raise Unsound


def _migrate(db: sqlite3.Connection) -> None:
    deadline = time.monotonic() + _BUSY_S
    while True:
        try:  # the one statement for which SQLite may not wait out another instance
            db.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            if not lock.is_busy(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
    with transaction(db):
        tables.upgrade(db)


def _is_damage(error: Exception) -> bool:
    if not isinstance(error, sqlite3.Error):
        return True
    code = getattr(error, "sqlite_errorcode", 0)
    return (
        code & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
        or code in _DISK_CANNOT_READ
        or str(error).startswith("Could not decode to UTF-8")
    )


def _after_a_crash() -> None:
    """Finish a repair that was cut off, and look over a write-ahead log that nobody is using.

    SQLite would silently drop all that follows a damaged page of that log.
    """
    if not (_beside("-wal").exists() or _beside(".mended").exists()):
        return
    try:
        with lock.alone(_beside(".lock"), wait=False):
            if _beside(".mended").exists() and not path().exists():
                _beside(".mended").replace(path())
            elif path().exists() and wal.read(_beside("-wal")).is_damaged:
                _mend()
    except sqlite3.Error as error:
        if not lock.is_busy(error):
            raise


def _is_emptied() -> bool:
    """SQLite takes a file of one byte or none for a new database, and deletes its write-ahead log."""
    try:
        return path().stat().st_size <= 1
    except FileNotFoundError:
        return False


def _after_emptying() -> None:
    if _is_emptied():
        with lock.alone(_beside(".lock")):
            if _is_emptied():  # otherwise another window was just making it
                _mend()


def _mend() -> None:
    """Repair the database, while the caller holds the lock alone.

    The damaged file is not touched until its successor is whole and on the disk.
    """
    from livecoach.store.repair import salvage

    harm = f"was found emptied ({path()} had nothing in it)" if _is_emptied() else "was damaged, and has been mended"
    draft, mended = _beside(".mending"), _beside(".mended")
    try:
        draft.unlink(missing_ok=True)
        losses = salvage.rebuild(path(), draft)
        draft.replace(mended)
    finally:
        draft.unlink(missing_ok=True)
    try:
        kept = set_aside(path(), ("-wal", "-shm"))
    except StoreError:
        mended.unlink()
        raise
    mended.replace(path())
    files.sync_folder(home())
    news = f"Your practice history {harm}. {losses} The damaged file is kept as {kept}."
    warnings.warn(news, CoachWarning, stacklevel=1)
