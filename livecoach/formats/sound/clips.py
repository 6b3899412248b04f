"""Short stretches of a sound file: cut out, slowed without changing pitch, and packed small for a web page."""

import io
import math
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from livecoach.formats.sound import decoding
from livecoach.formats.sound import reader as audio

_SLOWEST_STEP = 0.5
"""The slowest speed of FFmpeg's `atempo` filter. It takes several in a row to go slower."""
_TAIL_S = 0.2
"""This much silence is added to push the last of the sound through the `atempo` filter. Chosen."""


def cut(path: Path, start_s: float, end_s: float, rate: int, speed: float = 1.0) -> np.ndarray:
    """Cut out a stretch as one channel, at the given rate and speed. Whatever lies outside the file is silence."""
    from_s = max(0.0, start_s)
    with decoding.opened(path) as track:
        samples = np.zeros(round((end_s - start_s) * track.rate), np.float32)
        at = round((from_s - start_s) * track.rate)
        for block in audio.seconds(track, from_s):
            if at >= len(samples):
                break
            samples[at : at + len(block)] = block[: len(samples) - at]
            at += len(block)
        padded = np.pad(samples, (0, round(_TAIL_S * track.rate)))
        return _filtered(padded, track.rate, rate, speed)[: round((end_s - start_s) / speed * rate)]


def _filtered(samples: np.ndarray, from_rate: int, rate: int, speed: float) -> np.ndarray:
    av = decoding.pyav()
    graph, steps = av.filter.Graph(), math.ceil(math.log(speed, _SLOWEST_STEP))
    graph.link_nodes(
        graph.add_abuffer(sample_rate=from_rate, format="flt", layout="mono", time_base=Fraction(1, from_rate)),
        *(graph.add("atempo", str(speed ** (1 / steps))) for _ in range(steps)),
        graph.add("aformat", f"sample_fmts=flt:sample_rates={rate}"),
        graph.add("abuffersink"),
    ).configure()
    graph.push(_frame(samples, from_rate))
    graph.push(None)
    pieces = []
    try:
        while True:
            pieces.append(graph.pull().to_ndarray()[0])
    except EOFError:
        return np.concatenate(pieces)


def mp3(samples: np.ndarray, rate: int, bits_per_s: int) -> bytes:
    """Encode as MP3, the one compressed kind that every browser plays.

    At a constant bit rate, browsers can seek in it exactly.
    """
    buffer = io.BytesIO()
    with decoding.pyav().open(buffer, "w", format="mp3") as file:
        stream = file.add_stream("libmp3lame", rate, {"compression_level": "7"}, layout="mono", bit_rate=bits_per_s)
        file.mux([*stream.encode(_frame(samples, rate)), *stream.encode()])
    return buffer.getvalue()


def _frame(samples: np.ndarray, rate: int) -> Any:
    frame = decoding.pyav().AudioFrame.from_ndarray(samples[None].astype(np.float32), "flt", "mono")
    frame.rate, frame.time_base, frame.pts = rate, Fraction(1, rate), 0
    return frame
