"""MacLean's three-note window: is the middle note a gracenote, given its length and all three pitches?"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from livecoach.models.mixture import Mixture
from livecoach.models.priors import START, WIDEST, Priors, clip_interval

_SMOOTHING = 0.5
_STRAY_SHARE = 0.01
_STRAY_MEAN_S = 0.008


class Posterior(NamedTuple):
    grace: float
    stray: float

    @property
    def label(self) -> str:
        odds = {"melody": 1 - self.grace - self.stray, "grace": self.grace, "stray": self.stray}
        return max(odds, key=lambda label: odds[label])


class PitchPriors:
    """p(G | n1, n3) and p(n2 | n1, n3, G). START stands for the silence on either side of a phrase."""

    def __init__(self, priors: Priors) -> None:
        counts = np.zeros((10, 9, 10, 2))
        for key, count in priors.triples.items():
            counts[key] = count
        counts[START] = counts.sum(axis=0)
        counts[:, :, START, 0] = counts[..., 0].sum(axis=2)
        n1, n2, n3 = np.indices((10, 9, 10))
        # A gracenote is lifted above both neighbours or struck below both; any other needs evidence from a score.
        between = ((n1 < n2) & (n2 < n3) & (n3 != START)) | ((n1 > n2) & (n2 > n3) & (n1 != START))
        counts[..., 0] += _SMOOTHING
        counts[..., 1] += np.where(between | (n3 == START), 0.01, 1) * _SMOOTHING
        by_kind = counts.sum(axis=1)
        self.grace_given_ends: list[list[float]] = (by_kind[..., 1] / by_kind.sum(axis=2)).tolist()
        self.middle_given_ends: list[list[list[list[float]]]] = (counts / by_kind[:, None]).tolist()

    def joint(self, n1: int, n2: int, n3: int) -> tuple[float, float]:
        """p(n2, G | n1, n3) and p(n2, not G | n1, n3)."""
        p_grace, (as_melody, as_grace) = self.grace_given_ends[n1][n3], self.middle_given_ends[n1][n2][n3]
        return p_grace * as_grace, (1 - p_grace) * as_melody


class IntervalPriors:
    """The window's priors for a keyboard, where intervals stand for pitches. Smoothing favours steps."""

    def __init__(self, priors: Priors) -> None:
        counts = np.zeros((2 * WIDEST + 1, 2 * WIDEST + 1, 2))
        for (into, out, grace), count in priors.intervals.items():
            counts[into + WIDEST, out + WIDEST, grace] = count
        sizes = np.abs(np.arange(-WIDEST, WIDEST + 1))
        usual = np.exp(-sizes / 4) / np.exp(-sizes / 4).sum()
        resolving = np.where((sizes == 1) | (sizes == 2), 0.2, 0.2 * usual)
        counts[..., 0] += 300 * np.outer(usual, usual)
        counts[..., 1] += 60 * np.outer(usual, resolving / resolving.sum())
        self._joint: list[list[list[float]]] = (counts / counts.sum()).tolist()
        self._steps: list[float] = (counts.sum(axis=(0, 2)) / counts.sum()).tolist()

    def joint(self, into: int, out: int) -> tuple[float, float]:
        """p(G | intervals) and p(not G | intervals)."""
        melody, grace = self._joint[clip_interval(into) + WIDEST][clip_interval(out) + WIDEST]
        return grace / (grace + melody), melody / (grace + melody)

    def step(self, semitones: int) -> float:
        """The chance that a voice moves by this interval."""
        return self._steps[clip_interval(semitones) + WIDEST] * 0.8 ** max(0, abs(semitones) - WIDEST)


@lru_cache(maxsize=4)
def pitch_priors(priors: Priors) -> PitchPriors:
    return PitchPriors(priors)


def posterior(mixture: Mixture, grace_prior: float, melody_prior: float, duration_s: float) -> Posterior:
    """The paper's equation, with one addition: a note that is no gracenote may be a stray, which is very short.

    That is how a 4 ms note comes to have no chance of being a gracenote where the pitches rule one out.
    """
    duration_s = max(duration_s, 0.001)
    grace = grace_prior * mixture.grace_density(duration_s)
    held = 0.01 * min(1.0, duration_s / 0.3) ** 3  # longer than any class
    melody = melody_prior * (1 - _STRAY_SHARE) * (mixture.melody_density(duration_s) + held)
    stray = (melody_prior + 0.02) * _STRAY_SHARE * math.exp(-duration_s / _STRAY_MEAN_S) / _STRAY_MEAN_S
    total = grace + melody + stray
    return Posterior(grace / total, stray / total)
