"""Gather melody notes that are struck together into one span, and keep time by the first of each."""

import math

from livecoach.engine.config import EngineConfig
from livecoach.engine.keyboard.voices import TOGETHER_S, KeyPress
from livecoach.engine.timing.clock import LineClock
from livecoach.engine.timing.tempo import DRIFT, LONGEST_WINDOW_S
from livecoach.events import Measurement, MelodyNoteSpan, TempoEstimate, TempoShift

PHRASE_GAP_S, PEDALLED_PHRASE_GAP_S = 1.5, 3.0
"""A phrase ends when no key has been down for this long, without the pedal and with it. Chosen."""
UNPLACED_TOGETHER_S = 3 * TOGETHER_S
"""With no score to say so, notes this close are one chord. Chosen."""
SET_TEMPO_DRIFT = 2 * DRIFT
"""A pianist may drift further than a piper from a set tempo. With no set tempo, any drift is allowed. Chosen."""
MOST_GRACES = 6
_SAME_PACE = 0.01


class Spans:
    def __init__(self, config: EngineConfig) -> None:
        self._span: MelodyNoteSpan | None = None
        self._graces: tuple[int, ...] = ()
        self._quiet_s = -math.inf
        self.configure(config)

    def configure(self, config: EngineConfig) -> None:
        self._tune, self._timed = config.tune, bool(config.bpm)
        self._slower_s = self._faster_s = -math.inf
        """When the score last asked for a slower tempo, and for a faster one."""
        self._clock = LineClock(config, SET_TEMPO_DRIFT if config.bpm else math.inf)

    def grace(self, midi: int) -> None:
        self._graces = (*self._graces, midi)[-MOST_GRACES:]

    def melody(
        self, note: KeyPress, end_s: float, index: int | None, late: bool
    ) -> tuple[float | None, list[Measurement]]:
        """Return how late the note was, if it opens a span and the score can tell, and what else was measured.

        A note is `late` if the score has it with the open span's, or before them.
        """
        opens_phrase = note.onset_s - self._quiet_s > (PEDALLED_PHRASE_GAP_S if note.pedalled else PHRASE_GAP_S)
        self._quiet_s = max(self._quiet_s, end_s)
        if (span := self._span) and self._joins(span, note, index, late):
            *chord, top = sorted({*span.chord, span.midi, note.midi})
            highest = self._highest(span.score_index, index)
            self._span = span._replace(midi=top, chord=tuple(chord), end_s=max(span.end_s, end_s), score_index=highest)
            return None, []
        closed = self.close()
        span = MelodyNoteSpan(note.onset_s, note.midi, (), opens_phrase, index, end_s)
        self._span, self._graces = span._replace(graces=self._graces) if self._graces else span, ()
        late_s, timing = self._clock.push(span)  # without its gracenotes, which tell of the beat only on pipes
        return late_s, closed + (self._as_written(note.onset_s, index, timing) if timing else timing)

    def close(self) -> list[Measurement]:
        span, self._span = self._span, None
        return [span] if span else []

    def _joins(self, span: MelodyNoteSpan, note: KeyPress, index: int | None, late: bool) -> bool:
        if index is None or span.score_index is None or not self._tune:
            return index is None and note.onset_s - span.time_s < UNPLACED_TOGETHER_S
        notes = self._tune.notes
        if notes[index].start <= notes[span.score_index].start:
            return late
        return late and "tremolo" in notes[index].marks  # its second half is printed later than it is played

    def _highest(self, one: int | None, other: int | None) -> int | None:
        if one is None or other is None or not self._tune:
            return one
        return max(one, other) if self._tune.notes[other].start <= self._tune.notes[one].start else one

    def _as_written(self, time_s: float, index: int | None, timing: list[Measurement]) -> list[Measurement]:
        """Allow for the score's own changes of tempo.

        While one is within the window that is measured, estimates are marked as rubato, and shifts that way are
        dropped.
        """
        if not (self._timed and self._tune and index is not None):
            return timing
        written, place = self._tune.tempo, self._tune.notes[index].start
        changes = written.changes_between(max(0.0, place - 1), place)
        pace = written.pace(place)
        if pace < 1 - _SAME_PACE or (pace <= 1 and "slower" in changes):
            self._slower_s = time_s
        if pace > 1 + _SAME_PACE or changes == {"slower", "faster"}:
            self._faster_s = time_s
        slower, faster = (time_s - asked_s < LONGEST_WINDOW_S for asked_s in (self._slower_s, self._faster_s))
        if not (slower or faster):
            return timing
        return [
            each._replace(rubato=True) if isinstance(each, TempoEstimate) else each
            for each in timing
            if not (isinstance(each, TempoShift) and (faster if each.estimate.drift > 0 else slower))
        ]
