"""Keys that are long past are let go, without waiting for the garbage collector."""

import gc

from livecoach import Coach
from livecoach.engine.keyboard.voices import KeyPress
from livecoach.engine.keyboard.voices_parameters import LINKED_NOTES


def _presses() -> int:
    return sum(type(each) is KeyPress for each in gc.get_objects())


def test_a_long_quick_passage_leaves_only_its_latest_keys_in_memory():
    coach = Coach("keyboard")
    gc.disable()
    try:
        before = _presses()
        for at in range(3 * LINKED_NOTES):
            coach.feed(0.04 * at, 0.035, 60 + abs(at % 24 - 12))
        kept = _presses() - before
    finally:
        gc.enable()
    assert LINKED_NOTES <= kept <= LINKED_NOTES + 1
