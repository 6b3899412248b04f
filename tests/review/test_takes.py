from dataclasses import replace

import pytest

from livecoach.formats.musicxml import reader as musicxml
from livecoach.models.expression import performance as expression
from livecoach.models.expression.pipes import PipeStyle
from livecoach.music.instruments import KEYBOARD, PIPES
from livecoach.music.note import to_messages
from livecoach.review.compare import reference
from livecoach.review.compare.comparison import compare
from livecoach.review.recordings import Recording
from simulators.piper import EXACT, perform
from tests.support import MARCH, REEL, STUDY, coach, config

SLOPPY = replace(EXACT, slips=1.0)


def test_a_session_is_split_into_takes_that_keep_their_tune():
    analysis = coach(perform(MARCH, route=range(20)) + perform(MARCH, SLOPPY, route=range(10), start_s=30), tune=MARCH)
    clean, sloppy = analysis.takes()
    assert (clean.faults, sloppy.faults) == ([], analysis.faults)
    # Going back, the first two notes go to finding the place, and are not judged.
    assert [take.summary.tunes[MARCH.passage].played for take in (clean, sloppy)] == [20, 8]


def test_a_comparison_says_the_largest_difference_in_words():
    mine, teachers = (expression.on_pipes(MARCH, PipeStyle(ratio), 70) for ratio in (2.1, 3.3))
    found = compare(coach(mine, tune=MARCH), config(), Recording("teacher", to_messages(teachers)))
    assert "You hold the dotted notes less in part 2: 2.1 to 1, against 3.3 to 1." in found.differences
    assert [stroke.name for stroke in found.bars[0].mine] == [stroke.name for stroke in found.bars[0].theirs]
    assert compare(coach(mine), config()) is None


def test_the_reference_does_not_differ_from_itself():
    assert compare(coach(reference.perform(MARCH, PIPES, config().profile), tune=MARCH), config()).differences == [
        "No large difference in timing, over the 110 notes that could be compared."
    ]


@pytest.mark.parametrize(
    ("flat", "said"), [(False, "Your f is louder than your p"), (True, "Your f is no louder than your p")]
)
def test_written_dynamics_are_checked(flat, said):
    piece = musicxml.read(STUDY).tunes[0]
    notes = [
        replace(note, velocity=64) if flat else note
        for note in reference.perform(piece, KEYBOARD, config("keyboard").profile)
    ]
    assert compare(coach(notes, "keyboard", tune=piece), config("keyboard")).dynamics[0].startswith(said)


def test_a_take_too_quick_for_the_references_embellishments_is_still_compared():
    found = compare(coach(perform(REEL, EXACT, 110), tune=REEL), config())
    assert (found.against, found.bars[0].place) == ("the reference performance", "part 1, bar 1")
