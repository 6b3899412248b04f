"""Embellishments: their forms, how long each part is meant to be, and where they sit against the beat."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from typing import Literal

from livecoach.music import chanter
from livecoach.music.embellishment_table import AFTER_THE_NOTE, BEFORE_THE_NOTE


class Weight(IntEnum):
    """How long a part of an embellishment is meant to be."""

    TAP = 0
    STRUCK = 1
    OPEN = 2
    HELD = 3
    CADENCE = 4


EXPERT_S = (0.023, 0.031, 0.052, 0.17, 0.8)
"""An expert's length for each Weight. The first three are measured; the piobaireachd ones are playback custom."""

Placement = Literal["taught", "on", "before"]
"""Where embellishments sit: by family as usually taught, all starting on the beat, or all ending on it."""

_MARKS = {".": Weight.STRUCK, "-": Weight.OPEN, "~": Weight.HELD, "=": Weight.CADENCE}
_END_ON_THE_BEAT = frozenset({"grip", "taorluath", "bubbly", "crunluath", "leumluath", "edre", "dare", "darodo"})


@dataclass(frozen=True, slots=True, eq=False)
class Form:
    """One way of playing an embellishment. Each form exists only once, in FORMS or SHORTHANDS."""

    token: str
    family: str
    name: str
    degrees: tuple[int, ...]
    ways: tuple[tuple[Weight, ...], ...]
    """Each accepted way of dividing the time between the parts."""


def _parse(table: str) -> Iterator[Form]:
    family = ""
    for row in table.strip().splitlines():
        if row.startswith("["):
            family = row.strip("[]")
            continue
        token, name, notes = row.split(": ")
        ways = [way.split() for way in notes.split("|")]
        degrees = tuple(chanter.NAMES.index(part.rstrip(".-~=")) for part in ways[0])
        weights = tuple(tuple(_MARKS.get(part[-1], Weight.TAP) for part in way) for way in ways)
        yield Form(token, family, name, degrees, weights)


FORMS = {form.token: form for form in _parse(BEFORE_THE_NOTE)}
SHORTHANDS = {form.token: form for form in _parse(AFTER_THE_NOTE)}

_BY_DEGREES: dict[tuple[int, ...], list[Form]] = {}
for _form in sorted(FORMS.values(), key=lambda form: form.family not in ("birl", "doubling")):
    _BY_DEGREES.setdefault(_form.degrees, []).append(_form)


def lands_on(form: Form) -> int | None:
    """The melody note that a form is built round, for the families that have one."""
    if form.family == "throw":
        return chanter.D
    if form.family == "birl":
        return chanter.LA
    if form.family in ("doubling", "strike", "pele") and len(form.degrees) > 1:
        return form.degrees[-2]
    return None


@cache
def recognise(degrees: tuple[int, ...], target: int) -> Form | None:
    """The form that these gracenotes make when they lead to the melody note `target`."""
    forms = _BY_DEGREES.get(degrees, [])
    if len(degrees) == 1:  # a finger can only be lifted above the note; below it, it strikes
        return next((form for form in forms if form.family == ("strike" if degrees[0] < target else "gracenote")), None)
    fitting = (form for form in forms if lands_on(form) in (target, None))
    return next(fitting, forms[0] if forms else None)


def split(degrees: tuple[int, ...], target: int) -> list[Form]:
    """Read any run of gracenotes as known forms, longest first from the melody note backwards."""
    forms: list[Form] = []
    while degrees:
        tails = (recognise(degrees[cut:], target) for cut in range(max(0, len(degrees) - 10), len(degrees)))
        form = next((form for form in tails if form), FORMS["ag"] if degrees[-1] else FORMS["strlg"])
        forms.insert(0, form)
        degrees, target = degrees[: -len(form.degrees)], form.degrees[0]
    return forms


def written_forms(tokens: Sequence[str], degrees: tuple[int, ...], target: int) -> list[Form]:
    """The forms on a written note: those that the file names, or else those that its gracenotes spell."""
    named = [FORMS[token] for token in tokens if token in FORMS]
    return named if sum((form.degrees for form in named), ()) == degrees else split(degrees, target)


def audible(before: int | None, degrees: Sequence[int], target: int) -> list[int]:
    """Which gracenotes sound as notes of their own: one at the pitch of its neighbour does not."""
    kept = [at for at, degree in enumerate(degrees) if degree != (degrees[at - 1] if at else before)]
    return kept[:-1] if kept and degrees[kept[-1]] == target else kept


def without(form: Form, lost: int, before: int | None, target: int) -> tuple[int, ...]:
    """What is heard of a form when one of its parts does not sound."""
    rest = form.degrees[:lost] + form.degrees[lost + 1 :]
    return tuple(rest[at] for at in audible(before, rest, target))


def heading(form: Form, target: int) -> str:
    """The heading that a form is listed under. A single gracenote has the same one whatever note it leads to."""
    return form.name if len(form.degrees) == 1 else title(form, target)


@cache
def title(form: Form, target: int) -> str:
    """A form's name as a teacher says it: "doubling on C"."""
    if form.family == "birl":
        return form.name
    return f"{form.name} {'to' if form.family in _END_ON_THE_BEAT else 'on'} {chanter.SPOKEN[target]}"


def parts_before_the_beat(family: str, parts: int, placement: Placement = "taught") -> int:
    """How many parts of an embellishment take their time from the note before."""
    if placement != "taught":
        return parts if placement == "before" else 0
    if family == "throw":
        return 1 if parts > 2 else 0
    return parts if family in _END_ON_THE_BEAT else 0


def equivalent(one: Sequence[Form], other: Sequence[Form]) -> bool:
    """Whether a teacher would take one for the other: a light throw for a heavy one, a half doubling for a full."""
    return len(one) == len(other) and all(map(_stands_for, one, other))


def _stands_for(one: Form, other: Form) -> bool:
    if one.degrees == other.degrees:
        return True
    if len(one.degrees) > 1 and len(other.degrees) > 1:
        return one.family == other.family != "double gracenote"
    return {one.degrees, other.degrees} in ({(chanter.C,), (chanter.LG,)}, {(chanter.HG,), (chanter.HA,)})
