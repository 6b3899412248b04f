from dataclasses import replace
from itertools import pairwise
from statistics import median

import pytest

from livecoach.formats.musicxml import reader as musicxml
from livecoach.models.expression import keyboard as keyboard_style
from livecoach.models.expression import narmour
from livecoach.models.expression import performance as expression
from livecoach.models.expression import pipes as pipe_style
from livecoach.models.expression.pipes import PipeStyle
from livecoach.models.expression.style import Expression
from livecoach.music.instruments import KEYBOARD, PIPES
from livecoach.review.compare import alignment, reference
from livecoach.store.profiles import shipped_expression
from livecoach.store.schemas.expression import from_stored, to_stored
from tests.formats.scores import back, note, piece, words
from tests.support import MARCH, STUDY, TUNES, coach, config, from_bww

PIECE = musicxml.read(STUDY).tunes[0]


@pytest.mark.parametrize("pace", [0.6, 1.0, 1.2])
@pytest.mark.parametrize("title", TUNES)
def test_every_shipped_tune_as_played_has_no_fault(title, pace):
    tune = TUNES[title]
    analysis = coach(reference.perform(tune, PIPES, config().profile, pace * tune.bpm), tune=tune)
    assert analysis.faults == []
    assert [note.score_index for note in analysis.notes if note.label == "melody"] == list(range(len(tune.notes)))


def test_gracenotes_open_a_little_when_slow_and_not_in_proportion():
    fast, slow = (expression.on_pipes(MARCH, PipeStyle(), bpm) for bpm in (80, 40))
    assert slow[-1].end_s == pytest.approx(2 * fast[-1].end_s, rel=0.01)
    assert 1.05 < slow[0].duration_s / fast[0].duration_s < 1.4


def test_a_teachers_style_is_learned_from_their_playing():
    teacher = PipeStyle(4.5, {"dbc": [0.03, 0.08, 0.035]}, {"doubling": 0.0, "throw": 0.7})
    takes = alignment.passages(MARCH, coach(expression.on_pipes(MARCH, teacher, 80), tune=MARCH).notes)
    learned = Expression().fit_pipes(takes).for_tune(MARCH)
    assert learned.parts_s["dbc"] == pytest.approx([0.03, 0.08, 0.035], rel=0.06)
    assert learned.dot_ratio == pytest.approx(
        median(ratio for take in takes for _, ratio in pipe_style.dot_ratios(take)), rel=0.05
    )
    assert learned.dot_ratio > 4
    assert learned.early["throw"] > 0.55


@pytest.mark.parametrize(
    ("steps", "label"),
    [((2, 2), "P"), ((0, 0), "D"), ((2, -2), "ID"), ((2, -1), "IP"), ((7, -2), "R"), ((7, 2), "IR"), ((7, -9), "VR")],
)
def test_narmours_structures(steps, label):
    assert narmour.label(*steps) == label


def test_a_keyboard_performance_has_dynamics_melody_lead_and_its_ornaments():
    notes = reference.perform(PIECE, KEYBOARD, config("keyboard").profile, 90)
    assert notes[0].midi == 72
    assert notes[1].onset_s == pytest.approx(0.013)
    assert median(n.velocity for n in notes[-25:]) > median(n.velocity for n in notes[:25]) + 4
    analysis = coach(notes, "keyboard", tune=PIECE)
    assert analysis.faults == []
    assert {note.ornament for note in analysis.notes} == {None, "gracenote", "trill"}


def test_a_keyboard_style_is_learned_and_stored():
    shipped = shipped_expression().keyboard
    loud_left = replace(shipped, loudness=[70, 12, 0, 0, -8, *[0] * 6])
    takes = alignment.passages(PIECE, coach(expression.on_keyboard(PIECE, loud_left, 90), "keyboard", tune=PIECE).notes)
    learned = keyboard_style.fit(takes)
    assert learned.loudness[1] > 9 and learned.loudness[4] < -5
    assert from_stored(to_stored(Expression(keyboard=learned))).keyboard == learned


FLAT = replace(shipped_expression().keyboard, tempo={"": [0] * 16}, timing={"": [0] * 17}, articulation={"": [0] * 16})
TWO = note("C4") + note("E4")


def gaps_s(tune, bpm=60):
    onsets_s = [played.onset_s for played in expression.on_keyboard(tune, FLAT, bpm)]
    return [round(b - a, 1) for a, b in pairwise(onsets_s)]


def test_a_keyboard_slows_and_quickens_as_the_words_say():
    tune = piece(TWO, words("rit.") + TWO, TWO, words("a tempo") + TWO, words("molto accel.") + TWO, TWO)
    assert gaps_s(tune, 30) == pytest.approx([2, 2, 2.08, 2.25, 2.46, 2.71, 2, 2, 1.9, 1.74, 1.6], abs=0.06)


def test_tempo_words_set_the_tempo_and_a_later_passage_keeps_its_own():
    tune = piece(words("Adagio") + TWO, TWO, words("Allegro") + TWO, TWO)
    assert reference.usual_bpm(tune) == 58
    assert gaps_s(tune, 58) == [1, 1, 1, 1, 0.5, 0.5, 0.5]
    assert reference.usual_bpm(tune.excerpt(6, 7, "the last bar")) == 132
    assert replace(tune, bpm=50).excerpt(6, 7, "the last bar").bpm == 132


def test_a_passage_that_opens_in_a_ritardando_still_has_it():
    tune = piece(TWO, words("rit.") + TWO, TWO, words("a tempo") + TWO)
    assert tune.excerpt(4, 7, "bars 3-4").tempo.changes_between(0, 1) == {"slower"}


def test_a_piper_takes_up_a_new_tempo():
    notes = expression.on_pipes(from_bww("TuneTempo,60 2_4 LA_4 B_4 ! TuneTempo,120 C_4 D_4"), PipeStyle(), 60)
    assert [played.duration_s for played in notes] == pytest.approx([1, 1, 0.5, 0.5])


def test_a_fermata_is_held_once_over_a_note_or_a_rest():
    pause = "<fermata/>"
    both_hands = note("C4", signs=pause) + note("E4") + back() + note("C3", voice=2, staff=2, signs=pause)
    assert gaps_s(piece(both_hands, note("C4") + note("rest", signs=pause), TWO)) == [0, 1.8, 1, 3.6, 1]


def test_a_teachers_style_does_not_take_in_what_the_score_asked_for():
    tune = piece(*[TWO] * 12, words("Meno mosso") + TWO, *[TWO] * 11)
    (take,) = alignment.passages(tune, coach(expression.on_keyboard(tune, FLAT, 90), "keyboard", tune=tune).notes)
    assert abs(keyboard_style.targets(take, tune.top_line).tempo).max() < 0.02


@pytest.mark.parametrize(
    ("bar", "pitches"),
    [
        (note("C4", 8, signs='<ornaments><tremolo type="single">1</tremolo></ornaments>'), [60] * 4),
        (
            note("C3", signs='<ornaments><tremolo type="start">2</tremolo></ornaments>')
            + note("C4", signs='<ornaments><tremolo type="stop">2</tremolo></ornaments>'),
            [48, 60] * 4,
        ),
        (note("F4", signs='<slide type="start"/>') + note("C4", signs='<slide type="stop"/>'), [65, 64, 62, 60]),
        (note("C4", signs="<ornaments><inverted-mordent/></ornaments>") + note("D4"), [60, 62, 60, 62]),
        (note("C4", first="<cue/>") + note("D4") + note("G4", attributes='print-object="no"'), [60, 62]),
    ],
    ids=["tremolo", "two-note tremolo", "glissando", "upper mordent", "cue and hidden notes"],
)  # fmt: skip
def test_signs_are_played_out(bar, pitches):
    assert [played.midi for played in expression.on_keyboard(piece(bar), FLAT, 60)] == pitches


def test_a_chord_is_rolled_from_the_bottom():
    chord = note("C4", 8, signs="<arpeggiate/>") + note("E4", 8, first="<chord/>") + note("G4", 8, first="<chord/>")
    played = expression.on_keyboard(piece(chord), FLAT, 60)
    assert [(each.midi, round(each.onset_s, 2)) for each in played] == [(60, 0), (64, 0.04), (67, 0.08)]
