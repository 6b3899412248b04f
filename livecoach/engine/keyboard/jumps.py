"""Look for the player elsewhere: gone back, gone ahead, with one hand more or less, or in another octave.

The last notes are matched backwards against every moment of the score at once, for as long as any place fits. A jump
is then offered from where the player stood before the first of them, so that all of those notes are placed.
"""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, cycle, islice, product
from typing import NamedTuple

from livecoach.engine.keyboard import follower_parameters as tuned
from livecoach.engine.keyboard.alignment import Step, carry_on, is_pause, land, reread
from livecoach.engine.keyboard.score import BEFORE_THE_TOP, OCTAVE, Line, Moment, Reading
from livecoach.music.tune import Tune


@dataclass(slots=True)
class _Heard:
    time_s: float
    midi: int
    before: Step
    """The best alignment of the notes before this one."""
    paused: bool
    moved: bool
    """Whether this note cannot be in one chord with the note before."""
    least_cost: float
    """The least that a jump to this note costs."""
    tried: tuple[tuple[Reading, int], ...] = ()
    """The landings that have already been tried for a jump to this note."""


class _Offer(NamedTuple):
    price: float
    back: int
    """How many notes ago the jump was, counting the latest as 1."""
    reading: Reading
    moment: Moment


class JumpFinder:
    def __init__(self, tune: Tune, loop: bool) -> None:
        hands = sorted({note.hand for note in tune.notes})
        lines = [Line(tune, hand, loop) for hand in (None, *(hands if tune.has_two_hands else ()))]
        self._bar_quarters = tune.metre.quarters
        self._readings = {
            shifts: [Reading(line, dict(zip(hands, shifts))) for line in lines] for shifts in _shifts(len(hands))
        }
        self._as_written, *shifted = self._readings.values()
        for _, midi in lines[0].places:  # fill the cache now, so that no note waits for it
            self.as_written.places(midi)
        self._since_pause = 0
        self._in_turn = cycle(shifted)
        self._heard: deque[_Heard] = deque(maxlen=tuned.REMEMBERED_NOTES)

    @property
    def as_written(self) -> Reading:
        return self._as_written[0]

    def hear(self, time_s: float, midi: int, before: Step) -> None:
        last = self._heard[-1] if self._heard else None
        gap_s = time_s - last.time_s if last else math.inf
        paused = is_pause(before, gap_s)
        if paused:
            least_cost = tuned.JUMP_AFTER_PAUSE_COST
        else:
            least_cost = tuned.JUMP_COST + (tuned.HASTY_JUMP_COST if gap_s < tuned.HASTY_S else 0.0)
        moved = not last or gap_s > tuned.ONE_CHORD_S or midi == last.midi
        self._heard.append(_Heard(time_s, midi, before, paused, moved, least_cost))
        self._since_pause = 0 if paused else self._since_pause + 1

    def jumps(self, best: Step) -> list[list[Step]]:
        """Return a beam of alignments for each jump that explains the latest notes and may come to rival `best`."""
        heard = self._heard
        in_trouble = best.cost - heard[-1].before.cost > tuned.TROUBLE_COST
        if not in_trouble and self._since_pause > tuned.LOOKALIKE_NOTES:
            return []
        readings = [*self._readings[tuple(best.reading.shifts.values())]]
        if best.reading.is_shifted:
            readings += self._as_written
        if in_trouble and best.cost - heard[max(0, len(heard) - tuned.SHIFT_NOTES)].before.cost > tuned.SHIFT_COST:
            readings += self._next_shifts(best)
        offers = self._best_offers(readings, best)
        if offers and offers[0].reading.is_shifted and offers[0].reading.shifts != best.reading.shifts:
            offers = self._best_offers(chain.from_iterable(self._readings.values()), best)  # another may fit better
        beams = [self._follow(offer) for offer in offers]
        if beams and beams[0][0].cost < best.cost + tuned.OFFER_COST:
            beams += self._earlier_jumps(offers[0])
        return beams

    def _next_shifts(self, best: Step) -> list[Reading]:
        """Return the next few shifted readings in turn, leaving out any that cost more than they could save."""
        most = self._most_for_a_shift(best)
        is_under_way = self._since_pause > tuned.MATCHED_NOTES  # so only a hand that is already alone is tried alone
        return [
            each
            for readings in islice(self._in_turn, tuned.SHIFTS_AT_ONCE)
            if _shift_price(readings[0]) <= most
            for each in readings
            if not is_under_way or each.line.hand in (None, best.reading.line.hand)
        ]

    def _most_for_a_shift(self, best: Step) -> float:
        """The highest price at which a shift could still be offered, however many notes it fitted."""
        most = -math.inf
        for back, first in enumerate(islice(reversed(self._heard), tuned.MATCHED_NOTES), 1):
            if first.before.reading.is_shifted or first.before.moment.number == BEFORE_THE_TOP:
                return math.inf
            if (left := _most_for_a_jump(first, back, best) - first.least_cost) > most:
                most = left
        return most

    def _best_offers(self, readings: Iterable[Reading], best: Step) -> list[_Offer]:
        offers: list[_Offer] = []
        fewest = min(tuned.FEWEST_FITTING, self._since_pause + 1)
        for reading in readings:
            if len(fits := self._fits(reading, best)) >= fewest:
                offers += self._offers(reading, fits, best)
        offers.sort(key=lambda offer: self._heard[-offer.back].before.cost + offer.price + offer.back * tuned.FIT_COST)
        return offers[: tuned.JUMPS_AT_ONCE]

    def _offers(self, reading: Reading, fits: list[int], best: Step) -> Iterator[_Offer]:
        heard, openings = self._heard, reading.line.bar_openings
        least, back = math.inf, 0
        for ago, places in enumerate(fits, 1):
            each, landing = heard[-ago], 0.0 if places & openings else tuned.MID_BAR_COST
            if (cost := each.before.cost + each.least_cost + ago * tuned.FIT_COST + landing) < least:
                least, back = cost, ago
        first = heard[-back]
        most = _most_for_a_jump(first, back, best)
        begun = first.before.moment.number != BEFORE_THE_TOP
        if begun and first.least_cost > most:
            return
        if reading is first.before.reading and self._looks_alike(len(fits), best):
            surcharge = tuned.LOOKALIKE_COST
        else:
            surcharge = _change_price(first.before.reading, reading, first.paused)
        if begun and first.least_cost + surcharge > most:
            return
        for moment in _nearest(reading.line, fits[back - 1], first.before.moment.start):
            price = surcharge + self._way_price(first, moment, reading.line)
            if price < most and (reading, moment.on_page) not in first.tried:
                yield _Offer(price, back, reading, moment)

    def _fits(self, reading: Reading, best: Step) -> list[int]:
        """For the last note, the last two and so on, give as bits the moments from which they would be as written."""
        holding, earlier = reading.holding, islice(reversed(self._heard), tuned.MATCHED_NOTES)
        later = next(earlier)
        places = holding(later.midi)
        if reading is best.reading and best.target and best.how != "wrong":
            for moment in reading.line.times[reading.line.moments[best.target.moment].on_page]:
                places &= ~(1 << moment.number)
        fits = [places] if places else []
        for each in earlier:
            if not (places := (places >> 1 if later.moved else places >> 1 | places) & holding(each.midi)):
                break
            fits.append(places)
            later = each
        return fits

    def _looks_alike(self, back: int, best: Step) -> bool:
        """Whether the notes that fit elsewhere open with some that also fit where the player was."""
        costs = [each.before.cost for each in islice(reversed(self._heard), back)][::-1] + [best.cost]
        begun = self._heard[-back].before.moment.number != BEFORE_THE_TOP
        opening = costs[: tuned.LOOKALIKE_NOTES + 1]
        return begun and opening[-1] - opening[0] < tuned.ALIKE_COST

    def _way_price(self, first: _Heard, moment: Moment, line: Line) -> float:
        origin = first.before.moment
        price = 0.0 if line.bar_openings >> moment.number & 1 else tuned.MID_BAR_COST
        bars = (moment.start - origin.start) / self._bar_quarters
        if origin.number == BEFORE_THE_TOP:
            return 0.0 if moment.number == 1 else price + first.least_cost + tuned.START_WEIGHT * math.log1p(bars)
        if line is not first.before.reading.line and 0 <= bars <= 1:  # a hand is taken up or dropped on the spot
            return first.least_cost
        price += first.least_cost + (tuned.FORWARD_COST if bars > 0 else 0.0)
        if first.paused:
            return price + (0.0 if moment.number == 1 else tuned.PAUSED_DISTANCE_WEIGHT * math.log1p(abs(bars)))
        return price + tuned.DISTANCE_WEIGHT * math.log1p(abs(bars))

    def _follow(self, offer: _Offer) -> list[Step]:
        first = self._heard[-offer.back]
        first.tried += ((offer.reading, offer.moment.on_page),)
        landed = land(first.before, offer.price, offer.reading, offer.moment, first.time_s, first.midi)
        return self._catch_up([landed], offer.back - 1)

    def _catch_up(self, steps: list[Step], notes: int) -> list[Step]:
        for back in range(notes, 0, -1):
            each = self._heard[-back]
            steps = carry_on(steps, each.time_s, each.midi, tuned.RIVAL_STEPS, tuned.RIVAL_WIDTH_COST)
        return steps

    def _earlier_jumps(self, offer: _Offer) -> list[list[Step]]:
        """Try the idea that the player did not jump just now, but has been at the offered place for some time."""
        origin = self._heard[-offer.back].before
        if offer.reading.shifts != origin.reading.shifts:
            return self._shifted_all_along(offer.reading)
        return self._in_another_copy(offer, origin) if offer.reading is origin.reading else []

    def _shifted_all_along(self, reading: Reading) -> list[list[Step]]:
        """Apply a shift from where the trouble began, and from where it began before any other shift was tried."""
        troubles = [
            (each.before.cost + back * tuned.ASTRAY_COST, back, each.before.reading.is_shifted)
            for back, each in enumerate(reversed(self._heard), 1)
        ]
        unshifted = [each for each in troubles if not each[2]] or troubles
        return [beam for back in {min(troubles)[1], min(unshifted)[1]} for beam in self._shifted_from(back, reading)]

    def _shifted_from(self, back: int, reading: Reading) -> list[list[Step]]:
        first = self._heard[-back]
        before, begun = first.before, first.before.moment.number != BEFORE_THE_TOP
        if (begun and before.reading.line is not reading.line) or (reading, BEFORE_THE_TOP) in first.tried:
            return []
        first.tried += ((reading, BEFORE_THE_TOP),)
        price = _change_price(before.reading, reading, paused=True) + (first.least_cost if begun else 0.0)
        return [self._catch_up(reread(before, price, reading, first.time_s, first.midi), back - 1)]

    def _in_another_copy(self, offer: _Offer, origin: Step) -> list[list[Step]]:
        """Try the idea that the last jump landed in another copy of the passage that it was thought to land in."""
        jump, back = origin, offer.back + 1
        while jump.how != "jump" and jump.before and back < len(self._heard):
            jump, back = jump.before, back + 1
        if jump.how != "jump" or not jump.before or back > len(self._heard) or jump.reading is not offer.reading:
            return []
        first, line = self._heard[-back], offer.reading.line
        at = jump.moment.number + offer.moment.number - origin.moment.number - 1
        if at < 0 or not (places := offer.reading.holding(first.midi) >> at & 0b11):  # it may be in mid-chord now
            return []
        moment = line.moments[at if places & 1 else at + 1]
        surcharge = jump.cost - jump.before.cost - self._way_price(first, jump.moment, line)
        price = max(0.0, surcharge) + self._way_price(first, moment, line)
        return [self._catch_up([land(jump.before, price, offer.reading, moment, first.time_s, first.midi)], back - 1)]


def _shifts(hands: int) -> list[tuple[int, ...]]:
    """The semitones that the hands may be out by: none; octaves, each hand for itself; or any, for all alike."""
    octaves = product((0, OCTAVE, -OCTAVE, 2 * OCTAVE, -2 * OCTAVE), repeat=hands)
    likely = [each for each in octaves if max(map(abs, each)) <= OCTAVE or len(set(each) - {0}) == 1]
    return [*likely, *((semitones,) * hands for semitones in range(1 - OCTAVE, OCTAVE) if semitones)]


def _most_for_a_jump(first: _Heard, back: int, best: Step) -> float:
    """The price from which a jump to the note `back` notes ago is not worth following up."""
    margin = tuned.RIVAL_COST if first.paused and back > tuned.LOOKALIKE_NOTES else tuned.OFFER_COST
    return best.cost + margin - first.before.cost - back * tuned.FIT_COST


def _shift_price(reading: Reading) -> float:
    """The price of shifting to a reading, before SHIFTED_HAND_COST is added for each hand that moves."""
    return tuned.TRANSPOSED_COST if reading.is_transposed else tuned.SHIFT_COST


def _change_price(old: Reading, new: Reading, paused: bool) -> float:
    price = 0.0
    if new.line is not old.line:
        price += tuned.CHANGE_HANDS_COST if paused else tuned.CHANGE_HANDS_IN_FLOW_COST
    if new.shifts != old.shifts:
        if not new.is_shifted:
            return price + tuned.SHIFT_BACK_COST
        price += _shift_price(new) + sum(map(bool, new.shifts.values())) * tuned.SHIFTED_HAND_COST
    return price


def _nearest(line: Line, places: int, start: float) -> list[Moment]:
    """Pick from `places` the nearest moments on each side of `start`, the nearest that open a bar, and the first."""
    here = line.moment_after(start)
    found = set()
    for some in (places, places & line.bar_openings):
        behind, ahead = some & (1 << here) - 1, some >> here << here
        for _ in range(tuned.LANDINGS_EACH_WAY):
            if behind:
                found.add(at := behind.bit_length() - 1)
                behind ^= 1 << at
            if ahead:
                found.add(at := (ahead & -ahead).bit_length() - 1)
                ahead ^= 1 << at
    found.add((places & -places).bit_length() - 1)
    return [line.moments[at] for at in sorted(found)]
