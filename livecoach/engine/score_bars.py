"""Put playing into the bars of the tune that it followed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, groupby, pairwise
from statistics import median
from typing import NamedTuple

from livecoach.events import MelodyNoteSpan
from livecoach.music.tune import Bar, Tune

MOST_EXTRA = 4
"""Up to this many notes in a row that the score has no place for are still written in its bars. Chosen."""
FEWEST_PLACED = 4
"""The score's bars are used only where this many notes in a row are in its order. Chosen."""
LONGEST_SKIP = 4.0
"""This many quarters may be left out after a written note's end without beginning a new passage. Chosen."""
_FINEST = 240
_SHORTEST = Fraction(1, 16)


class FollowedSpans(NamedTuple):
    """Spans that follow one another on the page."""

    first: int
    times: list[Fraction]
    """When each span begins, and then when the last ends, in quarters from the start of the first bar."""
    bars: list[Bar]
    """The bars, which hold no notes yet. A change of part number begins a new part."""


def exact(quarters: float) -> Fraction:
    return Fraction(quarters).limit_denominator(_FINEST)


def tempo(spans: Sequence[MelodyNoteSpan], tune: Tune) -> float | None:
    """Measure beats a minute over eight notes at a time, since dots and cuts are not played as they are written."""
    placed = [(span.time_s, tune.notes[span.score_index].start) for span in spans if span.score_index is not None]
    paces = [(b[1] - a[1]) / (b[0] - a[0]) for a, b in zip(placed, placed[8:]) if b[1] > a[1] and b[0] > a[0]]
    return round(60 * median(paces) / tune.metre.beat_quarters) or None if paces else None


def passages(
    spans: Sequence[MelodyNoteSpan],
    lengths: Sequence[Fraction],
    tune: Tune,
    by_ear: Callable[[int, int], Iterable[FollowedSpans]],
) -> Iterator[FollowedSpans]:
    """Divide the spans into barred passages.

    `lengths` holds each span's length as heard. `by_ear(first, stop)` bars the spans that the score cannot.
    """
    done = 0
    for run in _runs(spans, tune):
        if len(run) >= FEWEST_PLACED:
            yield from by_ear(done, min(run))
            yield _passage(run, lengths, tune)
            done = max(run) + 1
    yield from by_ear(done, len(spans))


def _runs(spans: Sequence[MelodyNoteSpan], tune: Tune) -> Iterator[dict[int, int]]:
    """Yield the stretches that go forward through the score. Each maps its placed spans to their score indexes."""
    run: dict[int, int] = {}
    for at, span in enumerate(spans):
        if span.score_index is None:
            continue
        if run:
            before = next(reversed(run))
            last, note = tune.notes[run[before]], tune.notes[span.score_index]
            ahead, extras = note.start - last.start, at - before - 1
            if -1 < ahead < _SHORTEST * (extras + 1) and extras < MOST_EXTRA:  # the rest of a chord, or played again
                continue
            if not (0 < ahead <= last.quarters + LONGEST_SKIP and extras <= MOST_EXTRA):
                yield run
                run = {}
        run[at] = span.score_index
    yield run


def _passage(run: dict[int, int], lengths: Sequence[Fraction], tune: Tune) -> FollowedSpans:
    """Time and bar one run. A bar has the rhythm heard if that fills it exactly, and otherwise the written one."""
    opening, closing = tune.notes[run[min(run)]], tune.notes[run[max(run)]]
    zero = tune.bar_starts[opening.step]
    written = {at: exact(tune.notes[index].start - zero) for at, index in run.items()}
    written[max(run) + 1] = exact(closing.start + closing.quarters - zero)
    firsts = [next(group) for _, group in groupby(run, key=lambda at: tune.notes[run[at]].step)] + [max(run) + 1]
    times: list[Fraction] = []
    for low, high in pairwise(firsts):
        heard = list(accumulate(lengths[low:high], initial=written[low]))
        barline = exact(tune.bar_starts[tune.notes[run[low]].step + 1] - zero)
        if heard[-1] == written[high] and heard[-2] < barline:
            times += heard[:-1]
        else:
            for at, following in pairwise(at for at in range(low, high + 1) if at in written):
                times += _shared(written[at], written[following], following - at)
    times.append(written[max(run) + 1])
    return FollowedSpans(min(run), times, list(_bars(tune, opening.step, zero + float(times[-1]))))


def _shared(start: Fraction, end: Fraction, notes: int) -> list[Fraction]:
    """Return when each note starts. Extra notes take the end of the written one, in values that need no tuplet."""
    each = Fraction(1)
    while each * notes > end - start:
        each /= 2
    return [start, *(end - each * left for left in range(notes - 1, 0, -1))]


def _empty(bar: Bar, part: int) -> Bar:
    return Bar((), bar.quarters, bar.metre, part, bar.number, sharps=bar.sharps)


def _bars(tune: Tune, step: int, end: float) -> Iterator[Bar]:
    """Yield empty bars. A repeat is written out as a new part, and a bar that a timing splits is joined up."""
    bar, part = _empty(tune.bars[tune.order[step]], 1), 1
    for later in range(step + 1, len(tune.order)):
        if tune.bar_starts[later] >= end - 1e-3:
            break
        last, following = tune.bars[tune.order[later - 1]], tune.bars[tune.order[later]]
        opens_part = following.number < last.number or (following.part != last.part and following.number <= 1)
        has_room = bar.quarters + following.quarters <= bar.metre.quarters + 1e-3
        if following.number == last.number and has_room and not opens_part:
            bar = replace(bar, quarters=bar.quarters + following.quarters)
        else:
            yield bar
            part += opens_part
            bar = _empty(following, part)
    yield bar
