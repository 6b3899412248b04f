"""Following a pipe score at its first note, after a pause, and through a change of settings."""

from dataclasses import replace

import pytest

from livecoach.engine.config import ConfigChange
from livecoach.review.export.json_output import of_analysis
from livecoach.review.recordings import Recording
from tests.support import SIX_BARS, coach, config, from_abc, pipe_notes


def places(analysis):
    return [(finding["kind"], finding["score_index"]) for finding in of_analysis(analysis)["findings"]]


@pytest.mark.parametrize(
    ("played", "found"),
    [("F:400 B:400", []), ("F:400 B:400 C:400", [("wrong_note", 0)])],
    ids=["one right note follows", "two follow"],
)
def test_a_wrong_first_note_is_reported_once_two_right_ones_follow(played, found):
    assert places(coach(pipe_notes(played), tune=SIX_BARS, low_a=69)) == found


def changed_at(at, notes, first_tune, **changes):
    first = config(tune=first_tune, low_a=69)
    change = ConfigChange(notes[at].onset_s, replace(first, **changes))
    return Recording("take", [ConfigChange(0.0, first), *notes[:at], change, *notes[at:]]).analyse()


def test_setting_the_tempo_keeps_the_place_among_bars_that_are_alike():
    tune = from_abc("A2 B2 c2 e2 | " * 5)
    analysis = changed_at(12, pipe_notes("LA:400 B:400 C:400 E:400 " * 5), tune, bpm=150)
    assert [note.score_index for note in analysis.notes] == list(range(20))


def test_a_tune_chosen_while_playing_is_the_one_followed():
    notes = pipe_notes("LA:400 B:400 C:400 D:400 HA:400 F:400 D:400 B:400 LG:400 B:400 E:400 F:400 HG:400 E:400")
    chosen = from_abc("a2 f2 d2 B2 | G2 B2 d2 f2 | g2 e2")
    analysis = changed_at(4, notes, SIX_BARS, tune=chosen)
    assert [note.score_index for note in analysis.notes] == [*range(4), *range(10)]
    assert places(analysis) == [("wrong_note", 6)]


def test_a_wrong_note_straight_after_a_pause_is_placed_by_the_notes_that_follow():
    notes = pipe_notes("LA:400 B:400 C:400 D:400 -:2500 HG:400 F:400 E:400 C:400 B:400 D:400 F:400 HA:400")
    assert places(coach(notes, tune=SIX_BARS, low_a=69)) == [("wrong_note", 4)]
