"""Summaries and tables in text, for the review screen and the command line."""

from collections.abc import Sequence

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from livecoach.diagnosis.assessment import advice, verdicts
from livecoach.diagnosis.assessment.entries import Verdict
from livecoach.diagnosis.assessment.grade import grade, withheld
from livecoach.diagnosis.assessment.summary import Summary
from livecoach.diagnosis.assessment.tallies import EmbellishmentTally
from livecoach.diagnosis.words import lengths_ms
from livecoach.music import chanter
from livecoach.music.note import Label
from livecoach.music.places import part_name
from livecoach.report.palette import CAUTION, COLOURS, GRACE, MELODY, QUIET, SHAPES, STRAY
from livecoach.report.text import detail
from livecoach.review.analysis import Analysis
from livecoach.review.compare.comparison import Comparison, Stroke

_METER_CELLS = 8
_NOTICEABLY_LATE_S = 0.025
_STYLES = {Verdict.GOOD: GRACE, Verdict.BAD: f"bold {STRAY}", Verdict.CAUTION: CAUTION, Verdict.UNKNOWN: QUIET}


def clock(seconds: float) -> str:
    return f"{int(max(0, seconds) // 60)}:{max(0, seconds) % 60:04.1f}"


def table(*headings: str) -> Table:
    return Table(*headings, box=None, pad_edge=False, header_style=f"bold {QUIET}")


def note(text: str) -> Text:
    return Text(text, QUIET)


def overview(summary: Summary, keys: Sequence[str] = ()) -> RenderableType:
    """Draw the summary, with what to work on first. `keys` are the keys that start the causes' drills, in order."""
    if not summary.labels:
        return Text("No notes were heard.")
    parts = [_causes(summary, keys), Text()]
    if strengths := advice.strengths(summary):
        rows = Table.grid(padding=(0, 1))
        for text in strengths:
            rows.add_row(Text(" ✓", GRACE), Text(text))
        parts += [Text("Going well", f"bold {GRACE}"), rows, Text()]
    if unheard := advice.unheard(summary):
        parts += [Text(unheard, CAUTION), Text()]
    return Group(*parts, Text(advice.headline(summary)), _grade(summary))


def _causes(summary: Summary, keys: Sequence[str]) -> RenderableType:
    if not (causes := advice.priorities(summary)):
        return Text(verdicts.no_cause(summary)) if summary.faults.total() else detail.no_faults(summary)
    rows = Table.grid(padding=(0, 1))
    for at, cause in enumerate(causes):
        text = Text.assemble(cause.text, "\n", (cause.cure, "bold"))
        if at < len(keys) and cause.kind.spec.drill:
            text.append(f" Press {keys[at]} to drill it.", MELODY)
        rows.add_row(Text(f" {at + 1}.", CAUTION), text)
    return Group(Text("Work on", f"bold {CAUTION}"), rows)


def _grade(summary: Summary) -> Text:
    if graded := grade(summary):
        return Text.assemble((f"Grade {graded.marks} of 100", "bold"), (f", {graded.explanation}.", QUIET))
    return Text.assemble(("No grade", "bold"), f": {withheld(summary)}.")


def findings(analysis: Analysis, zero_s: float) -> RenderableType:
    rows = Table.grid(padding=(0, 1))
    for finding in analysis.faults:
        rows.add_row(note(clock(finding.time_s - zero_s)), Text(finding.message))
    return rows


def change_grid(summary: Summary) -> RenderableType:
    if not summary.changes:
        return note("No change of note in which fingers could cross was judged.")
    grid = table("from ╲ to", *chanter.NAMES)
    for before, name in enumerate(chanter.NAMES):
        tallies = (summary.changes.get((before, after)) for after in chanter.DEGREES)
        cells = (t and Text(f"{t.faults}/{t.played}", _STYLES[verdicts.of_change(summary, t)]) for t in tallies)
        grid.add_row(note(name), *(cell or note("·") for cell in cells))
    return Group(grid, note("\nCrossing noises, out of the times that each change was played."))


def embellishments(summary: Summary) -> RenderableType:
    rows = table("embellishment", "clean", "evenness", "yours, ms", "an expert's")
    for title, each in verdicts.embellishments(summary):
        clean = f"{each.clean}/{each.played}" if verdicts.was_judged(each) else f"{each.played} heard"
        rows.add_row(
            Text(title),
            Text(clean, _STYLES[verdicts.of_embellishment(summary, each)]),
            _evenness(each),
            lengths_ms(each.parts_s, " "),
            lengths_ms(each.expert_s, " "),
        )
    if not rows.rows:
        return note("No embellishments were heard.")
    return Group(rows, note("\nEvenness is how close the parts are to an expert's proportions, at any pace."))


def _evenness(tally: EmbellishmentTally) -> Text:
    if (evenness := tally.evenness) is None:
        return note("·")
    filled = round(_METER_CELLS * evenness)
    return Text.assemble(("█" * filled, MELODY), ("░" * (_METER_CELLS - filled), QUIET), f" {evenness:.0%}")


def _lean(late_s: float | None) -> str:
    if late_s is None or abs(late_s) < _NOTICEABLY_LATE_S:
        return ""
    return ">" if late_s > 0 else "<"


def bar_map(analysis: Analysis) -> RenderableType:
    parts: list[RenderableType] = []
    for tally in analysis.summary.tunes.values():
        parts.append(Text(tally.tune.title, "bold"))
        for part, bars in verdicts.bar_map(analysis.ledger, tally).items():
            line = Text(f"{part_name(tally.tune, part) or 'bars'} ", QUIET)
            for bar in bars:
                mark = bar.sign + _lean(bar.late_s)
                line.append(f" {bar.number:>2}", QUIET).append(f"\u00a0{mark:\u00a0<3}", _STYLES[bar.verdict])
            parts.append(line)
    key = note("\n✓ clean  ✕ faults  ! a habit  < early  > late  · not played, or not judged")
    return Group(*parts, key) if parts else note("No tune was followed. Press t on the practice screen, or use --tune.")


def _covers(upper: Stroke, lower: Stroke) -> bool:
    is_sounding = upper.start - 0.02 <= lower.start < upper.end - 0.03
    return is_sounding and upper.row > lower.row and upper.label == lower.label == Label.MELODY


def _lane(strokes: list[Stroke], width: int) -> Text:
    """Draw the highest notes of a bar as one line of text."""
    cells = [(" ", QUIET)] * width
    top = [stroke for stroke in strokes if not any(_covers(other, stroke) for other in strokes)]
    for stroke in sorted(top, key=lambda each: (each.label != Label.MELODY, each.start)):
        left = min(width - 1, round(stroke.start * width))
        room = max(1, min(width, round(stroke.end * width)) - left)
        drawn = stroke.name[:room].ljust(room, "━") if stroke.label == Label.MELODY else SHAPES[stroke.label] * room
        cells[left : left + room] = [(character, COLOURS[stroke.label]) for character in drawn]
    return Text.assemble(*cells)


def compared(comparison: Comparison | None, width: int, most_bars: int | None = None) -> RenderableType:
    """The differences in words, and then each bar over the other player's, stretched to the same length."""
    if not comparison:
        return note("Takes are compared through their score. Press t on the practice screen, or use --tune.")
    points = Table.grid(padding=(0, 1))
    for text in comparison.differences + comparison.dynamics:
        points.add_row(Text(" •", CAUTION), Text(text))
    lines: list[RenderableType] = [Text(f"Against {comparison.against}", "bold"), points]
    for bar in comparison.bars[:most_bars]:
        lanes = (
            Text.assemble((name, QUIET), _lane(strokes, max(8, width - 7)))
            for name, strokes in ((" you  ", bar.mine), (" they ", bar.theirs))
        )
        lines += [note(f"\n{bar.place.capitalize()}"), *lanes]
    return Group(*lines)
