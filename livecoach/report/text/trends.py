"""Progress over the weeks, as tables."""

import math
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import NamedTuple, TypeVar

from rich.console import Group, RenderableType
from rich.text import Text

from livecoach.diagnosis.assessment.tallies import Tally, total
from livecoach.diagnosis.words import duration, milliseconds
from livecoach.practice.progress import RATED, Period
from livecoach.report.palette import GRACE, MELODY, STRAY, sparkline
from livecoach.report.text.charts import note, table

K = TypeVar("K")
T = TypeVar("T", bound=Tally)

_WEEKS, _MOST_ROWS = 8, 12
_LONGEST_BAR = 16
_LOWEST_SHARE = 0.6


class Trend(NamedTuple):
    name: str
    line: str
    """A character for each week."""
    first: str
    """The first week's figure, or how much was played."""
    lately: str


def weekly(weeks: dict[date, Period]) -> RenderableType:
    if not weeks:
        return note("Nothing is logged for this player yet.")
    recent = dict(sorted(weeks.items())[-_WEEKS:])
    periods = list(recent.values())
    by_name = (part for heading, rows in named(periods).items() for part in _by_name(heading, rows))
    return Group(_totals(recent), *_by_kind(kinds(periods)), *by_name)


def _totals(weeks: dict[date, Period]) -> RenderableType:
    longest_s = max(period.played_s for period in weeks.values()) or 1
    rows = table("week of", "practised", "", "clean changes", "beat steady to")
    for monday, period in weeks.items():
        rows.add_row(
            f"{monday:%d %b %Y}",
            duration(period.played_s),
            Text("█" * math.ceil(_LONGEST_BAR * period.played_s / longest_s), MELODY),
            "" if period.clean_changes is None else f"{period.clean_changes:.1%}",
            "" if period.wobble_s is None else milliseconds(period.wobble_s),
        )
    return rows


def _by_kind(rows: list[Trend]) -> list[RenderableType]:
    drawn = table("faults per 100 notes", "by week", "at first", "lately")
    for row in rows:
        drawn.add_row(row.name, Text(row.line, STRAY), row.first, row.lately)
    return [Text(), drawn] if rows else []


def _by_name(heading: str, rows: list[Trend]) -> list[RenderableType]:
    drawn = table(heading, "played", "clean, by week", "lately")
    for row in rows:
        drawn.add_row(Text(row.name), row.first, Text(row.line, GRACE), row.lately)
    return [Text(), drawn] if rows else []


def kinds(weeks: Sequence[Period]) -> list[Trend]:
    """Return each kind's trend, the commonest lately first. A week in which it was not counted is a dot, not a zero."""
    rates = {kind: [week.rate(kind) for week in weeks] for kind in RATED}
    known = {kind: [rate for rate in each if rate is not None] for kind, each in rates.items() if any(each)}
    return [
        Trend(kind.spec.name, sparkline(rates[kind], 0, max(each)), f"{each[0]:.2f}", f"{each[-1]:.2f}")
        for kind, each in sorted(known.items(), key=lambda item: item[1][-1], reverse=True)
    ]


def named(weeks: Sequence[Period]) -> dict[str, list[Trend]]:
    """Return the trends of tunes and embellishments.

    A tune was not judged if none of its notes were placed. Nor is a keyboard's ornament, which has no token.
    """
    return {
        "tune": _trends(
            [week.tunes for week in weeks],
            lambda _, tally: tally.title,
            lambda tallies: duration(sum(each.played_s for each in tallies)),
            lambda tally: tally.played > 0,
        ),
        "embellishment": _trends(
            [week.embellishments for week in weeks],
            lambda title, _: title,
            lambda tallies: f"{total(tallies).played} times",
            lambda tally: bool(tally.token or tally.faults),
        ),
    }


def _trends(
    weeks: Sequence[Mapping[K, T]],
    title: Callable[[K, T], str],
    amount: Callable[[list[T]], str],
    was_judged: Callable[[T], bool],
) -> list[Trend]:
    """Return a trend for each of the most played, in that order, which shows how clean it was from week to week."""
    played = {name: [week[name] for week in weeks if name in week] for names in weeks for name in names}
    rows = []
    for name in sorted(played, key=lambda name: total(played[name]).played, reverse=True)[:_MOST_ROWS]:
        shares = [week[name].clean_share if name in week and was_judged(week[name]) else None for week in weeks]
        lately = next((f"{share:.0%}" for share in reversed(shares) if share is not None), "not judged")
        line = sparkline(shares, _LOWEST_SHARE, 1)
        rows.append(Trend(title(name, played[name][-1]), line, amount(played[name]), lately))
    return rows
