"""From the chance of each of the chanter's notes, and of silence, in each frame, to notes with a start and an end."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from livecoach.audio.chanter import parameters as tuned
from livecoach.audio.chanter.features import SILENT
from livecoach.audio.chanter.openings import Openings
from livecoach.audio.frames import TINY
from livecoach.music import chanter
from livecoach.music.note import Message, Note, NoteStart

_OCTAVES = ({chanter.LG, chanter.HG}, {chanter.LA, chanter.HA})


@dataclass
class _Run:
    """Frames in which one state is the likeliest."""

    state: int
    start_s: float
    frames: float = 0.0
    """The sum of the state's chances."""
    best: list[float] = field(default_factory=list)
    """The highest few of the state's chances."""

    def extend(self, chances: list[float]) -> None:
        self.frames += sum(chances)
        self.best = sorted(self.best + chances)[-tuned.CERTAINTY_FRAMES :]


class Segmenter:
    def __init__(self, start_s: float, hop_s: float) -> None:
        self._hop_s = hop_s
        self._start_s, self._count = start_s, 0
        self._sounding = self._latest = _Run(SILENT, start_s)
        """The latest run takes over from what is sounding if it lasts."""
        self._left_s = start_s
        """When what is sounding was last the likeliest."""
        self._last = [0.0] * SILENT + [1.0]
        self._openings = Openings()
        self._before = SILENT
        self.doubt = 0.0
        """The current doubt about changes of note, as `Audibility` measures it."""

    @property
    def certain_until_s(self) -> float:
        return self._openings.since_s if self._openings.is_in_doubt else self.decided_until_s

    @property
    def decided_until_s(self) -> float:
        if self._latest is self._sounding:
            return self._now_s
        return self._latest.start_s if self._sounding.state == SILENT else self._left_s

    @property
    def _now_s(self) -> float:
        return self._start_s + self._count * self._hop_s

    def push(self, chances: np.ndarray) -> Iterator[Note | NoteStart | Message]:
        states = chances.argmax(axis=1)
        starts = np.flatnonzero(np.diff(states, prepend=-1)).tolist()
        for start, end in pairwise([*starts, len(states)]):
            yield from self._take(int(states[start]), chances[start:end])

    def _take(self, state: int, chances: np.ndarray) -> Iterator[Note | NoteStart | Message]:
        """Take frames with the same likeliest state.

        They are gone through singly only while something hangs on each.
        """
        for at in range(len(chances)):
            if self._latest is self._sounding and state == self._latest.state and not self._openings.is_in_doubt:
                self._latest.extend(chances[at:, state].tolist())
                self._count, self._last = self._count + len(chances) - at, chances[-1].tolist()
                return
            row = chances[at].tolist()
            if state != self._latest.state:
                change_s = self._between(self._latest.state, state, row)
                if self._latest is self._sounding:
                    self._left_s = change_s
                self._latest = self._sounding if state == self._sounding.state else _Run(state, change_s)
            self._latest.extend([row[state]])
            self._count, self._last = self._count + 1, row
            if self._latest is not self._sounding and self._has_lasted():
                yield from self._change_to(self._latest)
            if self._openings.is_in_doubt and state != SILENT and row[state] > tuned.PLAIN_CHANCE:
                yield from self._openings.count_plain(self._hop_s)

    def finish(self) -> Iterator[Note | NoteStart | Message]:
        end_s = self._left_s = self.decided_until_s
        return self._change_to(_Run(SILENT, end_s))

    def _between(self, old: int, new: int, row: list[float]) -> float:
        """When, to within a frame, one state gave way to another. A frame that holds a change is shared by both."""
        lingered = row[old] / (row[old] + row[new])
        came_early = self._last[new] / (self._last[old] + self._last[new] + TINY)
        return self._now_s + (lingered - came_early) * self._hop_s

    def _has_lasted(self) -> bool:
        if self._latest.state == SILENT:
            return self._latest.frames >= tuned.SHORTEST_SILENCE_FRAMES
        is_likely = min(self._latest.best) > tuned.LIKELY_CHANCE
        if {self._sounding.state, self._latest.state} in _OCTAVES and not is_likely:
            return self._latest.frames >= tuned.UNLIKELY_OCTAVE_FRAMES
        if self._sounding.state == SILENT:
            return is_likely and self._latest.frames >= tuned.SHORTEST_FIRST_NOTE_FRAMES
        return self._latest.frames >= tuned.SHORTEST_NOTE_FRAMES

    def _change_to(self, following: _Run) -> Iterator[Note | NoteStart | Message]:
        """End the sounding run and begin the next. The two share any sound between them that did not last."""
        ended, self._sounding = self._sounding, following
        if ended.state != SILENT:
            following.start_s = (self._left_s + following.start_s) / 2
        change_s = following.start_s = round(following.start_s, 4)
        if ended.state != SILENT:
            midi, certainty = chanter.written(ended.state), self._certainty(ended, following)
            yield from self._openings.take(Note(ended.start_s, change_s - ended.start_s, midi, certainty=certainty))
        if following.state != SILENT:
            yield from self._openings.take(NoteStart(change_s, chanter.written(following.state)))
        elif ended.state != SILENT:
            yield from self._openings.end_phrase(change_s)
        self._before = ended.state

    def _certainty(self, note: _Run, following: _Run) -> float:
        certainty = tuned.MOST_CERTAINTY * (sum(note.best) / len(note.best)) ** tuned.CERTAINTY_POWER
        length_s, (low, high) = following.start_s - note.start_s, sorted((self._before, following.state))
        if length_s < tuned.BRIEF_S:
            certainty *= 1 - self.doubt
        if length_s < tuned.PASSING_S and low < note.state < high:
            certainty = min(certainty, tuned.PASSING_CERTAINTY)
        return round(certainty, 3)
