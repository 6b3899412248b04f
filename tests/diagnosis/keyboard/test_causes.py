"""What a keyboard learner is told: each cause once, and nothing for what a musician may do."""

import random
from dataclasses import replace

import pytest

from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.assessment.grade import grade
from livecoach.music import hands
from livecoach.music.note import Hand, to_messages
from livecoach.music.tempo import TempoMark
from livecoach.review.compare.alignment import passages
from livecoach.review.export.json_output import of_analysis
from tests.engine.keyboard.test_keeping_the_place import TREMOLO, with_tremolo
from tests.pianist import AIR, hear, misplaced, notes_in, piece, play, said, with_bar
from tests.support import config, kinds
from tests.verdicts import passes_in

TWICE = [*range(1, 13), 7.0, *range(1, 13)]
AS_MEANT = "The notes are judged as you meant them"


def moved(right, left):
    return lambda note: note.midi + (right if note.staff == 1 else left)


def natural(*letters):
    return lambda note: note.midi - (note.spelling in [f"{letter}#" for letter in letters])


@pytest.mark.parametrize(
    ("right", "left", "hand", "words"),
    [
        (12, 0, "right", f"Bar 1, right hand: you are playing an octave high. {AS_MEANT}"),
        (0, -12, "left", f"Bar 1, left hand: you are playing an octave low. {AS_MEANT}"),
        (-12, -12, None, f"Bar 1: you are playing both hands an octave low. {AS_MEANT}"),
        (24, 24, None, f"Bar 1: you are playing both hands 2 octaves high. {AS_MEANT}"),
        (12, -12, None, f"Bar 1: you are playing the right hand an octave high and the left an octave low. {AS_MEANT}"),
        (
            -3,
            -3,
            None,
            f"Bar 1: you are playing both hands 3 semitones low. The keyboard may be set to transpose. {AS_MEANT}",
        ),
    ],
)
def test_hands_in_the_wrong_place_are_named_once_and_followed(right, left, hand, words):
    analysis = hear(AIR, played := play(AIR, TWICE, key=moved(right, left)))
    (finding,) = of_analysis(analysis)["findings"]
    assert (finding["kind"], finding["time_s"], finding["hand"], finding["message"]) == ("wrong_octave", 1, hand, words)
    assert misplaced(analysis, played) == []


def test_in_the_wrong_octave_slips_are_still_heard_and_nothing_is_called_as_written():
    clean = hear(AIR, play(AIR, TWICE, key=moved(12, 0)))
    assert (advice.strengths(clean.summary), grade(clean.summary).habits) == ([], ["the wrong octave"])
    assert "right hand: you are playing an octave high" in advice.priorities(clean.summary)[0].text
    slipping = hear(AIR, play(AIR, key=lambda note: moved(12, 0)(note) + 2 * (note.id == "7.1.2.E5")))
    assert said(slipping)[1:] == ["Bar 7, right hand: F#5 for E5"]


def test_a_hand_that_strays_in_mid_piece_is_named_where_it_strayed():
    played = play(AIR, key=lambda note: note.midi + 12 * (note.staff == 1 and int(note.id.split(".")[0]) > 5))
    assert said(hear(AIR, played)) == [f"Bar 6, right hand: you are playing an octave high. {AS_MEANT}"]


def test_one_note_an_octave_out_is_only_a_wrong_note():
    played = play(AIR, key=lambda note: note.midi + 12 * (note.id == "5.1.2.G5"))
    assert said(hear(AIR, played)) == ["Bar 5, right hand: G6 for G5"]


@pytest.mark.parametrize(("letters", "slips"), [("F", 18), ("FC", 30)])
def test_the_key_signature_is_named_once_and_every_slip_counts(letters, slips):
    analysis = hear(AIR, play(AIR, TWICE, key=natural(*letters)))
    assert [(each.time_s, each.message) for each in analysis.faults] == [
        (1.5, "Bar 1: you keep playing F natural for F sharp. The key signature has F and C sharp, in every octave")
    ]
    assert f"notes as written {134 - slips} of 134" in grade(analysis.summary).explanation
    (cause,) = advice.priorities(analysis.summary)
    assert cause.text == f"You played {slips} notes without the key signature, beginning with F natural for F sharp."
    assert cause.phrase.bars[0].number == 1


def test_flats_are_named_as_flats():
    tune = piece("F4 A4 Bb4 C5", "D5 Bb4 G4 E4", "F4 Bb4 A4 G4", "C5 Bb4 F4:2", sharps=-1)
    assert said(hear(tune, play(tune, key=lambda note: note.midi + (note.spelling == "Bb")))) == [
        "Bar 1: you keep playing B natural for B flat. The key signature has B flat, in every octave"
    ]


def test_a_sharp_missed_now_and_then_is_a_wrong_note_spelt_as_a_natural():
    played = play(AIR, key=lambda note: note.midi - (note.id in ("1.1.1.F#5", "6.1.1.F#5", "11.1.2.F#4")))
    analysis = hear(AIR, played)
    assert said(analysis) == [f"Bar {bar}, right hand: F natural for F sharp" for bar in (1, 6, 11)]
    assert {note.name for note in analysis.notes if note.midi == 77} == {"F5"}


@pytest.mark.parametrize(
    ("bars", "time_s", "words"),
    [
        ([1, 2, 3, 4, 5, 9, 10, 11], 11, "Bar 6: you skipped bars 6-8, and went on from bar 9"),
        ([1, 3, 4, 5], 3, "Bar 2: you skipped bar 2, and went on from bar 3"),
    ],
)
def test_skipped_bars_are_named(bars, time_s, words):
    analysis = hear(AIR, played := play(AIR, bars))
    assert [(each.time_s, each.message) for each in analysis.faults] == [(time_s, words)]
    assert misplaced(analysis, played) == []
    assert "Every note was as written." not in advice.strengths(analysis.summary)
    assert advice.priorities(analysis.summary)[0].text.startswith("You skipped bar")


def test_another_piece_is_said_once_and_gets_no_grade():
    other = piece(*["C4 C4 G4 G4 | C3:4", "A4 A4 G4:2 | F3:2 C3:2", "F4 F4 E4 E4 | F2:2 C3:2", "D4 D4 C4:2 | G2:4"] * 5)
    analysis = hear(AIR, play(other))
    assert (kinds(analysis), grade(analysis.summary)) == (["not_the_tune"], None)


def test_stops_in_mid_phrase_are_hesitations():
    analysis = hear(AIR, play(AIR, waits_s={(2, 2): 3.0, (6, 0): 1.2}))
    assert [(each.time_s, each.message) for each in analysis.faults] == [
        (7.0, "Bar 2: you stopped for 3.0 s before the C#5"),
        (15.2, "Bar 6: you stopped for 1.2 s before the A5"),
    ]


def _marked(mark):
    notes = [note._replace(marks=(mark,)) if note.id == "6.1.1.F#5" else note for note in AIR.bars[5].notes]
    return with_bar(AIR, 6, notes=tuple(notes))


@pytest.mark.parametrize(
    ("tune", "waits_s"),
    [
        (AIR, {(5, 0): 1.5}),
        (_marked("breath"), {(6, 2): 1.5}),
        (_marked("fermata"), {(6, 2): 4.0}),
        (with_bar(AIR, 6, closes=True), {(7, 0): 4.0}),
        (with_bar(AIR, 6, tempo_marks=(TempoMark(0, "ritardando", "rit."),)), {(6, 3): 1.5}),
        (AIR, {(8, 1): 0.08, (8, 2): 0.12, (8, 3): 0.2, (9, 0): 4.0}),
        (AIR, {(6, 2): 9.0}),
    ],
    ids=["between phrases", "a breath mark", "a fermata", "a double bar", "written rit.", "played rit.", "left off"],
)
def test_time_taken_where_a_musician_would_is_no_fault(tune, waits_s):
    assert said(hear(tune, play(tune, waits_s=waits_s))) == []


RESTS = piece("C5 D5 E5 G5", "A5 G5 F5 D5", "E5 r:2 C5", "B4:3 D5", "G5 F5 E5 D5", "C5:1.5 E5:0.5 G5 A5", "B5 C6 G5 E5")


@pytest.mark.parametrize(
    ("tune", "waits_s", "time_s", "words"),
    [
        (AIR, {(6, 2): 0.5}, 11.5, ("Bar 6, right hand: the F#5", "2 beats", "1 beat")),
        (AIR, {(5, 0): -0.5}, 8, ("Bar 4: the A4", "1 beat", "2 beats")),
        (RESTS, {(3, 3): -0.5}, 5, ("Bar 3: the rest", "1 beat", "2 beats")),
        (RESTS, {(3, 3): 0.5}, 5, ("Bar 3: the rest", "3 beats", "2 beats")),
        (RESTS, {(6, 1.5): -0.25, (6, 2): 0.25}, 11, ("Bar 6: the C5", "1 beat", "1½ beats")),
        (
            RESTS,
            dict.fromkeys([(5, 1), (5, 2), (5, 3)], -0.25),
            9,
            ("Bar 5: the 3 notes from the G5", "1½ beats", "3 beats"),
        ),
    ],
    ids=["held", "cut short", "rest cut short", "rest held", "dot ignored", "crotchets as quavers"],
)
def test_a_wrong_value_is_named_against_the_players_own_tempo(tune, waits_s, time_s, words):
    analysis = hear(tune, play(tune, waits_s=waits_s))
    words = "{} got about {} at your tempo, where the page gives {}".format(*words)
    assert [(each.kind.code, each.time_s, each.message) for each in analysis.faults] == [
        ("wrong_length", time_s, words)
    ]


def test_a_change_of_tempo_and_rubato_are_no_miscounts():
    halved = {(bar, quarter): 0.5 for bar in range(6, 13) for quarter in range(4)}
    chance = random.Random(3)
    bent = {(bar, quarter): chance.uniform(-0.12, 0.22) for bar in range(1, 13) for quarter in range(4)}
    assert [said(hear(AIR, play(AIR, [*range(1, 12)], waits_s=each))) for each in (halved, bent)] == [[], []]


@pytest.mark.parametrize(("staff", "late", "early"), [(1, "right", "left"), (2, "left", "right")])
def test_hands_that_are_not_together_are_said_once_with_the_late_one(staff, late, early):
    analysis = hear(AIR, played := play(AIR, late_s=lambda note: 0.11 * (note.staff == staff)))
    (finding,) = analysis.faults
    assert (finding.kind.code, str(finding.place.hand)) == ("hands_apart", late)
    assert finding.message.endswith(f"the {late} comes down 110 ms after the {early}, as a habit")
    assert misplaced(analysis, played) == []


def test_a_melody_that_leads_a_little_and_a_bass_that_comes_early_once_a_bar_are_together():
    for late_s in (lambda note: 0.03 * (note.staff == 2), lambda note: -0.12 * (note.staff == 2 and note.start == 0)):
        assert said(hear(AIR, play(AIR, late_s=late_s))) == []


@pytest.mark.parametrize(("marked", "found"), [(False, ["dragging"]), (True, [])])
def test_a_written_ritardando_is_not_dragging(marked, found):
    long = replace(AIR, bars=AIR.bars[:11] * 3, order=tuple(range(33)))
    long = replace(long, bars=tuple(replace(bar, number=at) for at, bar in enumerate(long.bars, 1)))
    tune = with_bar(long, 26, tempo_marks=(TempoMark(0, "ritardando", "poco a poco rit."),) * marked)
    waits_s = {(bar, quarter): 0.025 * (bar - 25) for bar in range(26, 34) for quarter in range(4)}
    assert kinds(hear(tune, play(tune, waits_s=waits_s), bpm=120)) == found


def passes(tune, played):
    judged = (
        each.judgement for each in passes_in(to_messages(notes_in(played)), config("keyboard", tune=tune, loop=True))
    )
    return [each.cause.kind.spec.name.capitalize() if each.cause else each.verdict == "good" for each in judged]


LOOP = replace(AIR, bars=AIR.bars[:4], order=(0, 1, 2, 3))
THRICE = [1, 2, 3, 4] * 3


@pytest.mark.parametrize("key", [moved(12, 0), natural("F")], ids=["octave", "key signature"])
def test_a_cause_that_is_named_once_spoils_every_pass(key):
    assert passes(LOOP, play(LOOP, THRICE)) == [True] * 3
    assert passes(LOOP, play(LOOP, THRICE, key=key)) == [False] * 3


def test_hands_apart_spoil_each_pass_once_it_is_a_habit():
    played = play(LOOP, THRICE, late_s=lambda note: 0.11 * (note.staff == 2))
    assert passes(LOOP, played)[1:] == ["Hands not together"] * 2


def test_a_pass_of_a_few_slow_notes_or_with_a_tremolo_gets_its_verdict():
    left = hands.share(LOOP, Hand.LEFT)
    assert passes(left, play(left, quarter_s=1.1)) == [True]
    assert passes(left, play(left, quarter_s=1.1, key=lambda note: note.midi + 2 * (note.id == "4.2.2.C#3"))) == [False]
    assert passes(TREMOLO, sorted(with_tremolo(), key=lambda pair: pair[1].onset_s)) == [True]


def test_one_bar_misread_is_not_the_key_signature():
    tune = piece("G4 A4 B4 D5", "F#5 F#5 F#5 D5", "E5 C5 B4 G4", sharps=1)
    assert kinds(hear(tune, play(tune, key=natural("F")))) == ["wrong_note"] * 3


def test_going_ahead_just_after_going_back_is_practice():
    assert said(hear(AIR, play(AIR, [1, 2, 3, 4, 5, 6, 3, 4, 7, 8, 9]))) == []


def test_a_long_note_is_a_miscount_from_a_steady_player_only():
    swaying = {(bar, quarter): (0.1, 0, -0.08, 0)[quarter] for bar in range(1, 6) for quarter in range(4)}
    found = [kinds(hear(AIR, play(AIR, waits_s={**waits_s, (6, 2): 0.28}))) for waits_s in ({}, swaying)]
    assert found == [["wrong_length"], []]


def test_a_take_in_the_wrong_octave_can_still_be_compared():
    analysis = hear(AIR, play(AIR, key=moved(12, 12)))
    assert [len(each.notes) for each in passages(AIR, analysis.notes)] == [len(AIR.notes)]
