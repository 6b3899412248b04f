"""Bar a MIDI file as its page was: by its time signatures, with its pick-up, and with played-out repeats folded."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

from livecoach import limits
from livecoach.errors import FileError
from livecoach.formats.score.draft import Draft, check_notes
from livecoach.formats.score.repeats import Sign
from livecoach.music.note import ROUNDING_QUARTERS
from livecoach.music.tempo import TempoMark
from livecoach.music.tune import COMMON_TIME, LEFT, Bar, Metre, Written

_PICK_UP_REST = 0.5
"""A first bar that opens with this share of rest is a pick-up. Chosen."""
_CLEARLY_BETTER, _FEWEST_BARS_TO_TELL = 1.5, 7
"""Barlines are moved for an unmarked pick-up only if they then fall on this many times the weight of notes, in a file
of at least this many bars. Chosen."""
_BASS_WEIGHT = 2
_SHORTEST_REPEAT, _SHORTEST_WITH_ENDINGS, _LONGEST_ENDING = 8, 16, 2
"""The limits on a repeat that is folded, in bars.

Composers write out shorter repeats, and phrases that differ only in their cadence. Chosen.
"""
_MOST_CANDIDATES = 8


class _Span(NamedTuple):
    start: float
    quarters: float
    metre: Metre


class _Repeat(NamedTuple):
    length: int
    shared: int
    """The bars that are the same both times. The rest are a first ending."""


class FileChanges(NamedTuple):
    """What the file sets as it goes, each by its place."""

    metres: dict[float, Metre]
    sharps: dict[float, int]
    tempos: list[TempoMark]


def add_bars(draft: Draft, notes: list[Written], changes: FileChanges, is_exact: bool) -> None:
    """Add the notes to a draft as bars. They come in order, with their starts counted from the top of the file."""
    end = max(note.start + note.quarters for note in notes)
    metres = changes.metres or {0.0: COMMON_TIME}
    spans = _spans(metres, end)
    if is_exact and len(set(changes.metres.values())) == 1 and (lead := _unmarked_pick_up(notes, spans)):
        spans = _spans({0.0: spans[0].metre, lead: spans[0].metre}, end)
    spans = _from_first_note(_in_their_metres(spans), notes[0].start)
    draft.numbered = True
    _fold(draft, _filled(spans, notes, changes))


def _spans(metres: dict[float, Metre], end: float) -> list[_Span]:
    """Divide the time up to `end` into bars. A time signature opens a bar, even part-way through the one before."""
    places = sorted({0.0, *metres})
    spans: list[_Span] = []
    for start, limit in zip(places, [*places[1:], float("inf")]):
        metre, count = metres.get(start, COMMON_TIME), 0
        while (now := start + count * metre.quarters) < min(end, limit) - ROUNDING_QUARTERS:
            spans.append(_Span(now, min(metre.quarters, limit - now), metre))
            count += 1
            if len(spans) > limits.SCORE_BARS:
                raise FileError(f"it lasts more than {limits.SCORE_BARS:,} bars. Split it into shorter pieces.")
    return spans


def _unmarked_pick_up(notes: list[Written], spans: list[_Span]) -> float:
    """The length of a pick-up, if the file starts with a note and its long notes plainly fall off the barlines.

    It takes a bass to tell: in a melody alone, long notes are often off the beat.
    """
    bar = spans[0].metre.quarters
    is_regular = len(spans) >= _FEWEST_BARS_TO_TELL and all(span.quarters == bar for span in spans)
    bass = [note for note in notes if note.hand == LEFT]
    if notes[0].start or not is_regular or not bass or not bass[-1].start % bar:
        return 0.0
    longest = {(note.start, note.hand): note.quarters for note in sorted(notes, key=lambda note: note.quarters)}
    weights = defaultdict[float, float](float)
    for (start, hand), quarters in longest.items():
        weights[round(start % bar, 3)] += min(quarters, bar) * (_BASS_WEIGHT if hand == LEFT else 1)
    lead = max(weights, key=weights.__getitem__)
    needed = _CLEARLY_BETTER**2 if lead == bar / 2 else _CLEARLY_BETTER  # the middle of a bar is strong too
    return lead if weights[lead] > needed * weights[0.0] and lead % 0.125 == 0 else 0.0


def _in_their_metres(spans: list[_Span]) -> list[_Span]:
    """Give short bars the metre of their neighbours.

    Programs give a time signature of its own to a pick-up, a short last bar, and each half of a divided bar.
    """
    spans = list(spans)
    if len(spans) > 1 and spans[0].quarters < spans[1].metre.quarters:
        spans[0] = spans[0]._replace(metre=spans[1].metre)
    for at in range(1, len(spans)):
        metre, pair = spans[at - 1].metre, spans[at : at + 2]
        goes_on = at + 2 >= len(spans) or spans[at + 2].metre == metre
        halves = goes_on and abs(sum(span.quarters for span in pair) - metre.quarters) < ROUNDING_QUARTERS
        if halves or (len(pair) == 1 and pair[0].quarters < metre.quarters):
            spans[at : at + 2] = [span._replace(metre=metre) for span in pair]
    return spans


def _from_first_note(spans: list[_Span], start: float) -> list[_Span]:
    first, *rest = (span for span in spans if span.start + span.quarters > start + ROUNDING_QUARTERS / 2)
    if rest and start - first.start >= _PICK_UP_REST * first.metre.quarters:
        first = _Span(start, first.start + first.quarters - start, first.metre)
    return [first, *rest]


def _filled(spans: list[_Span], notes: list[Written], changes: FileChanges) -> list[Bar]:
    """Put the notes, keys and tempo marks into bars. A note that crosses a barline is tied."""
    starts, keys = [span.start - ROUNDING_QUARTERS for span in spans], sorted(changes.sharps)
    held: list[list[Written]] = [[] for _ in spans]
    marks: list[list[TempoMark]] = [[] for _ in spans]
    pieces = 0
    for note in notes:
        end = note.start + note.quarters
        for at in range(max(0, bisect_right(starts, note.start) - 1), len(spans)):
            start, bar_end = max(note.start, spans[at].start), spans[at].start + spans[at].quarters
            tied = end > bar_end + ROUNDING_QUARTERS
            quarters = round(min(end, bar_end) - start, 6)
            held[at].append(note._replace(start=round(start - spans[at].start, 6), quarters=quarters, tied=tied))
            check_notes(pieces := pieces + 1)
            if not tied:
                break
            note = note._replace(graces=(), marks=())
    for mark in changes.tempos:
        at = max(0, bisect_right(starts, mark.start) - 1)
        marks[at].append(mark._replace(start=max(0.0, round(mark.start - spans[at].start, 6))))
    bars = []
    for span, its_notes, its_marks in zip(spans, held, marks):
        key = bisect_right(keys, span.start + ROUNDING_QUARTERS)
        in_order = tuple(sorted(its_notes, key=lambda note: (note.start, note.midi)))
        sharps = changes.sharps[keys[key - 1]] if key else None
        bars.append(Bar(in_order, round(span.quarters, 6), span.metre, sharps=sharps, tempo_marks=tuple(its_marks)))
    return bars


def _fold(draft: Draft, bars: list[Bar]) -> None:
    names: dict[Hashable, int] = {}
    music = [names.setdefault((bar.quarters, *(note[:4] for note in bar.notes)), len(names)) for bar in bars]
    places = defaultdict[tuple[int, ...], list[int]](list)
    for at in range(len(bars)):
        places[tuple(music[at : at + _SHORTEST_REPEAT - 1])].append(at)
    numbers, at = _Numbers(draft), 0
    while at < len(bars):
        same = places[tuple(music[at : at + _SHORTEST_REPEAT - 1])]
        later = same[(first := bisect_right(same, at + _SHORTEST_REPEAT - 1)) : first + _MOST_CANDIDATES]
        repeat = next(filter(None, (_repeat(bars, music, at, other - at) for other in reversed(later))), None)
        if repeat is None:
            numbers.add(bars[at : at + 1])
            at += 1
            continue
        ending, second = at + repeat.shared, at + repeat.length + repeat.shared
        draft.mark(Sign.REPEAT_START)
        numbers.add(bars[at:ending])
        if repeat.shared < repeat.length:
            numbers.add_endings(bars[ending : at + repeat.length], bars[second : at + 2 * repeat.length])
        else:
            draft.mark(Sign.REPEAT_END)
        at += 2 * repeat.length


def _repeat(bars: list[Bar], music: list[int], at: int, length: int) -> _Repeat | None:
    again = music[at + length : at + 2 * length]
    shared = next((n for n, (a, b) in enumerate(zip(music[at : at + length], again)) if a != b), length)
    if len(again) < length or 2 * len(set(again)) <= length:  # an ostinato is no repeat
        return None
    if shared == length or (length >= _SHORTEST_WITH_ENDINGS and length - shared <= _LONGEST_ENDING):
        return _Repeat(length, shared)
    # With a pick-up, the last bar leads back the first time and on the second.
    first, second = (_first_half(bars[last]) for last in (at + length - 1, at + 2 * length - 1))
    return _Repeat(length, shared) if shared == length - 1 and first == second else None


def _first_half(bar: Bar) -> list[tuple[int, float]]:
    return [(note.midi, note.start) for note in bar.notes if note.start < bar.quarters / 2]


class _Numbers:
    """Adds bars to a draft. A pick-up is bar 0, and the halves of a divided bar share a number."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._number, self._lacking = -1, 0.0

    def add(self, bars: Sequence[Bar]) -> None:
        for bar in bars:
            lacking = bar.metre.quarters - bar.quarters
            if self._number < 0:
                self._number, self._lacking = (0 if lacking > ROUNDING_QUARTERS else 1), 0.0
            elif abs(bar.quarters - self._lacking) < ROUNDING_QUARTERS:
                self._lacking = 0.0
            else:
                self._number, self._lacking = self._number + 1, lacking
            self._draft.add_bar(replace(bar, number=self._number))

    def add_endings(self, first: Sequence[Bar], second: Sequence[Bar]) -> None:
        before = self._number, self._lacking
        self._draft.mark(Sign.TIMING, (1,))
        self.add(first)
        self._draft.mark(Sign.REPEAT_END)
        self._number, self._lacking = before
        self._draft.mark(Sign.TIMING, (2,))
        self.add(second)
        self._draft.mark(Sign.TIMING_END)
