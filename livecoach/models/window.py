"""MacLean's three-note window: is the middle note a gracenote, given its length and all three pitches?"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from livecoach.models.mixture import Mixture
from livecoach.models.priors import START, WIDEST, Priors, clip_interval
from livecoach.music.note import Label

SHORTEST_NOTE_S = 0.001
"""A shorter note is taken to be this long. Chosen."""
STRAY_SHARE = 0.01
"""Strays are this share of the notes that are not gracenotes. Chosen."""
STRAY_MEAN_S = 0.008
"""The mean of a stray's length, which is exponential. Chosen."""
STRAY_ANYWHERE = 0.02
"""This chance is added to a stray's pitch prior, since a stray may sound where no melody note would. Chosen."""
HELD_DENSITY_PER_S = 0.01
"""A flat density for melody notes longer than any class. Chosen."""
HELD_FROM_S = 0.3
"""HELD_DENSITY_PER_S falls away for notes shorter than this. Chosen."""
HELD_POWER = 3
"""Below HELD_FROM_S, the density of held notes falls as this power of the length. Chosen."""
UNSEEN_TRIPLE_COUNT = 0.5
"""This count is added for every three pitches on the chanter. Chosen."""
UNLIKELY_GRACE_SHARE = 0.01
"""A gracenote that lies between its neighbours, or ends a phrase, gets this share of UNSEEN_TRIPLE_COUNT. Chosen."""

UNSEEN_MELODY_COUNT = 300
"""This many melody notes are added to a keyboard's counts, spread over all intervals. Chosen."""
UNSEEN_GRACE_COUNT = 60
"""This many gracenotes are added to a keyboard's counts, spread over all intervals. Chosen."""
INTERVAL_SCALE_SEMITONES = 4
"""The added notes grow rarer by a factor of e each time an interval widens by this much. Chosen."""
RESOLVING_STEP_WEIGHT = 0.2
"""The weight of each step of a semitone or a tone out of an added gracenote. Chosen."""
RESOLVING_LEAP_WEIGHT = 0.2
"""Any other interval out of an added gracenote weighs this many times its usual share. Chosen."""
WIDE_LEAP_ODDS = 0.8
"""A leap's chance is multiplied by this for each semitone by which it is wider than any counted. Chosen."""


class Posterior(NamedTuple):
    grace: float
    stray: float

    @property
    def label(self) -> Label:
        odds = {Label.MELODY: 1 - self.grace - self.stray, Label.GRACE: self.grace, Label.STRAY: self.stray}
        return max(odds, key=lambda label: odds[label])


class PitchPriors:
    """p(G | n1, n3) and p(n2 | n1, n3, G). START stands for the silence on either side of a phrase."""

    def __init__(self, priors: Priors) -> None:
        shape = START + 1, START, START + 1
        counts = np.zeros((*shape, 2))
        for key, count in priors.triples.items():
            counts[key] = count
        counts[START] = counts.sum(axis=0)
        counts[:, :, START, 0] = counts[..., 0].sum(axis=2)
        n1, n2, n3 = np.indices(shape)
        # A gracenote is lifted above both neighbours or struck below both; any other needs evidence from a score.
        between = ((n1 < n2) & (n2 < n3) & (n3 != START)) | ((n1 > n2) & (n2 > n3) & (n1 != START))
        counts[..., 0] += UNSEEN_TRIPLE_COUNT
        counts[..., 1] += np.where(between | (n3 == START), UNLIKELY_GRACE_SHARE, 1) * UNSEEN_TRIPLE_COUNT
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
        usual = np.exp(-sizes / INTERVAL_SCALE_SEMITONES)
        usual /= usual.sum()
        resolving = np.where((sizes == 1) | (sizes == 2), RESOLVING_STEP_WEIGHT, RESOLVING_LEAP_WEIGHT * usual)
        counts[..., 0] += UNSEEN_MELODY_COUNT * np.outer(usual, usual)
        counts[..., 1] += UNSEEN_GRACE_COUNT * np.outer(usual, resolving / resolving.sum())
        self._joint: list[list[list[float]]] = (counts / counts.sum()).tolist()
        self._steps: list[float] = (counts.sum(axis=(0, 2)) / counts.sum()).tolist()

    def joint(self, into: int, out: int) -> tuple[float, float]:
        """p(G | intervals) and p(not G | intervals)."""
        melody, grace = self._joint[clip_interval(into) + WIDEST][clip_interval(out) + WIDEST]
        return grace / (grace + melody), melody / (grace + melody)

    def step(self, semitones: int) -> float:
        """The chance that a voice moves by this interval."""
        return self._steps[clip_interval(semitones) + WIDEST] * WIDE_LEAP_ODDS ** max(0, abs(semitones) - WIDEST)


@lru_cache(maxsize=4)
def pitch_priors(priors: Priors) -> PitchPriors:
    return PitchPriors(priors)


def posterior(mixture: Mixture, grace_prior: float, melody_prior: float, duration_s: float) -> Posterior:
    """The paper's equation, with one addition: a note that is no gracenote may be a stray, which is very short.

    So a 4 ms note has no chance of being a gracenote where the pitches rule one out.
    """
    duration_s = max(duration_s, SHORTEST_NOTE_S)
    grace = grace_prior * mixture.grace_density(duration_s)
    held = HELD_DENSITY_PER_S * min(1.0, duration_s / HELD_FROM_S) ** HELD_POWER
    melody = melody_prior * (1 - STRAY_SHARE) * (mixture.melody_density(duration_s) + held)
    stray = (melody_prior + STRAY_ANYWHERE) * STRAY_SHARE * math.exp(-duration_s / STRAY_MEAN_S) / STRAY_MEAN_S
    total = grace + melody + stray
    return Posterior(grace / total, stray / total)
