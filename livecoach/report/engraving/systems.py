"""Run Verovio, cut its drawing into lines of plain SVG that are safe in a page, and locate each note and bar."""

import locale
import re
import sys
import threading
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

from livecoach.errors import CoachError

SPACE = 180
"""The distance from one line of the staff to the next, in the SVG's units."""
UNITS_A_PIXEL = 22.5
"""This many SVG units to a pixel make a staff 32 pixels high."""

_OPTIONS = {
    "inputFrom": "xml", "header": "none", "footer": "none", "systemMaxPerPage": 1, "adjustPageHeight": True,
    "pageMarginLeft": 44, "pageMarginRight": 14, "pageMarginTop": 14, "pageMarginBottom": 60, "pageHeight": 20000,
    "svgFormatRaw": True, "svgRemoveXlink": True, "smuflTextFont": "none", "expandNever": True, "xmlIdSeed": 1,
    "spacingLinear": 0.3,
}  # fmt: skip
_PIPE_BOOK = {
    "beamMaxSlope": 0, "graceFactor": 0.6, "minLastJustification": 0.0, "spacingNonLinear": 0.5, "spacingLinear": 0.25,
    "pageMarginLeft": 14, "spacingStaff": 8,
}  # fmt: skip
_TAGS = frozenset(("g", "path", "use", "rect", "polygon", "polyline", "ellipse", "text", "tspan"))
_ATTRIBUTES = frozenset((
    "class", "d", "transform", "x", "y", "width", "height", "rx", "ry", "cx", "cy", "points", "fill", "fill-opacity",
    "stroke-width", "stroke-linecap", "stroke-linejoin", "stroke-dasharray",
    "font-size", "font-style", "font-weight", "text-anchor", "visibility",
))  # fmt: skip
_PLAIN_SIGNS = str.maketrans(
    dict(zip("\ueca3\ueca5\ueca7\uecb7\ue1d3\ue1d5\ue1d7\ue1e7\ue260\ue261\ue262", "𝅗♩♪.𝅗♩♪.♭♮♯"))
    | dict(zip("\uea64\uea65\uea66\ue520\ue521\ue522\ue523\ue524\ue525\ue526", "♭♮♯pmfrszn"))
)
"""Signs within text need a music font. Those listed here become ordinary characters, and the others are left out."""
_MUSIC_FONT = re.compile("[\ue000-\uf8ff]")
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?")
_OUR_ID = re.compile(r"n\d+-\d+(?:[gt]\d+)?|b\d+")
_lock = threading.Lock()
_toolkit: Any = None


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Spot(NamedTuple):
    system: int
    box: Box
    """The box round a notehead, or round a bar's staff lines."""


@dataclass
class Drawing:
    systems: list[str] = field(default_factory=list)
    heights: list[float] = field(default_factory=list)
    spots: dict[str, Spot] = field(default_factory=dict)


class CannotEngrave(CoachError):
    """Verovio made nothing of a score."""


def draw(musicxml: str, width: float, pipes: bool, own_lines: bool) -> Drawing:
    """`width` is in pixels. With `own_lines`, lines begin where the score says, and not where they are full."""
    page_width = min(60000, max(300, round(width * UNITS_A_PIXEL / 10)))
    layout = {"breaks": "line" if own_lines else "auto", "pageWidth": page_width}
    options = _OPTIONS | (_PIPE_BOOK if pipes else {}) | layout
    drawing = Drawing()
    for page in _pages(musicxml, options):
        _add_system(drawing, page)
    return drawing


def prepared(score: Element, line_starts: Collection[int] | None) -> str:
    """Partwise MusicXML, changed where Verovio would misread it. Lines begin at `line_starts`, if they are given."""
    for part in score.findall("part"):
        for index, measure in enumerate(part.findall("measure")):
            measure[:] = [each for each in measure if each.tag not in ("print", "sound")]
            if line_starts is not None:
                measure.set("number", "")  # pipers count within the part, and print no numbers
                if index in line_starts:
                    measure.insert(0, Element("print", {"new-system": "yes"}))
            _break_before_hooks(measure)
    return tostring(score, encoding="unicode")


def _break_before_hooks(measure: Element) -> None:
    """Verovio takes no notice of which way a cut's beam points, but points it forward after a beam has ended."""
    notes = [note for note in measure.findall("note[beam]") if note.find("grace") is None]
    for note, following in zip(notes, notes[1:]):
        ways, beams = [beam.text for beam in following.findall("beam")], note.findall("beam")
        if "forward hook" in ways and beams[0].text == "continue":
            for beam in beams:
                note.remove(beam)
            for level, way in enumerate([*["continue"] * ways.index("forward hook"), "end"], 1):
                SubElement(note, "beam", number=str(level)).text = way


def _pages(musicxml: str, options: dict[str, object]) -> list[str]:
    """Render each page as SVG.

    One toolkit is shared, since making one loads its fonts. Verovio knows where they are only on its first thread.
    """
    global _toolkit
    with _lock:
        _toolkit = _toolkit or _new_toolkit()
        _toolkit.resetOptions()
        _toolkit.setOptions(options)
        if not _toolkit.loadData(musicxml):
            raise CannotEngrave("This score could not be engraved. Export it again from the program that made it.")
        return [_toolkit.renderToSVG(page) for page in range(1, _toolkit.getPageCount() + 1)]


def _new_toolkit() -> Any:
    import verovio

    verovio.enableLog(verovio.LOG_OFF)
    toolkit: Any = verovio.toolkit(False)  # its stubs do not know that setResourcePath answers
    fonts = str(files("verovio") / "data")
    if sys.platform == "win32" and not fonts.isascii():
        with suppress(locale.Error):  # Verovio hands the C library UTF-8, which Windows takes for its own code page
            locale.setlocale(locale.LC_CTYPE, ".UTF-8")
    if toolkit.setResourcePath(fonts) is False:
        raise CannotEngrave(f"The music fonts in {fonts} could not be read. Install livecoach again.")
    return toolkit


def _add_system(drawing: Drawing, page: str) -> None:
    root = fromstring(page.replace(' xmlns="http://www.w3.org/2000/svg"', "", 1))
    inner, glyphs = root.findall("svg")[0], root.findall("defs/g")
    music, system = inner.findall("g")[0], len(drawing.systems)
    _, _, width, height = map(float, inner.attrib["viewBox"].split())
    svg = Element(
        "svg", {"xmlns": "http://www.w3.org/2000/svg", "class": "engraved", "viewBox": inner.get("viewBox", "")}
    )
    definitions = SubElement(svg, "defs")
    for glyph in glyphs:
        # A hidden copy of a glyph serves as well as any, so every system on a page may call it by one name.
        SubElement(definitions, "g", id=_glyph_name(glyph.attrib["id"])).extend(glyph)
    for bar in music.iter("g"):
        if bar.get("class") == "measure" and _OUR_ID.fullmatch(bar.get("id", "")):
            _locate(bar, system, drawing.spots)
    _clean(music)
    for bar in music.iterfind(".//g[@class='measure'][@data-id]"):
        if spot := drawing.spots.get(name := bar.attrib["data-id"]):
            left, top, right, bottom = spot.box
            sizes = {"x": left, "y": top - 2.5 * SPACE, "width": right - left, "height": bottom - top + 5 * SPACE}
            area = {"class": "bar-area", "data-bar": name[1:]} | {key: f"{size:.0f}" for key, size in sizes.items()}
            bar.insert(0, Element("rect", area, fill="transparent"))
    SubElement(music, "g", {"class": "pencil"}).text = " "
    svg.append(music)
    drawing.systems.append(tostring(svg, encoding="unicode"))
    drawing.heights.append(height / width)


def _glyph_name(own: str) -> str:
    return f"glyph-{own.lstrip('#').partition('-')[0]}"


def _locate(bar: Element, system: int, spots: dict[str, Spot]) -> None:
    lines = [[*map(float, _NUMBER.findall(line.attrib["d"]))] for line in bar.iterfind("g[@class='staff']/path")]
    if lines:
        spots[bar.attrib["id"]] = Spot(system, Box(lines[0][0], lines[0][1], lines[0][2], lines[-1][3]))
    for note in bar.iter("g"):
        if _OUR_ID.fullmatch(note.get("id", "")) and (head := note.find("g[@class='notehead']/use")) is not None:
            x, y, scale, _ = map(float, _NUMBER.findall(head.attrib["transform"]))
            size = 250 * scale  # a glyph is drawn 250 units to the space
            spots[note.attrib["id"]] = Spot(system, Box(x, y - size / 2, x + 1.25 * size, y + size / 2))


def _clean(element: Element) -> None:
    """Keep only what draws. A score's own text, colours and links can then do nothing in a page."""
    own = element.attrib
    element.attrib = {name: value for name, value in own.items() if name in _ATTRIBUTES and "url" not in value}
    if _OUR_ID.fullmatch(own.get("id", "")):
        element.set("data-id", own["id"])
    if element.get("fill", "none") != "none":
        del element.attrib["fill"]
    if element.tag == "use":
        element.set("href", f"#{_glyph_name(own.get('href', ''))}")
    if element.text and _MUSIC_FONT.search(element.text):
        element.text = _MUSIC_FONT.sub("", element.text.translate(_PLAIN_SIGNS))
        element.set("font-size", f"{2.2 * SPACE:.0f}px")
    element[:] = [child for child in element if _draws(child)]
    for child in element:
        _clean(child)


def _draws(element: Element) -> bool:
    if element.tag == "g":
        return len(element) > 0 and "placeholder" not in element.get("class", "")
    return element.tag in _TAGS
