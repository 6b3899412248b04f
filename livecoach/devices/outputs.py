"""Where sound goes: a MIDI output or the speakers. Both keep to a schedule, so lateness never builds up."""

import threading
import time
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from typing import Protocol

from livecoach.devices import echoes
from livecoach.devices.backend import Client, Ports
from livecoach.devices.inputs import matching
from livecoach.devices.speakers.client import SPEAKERS, Speakers
from livecoach.errors import DeviceError
from livecoach.music.instruments import PipeSound
from livecoach.music.note import Message

_COARSE_S = 0.02
"""On Windows a wait on an event may overrun by 16 ms, which is most of a gracenote; a sleep does not."""


class Output(Protocol):
    name: str

    def play(self, messages: Iterable[Message], zero_s: float, stop: threading.Event) -> None:
        """Sound each message at `zero_s` plus its time, by perf_counter. Return when done or stopped."""

    def close(self) -> None: ...


class MidiOutput:
    def __init__(self, text: str, api: str | None = None) -> None:
        with closing(Ports("out", api)) as ports:
            listed = ports.listed()
        found = matching(listed, text)
        if len({port.name for port in found}) != 1:
            known = ", ".join([port.name for port in found] or [SPEAKERS, *(port.name for port in listed)])
            raise DeviceError(f"{'Several' if found else 'No'} MIDI outputs match {text}. Name one of these: {known}.")
        self.name = found[0].name
        self._client: Client | None = Client(found[0].api, "out")
        self._client.open(found[0])
        self._lock = threading.Lock()

    def send(self, data: bytes) -> None:
        with self._lock:
            if self._client:
                echoes.note_sent(data)
                self._client.send(data)

    def pass_on(self, messages: list[Message]) -> None:
        for message in messages:
            self.send(message.data)

    def play(self, messages: Iterable[Message], zero_s: float, stop: threading.Event) -> None:
        sounding = set()
        try:
            for message in messages:
                if stop.wait(max(0.0, zero_s + message.time_s - time.perf_counter() - _COARSE_S)):
                    return
                time.sleep(max(0.0, zero_s + message.time_s - time.perf_counter()))
                self.send(message.data)
                if message.starts_note:
                    sounding.add(bytes((message.data[0] & 0x8F, message.data[1], 0)))
                elif message.ends_note:
                    sounding.discard(bytes((message.data[0] & 0x8F, message.data[1], 0)))
        finally:
            for note_off in sounding:
                self.send(note_off)

    def close(self) -> None:
        time.sleep(0.05)  # JACK sends on its next cycle
        with self._lock:
            if self._client:
                self._client.close()
            self._client = None


def means_speakers(text: str | None) -> bool:
    return not text or text.casefold() == SPEAKERS


def open_output(text: str | None, api: str | None = None, pipe_sound: PipeSound = "chanter") -> MidiOutput | Speakers:
    """Open the MIDI output with `text` in its name, or the speakers if `text` is empty or names them."""
    return Speakers(pipe_sound) if means_speakers(text) else MidiOutput(text or "", api)


def output_names(api: str | None = None) -> list[str]:
    with suppress(DeviceError), closing(Ports("out", api)) as ports:
        return [SPEAKERS, *(port.name for port in ports.listed())]
    return [SPEAKERS]


class Playback:
    """Plays in the background. `done` is told of any failure, or None."""

    def __init__(
        self, output: Output, messages: Iterable[Message], zero_s: float, done: Callable[[str | None], None]
    ) -> None:
        self._stop = threading.Event()

        def run() -> None:
            try:
                output.play(messages, zero_s, self._stop)
            except DeviceError as error:
                done(str(error))
            else:
                done(None)

        self._thread = threading.Thread(target=run, name="playback", daemon=True)
        self._thread.start()

    @property
    def playing(self) -> bool:
        return self._thread.is_alive()

    def stop(self) -> None:
        self._stop.set()
        self._thread.join(1)
