"""Measure how long each note of a score took to reach the next, beside the player's own pace at that moment."""

from collections import deque
from statistics import median

from livecoach.engine.timing.clock import quarters_between
from livecoach.events import MelodyNoteSpan, Stride
from livecoach.music.embellishments import Form
from livecoach.music.note import FRESH_START_S, LEGATO_S
from livecoach.music.tune import Tune

REMEMBERED_PACES, FEWEST_PACES = 15, 3
"""The pace is the median over this many notes, each measured over the beat that it ends. Chosen."""


class Strides:
    def __init__(self, tune: Tune) -> None:
        self._tune = tune
        self._last: MelodyNoteSpan | None = None
        self._last_embellishment_s = 0.0
        self._in_a_row: deque[tuple[float, float]] = deque(maxlen=16)
        """The length in quarters and in seconds of each of the latest notes with no break among them."""
        self._paces_s: deque[float] = deque(maxlen=REMEMBERED_PACES)

    def push(self, span: MelodyNoteSpan, begins_s: float, embellishment_s: float, form: Form | None) -> list[Stride]:
        """Take a melody note, with when its embellishment began and how long that was."""
        last, self._last = self._last, span
        own_embellishment_s, self._last_embellishment_s = self._last_embellishment_s, embellishment_s
        if last is None:
            return []
        silent_s = begins_s - last.end_s if begins_s - last.end_s > LEGATO_S else 0.0
        here, there, length_s = last.score_index, span.score_index, span.time_s - last.time_s
        quarter_s = median(self._paces_s) if len(self._paces_s) >= FEWEST_PACES else None
        if silent_s > FRESH_START_S:
            self._paces_s.clear()
        if here is None or there is None or not (quarters := quarters_between(self._tune, here, there)):
            self._in_a_row.clear()
            return []
        if silent_s:
            self._in_a_row.clear()
        else:
            self._learn(quarters, length_s)
        if not quarter_s or min(quarter_s, length_s) <= 0:
            return []
        stride = Stride(
            time_s=begins_s,
            score_index=here,
            next_index=there,
            quarters=quarters,
            length_s=length_s,
            quarter_s=quarter_s,
            silent_s=silent_s,
            embellishment_s=own_embellishment_s,
            next_embellishment_s=embellishment_s,
            next_form=form,
        )
        return [stride]

    def _learn(self, quarters: float, length_s: float) -> None:
        """Measure the pace over the latest whole beat, so that a dot and its cut cancel."""
        self._in_a_row.append((quarters, length_s))
        total_quarters = total_s = 0.0
        for each_quarters, each_s in reversed(self._in_a_row):
            total_quarters, total_s = total_quarters + each_quarters, total_s + each_s
            if total_quarters >= self._tune.metre.beat_quarters:
                self._paces_s.append(total_s / total_quarters)
                return
