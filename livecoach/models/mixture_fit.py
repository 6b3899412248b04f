"""Fit a duration mixture by EM."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter, itemgetter

import numpy as np

from livecoach.models.arrays import Floats
from livecoach.models.mixture import MelodyClass, Mixture

OUTLIER_DENSITY_PER_S = 1e-4
"""A flat density that keeps a held last note from dragging a class after it. Chosen."""
SHORTEST_DURATION_S = 1e-4
"""A shorter note is fitted as this long. Chosen."""
MOST_GRACE_WEIGHT = 0.999
"""Some weight is always left for melody notes. Chosen."""
MOST_DURATIONS = 5000
"""More notes than this are thinned evenly before a fit. Chosen."""
MOST_CLASSES = 5
"""The most melody classes tried. Chosen."""
TRIAL_STEPS = 15
"""A trial takes this many steps of EM from each start. Chosen."""
FINAL_STEPS = 300
"""The best trial is carried on for at most this many more steps. Chosen."""
CONVERGED_NATS = 1e-4
"""EM stops when a step changes the log likelihood by less. Chosen."""
START_GRACE_SHARES = (0.15, 0.35, 0.55)
"""Each start takes one of these shares of the notes to be gracenotes. Chosen."""
START_QUANTILES = (0.15, 0.98)
"""A start spreads its melody classes between these quantiles of the melody notes' lengths. Chosen."""
START_SIGMA_SHARE = 0.2
"""A class's first deviation, over its mean. Chosen."""

_LEAST_OWNED = 1e-12
"""This floor keeps a component that owns no note from dividing by zero."""


@dataclass(frozen=True)
class Limits:
    """Without limits the Rayleigh swallows the shortest melody notes, or a Gaussian shrinks onto one note. Chosen."""

    scale_s: tuple[float, float] = (0.005, 0.09)
    sigma_share: tuple[float, float] = (0.03, 0.35)
    """A class's deviation stays between these shares of its mean."""
    shortest_mean_s: float = 0.05


_USUAL_LIMITS = Limits()


def weighted(mixture: Mixture, durations_s: Floats) -> Floats:
    """Each component's weighted density, a row each, gracenotes first."""
    weight, mean, sigma = np.array(list(zip(*mixture.melody)))[:, :, None]
    grace = durations_s / mixture.scale_s**2 * np.exp(-0.5 * (durations_s / mixture.scale_s) ** 2)
    melody = weight * np.exp(-0.5 * ((durations_s - mean) / sigma) ** 2) / (sigma * math.sqrt(math.tau))
    return np.concatenate([[mixture.grace_weight * grace], melody])


def fit(
    durations_s: Sequence[float], classes: int | None = None, yoked: bool = False, limits: Limits | None = None
) -> Mixture:
    """Fit by EM from several starts. Without a number of melody classes, take the one with the best BIC.

    Yoked, each class has twice the mean and deviation of the one before.
    """
    durations = np.maximum(np.asarray(durations_s, dtype=float), SHORTEST_DURATION_S)
    durations = durations[:: 1 + len(durations) // MOST_DURATIONS]
    limits = limits or _USUAL_LIMITS
    by_bic: list[tuple[float, Mixture]] = []
    for count in [classes] if classes else range(1, MOST_CLASSES + 1):
        trials = [_climb(durations, start, yoked, limits, TRIAL_STEPS) for start in _starts(durations, count, yoked)]
        likelihood, mixture = _climb(durations, _best(trials), yoked, limits, FINAL_STEPS)
        parameters = 3 + count if yoked else 1 + 3 * count
        by_bic.append((2 * likelihood - parameters * math.log(len(durations)), mixture))
    return _best(by_bic)


def adapt(mixture: Mixture, durations_s: Sequence[float]) -> Mixture:
    """Take one step of EM, to follow a player as they play."""
    durations = np.maximum(durations_s, SHORTEST_DURATION_S)
    owned, _ = _expect(durations, mixture)
    return _maximise(durations, owned, yoked=False, limits=_USUAL_LIMITS)


def _best(scored: list[tuple[float, Mixture]]) -> Mixture:
    _, mixture = max(scored, key=itemgetter(0))
    return mixture


def _starts(durations: Floats, count: int, yoked: bool) -> Iterator[Mixture]:
    """EM finds only a local optimum, so try several shares of gracenotes and several spreads of the classes."""
    for share in START_GRACE_SHARES:
        cut = np.quantile(durations, share)
        short, long = durations[durations <= cut], durations[durations >= cut]
        low, high = np.quantile(long, START_QUANTILES)
        if yoked:
            spreads = [first * 2.0 ** np.arange(count) for first in (low / 2, low, np.median(long))]
        else:
            evenly = np.quantile(long, (np.arange(count) + 0.5) / count)
            spreads = [evenly, np.geomspace(low, high, count), np.linspace(low, high, count)]
        for means in spreads:
            melody = tuple(MelodyClass((1 - share) / count, mean, START_SIGMA_SHARE * mean) for mean in means.tolist())
            yield Mixture(share, float(np.median(short)), melody)


def _climb(durations: Floats, mixture: Mixture, yoked: bool, limits: Limits, steps: int) -> tuple[float, Mixture]:
    """Take steps of EM. Return the log likelihood, and the mixture that they led to."""
    likelihood = -math.inf
    for _ in range(steps):
        owned, densities = _expect(durations, mixture)
        previous, likelihood = likelihood, float(np.log(densities).sum())
        if abs(likelihood - previous) < CONVERGED_NATS:
            break
        mixture = _maximise(durations, owned, yoked, limits)
    return likelihood, mixture


def _expect(durations: Floats, mixture: Mixture) -> tuple[Floats, Floats]:
    """The share of each note that each component owns, and each note's density."""
    by_component = weighted(mixture, durations)
    densities = by_component.sum(axis=0) + OUTLIER_DENSITY_PER_S
    return by_component / densities + _LEAST_OWNED, densities


def _maximise(durations: Floats, owned: Floats, yoked: bool, limits: Limits) -> Mixture:
    sizes = owned.sum(axis=1)
    grace_weight, *weights = (sizes / sizes.sum()).tolist()
    scale_s = _within(math.sqrt(owned[0] @ durations**2 / (2 * sizes.item(0))), *limits.scale_s)
    moments = _yoked_moments if yoked else _free_moments
    means, sigmas = moments(durations, owned[1:], sizes[1:], limits.shortest_mean_s)
    least, most = limits.sigma_share
    melody = [
        MelodyClass(weight, mean, _within(sigma, least * mean, most * mean))
        for weight, mean, sigma in zip(weights, means.tolist(), sigmas.tolist())
    ]
    melody.sort(key=attrgetter("mean_s"))
    return Mixture(min(grace_weight, MOST_GRACE_WEIGHT), scale_s, tuple(melody))


def _free_moments(durations: Floats, owned: Floats, sizes: Floats, shortest_s: float) -> tuple[Floats, Floats]:
    """Each melody class's mean and deviation."""
    means = np.maximum(shortest_s, owned @ durations / sizes)
    return means, np.sqrt((owned * (durations - means[:, None]) ** 2).sum(axis=1) / sizes)


def _yoked_moments(durations: Floats, owned: Floats, sizes: Floats, shortest_s: float) -> tuple[Floats, Floats]:
    """Each melody class's mean and deviation, where both are twice those of the class before."""
    ratios = 2.0 ** np.arange(len(sizes))
    scaled = durations / ratios[:, None]
    first = max(shortest_s, float((owned * scaled).sum() / sizes.sum()))
    return first * ratios, math.sqrt((owned * (scaled - first) ** 2).sum() / sizes.sum()) * ratios


def _within(value: float, least: float, most: float) -> float:
    return min(max(value, least), most)
