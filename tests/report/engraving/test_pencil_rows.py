"""Marks under the staff keep out of each other's way."""

import re
from itertools import accumulate

import pytest

from livecoach.report.engraving import pencil
from livecoach.report.engraving.marks import Shape
from livecoach.report.engraving.systems import Box


def heights(shape):
    """Of each corner of the shape's path."""
    svg = pencil._SHAPES[shape].draw(pencil._Place(Box(0, 0, 200, 180), Box(0, 0, 9000, 720), 9000))
    y, scale, strokes = re.search(r'translate\(\S+ (\S+)\) scale\((\S+)\)" d="(.*)"', svg).groups()
    steps = (int(step.split()[-1]) for verb, step in re.findall(r"([a-z])([^a-z]+)", strokes) if verb != "h")
    return [float(y) + float(scale) * each for each in accumulate(steps)]


@pytest.mark.parametrize("along", [Shape.FASTER, Shape.SLOWER, Shape.BRACKET])
def test_arrows_and_brackets_run_beneath_the_carets_and_ticks(along):
    assert min(heights(along)) > max(heights(Shape.CARET) + heights(Shape.TICK))
