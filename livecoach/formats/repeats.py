"""From the signs on the page (repeats, timings, da capo) to the order in which bars are played."""

from dataclasses import dataclass, field
from enum import Enum, auto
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


class Mark(NamedTuple):
    sign: Sign
    passes: tuple[int, ...] = ()
    """A timing's numbers; for a repeat's end, the number of times through if it is not two."""
    lends_to: tuple[int, ...] = ()
    """The parts whose second time this timing also is."""


class _Step(NamedTuple):
    """A bar's index or a sign to obey, with the bracket that it is under."""

    item: int | Sign
    bracket: Mark | None = None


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


_JUMPS = (Sign.SEGNO, Sign.DAL_SEGNO, Sign.DA_CAPO, Sign.FINE, Sign.TO_CODA)
_BRACKETS = (Sign.TIMING, Sign.SINGLING, Sign.DOUBLING, Sign.INTRO)


def unfold(items: list[int | Mark], pick_ups: set[int]) -> tuple[list[int], dict[int, int]]:
    """Return the playing order of the bars among `items`, and each bar's part. `pick_ups` are the short bars."""
    sections = _sections(items)
    part = 1
    for section in sections:
        section.part = part
        leads_in = all(s.item in pick_ups or (s.bracket or Mark(Sign.BAR)).sign is Sign.INTRO for s in section.steps)
        part += bool(section.bars) and not (leads_in and len(section.bars) <= 2 and not section.closed)
    lent: dict[int, list[_Step]] = {}
    for section in sections:
        for step in section.steps:
            for borrower in step.bracket.lends_to if step.bracket else ():
                if borrower != section.part:
                    lent.setdefault(borrower, []).append(_Step(step.item))
    played: list[tuple[_Step, bool]] = []
    for section in sections:
        played += _repeat(section, lent.get(section.part, []))
        _check(len(played))
    return _jump(played), {bar: section.part for section in sections for bar in section.bars}


def _check(bars: int) -> None:
    if bars > limits.SCORE_BARS:
        raise FileError(f"its repeats unfold to more than {limits.SCORE_BARS:,} bars. Check the repeat signs.")


def _sections(items: list[int | Mark]) -> list[_Section]:
    """Cut the page into stretches that repeat as one. A later timing after a repeat's end stays with it."""
    sections = [_Section()]
    bracket: Mark | None = None
    bis_at: int | None = None
    for item in items:
        section = sections[-1]
        if isinstance(item, int):
            later_time = bracket is not None and (
                min(bracket.passes, default=1) > 1 or section.part in bracket.lends_to
            )
            if section.closed and not (later_time and section.passes > 1):
                sections.append(section := _Section())
            section.steps.append(_Step(item, bracket))
        elif item.sign in _JUMPS:
            if item.sign is Sign.SEGNO and section.closed:
                sections.append(section := _Section())
            section.steps.append(_Step(item.sign))
        elif item.sign in _BRACKETS:
            bracket = item
        elif item.sign is Sign.TIMING_END:
            bracket = None
        elif item.sign is Sign.BIS:
            bis_at = 0 if section.closed else len(section.steps)
        elif item.sign is Sign.BIS_END and bis_at is not None:
            section.steps += section.steps[bis_at:]
            bis_at = None
            _check(len(section.steps))
        elif item.sign is Sign.REPEAT_END and section.bars:
            section.passes = max(section.passes, min(max(item.passes, default=2), limits.REPEAT_PASSES))
            section.closed, bracket = True, None
        elif item.sign is Sign.REPEAT_START or (
            item.sign is Sign.PART_START and (section.closed or not section.opened)
        ):
            if section.bars:
                sections.append(section := _Section())
                bracket = bracket if bracket and not any(s.bracket is bracket for s in sections[-2].steps) else None
            section.opened = item.sign is Sign.REPEAT_START
        elif item.sign is Sign.PART_END or (item.sign is Sign.DOUBLE_BAR and (section.closed or not section.opened)):
            section.closed, bracket = bool(section.bars), None
    return sections


def _repeat(section: _Section, borrowed: list[_Step]) -> list[tuple[_Step, bool]]:
    """Play a section through. Each step comes with whether it belongs to the last time."""

    def times(step: _Step) -> tuple[int, ...]:
        if not step.bracket:
            return ()
        if section.passes > 1 and step.bracket.sign is not Sign.TIMING:
            return (2,) if step.bracket.sign is Sign.DOUBLING else (1,)
        return (2,) if section.part in step.bracket.lends_to else step.bracket.passes

    numbered = {time for step in section.steps for time in times(step)}
    has_both = 1 in numbered and (len(numbered) > 1 or bool(borrowed))
    passes = min(max(section.passes, *numbered, 2), limits.REPEAT_PASSES) if has_both else section.passes
    if passes == 1:
        return [(step, True) for step in section.steps]
    first_times = [at for at, step in enumerate(section.steps) if times(step) == (1,)]
    lend_at = first_times[-1] if borrowed and first_times and not _has_second(section, first_times[-1]) else None
    played = []
    for time in range(1, passes + 1):
        for at, step in enumerate(section.steps):
            if time in (times(step) or (time,)):
                played.append((_Step(step.item), time == passes))
            elif at == lend_at and time == 2:
                played += [(lent, True) for lent in borrowed]
    return played


def _has_second(section: _Section, after: int) -> bool:
    return any(step.bracket and (2 in step.bracket.passes or section.part in step.bracket.lends_to)
               for step in section.steps[after + 1 :])  # fmt: skip


def _jump(played: list[tuple[_Step, bool]]) -> list[int]:
    """Obey da capo and dal segno. Repeats are not taken again; a variation's doubling replaces its singling."""

    def under(step: _Step, sign: Sign) -> bool:
        return step.bracket is not None and step.bracket.sign is sign

    order: list[int] = []
    segno = 0
    for at, (step, last_time) in enumerate(played):
        if isinstance(step.item, int):
            if not under(step, Sign.DOUBLING):
                order.append(step.item)
        elif step.item is Sign.SEGNO:
            segno = at
        elif step.item in (Sign.DA_CAPO, Sign.DAL_SEGNO) and last_time:
            again = [s for s, last in played[segno if step.item is Sign.DAL_SEGNO else 0 : at] if last]
            doubling = step.item is Sign.DAL_SEGNO and any(under(s, Sign.DOUBLING) for s in again)
            for repeated in again:
                if repeated.item in (Sign.FINE, Sign.TO_CODA):
                    break
                if isinstance(repeated.item, int) and not under(repeated, Sign.SINGLING if doubling else Sign.DOUBLING):
                    order.append(repeated.item)
            _check(len(order) + at)
    return order
