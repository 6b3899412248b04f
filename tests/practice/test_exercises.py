from dataclasses import replace
from itertools import product

import pytest

from livecoach import pipeline
from livecoach.diagnosis.feedback import Finding, Subject
from livecoach.music import chanter
from livecoach.music.chanter import HA, HG, LA, B, C, D, E
from livecoach.music.embellishments import FORMS, Weight
from livecoach.music.instruments import INSTRUMENTS, KEYBOARD, MELODY, PIPES
from livecoach.music.note import to_messages
from livecoach.music.passage import Drill
from livecoach.practice import exercises, tutor
from livecoach.review.compare import reference
from tests.support import config
from tests.verdicts import passes_in

SUBJECTS = [
    Subject(D, E),
    Subject(HA, HA),
    Subject(B, C, "gg"),
    Subject(HG, HA, "strhg"),
    Subject(after=C, token="dbc"),
    Subject(after=E, token="hdbe"),
    Subject(after=D, token="thrd"),
    Subject(after=LA, token="brl"),
    Subject(B, LA, "tar"),
    Subject(after=E, token="crunl"),
]


def all_exercises():
    for instrument in INSTRUMENTS.values():
        book = tutor.book(instrument)
        drills = [exercises.for_fault(drill, Subject(), instrument) for drill in Drill]
        yield from ((instrument, tune) for tune in (*book.lessons, book.tunes[0], *drills) if tune)
    yield from ((PIPES, exercises.of_changes([subject])) for subject in SUBJECTS)
    yield PIPES, exercises.of_changes(SUBJECTS[:4])


def spelled(tune):
    return " ".join(":".join([*note.written.forms, chanter.name(note.midi)]) for note in tune.notes)


def check_playable(tune):
    for before, note in zip((tune.notes[-1], *tune.notes), tune.notes):
        sounds = [before.degree, *note.grace_degrees, note.degree]
        assert all(one != other for one, other in zip(sounds, sounds[1:])), spelled(tune)
        if note.forms and note.forms[0].family == "gracenote":
            assert sounds[1] > max(before.degree, note.degree), spelled(tune)
        elif note.forms and note.forms[0].ways[0][0] is Weight.TAP:
            assert sounds[1] > before.degree, spelled(tune)


@pytest.mark.parametrize(("instrument", "tune"), list(all_exercises()), ids=lambda each: getattr(each, "title", ""))
def test_the_reference_performance_of_an_exercise_is_clean(instrument, tune):
    setup = config(instrument.name, tune=tune, loop=True, low_a=69)
    notes = reference.perform(replace(tune, order=tune.order * 3), instrument, setup.profile, 60)
    feedback = list(pipeline.run(to_messages(notes), setup))
    assert [each.short for each in feedback if isinstance(each, Finding) and each.is_fault] == []
    assert [each.judgement.verdict for each in passes_in(to_messages(notes), setup)] == ["good"] * 3
    if instrument is PIPES:
        check_playable(tune)


def test_the_drill_for_any_subject_can_be_played_on_a_chanter():
    for before, after, token in product((None, LA, D, HA), chanter.DEGREES, ("", *FORMS)):
        if tune := exercises.of_changes([Subject(before, after, token)]):
            check_playable(tune)
        else:
            assert token in ("ag", "din", "echolg")  # below any note that they could be played from


def test_a_drill_keeps_the_notes_of_its_fault_and_parts_a_note_from_itself():
    tune = exercises.of_changes([Subject(D, E), Subject(E, C, "gg"), Subject(after=LA, token="brl")])
    assert tune.title == "Drill: D to E, G gracenote from E to C, birl"
    assert spelled(tune) == "D E D E gg:E gg:C E gg:C LA brl:LA gg:LA brl:LA"


def test_there_is_no_drill_for_what_the_instrument_cannot_play():
    assert exercises.for_fault(Drill.CHANGE, Subject(D, E), KEYBOARD) is None
    assert exercises.for_fault(Drill.CHORDS, Subject(), MELODY) is None
    assert exercises.of_changes([Subject(D, 99), Subject(D, E, "unheard of")]) is None
