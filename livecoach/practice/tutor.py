"""The tutor book: lessons in the order in which they are usually taught, and a first tune."""

from functools import cache
from typing import NamedTuple

from livecoach.library.tunes import starter_book
from livecoach.music import hands
from livecoach.music.instruments import Family, Instrument
from livecoach.music.note import Hand
from livecoach.music.tune import Tune
from livecoach.practice.shorthand import write

_LESSONS: dict[Family, dict[str, str]] = {
    "chanter": {
        "the scale": "LG LA B C | D E F HG | HA HG F E | D C B LA",
        "crossings": "D E C E | B E LA E | D F C F | B HG D HA",
        "gracenotes": "gg:LA gg:B gg:C gg:D | gg:E gg:F gg:E gg:C | gg:B dg:LA eg:B dg:LG",
        "strikes": "B strlg:B gg:C strlg:C | gg:D strlg:D gg:E strla:E | gg:F stre:F HA strhg:HA",
        "doublings": "LA dbb:B LA dbc:C | LA dbd:D LA dbe:E | LA dbf:F E dbc:C",
        "the throw on D": "LA thrd:D B thrd:D | C thrd:D E thrd:D",
        "grips": "LA grp:B gg:B grp:C | gg:C grp:E gg:E grp:HA",
        "the birl": "gg:LA brl:LA B gbr:LA | E gbr:LA gg:LA brl:LA",
        "the taorluath": "gg:LA tar:LA gg:B tar:LA | gg:C tar:LA gg:E tar:LA",
    },
    "chromatic": {
        "five notes": "C4 D4 E4 F4 | G4 F4 E4 D4",
        "the scale of C": "C4 D4 E4 F4 | G4 A4 B4 C5 | D5 C5 B4 A4 | G4 F4 E4 D4",
        "thirds": "C4 E4 D4 F4 | E4 G4 F4 A4 | G4 E4 F4 D4",
        "broken chords": "C4 E4 G4 C5 | A4 F4 C4 F4 | B3 D4 G4 D4",
        "chords": "C4+E4+G4*2 C4+F4+A4*2 | B3+D4+G4*2 C4+E4+G4*2 | A3+C4+F4*2 B3+D4+F4*2",
    },
}
_FIRST_TUNES: dict[Family, tuple[str, str]] = {
    "chanter": (
        "First Steps",
        "gg:LA B C LA | E C B*2 | C D E C | F E B*2 | LA B C E | F HA E C | D B LG B | C B LA*2",
    ),
    "chromatic": (
        "Ode to Joy",
        "E4 E4 F4 G4 | G4 F4 E4 D4 | C4 C4 D4 E4 | E4*1.5 D4*.5 D4*2 |"
        " E4 E4 F4 G4 | G4 F4 E4 D4 | C4 C4 D4 E4 | D4*1.5 C4*.5 C4*2",
    ),
}
_NEXT_TUNES: dict[Family, str] = {"chanter": "Practice March"}
"""The title, in the starter book, of the tune that follows the lessons."""


class Book(NamedTuple):
    lessons: tuple[Tune, ...]
    """The first lesson is also the warm-up."""
    tunes: tuple[Tune, ...]
    """The first tune needs none of the lessons, and the last is for when they have been learned."""


@cache
def book(instrument: Instrument, hand: Hand | None = None) -> Book:
    if hand:
        return Book(*(tuple(hands.exercise_for(tune, hand) for tune in tunes) for tunes in book(instrument)))
    lessons = (write(f"Lesson: {name}", text) for name, text in _LESSONS[instrument.family].items())
    playable = tuple(each for each in lessons if instrument.polyphonic or len(each.top_line) == len(each.notes))
    later = (tune for _, tune in starter_book() if tune.title == _NEXT_TUNES.get(instrument.family))
    return Book(playable, (write(*_FIRST_TUNES[instrument.family], kind="Tune"), *later))
