"""Free playing, written out a line at a time."""

from livecoach.web import heard
from simulators.piper import perform
from tests.support import MARCH, coach


def test_a_page_opened_in_the_middle_of_long_playing_has_no_crowded_line():
    playing = heard.Playing.of(coach(perform(MARCH, route=range(56))), since_s=0)
    finished, last = heard.write_on(playing, heard.HeardLine(), width=700)
    bars = [svg.count('class="bar-area"') for svg in (*finished, last.svg)]
    assert max(bars) <= 4 < sum(bars)
