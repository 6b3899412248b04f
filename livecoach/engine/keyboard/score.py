"""A keyboard score as the follower walks it: moments, each with the keys that go down then.

A set of moments or of targets is kept as the bits of an integer, so that moving a whole set along is one shift.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from livecoach.engine.keyboard import follower_parameters as tuned
from livecoach.music.figures import Figure, figures
from livecoach.music.note import ROUNDING_QUARTERS, Hand
from livecoach.music.tune import ORNAMENTS, ScoreNote, Tune

OCTAVE = 12
BEFORE_THE_TOP = 0
"""The empty moment that every line opens with."""
_START, _NUMBER = attrgetter("start"), attrgetter("number")


@dataclass(slots=True, eq=False)
class Target:
    """A written note or gracenote."""

    midi: int
    index: int
    """The note's score index. A gracenote has the index of the note that it leads to."""
    id: str | None
    hand: Hand
    optional: bool
    loose: bool
    """Whether the note is rolled or ornamented, and so need not fall with the rest of its moment."""
    grace: bool = False
    ornament: str | None = None
    """The trill, tremolo or the like that is written on the note."""
    spells: str | None = None
    """The ornament that this note is part of, where the file writes the ornament out in hidden notes."""
    rank: int = 0
    """How many of the same note's gracenotes come before this target. They are the targets just before it."""
    number: int = 0
    moment: int = 0
    """`number` is the target's index among its line's targets, and `moment` is its moment's index."""
    price: float = 0.0
    """The cost of leaving the note out."""


class Turn(NamedTuple):
    """A way on that leaves the written order: a repeat taken once more or once less, or round again to the top."""

    leaves: "Moment"
    joins: "Moment"
    """The moment that is at the same place on the page as `leaves`, another time through."""
    price: float


class Flourish(NamedTuple):
    """What a key would be, if it were struck as part of a written ornament."""

    price: float
    target: Target


@dataclass(slots=True, eq=False)
class Moment:
    number: int
    start: float
    targets: tuple[Target, ...] = ()
    on_page: int = BEFORE_THE_TOP
    """The number of the first moment that is written in the same place."""
    step: int = -1
    """The index of the moment's bar in Tune.order."""
    loose: bool = False
    price: float = 0.0
    price_so_far: float = 0.0
    targets_so_far: int = 0
    """The number of targets in the moments up to and including this one."""
    in_reach: int = 0
    """The targets that may still be played, as bits that count back from this moment's last target at bit 0."""
    turns: tuple[Turn, ...] = ()
    flourishes: dict[int, Flourish] = field(default_factory=dict)
    """What each pitch would be, if it were struck now as part of an ornament."""


class Line:
    """The score for both hands, or for one."""

    def __init__(self, tune: Tune, hand: Hand | None, loop: bool) -> None:
        self.hand = hand
        self.targets: list[Target] = []
        self.bar_openings = 0
        self.places: dict[tuple[Hand, int], list[Target]] = defaultdict(list)
        self.holding: dict[tuple[int, int], int] = defaultdict(int)
        """For each hand and pitch, `places` lists its targets, and `holding` has a bit for each moment with one."""
        self.times: dict[int, list[Moment]] = defaultdict(list)
        """For each place on the page, the moments at which it is played."""
        written = figures(tune)
        chords = list(_chords(tune, hand, written))
        closing_quarters = max(tune.bar_starts[-1] - chords[-1][0], ROUNDING_QUARTERS)
        self.moments = [Moment(BEFORE_THE_TOP, -closing_quarters)]
        first_times: dict[tuple[int, float], int] = {}
        for start, chord in chords:
            first = min((tune.notes[at] for at in chord), key=lambda note: note.start)
            on_page = first_times.setdefault(first.on_page, len(self.moments))
            self._add(Moment(len(self.moments), start, _targets(tune, chord, written), on_page, first.step))
        self._add_turns(loop)
        self._add_flourishes(tune, written)

    def moment_after(self, start: float) -> int:
        return bisect_left(self.moments, start + ROUNDING_QUARTERS, key=_START)

    def _add(self, moment: Moment) -> None:
        before = self.moments[-1]
        lately = {target.midi for each in self.moments[-tuned.FIGURE_MOMENTS :] for target in each.targets}
        for target in moment.targets:
            target.number, target.moment, target.price = len(self.targets), moment.number, _price(target, lately)
            self.targets.append(target)
            self.places[target.hand, target.midi].append(target)
            self.holding[target.hand, target.midi] |= 1 << moment.number
            moment.price += target.price
            moment.loose |= target.loose
        moment.price_so_far, moment.targets_so_far = before.price_so_far + moment.price, len(self.targets)
        near = bisect_left(self.moments, moment.start - tuned.IN_REACH_QUARTERS, key=_START)
        earlier = before.targets_so_far - self.moments[max(0, near - 1)].targets_so_far
        moment.in_reach = (1 << len(moment.targets) + min(earlier, tuned.IN_REACH_NOTES)) - 1
        if moment.step != before.step:
            self.bar_openings |= 1 << moment.number
        self.times[moment.on_page].append(moment)
        self.moments.append(moment)

    def _add_turns(self, loop: bool) -> None:
        following = [*(moment.on_page for moment in self.moments[1:]), None]
        for times in self.times.values():
            ways_on = {following[moment.number]: moment for moment in reversed(times)}
            for moment in times:
                for on_page, other in ways_on.items():
                    if on_page not in (None, following[moment.number]):
                        self._add_turn(Turn(moment, other, tuned.OTHER_TIME_COST))
                if None in ways_on:
                    self._add_turn(Turn(moment, self.moments[BEFORE_THE_TOP], 0.0 if loop else tuned.ROUND_AGAIN_COST))

    def _add_turn(self, turn: Turn) -> None:
        at = turn.leaves.number
        for moment in self.moments[max(1, at - tuned.TURN_MOMENTS) : at + 1]:
            moment.turns = (turn, *moment.turns)[: tuned.MOST_TURNS]

    def _add_flourishes(self, tune: Tune, written: dict[int, Figure]) -> None:
        """An ornament may begin in the moment before its note, and go on for as long as the note lasts."""
        for target in (each for each in self.targets if each.ornament):
            note, figure = tune.notes[target.index], written.get(target.index)
            prices = dict.fromkeys(figure.pitches, tuned.FIGURE_COST) if figure else _ornament_prices(target)
            end = figure.end if figure else note.start + note.quarters
            before, *moments = self.moments[target.moment - 1 : self.moment_after(end)]
            within = (each for moment in moments if moment.start < end for each in moment.targets)
            spelt = [
                each
                for each in within
                if each.optional and each.midi in prices and "hidden" in tune.notes[each.index].marks
            ]
            for each in spelt:
                each.spells = target.ornament
            extra = tuned.UNSPELT_COST if spelt else 0.0
            for moment in (before, *moments):
                for midi, price in prices.items():
                    flourish = Flourish(price + extra + tuned.EARLY_ORNAMENT_COST * (moment is before), target)
                    if flourish.price <= moment.flourishes.get(midi, flourish).price:
                        moment.flourishes[midi] = flourish


def _chords(tune: Tune, hand: Hand | None, written: dict[int, Figure]) -> Iterator[tuple[float, list[int]]]:
    """Group score indexes by their start. A tremolo's second half is printed half-way through, but starts at once."""

    def start(at: int) -> float:
        return round(written[at].start if at in written else tune.notes[at].start, 4)

    indexes = sorted((at for at, note in enumerate(tune.notes) if hand in (None, note.hand)), key=start)
    return ((place, list(chord)) for place, chord in groupby(indexes, key=start))


def _targets(tune: Tune, chord: list[int], written: dict[int, Figure]) -> tuple[Target, ...]:
    """Make a chord's targets. Two voices on one key give one target: the printed, the ornamented, or the longer."""
    notes = [(at, tune.notes[at]) for at in chord]
    struck: dict[int, int] = {}
    for at, note in sorted(notes, key=lambda each: (each[1].optional, not _is_loose(each[1]), -each[1].quarters)):
        if "held" not in note.written.marks:
            struck.setdefault(note.midi, at)
    targets: list[Target] = []
    for at, note in notes:
        if graces := note.written.graces:
            optional = note.optional or "optional graces" in note.marks
            for rank, (midi, name) in enumerate(zip(graces, note.written.grace_ids or [None] * len(graces))):
                targets.append(Target(midi, at, name, note.hand, optional, loose=True, grace=True, rank=rank))
        if struck.get(note.midi) == at:
            ornament = written[at].kind if at in written else next((m for m in ORNAMENTS if m in note.marks), None)
            loose = bool(ornament) or _is_loose(note)
            targets.append(
                Target(
                    note.midi, at, note.written.id, note.hand, note.optional, loose, False, ornament, None, len(graces)
                )
            )
    # If every note is held over from a gracenote, the moment still needs something that could be played.
    return tuple(targets) or (Target(note.midi, at, note.written.id, note.hand, optional=True, loose=True),)


def _is_loose(note: ScoreNote) -> bool:
    marks = note.written.marks
    return bool(note.written.graces) or "arpeggio" in marks or any(mark in ORNAMENTS for mark in marks)


def _price(target: Target, lately: set[int]) -> float:
    if target.optional:
        return tuned.MISSED_OPTIONAL_COST
    if target.grace:
        return tuned.MISSED_GRACE_COST
    return tuned.MISSED_IN_FIGURE_COST if target.midi in lately else tuned.MISSED_COST


def _ornament_prices(target: Target) -> dict[int, float]:
    under = tuned.UNDER_TRILL_COST if target.ornament == "trill" else 0.0
    steps = range(-tuned.NEIGHBOUR_SEMITONES, tuned.NEIGHBOUR_SEMITONES + 1)
    return {target.midi + step: tuned.ORNAMENT_COST + (under if step < 0 else 0.0) for step in steps}


class Reading:
    """A line as a player may be playing it: each hand where it is written, or so many semitones away."""

    def __init__(self, line: Line, shifts: dict[Hand, int]) -> None:
        self.line, self.shifts = line, shifts
        self.distinct_shifts = tuple(set(shifts.values()))
        self.is_shifted = any(self.distinct_shifts)
        self.is_transposed = any(shift % OCTAVE for shift in self.distinct_shifts)
        self.places = cache(partial(_places, line, shifts))
        self.holding = cache(partial(_holding, line, shifts))

    def key_for(self, target: Target) -> int:
        return target.midi + self.shifts[target.hand]


def _places(line: Line, shifts: dict[Hand, int], midi: int) -> tuple[list[int], list[Target]]:
    """Return the numbers of the targets that a key would play, and those targets, both in order."""
    targets = [each for hand, shift in shifts.items() for each in line.places.get((hand, midi - shift), ())]
    targets.sort(key=_NUMBER)
    return list(map(_NUMBER, targets)), targets


def _holding(line: Line, shifts: dict[Hand, int], midi: int) -> int:
    """The moments in which a key goes down."""
    found = 0
    for hand, shift in shifts.items():
        found |= line.holding.get((hand, midi - shift), 0)
    return found
