"""A microphone, through PortAudio."""

from collections.abc import Generator
from contextlib import closing
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np

from livecoach.devices.sound import sounddevice
from livecoach.errors import DeviceError

DEFAULT = "default"
_BLOCK_S = 0.008
_SILENT_DRIVER_S = 1.5


def names() -> list[str]:
    return list(
        dict.fromkeys(device["name"] for device in sounddevice().query_devices() if device["max_input_channels"])
    )


class Microphone:
    def __init__(self, text: str) -> None:
        self._library = sounddevice()
        inputs = [device for device in self._library.query_devices() if device["max_input_channels"]]
        if text == DEFAULT:
            found = [device for device in inputs if device["index"] == self._library.default.device[0]] or inputs
        else:
            found = [d for d in inputs if d["name"] == text] or [
                d for d in inputs if text.casefold() in d["name"].casefold()
            ]
        if not inputs:
            raise DeviceError(
                "No microphone was found. Plug one in, and let this terminal use it in the privacy settings."
            )
        if not found:
            raise DeviceError(f"No microphone matches {text}. Name one of these: {', '.join(names())}.")
        self.name, self._index, self.rate = found[0]["name"], found[0]["index"], round(found[0]["default_samplerate"])

    def blocks(self) -> Generator[np.ndarray, None, None]:
        """Sound as it comes. The driver's thread only queues it, so slow work here loses nothing."""
        queue: SimpleQueue[np.ndarray] = SimpleQueue()

        def receive(samples: np.ndarray, *_: Any) -> None:
            queue.put(samples[:, 0].copy())

        try:
            stream = self._library.InputStream(
                self.rate, round(self.rate * _BLOCK_S), self._index, 1, "float32", "low", callback=receive
            )
            with closing(stream):
                stream.start()
                yield queue.get(timeout=4 * _SILENT_DRIVER_S)
                while True:
                    yield np.concatenate([queue.get(timeout=_SILENT_DRIVER_S) for _ in range(max(1, queue.qsize()))])
        except (self._library.PortAudioError, Empty):
            raise DeviceError(
                f"The microphone {self.name} is not answering. Check that it is plugged in and free."
            ) from None
