"""One open MIDI input: its messages at the driver's times, and a fresh connection when the old may be dead."""

import math
from collections.abc import Callable

from livecoach import limits
from livecoach.devices.backend import QUEUE_MESSAGES, Client, Port
from livecoach.errors import DeviceError
from livecoach.midi.controllers import LET_GO, ends_all_notes
from livecoach.music.note import Message

RENEW_S = 10.0
"""A port that has been silent for this long is connected afresh. Chosen."""
_LONG_S = 0.5
"""In a note or rest longer than this, the clock may be put right at one stroke. Chosen."""
_BEHIND_S, _FAR_BEHIND_S = 0.06, 2.0
"""A clock that lags by the first of these is put right in the next long note, and by the second at once. Chosen."""
_CATCH_UP, _FIRST_CATCH_UP = 0.001, 0.01
"""A smaller lag is made up by stretching intervals by the first share, or by the second after a guess. Chosen."""
_SYSTEM = 0xF0
"""Messages from this status up belong to no channel."""
_LONGEST_BYTES = 3


class DriverClock:
    """Sums the driver's deltas, which are precise, and checks them against our own clock, which is right."""

    def __init__(self) -> None:
        self._time_s: float | None = None
        self._delta_s = 0.0
        self._doubt_s = 0.0
        """By how much the last guess may still be early."""

    def stamp(self, delta_s: float, after_s: float, by_s: float) -> float:
        """Return the time of a message that came between the polls at `after_s` and `by_s`.

        In doubt the earlier is taken, so that no later note is squeezed.
        """
        if self._time_s is None:
            self._time_s = self._guess(after_s, by_s)
        else:
            self._time_s = self._next(self._time_s, max(0.0, delta_s), after_s, by_s)
        self._delta_s = delta_s
        return self._time_s

    def _guess(self, after_s: float, by_s: float) -> float:
        self._doubt_s = by_s - after_s
        return after_s

    def _next(self, last_s: float, delta_s: float, after_s: float, by_s: float) -> float:
        time_s = last_s + delta_s
        if delta_s == self._delta_s and time_s - by_s > delta_s / 2:
            return last_s  # on macOS, python-rtmidi repeats a delta for each message in a packet
        if time_s > by_s:
            return max(last_s, self._guess(after_s, by_s)) if delta_s > _LONG_S else by_s
        behind_s = max(0.0, after_s - time_s)
        if behind_s > (_BEHIND_S if delta_s > _LONG_S else _FAR_BEHIND_S):
            return self._guess(after_s, by_s)
        stretch_s = min(behind_s, delta_s * (_FIRST_CATCH_UP if self._doubt_s > 0 else _CATCH_UP))
        self._doubt_s -= stretch_s
        return time_s + stretch_s


class RateLimit:
    def __init__(self) -> None:
        self._second = self._count = 0

    def allows(self, message: Message) -> bool:
        second = int(message.time_s)
        self._second, self._count = second, self._count + 1 if second == self._second else 1
        return self._count <= limits.MESSAGES_PER_S * (2 if message.starts_note or message.ends_note else 1)


class Listener:
    def __init__(self, port: Port, connect: Callable[[Port], Client], now_s: Callable[[], float]) -> None:
        self.port, self.name = port, port.name
        self._connect, self._now_s = connect, now_s
        self._client = connect(port)
        self._clock, self._limit = DriverClock(), RateLimit()
        self._polled_s = now_s()
        self._sure_s = self._polled_s
        """When the connection was last known to be good."""
        self._held: set[tuple[int, int]] = set()
        self.last_note_s = -math.inf

    @property
    def is_holding_notes(self) -> bool:
        return bool(self._held)

    @property
    def may_be_dead(self) -> bool:
        return self._now_s() - self._sure_s > RENEW_S

    def doubt(self) -> None:
        self._sure_s = -math.inf

    def read(self) -> list[Message]:
        """The channel messages that have come since the last time."""
        after_s, self._polled_s = self._polled_s, self._now_s()
        if not (waiting := self._client.read()):
            return []
        self._sure_s = by_s = self._now_s()
        stamped = [Message(self._clock.stamp(delta_s, after_s, by_s), data) for data, delta_s in waiting]
        messages = [each for each in stamped if _is_for_a_channel(each.data) and self._limit.allows(each)]
        if len(waiting) >= QUEUE_MESSAGES:  # the driver has dropped some, with their deltas and perhaps a note-off
            messages += [Message(stamped[-1].time_s, data) for data in LET_GO]
            self._clock = DriverClock()
        for message in messages:
            self._follow(message)
        return messages

    def _follow(self, message: Message) -> None:
        if message.starts_note:
            self._held.add((message.channel, message.data[1]))
            self.last_note_s = message.time_s
        elif message.ends_note:
            self._held.discard((message.channel, message.data[1]))
            self.last_note_s = message.time_s
        elif ends_all_notes(message):
            self._held = {(channel, midi) for channel, midi in self._held if channel != message.channel}

    def renew(self) -> list[Message]:
        """Connect afresh, and return what the old connection had brought by then.

        A device that is unplugged and back between two looks at the list leaves a dead connection, which cannot be
        told from a silent one. The new one is made before the old is closed, so that no note falls between them.
        """
        try:
            fresh = self._connect(self.port)
        except DeviceError:  # Windows gives a port to one client at a time, and the old one still has it
            self._sure_s = self._now_s()
            return []
        self.doubt()
        messages = self.read()
        if self.may_be_dead:
            self._client.close()
            self._client, self._clock, self._sure_s = fresh, DriverClock(), self._now_s()
        else:  # the old one has just spoken, and the new may hold the same messages
            fresh.close()
        return messages

    def close(self) -> None:
        self._client.close()


def _is_for_a_channel(data: bytes) -> bool:
    return 0 < len(data) <= _LONGEST_BYTES and data[0] < _SYSTEM
