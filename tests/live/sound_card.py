"""A stand-in for PortAudio, whose one microphone hears some sound at once, on a clock of its own."""

import sys
from queue import SimpleQueue
from types import SimpleNamespace

from livecoach.devices import microphone
from livecoach.live.microphone import MicSource
from livecoach.music.instruments import PIPES

RATE, BLOCK = 16_000, 128


def fit(monkeypatch, samples, lost=(), flagged=True, names=("Built-in",), on_end=lambda: None):
    """Each of `lost` is a start and a length, in seconds."""
    clock = SimpleNamespace(now_s=0.0)

    def play(callback):
        broken = False
        for at in range(0, len(samples), BLOCK):
            if any(start_s <= at / RATE < start_s + length_s for start_s, length_s in lost):
                broken = flagged
                continue
            clock.now_s = 100 + (at + BLOCK) / RATE
            flags = SimpleNamespace(input_overflow=broken, input_underflow=False)
            callback(samples[at : at + BLOCK, None], BLOCK, None, flags)
            broken = False

    library = SimpleNamespace(
        query_devices=lambda: [
            {"name": name, "index": at, "max_input_channels": 1, "default_samplerate": RATE}
            for at, name in enumerate(names)
        ],
        query_hostapis=list,
        default=SimpleNamespace(device=(len(names) - 1, 0)),
        InputStream=lambda *_, callback: SimpleNamespace(start=lambda: play(callback), close=on_end),
        PortAudioError=OSError,
        get_portaudio_version=lambda: (0, "PortAudio V19"),
    )
    monkeypatch.setitem(sys.modules, "sounddevice", library)
    monkeypatch.setattr(microphone, "time", SimpleNamespace(perf_counter=lambda: clock.now_s))


def heard(monkeypatch, samples, lost=(), flagged=True, playback_s=None):
    """All that a microphone delivers, with our own playback being sent between two times, if they are given."""
    ended, items = SimpleQueue(), []
    fit(monkeypatch, samples, lost, flagged, on_end=lambda: ended.put(None))
    monkeypatch.setattr(microphone, "_SILENT_DRIVER_S", 0.01)
    source = MicSource("default", PIPES)
    if playback_s:  # a block at a time, as when nothing is behind
        batches = source._microphone.blocks
        source._microphone.blocks = lambda: ([block] for batch in batches() for block in batch)
        source.deaf = lambda: playback_s[0] < source._heard_s < playback_s[1]
    source.start(items.append)
    ended.get(timeout=60)
    source.stop()
    return items
