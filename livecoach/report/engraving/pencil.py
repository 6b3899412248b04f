"""Draw marks on the engraved music. Each says what it means by its shape, so that it survives a black printer."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from html import escape
from importlib.resources import files
from typing import NamedTuple, TypedDict

from livecoach.diagnosis.kind_spec import Shape
from livecoach.report.engraving.marks import PencilMark
from livecoach.report.engraving.staff import Engraving
from livecoach.report.engraving.systems import SPACE, Box

CSS = (files(__package__) / "pencil.css").read_text("utf-8")

_LAYER = '<g class="pencil">'
_SPAN = 14 * SPACE
"""The length of a bracket or an arrow, if the line has room."""
_BELOW = 3.4 * SPACE
"""The distance from the staff down to the row of ticks and carets, which is clear of a piper's beams."""
_ALONG = 1.1 * SPACE
"""The distance from the row of ticks down to the arrows and brackets, which run beneath it."""


class Drawn(TypedDict):
    """A mark, to go in the `.pencil` layer of one line."""

    system: int
    note: str
    svg: str


class _Place(NamedTuple):
    heads: Box
    staff: Box
    line_end: float

    @property
    def x(self) -> float:
        return (self.heads.left + self.heads.right) / 2

    @property
    def y(self) -> float:
        return (self.heads.top + self.heads.bottom) / 2

    @property
    def below(self) -> float:
        return self.staff.bottom + _BELOW

    @property
    def length(self) -> float:
        return max(3 * SPACE, min(_SPAN, self.line_end - self.heads.left))


def _path(x: float, y: float, strokes: str) -> str:
    """`strokes` are relative, in hundredths of a staff space."""
    return f'<path transform="translate({x:.0f} {y:.0f}) scale({SPACE / 100})" d="{strokes}"/>'


def _ring(place: _Place) -> str:
    left, top, right, bottom = place.heads
    wide, high = (right - left) * 0.6 + 0.5 * SPACE, (bottom - top) * 0.6 + 0.6 * SPACE
    return f'<ellipse cx="{place.x:.0f}" cy="{place.y:.0f}" rx="{wide:.0f}" ry="{high:.0f}"/>'


def _along(place: _Place, strokes: Callable[[int], str]) -> str:
    return _path(place.heads.left, place.below + _ALONG, strokes(round(100 * place.length / SPACE)))


class _Pencilled(NamedTuple):
    meaning: str
    draw: Callable[[_Place], str]


_SHAPES = {
    Shape.TICK: _Pencilled("judged, and right", lambda at: _path(at.x, at.below, "m-42 -5l28 35l58 -80")),
    Shape.RING: _Pencilled("not clean, or not as written", _ring),
    Shape.CROSS: _Pencilled("wrong note", lambda at: _path(at.x, at.y, "m-100 -105l200 210m0 -210l-200 210")),
    Shape.GAP: _Pencilled("left out", _ring),
    Shape.CARET: _Pencilled(
        "crossing noise", lambda at: _path(at.heads.left - 0.6 * SPACE, at.below, "m-55 40l55 -110l55 110")
    ),
    Shape.PLUS: _Pencilled(
        "extra note", lambda at: _path(at.heads.right + SPACE, at.staff.top - SPACE, "m-65 0h130m-65 -65v130")
    ),
    Shape.PAUSE: _Pencilled(
        "hesitation", lambda at: _path(at.heads.left - SPACE, at.staff.top, "m-55 70l60 -210m-5 210l60 -210")
    ),
    Shape.WAVE: _Pencilled("uneven", lambda at: _along(at, lambda size: "m0 0" + "q25 -60 50 0t50 0" * (size // 100))),
    Shape.BRACKET: _Pencilled("plain by here", lambda at: _along(at, lambda size: f"m0 -55v55h{size}v-55")),
    Shape.FASTER: _Pencilled("rushing", lambda at: _along(at, lambda size: f"m0 0h{size}m-70 -40l70 40l-70 40")),
    Shape.SLOWER: _Pencilled("dragging", lambda at: _along(at, lambda size: f"m70 -40l-70 40l70 40m-70 -40h{size}")),
}
_NAMED_ON_THE_PAGE = (Shape.BRACKET, Shape.FASTER, Shape.SLOWER)


def _place(mark: PencilMark, engraving: Engraving) -> tuple[int, _Place] | None:
    if not (bar := engraving.spots.get(engraving.bars[mark.bar].id)):
        return None
    for names in (mark.around, (mark.note,)):  # an original's gracenotes may stand at the end of the line before
        if spots := [spot for spot in map(engraving.spots.get, names) if spot and spot.system == bar.system]:
            break
    else:
        return None
    lefts, tops, rights, bottoms = zip(*(spot.box for spot in spots))
    last = next(each for each in reversed(engraving.bars) if each.system == bar.system and each.id in engraving.spots)
    heads = Box(min(lefts), min(tops), max(rights), max(bottoms))
    return bar.system, _Place(heads, bar.box, engraving.spots[last.id].box.right)


def drawn(mark: PencilMark, engraving: Engraving, key: object = "") -> Drawn:
    """Draw a mark, with `key` as its `data-mark`. Nothing is drawn for a note that the score hides."""
    system, svg = 0, ""
    if placed := _place(mark, engraving):
        system, place = placed
        svg = _SHAPES[mark.shape].draw(place)
        if mark.finding and mark.shape in _NAMED_ON_THE_PAGE:
            svg += _word(mark.finding.kind.spec.banner.lower(), place)
        title = f"<title>{escape(mark.finding.short)}</title>" if mark.finding else ""
        focus = ' tabindex="0"' if mark.finding else ""
        names = f'class="mark {mark.tone} {mark.shape}" data-note="{mark.note}" data-mark="{escape(str(key))}"'
        svg = f"<g {names}{focus}>{title}{svg}</g>"
    return Drawn(system=system, note=mark.note, svg=svg)


def _word(word: str, place: _Place) -> str:
    x, y = place.heads.left + place.length, place.below + _ALONG + 1.6 * SPACE
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="end">{escape(word)}</text>'


def marked(engraving: Engraving, marks: Sequence[PencilMark]) -> tuple[str, ...]:
    """The systems with the marks drawn in. Each mark's `data-mark` is its index."""
    layers: dict[int, str] = defaultdict(str)
    for at, mark in enumerate(marks):
        each = drawn(mark, engraving, at)
        layers[each["system"]] += each["svg"]
    return tuple(svg.replace(_LAYER, _LAYER + layers[at], 1) for at, svg in enumerate(engraving.systems))


def legend(marks: Sequence[PencilMark]) -> list[tuple[str, str]]:
    """A small SVG of each shape used, and what it means."""
    head, tones, entries = Box(-0.6 * SPACE, -SPACE / 2, 0.6 * SPACE, SPACE / 2), {m.shape: m.tone for m in marks}, []
    for shape, (meaning, draw) in _SHAPES.items():
        if shape in tones:
            x, y = _SAMPLE_SHIFTS.get(shape, (0, 0))
            sample = draw(_Place(head, Box(0, 0, 0, 0), 0))
            frame = f"{(x - 1.8) * SPACE:.0f} {(y - 1.5) * SPACE:.0f} {3.6 * SPACE:.0f} {3 * SPACE}"
            svg = f'<svg class="engraved sample" viewBox="{frame}"><g class="{tones[shape]} {shape}">{sample}</g></svg>'
            entries.append((svg, meaning))
    return entries


_SAMPLE_SHIFTS: dict[Shape, tuple[float, float]] = {
    Shape.TICK: (0, _BELOW / SPACE), Shape.CARET: (-1.2, _BELOW / SPACE),
    Shape.PLUS: (1.6, -1), Shape.PAUSE: (-1.3, -0.35),
} | dict.fromkeys((Shape.WAVE, *_NAMED_ON_THE_PAGE), (0.9, (_BELOW + _ALONG) / SPACE))  # fmt: skip
"""Where the middle of each shape lies from the note, in staff spaces."""
