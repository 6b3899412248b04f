"""An address as a QR code, for a tablet's camera. It is black on white whatever the colours round it."""

import io

import segno
from rich.text import Text

_MARGIN = 2
"""The margin in a terminal, in modules. The standard asks for 4, which would not fit 24 lines."""
_HALVES = {(False, False): " ", (True, False): "▀", (False, True): "▄", (True, True): "█"}
"""The character for two modules, keyed by whether the upper and the lower are dark."""


def picture(address: str) -> bytes:
    """Return the code as SVG, to be scaled to any size."""
    svg = io.BytesIO()
    segno.make_qr(address).save(svg, kind="svg", light="#fff", omitsize=True)
    return svg.getvalue()


def in_characters(address: str) -> Text:
    rows = [[bool(dark) for dark in row] for row in segno.make_qr(address).matrix_iter(border=_MARGIN)]
    rows.append([False] * len(rows))
    lines = ("".join(_HALVES[pair] for pair in zip(upper, lower)) for upper, lower in zip(rows[::2], rows[1::2]))
    return Text("\n", no_wrap=True).join(Text(line, "#000000 on #ffffff") for line in lines)
