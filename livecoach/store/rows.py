"""Whether a row is one that livecoach could have written. Reading, repairing and restoring all use these checks."""

import struct
from collections.abc import Callable, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from livecoach import limits
from livecoach.music.note import MOST_DATA
from livecoach.store.schemas import priors, profile, tune
from livecoach.store.schemas.common import parse
from livecoach.store.schemas.session import CONFIG_KIND, MIDI_KIND, NOTE_KIND, StoredConfig, unpack_note

RECOVERED = "recovered"
"""The source of a session whose playing outlived the rest of its details."""
STAND_IN = "stand_in"
"""A key added to a set-up that was made up, in whole or part, for one that was lost."""
BEYOND_ANY_ID = 2**31
UNREADABLE = (ValueError, TypeError, ArithmeticError, LookupError, RecursionError, struct.error)
"""What parsing and building a document may raise."""
DOCUMENTS: dict[str, tuple[Any, Callable[[Any], Any]]] = {
    "profile": (profile.StoredProfile, profile.from_stored),
    "priors": (priors.StoredPriors, priors.from_stored),
    "tune": (tune.StoredTune, tune.from_stored),
}
"""The fields of a set-up that name a document, each with its schema and what builds it."""


class SessionRow(NamedTuple):
    """A row of the `sessions` table, in the order of its columns and without the digest."""

    id: int
    started: str
    player: str
    instrument: str
    source: str
    name: str
    duration_s: float
    notes: int


SESSION_COLUMNS = ", ".join(SessionRow._fields)


def is_id(number: Any) -> bool:
    return isinstance(number, int) and 0 < number < BEYOND_ANY_ID


def is_time(seconds: Any) -> bool:
    return isinstance(seconds, float | int) and abs(seconds) <= limits.CLOCK_S


def is_session(values: Sequence[Any]) -> bool:
    row = SessionRow(*values)
    try:
        datetime.fromisoformat(row.started)
        date.fromisoformat(row.started[:10])
    except (ValueError, TypeError):
        return False
    return (
        is_id(row.id)
        and all(isinstance(text, str) for text in (row.player, row.instrument, row.source, row.name))
        and is_time(row.duration_s)
        and (row.notes == 0 or is_id(row.notes))
    )


def is_entry(time_s: Any, kind: Any, data: Any) -> bool:
    if not (is_time(time_s) and isinstance(data, bytes) and data):
        return False
    if kind == MIDI_KIND:
        return True
    try:
        if kind == NOTE_KIND:
            note = unpack_note(data)
            return is_time(note.onset_s) and is_time(note.duration_s) and max(note.midi, note.velocity) <= MOST_DATA
        return kind == CONFIG_KIND and bool(parse(data, StoredConfig))
    except UNREADABLE:
        return False
