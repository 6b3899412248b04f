"""An alignment of the notes played so far with the score, and the ways in which the next note may carry it on.

Costs are negative log odds. A written note is paid for when it is left behind unplayed, and repaid if it comes late.
docs/keyboard-follower.md works through an example.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import copysign, exp, inf, log, log1p
from operator import attrgetter
from typing import Literal

from livecoach.engine.keyboard import follower_parameters as tuned
from livecoach.engine.keyboard.score import BEFORE_THE_TOP, Moment, Reading, Target, Turn
from livecoach.music.note import Label

How = Literal["match", "jump", "wrong", "ornament", "again", "extra"]

TargetSet = int
"""A set of written notes, held as bits. Bit 0 is the present moment's last target, and higher bits go back."""
_COST = attrgetter("cost")


@dataclass(slots=True, eq=False)
class Step:
    """What one played note was, and where that leaves the player. Through `before`, it is a whole alignment."""

    cost: float
    """The total cost of all the steps so far."""
    before: "Step | None"
    how: How
    target: Target | None
    reading: Reading
    moment: Moment
    """The last moment that was reached."""
    reached_s: float
    quarter_s: float
    unplayed: TargetSet = 0
    """The targets within reach that are not yet played, as in `Moment.in_reach`."""
    unplayed_cost: float = 0.0
    """The cost of leaving out the unplayed targets of the present moment."""
    turn: Turn | None = None

    @property
    def price(self) -> float:
        """The cost of this step alone."""
        return self.cost - self.before.cost if self.before else 0.0

    @property
    def is_in_place(self) -> bool:
        return self.how in ("match", "ornament", "jump")

    @property
    def is_late(self) -> bool:
        """Whether the step's note belongs to a moment that had been reached already."""
        return self.how != "jump" and self.before is not None and self.before.moment is self.moment and not self.turn

    @property
    def label(self) -> Label:
        if not (target := self.target):
            return Label.STRAY
        return Label.GRACE if self.how == "ornament" or target.grace or target.spells else Label.MELODY

    def awaits(self, target: Target) -> bool:
        """Whether a target is still unplayed. The target must be in the present moment or an earlier one."""
        return bool(self.unplayed >> self.moment.targets_so_far - 1 - target.number & 1)

    def is_near_miss(self, midi: int) -> bool:
        """Whether the key was a semitone from its note, as when a sharp or flat is overlooked."""
        return self.how == "wrong" and self.target is not None and abs(self.reading.key_for(self.target) - midi) == 1


def is_pause(step: Step, gap_s: float) -> bool:
    """Whether so long a gap after a step is well beyond the wait for the next written note."""
    if gap_s <= tuned.PAUSE_S:
        return False
    moments, here = step.reading.line.moments, step.moment
    quarters = moments[here.number + 1].start - here.start if here is not moments[-1] else 0.0
    return gap_s > tuned.PAUSE_S + tuned.PAUSE_SHARE * quarters * step.quarter_s


def carry_on(steps: Sequence[Step], time_s: float, midi: int, size: int, width: float) -> list[Step]:
    """The cheapest few alignments with one more note, best first. Each differs in its place or its unplayed targets."""
    found: list[Step] = []
    limit = inf
    for step in steps:
        at_worst = step.cost + tuned.EXTRA_COST + width
        for way in _ways_on(step, time_s, midi, limit if limit < at_worst else at_worst):
            if way.cost <= limit:
                found.append(way)
                if way.cost + width < limit:
                    limit = way.cost + width
    if len(found) == 1:
        return found
    found.sort(key=_COST)
    kept: dict[tuple[int, int], Step] = {}
    for step in found:
        if step.cost > limit or len(kept) == size:
            break
        kept.setdefault((step.moment.on_page, step.unplayed & tuned.TELLING_UNPLAYED), step)
    return list(kept.values())


def land(before: Step, price: float, reading: Reading, moment: Moment, time_s: float, midi: int) -> Step:
    """Take a note as the first to be played after a jump to `moment`, which holds it."""
    target = next(each for each in moment.targets if reading.key_for(each) == midi)
    unplayed = ((1 << len(moment.targets)) - 1) ^ (1 << moment.targets_so_far - 1 - target.number)
    unplayed_cost = moment.price - target.price
    return Step(
        before.cost + price, before, "jump", target, reading, moment, time_s, before.quarter_s, unplayed, unplayed_cost
    )


def reread(before: Step, price: float, reading: Reading, time_s: float, midi: int) -> list[Step]:
    """Take a note as the first played under another reading, which must have the same line once playing has begun."""
    moved = replace(
        before, cost=before.cost + price, reading=reading, moment=reading.line.moments[before.moment.number]
    )
    steps = carry_on([moved], time_s, midi, tuned.RIVAL_STEPS, tuned.RIVAL_WIDTH_COST)
    for step in steps:
        step.before = before
    return steps


def _ways_on(step: Step, time_s: float, midi: int, limit: float) -> list[Step]:
    """The ways in which a note may carry an alignment on, leaving out those that plainly cost more than `limit`."""
    found: list[Step] = []
    moment = step.moment
    numbers, targets = step.reading.places(midi)
    ahead = bisect_left(numbers, moment.targets_so_far)
    if step.unplayed:
        for at in range(ahead - 1, -1, -1):
            if not (unplayed := step.unplayed >> moment.targets_so_far - 1 - numbers[at]):
                break
            if unplayed & 1:
                found.append(_late(step, targets[at], time_s, "match", 0.0))
    for target in targets[ahead : ahead + tuned.WAYS_PER_PITCH]:
        if not _advance(step, target, None, time_s, "match", 0.0, limit, found):
            break
    for turn in moment.turns:
        if (at := bisect_left(numbers, turn.joins.targets_so_far)) < len(numbers):
            _advance(step, targets[at], turn, time_s, "match", 0.0, limit, found)
    if moment.flourishes and _as_ornament(step, time_s, midi, limit, found):
        return found
    if found and found[0].cost < step.cost + tuned.FOUND_COST:
        return found
    if step.cost + tuned.SEMITONE_COST < limit:
        _as_wrong(step, time_s, midi, limit, found)
        here = ahead and targets[ahead - 1].moment == moment.number
        if here and time_s - step.reached_s > tuned.AGAIN_AFTER_S:
            found.append(_stay(step, tuned.AGAIN_COST, "again", None))
        else:
            found.append(_stay(step, tuned.EXTRA_COST, "extra", None))
    return found


def _as_ornament(step: Step, time_s: float, midi: int, limit: float, found: list[Step]) -> bool:
    """Add a note to `found` as part of an ornament, and return whether it can be one.

    If a trill opens on the note above, that key may stand for the trill's written note.
    """
    reading, moment = step.reading, step.moment
    for shift in reading.distinct_shifts:
        price, target = moment.flourishes.get(midi - shift, (0.0, None))
        if not target or reading.shifts[target.hand] != shift:
            continue
        is_awaited = target.moment == moment.number and step.awaits(target)
        if target.ornament == "trill" and not target.rank and midi - shift > target.midi:
            if target.moment > moment.number:
                _advance(step, target, None, time_s, "match", 0.0, limit, found)
            elif is_awaited:
                found.append(_late(step, target, time_s, "match", 0.0))
        if is_awaited and midi - shift == target.midi:
            price += tuned.OUT_OF_TURN_COST
        found.append(_stay(step, price, "ornament", target))
        return True
    return False


def _as_wrong(step: Step, time_s: float, midi: int, limit: float, found: list[Step]) -> None:
    """Add a note to `found` as a wrong key for each unplayed target of this moment, and for each of the next."""
    moment, shifts = step.moment, step.reading.shifts
    if step.unplayed_cost:
        for target in moment.targets:
            price = tuned.WRONG_COSTS.get(abs(target.midi + shifts[target.hand] - midi))
            if price and not target.optional and step.awaits(target):
                found.append(_late(step, target, time_s, "wrong", price))
    if step.cost + step.unplayed_cost + tuned.SEMITONE_COST > limit:
        return
    moments = step.reading.line.moments
    for turn in None, *moment.turns:
        last = turn.joins if turn else moment
        if last is moments[-1] or (turn and turn.leaves is not moment):
            continue
        for target in moments[last.number + 1].targets:
            price = tuned.WRONG_COSTS.get(abs(target.midi + shifts[target.hand] - midi))
            if price and not target.optional:
                price += tuned.WRONG_GRACE_COST if target.grace else 0.0
                _advance(step, target, turn, time_s, "wrong", price, limit, found)


def _stay(step: Step, price: float, how: How, target: Target | None) -> Step:
    """Take a note that stands for no written one."""
    cost, reading = step.cost + price, step.reading
    return Step(
        cost, step, how, target, reading, step.moment, step.reached_s, step.quarter_s, step.unplayed, step.unplayed_cost
    )


def _late(step: Step, target: Target, time_s: float, how: How, price: float) -> Step:
    """Take a note as an unplayed target of a moment that has been reached already."""
    moment, late_s, unplayed_cost = step.moment, time_s - step.reached_s, step.unplayed_cost
    reached_s = step.reached_s
    if target.moment == moment.number:
        unplayed_cost -= target.price
        if target.loose and not target.ornament:  # the moment goes on for as long as its gracenotes or its roll do
            reached_s = time_s
    else:
        late_s += (moment.start - step.reading.line.moments[target.moment].start) * step.quarter_s
        price += tuned.OVERTAKEN_COST - target.price
    if target.loose or moment.loose:
        price += tuned.LOOSE_LATE_WEIGHT * log1p((late_s / tuned.LOOSE_LATE_SPREAD_S) ** 2)
    else:
        price += tuned.LATE_WEIGHT * log1p((late_s / tuned.LATE_SPREAD_S) ** 2)
    bit = moment.targets_so_far - 1 - target.number
    if target.rank and step.unplayed >> bit + 1 & 1:
        price += tuned.OUT_OF_TURN_COST
    unplayed = step.unplayed ^ 1 << bit
    return Step(
        step.cost + price, step, how, target, step.reading, moment, reached_s, step.quarter_s, unplayed, unplayed_cost
    )


def _advance(
    step: Step,
    target: Target,
    turn: Turn | None,
    time_s: float,
    how: How,
    price: float,
    limit: float,
    found: list[Step],
) -> bool:
    """Take a note as the first to be played of a later moment. Return whether that is within reach."""
    here, there = step.moment, step.reading.line.moments[target.moment]
    cost = step.cost + step.unplayed_cost + price + there.price_so_far - there.price - here.price_so_far
    if turn:
        cost += turn.price + turn.leaves.price_so_far - turn.joins.price_so_far
    if cost > limit:
        return False
    passed, quarters = there.targets_so_far - here.targets_so_far, there.start - here.start
    if turn:
        passed += turn.leaves.targets_so_far - turn.joins.targets_so_far
        quarters += turn.leaves.start - turn.joins.start
    quarter_s = step.quarter_s
    if here.number != BEFORE_THE_TOP:
        gone_s = time_s - step.reached_s
        stretch = log((gone_s + tuned.STRETCH_SLACK_S) / (quarters * quarter_s + tuned.STRETCH_SLACK_S))
        if (trust := tuned.LEAST_TRUST + tuned.TRUST_PER_S * gone_s) > tuned.MOST_TRUST:
            trust = tuned.MOST_TRUST
        weight = tuned.DRAGGED_WEIGHT if stretch > 0 else tuned.RUSHED_WEIGHT
        if target.loose or here.loose:
            trust, weight = trust * tuned.LOOSE_TRUST_SHARE, tuned.LOOSE_WEIGHT
        elif stretch > tuned.STOP_STRETCH:
            trust *= tuned.LOOSE_TRUST_SHARE
        cost += weight * log1p((stretch / tuned.STRETCH_SPREAD) ** 2)
        quarter_s *= exp(
            trust * (stretch if abs(stretch) < tuned.MOST_STRETCH else copysign(tuned.MOST_STRETCH, stretch))
        )
    if target.rank:
        cost += tuned.OUT_OF_TURN_COST
    with_those_passed = (step.unplayed + 1 << passed) - 1  # the old bits move up, and a 1 comes in for each target
    just_played = 1 << there.targets_so_far - 1 - target.number
    unplayed = (with_those_passed & there.in_reach) ^ just_played
    unplayed_cost = there.price - target.price
    found.append(Step(cost, step, how, target, step.reading, there, time_s, quarter_s, unplayed, unplayed_cost, turn))
    return True
