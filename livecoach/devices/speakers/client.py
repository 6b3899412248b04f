"""The speakers, as the coach sees them: it sends cues to the process that makes the sound."""

import os
import pickle
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count
from queue import Empty, SimpleQueue

from livecoach.devices.sound import LIVE, RATE, Cue, Recorded, Voicing
from livecoach.errors import CoachWarning, DeviceError
from livecoach.music.instruments import PipeSound
from livecoach.music.note import Message

SPEAKERS = "speakers"
COMMAND = [sys.executable, "-P", "-m", "livecoach.devices.speakers.process"]
_AHEAD_S = 0.5
"""A scheduled cue is sent this early, which covers the stream's latency and a busy moment of ours."""
_RINGING_S = 0.15
"""A passage is left this long after its last message, for its last note to end."""
_PIECE = 4096
"""Recorded sound is sent in pieces of so many samples, so that a live note never waits behind it."""
_OPENING_S, _CLOSING_S = 20.0, 2.0
_STOPPED = "The sound has stopped. Choose the speakers again in the settings, or start livecoach again."


class Speakers:
    """A handle on the sound process. All that it plays shares one stream, and any thread may use it."""

    name = SPEAKERS

    def __init__(self, pipe_sound: PipeSound = "chanter") -> None:
        self.pipe_sound = pipe_sound
        self.complain: Callable[[str], None] = lambda text: warnings.warn(text, CoachWarning, stacklevel=1)
        """`complain` is told of any trouble once the stream has opened."""
        self._tracks, self._lock, self._is_closed = count(LIVE + 1), threading.Lock(), False
        environment = {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONUTF8": "1", "OPENBLAS_NUM_THREADS": "1"}
        try:
            self._process = subprocess.Popen(
                COMMAND,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | environment,
                start_new_session=True,  # so that Ctrl-Z does not leave the sound card repeating its last block
            )
        except OSError as error:
            raise DeviceError(f"The sound cannot be started: {error.strerror}. Close other programs.") from None
        opened: SimpleQueue[str] = SimpleQueue()
        threading.Thread(target=self._listen, args=(opened,), name="speakers", daemon=True).start()
        try:
            failure = opened.get(timeout=_OPENING_S)
        except Empty:
            failure = "The speakers are not answering. Check the sound settings."
        if failure:
            self.close()
            raise DeviceError(failure)

    @property
    def is_open(self) -> bool:
        return self._process.poll() is None

    def _listen(self, opened: SimpleQueue[str]) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe:
            lines = (line.decode(errors="replace").strip() for line in pipe)
            opened.put(failure := next(lines, "The sound system will not start. Check the sound settings."))
            for line in filter(None, lines):
                self.complain(line)
        if not (failure or self._is_closed):
            self.complain(_STOPPED)

    def cue(self, *cues: Cue) -> None:
        assert self._process.stdin
        packed = pickle.dumps(cues)
        with self._lock, suppress(OSError, ValueError):  # that the process has gone is said once, by `_listen`
            self._process.stdin.write(packed)
            self._process.stdin.flush()

    def play(self, messages: Iterable[Message], zero_s: float, stop: threading.Event) -> None:
        track = next(self._tracks)
        try:
            if isinstance(messages, Recorded):
                for start in range(0, len(messages.samples), _PIECE):
                    self.cue(Cue(track, zero_s, messages.samples[start : start + _PIECE]))
                end_s = zero_s + len(messages.samples) / RATE
            else:
                end_s = self._schedule(track, messages, zero_s, stop)
            stop.wait(max(0.0, end_s + _RINGING_S - time.perf_counter()))
        finally:
            self.cue(Cue(track, 0.0, None))

    def _schedule(self, track: int, messages: Iterable[Message], zero_s: float, stop: threading.Event) -> float:
        """Send each message a little ahead of its time, and return the time at which the last is due."""
        voicing, due_s = Voicing(pipe_sound=self.pipe_sound), zero_s
        for message in messages:
            due_s = zero_s + message.time_s
            if stop.wait(max(0.0, due_s - _AHEAD_S - time.perf_counter())) or not self.is_open:
                return 0.0
            before, voicing = voicing, voicing.after(message)
            self.cue(Cue(track, due_s, message.data if voicing == before else voicing))
        return due_s

    def close(self) -> None:
        assert self._process.stdin
        self._is_closed = True
        with self._lock, suppress(OSError):
            self._process.stdin.close()
        try:
            self._process.wait(_CLOSING_S)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
