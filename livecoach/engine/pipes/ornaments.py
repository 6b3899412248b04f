"""Name each embellishment, notice one that lost a part, and measure it."""

import math
from collections import OrderedDict
from functools import cache, lru_cache
from typing import NamedTuple

from livecoach.events import LabelledNote, PlayedEmbellishment
from livecoach.music import embellishments
from livecoach.music.embellishments import EXPERT_S, FORMS, Form

_EVERYDAY = ("dbb", "dbc", "dbd", "dbe", "dbf", "dbla", "dblg", "grp", "tar", "thrd", "gbr", "brl", "crunl", "edre")
"""The forms that a near miss is taken to have been meant as."""
SHORTEST_PART_S = 1e-3
"""A part is taken to last at least this long, so that its logarithm is finite. Chosen."""
PASSAGE_NOTES = 6
"""A passage is recognised by this many melody notes, with their embellishments. Chosen."""
TIMES_TO_EXPECT = 3
"""How often a passage must have had a doubling before one is expected there. Chosen."""
REMEMBERED_PASSAGES = 2000
_VARIES = -1000
"""The count for a passage that has been played in more than one way, and so proves nothing."""
_SECOND_GRACENOTE = 2
"""The index of a doubling's second gracenote among its parts."""


class Named(NamedTuple):
    forms: list[Form]
    lost: int | None = None
    """If the gracenotes are a near miss of a single form, the index of the part that did not sound."""

    def per_note(self, count: int) -> list[Form]:
        if len(self.forms) == 1:
            return self.forms * count
        return [form for form in self.forms for _ in form.degrees][-count:]


@cache
def _near_misses(before: int | None, target: int) -> dict[tuple[int, ...], Named]:
    misses: dict[tuple[int, ...], Named] = {}
    for form in (FORMS[token] for token in _EVERYDAY):
        if embellishments.lands_on(form) in (target, None):
            for lost in range(len(form.degrees)):
                heard = embellishments.without(form, lost, before, target)
                if len(heard) > 1 and not (lost == 0 and form.degrees[0] == before):
                    misses.setdefault(heard, Named([form], lost))
    return misses


@lru_cache(maxsize=1024)
def name(before: int | None, graces: tuple[int, ...], target: int) -> Named:
    """What some gracenotes between two melody notes are, or were meant to be."""
    form = embellishments.recognise(graces, target)
    fits = form is not None and form.family != "double gracenote" and embellishments.lands_on(form) in (target, None)
    if form and fits:
        return Named([form])
    whole = None if form or before is None else embellishments.recognise((before, *graces), target)
    if whole and embellishments.lands_on(whole) in (target, None):  # its first part merges with the note before
        return Named([whole])
    return _near_misses(before, target).get(graces) or Named(embellishments.split(graces, target))


def measure(named: Named, graces: list[LabelledNote], target: int, interrupted: bool) -> PlayedEmbellishment:
    """Measure the last of the forms that led to a melody note, against the expert's way that it is most like."""
    form, time_s = named.forms[-1], graces[0].onset_s
    if named.lost is not None:
        return PlayedEmbellishment(time_s, form, target, lost=named.lost)
    parts_s = tuple(grace.duration_s for grace in graces[-len(form.degrees) :])
    spread, expert_s = min((_spread(parts_s, way), way) for way in _expert_ways(form.token, len(parts_s)))
    evenness = math.exp(-2 * spread**2)
    return PlayedEmbellishment(
        time_s, form, target, parts_s=parts_s, expert_s=expert_s, evenness=evenness, interrupted=interrupted
    )


@cache
def _expert_ways(token: str, parts: int) -> list[tuple[float, ...]]:
    return [tuple(EXPERT_S[weight] for weight in way[-parts:]) for way in FORMS[token].ways]


def _spread(parts_s: tuple[float, ...], expert_s: tuple[float, ...]) -> float:
    """The deviation of the parts' log lengths from an expert's, leaving out the pace that they share."""
    if len(parts_s) == 1:
        return 0.0
    ratios = [math.log(max(played, SHORTEST_PART_S) / expert) for played, expert in zip(parts_s, expert_s)]
    mean = math.fsum(ratios) / len(ratios)
    return math.sqrt(math.fsum([(ratio - mean) ** 2 for ratio in ratios]) / len(ratios))


class PassageMemory:
    """A doubling that loses its second gracenote sounds just like a G gracenote.

    With no score, only memory can tell them apart: this very passage has had the doubling every time before.
    """

    def __init__(self) -> None:
        self._passages: OrderedDict[tuple[object, ...], tuple[Form | None, int]] = OrderedDict()
        self._recent: tuple[object, ...] = ()

    def meant(self, named: Named, target: int) -> Named:
        """Take what led to the next melody note. Return what was meant, which is nearly always the same."""
        form = named.forms[-1] if named.forms else None
        passage = (*self._recent, target)
        self._recent = (*passage, form and form.token)[-2 * PASSAGE_NOTES :]
        usual, times = self._passages.pop(passage, (form, 0))
        self._passages[passage] = (form, times + 1) if usual is form else (usual, _VARIES)
        if len(self._passages) > REMEMBERED_PASSAGES:
            self._passages.popitem(last=False)
        if times < TIMES_TO_EXPECT or not form or not usual or usual.family != "doubling":
            return named
        return Named([usual], _SECOND_GRACENOTE) if usual.degrees[:-2] == form.degrees else named
