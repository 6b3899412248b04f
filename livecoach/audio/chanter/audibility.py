"""Whether a crossing noise would be heard, if there were one.

Round each change of note, the network spreads its belief over the old note, the new one, and any third that may have
come between. In good sound the third gets next to none, or all. What it is left with is *doubt*, which grows alike
with echo, noise and clipping, and follows how many blips are really missed.

At first the sound is on trial, which is the shorter the better it is. The verdict goes back to the first note.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from livecoach.audio.chanter import parameters as tuned
from livecoach.audio.chanter.features import SILENT
from livecoach.audio.chanter.room import Room
from livecoach.music.log_marks import Masked, Masking
from livecoach.music.note import FRESH_START_S, Message, Note, NoteStart

_NEAR = np.ones(2 * tuned.NEAR_CHANGE_FRAMES + 1)


class Audibility:
    def __init__(self, is_live: bool) -> None:
        """A recording's verdict is known before its notes are judged, so a trial that it passes leaves no mark."""
        self._is_live = is_live
        self.doubt = tuned.FIRST_DOUBT
        """The mean doubt at the latest changes of note, in frames."""
        self._changes = tuned.FIRST_DOUBT_CHANGES
        self._masking: Masking | None = Masking.UNTRIED
        self._margin = 0.0
        """By how much the doubt of all the changes so far falls short of what would mask them."""
        self._played_until_s = -math.inf
        self._since_s = 0.0
        """When the playing began that the next verdict will be on."""

    def prefaced(self, heard: Iterable[Note | NoteStart | Message]) -> Iterator[Note | NoteStart | Message]:
        """Say how things stand ahead of the first note after each rest, since that may begin a new sitting."""
        for each in heard:
            if isinstance(each, Note):
                self._played_until_s = each.end_s
            has_rested = isinstance(each, NoteStart) and each.onset_s - self._played_until_s > FRESH_START_S
            if has_rested and self._is_live and self._masking:
                yield Masked(self._masking).at(self._since_s)
            yield each

    def judge(self, chances: np.ndarray, end_s: float, room: Room, is_clipping: bool) -> Iterator[Message]:
        """Take a chunk's chances, and mark any new verdict."""
        states = chances.argmax(axis=1)
        changes = (states[1:] != states[:-1]) & (states[1:] != SILENT) & (states[:-1] != SILENT)
        is_playing = bool(chances[:, SILENT].mean() < tuned.MOST_SILENCE_SHARE)
        if is_playing and (count := int(changes.sum())):
            near = np.convolve(changes, _NEAR, "same") > 0
            doubt = min(tuned.MOST_DOUBT, float(np.sort(chances[1:][near])[:, :-2].sum()) / count)
            self._changes += count
            self._margin += count * (tuned.MASKED_DOUBT - doubt)
            self.doubt += (doubt - self.doubt) * min(1, count / min(self._changes, tuned.DOUBT_MEMORY_CHANGES))
        if self._masking in (None, Masking.UNTRIED) and self.doubt > tuned.MASKED_DOUBT:
            self._masking = _cause(room, is_clipping)
            yield Masked(self._masking).at(self._since_s)
        elif self._masking is Masking.UNTRIED:
            if self._margin > tuned.TRIAL_MARGIN or self._changes > tuned.LONGEST_TRIAL_CHANGES:
                yield from self._pass()
            return
        elif self._masking and self.doubt < tuned.CLEAR_DOUBT:
            self._masking = None
            yield Masked(None).at(end_s)
        if self._masking or self._changes > tuned.DOUBT_MEMORY_CHANGES:
            self._since_s = end_s

    def finish(self) -> Iterator[Message]:
        """A take that ends during the trial is judged on what there is."""
        if self._masking is Masking.UNTRIED and self._played_until_s > -math.inf:
            yield from self._pass() if self._margin >= 0 else [Masked(self._masking).at(self._since_s)]

    def _pass(self) -> list[Message]:
        self._masking = None
        return [Masked(None).at(self._since_s)] if self._is_live else []


def _cause(room: Room, is_clipping: bool) -> Masking:
    if is_clipping:
        return Masking.CLIPPING
    rings = room.ring_share > tuned.ECHOING_RING_SHARE and room.decay_s > tuned.ECHOING_DECAY_S
    return Masking.ECHO if rings else Masking.NOISE
