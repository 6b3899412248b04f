"""MacLean's duration mixture: a Rayleigh density for gracenotes and a Gaussian for each class of melody note."""

import math
from dataclasses import dataclass
from typing import NamedTuple


class MelodyClass(NamedTuple):
    weight: float
    mean_s: float
    sigma_s: float


@dataclass(frozen=True)
class Mixture:
    grace_weight: float
    scale_s: float
    melody: tuple[MelodyClass, ...]

    def grace_density(self, duration_s: float) -> float:
        """The density of a gracenote's duration, p(d | G)."""
        return duration_s / self.scale_s**2 * math.exp(-0.5 * (duration_s / self.scale_s) ** 2)

    def melody_density(self, duration_s: float) -> float:
        """The density of a melody note's duration, p(d | not G)."""
        total = 0.0
        for weight, mean, sigma in self.melody:
            total += weight / sigma * math.exp(-0.5 * ((duration_s - mean) / sigma) ** 2)
        return total / math.sqrt(math.tau) / (1 - self.grace_weight)
