"""Notation as another program reads it: beams, rests, ties, voices, keys, and the signs that give the order."""

from dataclasses import replace

import pytest
from defusedxml.ElementTree import fromstring
from hypothesis import given, settings
from hypothesis import strategies as st

from livecoach.formats import writers
from livecoach.formats.abc import reader as abc
from livecoach.formats.bww import reader as bww
from livecoach.formats.musicxml import reader as musicxml
from livecoach.formats.score import notation
from livecoach.formats.score.signs import fold
from livecoach.music.tune import Bar, Metre, Tune, Written
from tests.support import from_abc, from_bww

IN_2_4 = "M:2/4\nL:1/16\nQ:80\nK:Hp"


def xml(tune):
    return fromstring(writers.musicxml(tune))


def read_back(tune):
    return musicxml.read(writers.musicxml(tune).encode()).tunes[0]


def sounds(tune):
    return sorted((round(n.start, 3), n.midi, round(n.quarters, 3), n.written.graces) for n in tune.notes)


def beams(tune, level):
    melody = [note for note in xml(tune).iter("note") if note.find("grace") is None]
    return [note.findtext(f"beam[@number='{level}']") for note in melody]


def test_notes_are_beamed_by_the_beat_and_a_pick_up_from_its_end():
    tune = from_abc("A B c2 d2 | e2 f2 g2 a2 |", "M:6/8\nL:1/16\nQ:80\nK:Hp")
    assert beams(tune, 1)[:4] == ["begin", "continue", "continue", "end"]
    pick_up = from_abc("e2 A2 B2 | c2 d2 e2 f2 | g4 a4 | A8 |", "M:4/4\nL:1/16\nQ:80\nK:Hp")
    assert beams(pick_up, 1)[:3] == [None, "begin", "end"]


def test_each_cut_points_at_its_own_dot():
    tune = from_abc("A3/2B/c/d3/2 A/B3/2c/d3/2 |", IN_2_4)
    assert [way for way in beams(tune, 3) if way] == ["backward hook", "forward hook", "forward hook", "forward hook"]


def test_gracenotes_have_three_beams_and_stems_up_and_the_melody_has_stems_down():
    notes = list(xml(from_abc("{gcd}c4 {g}A4 |", IN_2_4)).iter("note"))
    assert [note.findtext("stem") for note in notes] == ["up", "up", "up", "down", "up", "down"]
    assert [len(note.findall("beam")) for note in notes] == [3, 3, 3, 0, 0, 0]
    assert {note.findtext("type") for note in notes if note.find("grace") is not None} == {"32nd"}


def test_abc_and_bww_are_beamed():
    tune = from_abc("{g}A3B c2d2 | e4 z2f2 |", IN_2_4)
    assert writers.abc(tune).splitlines()[-1] == "{g}A3/2B/2 cd | e2 z f |]"
    assert writers.bww(tune).split("I! ")[1].split() == [
        "gg", "LAr_8", "'la", "Bl_16", "Cr_8", "Dl_8", "!", "E_4", "REST_8", "F_8", "!I",
    ]  # fmt: skip
    assert sounds(bww.read(writers.bww(tune)).tunes[0]) == sounds(tune)


def test_a_dotted_triplet_is_one_triplet():
    (measure,) = notation.measures(from_abc("(3A3Bc2 d4 |", IN_2_4))
    assert [(g.value, g.dots, g.tuplet) for g in measure.voices[1, 0]] == [
        (8, 1, 3), (16, 0, 0), (8, 0, 0), (4, 0, 0),
    ]  # fmt: skip


def test_a_double_dot_is_one_note():
    tune = from_abc("A7/2B/ c4 | [M:6/4] d24 |", IN_2_4)
    assert [len(note.findall("dot")) for note in xml(tune).iter("note")] == [2, 0, 0, 1]
    assert sounds(bww.read(writers.bww(tune)).tunes[0]) == sounds(tune)


def test_only_notes_off_the_scale_have_accidentals_and_those_that_restore_them():
    notes = xml(from_abc("c2 =c2 =c2 ^c2 | f8 |", IN_2_4)).iter("note")
    assert [note.findtext("accidental") for note in notes] == [None, "natural", None, "sharp", None]


def test_two_hands_keep_their_staves_key_and_spelling():
    tune = from_abc("V:1\nF2 ^C2 B4 |\nV:2 clef=bass\n[F,,C,]4 z2 _D,2 |", "M:4/4\nL:1/8\nQ:80\nK:F")
    score = xml(tune)
    assert (score.findtext(".//fifths"), [clef.findtext("sign") for clef in score.iter("clef")]) == ("-1", ["G", "F"])
    assert [each.text for each in score.iter("accidental")] == ["sharp", "flat"]
    assert [n.written.staff for n in read_back(tune).notes] == [n.written.staff for n in tune.notes]
    assert sounds(abc.read(writers.abc(tune)).tunes[0]) == sounds(tune)


@pytest.mark.parametrize(
    "text",
    [
        "|: A8 | B8 :| c8 | d8 |]",
        "|: A8 | B8 |1 c8 | d8 :|2 e8 | f8 |] |: g8 :|",
        "|: A8 |1 c8 :|2 e8 :|3 f8 |]",
        "e2 |: A8 | B6 [1 c2 :| [2 d2 || e8 | f8 |]",
        "A8 | B8 !fine! || c8 | d8 !D.C.! |]",
        "A8 | !segno! B8 | c8 !fine! || d8 | e8 !D.S.! |]",
    ],
)
def test_the_signs_written_give_the_same_order(text):
    tune = from_abc(text, IN_2_4)
    assert len(tune.order) > len(tune.bars)
    assert read_back(tune).order == tune.order


def test_timings_in_the_middle_of_a_part():
    tune = from_bww("2_4 I!'' LA_2 ! '1 B_2 _' ! '2 C_2 _' ! D_2 ''!I")
    signs = fold(tune)
    assert (signs.opens, signs.closes) == ({0}, {3: 2})
    assert {bar: timing.passes for bar, timing in signs.timings.items()} == {1: (1,), 2: (2,)}


def test_a_second_time_that_another_part_borrows_says_so():
    tune = from_bww("2_4 I!'' LA_2 ! B_2 ! '1 C_2 _' ''!I I! D_2 ! E_2 !I I! F_2 ! HG_2 ! '22 HA_2 _' !I")
    lender = replace(tune, order=(0, 1, 2, 0, 1, 7, 3, 4, 5, 6, 7))
    assert [each.text for each in xml(lender).iter("ending") if each.text] == ["1", "2 of 1"]


def test_lines_hold_four_bars_besides_the_pick_up_and_each_part_begins_one():
    tune = from_abc(f"e2 | {'A8 | ' * 7} A6 |] e2 | {'B8 | ' * 7} [1 B6 :| [2 c8 |]", IN_2_4)
    assert [len(line) for line in notation.lines(tune)] == [5, 4, 5, 5]


LENGTHS = st.sampled_from([1 / 8, 1 / 6, 1 / 4, 1 / 3, 3 / 8, 1 / 2, 2 / 3, 3 / 4, 1, 1.25, 1.5, 1.75, 2.5, 5])
STARTS = st.sampled_from([0, 1 / 4, 1 / 3, 1 / 2, 2 / 3, 1, 1.5, 2, 2.75])


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.tuples(STARTS, LENGTHS), min_size=1, max_size=8))
def test_overlapping_notes_of_any_length_read_back(times):
    notes = tuple(
        Written(40 + 5 * at, start, length, staff=1 + at % 2) for at, (start, length) in enumerate(sorted(times))
    )
    empty = Bar((), 3, Metre(3, 4))
    tune = Tune("Any", (replace(empty, notes=notes), replace(empty, number=2), replace(empty, number=3)), (0, 1, 2))
    assert sounds(read_back(tune)) == sounds(tune)
