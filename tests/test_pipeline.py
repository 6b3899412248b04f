from dataclasses import replace

import pytest

from livecoach import pipeline
from livecoach.engine.config import ConfigChange
from livecoach.events import TempoEstimate
from livecoach.music.note import to_messages
from simulators.piper import EXACT, notes_of, perform
from tests.support import MARCH, config


@pytest.mark.parametrize("instrument", ["pipes", "keyboard"])
def test_a_change_of_strictness_leaves_the_tempo_as_it_was_being_measured(instrument):
    def estimates(items):
        return [each for each in pipeline.run(items, chosen) if isinstance(each, TempoEstimate)]

    chosen, messages = config(instrument, tune=MARCH), to_messages(notes_of(perform(MARCH, EXACT, 70, ramp=0.1)))
    stricter = ConfigChange(messages[200].time_s, replace(chosen, strictness="strict"))
    assert len(estimates(messages)) > 20
    assert estimates([*messages[:200], stricter, *messages[200:]]) == estimates(messages)
