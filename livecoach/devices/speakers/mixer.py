"""Mix the player's own notes, the metronome and playback into one stream, with each cue at its own sample."""

import math
from collections import deque

import numpy as np

from livecoach.devices.sound import LIVE, RATE, Cue, Voicing
from livecoach.devices.speakers.synth import Synth, limit
from livecoach.music.note import Message

DELAY_S = 0.005
"""A live note sounds this long after it was played.

That gives the note time to reach us, so that a gracenote keeps its length wherever the blocks fall. Chosen.
"""
_GRACE_S, _CATCH_UP = 0.06, 0.5
"""After a late note, the next notes sound just as late.

The lag then shrinks by the share `_CATCH_UP` of any time between notes beyond a gracenote's length. Chosen.
"""
_TOO_LATE_S = 0.25
"""The lag never grows beyond this, and a scheduled note that is later than this is left out. Chosen."""
_CLOCK_BLOCKS, _CLOCK_LOST_S = 400, 0.1
"""The stream's clock is our own, averaged over this many blocks, and set afresh if they differ by this much. Chosen."""


class _Track:
    def __init__(self) -> None:
        self.synth = Synth(Voicing())
        self.waiting: deque[tuple[float, Cue]] = deque()
        """The cues still to come, each paired with the time at which it is due by the stream's clock."""
        self.has_ended = False

    def add_to(self, out: np.ndarray, start_s: float) -> None:
        done = 0
        while self.waiting and (due := max(done, round((self.waiting[0][0] - start_s) * RATE))) < len(out):
            self.synth.add_to(out[done:due])
            due_s, cue = self.waiting.popleft()
            self.obey(cue, late_s=start_s + due / RATE - due_s, frame=due)
            done = due
        self.synth.add_to(out[done:])

    def obey(self, cue: Cue, late_s: float, frame: int) -> None:
        """The cue takes effect at this `frame` of the block."""
        if isinstance(cue.content, Voicing):
            self.synth.voice(cue.content)
        elif isinstance(cue.content, np.ndarray):
            self.synth.replay(cue.content)
        elif cue.content and not ((message := Message(0.0, cue.content)).starts_note and late_s > _TOO_LATE_S):
            self.synth.obey(message)


class Mixer:
    """Any thread may `take` cues. Only the stream's may `fill`."""

    def __init__(self) -> None:
        self.latency_s = 0.0
        """A scheduled cue goes into the stream this early, so that it is heard on time."""
        self._taken: deque[Cue] = deque()
        self._tracks: dict[int, _Track] = {}
        self._clock_s, self._blocks = -math.inf, 0
        self._lag_s, self._last_note_s = DELAY_S, -math.inf

    @property
    def is_idle(self) -> bool:
        return not (self._taken or self._tracks)

    @property
    def is_silent(self) -> bool:
        return all(track.synth.is_silent and not track.waiting for track in list(self._tracks.values()))

    def take(self, *cues: Cue) -> None:
        self._taken.extend(cues)

    def lose_time(self) -> None:
        """The stream has begun or broken, so its clock must be found again."""
        self._blocks = 0

    def fill(self, out: np.ndarray, now_s: float) -> None:
        """Mix the next block.

        The stream's clock is smoothed, since the card asks unevenly and drifts from our clock.
        """
        if abs(now_s - self._clock_s) > _CLOCK_LOST_S:
            self._clock_s, self._blocks = now_s, 0
        self._blocks = min(self._blocks + 1, _CLOCK_BLOCKS)
        self._clock_s += (now_s - self._clock_s) / self._blocks
        while self._taken:
            self._file(self._taken.popleft(), now_s)
        out.fill(0)
        for number, track in list(self._tracks.items()):
            track.add_to(out, self._clock_s)
            if track.has_ended and track.synth.is_silent and not track.waiting:
                del self._tracks[number]
        limit(out)
        self._clock_s += len(out) / RATE

    def _file(self, cue: Cue, now_s: float) -> None:
        track = self._tracks.get(cue.track) or self._tracks.setdefault(cue.track, _Track())
        track.has_ended = cue.content is None
        if track.has_ended:
            track.waiting.clear()
            track.synth.hush()
        elif cue.track == LIVE:
            track.waiting.append((self._live_due_s(cue, min(cue.time_s, now_s)), cue))
        else:
            track.waiting.append((cue.time_s - self.latency_s, cue))

    def _live_due_s(self, cue: Cue, played_s: float) -> float:
        made_up_s = _CATCH_UP * max(0.0, played_s - self._last_note_s - _GRACE_S)
        lag_s = min(_TOO_LATE_S, max(DELAY_S, self._clock_s - played_s, self._lag_s - made_up_s))
        if isinstance(cue.content, bytes) and ((note := Message(0.0, cue.content)).starts_note or note.ends_note):
            self._lag_s, self._last_note_s = lag_s, played_s
        return played_s + lag_s
