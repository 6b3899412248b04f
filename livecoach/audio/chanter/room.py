"""Learn a room from the playing, and say how much of each frame is only its ring.

Acousticians measure a room by cutting off a steady sound and watching it die away. Every change of note is such a
cut: the old note's harmonics are no longer being played, so whatever is left of them is the room.
"""

import math
from functools import cache

import numpy as np

from livecoach.audio.chanter import parameters as tuned
from livecoach.audio.frames import TINY, RecentRows, rectify

_SIXTY_DB = math.log(1e6)


class Room:
    def __init__(self, bins: int) -> None:
        self._early, self._late = tuned.FIRST_RING_LOG_SHARES
        """The log of the share of a note's power that is left at each of RING_AFTER_FRAMES."""
        self._measured = 0
        self._earlier = RecentRows(tuned.RING_DELAY_FRAMES)
        self._ringing = np.zeros(bins, np.float32)

    @property
    def ring_share(self) -> float:
        """The share of a held note's power that is the room's: what is still heard just after the note has ended."""
        return min(tuned.MOST_RING_SHARE, math.exp(self._early))

    @property
    def decay_s(self) -> float:
        """How long the ring would take to fall by 60 dB."""
        first, last = tuned.RING_AFTER_FRAMES
        decay_s = _SIXTY_DB * (last - first) * tuned.HOP_S / max(TINY, self._early - self._late)
        shortest_s, longest_s = tuned.DECAY_RANGE_S
        return float(min(max(decay_s, shortest_s), longest_s))

    def measure(self, held: float, early: float, late: float) -> None:
        """Take the power in a note's own bins: while it was held, and at each of RING_AFTER_FRAMES from its end."""
        shares = np.log(np.clip(np.array((early, late)) / held, tuned.LEAST_RING_SHARE, 1))
        self._measured += 1
        rate = 1 / min(self._measured + 1, tuned.RING_MEMORY_CHANGES)
        self._early += rate * (shares[0] - self._early)
        self._late += rate * (shares[1] - self._late)

    def remove(self, spectra: np.ndarray) -> np.ndarray:
        """Magnitudes, less the ring of those before them. Every frame must pass through here once, in order."""
        powers, count = np.square(spectra), len(spectra)
        self._earlier.push(powers)
        left, fading = _fading(round(self.decay_s, 1))
        ringing = fading[:count, :count] @ self._earlier.ago(tuned.RING_DELAY_FRAMES)
        ringing += left[:count, None] * self._ringing
        self._ringing = ringing[-1] + np.float32(TINY**2)  # denormal numbers are very slow
        return np.asarray(np.sqrt(rectify(powers - np.float32(self.ring_share) * ringing)))


@cache
def _fading(decay_s: float) -> tuple[np.ndarray, np.ndarray]:
    """The weights that make the ring a running mean.

    For each frame of a chunk, they give what is left of the past, and the part that each frame contributes.
    """
    kept = math.exp(-_SIXTY_DB * tuned.HOP_S / decay_s)
    frames = np.arange(tuned.CHUNK_FRAMES + 1)
    left = np.maximum(kept ** (frames + 1.0), TINY).astype(np.float32)
    return left, np.tril(left[np.abs(np.subtract.outer(frames, frames))]) * np.float32((1 - kept) / kept)
