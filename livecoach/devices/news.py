"""What a source reports besides the playing itself."""

from typing import Literal, NamedTuple

from livecoach.audio.readings import Level, TunerReading


class Tick(NamedTuple):
    """Everything up to this time has been delivered."""

    time_s: float


class Status(NamedTuple):
    state: Literal["listening", "waiting", "ended"]
    text: str


class Meters(NamedTuple):
    """A microphone's level, and the tuner's reading."""

    level: Level
    tuner: TunerReading | None
