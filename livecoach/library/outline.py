"""Describe a tune's parts, phrases, key and embellishments, as the JSON of `tunes show`."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from livecoach.melody import contour
from livecoach.melody.key import find_key
from livecoach.melody.phrases import Phrase, phrases
from livecoach.music import chanter, embellishments
from livecoach.music.tune import ORNAMENTS, ScoreNote, Tune

_FIGURES = ("tremolo", "glissando")


def outline(tune: Tune) -> dict[str, Any]:
    key = find_key((note.midi, note.quarters) for note in tune.notes)
    last_bars = dict(sorted((bar.part, bar.number) for bar in tune.bars))
    return {
        "title": tune.title,
        "kind": tune.kind,
        "composer": tune.composer,
        "metre": str(tune.metre),
        "bpm": tune.bpm,
        "key": str(key),
        "parts": [{"part": part, "bars": bars} for part, bars in last_bars.items()],
        "phrases": [_phrase(tune, phrase) for phrase in phrases(tune)],
        "embellishments": dict(_embellishments(tune).most_common()),
        "notes": [_note(tune, note, chanter.name if tune.fits_chanter else key.spell) for note in tune.notes],
    }


def _embellishments(tune: Tune) -> Counter[str]:
    needed = Counter[str]()
    if tune.fits_chanter:
        needed.update(embellishments.heading(form, note.degree) for note in tune.notes for form in note.forms)
    needed.update(mark for note in tune.notes for mark in note.written.marks if mark in (*ORNAMENTS, *_FIGURES))
    return needed


def _phrase(tune: Tune, phrase: Phrase) -> dict[str, Any]:
    pitches = [tune.notes[at].midi for at in tune.top_line if phrase.first <= at <= phrase.last]
    return {
        "first": phrase.first,
        "last": phrase.last,
        "name": phrase.name,
        "section": phrase.section,
        "parsons": contour.parsons(pitches),
        "contour": " ".join(contour.five_level(pitches)),
    }


def _note(tune: Tune, note: ScoreNote, name: Callable[[int], str]) -> dict[str, Any]:
    bar, is_spelt = tune.bars[note.bar], note.written.spelling and not tune.fits_chanter
    return {
        "name": note.written.name if is_spelt else name(note.midi),
        "midi": note.midi,
        "quarters": round(note.quarters, 6),
        "graces": [name(grace) for grace in note.written.graces],
        "part": bar.part,
        "bar": bar.number,
    }
