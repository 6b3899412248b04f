"""The MIDI inputs as a source: listen to all that might be the instrument, and take the one that plays."""

import math
import re
import sys
import time
from contextlib import closing, suppress

from livecoach.devices import echoes
from livecoach.devices.backend import Client, Port, Ports
from livecoach.devices.listener import Listener
from livecoach.devices.news import Status, Tick
from livecoach.devices.source import TICK_S, Source
from livecoach.diagnosis.feedback import Hint
from livecoach.errors import DeviceError
from livecoach.midi.controllers import LET_GO, Controllers
from livecoach.music.note import Message

_INSTRUMENTS = re.compile(r"(?i)warbl|chanter|\bpipes?\b|bagpipe|openpipe|blair|deger|technopipe|redpipe|vpipe")
_LOOK_S = 0.5
"""The time between looks at the list of ports."""
_POLL_S, _READY_POLL_S, _IDLE_POLL_S = 0.001, 0.01, 0.05
"""The times between polls. The driver stamps each message, so a slow poll delays a note but does not mistime it."""
_IDLE_TICK_S = 0.25
_ACTIVE_S, _READY_S = 8.0, 60.0
"""After a note, polls and ticks are frequent for the first of these times, and polls fairly so for the second."""
_IN_FLIGHT_S = 0.03
_STALLED_S, _SLEPT_S = 1.0, 5.0
"""After so long between looks, a device may have been out and in again unseen, or the computer has been asleep."""
_RESTED_S, _RESTED_ON_A_NOTE_S = 2.0, 10.0
"""When the instrument has been still for this long, another that plays takes its place. Chosen."""


def matching(ports: list[Port], text: str) -> list[Port]:
    exact = [port for port in ports if text in (port.name, port.full_name)]
    return exact or [port for port in ports if text.casefold() in port.full_name.casefold()]


def input_names(api: str | None = None) -> list[str]:
    with suppress(DeviceError), closing(Ports("in", api)) as ports:
        return [port.name for port in ports.listed()]
    return []


def candidates(ports: list[Port], wanted: str | None, remembered: str = "") -> list[Port]:
    """The ports that might be the instrument, the likeliest first."""
    found = matching(ports, wanted) if wanted else [port for port in ports if not port.is_through]
    return sorted(found, key=lambda port: _likelihood(port.name, remembered), reverse=True)


def _likelihood(name: str, remembered: str) -> tuple[bool, bool]:
    return name == remembered, bool(_INSTRUMENTS.search(name))


def _any_of(names: list[str]) -> str:
    first, *others = dict.fromkeys(names)
    return f"{first} or {len(others)} other inputs" if len(others) > 1 else " or ".join([first, *others])


def _connect(port: Port) -> Client:
    client = Client(port.api, "in")
    client.open(port)
    return client


def _unsleeping_s() -> float:
    """Read a clock that nobody can set, and that runs on during sleep, which perf_counter does only on Windows."""
    if sys.platform == "win32":
        return time.perf_counter()
    return time.clock_gettime(getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC))


class PortSource(Source):
    """Delivers the playing of one MIDI input. Only the source's own thread opens, polls and closes the inputs."""

    def __init__(self, wanted: str | None = None, api: str | None = None, remembered: str = "") -> None:
        super().__init__()
        self._ports = Ports("in", api)
        self._wanted, self._remembered = wanted, remembered
        self._listeners: list[Listener] = []
        self._taken: Listener | None = None
        """The input whose playing is delivered."""
        self.played = ""
        """The name of the input last taken, which is the one worth remembering."""
        self._delivered = Controllers()
        self._unsounded: list[Message] = []
        self._unplugged = ""
        """The name of the instrument, for as long as it is unplugged."""
        self._status: Status | None = None
        self._hints: set[str] = set()
        self._looked_s = self._ticked_s = -math.inf
        self._looked_unsleeping_s = _unsleeping_s()

    def choose(self, name: str) -> None:
        self._wanted = name

    def _run(self) -> None:
        try:
            while not self._stopping.is_set():
                wait_s = self._step()
                if self._listeners:
                    time.sleep(wait_s)  # on Windows, a wait on an event takes 16 ms at the least
                else:
                    self._stopping.wait(_IDLE_TICK_S)
            self._poll()
        finally:
            for listener in list(self._listeners):
                self._drop(listener)
            self._ports.close()

    def _step(self) -> float:
        """Do what is due, and return how long to wait."""
        now_s = self.now_s()
        self._poll()
        away_s = _unsleeping_s() - self._looked_unsleeping_s
        if now_s - self._looked_s >= _LOOK_S or away_s > _STALLED_S:
            self._look(away_s)
            self._looked_s, self._looked_unsleeping_s = self.now_s(), _unsleeping_s()
        is_active = self._still_s < _ACTIVE_S
        if now_s - self._ticked_s >= (TICK_S if is_active else _IDLE_TICK_S):
            self._deliver(Tick(now_s - _IN_FLIGHT_S))
            self._ticked_s = now_s
        if is_active or self.thru:  # a note that is to be sounded cannot wait
            return _POLL_S
        return _READY_POLL_S if self.has_metronome or self._still_s < _READY_S else _IDLE_POLL_S

    @property
    def _still_s(self) -> float:
        """The time since the instrument's last note."""
        return self.now_s() - self._taken.last_note_s if self._taken else math.inf

    # Which inputs are open

    def _look(self, away_s: float) -> None:
        """Open and close inputs to match the list of ports. Unplugging raises nothing, so the list is its only sign."""
        listed = self._ports.listed()
        found = candidates(listed, self._wanted, self._remembered)
        known = {listener.name for listener in self._listeners}
        for listener in list(self._listeners):
            if listener.port not in found or away_s > _SLEPT_S or listener.port.is_cut_off:
                if listener.port not in listed and listener.name == self.name:
                    self._unplugged = listener.name
                self._drop(listener)
            elif away_s > _STALLED_S:
                listener.doubt()
            elif listener.may_be_dead and (listener is self._taken or self._still_s > _ACTIVE_S):
                self._hear(listener, listener.renew())  # it holds up polling, so the others wait for a rest
        failures = self._open(found)
        if any(listener.name == self._unplugged or listener.name not in known for listener in self._listeners):
            self._unplugged = ""  # it is back, or another has been plugged in to take its place
        self._report(failures)

    def _open(self, found: list[Port]) -> list[str]:
        """Open the ports that are not yet open, and return the reason for each that fails."""
        failures = []
        for port in found:
            if all(listener.port != port for listener in self._listeners):
                try:
                    self._listeners.append(Listener(port, _connect, self.now_s))
                except DeviceError as error:
                    failures.append(str(error))
        self._listeners.sort(key=lambda listener: found.index(listener.port))
        return failures

    def _drop(self, listener: Listener) -> None:
        self._listeners.remove(listener)
        listener.close()
        self.controllers[listener.name].let_go()
        if listener is self._taken:
            self._let_go(self.now_s())

    def _report(self, failures: list[str]) -> None:
        if self._listeners:
            for failure in failures:
                self._hint(failure)
        if failures and not self._listeners:
            self._say(Status("waiting", failures[0]))
        elif self._unplugged and not (self._wanted and self._listeners):
            self._say(Status("waiting", f"{self._unplugged} is unplugged. Plug it in again to carry on."))
        elif self._listeners:
            names = [listener.name for listener in self._listeners]
            self._say_listening(self.played if self.played in names else _any_of(names))
        else:
            self._say(Status("waiting", f"Waiting for {self._wanted or 'an instrument'}. Plug it in and switch it on."))

    # Which of them is heard

    def _poll(self) -> None:
        """Read every input, the instrument first, so that it keeps its place if another copies its notes."""
        taken = self._taken
        if taken:
            self._hear(taken, taken.read())
        for listener in self._listeners:
            if listener is not taken:
                self._hear(listener, listener.read())

    def _hear(self, listener: Listener, messages: list[Message]) -> None:
        for message in messages:
            if listener is not self._taken:
                if echoes.is_echo(message.data, self.zero_s + message.time_s):
                    continue
                if message.starts_note:
                    self._consider(listener, message.time_s)
            self.controllers[listener.name].push(message)
            if listener is self._taken or self._listeners == [listener]:
                self._pass_on(message)
        self._sound()

    def _consider(self, listener: Listener, time_s: float) -> None:
        """Decide whether an input that has begun a note should become the instrument."""
        if taken := self._taken:
            has_rested = time_s - taken.last_note_s > (_RESTED_ON_A_NOTE_S if taken.is_holding_notes else _RESTED_S)
            is_likelier = _likelihood(listener.name, self._remembered) > _likelihood(taken.name, self._remembered)
            if not (has_rested or is_likelier):
                self._hint(f"{listener.name} is playing too. Only {taken.name} is being coached.")
                return
            self._let_go(time_s)
        self._taken, self.played, self._unplugged = listener, listener.name, ""
        self._say_listening(listener.name)
        for message in self._delivered.changes_to(self.controllers[listener.name], time_s):
            self._pass_on(message)

    def _let_go(self, time_s: float) -> None:
        """Give up the instrument, and release any note, bend or pedal that it held, whose end will never come."""
        self._taken = None
        for data in LET_GO:
            self._pass_on(Message(time_s, data))
        self._sound()

    def _pass_on(self, message: Message) -> None:
        self._delivered.push(message)
        self._deliver(message)
        self._unsounded.append(Message(self.zero_s + message.time_s, message.data))

    def _sound(self) -> None:
        """Pass the new messages to `thru`.

        Sending gives up the GIL, so it comes last and takes a whole change of note at once.
        """
        messages, self._unsounded = self._unsounded, []
        if messages and (thru := self.thru):  # another thread may take it away
            thru(messages)

    def _say_listening(self, name: str) -> None:
        self.name = name
        self._say(Status("listening", name))

    def _say(self, status: Status) -> None:
        if status != self._status:
            self._status = status
            self._deliver(status)

    def _hint(self, text: str) -> None:
        if text not in self._hints:
            self._hints.add(text)
            self._deliver(Hint(text))
