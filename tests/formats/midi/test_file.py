import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from livecoach.errors import FileError
from livecoach.formats.midi import file as midi
from livecoach.music.note import Message

NOTES = "60 90 45 64  60 45 00"
END = "00 FF 2F 00"


def chunk(name, body):
    return name + struct.pack(">I", len(body)) + body


def file(*tracks, kind=1, division=96, declared=None, before=b""):
    header = chunk(b"MThd", struct.pack(">HHH", kind, declared or len(tracks), division))
    return header + before + b"".join(chunk(b"MTrk", bytes.fromhex(track + END)) for track in tracks)


def times(data):
    return [round(message.time_s, 4) for message in midi.read(data).messages()]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (file(NOTES, kind=0), [0.5, 1]),
        (b"RIFF\0\0\0\0RMIDdata\0\0\0\0" + file(NOTES), [0.5, 1]),
        (file("00 FF 51 03 0F 42 40" + NOTES, division=0xE728), [0.096, 0.192]),
        (file("60 FF 60 01 00" + NOTES), [1, 1.5]),
        (file("00 FF 59 02 20 09" + NOTES), [0.5, 1]),
        (file("60 F0 02 01 F7" + NOTES), [1, 1.5]),
        (file(NOTES, before=chunk(b"XFIH", b"abc")), [0.5, 1]),
        (file("60 FF 51 03 0F 42 40", NOTES), [0.5, 1.5]),
        (file(NOTES, "30 91 30 64"), [0.25, 0.5, 1]),
        (file(NOTES, NOTES, kind=2), [0.5, 1, 1.5, 2]),
        (file("60 90 45 FF"), [0.5]),
    ],
    ids=[
        "type 0",
        "riff",
        "smpte",
        "unknown meta",
        "bad key",
        "sysex",
        "unknown chunk",
        "tempo change",
        "tracks",
        "type 2",
        "high byte",
    ],
)
def test_times_are_right(data, expected):
    assert times(data) == expected
    assert midi.read(data).warnings == []


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (file(NOTES)[:-5], [0.5]),
        (file(NOTES, declared=3), [0.5, 1]),
        (file("00 FF 51 03 00 00 00" + NOTES), [0.5, 1]),
        (file("00 FF 51 01 07" + NOTES), [0.5, 1]),
    ],
    ids=["truncated", "tracks missing", "tempo 0", "short tempo"],
)
def test_a_faulty_file_gives_what_it_holds_and_a_warning(data, expected):
    assert times(data) == expected
    assert len(midi.read(data).warnings) == 1


@pytest.mark.parametrize("data", [b"hello", file(NOTES, division=0)])
def test_what_cannot_be_timed_is_refused(data):
    with pytest.raises(FileError, match="Export it again"):
        midi.read(data)


def test_what_is_written_reads_back_to_a_tenth_of_a_millisecond():
    messages = [Message(1.0003, b"\x90\x45\x64"), Message(1.0221, b"\xe0\x00\x50"), Message(4000.5, b"\x80\x45\x00")]
    assert [(round(time_s, 4), data) for time_s, data in midi.read(midi.write(messages)).messages()] == messages


@given(st.binary(max_size=80))
def test_any_track_gives_messages_in_order(body):
    messages = midi.read(file(body.hex())).messages()
    assert messages == sorted(messages, key=lambda message: message.time_s)
    assert all(max(message.data[1:]) < 128 for message in messages)
