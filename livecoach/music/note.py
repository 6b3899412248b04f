"""What was played: messages from an instrument, and the notes heard in them."""

from dataclasses import dataclass
from enum import Enum, StrEnum
from typing import NamedTuple

PITCH_CLASSES = ("C", "C#", "D", "Eb", "E", "F", "F#", "G", "G#", "A", "Bb", "B")

STEPS = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}
"""Each letter's semitones above C."""

A4, A4_HZ = 69, 440
"""Concert pitch, as a MIDI number and as a frequency."""

NOTE_OFF, NOTE_ON, CONTROL_CHANGE, PROGRAM_CHANGE, PITCH_BEND = 0x80, 0x90, 0xB0, 0xC0, 0xE0
KEY_PRESSURE, CHANNEL_PRESSURE = 0xA0, 0xD0
"""Kinds of MIDI message."""
KIND_BITS, CHANNEL_BITS = 0xF0, 0x0F
"""The halves of a message's first byte, its status."""
CHANNELS = 16
MOST_DATA = 127
"""The largest value of any byte after the status."""
DRUMS = 9
"""General MIDI's percussion channel, counted from 0."""
ALL_OFF = (120, 123)
"""The controllers that end every note."""
STUCK_S = 60.0
"""A note this long has lost its note-off. Chosen."""
DOUBTFUL = 0.75
"""A note less certain than this is never held against the player. Chosen."""
CLICK_HZ = (3400.0, 2600.0)
"""The pitches of our metronome's first beat of the bar and of its other beats.

The microphone recognises them as clicks. Chosen.
"""
USUAL_VELOCITY = 100
"""The velocity of a note whose source gives none. Chosen."""
SILENCE_S = 0.5
"""A gap this long ends a phrase. Chosen."""
LEGATO_S = 0.1
"""A shorter gap between notes is the instrument's, and no silence. Chosen."""
BREATH_S = 2.0
"""A silence up to this long may be a breath, and is no fault. Chosen."""
FRESH_START_S = 1.2
"""After a longer silence, the player may go on in another manner: openly, or up to tempo. Chosen."""
ROUNDING_QUARTERS = 1e-3
"""Score times this close are the same. Chosen."""


class Label(StrEnum):
    """What a played note was. The value is its name in JSON."""

    MELODY = "melody"
    GRACE = "grace"
    STRAY = "stray"


class Hand(int, Enum):
    """A keyboard player's hand. The value is the number of the staff that it usually reads."""

    RIGHT = 1
    LEFT = 2

    def __str__(self) -> str:
        return self.name.lower()


class Message(NamedTuple):
    """One MIDI message, on the clock of its recording."""

    time_s: float
    data: bytes

    @property
    def kind(self) -> int:
        return self.data[0] & KIND_BITS

    @property
    def channel(self) -> int:
        return self.data[0] & CHANNEL_BITS

    @property
    def has_two_values(self) -> bool:
        """Whether the message has two valid data bytes, as any well-formed note, controller or bend has."""
        return len(self.data) == 3 and self.data[1] <= MOST_DATA and self.data[2] <= MOST_DATA

    @property
    def starts_note(self) -> bool:
        return len(self.data) == 3 and self.data[0] & KIND_BITS == NOTE_ON and self.data[2] > 0

    @property
    def ends_note(self) -> bool:
        if len(self.data) != 3:
            return False
        kind = self.data[0] & KIND_BITS
        return kind == NOTE_OFF or (kind == NOTE_ON and self.data[2] == 0)


@dataclass(frozen=True, slots=True)
class NoteStart:
    """A note that has begun, and whose length is not yet known."""

    onset_s: float
    midi: int
    velocity: int = USUAL_VELOCITY


@dataclass(frozen=True, slots=True)
class Note:
    """A note that has ended."""

    onset_s: float
    duration_s: float
    midi: int
    velocity: int = USUAL_VELOCITY
    certainty: float = 1.0
    """How sure it is that the note was played at all. It is below 1 for a note picked out of sound."""

    @property
    def end_s(self) -> float:
        return self.onset_s + self.duration_s


@dataclass(frozen=True, slots=True)
class Pedal:
    time_s: float
    down: bool


NoteEvent = NoteStart | Note | Pedal


def time_of(item: Message | Note | NoteStart) -> float:
    """When something could first be known."""
    if isinstance(item, Message):
        return item.time_s
    return item.onset_s if isinstance(item, NoteStart) else item.end_s


def plain_name(midi: int) -> str:
    """Name a MIDI number in scientific pitch: 60 is C4."""
    return f"{PITCH_CLASSES[midi % 12]}{midi // 12 - 1}"


def to_messages(notes: list[Note]) -> list[Message]:
    """Write notes as note-ons and note-offs on channel 1, with each off ahead of an on at the same moment."""
    messages = []
    for note in notes:
        messages.append(Message(round(note.onset_s, 6), bytes((NOTE_ON, note.midi, note.velocity))))
        messages.append(Message(round(note.end_s, 6), bytes((NOTE_OFF, note.midi, 0))))
    return sorted(messages, key=lambda message: message.time_s)
