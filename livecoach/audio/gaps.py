"""Find where a live stream has lost sound, and how much.

A driver may flag an overflow, but never says how much it threw away, and its own timestamps are missing on some
systems. So the samples counted are held against the times at which they arrive. Sound that was only held up soon
catches up; after a loss, the count stays behind by what was lost.
"""

from collections import deque
from typing import NamedTuple

import numpy as np

SETTLE_S = 0.3
"""How long late sound is given to catch up. Chosen."""
LATE_S = 0.03
"""With no flag from the driver, sound must stay this much behind to count as a loss. Chosen."""
USUAL_BLOCKS = 250
"""The promptest of this many blocks shows the usual delay, which creeps as the two clocks drift apart. Chosen."""


class Block(NamedTuple):
    samples: np.ndarray
    arrival_s: float
    broken: bool = False
    """Whether the driver says that sound was lost in or before it."""


class Gap(NamedTuple):
    length_s: float


class GapFinder:
    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._counted_s = 0.0
        self._usual_delays_s: deque[float] = deque(maxlen=USUAL_BLOCKS)
        self._held: list[tuple[Block, float]] = []
        """The blocks in doubt, each with its delay."""

    def push(self, block: Block) -> list[np.ndarray | Gap]:
        """The sound that is now known to follow on, and any gap before it."""
        self._counted_s += len(block.samples) / self._rate
        delay_s = block.arrival_s - self._counted_s
        self._held.append((block, delay_s))
        if not self._usual_delays_s:  # nothing comes before the first, whatever its flag
            return self._release(0.0)
        usual_s = min(self._usual_delays_s)
        if delay_s - usual_s < LATE_S and not any(each.broken for each, _ in self._held):
            return self._release(0.0)
        held_s = sum(len(each.samples) for each, _ in self._held) / self._rate
        if min(held_s, block.arrival_s - self._held[0][0].arrival_s) < SETTLE_S:
            return []
        lost_s = max(0.0, min(each_s for _, each_s in self._held) - usual_s)
        return [Gap(lost_s), *self._release(lost_s)]

    def _release(self, lost_s: float) -> list[np.ndarray | Gap]:
        held, self._held = self._held, []
        self._counted_s += lost_s
        self._usual_delays_s.append(min(delay_s for _, delay_s in held) - lost_s)
        return [np.concatenate([block.samples for block, _ in held])]
