"""The process that holds the one stream to the speakers. Drawing and coaching cannot keep it waiting for the GIL.

It reads pickled cues from its standard input, and ends when that closes, so it cannot outlive the coach. It prints an
empty line when the stream first opens, and a line for each trouble.
"""

import ctypes
import gc
import math
import os
import pickle
import signal
import sys
import threading
import time
from contextlib import closing, suppress
from typing import Any

import numpy as np

from livecoach.devices import wasapi
from livecoach.devices.sound import RATE, sounddevice
from livecoach.devices.speakers.mixer import Mixer
from livecoach.errors import DeviceError

BLOCK = 128
_BUFFERS_S = (0.02, 0.04, 0.08)
"""The stream begins with the first buffer length, and takes the next if it keeps running dry. Chosen."""
_MANY_BREAKS, _MANY_BREAKS_WITHIN_S = 3, 20.0
_SAME_BREAK_S = 0.2
"""PortAudio reports one break with each of several blocks."""
_CALM_S = 60.0
"""After so long with no break, the shorter buffer is taken again at the next silence. Chosen."""
_PRIORITY = 5
"""The process's real-time priority, which is below the sound server's."""
_LOOK_S, _RETRY_S, _FADE_S = 0.1, 2.0, 0.03
_IDLE_S = 10.0
"""After so long with nothing to play, the stream is closed until there is."""
_STALLED_S = 3.0
_NO_SPEAKERS = "No speakers were found. Check the sound settings, or choose a MIDI output."
_STOPPED = "The speakers stopped. Check the sound settings; livecoach keeps trying them."
_BREAKING = "The sound keeps breaking up. Close other programs."


def open_stream(library: Any, buffer_s: float, callback: Any) -> Any:
    """Open and start the system's default output, through WASAPI if there is one that works."""
    ways = [(None, None)]
    if (host := wasapi.host(library)) and host["default_output_device"] >= 0:
        ways.insert(0, (host["default_output_device"], wasapi.settings(library)))
    # ALSA would otherwise ask for a third of the buffer at a time, and a note would wait for that.
    with suppress(AttributeError, OSError):  # other systems have no such function
        ctypes.CDLL(library._libname).PaAlsa_SetNumPeriods(round(buffer_s * RATE / BLOCK) + 1)
    for device, extra in ways:
        with suppress(library.PortAudioError, ValueError):
            stream = library.OutputStream(RATE, BLOCK, device, 1, "float32", buffer_s, extra, callback)
            try:
                stream.start()
            except library.PortAudioError:
                stream.close()
            else:
                return stream
    raise DeviceError(_NO_SPEAKERS)


class Buffer:
    """Chooses the shortest buffer that the computer can now keep filled."""

    def __init__(self) -> None:
        self._step, self._calm_since_s = 0, -math.inf
        self._breaks_s: list[float] = []

    @property
    def length_s(self) -> float:
        return _BUFFERS_S[self._step]

    @property
    def keeps_breaking(self) -> bool:
        breaks_s = self._breaks_s
        return len(breaks_s) == _MANY_BREAKS and breaks_s[-1] - breaks_s[0] < _MANY_BREAKS_WITHIN_S

    def broke(self, now_s: float) -> None:
        if not self._breaks_s or now_s - self._breaks_s[-1] > _SAME_BREAK_S:
            self._breaks_s, self._calm_since_s = [*self._breaks_s, now_s][-_MANY_BREAKS:], now_s

    def adapt(self, now_s: float, is_silent: bool) -> bool:
        """Lengthen the buffer after many breaks, or shorten it after a calm. Return whether the length has changed."""
        if self._step and is_silent and now_s - self._calm_since_s > _CALM_S:
            self._step -= 1
        elif self.keeps_breaking and self._step + 1 < len(_BUFFERS_S):
            self._step += 1
        else:
            return False
        self._breaks_s, self._calm_since_s = [], now_s
        return True


class SoundProcess:
    def __init__(self) -> None:
        self._mixer = Mixer()
        self._wanted, self._ended = threading.Event(), threading.Event()
        self._buffer = Buffer()
        self._filled_s = 0.0
        self._said: str | None = None

    def read_cues(self) -> None:
        try:
            with suppress(EOFError, OSError, pickle.UnpicklingError):
                while True:
                    self._mixer.take(*pickle.load(sys.stdin.buffer))
                    self._wanted.set()
        finally:
            self._ended.set()
            self._wanted.set()

    def fill(self, out: np.ndarray, _frames: int, _times: object, flags: Any) -> None:
        self._filled_s = time.perf_counter()
        if flags.output_underflow:
            self._buffer.broke(self._filled_s)
            self._mixer.lose_time()
        self._mixer.fill(out[:, 0], self._filled_s)

    def run(self) -> None:
        """Play until the input closes. Speakers that have once worked are waited for if they go, as headphones may."""
        library = sounddevice()
        while not self._ended.is_set():
            try:
                self._play(library)
            except DeviceError:
                if self._said is None:
                    raise
                self._say(_STOPPED)
                self._ended.wait(_RETRY_S)
                for step in (library._terminate, library._initialize):  # PortAudio looks for devices only as it starts
                    with suppress(library.PortAudioError):
                        step()

    def _play(self, library: Any) -> None:
        self._mixer.lose_time()
        with closing(open_stream(library, self._buffer.length_s, self.fill)) as stream:
            busy_s = self._filled_s = time.perf_counter()
            self._mixer.latency_s = stream.latency
            self._say("")
            while time.perf_counter() - busy_s < _IDLE_S:
                if self._ended.wait(_LOOK_S):
                    time.sleep(stream.latency + _FADE_S)
                    return
                if self._buffer.adapt(time.perf_counter(), self._mixer.is_silent):
                    return
                if self._buffer.keeps_breaking:
                    self._say(_BREAKING)
                if not stream.active or time.perf_counter() - self._filled_s > _STALLED_S:
                    raise DeviceError(_STOPPED)
                self._wanted.clear()
                busy_s = busy_s if self._mixer.is_idle else time.perf_counter()
        if not self._ended.is_set():
            self._wanted.wait()

    def _say(self, text: str) -> None:
        if text != self._said:
            self._said = text
            print(text, flush=True)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the coach, which then closes our input
    if sys.platform == "linux":  # macOS and Windows raise the stream's thread unasked
        with suppress(OSError):  # it is allowed where the computer has been set up for music
            os.sched_setscheduler(0, os.SCHED_RR, os.sched_param(_PRIORITY))
    process = SoundProcess()
    threading.Thread(target=process.read_cues, name="cues", daemon=True).start()
    gc.freeze()
    try:
        process.run()
    except DeviceError as error:
        print(error, flush=True)


if __name__ == "__main__":
    main()
    os._exit(0)  # the thread that reads cues may hold the standard input, which Python would wait for
