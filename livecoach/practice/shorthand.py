"""A short way to write an exercise, in common time.

A word is a note: `C`, `dbc:C` with an embellishment's token, `C*1.5` with its length in beats. The chanter's notes have
their short names, other instruments' have an octave (`C4`), and a chord is `C4+E4+G4`. Bar lines are for the reader.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from livecoach.music import chanter
from livecoach.music.embellishments import FORMS
from livecoach.music.note import STEPS
from livecoach.music.tune import COMMON_TIME, EXERCISE, Bar, Tune, Written


class ExerciseNote(NamedTuple):
    pitches: tuple[int, ...]
    token: str = ""
    quarters: float = 1.0


def _pitch(name: str) -> int:
    if name in chanter.NAMES:
        return chanter.written(chanter.NAMES.index(name))
    return 12 * (int(name[1]) + 1) + STEPS[name[0]]


def _beat(word: str) -> ExerciseNote:
    token, _, note = word.rpartition(":")
    names, _, quarters = note.partition("*")
    return ExerciseNote(tuple(map(_pitch, names.split("+"))), token, float(quarters or 1))


def from_beats(title: str, beats: Sequence[ExerciseNote], kind: str = EXERCISE) -> Tune:
    notes: dict[int, list[Written]] = defaultdict(list)
    now = 0.0
    for beat in beats:
        bar, start = divmod(now, COMMON_TIME.quarters)
        forms = (beat.token,) if beat.token else ()
        graces = tuple(chanter.written(degree) for token in forms for degree in FORMS[token].degrees)
        notes[int(bar)] += [Written(pitch, start, beat.quarters, graces, forms) for pitch in beat.pitches]
        now += beat.quarters
    bars = tuple(Bar(tuple(held), COMMON_TIME.quarters, COMMON_TIME, number=at + 1) for at, held in notes.items())
    return Tune(title, bars, tuple(range(len(bars))), kind)


def write(title: str, text: str, kind: str = EXERCISE) -> Tune:
    return from_beats(title, [_beat(word) for word in text.split() if word != "|"], kind)
