"""Key finding: Krumhansl and Schmuckler's correlation, Temperley's profiles, and a search that allows modulation."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from livecoach.music.key import Key

KEY_CHANGE_PENALTY = 10.0
"""What a change of key costs, in the points of Temperley's profiles. Chosen."""
CORRELATION_WEIGHT = 3
"""A segment's correlation with a key is worth this many of Temperley's points. Chosen."""

_KRUMHANSL = (
    (6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88),
    (6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17),
)
"""Listeners' ratings of each pitch class in major and minor, from Krumhansl and Kessler. Measured."""
_TEMPERLEY = ((5, 2, 3.5, 2, 4.5, 4, 2, 4.5, 2, 3.5, 1.5, 4), (5, 2, 3.5, 4.5, 2, 4, 2, 4.5, 3.5, 2, 1.5, 4))
"""Temperley's revision of Krumhansl and Kessler's ratings. Chosen."""
_KS, _KST = (
    np.array([np.roll(mode, tonic) for mode in modes for tonic in range(12)]) for modes in (_KRUMHANSL, _TEMPERLEY)
)
_KS_UNIT = (_KS - _KS.mean(axis=1, keepdims=True)) / _KS.std(axis=1, keepdims=True) / np.sqrt(12)
_PROFILES = np.hstack([_KST, CORRELATION_WEIGHT * _KS_UNIT])
"""The two sets of profiles stand side by side, since one product takes a third of the time of separate steps."""

KEYS = [Key(tonic, minor) for minor in (False, True) for tonic in range(12)]


def durations_by_class(notes: Iterable[tuple[int, float]]) -> np.ndarray:
    totals = np.zeros(12)
    for midi, length in notes:
        totals[midi % 12] += length
    return totals


def correlations(totals: np.ndarray) -> np.ndarray:
    """Krumhansl-Schmuckler: how well the time spent on each pitch class fits each of KEYS."""
    centred = totals - totals.mean()
    fits: np.ndarray = _KS_UNIT @ centred / (np.linalg.norm(centred) or 1)
    return fits


def find_key(notes: Iterable[tuple[int, float]]) -> Key:
    return KEYS[int(correlations(durations_by_class(notes)).argmax())]


class Modulation:
    """The best run of keys through a series of segments, where each change of key costs a penalty."""

    def __init__(self) -> None:
        self._scores = [0.0] * len(KEYS)
        """The score of the best run that ends in each key."""

    def push(self, totals: Sequence[float]) -> None:
        """Take a segment. It scores Temperley's profile for each pitch class that is there, and its correlation."""
        mean = sum(totals) / len(totals)
        spread = math.hypot(*[total - mean for total in totals]) or 1
        present = [1.0 if total else 0.0 for total in totals]
        points = _PROFILES.dot(present + [total / spread for total in totals]).tolist()
        best, changed = max(self._scores), -KEY_CHANGE_PENALTY
        self._scores = [
            (score - best if score - best > changed else changed) + each for score, each in zip(self._scores, points)
        ]

    @property
    def key(self) -> Key:
        return KEYS[self._scores.index(max(self._scores))]
