"""One self-contained page about a player's progress: what to work on, its drill, and the figures week by week."""

from datetime import date

from livecoach.engine.config import EngineConfig
from livecoach.practice.history import History, Weakness
from livecoach.practice.progress import Period
from livecoach.report.html import document, plots, sheets
from livecoach.report.html.listening import PageAudio
from livecoach.report.text import trends
from livecoach.review.compare.comparison import other_take

MOST_CAUSES, MOST_WEEKS = 3, 26
_DRILL_BPM = 60
"""The tempo for a drill that has not been practised yet. Chosen."""


def render(player: str, weeks: dict[date, Period], history: History, config: EngineConfig) -> str:
    recent = dict(sorted(weeks.items())[-MOST_WEEKS:])
    periods, causes = list(recent.values()), history.worst()[:MOST_CAUSES]
    drills, listening = [], PageAudio(config.instrument)
    for cause in causes:
        bpm = history.record(cause.tune).bpm(_DRILL_BPM)
        drills.append(sheets.unmarked(cause.tune, cause.tune.title, f"At {bpm} beats a minute."))
        listening.add(drills[-1], other_take(cause.tune, config, bpm).notes)
    return document.render(
        "progress.html",
        title=f"Progress: {player}",
        about=_span(recent, len(weeks)),
        causes=[_in_words(cause) for cause in causes],
        mended=[fault.tune.title for fault in history.mended()],
        sheets=drills,
        listening=listening.to_json(),
        weeks=recent,
        charts=_charts(recent),
        kinds=trends.kinds(periods),
        named=trends.named(periods),
        plots=plots,
    )


def _span(weeks: dict[date, Period], logged: int) -> str:
    if not weeks:
        return ""
    sittings = sum(period.sittings for period in weeks.values())
    text = f"{sittings} sitting{'' if sittings == 1 else 's'} since the week of {min(weeks):%d %b %Y}"
    return text + (f": the last {len(weeks)} of {logged} weeks of playing" if logged > len(weeks) else "")


def _in_words(cause: Weakness) -> tuple[str, str]:
    """What is wrong, and its cure."""
    if not cause.kind:
        return "A phrase that keeps going wrong.", "Loop it slowly."
    return f"{cause.kind.spec.name.capitalize()}.", f"{cause.kind.spec.cure}."


def _charts(weeks: dict[date, Period]) -> list[tuple[str, str]]:
    """Return each chart with its heading. A figure that is known for only one week gets no chart."""
    minutes = {monday: period.played_s / 60 for monday, period in weeks.items()}
    clean = {monday: 100 * each.clean_changes for monday, each in weeks.items() if each.clean_changes is not None}
    wobble = {monday: 1000 * each.wobble_s for monday, each in weeks.items() if each.wobble_s is not None}
    figures = (
        ("Time practised", minutes, "minutes", True),
        ("Clean changes", clean, "per cent", False),
        ("Steadiness of the beat", wobble, "ms off: lower is steadier", False),
    )
    return [(heading, plots.weekly(values, unit, bars)) for heading, values, unit, bars in figures if len(values) > 1]
