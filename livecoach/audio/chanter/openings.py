"""Hold back what follows a silence until it is plainly a chanter's: not a count-in, a click, or a few words."""

import math
from collections import deque
from collections.abc import Iterator

from livecoach.audio.chanter import parameters as tuned
from livecoach.music.log_marks import SoundMark
from livecoach.music.note import FRESH_START_S, Message, Note, NoteStart


class Openings:
    """Holds back a phrase until it is plain. Its first note is announced at once, and taken back if need be."""

    def __init__(self) -> None:
        self._held: deque[Note | NoteStart] = deque(maxlen=tuned.MOST_HELD_BACK)
        self._is_in_a_phrase = False
        self._wanted_s = 0.0
        """How much more of this phrase must be plain."""
        self._played_until_s = -math.inf
        self.since_s = 0.0
        """When the latest phrase began."""

    @property
    def is_in_doubt(self) -> bool:
        return self._wanted_s > 0

    def take(self, heard: Note | NoteStart) -> Iterator[Note | NoteStart]:
        if not self._is_in_a_phrase:
            has_rested = heard.onset_s - self._played_until_s > FRESH_START_S
            self._is_in_a_phrase, self._wanted_s = True, tuned.OPENING_S if has_rested else tuned.RESUMING_S
            self.since_s = heard.onset_s
            yield heard
        elif self.is_in_doubt:
            self._held.append(heard)
        else:
            yield heard

    def count_plain(self, length_s: float) -> Iterator[Note | NoteStart]:
        self._wanted_s -= length_s
        while self._held and not self.is_in_doubt:
            yield self._held.popleft()

    def end_phrase(self, time_s: float) -> Iterator[Message]:
        if self.is_in_doubt:
            yield SoundMark.FALSE_START.at(time_s)
        else:
            self._played_until_s = time_s
        self._is_in_a_phrase, self._wanted_s = False, 0.0
        self._held.clear()
