"""Keep time for a line of melody notes, from the score where there is one and by ear where there is not."""

from collections import deque

from livecoach.engine.config import EngineConfig
from livecoach.engine.timing.beat import Beat, BeatTracker, dot_ratio
from livecoach.engine.timing.count import fit_line
from livecoach.engine.timing.tempo import DRIFT, Tempo
from livecoach.events import Measurement, MelodyNoteSpan
from livecoach.models.priors import accent
from livecoach.models.rhythm import rhythms
from livecoach.music import chanter
from livecoach.music.tune import ScoreNote, Tune

FROM_SCORE = -1
"""The style of a Beat that was counted from the score."""
HESITATION_BEATS = 0.75
"""A note this late begins a new count. Chosen."""
LONG_NOTE_BEATS = 2
"""After a note longer than this, HESITATION_BEATS grows in proportion. Chosen."""
FITTED_NOTES = 12
"""A note's time is predicted from this many before it. Chosen."""
FEWEST_FITTED_NOTES = 4
"""A note's time is not predicted from fewer notes than this. Chosen."""
ON_BEAT_BEATS = 0.01
"""A note written within this of a beat is on it. Chosen."""
MOST_SKIPPED_BEATS = 2
"""The count carries on over this much of the score left out. Chosen."""
SHORTEST_SPAN_S = 0.01
"""A shorter span is taken to be this long. Chosen."""

_QUAVER = 0.5
"""A quaver's length, in quarters. A dotted pair begins on a whole number of quavers."""


def span_accent(span: MelodyNoteSpan) -> int:
    return accent(tuple(map(chanter.degree, span.graces)))


def span_length_s(span: MelodyNoteSpan, end_s: float) -> float:
    return max(SHORTEST_SPAN_S, end_s - span.time_s)


class ScoreClock:
    """Turns the times of notes in the score into beats, and says how late each note came."""

    def __init__(self, tune: Tune, tempo: Tempo) -> None:
        self._tune, self._tempo = tune, tempo
        self._recent: deque[tuple[float, float]] = deque(maxlen=FITTED_NOTES)
        """The position in beats, and the time in seconds, of each of the latest notes."""
        self._uncounted: float | None = None
        self._resumed = False
        """Whether the count was last lost to a slip, with the playing going on."""

    def reset(self, *, resumed: bool = False) -> None:
        self._recent.clear()
        self._uncounted, self._resumed = None, resumed

    def push(
        self, time_s: float, index: int, quarters: float | None, *, unbroken: bool = False
    ) -> tuple[float | None, list[Measurement]]:
        """Take a note that comes `quarters` after the last, or None if it does not follow on from it."""
        note = self._tune.notes[index]
        bar = self._tune.bars[note.bar]
        beats = (quarters or 0) / bar.metre.beat_quarters
        position = self._recent[-1][0] + beats if self._recent else 0.0
        late_s = None
        if not quarters:
            self.reset(resumed=unbroken)
        elif len(self._recent) >= FEWEST_FITTED_NOTES:
            period_s, zero_s = fit_line(self._recent)
            late_s = time_s - zero_s - period_s * position
            if abs(late_s) > HESITATION_BEATS * period_s * max(1, beats / LONG_NOTE_BEATS):
                self.reset(resumed=unbroken)
        self._recent.append((position, time_s))
        if self._uncounted is not None:
            self._uncounted += beats
        if not self._on_beat(note):
            return late_s, []
        beat = Beat(time_s, self._uncounted, style=FROM_SCORE, resumed=self._resumed)
        self._uncounted, self._resumed = 0.0, False
        return late_s, self._tempo.push(beat)

    def _on_beat(self, note: ScoreNote) -> bool:
        bar, start = self._tune.bars[note.bar], note.written.start
        if bar.number == 0 or (bar.quarters < bar.metre.quarters and note.step == 0):
            start -= bar.quarters  # a pick-up is counted back from its end
        beats = start / bar.metre.beat_quarters
        return abs(beats - round(beats)) <= ON_BEAT_BEATS


class LineClock:
    def __init__(self, config: EngineConfig, drift: float = DRIFT) -> None:
        self._tune, self._timed = config.tune, config.timed
        self._tempo = Tempo(config.bpm, config.grid_s, drift)
        self._by_ear = None if config.tune else BeatTracker(rhythms(config.priors), config.bpm)
        self._by_score = config.tune and ScoreClock(config.tune, self._tempo)
        self._recent: deque[MelodyNoteSpan] = deque(maxlen=2)

    def push(self, span: MelodyNoteSpan) -> tuple[float | None, list[Measurement]]:
        """Return how late the note was, if the score can tell, and any news of the tempo."""
        if not self._timed:
            return None, []
        if span.opens_phrase:
            self._recent.clear()
            if self._by_ear:
                self._by_ear.reset()
        result = self._follow(span) if self._by_score else (None, self._listen(span))
        self._recent.append(span)
        return result

    def _listen(self, span: MelodyNoteSpan) -> list[Measurement]:
        assert self._by_ear
        if not self._recent:
            return []
        last = self._recent[-1]
        beat, ratio = self._by_ear.push(last.time_s, span_length_s(last, span.time_s), span_accent(last))
        if ratio:
            self._tempo.dotted(ratio)
        return self._tempo.push(beat) if beat else []

    def _follow(self, span: MelodyNoteSpan) -> tuple[float | None, list[Measurement]]:
        assert self._tune and self._by_score
        if span.score_index is None:
            return None, []
        index = span.score_index
        if [each.score_index for each in self._recent] == [index - 2, index - 1]:
            self._measure_dot(*self._tune.notes[index - 2 : index], end_s=span.time_s)
        last = self._recent[-1].score_index if self._recent else None
        quarters = None if last is None else quarters_between(self._tune, last, index)
        return self._by_score.push(span.time_s, index, quarters, unbroken=bool(self._recent))

    def _measure_dot(self, first: ScoreNote, second: ScoreNote, *, end_s: float) -> None:
        """Pass on how the last two spans were played, if their notes are written as a dotted pair."""
        one, two = self._recent
        ratio = dot_ratio(first.quarters, second.quarters, span_length_s(one, two.time_s), span_length_s(two, end_s))
        if ratio and first.written.start % _QUAVER == 0:
            self._tempo.dotted(ratio)


def quarters_between(tune: Tune, last: int, index: int) -> float | None:
    """The written time from one note played to the next, or None if the second does not follow on."""
    before, note = tune.notes[last], tune.notes[index]
    ahead = note.start - before.start
    if 0 < ahead <= before.quarters + MOST_SKIPPED_BEATS * tune.metre.beat_quarters:
        return ahead
    if note.written.start == 0 or last == len(tune.notes) - 1:  # a repeat, or round again
        return before.quarters
    return None
