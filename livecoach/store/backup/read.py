"""Read a backup, trusting nothing in it."""

import gzip
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import msgspec

from livecoach import limits
from livecoach.errors import FileError
from livecoach.files import without_controls
from livecoach.music.note import MOST_DATA
from livecoach.store import documents, rows
from livecoach.store.home import too_new
from livecoach.store.schemas import backup, priors, profile, settings
from livecoach.store.schemas.backup import (
    StoredDocument,
    StoredEnd,
    StoredFile,
    StoredItem,
    StoredLibraryTune,
    StoredSitting,
)
from livecoach.store.schemas.common import parse
from livecoach.store.schemas.session import CONFIG_KIND, StoredConfig
from livecoach.store.schemas.tune import StoredTune

_UNFIT_FOR_A_NAME = re.compile(r'^[. ]|[\\/:*?"<>|\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]')
"""Matches the characters that some system does not allow in a file's name."""
_LONGEST_NAME = 60
_HEADER_BYTES = 200
_MOST_FILES = 10_000
_MOST_QUARTERS = 10**7
_CONFIG_RANGES = {"low_a": (0, MOST_DATA), "bpm": (1, 10_000), "grid_s": (-limits.CLOCK_S, limits.CLOCK_S)}
"""The ranges are far wider than anything that can be chosen.

`grid_s` is a time on the sitting's clock, not a length.
"""
_ESCAPED_CONTROLS = re.compile(r"\\([bfnrt]|u00[01789]|u20[26])")
"""Matches what may be a control character in JSON."""
UNFIT = (msgspec.MsgspecError, *rows.UNREADABLE)
"""The errors that an item raises if it does not pass its check."""
_DECODER = msgspec.json.Decoder(StoredItem)
_FILES: dict[str, tuple[int, Any, Any]] = {
    "profile": (profile.FORMAT, *rows.DOCUMENTS["profile"]),
    "priors": (priors.FORMAT, *rows.DOCUMENTS["priors"]),
    "settings": (settings.FORMAT, settings.StoredSettings, settings.check),
}


def items(path: Path) -> Iterator[StoredItem]:
    """Yield each item once it is checked.

    The file as a whole is known to be sound only once they have all been read.
    """
    try:
        with gzip.open(path) as file:
            _check_header(path, file)
            yield from _checked_items(path, file)
    except (gzip.BadGzipFile, EOFError, zlib.error, *UNFIT):
        raise FileError(
            f"{path} is damaged or cut short, so nothing was restored. Copy it again, or use another backup."
        ) from None
    except OSError as error:
        raise FileError(f"{path}: {error.strerror}. Name a file made by `livecoach backup`.") from None


def _check_header(path: Path, file: gzip.GzipFile) -> None:
    try:
        version = msgspec.json.decode(file.readline(_HEADER_BYTES), type=backup.StoredHeader).livecoach_backup
    except (gzip.BadGzipFile, msgspec.MsgspecError, ValueError):
        raise FileError(f"{path} is not a livecoach backup. Name a file made by `livecoach backup`.") from None
    if version > backup.FORMAT:
        raise too_new(path)


def _checked_items(path: Path, file: gzip.GzipFile) -> Iterator[StoredItem]:
    files = 0
    known: set[tuple[str, str]] = set()
    while True:
        line = file.readline(limits.BACKUP_ITEM_BYTES + 1)
        if len(line) > limits.BACKUP_ITEM_BYTES or file.tell() > limits.BACKUP_BYTES or files > _MOST_FILES:
            raise FileError(f"{path} holds more than a backup may, so nothing was restored. Use another backup.")
        if isinstance(item := checked(line, known), StoredEnd):
            _require(not file.read(1))  # reading to the end has gzip check its sum
            return
        files += isinstance(item, StoredFile)
        yield item


def checked(line: bytes, known: set[tuple[str, str]]) -> StoredItem:
    """Read one line, or raise one of `UNFIT`. `known` gathers the kind and hash of each document so far."""
    _require(len(line) <= limits.BACKUP_ITEM_BYTES)
    item: StoredItem = _DECODER.decode(line)
    match item:
        case StoredFile():
            check_file(item)
        case StoredDocument(kind, text):
            _check_document(kind, text)
            known.add((kind, documents.pack_text(text.encode()).hash))
        case StoredLibraryTune():
            _require(0 <= item.number < rows.BEYOND_ANY_ID)
            _check_document("tune", item.text)
            item.path = without_controls(item.path)
        case StoredSitting():
            _check_sitting(item, known)
            _remove_controls(item)
    return item


def _require(condition: object) -> None:
    if not condition:
        raise ValueError


def fit_name(name: str) -> str:
    """Make a name into one that a file can have on any system."""
    return _UNFIT_FOR_A_NAME.sub("-", name)[:_LONGEST_NAME]


def check_file(item: StoredFile) -> None:
    """Raise one of `rows.UNREADABLE` if the file's name, size or content is unfit."""
    _require(item.name and item.name == fit_name(item.name))
    _require(len(item.text.encode()) <= limits.JSON_BYTES)
    newest, schema, build = _FILES[item.kind]
    stored = parse(item.text, schema)
    _require(stored.format <= newest)
    build(stored)


def _check_document(kind: str, text: str) -> None:
    schema, build = rows.DOCUMENTS[kind]
    stored = parse(text, schema)
    build(stored)
    if kind == "tune":
        _check_tune(stored)


def _check_tune(tune: StoredTune) -> None:
    words = (mark.words for bar in tune.details for mark in bar.tempo_marks)
    shown = "".join((tune.title, tune.kind, tune.composer, *tune.staves, *words))
    _require(without_controls(shown) == shown)  # no reader lets one in, and a tune is known by its exact text
    _require(len(tune.order) <= limits.SCORE_BARS)
    _require(sum(len(tune.bars[at].notes) for at in tune.order) <= limits.SCORE_NOTES)
    _require(tune.bpm is None or 0 <= tune.bpm < rows.BEYOND_ANY_ID)
    for bar in tune.bars:
        _require(rows.is_id(bar.metre.beats) and rows.is_id(bar.metre.unit) and abs(bar.quarters) < _MOST_QUARTERS)
        for note in bar.notes:
            _require(abs(note.start) < _MOST_QUARTERS and 0 <= note.quarters < _MOST_QUARTERS)
            _require(all(0 <= midi <= MOST_DATA for midi in (note.midi, *note.graces)))


def _check_sitting(item: StoredSitting, known: set[tuple[str, str]]) -> None:
    _require(rows.is_session([getattr(item, name) for name in rows.SessionRow._fields]))
    _require(item.id < rows.BEYOND_ANY_ID // 2)  # room for those that follow it
    _require(all(rows.is_entry(*entry) for entry in item.entries))
    setups = [parse(data, StoredConfig) for _, kind, data in item.entries if kind == CONFIG_KIND]
    _require(setups or not item.entries)
    for setup in setups:
        for name, (least, most) in _CONFIG_RANGES.items():
            _require(getattr(setup, name) is None or least <= getattr(setup, name) <= most)
        _require(all((name, key) in known for name in rows.DOCUMENTS if (key := getattr(setup, name)) is not None))


def _remove_controls(item: StoredSitting) -> None:
    for name in ("started", "player", "instrument", "source", "name"):
        setattr(item, name, without_controls(getattr(item, name)))
    if item.digest and (_ESCAPED_CONTROLS.search(item.digest) or without_controls(item.digest) != item.digest):
        item.digest = None  # it is worked out again
