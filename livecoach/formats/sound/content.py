"""Tell a sound file from a MIDI file by what it holds, without loading what reads either."""

from contextlib import suppress
from pathlib import Path

_MIDI_HEADER = b"MThd\0\0"
_HEAD_BYTES = 4096
"""A MIDI file's header may come after a wrapper, such as RIFF's."""


def head(path: Path) -> bytes:
    """A file's first bytes. There are none if it cannot be opened, or is a pipe, which can be read only once."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(_HEAD_BYTES)
    return b""


def is_sound(path: Path) -> bool:
    """Whether a file holds something other than MIDI.

    The MIDI reader says what is wrong with a missing or empty file.
    """
    start = head(path)
    return bool(start) and _MIDI_HEADER not in start
