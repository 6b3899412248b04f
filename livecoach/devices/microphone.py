"""A microphone, through PortAudio."""

import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np

from livecoach.audio.gaps import Block
from livecoach.devices import wasapi
from livecoach.devices.privacy import microphone_setting
from livecoach.devices.sound import sounddevice
from livecoach.errors import DeviceError

DEFAULT = "default"
_MME_DEFAULT = "Microsoft Sound Mapper - Input"
"""An earlier release listed Windows' default under this name, and may have remembered it."""
_BLOCK_S = 0.008
_SILENT_DRIVER_S = 1.5


def _inputs() -> list[dict[str, Any]]:
    """List the microphones, the default first. Windows lists each several times, and WASAPI's entries are taken."""
    library = sounddevice()
    found, default = _all_inputs(library), library.default.device[0]
    if (host := wasapi.host(library)) and (direct := [each for each in found if each["index"] in host["devices"]]):
        found, default = direct, host["default_input_device"]
    if not found:
        raise DeviceError("No microphone was found. Plug one in, and start livecoach again.")
    return sorted(found, key=lambda device: device["index"] != default)


def _all_inputs(library: Any) -> list[dict[str, Any]]:
    try:
        return [device for device in library.query_devices() if device["max_input_channels"]]
    except Exception as error:  # a driver's garbled name is a UnicodeError, for one
        raise DeviceError(f"The sound system will not start: {error}. Check the sound settings.") from None


def names() -> list[str]:
    """List the microphones' names. If there are none, raise a DeviceError that says why."""
    return list(dict.fromkeys(device["name"] for device in _inputs()))


class Microphone:
    def __init__(self, text: str) -> None:
        found = inputs = _inputs()
        if text not in (DEFAULT, _MME_DEFAULT):
            exact = [each for each in inputs if each["name"] == text]
            found = exact or [each for each in inputs if text.casefold() in each["name"].casefold()]
        if not found:
            raise DeviceError(f"No microphone matches {text}. Name one of these: {', '.join(names())}.")
        self._library = sounddevice()
        self.name, self._index, self.rate = found[0]["name"], found[0]["index"], round(found[0]["default_samplerate"])

    def blocks(self) -> Generator[list[Block], None, None]:
        """Yield the blocks that have come since the last batch.

        The driver's thread only queues them, so slow work loses nothing.
        """
        queue: SimpleQueue[Block] = SimpleQueue()

        def receive(samples: np.ndarray, _frames: int, _times: object, flags: Any) -> None:
            queue.put(Block(samples[:, 0].copy(), time.perf_counter(), flags.input_overflow or flags.input_underflow))

        try:
            with closing(self._open(receive)) as stream:
                stream.start()
                yield [queue.get(timeout=4 * _SILENT_DRIVER_S)]
                while True:
                    yield [queue.get(timeout=_SILENT_DRIVER_S) for _ in range(max(1, queue.qsize()))]
        except (self._library.PortAudioError, Empty):
            raise DeviceError(
                f"The microphone {self.name} is not answering. Check that it is plugged in and free."
                f" {microphone_setting()}"
            ) from None

    def _open(self, receive: Callable[..., None]) -> Any:
        """Open the stream in the first way that works.

        Not every driver has WASAPI's raw mode, and MME, which cuts names short, is the last resort.
        """
        library = self._library
        ways = [(self._index, None)]
        if (host := wasapi.host(library)) and self._index in host["devices"]:
            ways = [(self._index, wasapi.settings(library, raw)) for raw in (True, False)]
            ways += [(each["index"], None) for each in _all_inputs(library) if self.name.startswith(each["name"])][:1]

        def stream(index: int, extra: Any) -> Any:
            block = round(self.rate * _BLOCK_S)
            return library.InputStream(self.rate, block, index, 1, "float32", "low", extra, callback=receive)

        for way in ways[:-1]:
            with suppress(library.PortAudioError):
                return stream(*way)
        return stream(*ways[-1])
