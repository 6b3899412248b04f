"""What MIDI 1.0 has a receiver remember of each channel, as far as it bears on which notes are played.

The tuning parameters and portamento change the sound and not the fingering, so they are left out.
"""

from dataclasses import dataclass
from operator import attrgetter

from livecoach.music.note import (
    ALL_OFF,
    CHANNEL_BITS,
    CHANNELS,
    CONTROL_CHANGE,
    KIND_BITS,
    MOST_DATA,
    PITCH_BEND,
    Message,
)

# Controllers, by their numbers
_DATA_ENTRY, _DATA_ENTRY_FINE, _DATA_INCREMENT, _DATA_DECREMENT = 6, 38, 96, 97
_SUSTAIN_PEDAL = 64
_UNREGISTERED_LOW, _UNREGISTERED_HIGH, _REGISTERED_LOW, _REGISTERED_HIGH = 98, 99, 100, 101
_RESET_ALL, _ALL_NOTES_OFF = 121, 123
_MODES = (124, 125, 126, 127)
"""The mode controllers are omni off, omni on, mono and poly. Each also ends every note."""

_DATA_CONTROLLERS = (_DATA_ENTRY, _DATA_ENTRY_FINE, _DATA_INCREMENT, _DATA_DECREMENT)
_PARAMETER_CONTROLLERS = (_UNREGISTERED_LOW, _UNREGISTERED_HIGH, _REGISTERED_LOW, _REGISTERED_HIGH)
_REMEMBERED = frozenset((*_DATA_CONTROLLERS, *_PARAMETER_CONTROLLERS, _SUSTAIN_PEDAL, _RESET_ALL))
_HEEDED = _REMEMBERED | {*ALL_OFF, *_MODES}
_BEND_RANGE_PARAMETER, _NULL_PARAMETER = (0, 0), (127, 127)
_PEDAL_DOWN = 64
"""The pedal's least value that counts as down."""
_DATA_BITS = 7
_BEND_CENTRE = 8192
_CENTS = 100
"""A semitone has this many cents."""
_USUAL_RANGE_CENTS, _WIDEST_RANGE_CENTS = 2 * _CENTS, MOST_DATA * _CENTS + _CENTS - 1

LET_GO = tuple(
    bytes((CONTROL_CHANGE | channel, controller, 0))
    for controller in (_ALL_NOTES_OFF, _RESET_ALL)
    for channel in range(CHANNELS)
)
"""These messages end all that an instrument holds. Notes end first, or the wheel's return would sound a new one."""


def ends_all_notes(message: Message) -> bool:
    """Whether a message ends all the notes of its own channel."""
    return message.has_two_values and message.kind == CONTROL_CHANGE and message.data[1] in (*ALL_OFF, *_MODES)


def is_remembered(message: Message) -> bool:
    if not message.has_two_values:
        return False
    return message.kind == PITCH_BEND or (message.kind == CONTROL_CHANGE and message.data[1] in _REMEMBERED)


@dataclass(slots=True)
class _Channel:
    wheel: int = _BEND_CENTRE
    range_cents: int = _USUAL_RANGE_CENTS
    pedal: bool = False
    registered: tuple[int, int] = _NULL_PARAMETER
    """The registered parameter (RPN) last chosen, by its high and its low byte."""
    unregistered: bool = False
    """Whether a maker's own parameter (NRPN) has been chosen since, which then gets the data."""

    def control(self, controller: int, value: int) -> None:
        if controller == _SUSTAIN_PEDAL:
            self.pedal = value >= _PEDAL_DOWN
        elif controller == _REGISTERED_HIGH:
            self.registered, self.unregistered = (value, self.registered[1]), False
        elif controller == _REGISTERED_LOW:
            self.registered, self.unregistered = (self.registered[0], value), False
        elif controller in (_UNREGISTERED_HIGH, _UNREGISTERED_LOW):
            self.unregistered = True
        elif self.registered == _BEND_RANGE_PARAMETER and not self.unregistered:
            self.range_cents = max(0, min(_WIDEST_RANGE_CENTS, self._range_after(controller, value)))

    def _range_after(self, controller: int, value: int) -> int:
        if controller == _DATA_ENTRY:
            return value * _CENTS
        if controller == _DATA_ENTRY_FINE:
            return self.range_cents // _CENTS * _CENTS + min(value, _CENTS - 1)
        return self.range_cents + (1 if controller == _DATA_INCREMENT else -1)

    def controls_to(self, other: "_Channel") -> list[tuple[int, int]]:
        """The controllers and values that bring this channel to the state of `other`, leaving out the wheel."""
        controls = []
        if self.range_cents != other.range_cents:
            semitones, cents = divmod(other.range_cents, _CENTS)
            controls += [*_choosing(_BEND_RANGE_PARAMETER), (_DATA_ENTRY, semitones), (_DATA_ENTRY_FINE, cents)]
        if controls or (self.registered, self.unregistered) != (other.registered, other.unregistered):
            controls += _choosing(other.registered)
            if other.unregistered:
                controls += [(_UNREGISTERED_HIGH, MOST_DATA), (_UNREGISTERED_LOW, MOST_DATA)]
        if self.pedal != other.pedal:
            controls.append((_SUSTAIN_PEDAL, MOST_DATA if other.pedal else 0))
        return controls


def _choosing(parameter: tuple[int, int]) -> list[tuple[int, int]]:
    return [(_REGISTERED_HIGH, parameter[0]), (_REGISTERED_LOW, parameter[1])]


class Controllers:
    def __init__(self) -> None:
        self._channels = [_Channel() for _ in range(CHANNELS)]

    def bend_semitones(self, channel: int) -> float:
        state = self._channels[channel]
        return (state.wheel - _BEND_CENTRE) / _BEND_CENTRE * state.range_cents / _CENTS

    @property
    def pedal_is_down(self) -> bool:
        """Whether the sustain pedal is down on any channel."""
        return any(map(attrgetter("pedal"), self._channels))

    def ignores(self, data: bytes) -> bool:
        """Whether a message is a control that changes nothing, as most of those from a moving pedal are."""
        if len(data) != 3 or data[0] & KIND_BITS != CONTROL_CHANGE:
            return False
        if data[1] == _SUSTAIN_PEDAL:
            return (data[2] >= _PEDAL_DOWN) == self._channels[data[0] & CHANNEL_BITS].pedal
        return data[1] not in _HEEDED

    def push(self, message: Message) -> None:
        if not is_remembered(message):
            return
        _, first, second = message.data
        state = self._channels[message.channel]
        if message.kind == PITCH_BEND:
            state.wheel = second << _DATA_BITS | first
        elif first == _RESET_ALL:
            self._reset(message.channel)
        else:
            state.control(first, second)

    def let_go(self) -> None:
        for channel in range(CHANNELS):
            self._reset(channel)

    def _reset(self, channel: int) -> None:
        """The range of the bend outlasts Reset All Controllers (RP-015)."""
        self._channels[channel] = _Channel(range_cents=self._channels[channel].range_cents)

    def changes_to(self, other: "Controllers", time_s: float) -> list[Message]:
        """The messages that bring a receiver from this state to `other`."""
        changes = []
        for channel, (old, new) in enumerate(zip(self._channels, other._channels)):
            changes += [(CONTROL_CHANGE | channel, *control) for control in old.controls_to(new)]
            if old.wheel != new.wheel:
                changes.append((PITCH_BEND | channel, new.wheel & MOST_DATA, new.wheel >> _DATA_BITS))
        return [Message(time_s, bytes(data)) for data in changes]
