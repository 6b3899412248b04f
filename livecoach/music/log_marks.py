"""What listening to sound puts on record besides the player's notes, as private MIDI messages in the log.

The bytes are a stored format, so they are never changed. Nothing above the log looks at them: it calls `read_mark`.
"""

import re
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple
from urllib.parse import quote, unquote

from livecoach.music.note import MOST_DATA, Message

PRIVATE = b"\xf0\x7d"
"""Every one of these messages begins so. It is the system-exclusive number that MIDI keeps for private use."""
_END = b"\xf7"
_OTHER_NOTE = re.compile(re.escape(PRIVATE) + rb"part ([!-~]+) (\d{1,3}) (\d{1,9}) (\d{1,3})\xf7")


def _message(time_s: float, text: str) -> Message:
    return Message(time_s, PRIVATE + text.encode() + _END)


class SoundMark(Enum):
    LOST = "gap"
    """Marks each end of a gap in the sound."""
    MISHEARD = "misheard"
    """Marks each end of a stretch whose notes were named by the wrong Low A."""
    GUESSING = "guessing"
    """Notes are being named as a known chanter's, before it is certain that this is the one."""
    SURE = "sure"
    FALSE_START = "false start"
    """The note last begun was only a beep."""

    def at(self, time_s: float) -> Message:
        return _message(time_s, self.value)


class Masking(Enum):
    """What would hide a crossing noise though the notes are heard: its name in the log, its cause and its cure."""

    ECHO = "echo", "the room echoes too much", "Move nearer the microphone, or to a room with soft furnishings"
    NOISE = "noise", "other sound covers them", "Move nearer the microphone, or somewhere quieter"
    CLIPPING = "clipping", "the sound is clipping", "Move the microphone further away, or turn its level down"
    FAINTNESS = "faint", "some blips were too faint to be sure of", "Move nearer the microphone"
    UNTRIED = "untried", "too little was played to check the sound", "Play for a little longer"
    """Too little has been heard to tell. A later mark for the same moment settles it."""

    def __init__(self, code: str, cause: str, cure: str) -> None:
        self.code, self.cause, self.cure = code, cause, cure


class Masked(NamedTuple):
    """From this mark on, crossing noises are hidden `by` something, or by nothing."""

    by: Masking | None

    def at(self, time_s: float) -> Message:
        return _message(time_s, f"mask {self.by.code if self.by else 'none'}")


_MARKS: list[SoundMark | Masked] = [*SoundMark, *map(Masked, (*Masking, None))]
_BY_DATA = {mark.at(0.0).data: mark for mark in _MARKS}


@dataclass(frozen=True, slots=True)
class OtherNote:
    """A note of someone who plays along with the one being coached. It is listed and drawn, and never judged."""

    time_s: float
    """The note's onset."""
    duration_s: float
    midi: int
    played_by: str
    certainty: float = 1.0

    @property
    def end_s(self) -> float:
        return self.time_s + self.duration_s

    @property
    def message(self) -> Message:
        fields = f"{quote(self.played_by)} {self.midi} {round(1000 * self.duration_s)} {round(100 * self.certainty)}"
        return _message(self.time_s, f"part {fields}")


def read_mark(message: Message) -> SoundMark | Masked | OtherNote | None:
    """Return what a message records, if it is one of ours."""
    if message.data in _BY_DATA:
        return _BY_DATA[message.data]
    fields = _OTHER_NOTE.fullmatch(message.data)
    if not fields or int(fields[2]) > MOST_DATA:
        return None
    name = "".join(filter(str.isprintable, unquote(fields[1].decode())))
    return OtherNote(message.time_s, int(fields[3]) / 1000, int(fields[2]), name, int(fields[4]) / 100)
