"""A doubling that is out of proportion as a habit: its gracenotes are unequal, or the note between them vanishes."""

import math
from collections import defaultdict, deque
from dataclasses import dataclass
from statistics import fmean, stdev

from livecoach.diagnosis.feedback import Finding, Lapse
from livecoach.diagnosis.habit import Habit
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.pipes.embellishments import OfEmbellishment
from livecoach.diagnosis.pipes.gracenotes import SHORTEST_S
from livecoach.diagnosis.words import lengths_ms
from livecoach.events import PlayedEmbellishment
from livecoach.music.embellishments import Form

FEWEST, REMEMBERED, IN_A_PASS = 6, 12, 4
"""A habit is judged by `FEWEST` to `REMEMBERED` playings of one doubling, or in an exercise by `IN_A_PASS`. Chosen."""
UNEQUAL_TIMES = 2.0
"""The gracenotes are unequal if one is at least this many times as long as the other. Chosen."""
VANISHING_TIMES = 1.5
"""The middle note vanishes if the gracenotes are this many times as long. It is meant to be no shorter. Chosen."""
STANDARD_ERRORS = 2.0
"""The player's mean must pass either limit by this many standard errors. Chosen."""


@dataclass(frozen=True)
class Proportions(OfEmbellishment):
    first_s: float
    middle_s: float
    second_s: float
    unequal: bool

    @property
    def flaw(self) -> str:
        if not self.unequal:
            return "the note between its gracenotes all but vanishes"
        return f"its {'first' if self.first_s > self.second_s else 'second'} gracenote is far the longer"

    @property
    def lengths(self) -> str:
        return lengths_ms((self.first_s, self.middle_s, self.second_s))


def _surely_above(log_ratios: list[float], times: float) -> bool:
    lead = fmean(log_ratios) - math.log(times)
    count = len(log_ratios)
    return lead > 0 and (count == 1 or lead >= STANDARD_ERRORS * stdev(log_ratios) / math.sqrt(count))


def _flaws(log_parts: list[list[float]]) -> tuple[bool, bool]:
    """Return whether the gracenotes of some playings are surely unequal, and whether the note between vanishes."""
    leans = [first - second for first, _, second in log_parts]
    unequal = _surely_above(leans if sum(leans) > 0 else [-lean for lean in leans], UNEQUAL_TIMES)
    return unequal, _surely_above([(a + b) / 2 - middle for a, middle, b in log_parts], VANISHING_TIMES)


class DoublingDetector:
    def __init__(self, in_an_exercise: bool = False) -> None:
        """An exercise is judged pass by pass, so there the doublings on all notes are taken together."""
        self._are_pooled = in_an_exercise
        self._fewest, most = (IN_A_PASS, IN_A_PASS) if in_an_exercise else (FEWEST, REMEMBERED)
        self._played: dict[Form | None, deque[list[float]]] = defaultdict(lambda: deque(maxlen=most))
        """The log lengths of each playing's parts."""
        self._habits: dict[Form | None, Habit] = defaultdict(lambda: Habit(most))

    def judge(self, played: PlayedEmbellishment, landed_s: float) -> list[Finding | Lapse]:
        """`landed_s` is the onset of the melody note that the embellishment leads to."""
        if played.form.family != "doubling" or len(played.parts_s) != 3:
            return []
        key = None if self._are_pooled else played.form
        lately, habit = self._played[key], self._habits[key]
        lately.append([math.log(max(part_s, SHORTEST_S)) for part_s in played.parts_s])
        habit.hear(played.time_s, landed_s, shows=any(_flaws([lately[-1]])))
        if len(lately) < self._fewest or not any(flaws := _flaws(list(lately))):
            return []
        first_s, middle_s, second_s = (math.exp(fmean(part)) for part in zip(*lately))
        evidence = Proportions(played.form, played.target, first_s, middle_s, second_s, unequal=flaws[0])
        return habit.confirm(Finding(Kind.UNEVEN_DOUBLING, played.time_s, evidence))
