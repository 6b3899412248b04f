import pytest

from livecoach.errors import CoachError
from livecoach.music import chanter, embellishments, fingering
from livecoach.music.chanter import HA, HG, LA, LG, B, C, D, E, F
from livecoach.music.embellishments import FORMS
from livecoach.music.places import bar_name, span_of_numbers
from tests.support import from_bww, names


@pytest.mark.parametrize(
    ("midi", "low_a", "name"),
    [
        (68, 70, "LG"),
        (70, 58, "HA"),
        (81, 70, "HG"),
        (79, 58, "HA"),
        (61, 58, "C natural"),
        (78, 70, "F natural"),
        (40, 69, "E2"),
    ],
)
def test_names_allow_for_what_devices_send(midi, low_a, name):
    assert chanter.name(midi, low_a) == name


def test_the_chart_sounds_the_scale():
    assert [fingering.sounds(pattern) for pattern in fingering.CHART] == list(chanter.SEMITONES)


def test_a_one_finger_change_cannot_cross_but_d_to_e_can():
    assert not fingering.stray_odds(E, F)
    odds = fingering.stray_odds(D, E)
    assert set(odds) == {-2, 0, 1, 2, 3, 4}
    assert max(odds, key=odds.get) == -2


def test_slips_are_told_apart():
    assert fingering.explain(fingering.CHART[D], fingering.CHART[E], -2).fault == "lift/drop"
    assert fingering.explain(fingering.CHART[LG], fingering.CHART[B], 0) == fingering.Slip(
        "rolling", ("little finger",), ("bottom ring",), fingering.CHART[LA]
    )
    assert fingering.explain(fingering.CHART[E], fingering.CHART[F], 0) is None


@pytest.mark.parametrize(
    ("graces", "target", "name"),
    [
        ((HG, C, D), C, "doubling"),
        ((HG, F), HG, "doubling"),
        ((C, D), C, "half doubling"),
        ((LG,), LA, "Low G strike"),
        ((D,), LA, "D gracenote"),
        ((LG, LA, LG), LA, "birl"),
        ((HA, LA, LG, LA, LG), LA, "thumb birl"),
        ((LG, D, LG, C), D, "heavy throw"),
        ((LG, D, LG, E, LA, F, LA), E, "crunluath"),
    ],
)
def test_forms_are_recognised(graces, target, name):
    assert embellishments.recognise(graces, target).name == name


def test_a_light_throw_stands_for_a_heavy_one_but_a_grip_does_not():
    assert embellishments.equivalent([FORMS["thrd"]], [FORMS["hvthrd"]])
    assert not embellishments.equivalent([FORMS["thrd"]], [FORMS["grp"]])
    assert not embellishments.equivalent([FORMS["gg"]], [FORMS["dg"]])


def test_an_excerpt_keeps_its_place_and_takes_no_repeat():
    tune = from_bww("2_4 I!'' LA_4 B_4 ! C_4 D_4 ''!I I!'' E_4 F_4 ! HG_4 HA_4 ''!I")
    piece = tune.excerpt(*span_of_numbers(tune, 2, 2, 2), "bit")
    assert (names(piece), bar_name(piece, piece.bars[0])) == ("HG HA", "part 2, bar 2")
    assert names(tune.excerpt(*span_of_numbers(tune, 1), "part")) == "LA B C D"
    with pytest.raises(CoachError, match="no such bars"):
        span_of_numbers(tune, 3)
