"""A way of playing: part of a profile, and the shipped `expression.json`."""

import math

from msgspec import Struct

from livecoach.models.expression.pipes import PipeStyle
from livecoach.models.expression.style import Expression, KeyboardStyle
from livecoach.store.schemas.common import Number

FORMAT = 1
_SHARPEST_DOT_RATIO = 10
_LONGEST_S = 30
_FEATURES = 16
"""The weights in a row of a keyboard network. Timing has one more, for the note before."""
_LOUDNESS_BASES = 11


class StoredPipeStyle(Struct):
    dot_ratio: Number = 3.0
    parts_s: dict[str, list[Number]] = {}
    early: dict[str, Number] = {}
    beat_s: Number = 0.75


class StoredKeyboardStyle(Struct):
    """A keyboard style, which must have all of its fields or none."""

    tempo: dict[str, list[Number]] = {}
    timing: dict[str, list[Number]] = {}
    articulation: dict[str, list[Number]] = {}
    loudness: list[Number] = []
    stiffness: Number = 0


class StoredExpression(Struct):
    pipes: dict[str, StoredPipeStyle] = {}
    keyboard: StoredKeyboardStyle | bool | None = None
    """The keyboard style, if any. In a file written by hand, `false` and `{}` also mean none."""


class StoredExpressionFile(Struct):
    format: int
    credit: str = ""
    pipes: dict[str, StoredPipeStyle] = {}
    keyboard: StoredKeyboardStyle | None = None


def to_stored(expression: Expression) -> StoredExpression:
    return StoredExpression(pipes=_pipes_to_stored(expression), keyboard=_keyboard_to_stored(expression.keyboard))


def to_stored_file(expression: Expression, credit: str) -> StoredExpressionFile:
    pipes, keyboard = _pipes_to_stored(expression), _keyboard_to_stored(expression.keyboard)
    return StoredExpressionFile(format=FORMAT, credit=credit, pipes=pipes, keyboard=keyboard)


def from_stored(stored: StoredExpression | StoredExpressionFile) -> Expression:
    return Expression(
        pipes={genre: _pipe_style_from_stored(style) for genre, style in stored.pipes.items()},
        keyboard=_keyboard_from_stored(stored.keyboard),
    )


def _pipes_to_stored(expression: Expression) -> dict[str, StoredPipeStyle]:
    return {
        genre: StoredPipeStyle(dot_ratio=style.dot_ratio, parts_s=style.parts_s, early=style.early, beat_s=style.beat_s)
        for genre, style in expression.pipes.items()
    }


def _pipe_style_from_stored(stored: StoredPipeStyle) -> PipeStyle:
    lengths_s = [stored.beat_s, *(length_s for parts_s in stored.parts_s.values() for length_s in parts_s)]
    if not (
        1 <= stored.dot_ratio <= _SHARPEST_DOT_RATIO
        and all(0 < length_s < _LONGEST_S for length_s in lengths_s)
        and all(0 <= share <= 1 for share in stored.early.values())
    ):
        raise ValueError("its piping style is out of range")
    return PipeStyle(dot_ratio=stored.dot_ratio, parts_s=stored.parts_s, early=stored.early, beat_s=stored.beat_s)


def _keyboard_to_stored(style: KeyboardStyle | None) -> StoredKeyboardStyle | None:
    if style is None:
        return None
    return StoredKeyboardStyle(
        tempo=style.tempo,
        timing=style.timing,
        articulation=style.articulation,
        loudness=style.loudness,
        stiffness=style.stiffness,
    )


def _keyboard_from_stored(stored: StoredKeyboardStyle | bool | None) -> KeyboardStyle | None:
    if not stored or stored == StoredKeyboardStyle():
        return None
    if not (
        isinstance(stored, StoredKeyboardStyle)
        and _is_network(stored.tempo, _FEATURES)
        and _is_network(stored.timing, _FEATURES + 1)
        and _is_network(stored.articulation, _FEATURES)
        and _is_row(stored.loudness, _LOUDNESS_BASES)
        and stored.stiffness > 0
    ):
        raise ValueError("its keyboard style is not whole")
    return KeyboardStyle(
        tempo=stored.tempo,
        timing=stored.timing,
        articulation=stored.articulation,
        loudness=stored.loudness,
        stiffness=stored.stiffness,
    )


def _is_network(network: dict[str, list[Number]], size: int) -> bool:
    return "" in network and all(_is_row(weights, size) for weights in network.values())


def _is_row(weights: list[Number], size: int) -> bool:
    return len(weights) == size and all(map(math.isfinite, weights))
