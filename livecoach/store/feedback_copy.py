"""A copy of the feedback on a long session, so that its review need not play it all through the engine again.

The log is the record, and this is only a cache. A copy is used only by the very code that wrote it, so a better
engine judges old sessions afresh, and no release has to read another's. If anything is amiss, the log is replayed.
"""

import hashlib
import io
import pickle
import zlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import msgspec

from livecoach import files
from livecoach.diagnosis.feedback import Feedback
from livecoach.errors import CoachError
from livecoach.events import LabelledNote
from livecoach.store import sessions
from livecoach.store.home import feedback_copy_path

FEWEST_NOTES = 3000
"""A session with fewer notes gets no copy, since it is replayed in well under a second."""
MOST_COPIES = 20
"""Only this many copies are kept, those written last."""
_BATCH = 200
"""This many events are packed together, which takes about as long as coaching one note."""
_PACKAGE = Path(__file__).parent.parent
_DATA_MODULES = ("livecoach.events", "livecoach.diagnosis.", "livecoach.music.")


class _Stored(msgspec.Struct):
    code: str
    session: str
    batches: list[bytes]


class _FeedbackUnpickler(pickle.Unpickler):
    """Makes our own data classes, and runs nothing else."""

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name) if module.startswith(_DATA_MODULES) else None
        if not isinstance(found, type) or not found.__module__.startswith(_DATA_MODULES):
            raise pickle.UnpicklingError(f"{module}.{name} is not feedback")
        return found


class FeedbackCopy:
    def __init__(self, feedback: Iterable[Feedback] = ()) -> None:
        self._code = _code()  # now, in case livecoach is upgraded during the sitting
        self._batches: list[bytes] = []
        self._waiting: list[Feedback] = []
        self.add(feedback)

    def add(self, feedback: Iterable[Feedback]) -> None:
        self._waiting += (each for each in feedback if not isinstance(each, LabelledNote) or each.settled)

    def pack(self) -> None:
        """Pack one batch, if there is a whole one. Call this when no note is waiting."""
        if len(self._waiting) >= _BATCH:
            self._pack_batch()

    def _pack_batch(self) -> None:
        self._batches.append(zlib.compress(pickle.dumps(self._waiting[:_BATCH]), level=1))
        del self._waiting[:_BATCH]

    def keep(self, number: int, notes: int) -> None:
        """Write the copy, unless the session is short or its log does not hold all of these `notes`."""
        if notes < FEWEST_NOTES:
            return
        while self._waiting:
            self._pack_batch()
        with suppress(CoachError, OSError):
            if (session := sessions.find(number)).notes == notes:
                path, stored = feedback_copy_path(number), _Stored(self._code, _identity(session), self._batches)
                files.write_bytes(path, msgspec.msgpack.encode(stored))
                for old in sorted(path.parent.glob(f"*{path.suffix}"), key=_written_s)[:-MOST_COPIES]:
                    old.unlink()


def recall(session: sessions.Session) -> Sequence[Feedback] | None:
    with suppress(OSError, msgspec.DecodeError, zlib.error, pickle.UnpicklingError):
        stored = msgspec.msgpack.decode(feedback_copy_path(session.id).read_bytes(), type=_Stored)
        if (stored.code, stored.session) == (_code(), _identity(session)):
            return [each for batch in stored.batches for each in _unpack(batch)]
    return None


def _unpack(batch: bytes) -> list[Feedback]:
    return _FeedbackUnpickler(io.BytesIO(zlib.decompress(batch))).load()


def _written_s(path: Path) -> float:
    return path.stat().st_mtime


def _identity(session: sessions.Session) -> str:
    """Identify a session by its details, since a new database reuses numbers and a session grows while it is played."""
    return repr((session.started, session.player, session.source, session.notes, session.duration_s))


@cache
def _code() -> str:
    digest = hashlib.sha256()
    for path in sorted([*_PACKAGE.rglob("*.py"), *files.shipped("profiles").rglob("*.json")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()
