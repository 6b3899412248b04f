"""Find the likeliest style of some playing, then the likeliest written length of each melody note."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from livecoach.engine.timing.clock import span_accent, span_length_s
from livecoach.events import MelodyNoteSpan
from livecoach.models.arrays import Floats
from livecoach.models.priors import TICKS, Priors
from livecoach.models.rhythm import MOVE, PERIODS_S, STAY, Rhythms, is_compound, metre_of, tempo_drift
from livecoach.music.tune import COMMON_TIME, Metre

STUMBLE = 2e-5
"""The odds, at each note, that the player moves to any other place in the bar. Chosen."""
STYLE_STUMBLE = 20 * STUMBLE
"""The chance of such a move while the style is being chosen, shared between all the places. Chosen."""
NOTES_TO_CHOOSE_BY = 300
"""The style is chosen from this many notes of the longest phrase. Chosen."""
FEWEST_OWN_NOTES = 1000
"""A metre with fewer notes than this counted in scores borrows another metre's rhythms. Chosen."""
TEMPO_WEIGHT = 0.1
"""Every note pays the tempo's odds, raised to this power.

Were the odds paid only once, a long take's figures would outweigh any tempo, and a hornpipe would pass for a march at
twice the speed. Chosen.
"""
_FLOOR = 1e-24
"""This floor keeps the arithmetic clear of denormal numbers, which are very slow."""


class _Timed(NamedTuple):
    span_s: float
    accent: int


class Quantised(NamedTuple):
    ticks: list[int]
    """Where in its bar each note begins."""
    lengths: list[int]
    """Each note's length, in ticks."""
    period_s: float


class _Choices(NamedTuple):
    """How each state (row) and tempo (column) was best reached at one note, for tracing back."""

    edge: NDArray[np.int16]
    """The edge that was taken, as an index among those that lead to the state."""
    stumbled: NDArray[np.bool_]
    likeliest: NDArray[np.intp]
    """For each tempo, the state that a stumble came from."""
    tempo_step: NDArray[np.int8]
    """The step from this tempo to that of the note before: -1, 0 or 1."""


def quantise(
    phrases: Sequence[Sequence[MelodyNoteSpan]], priors: Priors, metre: Metre | None, bpm: float | None
) -> tuple[str, list[Quantised]]:
    """Return the style, and each phrase counted in it. A reel is counted in 2/2, even if written in common time."""
    sample = _timed(max(phrases, key=len))[:-1][:NOTES_TO_CHOOSE_BY]
    style = _choose(_rhythms(priors, metre, or_reel=metre == COMMON_TIME and not bpm), sample, bpm)
    metre = metre and metre_of(style)
    return style, [_quantise(_rhythms(priors, metre, style), _timed(phrase), bpm) for phrase in phrases]


@lru_cache(maxsize=16)
def _rhythms(priors: Priors, metre: Metre | None, style: str | None = None, or_reel: bool = False) -> Rhythms:
    counts = (_only(priors, metre) if metre else priors).rhythms
    if or_reel:
        counts = counts + _only(priors, Metre(2, 2)).rhythms
    own = Counter({edge: count for edge, count in counts.items() if style in (None, edge[0])})
    return Rhythms(Priors(rhythms=own), whole_bars=True)


def _timed(phrase: Sequence[MelodyNoteSpan]) -> list[_Timed]:
    ends_s = [span.time_s for span in phrase[1:]] + [phrase[-1].end_s]
    return [_Timed(span_length_s(span, end_s), span_accent(span)) for span, end_s in zip(phrase, ends_s)]


def _only(priors: Priors, metre: Metre) -> Priors:
    """The rhythms of one metre. In an unusual metre, every beat borrows the rhythms of a common metre's beats."""
    own = Counter({(style, *edge): n for (style, *edge), n in priors.rhythms.items() if metre_of(style) == metre})
    if own.total() >= FEWEST_OWN_NOTES:
        return Priors(rhythms=own)
    beat = round(metre.beat_quarters * TICKS)
    lender = "march 6/8" if is_compound(beat) else "march 4/4"
    lent_beat = round(metre_of(lender).beat_quarters * TICKS)
    for (style, tick, length, accent), n in priors.rhythms.items():
        in_whole_ticks = tick * beat % lent_beat == 0 and length * beat % lent_beat == 0
        in_beat, own_length = tick % lent_beat * beat // lent_beat, length * beat // lent_beat
        if style == lender and in_whole_ticks and own_length > 1:
            for start in range(0, round(metre.quarters * TICKS), beat):
                own[f"march {metre}", start + in_beat, own_length, accent] += n
    return Priors(rhythms=own)


def _usual(rhythms: Rhythms, bpm: float | None) -> Floats:
    """For each state and tempo, what a note pays for being at that tempo."""
    odds = rhythms.first(bpm)
    return np.asarray((odds / odds.max(axis=1, keepdims=True)) ** TEMPO_WEIGHT, np.float32)


def _choose(rhythms: Rhythms, notes: list[_Timed], bpm: float | None) -> str:
    """The style under which the notes are likeliest, summing over every way of barring them."""
    odds, drift, styles = rhythms.first(bpm), tempo_drift(), rhythms.state_style
    edges = np.argsort(rhythms.target, kind="stable")
    targets, firsts = np.unique(rhythms.target[edges], return_index=True)
    sources, kinds, chances = rhythms.source[edges], rhythms.kind[edges], rhythms.chance[:, edges, None]
    members = (np.arange(len(rhythms.styles))[:, None] == styles).astype(np.float32)
    stumbles = STYLE_STUMBLE * members / np.maximum(1, members.sum(axis=1, keepdims=True))
    odds, drift = odds.astype(np.float32), drift.astype(np.float32)
    usual = _usual(rhythms, bpm)
    for note in notes:
        along = odds[sources] * rhythms.spans.density(note.span_s)[kinds] * chances[note.accent]
        odds = (stumbles @ odds)[styles]
        odds[targets] += np.add.reduceat(along, firsts)
        odds = odds @ drift * usual
        odds = odds / odds.sum() + _FLOOR
    return rhythms.styles[int(np.bincount(styles, odds.sum(axis=1)).argmax())]


def _quantise(rhythms: Rhythms, notes: list[_Timed], bpm: float | None) -> Quantised:
    """Find the likeliest edge and tempo for each note, by Viterbi."""
    odds, arriving, usual = rhythms.first(bpm), _arriving(rhythms), _usual(rhythms, bpm)
    trail = []
    for note in notes:
        padded = np.pad(odds, ((0, 0), (1, 1)))
        by_tempo_step = np.stack([MOVE * padded[:, :-2], STAY * odds, MOVE * padded[:, 2:]])
        drifted = by_tempo_step.max(axis=0)
        by_stumble = STUMBLE * drifted.max(axis=0)
        by_edge = np.maximum(drifted, by_stumble)[rhythms.source] * rhythms.fit(note.span_s, note.accent)
        by_arrival = np.vstack([by_edge, np.zeros(len(PERIODS_S))])[arriving]
        trail.append(
            _Choices(
                edge=by_arrival.argmax(axis=1).astype(np.int16),
                stumbled=drifted < by_stumble,
                likeliest=drifted.argmax(axis=0),
                tempo_step=(by_tempo_step.argmax(axis=0) - 1).astype(np.int8),
            )
        )
        odds = by_arrival.max(axis=1) / by_arrival.max() * usual
    return _trace_back(rhythms, arriving, trail, odds)


def _arriving(rhythms: Rhythms) -> NDArray[np.intp]:
    """For each state, a row of the edges that lead to it, filled out with -1."""
    rows = [np.flatnonzero(rhythms.target == state) for state in range(len(rhythms.state_style))]
    widest = max(map(len, rows))
    return np.array([np.pad(edges, (0, widest - len(edges)), constant_values=-1) for edges in rows])


def _trace_back(rhythms: Rhythms, arriving: NDArray[np.intp], trail: list[_Choices], odds: Floats) -> Quantised:
    state, tempo = map(int, np.unravel_index(odds.argmax(), odds.shape))
    path, periods_s = [], []
    for choices in reversed(trail):
        path.append(edge := arriving[state, choices.edge[state, tempo]])
        periods_s.append(PERIODS_S[tempo])
        state = rhythms.source[edge]
        if choices.stumbled[state, tempo]:
            state = choices.likeliest[tempo]
        tempo = min(len(PERIODS_S) - 1, max(0, tempo + int(choices.tempo_step[state, tempo])))
    path.reverse()
    return Quantised(rhythms.tick[path].tolist(), rhythms.length[path].tolist(), float(median(periods_s)))
