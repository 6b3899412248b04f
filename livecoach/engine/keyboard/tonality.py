"""Keep track of the key as the playing goes on."""

from functools import cache

from livecoach.events import KeyChange
from livecoach.melody.key import Modulation
from livecoach.music.key import Key

SEGMENT_S = 1.5
"""The least time over which notes are gathered before the key is weighed again. Chosen."""
SEGMENT_NOTES = 6
"""At least this many notes are gathered before the key is weighed again. Chosen."""
FEWEST_CLASSES = 5
"""No key is named until this many pitch classes have been heard. Chosen."""
SHORTEST_NOTE_S = 0.1
"""A shorter note counts as this long. Chosen."""
LONGEST_NOTE_S = 1.0
"""A longer note counts as this long. Chosen."""
_C_MAJOR = Key(0, minor=False)
_spell = cache(Key.spell)


class Tonality:
    def __init__(self) -> None:
        self.key: Key | None = None
        self._search = Modulation()
        self._totals = [0.0] * 12
        self._heard: set[int] = set()
        self._since_s, self._notes = 0.0, 0
        self._put_off = False
        self._candidate: Key | None = None

    def spell(self, midi: int) -> str:
        return _spell(self.key or _C_MAJOR, midi)

    def take(self, time_s: float, midi: int, length_s: float, busy: bool = False) -> list[KeyChange]:
        """Take a note, and announce a key that has led for two segments. If `busy`, weighing may wait one note."""
        self._since_s = self._since_s if self._notes else time_s
        self._totals[midi % 12] += min(LONGEST_NOTE_S, max(SHORTEST_NOTE_S, length_s))
        self._heard.add(midi % 12)
        self._notes += 1
        if self._notes < SEGMENT_NOTES or time_s - self._since_s < SEGMENT_S:
            return []
        if busy and not self._put_off:
            self._put_off = True
            return []
        self._put_off = False
        self._search.push(self._totals)
        self._totals, self._notes = [0.0] * 12, 0
        before, self._candidate = self._candidate, self._search.key
        if before != self._candidate or self._candidate == self.key or len(self._heard) < FEWEST_CLASSES:
            return []
        self.key = self._candidate
        return [KeyChange(self._since_s, self.key)]
