from dataclasses import replace

import pytest

from livecoach.doctor.messages import examine
from livecoach.doctor.verdict import FAILS, UNKNOWN, WORKS, of_messages
from livecoach.music.note import Message, Note, to_messages
from simulators.piper import EXPERT, notes_of, perform
from tests.support import MARCH, config, keys, pipe_notes

TAKE = notes_of(perform(MARCH, replace(EXPERT, slips=0), route=range(30)))
SCALE = "LG:400 LA:400 B:400 C:400 D:400 E:400 F:400 HG:400 HA:400 " * 3


def check(messages, **changes):
    chosen = config(**changes)
    return of_messages(examine(sorted(messages, key=lambda message: message.time_s), chosen), chosen)


def moved(semitones=0, longer_s=0.0):
    return to_messages([replace(n, midi=n.midi + semitones, duration_s=n.duration_s + longer_s) for n in TAKE])


def test_a_plain_chanter():
    seen, verdict, advice = check(moved(-11))
    assert seen.pop("Notes").startswith(f"{len(TAKE)}, from 56 (G#3) to 70 (Bb4); the shortest lasted ")
    assert seen == {
        "Low A": "58 (Bb3)",
        "Drones": "none seen",
        "Overlap": f"none in {len(TAKE) - 2} changes",
        "Bend": "none seen",
        "Timing": "no steps of 2 ms or more were found",
        "Velocity": "always 100",
        "Channels": "1",
    }
    assert (verdict, advice) == (WORKS, [])


@pytest.mark.parametrize(("status", "channel"), [(0x90, 1), (0x92, 3)])
def test_a_drone_under_overlapping_notes(status, channel):
    seen, verdict, _ = check([Message(0.0, bytes((status, 51, 36))), *moved(1, 0.004)])
    assert seen["Drones"] == f"51 (Eb3) on channel {channel}; left out of the coaching"
    assert seen["Overlap"].endswith(f"in {len(TAKE) - 2} of {len(TAKE) - 2} changes, typically by 4.0 ms")
    assert (seen["Low A"], seen["Velocity"], verdict) == ("70 (Bb4)", "always 100", WORKS)


def test_lost_note_offs_are_no_chords():
    seen, verdict, _ = check([message for message in moved() if message.starts_note])
    assert (seen["Overlap"].split("; ")[1], verdict) == (f"notes with no note-off: {len(TAKE) - 2}", WORKS)


@pytest.mark.parametrize("step_ms", [7.5, 15.0, 30.0])
def test_bluetooth_packets_are_found_through_jitter(step_ms):
    def packet_s(time_s):
        number = time_s * 1000 // step_ms
        return (number * step_ms + number * 7 % 5 / 10) / 1000

    seen, verdict, (advice,) = check([Message(packet_s(time_s), data) for time_s, data in moved()])
    assert (seen["Timing"], verdict) == (f"notes arrive in steps of {step_ms} ms", WORKS)
    assert "a USB cable is better" in advice


def test_an_even_scale_shows_no_grain_and_no_gracenotes():
    seen, verdict, (advice,) = check(to_messages(pipe_notes(SCALE)))
    assert (seen["Timing"], verdict) == ("too few notes of different lengths to tell its grain", WORKS)
    assert "transient filter" in advice


def test_bend_and_pressure():
    others = [Message(1.6, b"\xe0\x7f\x7f"), Message(1.7, b"\xe0\x00\x40"), Message(2, b"\xb0\x02\x40")]
    seen = check([*to_messages(pipe_notes(SCALE)), *others, Message(3, b"\xd0\x10"), Message(99, b"\xb0\x7b\x00")]).seen
    assert seen["Bend"] == "2 messages, up to 100% of its reach; changes of note made by bend alone: 2"
    assert seen["Also sent"] == "controller 2 (1), pressure (1)"


CHORDS = to_messages([Note(at, 0.9, midi) for at in range(1, 6) for midi in (69, 73, 76)])


@pytest.mark.parametrize(
    ("messages", "changes", "verdict", "cure"),
    [
        ([], {}, UNKNOWN, "No notes came."),
        ([Message(1, b"\xb0\x02\x40")], {}, UNKNOWN, "put the instrument in MIDI mode"),
        ([Message(1, b"\x90\x45\x40")], {}, UNKNOWN, "Too few notes came."),
        (to_messages(pipe_notes("LA:300 B:300 " * 6)), {}, UNKNOWN, "do not show which is Low A"),
        (CHORDS, {}, FAILS, "--instrument keyboard"),
        (to_messages(keys(list(range(50, 90)), [0.2])), {}, FAILS, "not a chanter's scale"),
        (moved(1), {"low_a": 58}, FAILS, "Low A is set to 58, but this chanter sends 70."),
        (moved() + [Message(t, bytes((d[0] + 1, *d[1:]))) for t, d in moved()], {}, FAILS, "Notes arrive twice."),
    ],
    ids=["nothing", "no notes", "one note", "two pitches", "chords", "chromatic", "wrong Low A", "doubled"],
)
def test_what_stands_in_the_way_has_its_cure(messages, changes, verdict, cure):
    found = check(messages, **changes)
    assert found.verdict == verdict
    assert cure in found.advice[0]


def test_chords_are_no_fault_in_a_keyboard():
    seen, verdict, advice = check(CHORDS, instrument="keyboard")
    assert (verdict, advice, "Low A" in seen) == (WORKS, [], False)
