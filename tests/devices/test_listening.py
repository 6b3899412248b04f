"""Which input is heard, and that it goes on being heard."""

import pytest

from livecoach.devices import backend
from livecoach.devices.backend import QUEUE_MESSAGES
from livecoach.devices.listener import RENEW_S
from livecoach.devices.outputs import MidiOutput
from livecoach.midi.polyphonic import PolyphonicReader
from livecoach.music.note import Pedal
from tests.devices.bench import Bench

RANGE_OF_TWELVE = (0xB0, 101, 0), (0xB0, 100, 0), (0xB0, 6, 12)
HALF_UP, CENTRE = (0xE0, 0, 96), (0xE0, 0, 64)
UNPLUGGED = ("waiting", "WARBL is unplugged. Plug it in again to carry on.")


@pytest.fixture
def bench(monkeypatch):
    return Bench(monkeypatch)


def test_a_chanter_plugged_in_beside_an_idle_interface_is_heard_and_named(bench):
    bench.listen("Scarlett")
    bench.send("Scarlett", (0xF8,), (0xB0, 7, 100))
    bench.plug("UM-ONE")
    bench.wait(1)
    assert bench.source.played == ""
    bench.play("UM-ONE", 69, 71)
    bench.wait(1)
    assert (bench.heard, bench.source.played, bench.source.name) == ([69, 71], "UM-ONE", "UM-ONE")
    assert bench.said == [("listening", text) for text in ("Scarlett", "Scarlett or UM-ONE", "UM-ONE")]


def test_an_idle_port_that_was_remembered_hides_no_other(bench):
    bench.listen("Keys", "WARBL", "IAC Bus", "Midi Through", remembered="IAC Bus")
    assert bench.said == [("listening", "IAC Bus or 2 other inputs")]
    bench.play("Midi Through", 60)
    bench.play("Keys", 69)
    assert bench.heard == [69]


def test_a_port_that_is_named_or_chosen_is_the_only_one(bench):
    bench.listen("Keys", "WARBL", wanted="key")
    bench.play("WARBL", 69)
    bench.play("Keys", 71)
    assert not bench.devices["WARBL"].clients
    bench.source.choose("WARBL")
    bench.wait(1)
    bench.play("Keys", 72)
    bench.play("WARBL", 74)
    assert (bench.heard, bench.said) == ([71, 74], [("listening", "Keys"), ("listening", "WARBL")])


def test_a_second_instrument_is_heard_only_once_the_first_has_rested(bench):
    bench.listen("Keys", "Cable")
    bench.play("Keys", 69)
    bench.play("Cable", 71, 72)
    bench.wait(2)
    bench.play("Cable", 74)
    assert (bench.heard, bench.said[-1]) == ([69, 74], ("listening", "Cable"))
    assert bench.hints == ["Cable is playing too. Only Keys is being coached."]


def test_a_long_note_keeps_its_place_and_a_stuck_one_does_not(bench):
    bench.listen("Keys", "Cable")
    bench.send("Keys", (0x90, 69, 100))
    bench.wait(5)
    bench.play("Cable", 71)
    bench.wait(6)
    bench.play("Cable", 74)
    assert bench.heard == [69, 74]


def test_a_chanter_takes_over_from_a_sequencer_at_once(bench):
    bench.listen("IAC Bus", "WARBL")
    for name, midi in (("IAC Bus", 67), ("WARBL", 69), ("IAC Bus", 71), ("WARBL", 72)):
        bench.play(name, midi)
    assert bench.heard == [67, 69, 72]


def test_a_copy_on_another_input_is_not_heard_twice_and_does_not_take_over(bench):
    bench.listen("loopMIDI", "Cable")
    bench.play("Cable", 69)
    bench.wait(3)
    for data in ((0x90, 71, 100), (0x80, 71, 0)):
        bench.send("loopMIDI", data)
        bench.send("Cable", data)
        bench.wait(0.2)
    assert (bench.heard, bench.source.played) == ([69, 71], "Cable")


@pytest.mark.parametrize("channel", [0, 3])
def test_our_own_playing_that_comes_back_is_not_the_player(bench, channel):
    bench.listen("loopMIDI")
    MidiOutput("loopMIDI").send(bytes((0x90, 69, 100)))
    bench.send("loopMIDI", (0x90 | channel, 69, 100))
    bench.wait(1)
    assert (bench.messages, bench.source.played) == ([], "")
    bench.play("loopMIDI", 69)
    assert bench.heard == [69]


def test_a_note_repeated_quickly_is_not_taken_for_the_echo_of_thru(bench):
    bench.listen("WARBL", "Synth")
    bench.source.thru = MidiOutput("Synth").pass_on
    bench.play("WARBL", 69, 67, 69, 67, 69, each_s=0.03)
    assert bench.heard == [data[1] for data in bench.sent[::2]] == [69, 67, 69, 67, 69]


def test_an_input_that_will_not_open_is_named_and_tried_again(bench):
    refusal = "Cannot open WARBL. Close any other program that is using it, or plug it in again."
    bench.plug("WARBL")
    bench.devices["WARBL"].is_busy = True
    bench.listen()
    assert bench.said == [("waiting", refusal)]
    bench.plug("Scarlett")
    bench.wait(2)
    assert bench.hints == [refusal]
    bench.devices["WARBL"].is_busy = False
    bench.wait(1)
    bench.play("WARBL", 69)
    assert bench.heard == [69]


def test_unplugging_is_said_though_windows_renumbers_an_idle_input(bench):
    bench.listen("WARBL 0", "Scarlett 1")
    bench.play("WARBL 0", 69)
    bench.devices = {"Scarlett 0": bench.devices["Scarlett 1"]}
    bench.wait(2)
    assert bench.said[-1] == UNPLUGGED
    bench.plug("WARBL 1")
    bench.wait(1)
    assert bench.said[-2:] == [UNPLUGGED, ("listening", "WARBL")]


@pytest.mark.parametrize("is_exclusive", [False, True])
@pytest.mark.parametrize(("away", "seconds", "back_s"), [("sleep", 3600, 0.1), ("stall", 2, 0.6), ("wait", 0, 11)])
def test_a_replug_between_two_looks_is_heard_again(bench, away, seconds, back_s, is_exclusive):
    bench.listen("WARBL")
    bench.play("WARBL", 69)
    bench.plug("WARBL")
    bench.devices["WARBL"].is_exclusive = is_exclusive
    getattr(bench, away)(seconds)
    bench.wait(back_s)
    bench.play("WARBL", 71)
    assert (bench.heard, bench.said) == ([69, 71], [("listening", "WARBL")])
    assert len(bench.clients) == 2  # one for the list, and one for the port


def test_an_input_that_windows_cannot_close_is_never_deleted_and_the_next_is_heard(bench):
    bench.fails_to_close = True
    bench.listen("WARBL")
    bench.play("WARBL", 69)
    bench.devices.clear()
    bench.wait(1)
    bench.plug("WARBL")
    bench.wait(1)
    bench.play("WARBL", 71)
    assert (bench.heard, bench.said[1:]) == ([69, 71], [UNPLUGGED, ("listening", "WARBL")])


ALSA_CLIENTS = """Client info
  cur  clients : 4

Client  14 : "Midi Through" [Kernel]
  Port   0 : "Midi Through Port-0" (RWe-)
    Connecting To: 129:0
Client  24 : "WARBL" [Kernel]
  Port   0 : "WARBL MIDI 1" (RWeX)
    Connecting To: {}
    Connected From: 129:0
  Port   1 : "WARBL MIDI 2" (RWeX)
    Connecting To: 129:0
Client 128 : "FLUID Synth" [User]
Client 129 : "livecoach" [User]
"""


def test_alsa_shows_a_replug_between_two_looks_at_the_next(monkeypatch, tmp_path):
    bench, name = Bench(monkeypatch, "alsa"), "WARBL:WARBL MIDI 1 24:0"
    monkeypatch.setattr(backend, "_ALSA_CLIENTS", table := tmp_path / "clients")
    bench.while_opening = lambda: table.write_text(ALSA_CLIENTS.format("128:0, 129:0[r:0]"))
    bench.listen(name)
    bench.play(name, 69, each_s=2)
    bench.plug(name)
    table.write_text(ALSA_CLIENTS.format("128:0"))
    bench.wait(0.55)
    bench.play(name, 71, each_s=2)
    assert [(note.midi, round(note.duration_s)) for note in bench.notes] == [(69, 2), (71, 2)]


@pytest.mark.parametrize("step_s", [3600, -3600])
def test_setting_the_clock_cuts_no_note_and_hides_no_sleep(bench, step_s):
    bench.listen("WARBL")
    bench.send("WARBL", (0x90, 69, 100))
    bench.wait(0.1)
    bench.clock_set_on_s = step_s
    bench.wait(1)
    bench.send("WARBL", (0x80, 69, 0))
    bench.wait(0.1)
    assert [note.duration_s for note in bench.notes] == [pytest.approx(1.1, abs=0.051)]
    bench.plug("WARBL")
    bench.clock_set_on_s += step_s
    bench.sleep(60)
    bench.wait(0.1)
    bench.play("WARBL", 71)
    assert bench.heard == [69, 71]


def test_a_port_that_takes_one_client_is_kept_through_a_long_silence(bench):
    bench.listen("WARBL")
    bench.devices["WARBL"].is_exclusive = True
    bench.wait(3 * RENEW_S)
    bench.play("WARBL", 69)
    assert (bench.heard, bench.said, bench.hints, len(bench.clients)) == ([69], [("listening", "WARBL")], [], 2)


def test_notes_played_while_a_port_is_being_renewed_are_heard_once(bench):
    bench.listen("WARBL")
    midis = [71, 69]
    bench.while_opening = lambda: bench.send("WARBL", (0x90, midis[-1], 100), (0x80, midis.pop(), 0))
    bench.wait(RENEW_S + 1)
    assert bench.heard == [69, 71]


def test_an_idle_input_is_not_renewed_while_the_instrument_plays(bench):
    bench.listen("WARBL", "Scarlett")
    (client,) = bench.devices["Scarlett"].clients
    bench.play("WARBL", *[69] * 12, each_s=1)
    assert bench.devices["Scarlett"].clients == [client]
    bench.wait(RENEW_S)
    assert client not in bench.clients


def test_a_stall_does_not_cut_the_note_being_held(bench):
    bench.listen("WARBL")
    bench.send("WARBL", (0x90, 69, 100))
    bench.wait(0.1)
    bench.stall(2)
    bench.wait(1)
    bench.send("WARBL", (0x80, 69, 0))
    bench.wait(0.1)
    assert [note.duration_s for note in bench.notes] == [pytest.approx(3.1, abs=0.051)]


@pytest.mark.parametrize("rest_s", [0, 0.004, 0.011, 9, 25.007])
def test_a_gracenote_after_a_rest_keeps_its_length(bench, rest_s):
    bench.listen("WARBL")
    bench.wait(rest_s)
    began_s = bench.now_s
    bench.play("WARBL", 79, 69, 74, each_s=0.012)
    assert [note.duration_s for note in bench.notes] == pytest.approx([0.012] * 3, abs=0.0002)
    assert bench.notes[0].onset_s == pytest.approx(began_s, abs=0.051)


def test_it_polls_often_only_while_there_is_playing(bench):
    def polls_in_a_second():
        before = bench.polls
        bench.wait(1)
        return bench.polls - before

    bench.listen("WARBL")
    rates = [polls_in_a_second()]
    bench.play("WARBL", 69)
    for rest_s in (0, 10, 60):
        bench.wait(rest_s)
        rates.append(polls_in_a_second())
    assert rates == pytest.approx([20, 1000, 100, 20], abs=1)


def test_against_the_metronome_a_first_note_is_timed_closely(bench):
    bench.listen("WARBL")
    bench.source.has_metronome = True
    bench.wait(1.045)
    began_s = bench.now_s
    bench.play("WARBL", 69)
    assert bench.notes[0].onset_s == pytest.approx(began_s, abs=0.01)


def test_a_burst_fits_in_the_drivers_queue_and_an_overflow_leaves_no_note_hanging(bench):
    bench.listen("WARBL")
    for midi, pressures in ((69, 4000), (71, QUEUE_MESSAGES)):
        bench.send("WARBL", (0x90, midi, 100), *[(0xD0, 9)] * pressures, (0x80, midi, 0))
        bench.wait(1)
        assert bench.heard[-1] == midi
        assert (bench.messages[-1].data == bytes((0x80, midi, 0))) == (midi == 69)


@pytest.mark.parametrize("away", ["unplugged", "asleep"])
def test_a_note_a_bend_and_a_pedal_end_with_the_connection_and_the_range_stays(bench, away):
    bench.listen("WARBL")
    bench.source.thru = lambda messages: bench.sent.extend(each.data for each in messages)
    bench.send("WARBL", *RANGE_OF_TWELVE, HALF_UP, (0xB0, 64, 127), (0x90, 60, 100))
    bench.wait(0.2)
    if away == "unplugged":
        bench.devices.clear()
    else:
        bench.sleep(60)
    bench.wait(0.6)
    assert bench.heard == [66]
    assert {b"\xb0\x7b\x00", b"\xb0\x79\x00"} <= set(bench.sent)
    keys = PolyphonicReader()
    assert [each.down for m in bench.messages for each in keys.push(m) if isinstance(each, Pedal)] == [True, False]
    bench.plug("WARBL")
    bench.sleep(60)
    bench.wait(0.6)
    bench.play("WARBL", 62)
    bench.send("WARBL", HALF_UP)
    bench.play("WARBL", 62)
    assert bench.heard == [66, 62, 68]


def test_each_input_has_its_own_controllers_from_before_it_is_taken(bench):
    bench.listen("Keys", "Cable")
    bench.send("Keys", *RANGE_OF_TWELVE, HALF_UP)
    bench.send("Cable", HALF_UP)
    for name in ("Keys", "Cable"):
        bench.play(name, 60)
        bench.wait(3)
    bench.send("Keys", CENTRE)
    bench.play("Cable", 62)
    assert bench.heard == [66, 61, 63]
