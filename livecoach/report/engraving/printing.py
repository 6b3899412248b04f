"""Tunes to print: an HTML page that breaks into sheets, or one SVG picture."""

from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path

from livecoach import files
from livecoach.errors import FileError
from livecoach.music.tune import Tune
from livecoach.report.engraving import pencil
from livecoach.report.engraving.staff import USUAL_WIDTH, engrave

_MARGIN_PX, _HEADING_PX, _BETWEEN_PX = 30, 70, 30
_TITLE_CHARACTERS = 55
"""A title of this many characters fits across the picture at full size."""
_PAGE_CSS = """
@page { margin: 14mm; }
body { max-width: 62rem; margin: 2rem auto; padding: 0 1rem; color: #000; background: #fff; }
section { margin-bottom: 2rem; font-family: Georgia, serif; }
section.short { break-inside: avoid; }
header { display: grid; grid-template-columns: 1fr 1fr; break-inside: avoid; break-after: avoid; }
h1 { grid-column: 1 / 3; margin: 0; font-size: 1.5rem; text-align: center; overflow-wrap: anywhere; }
header p { margin: 0.3rem 0; font-style: italic; }
header p + p { text-align: right; }
@media print { body { max-width: none; margin: 0; padding: 0; } }
"""
_PAGE_HEIGHT = 1.3
"""The height of music that fits on a sheet, over its width. A shorter tune is kept on one sheet."""


def _about(tune: Tune) -> str:
    return ", ".join(filter(None, (tune.kind, f"{tune.bpm:.0f} beats a minute" if tune.bpm else "")))


def html(tunes: Sequence[Tune]) -> str:
    sections = []
    for tune in tunes:
        engraving = engrave(tune)
        heading = f"<h1>{escape(tune.title)}</h1><p>{escape(_about(tune))}</p><p>{escape(tune.composer)}</p>"
        size = "short" if sum(engraving.heights) < _PAGE_HEIGHT else "long"
        sections.append(f'<section class="{size}"><header>{heading}</header>\n{"".join(engraving.systems)}</section>\n')
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(', '.join(tune.title for tune in tunes))}</title>\n"
        f"<style>{_PAGE_CSS}{pencil.CSS}</style>\n<body>\n{''.join(sections)}</body></html>\n"
    )


def svg(tunes: Sequence[Tune]) -> str:
    """Drawing programs read little CSS, so the ink is given by attributes."""
    parts, y, right = [], float(_MARGIN_PX), _MARGIN_PX + USUAL_WIDTH
    for tune in tunes:
        size = 26 * min(1.0, _TITLE_CHARACTERS / max(1, len(tune.title)))
        parts += [
            _text(tune.title, (_MARGIN_PX + right) / 2, y + 26, "middle", f'font-size="{size:.0f}" font-weight="bold"'),
            _text(_about(tune), _MARGIN_PX, y + 56, "start", 'font-size="16" font-style="italic"'),
            _text(tune.composer, right, y + 56, "end", 'font-size="16" font-style="italic"'),
        ]
        y += _HEADING_PX
        engraving = engrave(tune)
        for system, height in zip(engraving.systems, engraving.heights):
            place = f'x="{_MARGIN_PX}" y="{y:.0f}" width="{USUAL_WIDTH}" height="{height * USUAL_WIDTH:.0f}"'
            inked = system.replace(' stroke-width="', ' stroke="#000" stroke-width="')
            inked = inked.replace('fill="transparent"', 'fill="none"')
            parts.append(inked.replace("<svg ", f"<svg {place} ", 1))
            y += height * USUAL_WIDTH
        y += _BETWEEN_PX
    width = right + _MARGIN_PX
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {y:.0f}" font-family="Times, serif">\n'
        f'<rect width="{width}" height="{y:.0f}" fill="#fff"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )


def _text(words: str, x: float, y: float, anchor: str, font: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" {font}>{escape(files.printable(words))}</text>'


_WRITERS: dict[str, Callable[[Sequence[Tune]], str]] = {".html": html, ".htm": html, ".svg": svg}


def write(tunes: Sequence[Tune], path: Path) -> None:
    if path.suffix.lower() not in _WRITERS:
        raise FileError(f"Cannot tell what to write to {path}. End its name in .html or .svg.")
    files.write_bytes(path, _WRITERS[path.suffix.lower()](tunes).encode(errors="replace"))
