"""The exercise that cures a fault. Each can be played round and round, and is known by its notes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from livecoach.diagnosis.feedback import Subject
from livecoach.diagnosis.words import change_name
from livecoach.music import chanter, embellishments
from livecoach.music.chanter import HA, HG, LA, LG, B, C, D, E, F
from livecoach.music.embellishments import FORMS, Form, Weight
from livecoach.music.instruments import Family, Instrument
from livecoach.music.passage import Drill
from livecoach.music.tune import Tune
from livecoach.practice.shorthand import ExerciseNote, from_beats, write

_TITLES = {
    Drill.STEADY: "Drill: on the beat",
    Drill.DOTTED: "Drill: dots and cuts",
    Drill.LONG_NOTES: "Drill: long notes",
    Drill.SCALE: "Drill: an even scale",
    Drill.CHORDS: "Drill: chords together",
}
_NOTES: dict[Family, dict[Drill, str]] = {
    "chanter": {
        Drill.STEADY: "LA B C D | E F E C | D B C LA | B LG LA B",
        Drill.DOTTED: "LA*.75 B*.25 C*.75 D*.25 E*.75 F*.25 E*.75 C*.25 | D*.75 C*.25 B*.75 C*.25 B*.75 LA*.25 LG",
        Drill.LONG_NOTES: "LA*.5 B*.5 C*.5 D*.5 E*2 | F*.5 E*.5 D*.5 C*.5 B*2 | C*.5 B*.5 LA*.5 B*.5 LG*2",
        Drill.SCALE: "LG LA B C | D E F HG | HA HG F E | D C B LA",
    },
    "chromatic": {
        Drill.STEADY: "C4 D4 E4 F4 | G4 A4 G4 E4 | F4 D4 E4 C4 | D4 B3 C4 D4",
        Drill.DOTTED: "C4*.75 D4*.25 E4*.75 F4*.25 G4*.75 A4*.25 G4*.75 E4*.25 | F4*.75 E4*.25 D4*.75 C4*.25 D4*2",
        Drill.LONG_NOTES: "C4*.5 D4*.5 E4*.5 F4*.5 G4*2 | A4*.5 G4*.5 F4*.5 E4*.5 D4*2",
        Drill.SCALE: "C4*.5 D4*.5 E4*.5 F4*.5 G4*.5 A4*.5 B4*.5 C5*.5 |"
        " D5*.5 C5*.5 B4*.5 A4*.5 G4*.5 F4*.5 E4*.5 D4*.5",
        Drill.CHORDS: "C4+E4+G4*2 C4+F4+A4*2 | D4+F4+A4*2 B3+D4+G4*2 | C4+E4+A4*2 D4+G4+B4*2",
    },
}
_SEPARATORS = {HG: "strf", HA: "strhg"}
"""The strike that separates two playings of a high note, where a G gracenote cannot."""
_USUAL_NOTES = (E, B, LA, C, F, LG, D, HG, HA)
"""An exercise comes from or goes to the first of these that will do, if the fault names no such note."""


@cache
def for_fault(drill: Drill | None, subject: Subject, instrument: Instrument) -> Tune | None:
    """Return a fault's exercise, or None if the instrument cannot play it or the cure is a phrase of a tune."""
    if drill is Drill.CHANGE:
        return of_changes([subject]) if instrument.scale else None
    notes = _NOTES[instrument.family]
    if drill is None or drill not in notes or (drill is Drill.CHORDS and not instrument.polyphonic):
        return None
    tune = write(_TITLES[drill], notes[drill])
    return replace(tune, made_from=replace(tune.passage, drill=drill))


def with_fixed_notes(instrument: Instrument) -> list[Tune]:
    return [tune for drill in _TITLES if (tune := for_fault(drill, Subject(), instrument))]


def of_changes(subjects: Sequence[Subject]) -> Tune | None:
    """Write a bar for each change of note on the chanter, with any embellishment in it.

    A single change gets two bars.
    """
    changes = {_name(change): change for change in map(_playable, subjects) if change}
    if not changes:
        return None
    pairs = list(changes.values()) * (4 if len(changes) == 1 else 1)
    times = 1 if len(changes) == 1 else 2
    notes = [note for before, after, token in pairs for note in [(before, ""), (after, token)] * times]
    beats = []
    for at, (degree, token) in enumerate(notes):
        is_repeated = not token and degree == notes[at - 1][0]
        beats.append(ExerciseNote((chanter.written(degree),), _SEPARATORS.get(degree, "gg") if is_repeated else token))
    return from_beats(f"Drill: {', '.join(changes)}", beats)


def _name(change: tuple[int, int, str]) -> str:
    before, after, token = change
    if not token:
        return change_name(before, after)
    if len(FORMS[token].degrees) == 1:
        return f"{FORMS[token].name} from {change_name(before, after)}"
    return embellishments.title(FORMS[token], after)


def _playable(subject: Subject) -> tuple[int, int, str] | None:
    """The two notes and what comes between, with other notes in place of any that are missing or impossible."""
    before, after, token = subject
    if after is None or after not in chanter.DEGREES or (token and token not in FORMS):
        return None
    given = [before] if before is not None and before in chanter.DEGREES else []
    if not token:
        return next(degree for degree in (*given, *_USUAL_NOTES) if degree != after), after, ""
    form = FORMS[token]
    targets = (degree for degree in (after, *_USUAL_NOTES) if _can_end_on(form, degree))
    if (target := next(targets, None)) is None:
        return None
    origins = (*given, *_lead_ins(form, target)) if len(form.degrees) == 1 else _lead_ins(form, target)
    origin = next((degree for degree in origins if _can_start_from(form, degree)), None)
    return None if origin is None else (origin, target, token)


def _lead_ins(form: Form, target: int) -> tuple[int, ...]:
    """The notes that an embellishment is played from, the most usual first."""
    others = tuple(degree for degree in _USUAL_NOTES if degree != target)
    if form.name.startswith("thumb") or form.degrees[0] == HA:
        return (HG, *others)
    if form.token == "brl" or (form.family == "strike" and form.degrees[0] < target):
        return (target, *others)
    if "half" in form.name:
        return (HA, *others) if form.degrees[0] in (target, LA) else (LG, *others)
    return others


def _can_end_on(form: Form, target: int) -> bool:
    if len(form.degrees) == 1:
        return form.degrees[0] < target if form.family == "strike" else form.degrees[0] > target
    is_lifted = form.ways[0][-1] is Weight.TAP and form.degrees[-1] > form.degrees[-2]
    clears = form.degrees[-1] > target if is_lifted else form.degrees[-1] != target
    return clears and embellishments.lands_on(form) in (target, None)


def _can_start_from(form: Form, origin: int) -> bool:
    """A gracenote is made by lifting a finger, so it must be above the note before."""
    first = form.degrees[0]
    return first > origin if form.ways[0][0] is Weight.TAP else first != origin
