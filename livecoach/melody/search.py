"""Identify a tune. Tf-idf over interval and rhythm n-grams finds candidates, and edit distance ranks them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from livecoach.music.tune import Tune

SearchBy = Literal["pitch", "rhythm", "both"]

_KINDS: dict[SearchBy, tuple[int, ...]] = {"pitch": (0,), "rhythm": (1,), "both": (0, 1, 2)}
_SIZES = ((2, 3, 4, 5), (3, 5), (2, 3, 4))
"""The lengths of n-gram for intervals, rhythm, and the two together."""
_WEIGHTS = np.array([1.0, 0.3, 1.0])
_ALIGNED_NOTES = 64
_CELLS = 1_000_000
"""The edit distance's budget: query notes times candidates' notes."""
_BATCH_TUNES = 255
"""A tune's place in a batch fits in one byte."""
_GAP = -4.0
_WALL = -128
"""This pitch stands between tunes, and matches nothing."""


class Melody(NamedTuple):
    pitches: np.ndarray
    lengths: np.ndarray
    """The time from each onset to the next, in any unit."""

    @classmethod
    def of(cls, tune: Tune) -> "Melody":
        """Take a tune's top line, leaving out repeated notes that are more than six away from any new one."""
        notes = [tune.notes[at] for at in tune.top_line]
        lengths = [b.start - a.start for a, b in zip(notes, notes[1:])] + [notes[-1].quarters]
        fresh = np.array([tune.is_first_time(note) for note in notes])
        keep = np.convolve(fresh, np.ones(13))[6:-6] > 0
        return cls(np.array([note.midi for note in notes])[keep], np.maximum(np.array(lengths), 1e-3)[keep])

    @property
    def ratios(self) -> np.ndarray:
        """The log of each length over the one before, which no tempo changes."""
        logs = np.log(self.lengths)
        return np.diff(logs, prepend=logs[:1])

    def terms(self) -> np.ndarray:
        intervals = np.clip(np.diff(self.pitches.astype(np.int64)), -15, 15) + 15
        rhythm = np.digitize(self.ratios[1:], (-0.9, -0.4, 0.4, 0.9))
        coarse = np.digitize(self.ratios[1:], (-0.45, 0.45))
        terms = [np.zeros(0, dtype=np.int64)]
        for kind, symbols in enumerate((intervals, rhythm, intervals * 3 + coarse)):
            for size in _SIZES[kind]:
                if len(symbols) >= size:
                    grams = np.lib.stride_tricks.sliding_window_view(symbols + 1, size) @ 128 ** np.arange(size)
                    terms.append(grams * 4 + kind)
        return np.concatenate(terms)


class MelodyMatch(NamedTuple):
    tune: int
    """The tune's position among the melodies that were indexed."""
    score: float
    """The log odds that the notes come from this tune, and not from chance."""
    sure: bool


class _Batch(NamedTuple):
    """The inverted file of a few tunes, kept in the narrowest numbers that will hold it."""

    terms: np.ndarray
    holders: np.ndarray
    """Each term is in this many of the tunes."""
    tunes: np.ndarray
    counts: np.ndarray

    @classmethod
    def of(cls, melodies: Sequence[Melody]) -> "_Batch":
        keys = np.concatenate([melody.terms() * _BATCH_TUNES + at for at, melody in enumerate(melodies)])
        pairs, counts = np.unique(keys, return_counts=True)
        terms, holders = np.unique(pairs // _BATCH_TUNES, return_counts=True)
        return cls(terms, *map(_narrowed, (holders, pairs % _BATCH_TUNES, counts)))


def _narrowed(numbers: np.ndarray) -> np.ndarray:
    return numbers.astype(np.min_scalar_type(numbers.max(initial=0)))


@dataclass(frozen=True)
class Index:
    """An inverted file, with the melodies end to end. Every field is an array, so it is quick to store."""

    terms: np.ndarray
    term_starts: np.ndarray
    postings: np.ndarray
    weights: np.ndarray
    pitches: np.ndarray
    ratios: np.ndarray
    tune_starts: np.ndarray

    @classmethod
    def build(cls, melodies: Sequence[Melody]) -> "Index":
        """Tunes are counted in batches and dealt into place. Sorting them all at once takes far more memory."""
        batches = [_Batch.of(melodies[at : at + _BATCH_TUNES]) for at in range(0, len(melodies), _BATCH_TUNES)]
        terms = np.unique(np.concatenate([batch.terms for batch in batches]))
        holders = np.zeros(len(terms), dtype=np.int64)
        for batch in batches:
            holders[np.searchsorted(terms, batch.terms)] += batch.holders
        term_starts, rarity = np.append(0, np.cumsum(holders)), np.log((len(melodies) + 1) / holders)
        postings, weights = np.empty(term_starts[-1], dtype=np.int32), np.empty(term_starts[-1], dtype=np.float16)
        next_free = term_starts[:-1].copy()
        for number, batch in enumerate(batches):
            which, sizes = np.searchsorted(terms, batch.terms), batch.holders.astype(np.int64)
            places = np.repeat(next_free[which] - (np.cumsum(sizes) - sizes), sizes) + np.arange(len(batch.tunes))
            postings[places] = batch.tunes.astype(np.int32) + number * _BATCH_TUNES
            weights[places] = (1 + 0.3 * np.log(batch.counts.astype(float))) * np.repeat(rarity[which], sizes)
            next_free[which] += sizes
        del batches
        return cls(
            terms=terms,
            term_starts=term_starts,
            postings=postings,
            weights=weights,
            pitches=np.concatenate([np.append(_WALL, melody.pitches).astype(np.int8) for melody in melodies]),
            ratios=np.concatenate([np.append(0, melody.ratios).astype(np.float32) for melody in melodies]),
            tune_starts=np.cumsum([0, *(len(melody.pitches) + 1 for melody in melodies)]),
        )

    def search(self, query: Melody, features: SearchBy = "both", transposed: bool = False) -> list[MelodyMatch]:
        """Tunes, best first. Unless `transposed`, the query is taken to be in the written key, as pipes are."""
        if len(query.pitches) < 4 or not len(self.terms):
            return []
        retrieved = self._retrieve(query, features)
        query = Melody(query.pitches[:_ALIGNED_NOTES], query.lengths[:_ALIGNED_NOTES])
        ranked = np.argsort(-retrieved, kind="stable")
        sizes = np.cumsum(np.diff(self.tune_starts)[ranked])
        candidates = ranked[: max(1, int(np.searchsorted(sizes, _CELLS / len(query.pitches))))]
        scores = self._align(query, candidates, features, transposed)
        enough = max(16.0, math.log(len(self.pitches)) + 5, 0.4 * len(query.pitches))  # chance reaches about the log
        varied = len(np.unique(query.pitches)) > 3
        order = np.argsort(-scores - 0.5 * retrieved[candidates] / (retrieved.max() or 1), kind="stable")
        return [
            MelodyMatch(int(candidates[at]), float(scores[at]), bool(varied and scores[at] >= enough)) for at in order
        ]

    def _retrieve(self, query: Melody, features: SearchBy) -> np.ndarray:
        """Each tune's tf-idf, summed over the chosen kinds of term."""
        terms = np.unique(query.terms())
        terms = terms[np.isin(terms % 4, _KINDS[features])]
        found = np.minimum(np.searchsorted(self.terms, terms), len(self.terms) - 1)
        scores = np.zeros(len(self.tune_starts) - 1)
        for at in found[self.terms[found] == terms]:
            rows = slice(self.term_starts[at], self.term_starts[at + 1])
            scores[self.postings[rows]] += _WEIGHTS[self.terms[at] % 4] * self.weights[rows]
        return scores / np.diff(self.tune_starts) ** 0.2

    def _align(self, query: Melody, tunes: np.ndarray, features: SearchBy, transposed: bool) -> np.ndarray:
        """The best local alignment with each tune: an edit distance whose costs are log odds."""
        spans = [slice(self.tune_starts[tune], self.tune_starts[tune + 1]) for tune in tunes]
        pitches = np.concatenate([self.pitches[span] for span in spans]).astype(np.int16)
        ratios = np.concatenate([self.ratios[span] for span in spans])
        walls = np.flatnonzero(pitches == _WALL)
        played = query.pitches
        if transposed:
            pitches, played = np.diff(pitches, prepend=0), np.diff(played, prepend=999)
        row = np.zeros(len(pitches) + 2, dtype=np.float32)
        best = np.zeros(len(pitches), dtype=np.float32)
        right, wrong = np.float32(1.2), np.float32(-1.2 if transposed else -1.7)
        for at, (pitch, ratio) in enumerate(zip(played.tolist(), query.ratios.tolist())):
            gain = np.where(pitches == pitch, right, wrong) if features != "rhythm" else np.zeros_like(best)
            if features != "pitch" and at:
                gain += np.maximum(0.55 - 1.5 * np.abs(ratios - np.float32(ratio)), -0.7)
            reached = np.maximum(np.maximum(row[1:-1], row[:-2] + _GAP) + gain, np.maximum(row[2:] + _GAP, 0))
            reached[walls] = 0
            row[2:] = reached
            np.maximum(best, reached, out=best)
        return np.maximum.reduceat(best, walls)
