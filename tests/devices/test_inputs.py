import pytest

from livecoach import limits
from livecoach.devices.backend import APIS, Port
from livecoach.devices.inputs import DriverClock, RateLimit, candidates
from livecoach.music.note import Message

THROUGH, WARBL, PIANO, CABLE = (
    Port(APIS["alsa"], name)
    for name in ("Midi Through:Midi Through Port-0 14:0", "WARBL USB MIDI 24:0", "Digital Piano 28:0", "UM-ONE 32:0")
)


@pytest.mark.parametrize(
    ("ports", "wanted", "remembered", "found"),
    [
        ([THROUGH], None, "", []),
        ([THROUGH, CABLE], None, "", [CABLE]),
        ([THROUGH, PIANO, WARBL], None, "", [WARBL]),
        ([PIANO, CABLE], None, "", [PIANO, CABLE]),
        ([PIANO, WARBL], None, "Digital Piano", [PIANO]),
        ([THROUGH, PIANO, WARBL], "through", "", [THROUGH]),
    ],
)
def test_the_obvious_instrument_is_picked(ports, wanted, remembered, found):
    assert candidates(ports, wanted, remembered) == found


@pytest.mark.parametrize(
    ("api", "one", "other"),
    [("alsa", "WARBL 24:0", "WARBL 28:0"), ("winmm", "WARBL 0", "WARBL 2"), ("jack", "usb:in", "usb-01:in")],
)
def test_a_name_outlasts_its_number(api, one, other):
    assert Port(APIS[api], one).name == Port(APIS[api], other).name


def stamps(events):
    clock = DriverClock()
    return [round(clock.stamp(*event), 4) for event in events]


def test_the_drivers_times_outlast_a_busy_interpreter():
    assert stamps([(0, 1.0), (0.3, 1.4), (0.022, 1.4), (0.004, 1.4)]) == [1.0, 1.3, 1.322, 1.326]


def test_a_repeated_delta_cannot_run_ahead():
    assert stamps([(0, 1.0), (0.3, 1.3), (0.3, 1.3), (0.022, 1.322)]) == [1.0, 1.3, 1.3, 1.322]


def test_a_slow_clock_is_caught_up_in_a_long_note():
    assert stamps([(0, 1.0), (600, 601.3), (0.022, 601.322)])[1:] == [601.28, 601.302]


def test_a_flood_is_cut_short_and_notes_get_through_it():
    limit = RateLimit()
    assert (
        sum(limit.allows(Message(0.5, b"\xb0\x02\x40")) for _ in range(limits.MESSAGES_PER_S + 100))
        == limits.MESSAGES_PER_S
    )
    assert limit.allows(Message(0.6, b"\x90\x45\x40"))
    assert limit.allows(Message(1.1, b"\xb0\x02\x40"))
