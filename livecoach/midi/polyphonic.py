"""Turn MIDI messages into the notes of a keyboard, where any number may sound at once."""

from livecoach.midi.controllers import Controllers, ends_all_notes
from livecoach.music.note import (
    CHANNEL_BITS,
    CONTROL_CHANGE,
    DRUMS,
    KIND_BITS,
    NOTE_OFF,
    NOTE_ON,
    STUCK_S,
    Message,
    Note,
    NoteEvent,
    NoteStart,
    Pedal,
)

LAYERED_S = 0.01
"""A piano with two sounds layered sends each key on two channels, within this time. Chosen."""


class PolyphonicReader:
    """A note lasts while its key is down. The sustain pedal is passed on for the engine to allow for."""

    certain_until_s = float("inf")

    def __init__(self) -> None:
        self._down: dict[int, NoteStart] = {}
        self._channel_of: dict[int, int] = {}
        """The channel on which each key was last pressed."""
        self._controllers = Controllers()

    @property
    def sounding(self) -> list[NoteStart]:
        return list(self._down.values())

    def push(self, message: Message) -> list[NoteEvent]:
        time_s, data = message.time_s, message.data
        if self._controllers.ignores(data) or not message.has_two_values:
            return []
        status, number, value = data
        if (channel := status & CHANNEL_BITS) == DRUMS:
            return []
        kind = status & KIND_BITS
        heard = self.tick(time_s)
        if kind == NOTE_ON and value:
            heard += self._press(NoteStart(time_s, number, value), channel)
        elif kind in (NOTE_ON, NOTE_OFF) and number in self._down:
            heard.append(self._release(number, time_s))
        elif kind == CONTROL_CHANGE:
            heard += self._control(message)
        return heard

    def _press(self, start: NoteStart, channel: int) -> list[NoteEvent]:
        heard: list[NoteEvent] = []
        if held := self._down.get(start.midi):
            if start.onset_s - held.onset_s < LAYERED_S:
                return []
            heard.append(self._release(start.midi, start.onset_s))
        self._down[start.midi], self._channel_of[start.midi] = start, channel
        return [*heard, start]

    def _control(self, message: Message) -> list[NoteEvent]:
        if ends_all_notes(message):
            keys = [key for key in self._down if self._channel_of[key] == message.channel]
            return [self._release(key, message.time_s) for key in keys]
        was_down = self._controllers.pedal_is_down
        self._controllers.push(message)
        return [] if self._controllers.pedal_is_down == was_down else [Pedal(message.time_s, not was_down)]

    def tick(self, now_s: float) -> list[NoteEvent]:
        stuck: list[NoteEvent] = []
        while self._down and now_s - (oldest := next(iter(self._down.values()))).onset_s > STUCK_S:
            stuck.append(self._release(oldest.midi, oldest.onset_s + STUCK_S))
        return stuck

    def finish(self, now_s: float) -> list[NoteEvent]:
        return [self._release(key, now_s) for key in list(self._down)]

    def _release(self, key: int, time_s: float) -> Note:
        start = self._down.pop(key)
        return Note(start.onset_s, time_s - start.onset_s, start.midi, start.velocity)
