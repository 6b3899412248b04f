"""Each difference between two takes is said the right way round."""

from dataclasses import replace

import pytest

from livecoach.formats.musicxml import reader as musicxml
from livecoach.models.expression import performance as expression
from livecoach.models.expression.pipes import PipeStyle
from livecoach.music.note import to_messages
from livecoach.review.compare.comparison import compare
from livecoach.review.recordings import Recording
from simulators.piper import EXACT, perform
from tests.support import SCALE, coach, config, from_abc, keys, piano_score, plain

DOTTED = from_abc("A>B c>d e>f e>c | " * 4)
DOUBLINGS = from_abc("A2 B2 {gcd}c2 e2 | " * 5)
TWO_HANDS = musicxml.read(piano_score([("72:1 76:1 79:1 77:1", "48:1 52:1 55:1 53:1")] * 4)).tunes[0]


def compared(tune, mine, theirs, instrument=None):
    teacher = Recording("teacher", to_messages(plain(theirs)))
    return compare(coach(mine, instrument, tune=tune), config(instrument), teacher)


def both_ways(tune, one, other, instrument=None):
    return [compared(tune, *takes, instrument).differences for takes in ((one, other), (other, one))]


def test_dotted_notes_are_clipped_or_held():
    assert both_ways(DOTTED, *(expression.on_pipes(DOTTED, PipeStyle(ratio), 60) for ratio in (2, 3))) == [
        ["You hold the dotted notes less in part 1: 2.0 to 1, against 3.0 to 1."],
        ["You hold the dotted notes longer in part 1: 3.0 to 1, against 2.0 to 1."],
    ]


def test_an_embellishment_is_tighter_or_more_open():
    assert both_ways(DOUBLINGS, *(perform(DOUBLINGS, replace(EXACT, tap_s=tap_s)) for tap_s in (0.023, 0.0345))) == [
        ["Your doubling on C is tighter: 98 ms, against 147 ms."],
        ["Your doubling on C is more open: 147 ms, against 98 ms."],
    ]


def test_an_embellishment_starts_earlier_or_later():
    takes = (expression.on_pipes(DOUBLINGS, PipeStyle(early={"doubling": share}), 80) for share in (0.8, 0.2))
    assert both_ways(DOUBLINGS, *takes) == [
        ["You start the doubling earlier: 80% of it comes before the beat, against 20%."],
        ["You start the doubling later: 20% of it comes before the beat, against 80%."],
    ]


def test_a_part_is_slower_or_faster():
    assert both_ways(DOUBLINGS, perform(DOUBLINGS, bpm=60), perform(DOUBLINGS, bpm=80)) == [
        ["You take part 1 slower: 60, against 80."],
        ["You take part 1 faster: 80, against 60."],
    ]


@pytest.mark.parametrize(("hand", "pitches"), [("right", range(60, 90)), ("left", range(60))])
def test_a_hand_is_longer_or_more_detached(hand, pitches):
    legato = keys([72, 76, 79, 77] * 4, [0.5]) + keys([48, 52, 55, 53] * 4, [0.5])
    detached = [replace(note, duration_s=0.2) if note.midi in pitches else note for note in legato]
    assert both_ways(TWO_HANDS, legato, detached, "keyboard") == [
        [f"You play the {hand} hand longer: 95% of the written length, against 40%."],
        [f"You play the {hand} hand more detached: 40% of the written length, against 95%."],
    ]


def _dynamics(first_mark, second_mark, velocities):
    bars = [f"{first_mark} 60:1 62:1 64:1 65:1", "67:1 69:1 71:1 72:1"]
    bars += [f"{second_mark} 74:1 76:1 77:1 79:1", "77:1 76:1 74:1 72:1"]
    score = piano_score([(bar,) for bar in bars])
    for swell in ("crescendo", "diminuendo"):
        score = score.replace(f"<dynamics><{swell}/></dynamics>".encode(), f'<wedge type="{swell}"/>'.encode())
    line = keys([*SCALE, 77, 76, 74, 72], [0.5])
    notes = [replace(note, velocity=velocity) for note, velocity in zip(line, velocities)]
    return compared(musicxml.read(score).tunes[0], notes, notes, "keyboard").dynamics


@pytest.mark.parametrize(("forte", "verdict"), [(64, "louder"), (63, "no louder"), (40, "no louder")])
def test_a_step_in_the_dynamics_is_heard_or_not(forte, verdict):
    assert _dynamics("p", "f", [60] * 8 + [forte] * 8) == [
        f"Your f is {verdict} than your p: velocity {forte}, against 60."
    ]


@pytest.mark.parametrize(
    ("swell", "step", "heard"), [("crescendo", 3, 1), ("crescendo", -3, 0), ("diminuendo", -3, 1), ("diminuendo", 3, 0)]
)
def test_a_swell_is_heard_only_in_its_own_direction(swell, step, heard):
    assert _dynamics(swell, "f", [70 + step * at for at in range(16)]) == [
        f"The {swell} could be heard {heard} of the 1 times that it is written."
    ]


def test_each_lane_of_a_bar_is_its_own_players():
    mine, theirs = (expression.on_pipes(DOTTED, PipeStyle(ratio), 60) for ratio in (2, 3))
    bar = compared(DOTTED, mine, theirs).bars[0]
    assert (bar.mine[1].start, bar.theirs[1].start) == pytest.approx((2 / 3 / 4, 3 / 4 / 4), abs=1e-3)


def test_another_tune_is_not_compared():
    assert compared(DOUBLINGS, perform(DOUBLINGS), keys([81, 67, 79], [0.4])).differences == [
        "teacher does not seem to be this tune."
    ]
