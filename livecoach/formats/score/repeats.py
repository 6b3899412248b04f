"""From the signs on the page (repeats, timings, da capo) to the order in which bars are played."""

import re
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import pairwise, takewhile
from typing import NamedTuple

from livecoach import limits
from livecoach.errors import FileError


class Sign(Enum):
    BAR = auto()
    DOUBLE_BAR = auto()
    """Ends a part, unless it stands inside a repeat."""
    PART_START = auto()
    PART_END = auto()
    REPEAT_START = auto()
    REPEAT_END = auto()
    TIMING = auto()
    TIMING_END = auto()
    SINGLING = auto()
    DOUBLING = auto()
    INTRO = auto()
    BIS = auto()
    BIS_END = auto()
    SEGNO = auto()
    DAL_SEGNO = auto()
    DA_CAPO = auto()
    FINE = auto()
    TO_CODA = auto()


class RepeatMark(NamedTuple):
    sign: Sign
    passes: tuple[int, ...] = ()
    """A timing's numbers; for a repeat's end, the number of times through if it is not two."""
    lends_to: tuple[int, ...] = ()
    """The parts whose second time this timing also is."""


class _Step(NamedTuple):
    """A bar's index or a sign to obey, with the bracket that it is under."""

    item: int | Sign
    bracket: RepeatMark | None = None

    def is_under(self, sign: Sign) -> bool:
        return self.bracket is not None and self.bracket.sign is sign


class _Played(NamedTuple):
    step: _Step
    last_time: bool
    """Whether this is the last time through, or else the time that has the Fine."""
    obeyed: bool = True
    """Whether a jump here is taken, which it is on the last time through its repeat or under a bracket."""


@dataclass
class _Section:
    steps: list[_Step] = field(default_factory=list)
    opened: bool = False
    passes: int = 1
    closed: bool = False
    part: int = 0

    @property
    def bars(self) -> list[int]:
        return [step.item for step in self.steps if isinstance(step.item, int)]


BAR_LINES = (Sign.BAR, Sign.DOUBLE_BAR, Sign.PART_START, Sign.PART_END, Sign.REPEAT_START, Sign.REPEAT_END)
JUMPS = (Sign.SEGNO, Sign.DAL_SEGNO, Sign.DA_CAPO, Sign.FINE, Sign.TO_CODA)
_BRACKETS = (Sign.TIMING, Sign.SINGLING, Sign.DOUBLING, Sign.INTRO)
_NAMED = {
    Sign.DA_CAPO: r"(?:\w+ )?(?:d ?c|da ?capo)(?: ?(?:al|poi|e poi|senza|sin|ma)\b.*| ?al(?:fine|coda))?",
    Sign.DAL_SEGNO: r"(?:d ?s|dal ?segno)(?: ?(?:al|poi|e poi|senza|sin|ma)\b.*| ?al(?:fine|coda))?",
    Sign.TO_CODA: r"(?:to|al|alla|da) ?coda",
    Sign.FINE: r"fine",
    Sign.SEGNO: r"segno",
}


def jump_named(words: str) -> Sign | None:
    """The sign that words such as "D.S. al Coda" stand for. "D/C" is a chord."""
    text = " ".join(re.sub(r"[.,()]", " ", words[:100].casefold()).split())
    return next((sign for sign, pattern in _NAMED.items() if re.fullmatch(pattern, text)), None)


def unfold(items: list[int | RepeatMark], pick_ups: set[int]) -> tuple[list[int], dict[int, int]]:
    """Return the playing order of the bars among `items`, and each bar's part. `pick_ups` are the short bars."""
    sections = _Cutter(items).sections
    _number_parts(sections, pick_ups)
    lent = _lent_timings(sections)
    played: list[_Played] = []
    for section in sections:
        played += _repeat(section, lent.get(section.part, []))
        _check(len(played))
    return _jump(played), {bar: section.part for section in sections for bar in section.bars}


def _check(bars: int) -> None:
    if bars > limits.SCORE_BARS:
        raise FileError(f"its repeats unfold to more than {limits.SCORE_BARS:,} bars. Check the repeat signs.")


def _number_parts(sections: list[_Section], pick_ups: set[int]) -> None:
    """Give each section its part's number. A bar or two that only lead in belong to the part that follows."""
    part = 1
    for section in sections:
        section.part = part
        leads_in = all(step.item in pick_ups or step.is_under(Sign.INTRO) for step in section.steps)
        if section.bars and not (leads_in and len(section.bars) <= 2 and not section.closed):
            part += 1


def _lent_timings(sections: list[_Section]) -> dict[int, list[_Step]]:
    """For each part, the second time that it borrows from another."""
    lent: dict[int, list[_Step]] = {}
    for section in sections:
        for step in section.steps:
            for borrower in step.bracket.lends_to if step.bracket else ():
                if borrower != section.part:
                    lent.setdefault(borrower, []).append(_Step(step.item))
    return lent


class _Cutter:
    """Cuts the page into stretches that repeat as one. A later timing after a repeat's end stays with it."""

    def __init__(self, items: list[int | RepeatMark]) -> None:
        self.sections = [_Section()]
        self._bracket: RepeatMark | None = None
        self._bis_at: int | None = None
        self._bars_left = 0
        """How many more bars are under the bracket, if that is known."""
        ends = [item for item in items if isinstance(item, RepeatMark) and item.sign in (*_BRACKETS, Sign.TIMING_END)]
        self._closed = {id(mark) for mark, following in pairwise(ends) if following.sign is Sign.TIMING_END}
        for item in items:
            if isinstance(item, int):
                self._bar(item)
            else:
                self._mark(item)

    def _bar(self, bar: int) -> None:
        section, bracket = self.sections[-1], self._bracket
        later_time = bracket is not None and min(bracket.passes, default=1) > 1
        if section.closed and not (later_time and section.passes > 1):
            self.sections.append(_Section())
        self.sections[-1].steps.append(_Step(bar, bracket))
        self._bars_left -= 1
        if self._bars_left == 0:
            self._bracket = None

    def _mark(self, mark: RepeatMark) -> None:
        section = self.sections[-1]
        if mark.sign in JUMPS:
            if mark.sign is Sign.SEGNO and section.closed:
                self.sections.append(_Section())
            timing = self._bracket if self._bracket and self._bracket.sign is Sign.TIMING else None
            self.sections[-1].steps.append(_Step(mark.sign, timing))
        elif mark.sign in _BRACKETS:
            self._open(mark)
        elif mark.sign is Sign.TIMING_END:
            self._bracket = None
        elif mark.sign is Sign.BIS:
            self._bis_at = 0 if section.closed else len(section.steps)
        elif mark.sign is Sign.BIS_END and self._bis_at is not None:
            section.steps += section.steps[self._bis_at :]
            self._bis_at = None
            _check(len(section.steps))
        else:
            self._bar_line(mark)

    def _open(self, bracket: RepeatMark) -> None:
        """Open a bracket.

        A second time that follows the first with no repeat sign between is as long as the first, unless a sign closes
        it.
        """
        section, before = self.sections[-1], self._bracket
        under = len(list(takewhile(lambda step: step.bracket is before, reversed(section.steps)))) if before else 0
        in_mid_part = before is not None and before.passes == (1,) and bracket.passes == (2,) and not section.closed
        self._bracket, self._bars_left = bracket, under if in_mid_part and id(bracket) not in self._closed else 0

    def _bar_line(self, mark: RepeatMark) -> None:
        section = self.sections[-1]
        in_repeat = section.opened and not section.closed
        if mark.sign is Sign.REPEAT_END and section.bars:
            section.passes = max(section.passes, min(max(mark.passes, default=2), limits.REPEAT_PASSES))
            section.closed, self._bracket = True, None
        elif mark.sign is Sign.REPEAT_START or (mark.sign is Sign.PART_START and not in_repeat):
            self._start(repeated=mark.sign is Sign.REPEAT_START)
        elif mark.sign is Sign.PART_END or (mark.sign is Sign.DOUBLE_BAR and not in_repeat):
            section.closed, self._bracket = bool(section.bars), None

    def _start(self, repeated: bool) -> None:
        """Begin a section. A bracket carries over only if it has held nothing yet."""
        if self.sections[-1].bars:
            if any(step.bracket is self._bracket for step in self.sections[-1].steps):
                self._bracket = None
            self.sections.append(_Section())
        self.sections[-1].opened = repeated


def _times(section: _Section, step: _Step) -> tuple[int, ...]:
    """The times through on which a step is played, or none for every time."""
    if not step.bracket:
        return ()
    if section.passes > 1 and step.bracket.sign is not Sign.TIMING:
        return (2,) if step.bracket.sign is Sign.DOUBLING else (1,)
    return (2,) if section.part in step.bracket.lends_to else step.bracket.passes


def _passes(section: _Section, borrows: bool) -> int:
    """How many times a section is played. A first time and a later one call for a repeat, even with no sign for it."""
    numbered = {time for step in section.steps for time in _times(section, step)}
    if 1 in numbered and (len(numbered) > 1 or borrows):
        return min(max(section.passes, *numbered, 2), limits.REPEAT_PASSES)
    return section.passes


def _repeat(section: _Section, borrowed: list[_Step]) -> list[_Played]:
    """Play a section through."""
    passes = _passes(section, borrows=bool(borrowed))
    if passes == 1:
        return [_Played(step, last_time=True) for step in section.steps]
    first_times = [at for at, step in enumerate(section.steps) if _times(section, step) == (1,)]
    lend_at = first_times[-1] if borrowed and first_times and not _has_second(section, first_times[-1]) else None
    fine = (_times(section, step) for step in section.steps if step.item in (Sign.FINE, Sign.TO_CODA))
    last = min(passes, max(next(fine, ()), default=passes))
    played = []
    for time in range(1, passes + 1):
        for at, step in enumerate(section.steps):
            if time in (_times(section, step) or (time,)):
                played.append(_Played(_Step(step.item), time == last, obeyed=time == passes or bool(step.bracket)))
            elif at == lend_at and time == 2:
                played += [_Played(lent, last_time=last > 1) for lent in borrowed]
    return played


def _has_second(section: _Section, after: int) -> bool:
    return any(step.bracket and (2 in step.bracket.passes or section.part in step.bracket.lends_to)
               for step in section.steps[after + 1 :])  # fmt: skip


def _jump(played: list[_Played]) -> list[int]:
    """Obey da capo and dal segno."""
    order: list[int] = []
    segno = 0
    for at, (step, last_time, obeyed) in enumerate(played):
        if isinstance(step.item, int):
            if not step.is_under(Sign.DOUBLING):
                order.append(step.item)
        elif step.item is Sign.SEGNO:
            segno = at if last_time else segno
        elif step.item in (Sign.DA_CAPO, Sign.DAL_SEGNO) and obeyed:
            from_segno = step.item is Sign.DAL_SEGNO
            order += _again(played[segno if from_segno else 0 : at], from_segno)
            _check(len(order) + at)
    return order


def _again(played: list[_Played], from_segno: bool) -> list[int]:
    """The bars after a jump back. Repeats are not taken again; a variation's doubling replaces its singling."""
    steps = [each.step for each in played if each.last_time]
    doubling = from_segno and any(step.is_under(Sign.DOUBLING) for step in steps)
    left_out = Sign.SINGLING if doubling else Sign.DOUBLING
    reached = takewhile(lambda step: step.item not in (Sign.FINE, Sign.TO_CODA), steps)
    return [step.item for step in reached if isinstance(step.item, int) and not step.is_under(left_out)]
