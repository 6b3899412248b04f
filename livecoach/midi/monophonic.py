"""Turn MIDI messages into one clean line of notes, for a chanter or a wind controller."""

import math
from typing import NamedTuple

from livecoach.midi.controllers import Controllers, ends_all_notes, is_remembered
from livecoach.midi.drones import ChannelNote, DroneFilter
from livecoach.music.note import MOST_DATA, STUCK_S, USUAL_VELOCITY, Message, Note, NoteEvent, NoteStart

SAME_MOMENT_S = 0.003
"""A bend that is undone or overtaken this soon was only the wheel being reset for a new note. Chosen."""
SLIDE_LANDS_S = 0.12
"""A bend that glides to a semitone is a new note once it has stayed this long; vibrato does not stay. Chosen."""
ON_A_NOTE_SEMITONES = 0.2
"""A bend this close to a whole number of semitones is on that note. Chosen."""
JUMP_SEMITONES = 0.7
"""A bend that moves further in one message has jumped, and is not gliding. Chosen."""


class _Change(NamedTuple):
    """A change of note made by the pitch wheel. It stands unless it is undone before `sure_s`."""

    time_s: float
    midi: int
    sure_s: float


class MonophonicReader:
    """Each note-on ends the note before, so the order of on and off does not matter and a lost off does no harm."""

    def __init__(self) -> None:
        self._drones = DroneFilter()
        self._key: ChannelNote | None = None
        self._velocity = USUAL_VELOCITY
        self._playing: NoteStart | None = None
        self._change: _Change | None = None
        self._controllers = Controllers()

    @property
    def sounding(self) -> list[NoteStart]:
        """The note to draw as held now, which may yet prove to be a drone."""
        if held := self._drones.undecided:
            return [NoteStart(held.time_s, held.data[1])]
        return [self._playing] if self._playing else []

    @property
    def certain_until_s(self) -> float:
        """A note may yet be announced as having begun at this time."""
        pending = self._drones.undecided or self._change
        return pending.time_s if pending else math.inf

    def push(self, message: Message) -> list[NoteEvent]:
        if not message.has_two_values:
            return []
        if message.starts_note or message.ends_note or is_remembered(message) or ends_all_notes(message):
            return self._take(self._drones.push(message))
        return []

    def tick(self, now_s: float) -> list[NoteEvent]:
        """Let time pass. This only brings forward what the next message would have decided."""
        heard = self._take(self._drones.release(now_s))
        return heard if self._drones.undecided else heard + self._elapse(now_s)

    def finish(self, now_s: float) -> list[NoteEvent]:
        return self._take(self._drones.release(math.inf)) + self._elapse(now_s) + self._sound(now_s, None)

    def _take(self, messages: list[Message]) -> list[NoteEvent]:
        heard: list[NoteEvent] = []
        for message in messages:
            if self._playing or self._change:
                heard += self._elapse(message.time_s)
            heard += self._obey(message)
        return heard

    def _elapse(self, now_s: float) -> list[NoteEvent]:
        heard: list[NoteEvent] = []
        if self._change and now_s >= self._change.sure_s:
            heard += self._sound(self._change.time_s, self._change.midi)
        if self._playing and now_s - self._playing.onset_s > STUCK_S:
            heard += self._sound(self._playing.onset_s + STUCK_S, None)
        return heard

    def _obey(self, message: Message) -> list[NoteEvent]:
        time_s, (_, first, second) = message
        channel = message.channel
        if message.starts_note:
            return self._start(time_s, ChannelNote(channel, first), velocity=second)
        if message.ends_note:
            return self._sound(time_s, None) if self._key == (channel, first) else []
        if ends_all_notes(message):
            return self._sound(time_s, None) if self._key and self._key.channel == channel else []
        before = self._controllers.bend_semitones(channel)
        self._controllers.push(message)
        if moved := abs(self._controllers.bend_semitones(channel) - before):
            self._follow_bend(time_s, channel, jumped=moved > JUMP_SEMITONES)
        return []

    def _start(self, time_s: float, key: ChannelNote, velocity: int) -> list[NoteEvent]:
        heard = self._sound(time_s, None) if self._key else []
        self._key, self._velocity = key, velocity
        bent = self._bent() if self._controllers.bend_semitones(key.channel) else None
        if bent is not None and bent != key.midi:  # the wheel may be about to be reset
            self._change = _Change(time_s, bent, time_s + SAME_MOMENT_S)
            return heard
        return heard + self._sound(time_s, key.midi)

    def _bent(self) -> int | None:
        """The note that the wheel puts us on, unless it lies between two."""
        assert self._key
        bend = self._controllers.bend_semitones(self._key.channel)
        if abs(bend - round(bend)) >= ON_A_NOTE_SEMITONES:
            return None
        return min(MOST_DATA, max(0, self._key.midi + round(bend)))

    def _follow_bend(self, time_s: float, channel: int, jumped: bool) -> None:
        if not self._key or self._key.channel != channel:
            return
        midi = self._bent()
        if self._playing is None and self._change:  # the wheel was set just after its note-on
            self._change = self._change._replace(midi=self._key.midi if midi is None else midi)
        elif midi is None or (self._playing and midi == self._playing.midi):
            self._change = None
        elif not self._change or self._change.midi != midi:
            self._change = _Change(time_s, midi, time_s + (SAME_MOMENT_S if jumped else SLIDE_LANDS_S))

    def _sound(self, time_s: float, midi: int | None) -> list[NoteEvent]:
        """End what is playing, and begin `midi` or silence."""
        heard: list[NoteEvent] = []
        if self._playing:
            onset_s = self._playing.onset_s
            heard.append(Note(onset_s, max(0.0, time_s - onset_s), self._playing.midi, self._playing.velocity))
        self._change = self._playing = None
        if midi is None:
            self._key = None
        else:
            self._playing = NoteStart(time_s, midi, self._velocity)
            heard.append(self._playing)
        return heard
