"""Standard MIDI files, in and out.

mido writes them. Reading is ours, because mido loses the time of unknown meta events, misreads SMPTE time, and
gives up on a whole file for a RIFF wrapper, a bad key signature or a missing end.
"""

import io
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from livecoach import limits
from livecoach.errors import FileError
from livecoach.music.note import CHANNEL_PRESSURE, KIND_BITS, MOST_DATA, NOTE_OFF, NOTE_ON, PROGRAM_CHANGE, Message

SUFFIXES = (".mid", ".midi", ".rmi", ".smf", ".kar")
TRACK_NAME, TEMPO, TIME_SIGNATURE, KEY_SIGNATURE, _END_OF_TRACK = 0x03, 0x51, 0x58, 0x59, 0x2F
_SYSEX, _ESCAPE, _META = 0xF0, 0xF7, 0xFF
_SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}
"""How many data bytes follow the status of a time code, a song position and a song select."""
_TOP_BIT = 0x80
"""Marks a status byte, and a byte of a number that has more to come."""
_SMPTE_BIT = 0x8000
_SEPARATE_PIECES = 2
"""The type of file whose tracks come one after another."""
DEFAULT_TEMPO = 500_000
TICKS_A_BEAT, _TICKS_A_SECOND = 5000, 10_000
"""The files that we write have these numbers of ticks, at the default tempo."""


class TrackEvent(NamedTuple):
    tick: int
    track: int
    data: bytes
    """A channel message, or 0xFF, the meta type and its body."""

    def meta(self, kind: int) -> bytes | None:
        return self.data[2:] if self.data[:2] == bytes((_META, kind)) else None


@dataclass
class MidiFile:
    events: list[TrackEvent] = field(default_factory=list)
    ticks_per_quarter: float = 480
    fixed_tick_s: float | None = None
    """The length of a tick if the file uses SMPTE time, which ignores tempo."""
    warnings: list[str] = field(default_factory=list)

    def messages(self) -> list[Message]:
        """The channel messages, in seconds."""
        messages = []
        tick_s = self.fixed_tick_s or DEFAULT_TEMPO / 1e6 / self.ticks_per_quarter
        base_tick, base_s = 0, 0.0
        for event in self.events:
            time_s = base_s + (event.tick - base_tick) * tick_s
            if event.data[0] != _META:
                messages.append(Message(time_s, event.data))
            elif not self.fixed_tick_s and (microseconds := tempo_of(event)):
                base_tick, base_s, tick_s = event.tick, time_s, microseconds / 1e6 / self.ticks_per_quarter
        return messages


def tempo_of(event: TrackEvent) -> int | None:
    body = event.meta(TEMPO)
    return int.from_bytes(body) if body and len(body) == 3 else None


def read(data: bytes) -> MidiFile:
    start = data.find(b"MThd", 0, 4096)
    if start < 0 or len(data) < start + 14:
        raise FileError("it is not a MIDI file. Export it again as a standard MIDI file.")
    length, kind, declared, division = struct.unpack_from(">IHHH", data, start + 4)
    file = _empty_file(division)
    tracks = begin = notes = 0
    whole = True
    for body, complete in _tracks(data, start + 8 + length):
        try:
            for event in _events(body, tracks, begin):
                file.events.append(event)
                if event.data[0] & KIND_BITS == NOTE_ON and event.data[2] > 0:
                    notes += 1
                _check_size(len(file.events), notes)
        except IndexError:
            complete = False
        whole &= complete
        tracks += 1
        if kind == _SEPARATE_PIECES and file.events:
            begin = file.events[-1].tick
    if not whole or tracks < declared:
        file.warnings.append("the file is cut short or damaged; what it holds was read")
    if any(event.meta(TEMPO) is not None and not tempo_of(event) for event in file.events):
        file.warnings.append("a tempo mark is faulty and was ignored")
    file.events.sort(key=lambda event: event.tick)
    return file


def _empty_file(division: int) -> MidiFile:
    """Make an empty file with the header's unit of time.

    The unit is ticks to the quarter, or SMPTE's frames to the second and ticks to the frame.
    """
    smpte = division & _SMPTE_BIT
    minus_frames, ticks_per_frame = divmod(division, 256)
    if not (ticks_per_frame if smpte else division):
        raise FileError("its header gives no unit of time. Export it again as a standard MIDI file.")
    if not smpte:
        return MidiFile(ticks_per_quarter=division)
    frames = 256 - minus_frames
    tick_s = 1 / ((30000 / 1001 if frames == 29 else frames) * ticks_per_frame)
    return MidiFile(ticks_per_quarter=DEFAULT_TEMPO / 1e6 / tick_s, fixed_tick_s=tick_s)


def _check_size(events: int, notes: int) -> None:
    if events > limits.MIDI_EVENTS:
        raise FileError(f"it holds more than {limits.MIDI_EVENTS:,} messages. Split it into shorter takes.")
    if notes > limits.RECORDING_NOTES:
        raise FileError(f"it holds more than {limits.RECORDING_NOTES:,} notes. Split it into shorter takes.")


def _tracks(data: bytes, at: int) -> Iterator[tuple[bytes, bool]]:
    while at + 8 <= len(data):
        name, length = struct.unpack_from(">4sI", data, at)
        if name == b"MTrk":
            yield data[at + 8 : at + 8 + length], at + 8 + length <= len(data)
        at += 8 + length


def _number(body: bytes, at: int) -> tuple[int, int]:
    value = 0
    for offset in range(4):
        value = value << 7 | body[at + offset] & MOST_DATA
        if body[at + offset] < _TOP_BIT:
            return value, at + offset + 1
    raise IndexError


def _events(body: bytes, track: int, tick: int) -> Iterator[TrackEvent]:
    """Yield a track's events, and raise IndexError where the track stops making sense."""
    at = running = 0
    while at < len(body):
        delta, at = _number(body, at)
        tick += delta
        status = running
        if body[at] & _TOP_BIT:
            status, at = body[at], at + 1
        if status == _META:
            kind = body[at]
            length, at = _number(body, at + 1)
            if kind in (TRACK_NAME, TEMPO, TIME_SIGNATURE, KEY_SIGNATURE, _END_OF_TRACK):
                yield TrackEvent(tick, track, bytes((_META, kind)) + body[at : at + length])
            at += length
        elif status in (_SYSEX, _ESCAPE):
            length, at = _number(body, at)
            at += length
        elif status > _SYSEX:
            at += _SYSTEM_DATA_BYTES.get(status, 0)
        elif not status:
            raise IndexError
        else:
            running, size = status, 1 if status & KIND_BITS in (PROGRAM_CHANGE, CHANNEL_PRESSURE) else 2
            yield TrackEvent(tick, track, bytes((status, *(min(MOST_DATA, body[at + n]) for n in range(size)))))
            at += size


def write(messages: list[Message]) -> bytes:
    """A type 0 file whose ticks are tenths of a millisecond."""
    import mido

    track = mido.MidiTrack([mido.MetaMessage("set_tempo", tempo=DEFAULT_TEMPO), *timed(messages)])
    mido.MidiFile(type=0, ticks_per_beat=TICKS_A_BEAT, tracks=[track]).save(file=(buffer := io.BytesIO()))
    return buffer.getvalue()


def timed(messages: list[Message], **changes: int) -> Iterator[Any]:
    """Yield the channel messages as mido's, each timed in ticks from the last and with any `changes` to its fields."""
    import mido

    last = 0
    for time_s, data in messages:
        if data and NOTE_OFF <= data[0] < _SYSEX and (message := mido.parse(data)):
            tick = max(last, round(time_s * _TICKS_A_SECOND))
            yield message.copy(time=tick - last, **changes)
            last = tick
