"""The rhythms of each style of tune, as a Markov chain over places in the beat or the bar."""

import math
from collections import defaultdict
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from livecoach.models import rhythm_parameters as tuned
from livecoach.models.arrays import Floats
from livecoach.models.priors import TICKS, Priors
from livecoach.models.rhythm_parameters import USUAL_BPM
from livecoach.music.tune import Metre

TEMPOS = tuned.SLOWEST_BPM * tuned.TEMPO_STEP ** np.arange(tuned.TEMPO_COUNT)
"""The tempos that the model tells apart, in beats a minute."""
PERIODS_S = 60 / TEMPOS
STAY, MOVE = 1 - tuned.TEMPO_DRIFT_STEPS**2, tuned.TEMPO_DRIFT_STEPS**2 / 2
"""The chance that the tempo is the same at the next note, and that it has moved to each of its neighbours."""
ACCENTS = 4
"""`priors.accent` tells this many accents apart."""
FLOOR = 1e-12
"""This floor keeps the arithmetic clear of denormal numbers, which are very slow."""

_Edges = dict[tuple[int, int], list[int]]
"""For a tick and a length, how many notes had each accent."""


class Rhythms:
    """States are (style, tick); an edge is a note of some length that leads from one to another.

    States and edges are numbered style by style, and no edge leaves its style.
    """

    def __init__(self, priors: Priors, whole_bars: bool) -> None:
        counts = _count(priors, whole_bars)
        totals = {style: sum(map(sum, edges.values())) for style, edges in counts.items()}
        self.styles = [style for style in counts if totals[style] >= tuned.LEAST_STYLE_SHARE * sum(totals.values())]
        self._shares = np.array([math.sqrt(totals[style]) for style in self.styles])
        least_share = tuned.LEAST_EDGE_SHARE_BY_BAR if whole_bars else tuned.LEAST_EDGE_SHARE_BY_BEAT
        states: dict[tuple[int, int], int] = {}
        rows, chances = [], []
        for number, style in enumerate(self.styles):
            kept = {edge: n for edge, n in counts[style].items() if sum(n) >= least_share * totals[style]}
            chances += _chances(kept)
            for tick, length in kept:
                source = states.setdefault((number, tick), len(states))
                target = states.setdefault((number, (tick + length) % _cycle(style, whole_bars)), len(states))
                rows.append((source, target, number, tick, length, _cycle(style, whole_bars=False)))
        columns: NDArray[np.int64] = np.array(rows, dtype=np.int64).reshape(-1, 6).T.copy()
        self.source, self.target, self.style, self.tick, self.length, self.beat = columns
        self.chance = np.array(chances, np.float32).reshape(-1, ACCENTS).T.copy()
        """The chance of taking each edge from its source, for each accent."""
        self.state_style = np.array([number for number, _ in states], dtype=np.int64)
        beats, self.kind = np.unique(self.length / self.beat, return_inverse=True)
        self.spans = _SpanDensity(beats, tuned.POINTED_BY_BAR if whole_bars else tuned.POINTED_BY_BEAT)

    def first(self, bpm: float | None = None) -> Floats:
        """The chance of each state and tempo before any note. Learners play far below the usual tempo."""
        usual = np.array([bpm or USUAL_BPM[style.split()[0]] for style in self.styles]).reshape(-1, 1)
        above = np.log(TEMPOS / np.clip(usual, TEMPOS[0], TEMPOS[-1]))
        deviation = (
            tuned.TEMPO_DEVIATION if bpm else np.where(above > 0, tuned.TEMPO_DEVIATION, tuned.LEARNER_DEVIATION)
        )
        tempo = np.exp(-0.5 * (above / deviation) ** 2) + np.where(above < tuned.MUCH_TOO_FAST, tuned.ANY_TEMPO_ODDS, 0)
        by_style = self._shares[:, None] * tempo / tempo.sum(axis=1, keepdims=True)
        odds: Floats = (by_style / np.bincount(self.state_style)[:, None])[self.state_style]
        return odds / odds.sum()

    def fit(self, span_s: float, accent: int) -> Floats:
        """For each edge and tempo, the density of a note with this span and accent."""
        return np.asarray(self.spans.density(span_s)[self.kind] * self.chance[accent][:, None])


class _SpanDensity:
    """How long each written length is played, at each tempo.

    Pipers hold the dot and clip the cut, a little or a lot, so each length has two ways: plain, and pointed.
    """

    def __init__(self, beats: Floats, pointed_share: float) -> None:
        plain = np.where(beats < tuned.QUICK_BEATS, tuned.QUICK_SHARE, 1)
        pointed = np.ones(len(beats))
        pointed[np.isin(beats, tuned.DOTTED_BEATS)] = tuned.DOTTED_SHARE
        pointed[np.isin(beats, tuned.CUT_BEATS)] = tuned.CUT_SHARE
        self._mean_s = (np.array([plain * beats, pointed * beats])[:, :, None] * PERIODS_S).astype(np.float32)
        jitter_s = np.hypot(tuned.JITTER_S, tuned.JITTER_BEATS * PERIODS_S)
        self._sharpness = 1 / np.hypot(jitter_s, tuned.JITTER_SHARE * self._mean_s).astype(np.float32)
        shares = np.array([1 - pointed_share, pointed_share], np.float32)[:, None, None]
        self._heights = tuned.PEAK_DENSITY * self._sharpness * shares

    def density(self, span_s: float) -> Floats:
        """A span's density for each kind of length and tempo. Student's t (8 degrees of freedom) gives long tails."""
        deviations = (min(span_s, tuned.LONGEST_SPAN_S) - self._mean_s) * self._sharpness
        base = 1 / (1 + np.square(deviations) * (1 / 8))
        ways = self._heights * np.square(np.square(base)) * np.sqrt(base)  # to the power of 4.5, but far quicker
        density: Floats = ways[0] + ways[1] + FLOOR
        return density


def _count(priors: Priors, whole_bars: bool) -> dict[str, _Edges]:
    counts: dict[str, _Edges] = defaultdict(lambda: defaultdict(lambda: [0] * ACCENTS))
    for (style, tick, length, accent), count in priors.rhythms.items():
        counts[style][tick % _cycle(style, whole_bars), length][accent] += count
    return counts


def _chances(edges: _Edges) -> list[list[float]]:
    """The chance of each edge from its tick, with each accent."""
    leaving: dict[int, int] = defaultdict(int)
    for (tick, _), by_accent in edges.items():
        leaving[tick] += sum(by_accent)
    return [
        [(tuned.OWN_ACCENT_SHARE * n + tuned.ANY_ACCENT_SHARE * sum(by_accent)) / leaving[tick] for n in by_accent]
        for (tick, _), by_accent in edges.items()
    ]


def metre_of(style: str) -> Metre:
    return Metre(*map(int, style.split()[1].split("/")))


def is_compound(beat_ticks: int) -> bool:
    """Whether a beat is a dotted note, and so divides in three."""
    return beat_ticks % 9 == 0


@cache
def _cycle(style: str, whole_bars: bool) -> int:
    """The ticks in a bar, or in a beat."""
    metre = metre_of(style)
    return round(TICKS * (metre.quarters if whole_bars else metre.beat_quarters))


def tempo_drift() -> Floats:
    """The chance of moving between tempos from one note to the next."""
    return STAY * np.eye(len(TEMPOS)) + MOVE * (np.eye(len(TEMPOS), k=1) + np.eye(len(TEMPOS), k=-1))


@lru_cache(maxsize=4)
def rhythms(priors: Priors) -> Rhythms:
    return Rhythms(priors, whole_bars=False)
