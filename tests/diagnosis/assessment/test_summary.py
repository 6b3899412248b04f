"""The figures that a take comes to."""

import pytest

from livecoach.review.export.json_output import of_analysis
from tests.support import SIX_BARS, coach, pipe_notes, run, with_bar_four_moved, write_take


@pytest.mark.parametrize("sign", [1, -1], ids=["late", "early"])
def test_each_bar_has_its_notes_faults_and_lateness(sign):
    bars = of_analysis(coach(with_bar_four_moved(sign * 0.04), tune=SIX_BARS))["bars"]
    assert [(bar["bar"], bar["notes"], bar["faults"]) for bar in bars] == [
        (1, 4, 0),
        (2, 4, 1),
        (3, 4, 0),
        (4, 4, 0),
        (5, 4, 0),
    ]
    assert [bar["late_s"] for bar in bars[:4]] == pytest.approx([0, 0, 0, sign * 0.069], abs=0.002)


def test_a_crossing_noise_counts_against_the_bar_that_it_leads_to():
    notes = pipe_notes("LA:500 B:500 C:500 D:490 LG:10 E:500 F:500 E:500 C:500")
    assert [bar["faults"] for bar in of_analysis(coach(notes, tune=SIX_BARS))["bars"]] == [0, 1]


def test_the_headline_counts_each_kind_of_note_and_leaves_out_long_rests(tmp_path):
    notes = pipe_notes("LA:1000 HG:24 B:976 -:2000 D:1000 LG:14 E:986 -:9000 HG:22 D:978 LG:2 E:998")
    assert "8 s of playing: 6 melody notes, 2 gracenotes, 2 strays. Blips too faint to count: 1." in " ".join(
        run("review", write_take(tmp_path / "take.mid", notes), "--plain").stdout.split()
    )
