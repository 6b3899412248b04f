"""The Markov model over labels and embellishments: what a piper is likely to play next.

A *symbol* is a degree in a role: one of the five Weights of a gracenote, or melody. The context is the last two
melody notes and the symbols of the embellishment under way, so each embellishment is a path through a tree.
"""

from collections import defaultdict
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from livecoach.models.priors import Priors
from livecoach.music import chanter, embellishments
from livecoach.music.embellishments import FORMS, Weight

MELODY = len(Weight)
STRAY, OUT_OF_STEP = MELODY + 1, MELODY + 2
"""Strays leave no symbol. An out-of-step stray is a melody note that was heard on the wrong side of its gracenote."""
ROLES = MELODY + 1

NEAR_MISS_SHARE = 0.01
"""How often an embellishment loses any one of its parts. Chosen."""
UNHEARD_OF = {Weight.TAP: 2e-4, Weight.STRUCK: 1e-4, Weight.OPEN: 2e-5, MELODY: 2e-3}
"""The chance of each role for any degree, where no score has an example. Chosen."""
UNKNOWN_EMBELLISHMENT_FACTOR = 20
"""UNHEARD_OF is this many times greater after gracenotes that begin no known embellishment. Chosen."""
UNSEEN_FORM_COUNT = 1
"""Each known form is counted this many more times before every melody note. Chosen."""
UNSEEN_HOME_FORM_COUNT = 3
"""A form that is built round one note is instead counted this many more times, before that note only. Chosen."""
PULL_COUNTS = (2.0, 6.0, 30.0)
"""The shorter context weighs this much for each symbol seen, with no, one and two melody notes of context. Chosen."""
PULL_SHARE = 0.02
"""The shorter context also weighs this share of the longer context's count, however great that is. Chosen."""

_OPTIONS_KEPT = 20_000
"""How many answers of `SequenceModel.options` are remembered."""
_UNHEARD_OF = [UNHEARD_OF.get(role, 0.0) for role in range(ROLES)]
_UNHEARD_OF_AFTER_UNKNOWN = [UNKNOWN_EMBELLISHMENT_FACTOR * chance for chance in _UNHEARD_OF]

Prefix = tuple[int, ...]
"""The symbols of an embellishment, or of its beginning."""
Alternatives = tuple[tuple[int, float], ...]
"""Roles, each with a chance."""
_Row = dict[int, float]
"""How often each symbol came next."""


class Context(NamedTuple):
    earlier: int
    """The degree of the melody note before last."""
    last: int
    prefix: Prefix


def symbol(degree: int, role: int) -> int:
    return degree * ROLES + role


@lru_cache(maxsize=1024)
def degrees_of(prefix: Prefix) -> tuple[int, ...]:
    return tuple(each // ROLES for each in prefix)


def spellings(tokens: tuple[str, ...], before: int | None, target: int) -> list[Prefix]:
    """The symbols that sound for some embellishments between two melody notes, in each accepted way."""
    return [_between(before, way, target) for way in _ways(tokens)]


@cache
def _ways(tokens: tuple[str, ...]) -> list[Prefix]:
    """The first two ways of each embellishment; or only the first, in a run of three or more."""
    forms = [FORMS[token] for token in tokens]
    degrees = sum((form.degrees for form in forms), ())
    ways = product(*(form.ways[: 2 if len(forms) < 3 else 1] for form in forms))
    return [_merged(tuple(map(symbol, degrees, sum(way, ())))) for way in ways]


def _merged(prefix: Prefix) -> Prefix:
    """Drop any gracenote that has the pitch of the one before it."""
    return prefix[:1] + tuple([each for before, each in zip(prefix, prefix[1:]) if each // ROLES != before // ROLES])


def _between(before: int | None, prefix: Prefix, target: int) -> Prefix:
    """Drop a first or last gracenote that has the pitch of the melody note beside it."""
    if prefix and prefix[0] // ROLES == before:
        prefix = prefix[1:]
    return prefix[:-1] if prefix and prefix[-1] // ROLES == target else prefix


def _near_misses(prefix: Prefix) -> list[Prefix]:
    """An embellishment of three parts or more, with each part lost in turn."""
    return [_merged(prefix[:lost] + prefix[lost + 1 :]) for lost in range(len(prefix))] if len(prefix) > 2 else []


class _Tree:
    """Counts of what came next after each beginning of an embellishment."""

    def __init__(self) -> None:
        self.rows: dict[Prefix, _Row] = {}

    def add(self, prefix: Prefix, target: int, count: float) -> None:
        rows = self.rows
        for at, each in enumerate((*prefix, target * ROLES + MELODY)):
            row = rows.get(prefix[:at])
            if row is None:
                rows[prefix[:at]] = {each: count}
            else:
                row[each] = row.get(each, 0.0) + count


class SequenceModel:
    """Counts at three lengths of context, each smoothed with the shorter one."""

    def __init__(self, priors: Priors) -> None:
        self._after_two: dict[tuple[int, int], _Tree] = defaultdict(_Tree)
        self._after_one: dict[int, _Tree] = defaultdict(_Tree)
        self._anywhere = _Tree()
        self._options: dict[tuple[Context, int], Alternatives] = {}
        moves: dict[tuple[int, str, int], dict[int, int]] = defaultdict(dict)
        for (earlier, last, tokens, target), count in priors.moves.items():
            moves[last, tokens, target][earlier] = count
        totals: dict[tuple[tuple[str, ...], int], float] = defaultdict(float)
        for (last, joined, target), by_earlier in moves.items():
            tokens, total = tuple(joined.split("+")) if joined else (), sum(by_earlier.values())
            totals[tokens, target] += total
            ways = spellings(tokens, last, target)
            for way in ways:
                self._after_one[last].add(way, target, total / len(ways))
                for earlier, count in by_earlier.items():
                    self._after_two[earlier, last].add(way, target, count / len(ways))
        self._count_anywhere(totals)

    def _count_anywhere(self, totals: dict[tuple[tuple[str, ...], int], float]) -> None:
        """With no melody note for context, also count every known form, and the ways in which each may fall short."""
        for form in FORMS.values():
            home = embellishments.lands_on(form)
            for target in chanter.DEGREES if home is None else (home,):
                totals[(form.token,), target] += UNSEEN_FORM_COUNT if home is None else UNSEEN_HOME_FORM_COUNT
        near_misses = cache(_near_misses)
        for (tokens, target), total in totals.items():
            ways = spellings(tokens, None, target)
            for way in ways:
                self._anywhere.add(way, target, total / len(ways))
            for way in ways:
                for miss in near_misses(way):
                    self._anywhere.add(_between(None, miss, target), target, NEAR_MISS_SHARE * total)

    def options(self, context: Context, degree: int) -> Alternatives:
        """The roles that `degree` might have next, each with the chance of that symbol."""
        found = self._options.get((context, degree))
        if found is None:
            if len(self._options) > _OPTIONS_KEPT:
                self._options.clear()
            found = self._options[context, degree] = self._smoothed(context, degree)
        return found

    def _smoothed(self, context: Context, degree: int) -> Alternatives:
        earlier, last, prefix = context
        chances = _UNHEARD_OF if prefix in self._anywhere.rows else _UNHEARD_OF_AFTER_UNKNOWN
        for tree, pull in zip((self._anywhere, self._after_one[last], self._after_two[earlier, last]), PULL_COUNTS):
            if row := tree.rows.get(prefix):
                total = sum(row.values())
                borrowed = pull * len(row) + PULL_SHARE * total
                chances = [
                    (row.get(each, 0.0) + borrowed * chance) / (total + borrowed)
                    for each, chance in enumerate(chances, degree * ROLES)
                ]
        return tuple([(role, chance) for role, chance in enumerate(chances) if chance > 0])


@lru_cache(maxsize=4)
def sequence_model(priors: Priors) -> SequenceModel:
    return SequenceModel(priors)
