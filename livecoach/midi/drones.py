"""Take drones out of a stream of note messages.

A drone shows itself by sounding on beneath other notes. So a note that might be one, being lower than the tune so
far or on another channel, is held back until it has either ended or been played over.
"""

import math
from collections import deque
from itertools import islice
from typing import NamedTuple

from livecoach.midi.controllers import ends_all_notes
from livecoach.music.note import Message

PLAYED_OVER_S = 0.12
"""A note that is played over for longer than this is a drone: no change of note overlaps so long. Chosen."""
DRONE_BELOW_SEMITONES = 9
"""A drone is at least this far under a note of the tune. A tenor drone lies ten under Low G. Chosen."""
CHANTER_SPAN_SEMITONES = 14
"""The widest leap in a tune, from Low G to High A. Chosen."""
UNDER_THE_TUNE_SEMITONES = 5
"""A note no further than this under the tune's lowest is part of it, and is not held back. Chosen."""
TUNE_NOTES = 32
"""How many of the tune's latest notes show its range. Chosen."""
LOWEST_CHANTER_MIDI = 53
"""A note below this is taken for a drone, if nothing else settles the question. Chosen."""
LONE_DRONE_S = 1
"""A note below LOWEST_CHANTER_MIDI that ends before any tune is a drone only if it lasted longer than this. Chosen."""
MOST_WAITING_MESSAGES = 200
"""No more than this many messages are held back. Chosen."""


class ChannelNote(NamedTuple):
    channel: int
    midi: int


def _note_of(message: Message) -> ChannelNote | None:
    """The note that a message starts or ends, if any."""
    return ChannelNote(message.channel, message.data[1]) if message.starts_note or message.ends_note else None


def _ends(message: Message, note: ChannelNote | None) -> bool:
    if note is None or message.channel != note.channel:
        return False
    return message.data[1] == note.midi if message.ends_note else ends_all_notes(message)


class DroneFilter:
    def __init__(self) -> None:
        self._waiting: deque[Message] = deque()
        self._melody: deque[ChannelNote] = deque(maxlen=TUNE_NOTES)
        self._sounding: ChannelNote | None = None
        self._last: ChannelNote | None = None
        self._drones: set[ChannelNote] = set()

    @property
    def undecided(self) -> Message | None:
        """The note-on at which the stream is being held."""
        return self._waiting[0] if self._waiting else None

    def push(self, message: Message) -> list[Message]:
        if not self._waiting and not self._drones and self._passes_at_once(message):
            return [message]
        self._waiting.append(message)
        return self.release(message.time_s)

    def _passes_at_once(self, message: Message) -> bool:
        """Take a message if it need not be held back, and say so. Nearly all do from a chanter with no drones."""
        if not message.starts_note:
            if _ends(message, self._sounding):
                self._sounding = None
            return True
        note = ChannelNote(message.channel, message.data[1])
        if within := self._is_within_the_tune(note):
            self._accept(note)
        return within

    def release(self, now_s: float) -> list[Message]:
        """Return the messages that are now known not to be a drone's. An infinite time decides every one."""
        released = []
        while self._waiting:
            message = self._waiting[0]
            note = _note_of(message)
            if note and message.starts_note:
                drone = self._is_drone(note, message.time_s, now_s)
                if drone is None:
                    break
                if drone:
                    self._drones.add(note)
                else:
                    self._accept(note)
            elif _ends(message, self._sounding):
                self._sounding = None
            self._waiting.popleft()
            if note not in self._drones:
                released.append(message)
        return released

    def _accept(self, note: ChannelNote) -> None:
        self._drones.discard(note)
        if self._last and self._last != note and abs(self._last.midi - note.midi) <= CHANTER_SPAN_SEMITONES:
            self._melody.append(note)
        self._sounding = self._last = note

    def _is_drone(self, suspect: ChannelNote, onset_s: float, now_s: float) -> bool | None:
        """Whether the first waiting note is a drone, or None if it is too soon to say."""
        if self._is_within_the_tune(suspect):
            return False
        above = self._already_above(suspect)
        if suspect in self._drones and (above or not self._melody):
            return True
        verdict = self._by_what_followed(suspect, above, onset_s, now_s)
        if verdict is None and (now_s == math.inf or len(self._waiting) > MOST_WAITING_MESSAGES):
            return suspect.midi < LOWEST_CHANTER_MIDI
        return verdict

    def _is_within_the_tune(self, note: ChannelNote) -> bool:
        if not self._melody or note.channel != self._melody[-1].channel:
            return False
        reach = note.midi + UNDER_THE_TUNE_SEMITONES
        return reach >= self._melody[-1].midi or any(reach >= each.midi for each in self._melody)

    def _already_above(self, suspect: ChannelNote) -> ChannelNote | None:
        """The note of the tune that was sounding over `suspect` as it began."""
        above = self._sounding
        if not above or not self._over(above, suspect):
            return None
        in_reach = above.channel == suspect.channel and above.midi - suspect.midi <= CHANTER_SPAN_SEMITONES
        if in_reach and suspect not in self._drones:
            return None  # this may be the tune coming down, and the note above has lost its note-off
        return above

    def _by_what_followed(
        self, suspect: ChannelNote, above: ChannelNote | None, onset_s: float, now_s: float
    ) -> bool | None:
        """A drone is played over for a while. A note of the tune ends first, or gives way to one near it."""
        above_since_s = onset_s
        for message in islice(self._waiting, 1, None):
            if above and message.time_s - above_since_s > PLAYED_OVER_S:
                return True
            note = _note_of(message)
            if note == suspect or _ends(message, suspect):
                return self._is_lone_drone(suspect, message.time_s - onset_s)
            if note and message.starts_note:
                if self._over(note, suspect):
                    above, above_since_s = note, above_since_s if above else message.time_s
                elif abs(note.midi - suspect.midi) < DRONE_BELOW_SEMITONES:
                    return False
            elif _ends(message, above):
                above = None
        return True if above and now_s - above_since_s > PLAYED_OVER_S else None

    def _is_lone_drone(self, note: ChannelNote, length_s: float) -> bool:
        return note.midi < LOWEST_CHANTER_MIDI and length_s > LONE_DRONE_S and not self._melody

    def _over(self, other: ChannelNote, suspect: ChannelNote) -> bool:
        """Whether `other` is a note that would sound over `suspect` if that were a drone."""
        if other.channel != suspect.channel:
            return other.midi > suspect.midi or other in self._melody
        return other.midi - suspect.midi >= DRONE_BELOW_SEMITONES
