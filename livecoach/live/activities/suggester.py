"""Name the tune in free play, or when it is not the one chosen; on a thread of its own, so as to hold nothing up."""

import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from livecoach.diagnosis.feedback import Doubt, JudgedNote
from livecoach.errors import CoachError
from livecoach.events import MelodyNoteSpan, TuneChosen
from livecoach.live.events import Suggestion, Update
from livecoach.music.instruments import Instrument
from livecoach.music.tune import Tune

if TYPE_CHECKING:
    from livecoach.library.tunes import TuneLibrary
    from livecoach.store.library import TuneEntry

FEWEST_NOTES, MOST_NOTES, EVERY_NOTES = 14, 40, 8
"""How many melody notes are searched for, and how often."""
NEW_TUNE_GAP_S = 3.0
CONVINCING_SCORE = 21
"""A match must score this much, which is more than `identify` asks.

Searching every few notes gives chance many tries. Chosen.
"""
STILL_FITS_SHARE = 0.8
"""The tune already named stands while it has this share of the best score, since settings of a tune trade places."""


class TuneSuggester:
    def __init__(
        self, library: Callable[[], "TuneLibrary"], instrument: Instrument, tell: Callable[[Suggestion], None]
    ) -> None:
        self._library, self._instrument, self._tell = library, instrument, tell
        self._spans: deque[MelodyNoteSpan] = deque(maxlen=MOST_NOTES)
        self._since = 0
        self._searching = threading.Lock()
        self._said: TuneEntry | None = None
        self._is_another_tune = False

    def react(self, update: Update, followed: Tune | None) -> None:
        for event in update.events:
            match event:
                case MelodyNoteSpan():
                    self._hear(event)
                case JudgedNote(doubt=Doubt.OTHER_TUNE):
                    self._is_another_tune = True
                case JudgedNote(score_index=int()) | TuneChosen():
                    self._is_another_tune, self._said = False, None
        if followed and not self._is_another_tune:
            return
        if len(self._spans) >= FEWEST_NOTES and self._since >= EVERY_NOTES and self._searching.acquire(blocking=False):
            self._since = 0
            sought = list(self._spans), followed
            threading.Thread(target=self._search, args=sought, name="suggester", daemon=True).start()

    def _hear(self, span: MelodyNoteSpan) -> None:
        if self._spans and span.time_s - self._spans[-1].end_s > NEW_TUNE_GAP_S:
            self._spans.clear()
        self._spans.append(span)
        self._since += 1

    def _search(self, spans: list[MelodyNoteSpan], ruled_out: Tune | None) -> None:
        try:
            with suppress(CoachError):
                self._suggest(spans, ruled_out)
        finally:
            self._searching.release()

    def _suggest(self, spans: list[MelodyNoteSpan], ruled_out: Tune | None) -> None:
        library = self._library()
        matches = library.identify(spans, self._instrument, but=ruled_out)
        found = [match for match in matches if match.score >= CONVINCING_SCORE]
        if found and not any(m.entry == self._said and m.score > STILL_FITS_SHARE * found[0].score for m in found):
            self._said = found[0].entry
            self._tell(Suggestion(library.load(found[0].entry)))
