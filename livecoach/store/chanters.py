"""The chanters that a microphone has heard lately, so that they are heard from the first note next time.

Any of them is found again in a few notes without this, so a file that cannot be read or written is passed over.
"""

from contextlib import suppress
from pathlib import Path

from livecoach.audio.readings import Pitches
from livecoach.errors import DamagedError, FileError, StoreError
from livecoach.music import chanter
from livecoach.store.home import home, read_document, write_document
from livecoach.store.schemas.chanters import FORMAT, StoredChanters

MOST_KEPT = 4
SAME_CHANTER_SHARE = 0.02
"""A Low A this near to one that is kept takes its place. Chosen."""


def _path() -> Path:
    return home() / "heard" / "chanters.json"


def _read() -> tuple[Pitches, ...]:
    """Read the kept chanters, or none if the file is missing or damaged. A later release's file raises StoreError."""
    try:
        return read_document(_path(), FORMAT, StoredChanters, lambda stored: tuple(map(tuple, stored.pitches_hz)))
    except (FileError, DamagedError):
        return ()


def known() -> tuple[Pitches, ...]:
    """The pitches of each chanter heard lately, the latest first."""
    with suppress(StoreError):
        return _read()
    return ()


def remember(pitches: Pitches) -> None:
    with suppress(StoreError):
        others = [each for each in _read() if abs(each[chanter.LA] / pitches[chanter.LA] - 1) > SAME_CHANTER_SHARE]
        kept = [[round(hertz, 2) for hertz in each] for each in (pitches, *others)][:MOST_KEPT]
        write_document(_path(), StoredChanters(format=FORMAT, pitches_hz=kept))
