"""A small network that weighs each note's features over the last quarter of a second, and says which is sounding.

All nine notes go through the same weights. Each layer sees a note now and at two earlier moments, further apart from
layer to layer, beside the other notes. It was trained on synthesised chanters in synthesised rooms
(`scripts/train_chanter.py`), which is how it tells a blip from an echo, a click or a drum.
"""

from typing import NamedTuple

import numpy as np

from livecoach.audio.chanter.features import NOTES
from livecoach.audio.frames import rectify

SPACINGS_FRAMES = (1, 2, 4, 8, 16, 1)
"""Between the moments that each layer sees. Chosen."""
REACH_FRAMES = 2 * sum(SPACINGS_FRAMES)


class Weights(NamedTuple):
    of_notes: np.ndarray
    shared: np.ndarray
    degrees: np.ndarray
    """`of_notes`, `shared` and `degrees` make the first layer's input from a note's features, the shared features, and
    which note it is."""
    over_time: np.ndarray
    from_rivals: np.ndarray
    between_notes: np.ndarray
    biases: np.ndarray
    """`over_time`, `from_rivals`, `between_notes` and `biases` have a row for each layer."""
    to_note: np.ndarray
    to_silence: np.ndarray


class ChanterNetwork:
    def __init__(self, weights: Weights) -> None:
        self._weights, channels = weights, len(weights.to_note)
        self._pasts = [np.zeros((NOTES, 2 * spacing, channels), np.float32) for spacing in SPACINGS_FRAMES]
        """Each layer's latest input, as notes by frames by channels."""
        blank = np.zeros((REACH_FRAMES, NOTES, len(weights.of_notes)), np.float32)
        self.push(blank, np.zeros((REACH_FRAMES, len(weights.shared)), np.float32))  # as each take began in training

    def push(self, of_notes: np.ndarray, shared: np.ndarray) -> np.ndarray:
        """For each frame, the chance of each note and of silence, DELAY_FRAMES earlier."""
        weights = self._weights
        now = of_notes.swapaxes(0, 1) @ weights.of_notes
        now += shared @ weights.shared
        now += weights.degrees[:, None]
        rectify(now)
        for at, spacing in enumerate(SPACINGS_FRAMES):
            past = np.concatenate((self._pasts[at], now), axis=1)
            self._pasts[at] = past[:, -2 * spacing :]
            change = (weights.between_notes[at] @ now.reshape(NOTES, -1)).reshape(now.shape)
            for moment, matrix in enumerate(weights.over_time[at].reshape(3, -1, now.shape[2])):
                change += past[:, moment * spacing :][:, : len(shared)] @ matrix
            change += now.max(axis=0) @ weights.from_rivals[at] + weights.biases[at]
            now += rectify(change)
        scores = np.vstack((now @ weights.to_note, now.max(axis=0) @ weights.to_silence))
        odds = np.exp(scores - scores.max(axis=0), dtype=float)
        return np.asarray(odds / odds.sum(axis=0)).T
