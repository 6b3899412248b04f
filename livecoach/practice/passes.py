"""Passes through a loop. They are found in the feedback alone, so a log gives the same ones as the sitting did."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from livecoach.diagnosis.assessment.entries import Judgement, Verdict, judge
from livecoach.diagnosis.assessment.ledger import Ledger
from livecoach.diagnosis.feedback import Doubt
from livecoach.events import MelodyNoteSpan
from livecoach.music.passage import Passage
from livecoach.music.places import moments_to_play
from livecoach.music.tune import Tune
from livecoach.review.segments import begins_a_pass

WHOLE_SHARE = 0.85
"""A pass is whole if it holds this share of the loop's notes."""
LEAD_IN_S = 0.1
"""A fault this soon before a pass's first note belongs to that pass, as part of the change to the note."""
CLEAN_TO_MEND = 3
"""A loop is mended by this many clean passes in a row."""
_JUST_BEFORE_S = 0.001


class PlayedPass(NamedTuple):
    passage: Passage
    end_s: float
    judgement: Judgement
    bpm: float | None = None


class PassCounter:
    def __init__(self, tune: Tune, ledger: Ledger, since_s: float = -math.inf) -> None:
        """What was played before `since_s` was played to another tune, however late it is settled."""
        self.tune, self._ledger, self._since_s = tune, ledger, since_s
        self._moments = moments_to_play(tune)
        self._spans: list[MelodyNoteSpan] = []
        self._judged_to_s = since_s

    def take(self, span: MelodyNoteSpan) -> list[PlayedPass]:
        """Take the next melody note, once the ledger has had all that came before it."""
        if span.score_index is None or span.time_s < self._since_s:
            return []
        passes = []
        if self._spans and begins_a_pass(self._spans[-1].score_index or 0, span.score_index):
            passes += self._close(span.time_s, finished=False)
        self._spans.append(span)
        if span.score_index >= self._moments[-1][0]:
            passes += self._close(span.end_s, finished=True)
        return passes

    def _close(self, end_s: float, finished: bool) -> list[PlayedPass]:
        spans, self._spans = self._spans, []
        entries = self._ledger.between(max(self._judged_to_s, spans[0].time_s - LEAD_IN_S), end_s - _JUST_BEFORE_S)
        self._judged_to_s = end_s - _JUST_BEFORE_S
        is_whole = finished and len(spans) >= WHOLE_SHARE * len(self._moments)
        if sum(not entry.finding for entry in entries) == len(self.tune.notes) and self._are_as_written(spans):
            # The follower is unsure of the first few notes after a stop, but here there can be no doubt of them.
            entries = [entry for entry in entries if entry.doubt is not Doubt.LOST]
        judgement = judge(entries)
        if not is_whole and judgement.verdict is not Verdict.BAD:
            return []  # the player is finding their way in
        return [PlayedPass(self.tune.passage, end_s, judgement, self._bpm(spans))]

    def _are_as_written(self, spans: list[MelodyNoteSpan]) -> bool:
        """Return whether every note and gracenote was as written, so that there is no doubt of the place."""
        notes = self.tune.notes
        moments = (chord for _, chord in self.tune.moments(range(len(notes))))
        written = [(notes[chord[-1]].written.graces, {notes[at].midi for at in chord}) for chord in moments]
        return [(span.graces, {*span.chord, span.midi}) for span in spans] == written

    def _bpm(self, spans: list[MelodyNoteSpan]) -> float | None:
        first, last = (self.tune.notes[span.score_index or 0] for span in (spans[0], spans[-1]))
        beats = (last.start - first.start) / self.tune.metre.beat_quarters
        return 60 * beats / max(0.01, spans[-1].time_s - spans[0].time_s) or None


@dataclass
class Passes:
    """What a sitting's passes through one loop came to."""

    judged: int = 0
    clean: int = 0
    longest_run: int = 0
    faults: int = 0
    bpm: int | None = None
    """The tempo of the last clean pass."""
    run: int = 0
    """The number of clean passes since the last that was not."""

    def add(self, played: PlayedPass) -> None:
        """A pass that could not be judged counts for nothing, and does not break a run of clean ones."""
        if (verdict := played.judgement.verdict) is Verdict.UNKNOWN:
            return
        self.judged += 1
        self.faults += played.judgement.faults
        self.run = self.run + 1 if verdict is Verdict.GOOD else 0
        self.longest_run = max(self.longest_run, self.run)
        if verdict is Verdict.GOOD:
            self.clean += 1
            self.bpm = round(played.bpm) if played.bpm else None

    @property
    def figures(self) -> tuple[int, int, int, int, int | None]:
        """The figures that are kept with the session."""
        return self.judged, self.clean, self.longest_run, self.faults, self.bpm

    @property
    def mended(self) -> bool:
        return self.longest_run >= CLEAN_TO_MEND
