"""Gather a line of sounds and signs into bars, and lay other voices over them."""

from bisect import bisect_right
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from livecoach.formats.score.repeats import BAR_LINES, RepeatMark, Sign
from livecoach.music.note import ROUNDING_QUARTERS
from livecoach.music.tempo import TempoMark
from livecoach.music.tune import COMMON_TIME, Bar, Metre, Written


@dataclass
class DraftNote:
    """A note, chord or rest in a single line of music. Dots, ties and triplets may still change it."""

    pitches: tuple[int, ...]
    quarters: float
    graces: tuple[int, ...] = ()
    forms: tuple[str, ...] = ()
    tied: bool = False
    tied_pitches: tuple[int, ...] = ()
    """The pitches that are tied, where only some of a chord is."""
    marks: frozenset[str] = frozenset()
    dynamic: str = ""
    spellings: tuple[str, ...] = ()


class KeySignature(NamedTuple):
    sharps: int | None


@dataclass(frozen=True)
class Overlay:
    """Go back to the start of the bar, for another line on the same staff."""


DraftItem = DraftNote | Bar | RepeatMark | Metre | KeySignature | TempoMark | Overlay


@dataclass
class DraftPage:
    bars: list[Bar] = field(default_factory=list)
    """The bars, cut at every sign."""
    layout: list[int | RepeatMark] = field(default_factory=list)
    """Indexes into `bars`, with the signs between them."""
    places: list[tuple[int, float]] = field(default_factory=list)
    """For each of `bars`: how many whole bars come before it, and how far into its own it begins."""

    def overlay(self, other: "DraftPage", staff: int, voice: str) -> None:
        """Add another voice bar by bar, so that a miscounted bar puts out no other."""
        for bar, (count, offset) in zip(other.bars, other.places):
            if not self.places or count > self.places[-1][0]:
                self.layout += [len(self.bars), RepeatMark(Sign.BAR)]
                self.bars.append(replace(bar, notes=(), tempo_marks=()))
                self.places.append((count, 0.0))
            added: dict[int, list[Written]] = {}
            for note in bar.notes:
                at, start = self._find(count, offset + note.start)
                added.setdefault(at, []).append(note._replace(start=start, staff=staff, voice=voice + note.voice))
            for at, notes in added.items():
                every = sorted((*self.bars[at].notes, *notes), key=lambda note: (note.start, note.midi))
                self.bars[at] = replace(self.bars[at], notes=tuple(every))
            at, end = self._find(count, offset + bar.quarters - 2 * ROUNDING_QUARTERS)
            if end > self.bars[at].quarters:
                self.bars[at] = replace(self.bars[at], quarters=round(end + 2 * ROUNDING_QUARTERS, 6))
            for mark in bar.tempo_marks if staff > 1 else ():
                at, start = self._find(count, offset + mark.start)
                if mark.kind != "pause" and all(each.start != start for each in self.bars[at].tempo_marks):
                    marks = (*self.bars[at].tempo_marks, mark._replace(start=start))
                    self.bars[at] = replace(self.bars[at], tempo_marks=marks)

    def _find(self, count: int, offset: float) -> tuple[int, float]:
        at = bisect_right(self.places, (count, offset + ROUNDING_QUARTERS)) - 1
        return at, max(0.0, round(offset - self.places[at][1], 6))


def page_of(items: list[DraftItem]) -> DraftPage:
    builder = _Builder(next((item for item in items if isinstance(item, Metre)), None))
    for item in [*items, RepeatMark(Sign.BAR)]:
        builder.take(item)
    if not builder.metre and builder.page.bars:
        builder.page.bars = _with_guessed_metre(builder.page.bars)
    return builder.page


class _Builder:
    def __init__(self, metre: Metre | None) -> None:
        self.page, self.metre = DraftPage(), metre
        self._sharps: int | None = None
        self._notes: list[Written] = []
        self._tempo_marks: list[TempoMark] = []
        self._now = self._longest = self._offset = 0.0
        self._count = self._layer = 0

    def take(self, item: DraftItem) -> None:
        match item:
            case DraftNote():
                self._sound(item)
            case RepeatMark():
                self._cut(item)
            case Metre():
                self.metre = item
            case KeySignature():
                self._sharps = item.sharps
            case TempoMark():
                self._tempo_marks.append(item._replace(start=round(self._now, 6)))
            case Overlay():
                self._longest, self._now, self._layer = max(self._longest, self._now), 0.0, self._layer + 1
            case Bar():
                self._add(item)
                self.metre = item.metre

    def _sound(self, sound: DraftNote) -> None:
        start, marks = round(self._now, 6), tuple(sorted(sound.marks))
        for at, midi in enumerate(sound.pitches):
            self._notes.append(
                Written(
                    midi,
                    start,
                    sound.quarters,
                    graces=() if at else sound.graces,
                    forms=sound.forms,
                    tied=sound.tied or midi in sound.tied_pitches,
                    voice=f"&{self._layer}" if self._layer else "",
                    marks=marks,
                    dynamic=sound.dynamic,
                    spelling=sound.spellings[at] if sound.spellings else "",
                )
            )
        if "fermata" in marks and not sound.pitches:
            self._tempo_marks.append(TempoMark(start, "pause"))
        self._now += sound.quarters

    def _cut(self, mark: RepeatMark) -> None:
        if quarters := round(max(self._now, self._longest), 6):
            notes = sorted(self._notes, key=lambda note: note.start)
            metre, marks = self.metre or COMMON_TIME, tuple(self._tempo_marks)
            self._add(Bar(tuple(notes), quarters, metre, sharps=self._sharps, tempo_marks=marks))
            self._notes, self._tempo_marks, self._now, self._longest, self._layer = [], [], 0.0, 0.0, 0
        self.page.layout.append(mark)
        if mark.sign in BAR_LINES and self._offset:
            self._count, self._offset = self._count + 1, 0.0

    def _add(self, bar: Bar) -> None:
        self.page.layout.append(len(self.page.bars))
        self.page.bars.append(bar)
        self.page.places.append((self._count, self._offset))
        self._offset += bar.quarters


def _with_guessed_metre(bars: list[Bar]) -> list[Bar]:
    usual = sorted(bar.quarters for bar in bars)[len(bars) // 2]
    metre = {2: Metre(2, 4), 3: Metre(6, 8), 4.5: Metre(9, 8), 6: Metre(12, 8)}.get(usual, COMMON_TIME)
    return [replace(bar, metre=metre) for bar in bars]
