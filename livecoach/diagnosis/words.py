"""The wording of notes, changes and lengths of time, so that it is the same everywhere."""

from collections.abc import Sequence
from typing import NamedTuple

from livecoach.music import chanter, embellishments
from livecoach.music.embellishments import Form, Weight


class Pitch(NamedTuple):
    midi: int
    name: str

    def __str__(self) -> str:
        return self.name


def change_name(before: int, after: int) -> str:
    return f"{chanter.SPOKEN[before]} to {chanter.SPOKEN[after]}"


def part_name(form: Form, at: int) -> str:
    """One part of an embellishment: "D gracenote", "second Low G"."""
    degree = form.degrees[at]
    if form.ways[0][at] is Weight.TAP:
        return embellishments.split((degree,), chanter.LG)[0].name
    if form.degrees.count(degree) == 1:
        return chanter.SPOKEN[degree]
    return f"{('first', 'second', 'third')[form.degrees[:at].count(degree)]} {chanter.SPOKEN[degree]}"


def lengths_ms(parts_s: Sequence[float], joint: str = " + ") -> str:
    return joint.join(f"{part * 1000:.0f}" for part in parts_s)


def milliseconds(*parts_s: float) -> str:
    return f"{lengths_ms(parts_s)} ms"


def duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60:02} min"
    return f"{minutes} min {rest:02} s" if minutes else f"{rest} s"
