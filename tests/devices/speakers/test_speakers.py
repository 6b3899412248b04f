"""The sound process, with a stand-in sound card."""

import os
import signal
import sys
import time
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from livecoach.devices import microphone
from livecoach.devices.sound import LIVE, RATE, Cue, Voicing
from livecoach.devices.speakers import process as sound_process
from livecoach.devices.speakers.client import Speakers
from livecoach.errors import DeviceError
from livecoach.live.transport.playback import SoundOutput
from livecoach.music.instruments import BAGPIPE_PROGRAM, PIPES
from livecoach.review.compare import reference
from simulators.rig import wait_for
from tests.devices.loudspeaker import size_at
from tests.support import pipe_notes, refusal, run, write_take

HELD_E = reference.as_messages(pipe_notes("E:50000", 0), PIPES)


def hold_low_a(speakers):
    for content in (Voicing(BAGPIPE_PROGRAM), bytes((0x90, 69, 100))):
        speakers.cue(Cue(LIVE, time.perf_counter(), content))


def test_with_no_speakers_one_line_says_so(loudspeaker):
    (loudspeaker.folder / "unplugged").touch()
    with pytest.raises(DeviceError, match=r"^No speakers were found\. Check the sound settings, or choose a MIDI"):
        Speakers()


def test_speakers_that_go_are_waited_for_and_a_busy_computer_gets_a_longer_buffer(loudspeaker):
    said = []
    with closing(Speakers()) as speakers:
        speakers.complain = said.append
        hold_low_a(speakers)
        loudspeaker.hears(238)
        (loudspeaker.folder / "unplugged").touch()
        wait_for(lambda: said)
        (loudspeaker.folder / "unplugged").unlink()
        (loudspeaker.folder / "busy").touch()
        wait_for(lambda: len(said) == 2)
        loudspeaker.hears(238)
    assert [each["latency"] for each in loudspeaker.streams] == [0.02, 0.02, 0.04, 0.08]
    assert said == [
        "The speakers stopped. Check the sound settings; livecoach keeps trying them.",
        "The sound keeps breaking up. Close other programs.",
    ]
    assert not speakers.is_open


def test_one_break_changes_nothing_and_a_calm_minute_brings_back_the_short_buffer():
    buffer = sound_process.Buffer()
    for time_s in (1.0, 1.001, 1.002, 1.003, 5.0):
        buffer.broke(time_s)
    assert not buffer.adapt(6.0, is_silent=True)
    buffer.broke(9.0)
    assert (buffer.adapt(9.1, is_silent=False), buffer.length_s) == (True, 0.04)
    assert not (buffer.adapt(60.0, is_silent=True) or buffer.adapt(80.0, is_silent=False))
    assert (buffer.adapt(81.0, is_silent=True), buffer.length_s) == (True, 0.02)


def test_a_sound_process_that_dies_is_reported_and_the_next_passage_starts_another(loudspeaker):
    said = []
    with closing(SoundOutput("", None, said.append, "pipes")) as sound:
        sound.open()
        os.kill(loudspeaker.streams[0]["process"], signal.SIGTERM)
        wait_for(lambda: said and not sound._speakers.is_open)
        sound.play(HELD_E)
        loudspeaker.hears(714)
        sound.hush()
        loudspeaker.falls_silent()
    assert said == ["The sound has stopped. Choose the speakers again in the settings, or start livecoach again."]


class Windows:
    """It stands in for PortAudio there, which lists each device under MME and again under WASAPI."""

    PortAudioError = OSError
    default = SimpleNamespace(device=(0, 1))

    def __init__(self, refuses=()):
        self.opened, self._refuses = [], refuses

    def query_hostapis(self):
        return [{"name": "MME"}, {"name": "Windows WASAPI", "devices": [2, 3, 4], "default_input_device": 4,
                                  "default_output_device": 3}]  # fmt: skip

    def query_devices(self):
        names = {0: "Microphone Array (Realtek High ", 2: "Headset", 4: "Microphone Array (Realtek High Definition)"}
        return [
            {"name": name, "index": index, "max_input_channels": 2, "default_samplerate": 48_000}
            for index, name in names.items()
        ]

    def WasapiSettings(self, auto_convert):
        return SimpleNamespace(auto_convert=auto_convert, _streaminfo=SimpleNamespace(streamOption=0))

    def OutputStream(self, _rate, _block, device, _channels, _kind, _latency, extra, callback):
        self.opened.append((device, extra and (extra.auto_convert, extra._streaminfo.streamOption)))
        if len(self.opened) in self._refuses:
            raise OSError
        return SimpleNamespace(start=lambda: self.on_start(callback), close=lambda: None)

    def InputStream(self, *arguments, callback):
        return self.OutputStream(*arguments, callback)

    def on_start(self, callback):
        if callback:
            callback(np.zeros((8, 1)), 8, None, SimpleNamespace(input_overflow=False, input_underflow=False))


@pytest.mark.parametrize(("refuses", "tried"), [((), [(3, (True, 0))]), ((1,), [(3, (True, 0)), (None, None)])])
def test_on_windows_the_speakers_are_opened_through_wasapi_if_it_works(refuses, tried):
    sound_process.open_stream(library := Windows(refuses), 0.02, None)
    assert library.opened == tried


@pytest.mark.parametrize("name", ["default", "Microphone Array (Realtek High "])
@pytest.mark.parametrize("refusals", [0, 1, 2])
def test_on_windows_the_microphone_is_opened_raw_through_wasapi_if_it_works(monkeypatch, name, refusals):
    monkeypatch.setitem(sys.modules, "sounddevice", library := Windows(range(refusals + 1)))
    assert microphone.names() == ["Microphone Array (Realtek High Definition)", "Headset"]
    with closing(microphone.Microphone(name).blocks()) as blocks:
        assert len(next(blocks)[0].samples) == 8
    assert library.opened == [(4, (True, 1)), (4, (True, 0)), (0, None)][: refusals + 1]


def test_thru_speakers_sounds_a_take_and_play_has_the_same_voice(loudspeaker, tmp_path):
    card = {"PYTHONPATH": os.pathsep.join(sys.path)}
    take = write_take(tmp_path / "take.mid", pipe_notes("LA:100 E:600", 0.1, low_a=58))
    run("practice", "--replay", take, "--headless", "--thru", "speakers", "--sound", "pipes", env=card)
    assert size_at(np.trim_zeros(loudspeaker.samples)[RATE // 4 : RATE // 2], 714) > 0.01
    run("play", "the scale", "--bars", "1", "--bpm", "60", "--sound", "pipes", "-o", tmp_path / "scale.wav")
    low_g = soundfile.read(tmp_path / "scale.wav")[0][RATE // 10 : RATE // 3]
    assert min(size_at(low_g, 476 * 7 / 8), size_at(low_g, 238)) > 0.01
    (loudspeaker.folder / "unplugged").touch()
    assert "No speakers" in refusal("practice", "--replay", take, "--headless", "--thru", "speakers", env=card)
