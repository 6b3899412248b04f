"""Find the beat with no score: a filter over style, place in the beat and tempo."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from livecoach.engine.timing import beat_parameters as tuned
from livecoach.models.arrays import Floats
from livecoach.models.rhythm import FLOOR, MOVE, PERIODS_S, STAY, Rhythms, is_compound
from livecoach.models.rhythm_parameters import TEMPO_STEP

_OCTAVE_STEPS = round(math.log(2, TEMPO_STEP))
"""This many steps of tempo make a doubling."""
_LOG_PERIODS = np.log(PERIODS_S)
_ALL_TEMPOS = np.ones(len(PERIODS_S), np.float32)
_NEIGHBOURS = np.ones(2 * tuned.NEAR_STEPS + 1)


class Beat(NamedTuple):
    """A note that fell on the beat."""

    time_s: float
    beats: float | None
    """The beats since the last Beat, or None where the count begins afresh."""
    rescale: float = 1.0
    """Earlier counts must be multiplied by this. It is 1 unless we have begun counting twice or half as fast."""
    style: int = 0
    sure: bool = True
    resumed: bool = False
    """Whether the count begins afresh only because it was lost over a long note or gap, with the playing going on."""


class Tracked(NamedTuple):
    beat: Beat | None
    dot_ratio: float | None
    """The long note's length over the short one's, if this note completes a dotted pair."""


class _Counted(NamedTuple):
    beats: float
    """The beats since the count began."""
    time_s: float


def _drifted(odds: NDArray[np.float32], scale: float) -> NDArray[np.float32]:
    """Let a little of each tempo's odds move to its neighbours.

    A matrix product would do, but is large enough for numpy to share between threads, which can take milliseconds.
    """
    drifted, moving = odds * (STAY * scale), odds * (MOVE * scale)
    slowest, fastest = drifted[:, 0] + moving[:, 1], drifted[:, -1] + moving[:, -2]
    drifted.ravel()[1:] += moving.ravel()[:-1]
    drifted.ravel()[:-1] += moving.ravel()[1:]
    drifted[:, 0], drifted[:, -1] = slowest, fastest  # undo the spill from each row into the next
    return drifted


class _Filter:
    """The odds of each state of the rhythm model (rows) at each tempo (columns), carried on note by note."""

    def __init__(self, rhythms: Rhythms, bpm: float | None) -> None:
        self._rhythms = rhythms
        self._fresh = self._odds = (rhythms.first(bpm) + FLOOR).astype(np.float32)
        self._new_tune = tuned.NEW_TUNE * self._fresh
        self._all_states = np.ones(len(self._fresh), np.float32)
        in_style = np.arange(len(rhythms.styles))[:, None] == rhythms.state_style
        stumbles = tuned.STUMBLE * tuned.STUMBLE_DENSITY_PER_S / in_style.sum(axis=1, keepdims=True)
        self._stumbles = np.where(in_style, stumbles, 0).astype(np.float32)
        self._edges = np.zeros((len(rhythms.source), len(PERIODS_S)), np.float32)
        """The odds of each edge for the last note, leaving out the edge's own chance."""
        self._arrived = np.zeros_like(self._fresh)
        self._sums = [[self._sum(style, chances) for style in range(len(rhythms.styles))] for chances in rhythms.chance]
        """For each accent, the matrix products that carry `_edges` into `_arrived`."""

    def _sum(self, style: int, chances: NDArray[np.float32]) -> tuple[NDArray[np.float32], ...]:
        """Return one style's matrix, with its input and its output. Each has its own, as no edge leaves its style."""
        rhythms = self._rhythms
        states = slice(*rhythms.state_style.searchsorted((style, style + 1)))
        edges = slice(*rhythms.style.searchsorted((style, style + 1)))
        leads_to = np.arange(states.start, states.stop)[:, None] == rhythms.target[edges]
        return np.where(leads_to, chances[edges], 0), self._edges[edges], self._arrived[states]

    def reset(self) -> None:
        self._odds = self._fresh

    def push(self, span_s: float, accent: int) -> tuple[float, Floats]:
        """Take a note. Return the density that it had, and the chance of each tempo."""
        rhythms = self._rhythms
        self._odds.take(rhythms.source, axis=0, out=self._edges, mode="clip")  # the other modes copy `out`
        self._edges *= rhythms.spans.density(span_s).take(rhythms.kind, axis=0)
        for matrix, edges, states in self._sums[accent]:
            matrix.dot(edges, states)
        odds = self._stumbles.dot(self._odds).take(rhythms.state_style, axis=0)
        odds += self._new_tune
        odds += self._arrived
        density = float(self._all_states.dot(odds).dot(_ALL_TEMPOS))  # a product with ones is the quickest way to sum
        self._odds = _drifted(odds, scale=1 / density)
        return density, self._all_states.dot(self._odds)

    def edge_odds(self, tempos: slice, accent: int) -> Floats:
        """The odds that the last note took each edge, at one of these tempos."""
        edges = self._edges[:, tempos]
        odds: Floats = edges @ _ALL_TEMPOS[tempos] * self._rhythms.chance[accent]
        return odds


class BeatTracker:
    def __init__(self, rhythms: Rhythms, bpm: float | None = None) -> None:
        self._rhythms, self._filter = rhythms, _Filter(rhythms, bpm)
        self._on_beat = ((rhythms.tick == 0) - tuned.ON_BEAT_SHARE).astype(np.float32)
        """The product of this vector with the edges' odds is positive if enough of the odds begin on the beat."""
        self.reset()

    def reset(self) -> None:
        self._filter.reset()
        self._tempo = self._first_tempo = 0
        """The tempo that we count at, and the one that the count began at, as indexes into PERIODS_S."""
        self._counted: deque[_Counted] = deque(maxlen=tuned.REMEMBERED_BEATS)
        self._resuming = False
        """Whether the tempo was established before the count was last lost, and so need not be found again."""
        self._misses = 0
        self._rescale = 1.0
        self._previous = (0, 0.0)
        """The last note's length, in ticks and in seconds."""

    def push(self, time_s: float, span_s: float, accent: int) -> Tracked:
        """Take a melody note: when its span began, how long that was, and its accent."""
        density, tempos = self._filter.push(span_s, accent)
        sure = self._lock(tempos)
        near = slice(max(0, self._tempo - tuned.NEAR_STEPS), self._tempo + tuned.NEAR_STEPS + 1)
        chances = tempos[near]
        period_s = math.exp(float(chances.dot(_LOG_PERIODS[near])) / sum(chances.tolist()))
        by_edge = self._filter.edge_odds(near, accent)
        edge = int(by_edge.argmax())
        on_beat = by_edge.dot(self._on_beat) > 0
        beat = self._count(time_s, period_s, edge, sure) if on_beat else None
        if span_s > tuned.HELD_BEATS * period_s and density < tuned.HELD_DENSITY_PER_S:
            self._lose_count()
        return Tracked(beat, self._dotted(edge, span_s) if sure else None)

    def _lock(self, tempos: Floats) -> bool:
        """Choose the tempo to count at, changing level only on strong evidence. Return whether it is sure."""
        mass = np.correlate(tempos, _NEIGHBOURS, "same")
        best = int((mass + tempos).argmax())
        if len(self._counted) < tuned.LOCKING_BEATS and not self._resuming:
            self._tempo = best
        low = max(0, self._tempo - tuned.FOLLOW_STEPS)
        self._tempo = low + int(tempos[low : self._tempo + tuned.FOLLOW_STEPS + 1].argmax())
        needed = tuned.EARLY_SWITCH_ODDS if len(self._counted) < tuned.ESTABLISHED_BEATS else tuned.SWITCH_ODDS
        if mass.item(best) > needed * mass.item(self._tempo):
            self._switch(best)
        if len(self._counted) < tuned.LOCKING_BEATS:
            self._first_tempo = self._tempo
        elif self._guessed_wrong():
            self._lose_tempo()
        return sum(mass[self._tempo % _OCTAVE_STEPS :: _OCTAVE_STEPS].tolist()) > tuned.SURE_SHARE

    def _switch(self, tempo: int) -> None:
        """Count at another tempo. The count so far holds only if that is a double or a half."""
        steps, self._tempo = tempo - self._tempo, tempo
        octaves = round(steps / _OCTAVE_STEPS)
        if octaves and abs(steps - octaves * _OCTAVE_STEPS) <= tuned.OCTAVE_SLACK_STEPS:
            self._rescale *= 2.0**octaves
            rescaled = (_Counted(beats * 2.0**octaves, time_s) for beats, time_s in self._counted)
            self._counted = deque(rescaled, tuned.REMEMBERED_BEATS)
        else:
            self._lose_tempo()

    def _lose_count(self) -> None:
        self._resuming = self._resuming or len(self._counted) >= tuned.ESTABLISHED_BEATS
        self._counted.clear()

    def _lose_tempo(self) -> None:
        self._resuming = False
        self._counted.clear()

    def _guessed_wrong(self) -> bool:
        """Whether the tempo has soon left the one that the count began at, and not for its double or half."""
        moved = abs(self._tempo - self._first_tempo)
        soon = self._counted[-1].beats < tuned.PROBATION_BEATS
        return soon and tuned.NEAR_STEPS < moved < _OCTAVE_STEPS - tuned.NEAR_STEPS

    def _count(self, time_s: float, period_s: float, edge: int, sure: bool) -> Beat | None:
        """Number a note that seems to be on the beat, unless it is too far from where one was due."""
        beats = None
        if self._counted and time_s - self._counted[-1].time_s < tuned.LONGEST_GAP_BEATS * period_s:
            beats = self._beats_passed(time_s, period_s, edge)
            if beats is None:
                return None
            self._counted.append(_Counted(self._counted[-1].beats + beats, time_s))
        else:
            self._lose_count()
            self._counted.append(_Counted(0.0, time_s))
        style, resumed = self._rhythms.style.item(edge), beats is None and self._resuming
        beat = Beat(time_s, beats, rescale=self._rescale, style=style, sure=sure, resumed=resumed)
        self._misses, self._rescale = 0, 1.0
        return beat

    def _beats_passed(self, time_s: float, period_s: float, edge: int) -> float | None:
        """Go by where the last few beats lead us to expect this one, so that one misheard beat does no harm."""
        recent = list(self._counted)[-tuned.PREDICTING_BEATS :]
        counts = [beats + (time_s - at_s) / period_s for beats, at_s in recent]
        passed = math.fsum(counts) / len(counts) - recent[-1].beats
        parts = 3 if is_compound(self._rhythms.beat.item(edge)) else 2
        whole, fraction = round(passed), round(passed * parts) / parts
        beats = fraction if abs(passed - fraction) + tuned.FRACTION_PENALTY_BEATS < abs(passed - whole) else whole
        if beats < tuned.SHORTEST_GAP_BEATS:
            return None
        if abs(passed - beats) <= tuned.TOLERANCE_BEATS + tuned.TOLERANCE_S / period_s:
            return beats
        self._misses += 1
        if self._misses < tuned.MISSES_TO_SHIFT:
            return None
        return passed  # the beat has shifted, as after a stumble: carry the count across

    def _dotted(self, edge: int, span_s: float) -> float | None:
        length, tick = self._rhythms.length.item(edge), self._rhythms.tick.item(edge)
        (before, before_s), self._previous = self._previous, (length, span_s)
        if before and (tick - before) % (before + length) == 0:
            return dot_ratio(before, length, before_s, span_s)
        return None


def dot_ratio(first: float, second: float, first_s: float, second_s: float) -> float | None:
    """The long note's played length over the short one's, if the two are written as a dotted note and its cut."""
    if math.isclose(first, 3 * second) or math.isclose(second, 3 * first):
        return first_s / second_s if first > second else second_s / first_s
    return None
