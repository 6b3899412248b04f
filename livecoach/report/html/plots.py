"""The report's plots, as inline SVG. No user's text goes into them."""

import io
import math
from collections import Counter
from collections.abc import Mapping
from datetime import date

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from livecoach.events import LabelledNote
from livecoach.models import mixture_fit
from livecoach.music.log_marks import OtherNote
from livecoach.music.note import Label, plain_name
from livecoach.report.palette import COLOURS, GRACE, MELODY, QUIET, STRAY
from livecoach.review import fitting
from livecoach.review.analysis import Analysis
from livecoach.review.compare.comparison import Comparison, OverlaidBar

# Sizes are in inches. The margins are fixed, since fitting them to the labels costs as much as the drawing.
_WIDTH, _CHART_WIDTH = 9.0, 4.6
"""The widths of a roll and of a chart. A chart can be read whole on a phone."""
_LEFT, _RIGHT, _TOP, _BOTTOM = 0.5, 0.35, 0.1, 0.3
_AXIS_TITLE = 0.3
"""More margin, at the left and the bottom, for a chart whose axes have titles."""
_CHART_HEIGHT = 2.6
_SCALE_ROLL_HEIGHT, _SCALE_OVERLAY_HEIGHT, _CHROMATIC_HEIGHT = 1.9, 2.2, 3.0

# In points. A chromatic instrument has more rows to fit in, so its notes are thinner.
_SCALE_NOTE, _SCALE_MINE, _SCALE_THEIRS = 6, 4, 11
_CHROMATIC_NOTE, _CHROMATIC_MINE, _CHROMATIC_THEIRS = 3, 2, 6
_MARKS = ((Label.GRACE, "d", 14), (Label.STRAY, "x", 50))
"""For each label that is not drawn as a bar: its marker, and that marker's area."""

_HISTOGRAM_GREY, _THEIRS_GREY, _BAR_LINE_GREY = "#cccccc", "#d0d0d0", "#eeeeee"
_OTHERS_OPACITY = 0.35
_FINDING_OPACITY = 0.25
_ROW_MARGIN = 0.6
"""The margin above the highest note of a scale and below the lowest, in rows."""

_MS_PER_S = 1000
_SHORTEST_S, _LONGEST_S, _BINS, _CURVE_POINTS = 0.003, 3.0, 60, 400
_TEMPO_BREAK_S = 4.0
"""The tempo's line is broken where estimates are further apart than this."""
_TEMPO_MARGIN, _MOST_TEMPO_POINTS, _LONGEST_IN_SECONDS_S = 0.1, 1000, 600
_MOST_DATES, _BAR_DAYS = 4, 5
_LINE_S, MOST_LINES = 12.0, 6
_BARS_IN_A_LINE, _MOST_BARS = 4, 8
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))


def lengths(analysis: Analysis) -> str | None:
    if not (mixture := fitting.mixture_of(analysis)):
        return None
    plot = _axes(_CHART_HEIGHT, titles=("length, ms", "notes"))
    edges_s, along_s = (np.geomspace(_SHORTEST_S, _LONGEST_S, points) for points in (_BINS + 1, _CURVE_POINTS))
    counts, _ = np.histogram(np.clip(fitting.durations([analysis]), _SHORTEST_S, _LONGEST_S), edges_s)
    plot.stairs(counts, edges_s * _MS_PER_S, fill=True, color=_HISTOGRAM_GREY)
    bin_widths_s = along_s * np.log(edges_s[1] / edges_s[0])
    grace, *melody = mixture_fit.weighted(mixture, along_s) * bin_widths_s * len(analysis.notes)
    plot.plot(along_s * _MS_PER_S, grace, color=GRACE, label="gracenotes")
    for at, curve in enumerate(melody):
        plot.plot(along_s * _MS_PER_S, curve, color=MELODY, label=None if at else "melody notes")
    plot.set_xscale("log")
    plot.xaxis.set_major_formatter(ScalarFormatter())
    plot.legend(frameon=False, loc="upper left", handlelength=1)
    return _svg(plot)


def tempo(analysis: Analysis) -> str | None:
    if len(analysis.estimates) < 2:
        return None
    zero_s = analysis.notes[0].onset_s
    rows = np.array([(each.time_s - zero_s, each.bpm, each.reference_bpm) for each in analysis.estimates])
    stride = math.ceil(len(rows) / _MOST_TEMPO_POINTS)
    rows = rows[::stride]
    breaks = np.flatnonzero(np.diff(rows[:, 0]) > stride * _TEMPO_BREAK_S) + 1
    times_s, tempos, references = np.insert(rows, breaks, np.nan, axis=0).T
    unit, unit_s = ("minutes", 60) if times_s[-1] > _LONGEST_IN_SECONDS_S else ("seconds", 1)
    plot = _axes(_CHART_HEIGHT, titles=(unit, "beats a minute"))
    plot.plot(times_s / unit_s, references, "--", color=QUIET, label="as begun or set")
    plot.plot(times_s / unit_s, tempos, color=MELODY, label="tempo")
    plot.set_ylim((1 - _TEMPO_MARGIN) * rows[:, 1:].min(), (1 + _TEMPO_MARGIN) * rows[:, 1:].max())
    plot.legend(frameon=False, ncols=2)
    return _svg(plot)


def weekly(values: Mapping[date, float], unit: str, as_bars: bool) -> str:
    plot, days = _axes(_CHART_HEIGHT, titles=("week of", unit)), [monday.toordinal() for monday in values]
    if as_bars:
        plot.bar(days, list(values.values()), _BAR_DAYS, color=MELODY)
    else:
        plot.plot(days, list(values.values()), "o-", color=MELODY, markersize=4, clip_on=False)
    ticks = range(days[-1], days[0] - 1, -7 * math.ceil(((days[-1] - days[0]) // 7 + 1) / _MOST_DATES))
    plot.set_xticks(ticks, [f"{date.fromordinal(day):%d %b}" for day in ticks])
    return _svg(plot)


def roll(analysis: Analysis) -> list[str]:
    """Draw a line of the roll for every twelve seconds. A long sitting gets only the lines with most findings."""
    if not analysis.notes:
        return []
    zero_s = analysis.notes[0].onset_s
    onsets_s = np.array([note.onset_s for note in analysis.notes]) - zero_s
    ends_s = np.array([note.end_s for note in analysis.notes]) - zero_s
    faults_s = [finding.time_s - zero_s for finding in analysis.faults]
    faults_in = Counter(time_s // _LINE_S for time_s in faults_s)
    worst_first = sorted(set((onsets_s // _LINE_S).tolist()), key=lambda line: (-faults_in[line], line))
    plot, drawn = _roll_axes(analysis.instrument.scale), []
    for line in sorted(worst_first[:MOST_LINES]):
        start_s, end_s = line * _LINE_S, (line + 1) * _LINE_S
        notes = [analysis.notes[at] for at in np.flatnonzero((ends_s > start_s) & (onsets_s < end_s))]
        others = [n for n in analysis.others if start_s < n.end_s - zero_s and n.time_s - zero_s < end_s]
        _draw_others(plot, others, zero_s)
        _draw_notes(plot, notes, zero_s, _SCALE_NOTE if analysis.instrument.scale else _CHROMATIC_NOTE)
        for time_s in (each for each in faults_s if start_s <= each < end_s):
            plot.axvline(time_s, color=STRAY, alpha=_FINDING_OPACITY)
        plot.set_xlim(start_s, end_s)
        drawn.append(_svg(plot))
        _wipe(plot)
    return drawn


def overlays(comparison: Comparison, scale: tuple[str, ...]) -> list[str]:
    bars = comparison.bars[:_MOST_BARS]
    return [_svg(_overlay_line(bars[at : at + _BARS_IN_A_LINE], scale)) for at in range(0, len(bars), _BARS_IN_A_LINE)]


def _roll_axes(scale: tuple[str, ...]) -> Axes:
    plot = _axes(_SCALE_ROLL_HEIGHT if scale else _CHROMATIC_HEIGHT)
    _name_rows(plot, scale)
    plot.xaxis.set_major_formatter("{x:g} s")
    return plot


def _wipe(plot: Axes) -> None:
    """Keep the axes for the next line: making their ticks is most of a line's time and memory."""
    for artist in (*plot.collections, *plot.lines):
        artist.remove()
    plot.relim()


def _draw_others(plot: Axes, notes: list[OtherNote], zero_s: float) -> None:
    if notes:
        starts_s, ends_s = np.array([(note.time_s, note.end_s) for note in notes]).T - zero_s
        pitches = [note.midi for note in notes]
        plot.hlines(pitches, starts_s, ends_s, color=QUIET, alpha=_OTHERS_OPACITY, linewidth=_CHROMATIC_NOTE)


def _draw_notes(plot: Axes, notes: list[LabelledNote], zero_s: float, thickness: float) -> None:
    melody = [note for note in notes if note.label == Label.MELODY]
    starts_s, ends_s = [note.onset_s - zero_s for note in melody], [note.end_s - zero_s for note in melody]
    plot.hlines([note.row for note in melody], starts_s, ends_s, color=MELODY, linewidth=thickness)
    for label, marker, area in _MARKS:
        marked = [note for note in notes if note.label == label]
        times_s, rows = [note.onset_s - zero_s for note in marked], [note.row for note in marked]
        plot.scatter(times_s, rows, s=area, c=COLOURS[label], marker=marker)


def _overlay_line(bars: list[OverlaidBar], scale: tuple[str, ...]) -> Axes:
    plot = _axes(_SCALE_OVERLAY_HEIGHT if scale else _CHROMATIC_HEIGHT)
    my_width, their_width = (_SCALE_MINE, _SCALE_THEIRS) if scale else (_CHROMATIC_MINE, _CHROMATIC_THEIRS)
    theirs = [(at, stroke) for at, bar in enumerate(bars) for stroke in bar.theirs]
    mine = [(at, stroke) for at, bar in enumerate(bars) for stroke in bar.mine]
    my_colours = [COLOURS[stroke.label] for _, stroke in mine]
    for strokes, colours, width in ((theirs, [_THEIRS_GREY], their_width), (mine, my_colours, my_width)):
        plot.hlines(
            [stroke.row for _, stroke in strokes],
            [at + stroke.start for at, stroke in strokes],
            [at + stroke.end for at, stroke in strokes],
            colors=colours,
            linewidth=width,
        )
    plot.set_xticks(range(len(bars)), [bar.place for bar in bars], ha="left")
    plot.set_xlim(0, _BARS_IN_A_LINE)
    plot.grid(axis="x", color=_BAR_LINE_GREY)
    _name_rows(plot, scale)
    return plot


def _name_rows(plot: Axes, scale: tuple[str, ...]) -> None:
    if scale:
        plot.set_yticks(range(len(scale)), scale)
        plot.set_ylim(-_ROW_MARGIN, len(scale) - 1 + _ROW_MARGIN)
    else:
        plot.yaxis.set_major_formatter(lambda midi, _: plain_name(round(midi)))


def _axes(height: float, titles: tuple[str, str] | None = None) -> Axes:
    left, bottom = (_LEFT + _AXIS_TITLE, _BOTTOM + _AXIS_TITLE) if titles else (_LEFT, _BOTTOM)
    width = _CHART_WIDTH if titles else _WIDTH
    figure = Figure(figsize=(width, height))
    figure.subplots_adjust(left=left / width, right=1 - _RIGHT / width, bottom=bottom / height, top=1 - _TOP / height)
    plot = figure.subplots()
    plot.spines[["top", "right"]].set_visible(False)
    if titles:
        plot.set(xlabel=titles[0], ylabel=titles[1])
    return plot


def _svg(plot: Axes) -> str:
    assert isinstance(plot.figure, Figure)
    with io.StringIO() as file, matplotlib.rc_context({"svg.fonttype": "none"}):
        plot.figure.savefig(file, format="svg", metadata=_NO_METADATA)
        text = file.getvalue()
    return text[text.index("<svg") :]
