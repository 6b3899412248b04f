"""The sound in one local file, through PyAV, as samples on the recording's own clock."""

import importlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from livecoach.errors import FileError
from livecoach.formats.sound import content
from livecoach.formats.sound.cut_short import is_cut_short

_CONTAINERS = "aac,ac3,aiff,amr,asf,au,avi,caf,eac3,flac,matroska,mov,mp3,mpeg,mpegts,ogg,w64,wav,wv"
"""FFmpeg's names for the containers that hold their own sound.

Playlists and the like point elsewhere, and are left out.
"""
_ONLY_THIS_FILE = {"format_whitelist": _CONTAINERS, "protocol_whitelist": "none"}
_LENGTH_IS_GUESSED = ("aac", "ac3", "eac3", "amr", "mp3", "mpeg", "mpegts")
"""FFmpeg guesses these formats' lengths from the bit rate, so falling short is no sign of damage."""
_PLAIN_SAMPLES = ("wav", "w64", "aiff", "au", "caf")
"""These containers may hold samples as they are, so that the file's size bears out the length in its header."""
_UNDECLARED_PRIMING = {"aac": 1024, "mp3": 1105}
"""Samples of silence that every encoder of the kind begins with, for a file that does not say how many it has."""

_LOWEST_RATE, _HIGHEST_RATE, _USUAL_RATE = 8_000, 384_000, 48_000
"""Sound whose rate is outside the lowest and the highest is resampled to the usual rate."""
_HOPELESS_RATE = 4_000
"""Below this sample rate there is too little of any note to know it by."""
_ROUNDING_S = 0.005
"""Timestamps nearer than this are the same. Chosen."""
_JITTER_S = 0.2
"""A browser's recorder stamps its sound by the wall clock, so a smaller jump in the stamps loses nothing. Chosen."""
_LONGEST_HOLE_S = 60.0
"""A larger jump is a damaged stamp, or another recording joined on. Chosen."""
_SHORTFALL_S = 0.5
"""A file was cut short if its sound ends more than this long before the length that it declares. Chosen."""
_RUN_UP_S = 0.5
"""This much sound is decoded and thrown away after a seek, since each frame leans on those before it. Chosen."""
_FULL_SCALE_16_BIT = np.float32(2**15)
_PYAV_THAT_BEARS_ANY_TAG = 19


def pyav() -> Any:
    try:
        library = importlib.import_module("av")
    except ImportError:
        raise FileError(
            'Sound files need the audio extra. In the livecoach folder, run: pip install ".[audio]"'
        ) from None
    library.logging.set_level(None)  # what a decoder has to say means nothing to a musician
    return library


class Track:
    """The sound in an open file. Read it once."""

    def __init__(self, container: Any, stream: Any, file: BinaryIO) -> None:
        self._av, self._container, self._stream, self._file = pyav(), container, stream, file
        self._bytes = os.fstat(file.fileno()).st_size
        self.rate = _rate(stream) if _LOWEST_RATE <= _rate(stream) <= _HIGHEST_RATE else _USUAL_RATE
        self.is_damaged = False
        self._packets = container.demux(stream)
        first = next(self._packets)
        self._packets = chain([first], self._packets)
        start_s = max(0, container.start_time or 0) / self._av.time_base
        self._zero_s = start_s + self._undeclared_priming_s(first, start_s)
        """The stamp at which a media player's clock reads zero. An encoder's priming comes before it."""
        self._next_s: float | None = None
        """When the next frame should begin."""
        self._skipped_a_packet = False

    def _undeclared_priming_s(self, first: Any, start_s: float) -> float:
        begins_at_zero = first.pts is None or abs(first.pts * self._stream.time_base - start_s) < _ROUNDING_S
        # Before 16, PyAV cannot show what a packet declares. Older Macs with Apple silicon get no later wheel.
        if not begins_at_zero or (hasattr(first, "has_sidedata") and first.has_sidedata("skip_samples")):
            return 0.0
        return float(_UNDECLARED_PRIMING.get(self._stream.codec_context.codec.canonical_name, 0) / _rate(self._stream))

    @property
    def certain_s(self) -> float:
        """The track's length, if that is known without reading it, as a WAV's is from its size. Otherwise 0."""
        codec = self._stream.codec_context
        if self._container.format.name not in _PLAIN_SAMPLES or not codec.name.startswith("pcm_"):
            return 0.0
        held_s = 8 * self._bytes / codec.bit_rate if codec.bit_rate else 0.0
        return min(held_s, float((self._stream.duration or 0) * self._stream.time_base))

    @property
    def share_read(self) -> float:
        if self._stream.duration and self._next_s is not None:
            return min(1.0, max(0.0, self._next_s / float(self._stream.duration * self._stream.time_base)))
        return min(1.0, self._file.tell() / self._bytes)

    def pieces(self, from_s: float = 0.0) -> Iterator[np.ndarray]:
        """Samples by channels, without a break from `from_s` to the end. What is missing is silence."""
        if from_s > _RUN_UP_S:
            self._seek(from_s - _RUN_UP_S)
        unwanted = 0
        for hole_s, piece in self._stretches(from_s):
            hole = round(hole_s * self.rate)
            for start in range(0, hole, self.rate):
                yield np.zeros((min(self.rate, hole - start), piece.shape[1]), np.float32)
            unwanted += max(0, -hole)
            if unwanted < len(piece):
                yield piece[unwanted:]
            unwanted = max(0, unwanted - len(piece))
        self.is_damaged |= self._fell_short()

    def _seek(self, time_s: float) -> None:
        try:
            self._container.seek(round((self._zero_s + time_s) / self._stream.time_base), stream=self._stream)
        except self._av.FFmpegError:
            return  # then it is read from the beginning
        self._packets = self._container.demux(self._stream)

    def _stretches(self, from_s: float) -> Iterator[tuple[float, np.ndarray]]:
        """Yield the time missing before each piece, and the piece. The time is negative if the first begins early."""
        resampler, set_for, hole_s = None, None, 0.0
        for frame in self._frames():
            hole_s += self._hole_before(frame, from_s)
            if frame.format.name == "s16" and frame.rate == self.rate:  # as most are, and quicker with no resampler
                yield hole_s, _samples(frame, np.int16) / _FULL_SCALE_16_BIT
                hole_s = 0.0
                continue
            frame.pts = None
            if (kind := (frame.format.name, frame.layout.name, frame.rate)) != set_for:
                resampler, set_for = self._av.AudioResampler("flt", frame.layout, self.rate), kind
            assert resampler
            for each in resampler.resample(frame):
                yield hole_s, _samples(each, np.float32)
                hole_s = 0.0

    def _hole_before(self, frame: Any, from_s: float) -> float:
        expected_s = from_s if self._next_s is None else self._next_s
        hole_s = 0.0 if frame.time is None else frame.time - self._zero_s - expected_s
        begins_early = self._next_s is None and hole_s < 0
        smallest_s = _ROUNDING_S if self._next_s is None or self._skipped_a_packet else _JITTER_S
        if not (begins_early or smallest_s < hole_s < _LONGEST_HOLE_S):
            hole_s = 0.0
        self.is_damaged |= self._next_s is not None and hole_s > 0
        self._next_s, self._skipped_a_packet = expected_s + hole_s + frame.samples / frame.rate, False
        return hole_s

    def _frames(self) -> Iterator[Any]:
        try:
            for packet in self._packets:
                try:
                    yield from (frame for frame in packet.decode() if frame.samples and frame.rate >= _HOPELESS_RATE)
                except self._av.FFmpegError:
                    self.is_damaged = self._skipped_a_packet = True
        except (self._av.FFmpegError, IndexError):  # PyAV's IndexError is for a stream that appears half-way
            self.is_damaged = True

    def _fell_short(self) -> bool:
        if self._container.format.name in _LENGTH_IS_GUESSED:
            return False
        if self._stream.duration:
            declared_s = float(self._stream.duration * self._stream.time_base)
        else:  # a video's pictures may outlast its sound
            declared_s = 0 if self._container.streams.video else (self._container.duration or 0) / self._av.time_base
        return bool((self._next_s or 0.0) < declared_s - _SHORTFALL_S)


def _rate(stream: Any) -> int:
    """A stream's sample rate, or 0 for sound that has no decoder."""
    return int(stream.codec_context.sample_rate) if stream.codec_context else 0


def _samples(frame: Any, kind: type[np.generic]) -> np.ndarray:
    """The samples of a frame whose channels are interleaved, as an array of samples by channels."""
    return np.frombuffer(frame.planes[0], kind, frame.samples * frame.layout.nb_channels).reshape(frame.samples, -1)


@contextmanager
def opened(path: Path) -> Iterator[Track]:
    """Open a file's sound.

    PyAV is given an open file with no name, so the content alone decides the format. It may open nothing else.
    """
    av = pyav()
    try:
        descriptor = os.open(path, os.O_RDONLY | getattr(os, "O_BINARY", 0))
    except FileNotFoundError:
        raise FileError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        raise FileError(f"{path}: {error.strerror}. Check that you may read it.") from None
    with os.fdopen(descriptor, "rb") as file:
        try:
            with av.open(_Nameless(file), container_options=_ONLY_THIS_FILE, **_any_tags(av)) as container:
                track = Track(container, _sound_of(container, path), file)
                track.is_damaged = is_cut_short(path)
                yield track
        except av.FFmpegError:
            raise FileError(_why_unreadable(path)) from None


def _any_tags(av: Any) -> dict[str, str]:
    """A title need not be UTF-8. An older PyAV must be told to bear that, and a newer one refuses to be told."""
    return {} if int(av.__version__.partition(".")[0]) >= _PYAV_THAT_BEARS_ANY_TAG else {"metadata_errors": "ignore"}


class _Nameless:
    def __init__(self, file: BinaryIO) -> None:
        self._file, self.read, self.tell = file, file.read, file.tell

    def seek(self, offset: int, whence: int) -> int:
        """A damaged file may ask for a place before its start. PyAV would print the traceback of an error here."""
        try:
            return self._file.seek(offset, whence)
        except (OSError, ValueError):
            return -1


def _sound_of(container: Any, path: Path) -> Any:
    """Choose the stream to read.

    An iPhone's video may have a track of spatial sound, which cannot be decoded, beside the ordinary one.
    """
    if not container.streams.audio:
        if container.streams.video:
            raise FileError(f"{path} is a video with no sound. Record it again with the microphone on.")
        raise FileError(_why_unreadable(path))
    readable = [stream for stream in container.streams.audio if _rate(stream)]
    if not readable:
        raise FileError(f"{path} holds sound that is damaged, or of a kind that cannot be read. Save it again as WAV.")
    stream = next((each for each in readable if each.disposition & pyav().stream.Disposition.default), readable[0])
    if _rate(stream) < _HOPELESS_RATE:
        raise FileError(f"{path} is sampled at {_rate(stream)} Hz, too coarsely to hold notes. Record it at 44100 Hz.")
    return stream


def _why_unreadable(path: Path) -> str:
    start = content.head(path)
    if start[4:8] == b"ftyp" or start[:4] == b"caff":  # an MP4 or its kin, whose index is written last
        return f"{path} is damaged, or was cut short while being saved or copied. Copy it from the phone again."
    return f"{path} is not a MIDI file, nor sound or video that can be read. Save it again as MIDI, WAV, MP3 or M4A."
