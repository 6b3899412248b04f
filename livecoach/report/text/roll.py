"""Draw notes against time, in text. The practice screen, the review and the command line all use this."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from rich.text import Span, Text

from livecoach.events import LabelledNote
from livecoach.live.events import Held
from livecoach.music.note import DOUBTFUL, Label
from livecoach.report.palette import CAUTION, COLOURS, GRACE, MELODY, QUIET, SHAPES, STRAY
from livecoach.review.analysis import Analysis
from livecoach.review.segments import between

T = TypeVar("T")
ZOOMS_S = (0.001, 0.002, 0.005, 0.01, 0.02, 0.04, 0.08, 0.16)
"""The seconds that one column covers, at each zoom."""
USUAL_ZOOM_S = 0.04
GUTTER = 4
_LENGTHS_SHOWN_S = 0.005
"""At this zoom and closer, each note's length is written beside it."""
_LONGEST_NOTES = 40
"""A note that is still sounding is looked for among this many that began before the view."""
_TICKS_S, _TICK_COLUMNS = (0.02, 0.05, 0.1, 0.25, 0.5, 1, 2, 5), 12
_MIDDLE_C, _HALF_OCTAVE = 60, 6
_RANGE_NOTES = 60
_FAULT_MARK, _OTHERS_SHAPE = "┊", "─"
_MOST_LINES_TO_A_ROW = 3


@dataclass(frozen=True, kw_only=True)
class RollWindow:
    end_s: float
    cell_s: float
    width: int
    height: int
    mark_s: float | None = None
    """A moment to point at."""
    zero_s: float | None = None
    """If this is set, a time axis is drawn, counted from this time."""


def _row_range(analysis: Analysis, rows: list[int]) -> range:
    """Return the rows to draw. With no fixed scale, the range follows what has been played, by half octaves."""
    if scale := analysis.instrument.scale:
        return range(len(scale))
    rows = rows or [note.row for note in analysis.notes[-_RANGE_NOTES:]] or [_MIDDLE_C]
    low, high = (row // _HALF_OCTAVE * _HALF_OCTAVE for row in (min(rows), max(rows)))
    return range(low, max(high, low + _HALF_OCTAVE) + _HALF_OCTAVE)


def _lines(analysis: Analysis, rows: range, height: int) -> tuple[dict[int, int], dict[int, str]]:
    """Which line each row is drawn on, and each line's name. Where rows share lines, only C and G are named."""
    scale = analysis.instrument.scale
    step = min(_MOST_LINES_TO_A_ROW, height // len(rows)) or height / len(rows)
    top = (height - math.ceil(step * len(rows)) + math.ceil(step) - 1) // 2
    line_of = {row: min(height - 1, top + int((rows[-1] - row) * step)) for row in rows}
    named = (row for row in rows if step >= 1 or row % 12 in (0, 7))
    return line_of, {line_of[row]: scale[row] if scale else analysis.spell(row) for row in named}


class _Canvas:
    def __init__(self, view: RollWindow) -> None:
        self.view = view
        self._columns = max(1, view.width - GUTTER)
        self._first_column = math.floor(view.end_s / view.cell_s) - self._columns + 1  # whole, so notes do not shimmer
        self.start_s = self._first_column * view.cell_s
        self._names: dict[int, str] = {}
        self._cells: list[list[str]] = []
        self._spans: list[list[Span]] = []

    def rule(self, lines: int, names: dict[int, str]) -> None:
        dots = ("· " * (self._columns // 2 + 2))[self._first_column % 2 :][: self._columns]
        self._names = names
        self._cells = [list(dots if line in names else " " * self._columns) for line in range(lines)]
        self._spans = [[] for _ in range(lines)]

    def column(self, time_s: float) -> int:
        return math.floor(time_s / self.view.cell_s + 1e-6) - self._first_column

    def write(self, line: int, at: int, text: str, style: str) -> None:
        if shown := text[max(0, -at) : max(0, self._columns - at)]:
            left = max(0, at)
            self._cells[line][left : left + len(shown)] = shown
            self._spans[line].append(Span(GUTTER + left, GUTTER + left + len(shown), style))

    def bar(self, line: int, onset_s: float, end_s: float, shape: str, style: str) -> None:
        left = self.column(onset_s)
        right = min(self._columns, max(left + 1, self.column(end_s)))
        self.write(line, max(0, left), shape * (right - max(0, left)), style)

    def texts(self) -> list[Text]:
        texts = []
        for line, (cells, spans) in enumerate(zip(self._cells, self._spans)):
            text = f"{self._names.get(line, ''):>{GUTTER - 1}} "[:GUTTER] + "".join(cells)
            texts.append(Text(text, no_wrap=True, end="", spans=[Span(0, len(text), QUIET), *spans]))
        return texts


def draw(analysis: Analysis, held: Sequence[Held], now_s: float, view: RollWindow) -> list[Text]:
    """The notes, then a line that names the embellishments, then the time axis if there is one."""
    canvas, height = _Canvas(view), max(1, view.height - (1 if view.zero_s is None else 2))
    notes = _in_view(analysis.notes, canvas.start_s, view.end_s + view.cell_s, lambda note: note.onset_s)
    others = _in_view(analysis.others, canvas.start_s, view.end_s, lambda note: note.time_s)
    used = [note.row for note in notes] + [each.row for each in held] + [note.midi for note in others]
    rows = _row_range(analysis, used)
    line_of, names = _lines(analysis, rows, height)
    canvas.rule(max(height, view.height), names)
    _mark_faults(canvas, range(min(line_of.values()), max(line_of.values()) + 1), analysis)
    if view.mark_s is not None:
        for line in range(height):
            canvas.write(line, canvas.column(view.mark_s), "│", CAUTION)
    for other in others:
        canvas.bar(line_of[other.midi], other.time_s, other.end_s, _OTHERS_SHAPE, QUIET)
    for each in held:
        canvas.bar(line_of[each.row], each.onset_s, now_s + view.cell_s, "▒", MELODY)
    _draw_notes(canvas, notes, line_of)
    below = max(line_of.values()) + 1
    if view.height > height:
        _name_embellishments(canvas, below, analysis)
    if view.zero_s is not None and view.height > height + 1:
        _draw_axis(canvas, below + 1, view.zero_s)
    return canvas.texts()


def _in_view(notes: list[T], start_s: float, end_s: float, onset_s: Callable[[T], float]) -> list[T]:
    """Return the notes that begin between two times, and the earlier ones that may still be sounding."""
    low, high = (bisect_left(notes, time_s, key=onset_s) for time_s in (start_s, end_s))
    return notes[max(0, low - _LONGEST_NOTES) : high]


def _mark_faults(canvas: _Canvas, lines: range, analysis: Analysis) -> None:
    findings = between(analysis.findings, canvas.start_s, canvas.view.end_s)
    for column in {canvas.column(each.time_s) for each in findings if each.is_fault}:
        for line in lines:
            canvas.write(line, column, _FAULT_MARK, STRAY)


def _draw_notes(canvas: _Canvas, notes: list[LabelledNote], line_of: dict[int, int]) -> None:
    """Draw the notes. Gracenotes and strays are drawn last, so that they are never hidden."""
    for label, shape in SHAPES.items():
        for note in (each for each in notes if each.label == label and each.end_s >= canvas.start_s):
            doubted = label == Label.STRAY and note.certainty < DOUBTFUL
            look = ("?", QUIET) if doubted else (shape, f"bold {COLOURS[label]}")
            canvas.bar(line_of[note.row], note.onset_s, note.end_s, *look)
            if canvas.view.cell_s <= _LENGTHS_SHOWN_S and note.end_s > canvas.start_s:
                _write_length(canvas, line_of[note.row], note)


def _write_length(canvas: _Canvas, line: int, note: LabelledNote) -> None:
    text = f"{note.duration_s * 1000:.0f} ms"
    left, right = max(0, canvas.column(note.onset_s)), canvas.column(note.end_s)
    if right - left > len(text) + 2 and note.label == Label.MELODY:
        canvas.write(line, left + 1, text, f"reverse {MELODY}")
    else:
        canvas.write(line, right + 1, text, COLOURS[note.label])


def _name_embellishments(canvas: _Canvas, line: int, analysis: Analysis) -> None:
    """Write the embellishments' names along a line. Single gracenotes are too many to name."""
    taken_to = -math.inf
    first = bisect_left(analysis.embellishments, canvas.start_s - 1, key=lambda each: each.time_s)
    for each in analysis.embellishments[first:]:
        if each.time_s > canvas.view.end_s:
            break
        if len(each.parts_s) != 1:
            at, name = canvas.column(each.time_s), each.family if each.clean else f"{each.family}?"
            canvas.write(line, at, f" {name}" if at <= taken_to else name, GRACE if each.clean else STRAY)
            taken_to = at + len(name)


def _draw_axis(canvas: _Canvas, line: int, zero_s: float) -> None:
    every_s = next(step for step in _TICKS_S if step >= _TICK_COLUMNS * canvas.view.cell_s)
    first, last = (math.ceil((time_s - zero_s) / every_s) for time_s in (canvas.start_s, canvas.view.end_s))
    for tick in range(first, last):
        canvas.write(line, canvas.column(zero_s + tick * every_s), f"╵{round(tick * every_s, 2):g} s", QUIET)


def legend() -> Text:
    notes = (Text(f"{SHAPES[label]} {label}", COLOURS[label]) for label in SHAPES)
    return Text("  ").join((*notes, Text(f"{_FAULT_MARK} finding", STRAY)))
