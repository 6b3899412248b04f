"""Name the tune during free play, on a thread of its own so that the coaching is not held up."""

import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from livecoach.coach.feedback import Feedback, Slot
from livecoach.errors import CoachError
from livecoach.practice.book import Book
from livecoach.store.library import Entry

_FEWEST, _EVERY = 14, 8
_CONVINCING = 21
"""Asking every few notes gives chance many tries."""


class Suggestion(NamedTuple):
    entry: Entry


class Spotter:
    def __init__(self, book: Book, transposed: bool, announce: Callable[[Suggestion], None]) -> None:
        self._book, self._transposed, self._announce = book, transposed, announce
        self._slots: deque[Slot] = deque(maxlen=40)
        self._since = 0
        self._searching = threading.Lock()
        self._said: Entry | None = None

    def take(self, feedback: list[Feedback]) -> None:
        for slot in (each for each in feedback if isinstance(each, Slot)):
            if self._slots and slot.time_s - self._slots[-1].end_s > 3:
                self._slots.clear()
            self._slots.append(slot)
            self._since += 1
        if len(self._slots) >= _FEWEST and self._since >= _EVERY and self._searching.acquire(blocking=False):
            self._since = 0
            threading.Thread(target=self._search, args=(list(self._slots),), name="spotter", daemon=True).start()

    def _search(self, slots: list[Slot]) -> None:
        try:
            with suppress(CoachError):
                found = [match for match in self._book.identify(slots, self._transposed) if match[1] >= _CONVINCING]
                # Settings of one tune trade places as it goes on; keep to the one already named while it fits.
                if found and not any(entry == self._said and score > 0.8 * found[0][1] for entry, score in found):
                    self._said = found[0][0]
                    self._announce(Suggestion(self._said))
        finally:
            self._searching.release()
