"""Sound files and videos, read a block at a time; and WAV, written."""

import io
import wave
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from livecoach import limits
from livecoach.errors import FileError
from livecoach.formats.sound import decoding, progress

DAMAGED = "the file is cut short or damaged; what it holds was read"
_LOUDEST = 4.0
"""Samples are clipped at this many times full scale. A file of floating-point samples can hold anything."""


@contextmanager
def read(path: Path, warnings: list[str], doing: str = "Listening to") -> Iterator[tuple[int, Iterator[np.ndarray]]]:
    """The sample rate, and one channel a second at a time. A file that breaks off gives what it holds, and a warning.

    A file may be read again, and gives the same. `doing` goes before its name on the progress bar.
    """
    with decoding.opened(path) as track, progress.watch(f"{doing} {path.name}") as report:
        if track.certain_s > limits.AUDIO_S:
            raise _too_long(path)

        def blocks() -> Iterator[np.ndarray]:
            for count, block in enumerate(seconds(track)):
                if count >= limits.AUDIO_S:
                    raise _too_long(path)
                yield block
                report(track.share_read)
            if track.is_damaged and DAMAGED not in warnings:
                warnings.append(DAMAGED)

        yield track.rate, blocks()


def _too_long(path: Path) -> FileError:
    return FileError(f"{path} is longer than {limits.AUDIO_S // 3600} hours. Split it into shorter takes.")


def seconds(track: decoding.Track, from_s: float = 0.0) -> Iterator[np.ndarray]:
    """One channel, in blocks of a second whatever the file's own are. The last may be shorter."""
    held: list[np.ndarray] = []
    count = 0
    for piece in track.pieces(from_s):
        if held and piece.shape[1] != held[0].shape[1]:
            held = [np.repeat(_tamed(held)[:, None], piece.shape[1], axis=1)]
        while count + len(piece) >= track.rate:
            room = track.rate - count
            yield _tamed([*held, piece[:room]])
            held, count, piece = [], 0, piece[room:]
        if len(piece):
            held.append(piece)
            count += len(piece)
    if held:
        yield _tamed(held)


def _tamed(pieces: list[np.ndarray]) -> np.ndarray:
    block = np.concatenate(pieces)
    block[np.isnan(block)] = 0
    return mono(np.clip(block, -_LOUDEST, _LOUDEST, out=block))


def mono(block: np.ndarray) -> np.ndarray:
    """The mean of the channels, unless they are out of phase and would cancel."""
    if block.shape[1] == 1:
        return block[:, 0]
    mean: np.ndarray = block.mean(axis=1)
    return mean if np.abs(mean).sum() >= 0.2 * np.abs(block[:, 0]).sum() else block[:, 0]


def pcm(samples: np.ndarray) -> bytes:
    return (np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes()


def open_wav(file: Any, rate: int) -> wave.Wave_write:
    writer = wave.open(file, "wb")  # noqa: SIM115
    writer.setparams((1, 2, rate, 0, "NONE", ""))
    return writer


def wav(samples: np.ndarray, rate: int) -> bytes:
    with open_wav(buffer := io.BytesIO(), rate) as writer:
        writer.writeframes(pcm(samples))
    return buffer.getvalue()
