"""Files such as phones and recorders write."""

from fractions import Fraction

import av
import numpy as np

RATE = 44_100


def write(path, samples, container, codec, rate=RATE, layout="mono", video=False, delay_s=0.0, options=None):
    """`samples` are one channel at RATE, or None for a silent film. The sound begins `delay_s` after the pictures."""
    with av.open(str(path), "w", format=container, options=options or {}) as file:
        if video:
            pictures = file.add_stream("libvpx" if container == "webm" else "mpeg4", 2, width=32, height=32)
        if samples is not None:
            track = file.add_stream(codec, rate, layout=layout)
            track.codec_context.bit_rate = 12_200 if "amr" in codec else min(96_000, 3 * rate)
        if video:
            for _ in range(4):
                file.mux(pictures.encode(av.VideoFrame.from_ndarray(np.zeros((32, 32, 3), np.uint8))))
            file.mux(pictures.encode())
        if samples is not None:
            for start in range(0, len(samples), RATE // 10):
                frame = av.AudioFrame.from_ndarray(samples[None, start : start + RATE // 10], "flt", "mono")
                frame.rate, frame.time_base, frame.pts = RATE, Fraction(1, RATE), start + round(delay_s * RATE)
                file.mux(track.encode(frame))
            file.mux(track.encode())
    return path


def beeps(times_s, length_s, hertz=1000.0):
    """A twentieth of a second at each time."""
    clock_s = np.arange(round(length_s * RATE)) / RATE
    sounding = sum((time_s <= clock_s) & (clock_s < time_s + 0.05) for time_s in times_s)
    return (0.5 * np.sin(2 * np.pi * hertz * clock_s) * sounding).astype(np.float32)


def beeps_in(samples, rate):
    loud_s = np.flatnonzero(np.abs(samples) > 0.4 * np.abs(samples).max()) / rate
    return loud_s[np.diff(loud_s, prepend=-1) > 0.1].tolist()
