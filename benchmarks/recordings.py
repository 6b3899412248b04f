"""Reading an hour's voice memo: its speed, its memory, and how long a passage from its end takes to fetch."""

import tempfile
import time
from pathlib import Path

import av
import numpy as np

from benchmarks.common import resident_mb
from livecoach.formats.sound import reader as audio
from livecoach.review.own_sound import OwnSound

_RATE, _HOUR_S, _LOOP_S = 44_100, 3600, 10


def write_memo(path: Path) -> None:
    """Ten seconds of a noisy tone are encoded once, and their packets repeated."""
    clock_s = np.arange(_LOOP_S * _RATE) / _RATE
    samples = 0.3 * np.sin(2 * np.pi * 470 * clock_s) + np.random.default_rng(0).normal(0, 0.01, len(clock_s))
    frame = av.AudioFrame.from_ndarray(samples[None].astype(np.float32), "flt", "mono")
    frame.rate = _RATE
    with av.open(str(path), "w") as file:
        stream = file.add_stream("aac", _RATE, layout="mono", bit_rate=64_000)
        bodies, size = [bytes(packet) for packet in stream.encode(frame)], stream.codec_context.frame_size
        for at in range(_HOUR_S * _RATE // size):
            packet = av.Packet(bodies[at % len(bodies)])
            packet.stream, packet.time_base = stream, stream.codec_context.time_base
            packet.pts = packet.dts = at * size
            file.mux(packet)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_memo(path := Path(folder) / "memo.m4a")
        began_s = time.process_time()
        with audio.read(path, []) as (_, blocks):
            memory_mb = [resident_mb() for second, _ in enumerate(blocks) if second % 60 == 58]
        print(f"read at {_HOUR_S / (time.process_time() - began_s):.0f} times real time")
        print(f"memory after a minute {memory_mb[0]:.0f} MB, and after {len(memory_mb)} minutes {memory_mb[-1]:.0f} MB")
        began_s = time.process_time()
        OwnSound(path).passage(_HOUR_S - 10, _HOUR_S - 5, _RATE, speed=0.5)
        print(f"5 s from the end, at half speed: {1000 * (time.process_time() - began_s):.0f} ms")


if __name__ == "__main__":
    main()
