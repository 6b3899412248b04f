"""Places in a tune: what they are called, which notes some bars hold, and where an excerpt lies in the whole."""

from itertools import groupby, pairwise

from livecoach.errors import CoachError
from livecoach.music.figures import figures
from livecoach.music.hands import titled
from livecoach.music.tune import Bar, Tune

_TICKS = 96
"""Score times are compared in these parts of a quarter, which hold triplets exactly."""


def part_name(tune: Tune, part: int) -> str:
    """Return "part 2", or nothing for music whose bars are counted straight through."""
    return f"part {part}" if tune.is_in_parts else ""


def bar_name(tune: Tune, bar: Bar) -> str:
    """Return "part 2, bar 3", or "bar 3"."""
    return _within(tune, bar.part, bar.name)


def _within(tune: Tune, part: int, bars: str) -> str:
    return ", ".join(filter(None, (part_name(tune, part), bars)))


def span_name(tune: Tune, first: int, last: int) -> str:
    """Name the bars from one score index to another: "part 1, bars 3-4". A pick-up belongs to the bar after it."""
    opening, closing = tune.bars[tune.notes[first].bar], tune.bars[tune.notes[last].bar]
    if opening.part != closing.part:
        return f"{bar_name(tune, opening)} to {bar_name(tune, closing)}"
    steps = tune.order[tune.notes[first].step : tune.notes[last].step + 1]
    if any(after <= before for before, after in pairwise(steps)):
        return f"{bar_name(tune, opening)}, round the repeat to {closing.name}"
    late = tune.notes[first].written.start >= opening.metre.quarters / 2 or not opening.number
    low = min(closing.number, opening.number + 1 if late else opening.number)
    return _within(tune, closing.part, closing.name if low == closing.number else f"bars {low}-{closing.number}")


def between(tune: Tune, first: int, last: int) -> Tune:
    """Cut out the notes from one score index to another, and title them by their bars."""
    whole = titled(tune.passage.title, tune.passage.hand)
    return tune.excerpt(first, last, f"{whole}, {span_name(tune, first, last)}")


def span_of_bars(tune: Tune, first_bar: int, last_bar: int) -> tuple[int, int]:
    """Return the first and last score index on the shortest way from one of `tune.bars` to another."""
    ways, opening = [], None
    for step, bar in enumerate(tune.order):
        if bar == first_bar:
            opening = step
        if bar == last_bar and opening is not None:
            ways.append(range(opening, step + 1))
    steps = min(ways, key=len, default=range(0))
    if not (found := [at for at, note in enumerate(tune.notes) if note.step in steps]):
        raise CoachError("No note begins in those bars. Choose others to loop.")
    return found[0], found[-1]


def span_of_numbers(tune: Tune, part: int, first: int = 0, last: int | None = None) -> tuple[int, int]:
    """Return the span of the bars that a player names by part and number, with any first timing and no repeat."""
    found: list[int] = []
    for index in (index for (_, index), _ in groupby(tune.notes, key=lambda note: (note.step, note.bar))):
        bar = tune.bars[index]
        is_named = bar.part == part and first <= bar.number <= (bar.number if last is None else last)
        if found and not (is_named and index > found[-1]):
            break
        found += [index] * is_named
    if not found:
        parts = f"Its parts are 1 to {max(bar.part for bar in tune.bars)}; " if tune.is_in_parts else ""
        raise CoachError(f"{tune.title} has no such bars. {parts}`livecoach tunes show` lists the bars.")
    return span_of_bars(tune, found[0], found[-1])


def indexes_in(whole: Tune, piece: Tune) -> list[int] | None:
    """Return the score index in `whole` of each note of `piece`, or None if it was not cut from that tune."""
    if piece.passage.tune_id != whole.passage.tune_id:
        return None
    indexes, later = {}, piece.passage.start - whole.passage.start
    for at, note in enumerate(whole.notes):
        start = note.start
        for written in (note.written, *note.tied_to):  # an excerpt may begin in the middle of a tie
            indexes[round(start * _TICKS), written.midi, written.voice] = at
            start += written.quarters
    sought = [(round((note.start + later) * _TICKS), note.midi, note.written.voice) for note in piece.notes]
    return [indexes[each] for each in sought] if indexes.keys() >= set(sought) else None


def moments_to_play(tune: Tune) -> list[list[int]]:
    """Return the score indexes of each note or chord that must be struck.

    Cue notes and hidden ones may be left out, and the second half of a tremolo comes with its first.
    """
    halves = {at for at, figure in figures(tune).items() if figure.start < tune.notes[at].start}
    wanted = [at for at, note in enumerate(tune.notes) if not note.optional and at not in halves]
    return [chord for _, chord in tune.moments(wanted or range(len(tune.notes)))]
