"""Listen to what the sound process plays into a stand-in sound card."""

import json
import sys
from pathlib import Path

import numpy as np

from livecoach.devices.sound import RATE
from livecoach.devices.speakers import client as speakers
from simulators.rig import wait_for

_COMMAND = speakers.COMMAND


def strongest_hz(samples, low=50, high=8000):
    spectrum = np.abs(np.fft.rfft(samples * np.hanning(len(samples)), 10 * RATE))
    return (spectrum[round(10 * low) : round(10 * high)].argmax() + round(10 * low)) / 10


def size_at(samples, hertz):
    """Return the amplitude of one frequency."""
    window = np.hanning(len(samples))
    return 2 * abs((samples * window) @ np.exp(-2j * np.pi * hertz * np.arange(len(samples)) / RATE)) / window.sum()


class Loudspeaker:
    def __init__(self, monkeypatch, tmp_path):
        self.folder = tmp_path / "card"
        self.folder.mkdir()
        monkeypatch.setenv("LIVECOACH_TEST_CARD", str(self.folder))
        monkeypatch.setattr(sys, "path", [str(Path(__file__).with_name("card")), *sys.path])
        monkeypatch.setattr(speakers, "COMMAND", _COMMAND)

    @property
    def streams(self):
        return [json.loads(text) for path in sorted(self.folder.glob("*.json")) if (text := path.read_text())]

    @property
    def samples(self):
        """Those of the latest stream."""
        return np.fromfile(max(self.folder.glob("*.f32")), np.float32)

    def is_sounding(self, hertz, least=0.01):
        latest = self.samples[-RATE // 5 :]
        return len(latest) == RATE // 5 and size_at(latest, hertz) > least

    def hears(self, hertz):
        wait_for(lambda: self.is_sounding(hertz))

    def falls_silent(self):
        wait_for(lambda: not self.samples[-RATE // 20 :].any())
