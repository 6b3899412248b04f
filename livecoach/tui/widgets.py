"""Widgets that are quick to repaint: lines of text, and the roll."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import ClassVar

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.binding import Binding, BindingType
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from livecoach.live.events import Held
from livecoach.report.text import roll
from livecoach.review.analysis import Analysis

_OVERRUN_S = 0.6
"""How far past the last note the roll runs on."""


class Lines(Widget):
    """Shows lines of text, and repaints only when they change. It never asks for a new layout, which is slow."""

    class Resized(Message):
        """The widget's size has changed, so lines that were made to fit it must be made again."""

    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self.lines: list[Text] = []
        self._style = Style()

    def show(self, *lines: Text) -> None:
        changed = [
            y for y, (old, new) in enumerate(zip_longest(self.lines, lines)) if old != new or old.style != new.style
        ]
        self.lines = list(lines)
        if changed:
            self.refresh(*(Region(0, y, self.size.width, 1) for y in changed))

    def on_resize(self) -> None:
        self.post_message(self.Resized())

    def render_lines(self, crop: Region) -> list[Strip]:
        self._style = self.rich_style  # too slow to work out for each line
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        segments = self.lines[y].render(self.app.console, end="") if y < len(self.lines) else ()
        base = self._style + self.app.console.get_style(self.lines[y].style) if y < len(self.lines) else self._style
        return Strip(Segment.apply_style(segments, base)).adjust_cell_length(self.size.width, self._style)


class Roll(Lines, can_focus=True):
    """Follows the playing until it is paused or scrolled."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "scroll(-1)", "Earlier", show=False),
        Binding("right", "scroll(1)", "Later", show=False),
        Binding("up", "zoom(-1)", "Zoom in", show=False),
        Binding("down", "zoom(1)", "Zoom out", show=False),
    ]

    class Scrolled(Message):
        """The player has moved the view, and so paused it."""

    def __init__(self, analysis: Analysis) -> None:
        super().__init__("roll")
        self.analysis = analysis
        self.zoom = roll.ZOOMS_S.index(roll.USUAL_ZOOM_S)
        self.centre_s: float | None = None
        """The moment in the middle of the view, while it is held still."""
        self.mark_s: float | None = None
        self._held: Sequence[Held] = ()
        self._now_s = 0.0

    @property
    def span_s(self) -> float:
        return roll.ZOOMS_S[self.zoom] * max(1, self.size.width - roll.GUTTER)

    def advance(self, now_s: float, held: Sequence[Held]) -> None:
        """The view comes to rest soon after the last note, which stays in sight."""
        rest_s = self.analysis.notes[-1].end_s + _OVERRUN_S if self.analysis.notes else 0.0
        self._now_s, self._held = now_s if held else min(now_s, rest_s), held
        self.redraw()

    def hold(self, centre_s: float | None) -> None:
        self.centre_s = centre_s
        self.redraw()

    def action_pause(self) -> None:
        self.hold(self._now_s - self.span_s / 2 if self.centre_s is None else None)

    def action_scroll(self, direction: int) -> None:
        if notes := self.analysis.notes:
            centre_s = self._now_s - self.span_s / 2 if self.centre_s is None else self.centre_s
            centre_s += direction * self.span_s / 4
            self.hold(max(notes[0].onset_s, min(notes[-1].end_s, centre_s)))
            self.post_message(self.Scrolled())

    def action_zoom(self, step: int) -> None:
        self.zoom = max(0, min(len(roll.ZOOMS_S) - 1, self.zoom + step))
        self.redraw()

    def on_resize(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        still = self.centre_s is not None
        end_s = self._now_s if self.centre_s is None else self.centre_s + self.span_s / 2
        zero_s = self.analysis.notes[0].onset_s if still and self.analysis.notes else None
        width, height = self.size
        view = roll.RollWindow(
            end_s=end_s, cell_s=roll.ZOOMS_S[self.zoom], width=width, height=height, mark_s=self.mark_s, zero_s=zero_s
        )
        self.show(*roll.draw(self.analysis, self._held, self._now_s, view))
