"""From the order in which bars are played back to the signs on the page: the reverse of `repeats`."""

from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from livecoach.music.tune import Tune

_LONGEST_LOAN = 10
"""The most bars, or pieces of bars, in a second time that one part borrows from another. Chosen."""
_MOST_BEFORE_FINE = 0.75
"""A tune that goes back and ends early has a Fine if it plays at most this share of those bars again.

If it plays more, the rest is taken for a first time. Chosen.
"""


class Timing(NamedTuple):
    passes: tuple[int, ...]
    lent_to: tuple[int, ...] = ()
    """The other parts whose second time it is."""

    def label(self, part: int) -> str:
        if not self.lent_to:
            return ", ".join(map(str, self.passes))
        parts = " & ".join(map(str, sorted({*self.lent_to, *([part] if 2 in self.passes else [])})))
        return f"{'1, and ' if 1 in self.passes else ''}2 of {parts}"


@dataclass
class Signs:
    """The signs on the page. Each is keyed by a bar's index."""

    opens: set[int] = field(default_factory=set)
    closes: dict[int, int] = field(default_factory=dict)
    """The bars that end a repeat, each with the number of times through."""
    timings: dict[int, Timing] = field(default_factory=dict)
    segnos: set[int] = field(default_factory=set)
    jumps: dict[int, str] = field(default_factory=dict)
    """The words at the end of a bar: D.C., D.S., Fine or To Coda, with any "al"."""


def fold(tune: Tune) -> Signs:
    signs = Signs()
    order, loans = _without_loans(tune)
    step, covered = 0, -1
    while step + 1 < len(order):
        start, end = order[step + 1], order[step]
        if start > end:
            step += 1
        elif start <= covered or _stops_short(tune, order, step, loans):
            step, covered = _jump(order, step, signs), max(covered, end)
        else:
            step, covered = _repeat(tune, order, step, covered, signs)
    for bar in set(range(len(tune.bars))) - set(tune.order):  # a doubling that no sign leads to
        signs.timings[bar] = Timing((2,))
    for bar, borrowers in loans.items():
        signs.timings[bar] = signs.timings.get(bar, Timing(()))._replace(lent_to=tuple(sorted(borrowers)))
    return signs


def _without_loans(tune: Tune) -> tuple[list[int], dict[int, set[int]]]:
    """The order, less the bars that a part's second time takes from another part; and for those bars, who borrows."""
    firsts = {bar.part: index for index, bar in reversed(list(enumerate(tune.bars)))}
    order: list[int] = []
    loans: dict[int, set[int]] = {}
    runs = [(part, list(run)) for part, run in groupby(tune.order, key=lambda index: tune.bars[index].part)]
    for (home, before), (part, run) in zip([(0, []), *runs], runs):
        was_home = bool(order) and tune.bars[order[-1]].part == home
        in_second_time = len(set(before)) < len(before)
        taken = next((at for at in range(1, len(run)) if run[at] != run[at - 1] + 1), len(run))
        is_onward = part == home + 1 and run[0] <= firsts[part] + 1
        if was_home and in_second_time and run[0] != firsts[part] and taken <= _LONGEST_LOAN and not is_onward:
            for bar in run[:taken]:
                loans.setdefault(bar, set()).add(home)
            run = run[taken:]
        order += run
    return order, loans


def _rising(order: list[int], step: int, last: int) -> list[int]:
    """The bars from a step on, for as long as they go forward and do not pass `last`."""
    bars = [order[step]]
    while step + len(bars) < len(order) and bars[-1] < order[step + len(bars)] <= last:
        bars.append(order[step + len(bars)])
    return bars


def _stops_short(tune: Tune, order: list[int], step: int, loans: dict[int, set[int]]) -> bool:
    """Whether the tune ends on its way through again, or goes back over several parts: no repeat does either."""
    again, part = _rising(order, step + 1, order[step]), tune.bars[order[step]].part
    if any(part in borrowers for borrowers in loans.values()):
        return False
    share = (again[-1] - again[0] + 1) / (order[step] - again[0] + 1)
    ends_early = step + 1 + len(again) == len(order) and share <= _MOST_BEFORE_FINE
    return ends_early or tune.bars[again[0]].part != part


def _repeat(tune: Tune, order: list[int], step: int, covered: int, signs: Signs) -> tuple[int, int]:
    """Sign the repeat whose first time ends at a step. Return the step that it ends on, and its last bar."""
    start, end, begun = order[step + 1], order[step], step
    while begun and start <= order[begun - 1] < order[begun]:
        begun -= 1
    if order[begun] != start and begun and covered < order[begun - 1] < start:  # it opens with its timings
        start = max(covered + 1, next(at for at, bar in enumerate(tune.bars) if bar.part == tune.bars[start].part))
        while begun and start <= order[begun - 1] < order[begun]:
            begun -= 1
    passes, last, ends = [order[begun : step + 1]], end, [end]
    while True:
        again = _rising(order, step + 1, end)
        if again[-1] < end and not (set(again) - set(passes[0])):
            again += _later_time(tune, order, step + 1 + len(again), passes[0][passes[0].index(again[-1]) + 1 :], last)
        passes.append(again)
        step, last = step + len(again), max(last, again[-1])
        if step + 1 == len(order) or not start <= order[step + 1] <= min(again[0], passes[1][0]):
            break
        ends.append(again[-1])
    signs.opens.add(start)
    for bar in range(start, last + 1):
        times = tuple(time for time, played in enumerate(passes, 1) if bar in played)
        if 0 < len(times) < len(passes):
            signs.timings[bar] = Timing(times)
    signs.closes |= dict.fromkeys(ends, len(passes))
    return step, last


def _later_time(tune: Tune, order: list[int], step: int, first_time: list[int], last: int) -> list[int]:
    """The bars played in place of a first time: as long as it, or to the end of the part if that is near."""
    if step == len(order) or order[step] <= last or tune.bars[order[step]].part != tune.bars[last].part:
        return []
    onward = [bar for bar in _rising(order, step, len(tune.bars)) if tune.bars[bar].part == tune.bars[last].part]
    if len(onward) <= len(first_time) + 1:
        return onward
    left = sum(tune.bars[bar].quarters for bar in first_time)
    bars: list[int] = []
    for bar in onward:
        if bars and left < tune.bars[bar].quarters / 2:
            break
        bars.append(bar)
        left -= tune.bars[bar].quarters
    return bars


def _jump(order: list[int], step: int, signs: Signs) -> int:
    """Sign a da capo or dal segno, unless a repeat already shows it. Return the step at which new ground begins."""
    start, end = order[step + 1], order[step]
    again = _rising(order, step + 1, end)
    if not (start in signs.opens and end in signs.closes and len(again) == end - start + 1 and order.count(end) > 3):
        words = "D.S." if start else "D.C."
        if start:
            signs.segnos.add(start)
        if again[-1] < end and step + 1 + len(again) == len(order):
            signs.jumps[again[-1]], words = "Fine", f"{words} al Fine"
        elif again[-1] < end < order[step + 1 + len(again)]:
            signs.jumps[again[-1]], words = "To Coda", f"{words} al Coda"
        signs.jumps.setdefault(end, words)
    played_before = set(order[: step + 1])
    if fresh := [bar for bar in again if bar not in played_before]:  # a variation's doubling, in place of its singling
        signs.timings |= dict.fromkeys(fresh, Timing((2,)))
        skipped = (bar for bar in range(start, end + 1) if bar in played_before and bar not in again)
        signs.timings |= {bar: Timing((1,)) for bar in skipped if bar not in signs.timings}
    return step + len(again)
