"""Where each session's sound is. The sound stays the player's own file: it is never copied, moved or deleted."""

import hashlib
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from livecoach.errors import FileError, StoreError
from livecoach.store.home import home, read_document, write_document
from livecoach.store.schemas.sound import FORMAT, StoredSoundLink

_HEADER_BYTES = 64
"""A WAV's header changes as the file grows, so it is no part of what the file is known by."""
_STRETCH_BYTES = 1_000_000


class SoundLink(NamedTuple):
    path: Path
    is_at_hand: bool
    """Whether the file is still there, and is the same recording."""


def _place(session: int) -> Path:
    return home() / "sounds" / f"{session}.json"


def _fingerprint(path: Path, size: int) -> str:
    with path.open("rb") as file:
        start = file.seek(max(_HEADER_BYTES, size - _STRETCH_BYTES))
        return hashlib.sha256(file.read(max(0, size - start))).hexdigest()


def link(session: int, started: str, path: Path) -> None:
    try:
        size = path.stat().st_size
        sha256 = _fingerprint(path, size)
    except OSError as error:
        raise StoreError(f"The review will not have the sound in {path}: {error.strerror}.") from None
    stored = StoredSoundLink(format=FORMAT, started=started, path=str(path.resolve()), size=size, sha256=sha256)
    write_document(_place(session), stored)


def of_session(session: int, started: str) -> SoundLink | None:
    """Return the link to a session's sound, or None. A link that cannot be read costs only the sound, so is ignored."""
    try:
        stored = read_document(_place(session), FORMAT, StoredSoundLink, lambda stored: stored)
    except (FileError, StoreError):
        return None
    if stored.started != started:
        return None
    path = Path(stored.path)
    try:
        return SoundLink(path, path.is_file() and _fingerprint(path, stored.size) == stored.sha256)
    except (OSError, ValueError):
        return SoundLink(path, is_at_hand=False)


def unlink(session: int) -> None:
    with suppress(OSError):
        _place(session).unlink()
