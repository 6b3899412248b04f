"""A sitting is cut into times through, and each bar is found where it was played."""

import pytest

from livecoach.engine.config import ConfigChange
from livecoach.music.note import to_messages
from livecoach.review import segments
from livecoach.review.recordings import Recording
from simulators.piper import notes_of, perform
from tests.report.takes import time_through
from tests.support import LINE, MARCH, REEL, SIX_BARS, coach, config, pipe_line, pipe_notes


def bars_of(analysis):
    return [[bar.bar for bar in time.bars] for time in segments.times_through(analysis.ledger).tunes[0].times]


def test_a_bar_begins_with_its_first_gracenote_and_ends_where_the_next_begins():
    notes = pipe_line(500, {8: "HG:23 B"})
    (time,) = segments.times_through(coach(notes, tune=LINE).ledger).tunes[0].times
    assert [(bar.start_s, bar.end_s) for bar in time.bars] == [pytest.approx((s, s + 2), abs=0.002) for s in (1, 3, 5)]


def test_written_repeats_are_one_time_through_and_going_round_again_is_another():
    route = [*range(len(MARCH.notes))] * 2
    assert bars_of(coach(perform(MARCH, route=route), tune=MARCH)) == [list(MARCH.order)] * 2


def test_a_stumble_is_part_of_its_time_through_and_starting_again_is_not():
    stumble = time_through(notes=slice(20)) + time_through(notes=slice(12, None))
    analysis = coach(pipe_notes(time_through(notes=slice(12)) + stumble), tune=SIX_BARS)
    assert bars_of(analysis) == [[0, 1, 2], [0, 1, 2, 3, 4, 3, 4, 5]]


def test_a_passage_practised_over_and_over_becomes_times_of_its_own():
    played = time_through(notes=slice(20)) + time_through(notes=slice(8, 20)) * 4
    assert bars_of(coach(pipe_notes(played), tune=SIX_BARS)) == [[0, 1, *[2, 3, 4] * 3], [2, 3, 4], [2, 3, 4]]


def test_another_tune_is_playing_without_a_score():
    playing = segments.times_through(coach(perform(REEL), tune=MARCH).ledger)
    assert (playing.tunes, len(playing.free)) == ([], 1)


def test_each_tune_of_a_sitting_keeps_its_own_playing_and_the_longest_comes_first():
    first, then, free = (
        pipe_notes(time_through()),
        notes_of(perform(MARCH, start_s=21)),
        pipe_notes(time_through(), 101),
    )
    entries = [
        *(ConfigChange(0, config(tune=SIX_BARS)), *to_messages(first)),
        *(ConfigChange(20, config(tune=MARCH)), *to_messages(then)),
        *(ConfigChange(100, config()), *to_messages(free)),
    ]
    playing = segments.times_through(Recording("", entries).analyse().ledger)
    assert [(each.tune, round(each.times[0].start_s)) for each in playing.tunes] == [(MARCH, 21), (SIX_BARS, 1)]
    assert [take[0].onset_s for take in playing.free] == [101]
