"""What listening reports besides notes: the level and the tuner."""

from typing import NamedTuple

from livecoach.music.note import Message, Note, NoteStart

NO_SIGNAL = "no signal"
"""The level's warning while every sample is exactly zero."""

Heard = Note | NoteStart | Message
Pitches = tuple[float, ...]
"""The pitches of a chanter's nine notes, in hertz."""


class Level(NamedTuple):
    peak_db: float
    warning: str = ""


class TunerReading(NamedTuple):
    """What a tuner shows."""

    low_a_hz: float
    degree: int
    cents: float
