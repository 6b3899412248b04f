"""The shipped `conventions.json`."""

from msgspec import Struct

from livecoach.models.conventions import Conventions, LineConventions

FORMAT = 1


class StoredLine(Struct):
    openings: dict[str, list[float]]
    signs: dict[str, list[float]]


class StoredConventions(Struct):
    format: int
    styles: tuple[str, ...]
    weights: dict[str, list[float]]
    lines: dict[str, StoredLine]


def to_stored(conventions: Conventions) -> StoredConventions:
    lines = {metre: StoredLine(line.openings, line.signs) for metre, line in conventions.lines.items()}
    return StoredConventions(format=FORMAT, styles=conventions.styles, weights=conventions.weights, lines=lines)


def from_stored(stored: StoredConventions) -> Conventions:
    lines = {metre: LineConventions(line.openings, line.signs) for metre, line in stored.lines.items()}
    return Conventions(stored.styles, stored.weights, lines)
