"""How long this player's notes are, learned as they play. Densities are logarithms, over log length."""

import math
from collections import defaultdict
from functools import lru_cache

import numpy as np

from livecoach.engine.pipes import lengths_parameters as tuned
from livecoach.models.arrays import Floats
from livecoach.models.profile import Profile
from livecoach.models.sequence import Prefix
from livecoach.music.embellishments import EXPERT_S, Weight

_LOG_ROOT_TAU = 0.5 * math.log(math.tau)
_LEAST_DENSITY = 1e-30
"""This floor keeps a logarithm finite."""
_EXPERT = [math.log(length) for length in EXPERT_S]
_EXPERT_PACE = _EXPERT[Weight.TAP]
_HELD = int(Weight.HELD)
"""From this weight up, a gracenote's length does not follow the pace."""
_GRID = tuned.FIRST_BIN_LOG_S + tuned.BIN_WIDTH * np.arange(tuned.BINS)


def _normal(deviation: float, variance: float) -> float:
    return math.exp(-0.5 * deviation * deviation / variance - _LOG_ROOT_TAU) / math.sqrt(variance)


def _bell(centre: Floats | float, deviation: Floats | float, weight: float) -> Floats:
    """A weighted normal density over the bins."""
    return weight * np.exp(-0.5 * ((_GRID - centre) / deviation) ** 2 - _LOG_ROOT_TAU) / deviation


def _clipped(error: float) -> float:
    return error if abs(error) < tuned.LARGEST_ERROR else math.copysign(tuned.LARGEST_ERROR, error)


@lru_cache(maxsize=128)  # rival hypotheses ask about the same few spans
def _bin(length_s: float) -> int:
    return min(tuned.BINS - 1, max(0, round((math.log(length_s) - tuned.FIRST_BIN_LOG_S) / tuned.BIN_WIDTH)))


def _kernels() -> Floats:
    """For a span in each bin, the density that it adds to every bin."""
    kernels = np.zeros((tuned.BINS, tuned.BINS))
    for ratio, share in tuned.RELATED_SPANS:
        centres = (_GRID + math.log(ratio))[:, None]
        deviations = np.hypot(tuned.SPAN_DEVIATION, tuned.SPAN_JITTER_S / np.exp(centres))
        kernels += _bell(centres, deviations if ratio == 1 else deviations * tuned.RELATED_SPREAD, share)
    return kernels


_KERNELS = _kernels()


class GraceLengths:
    """Log-normal lengths about the player's *pace*, which is the log length of their lifted gracenote.

    Each hypothesis carries a pace of its own, as a Kalman filter whose variance all share.
    """

    def __init__(self, profile: Profile) -> None:
        self.first_pace = math.log(profile.tap_s) if profile.tap_s else tuned.UNKNOWN_PACE_LOG_S
        self._pace_variance = tuned.KNOWN_PACE_VARIANCE if profile.tap_s else tuned.UNKNOWN_PACE_VARIANCE
        self._variance = tuned.GRACE_VARIANCE
        self._habits: dict[Prefix, float] = {}
        """How much longer than an expert this player makes each part of an embellishment, pace aside."""
        self._heard: dict[Prefix, float] = {}
        """How many gracenotes each habit rests on."""

    def grace(self, prefix: Prefix, weight: int, pace: float, log_length: float) -> tuple[float, float]:
        """The density of a gracenote's log length, and the pace once it is taken into account."""
        error = log_length - self._expected(prefix, weight, pace)
        variance = self._variance + self._pace_variance
        density = (1 - tuned.CLIPPED_SHARE) * _normal(error, variance)
        density += tuned.CLIPPED_SHARE * _normal(error + tuned.CLIPPED_BY, tuned.CLIPPED_SPREAD * variance)
        if weight < _HELD:
            pace += self._pace_variance / variance * _clipped(error)
        return math.log(density + _LEAST_DENSITY), pace

    def stray(self, pace: float, log_length: float) -> float:
        slip = _normal(log_length - pace - tuned.SLIP_BELOW_PACE, tuned.SLIP_VARIANCE + self._pace_variance)
        blip = _normal(log_length - tuned.BLIP_LOG_S, tuned.BLIP_VARIANCE)
        return math.log(tuned.SLIP_SHARE * slip + tuned.BLIP_SHARE * blip + _LEAST_DENSITY)

    def out_of_step(self, pace: float, log_length: float) -> float:
        error = log_length - pace - tuned.OUT_OF_STEP_BELOW_PACE
        return math.log(_normal(error, tuned.OUT_OF_STEP_VARIANCE + self._pace_variance) + _LEAST_DENSITY)

    def heavy(self, pace: float, log_length: float, share: float) -> float:
        error = log_length - pace - tuned.HEAVY_ABOVE_PACE
        return math.log(share * _normal(error, tuned.HEAVY_VARIANCE + self._pace_variance) + _LEAST_DENSITY)

    def too_short_for_melody(self, pace: float, log_length: float) -> float:
        """Fingers that make slow gracenotes do not make very quick melody notes."""
        shortest = tuned.SHORTEST_MELODY_LOG_S + tuned.SHORTEST_MELODY_SLOPE * (pace - _EXPERT_PACE)
        if log_length >= shortest:
            return 0.0
        variance = tuned.SHORTEST_MELODY_VARIANCE + tuned.SHORTEST_MELODY_DOUBT * self._pace_variance
        return -0.5 * (shortest - log_length) ** 2 / variance

    def advance(self, grace: bool) -> None:
        """Let a note pass. A gracenote makes us surer of the pace."""
        if grace:
            self._pace_variance *= self._variance / (self._variance + self._pace_variance)
        self._pace_variance += tuned.PACE_WANDER_VARIANCE

    def doubt_pace(self) -> None:
        self._pace_variance = max(self._pace_variance, tuned.FRESH_PACE_VARIANCE)

    def learn(self, prefix: Prefix, weight: int, pace: float, log_length: float) -> None:
        """Note how this player divides each embellishment, from a settled gracenote."""
        if weight >= _HELD or (prefix not in self._habits and len(self._habits) >= tuned.MOST_HABITS):
            return
        error = _clipped(log_length - self._expected(prefix, weight, pace))
        heard = self._heard.get(prefix, tuned.HABIT_PULL_NOTES) + 1
        self._habits[prefix] = self._habits.get(prefix, 0.0) + error / heard
        self._heard[prefix] = min(heard, tuned.HABIT_MEMORY_NOTES)
        variance = self._variance + tuned.VARIANCE_STEP * (error * error - self._variance)
        self._variance = max(tuned.LEAST_GRACE_VARIANCE, variance)

    def _expected(self, prefix: Prefix, weight: int, pace: float) -> float:
        if weight >= _HELD:
            return _EXPERT[weight]
        return pace + _EXPERT[weight] - _EXPERT_PACE + self._habits.get(prefix, 0.0)


class SpanLengths:
    """The rhythm so far. A *span* is a melody note's share of the bar: its own length and its embellishments'.

    Spans fall on a few simple fractions of the beat, whereas half an embellishment does not. They are counted
    overall, and after a span of like length.
    """

    def __init__(self, profile: Profile) -> None:
        first = _bell(tuned.USUAL_SPAN_LOG_S, tuned.USUAL_SPAN_DEVIATION, tuned.USUAL_SPAN_SHARE)
        first += tuned.ANY_SPAN_SHARE / (tuned.BINS * tuned.BIN_WIDTH)
        if profile.tap_s:
            fitted = np.array([profile.mixture.melody_density(length) * length for length in np.exp(_GRID)])
            first = (1 - tuned.PROFILE_SHARE) * first + tuned.PROFILE_SHARE * fitted @ _KERNELS * tuned.BIN_WIDTH
        self._first: list[float] = first.tolist()
        self._overall = _Histogram()
        self._after: dict[int, _Histogram] = defaultdict(_Histogram)

    def density(self, span_s: float, previous_s: float, own_s: float) -> float:
        """The log density of the log length of a melody note that lasts `own_s`, and whose span lasts `span_s`."""
        at = _bin(span_s)
        density = self._overall.blend(at, self._first[at], tuned.FIRST_PULL_SPANS)
        if after := self._after.get(_bin(previous_s) // tuned.BINS_ALIKE):
            density = after.blend(at, density, tuned.OVERALL_PULL_SPANS)
        return math.log(density) + math.log(own_s / span_s)

    def learn(self, span_s: float, previous_s: float) -> None:
        kernel = _KERNELS[_bin(span_s)]
        self._overall.add(kernel, tuned.OVERALL_KEPT)
        self._after[_bin(previous_s) // tuned.BINS_ALIKE].add(kernel, tuned.AFTER_KEPT)


class _Histogram:
    __slots__ = ("count", "sums")

    def __init__(self) -> None:
        self.sums = np.zeros(tuned.BINS)
        self.count = 0.0

    def add(self, kernel: Floats, keep: float) -> None:
        self.sums *= keep
        self.sums += kernel
        self.count = keep * self.count + 1

    def blend(self, at: int, otherwise: float, pull: float) -> float:
        return (self.sums.item(at) + pull * otherwise) / (self.count + pull)
