"""Key finding: Krumhansl and Schmuckler's correlation, Temperley's profiles, and a search that allows modulation."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

_KRUMHANSL = (
    (6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88),
    (6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17),
)
_TEMPERLEY = ((5, 2, 3.5, 2, 4.5, 4, 2, 4.5, 2, 3.5, 1.5, 4), (5, 2, 3.5, 4.5, 2, 4, 2, 4.5, 3.5, 2, 1.5, 4))
_KS, _KST = (
    np.array([np.roll(mode, tonic) for mode in modes for tonic in range(12)]) for modes in (_KRUMHANSL, _TEMPERLEY)
)
_KS_UNIT = (_KS - _KS.mean(axis=1, keepdims=True)) / _KS.std(axis=1, keepdims=True) / np.sqrt(12)
_LETTERS = "FCGDAEB"


class Key(NamedTuple):
    tonic: int
    minor: bool

    @property
    def sharps(self) -> int:
        """In the key signature; flats count below zero."""
        return (7 * (self.tonic + 3 * self.minor) + 5) % 12 - 5

    def __str__(self) -> str:
        return f"{self.spell(self.tonic + 12)[:-1]} {'minor' if self.minor else 'major'}"

    def spell(self, midi: int) -> str:
        """Name a note as this key would write it: Bb4 in F major, A#4 in B minor."""
        lowest = self.sharps - (2 if self.minor else 3)
        fifths = (7 * midi - lowest) % 12 + lowest + 1
        shift = fifths // 7
        return f"{_LETTERS[fifths % 7]}{'#' * shift}{'b' * -shift}{(midi - shift) // 12 - 1}"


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


def presence_scores(totals: np.ndarray) -> np.ndarray:
    """Temperley: each key's profile, summed over the pitch classes that are there at all."""
    scores: np.ndarray = _KST @ (totals > 0)
    return scores


def find_key(notes: Iterable[tuple[int, float]]) -> Key:
    return KEYS[int(correlations(durations_by_class(notes)).argmax())]


class Modulation:
    """The best run of keys through a series of segments, where each change of key costs a penalty."""

    def __init__(self, penalty: float = 10.0) -> None:
        self._penalty = penalty
        self._scores = np.zeros(len(KEYS))

    def push(self, totals: np.ndarray) -> np.ndarray:
        """Take a segment. Return, for each key, the key from which it is best reached."""
        best = int(self._scores.argmax())
        came_from = np.where(self._scores >= -self._penalty, np.arange(len(KEYS)), best)
        self._scores = np.maximum(self._scores, -self._penalty) + presence_scores(totals) + 3 * correlations(totals)
        self._scores -= self._scores.max()
        return came_from

    @property
    def key(self) -> Key:
        return KEYS[int(self._scores.argmax())]


def keys_through(segments: Iterable[np.ndarray]) -> list[Key]:
    """The key of each segment, with hindsight."""
    search = Modulation()
    steps = [search.push(segment) for segment in segments]
    at, keys = KEYS.index(search.key), []
    for came_from in reversed(steps):
        keys.append(KEYS[at])
        at = int(came_from[at])
    return keys[::-1]
