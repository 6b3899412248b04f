"""What the score writers share: bars cut into voices, and voices into note values that can be drawn and beamed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from livecoach.formats.score.draft import PICK_UP_SHARE
from livecoach.music.tune import Bar, Tune, Written

_FINEST = 240
"""The largest denominator of a time, in quarters. Chosen."""
_SHORTEST = Fraction(1, 32)
_PLAIN = [Fraction(4, 2**halvings) for halvings in range(8)]
_VALUES = sorted([*_PLAIN, *(value * 3 / 2 for value in _PLAIN[:-1])], reverse=True)
"""The lengths that longer ones are built from, in quarters."""
_SINGLE = frozenset([*_VALUES, *(value * 7 / 4 for value in _PLAIN[:-2])])
"""The lengths that one note can show."""
_LARGEST_TUPLET = 15
_ZERO = Fraction(0)


def note_id(bar: int, at: int) -> str:
    """The id of `tune.bars[bar].notes[at]`. The ids of its gracenotes and tied pieces begin with it."""
    return f"n{bar}-{at}"


def grace_id(note: str, at: int) -> str:
    return f"{note}g{at}"


def bar_id(bar: int) -> str:
    return f"b{bar}"


class Head(NamedTuple):
    """One notehead. A written note has several if no one value shows its length."""

    id: str
    note: Written
    tied: bool = False
    """Whether the head is tied on into the next head of this pitch."""
    held: bool = False
    """Whether the head is tied from the one before."""
    piece: int = 0

    @property
    def owner(self) -> str:
        """The written note's own id."""
        return self.id.partition("t")[0]

    def next_piece(self) -> "Head":
        return self._replace(id=f"{self.owner}t{self.piece + 1}", held=True, piece=self.piece + 1)


@dataclass(slots=True)
class Glyph:
    """A note or a chord; with no heads, a rest."""

    heads: tuple[Head, ...]
    start: Fraction
    quarters: Fraction
    drawn: Fraction
    """The length that the glyph's shape shows."""
    ratio: tuple[int, int] | None = None
    """The ratio of the glyph's tuplet, if it is in one: so many notes in the time of so many."""
    tuplet: int = 0
    """On the first note of a tuplet, how many notes it holds."""
    ends_tuplet: bool = False
    beamed: bool = False
    """Whether a beam joins the glyph to the next."""

    @property
    def pitches(self) -> tuple[int, ...]:
        return tuple(head.note.midi for head in self.heads)

    @property
    def tied(self) -> bool:
        return any(head.tied for head in self.heads)

    @property
    def graced(self) -> list[Head]:
        """The heads whose gracenotes stand before the glyph.

        Of heads with the same gracenotes, only the first counts.
        """
        distinct = {head.note.graces: head for head in reversed(self.heads) if head.note.graces and not head.piece}
        return list(distinct.values())[::-1]

    @property
    def graces(self) -> tuple[int, ...]:
        return tuple(midi for head in self.graced for midi in head.note.graces)

    @property
    def dots(self) -> int:
        return {3: 1, 6: 1, 7: 2}.get(self.drawn.numerator, 0)

    @property
    def value(self) -> int:
        """The note value: 4 for a crotchet, 8 for a quaver."""
        return (4, 6, 7)[self.dots] * self.drawn.denominator // self.drawn.numerator

    @property
    def beams(self) -> int:
        return max(0, self.value.bit_length() - 3) if self.heads else 0


@dataclass
class Measure:
    bar: Bar
    quarters: Fraction
    offset: Fraction
    """How far into a whole bar the measure begins, as a pick-up does."""
    voices: dict[tuple[int, int], list[Glyph]] = field(default_factory=dict)
    """The glyphs by staff, and by voice from 0 within it. Each voice is filled out with rests."""


class _Sound(NamedTuple):
    start: Fraction
    end: Fraction
    heads: tuple[Head, ...]


@lru_cache(maxsize=4096)
def _exact(quarters: float) -> Fraction:
    return Fraction(quarters).limit_denominator(_FINEST)


def staves(tune: Tune) -> list[int]:
    """The staves that have any notes."""
    return sorted({note.staff for bar in tune.bars for note in bar.notes}) or [1]


def measures(tune: Tune) -> list[Measure]:
    """Lay out a measure for each bar, in the order of the page."""
    used, ties = staves(tune), _ties(tune)
    held, laid_out = set(ties.values()), []
    carried: list[_Sound] = []
    for index, (bar, offset) in enumerate(zip(tune.bars, offsets(tune))):
        sounds = carried
        for at, note in enumerate(bar.notes):
            name, start = note_id(index, at), _exact(note.start)
            end = max(start + _SHORTEST, _exact(note.start + note.quarters))
            sounds.append(_Sound(start, end, (Head(name, note, tied=name in ties, held=name in held),)))
        length = max([_exact(bar.quarters), _SHORTEST, *(sound.start + _SHORTEST for sound in sounds)])
        sounds, carried = _cut_at(length, sounds, is_last=index + 1 == len(tune.bars))
        measure = Measure(bar, length, offset)
        for number, staff in enumerate(used, 1):
            for voice, line in enumerate(_voices([each for each in sounds if each.heads[0].note.staff == staff])):
                measure.voices[number, voice] = _glyphs(line, measure)
        laid_out.append(measure)
    return laid_out


def _ties(tune: Tune) -> dict[str, str]:
    """The id of each note whose tie reaches another on the page, and that other's."""
    ties: dict[str, str] = {}
    waiting: dict[tuple[int, int, float], str] = {}
    now = 0.0
    for index, bar in enumerate(tune.bars):
        for at, note in enumerate(bar.notes):
            if waiting and (first := waiting.pop((note.staff, note.midi, round(now + note.start, 2)), None)):
                ties[first] = note_id(index, at)
            if note.tied:
                waiting[note.staff, note.midi, round(now + note.start + note.quarters, 2)] = note_id(index, at)
        now += bar.quarters
    return ties


def offsets(tune: Tune) -> list[Fraction]:
    """How far into a whole bar each bar begins.

    A short bar goes on from a short one played before it. Failing that, a very short one leads to the next.
    """
    before = dict(reversed(list(zip(tune.order[1:], tune.order))))
    found: list[Fraction] = []
    for index, bar in enumerate(tune.bars):
        whole, length, last = _exact(bar.metre.quarters), _exact(bar.quarters), before.get(index, index)
        reached = found[last] + _exact(tune.bars[last].quarters) if last < index else whole
        opens_part = index == 0 or tune.bars[index - 1].part != bar.part
        closes_part = index + 1 == len(tune.bars) or tune.bars[index + 1].part != bar.part
        if length >= whole:
            found.append(_ZERO)
        elif reached + length <= whole and not opens_part:
            found.append(reached)
        elif bar.number == 0 or (opens_part and not closes_part and length < PICK_UP_SHARE * whole):
            found.append(whole - length)
        else:
            found.append(_ZERO)
    return found


def _cut_at(barline: Fraction, sounds: list[_Sound], is_last: bool) -> tuple[list[_Sound], list[_Sound]]:
    """What stands in this bar, and what is tied over into the next: a MIDI score's notes take no heed of bars."""
    inside, over = [], []
    for sound in sounds:
        if sound.end - barline >= _SHORTEST and not is_last:
            (head,) = sound.heads
            pieces = len(list(_values(barline - sound.start)))
            over.append(_Sound(_ZERO, sound.end - barline, (head._replace(piece=head.piece + pieces).next_piece(),)))
            inside.append(_Sound(sound.start, barline, (head._replace(tied=True),)))
        else:
            inside.append(sound._replace(end=min(sound.end, barline)))
    return inside, over


def _voices(sounds: list[_Sound]) -> list[list[_Sound]]:
    """Share sounds out among voices.

    Notes of one voice and length make a chord. Those that overlap in any other way take a voice of their own.
    """
    chords: dict[tuple[str, Fraction, Fraction], list[Head]] = defaultdict(list)
    for sound in sounds:
        chords[sound.heads[0].note.voice, sound.start, sound.end] += sound.heads
    named: dict[str, list[list[_Sound]]] = defaultdict(list)
    for (voice, start, end), heads in sorted(chords.items(), key=lambda chord: (chord[0][1], -chord[1][-1].note.midi)):
        line = next((line for line in named[voice] if line[-1].end <= start), None)
        if line is None:
            named[voice].append(line := [])
        line.append(_Sound(start, end, tuple(heads)))
    lines = [line for lines in named.values() for line in lines]
    lines.sort(key=lambda line: -sum(sound.heads[-1].note.midi for sound in line) / len(line))
    return lines or [[]]


def _odd_part(length: Fraction) -> int:
    return length.denominator // (length.denominator & -length.denominator)


def _ratio(length: Fraction) -> tuple[int, int] | None:
    many = _odd_part(length)
    return (many, 1 << many.bit_length() - 1) if 1 < many <= _LARGEST_TUPLET else None


def _values(length: Fraction, ratio: tuple[int, int] | None = None) -> Iterator[tuple[Fraction, Fraction]]:
    """The notes that add up to a length: each as it lasts and as it is drawn. The last takes what none can show."""
    ratio = ratio or _ratio(length)
    scale = Fraction(*ratio) if ratio else 1
    left = length * scale
    while left:
        drawn = left if left in _SINGLE else next((value for value in _VALUES if value <= left), _SHORTEST)
        lasts = drawn if left - drawn >= _SHORTEST else left
        yield lasts / scale, drawn
        left -= lasts


def _stretches(line: list[_Sound], measure: Measure) -> Iterator[_Sound]:
    """The sounds with rests between them, and all cut where a reader needs to see the beat."""
    beat, now = _exact(measure.bar.metre.beat_quarters), _ZERO
    for sound in [*line, _Sound(measure.quarters, measure.quarters, ())]:
        if sound.start > now:
            yield from _by_beats(_Sound(now, sound.start, ()), beat, measure.offset)
        if sound.heads and sound.end - sound.start in _SINGLE:
            yield sound
        elif sound.heads:
            yield from _by_beats(sound, beat, measure.offset)
        now = sound.end


def _by_beats(sound: _Sound, beat: Fraction, offset: Fraction) -> Iterator[_Sound]:
    """Cut a sound into the part up to the next beat, whole beats, and the remainder.

    A tuplet's note that one value shows stays whole.
    """
    if sound.heads and len(list(_values(sound.end - sound.start))) == 1:
        yield sound
        return
    first, last = sound.start + -(sound.start + offset) % beat, sound.end - (sound.end + offset) % beat
    cuts = sorted({sound.start, sound.end, *(cut for cut in (first, last) if sound.start < cut < sound.end)})
    for start, end in zip(cuts, cuts[1:]):
        yield _Sound(start, end, sound.heads)


def _glyphs(line: list[_Sound], measure: Measure) -> list[Glyph]:
    glyphs: list[Glyph] = []
    ratio, opened = None, 0
    for heads, stretches in groupby(_stretches(line, measure), key=lambda sound: sound.heads):
        first = len(glyphs)
        for now, end, _ in stretches:
            if not ratio and (ratio := _ratio(end - now)):
                opened = len(glyphs)
            for lasts, drawn in _values(end - now, ratio):
                glyphs.append(Glyph(heads, now, lasts, drawn, ratio))
                now += lasts
            if ratio and (_odd_part(end - glyphs[opened].start) == 1 or end == measure.quarters):
                _close_tuplet(glyphs, opened)
                ratio = None
        for glyph in glyphs[first:-1]:
            glyph.heads, heads = tuple(h._replace(tied=True) for h in heads), tuple(h.next_piece() for h in heads)
        glyphs[-1].heads = heads
    _beam(glyphs, measure)
    return glyphs


def _close_tuplet(glyphs: list[Glyph], opened: int) -> None:
    """Mark the first and last glyphs of a tuplet.

    A triplet that opens with a dotted note shows as one only at its second, which is the cut.
    """
    if opened and len(glyphs) - opened == 2:
        dot, cut, last = glyphs[-3:]
        if dot.heads and not dot.ratio and (dot.quarters, last.quarters) == (3 * cut.quarters, 2 * cut.quarters):
            on_its_beat = dot.start % (2 * dot.quarters) == 0
            if on_its_beat and dot.drawn * 3 / 2 in _SINGLE:
                dot.ratio, dot.drawn, opened = cut.ratio, dot.drawn * 3 / 2, opened - 1
    glyphs[opened].tuplet, glyphs[-1].ends_tuplet = len(glyphs) - opened, True


def _beam(glyphs: list[Glyph], measure: Measure) -> None:
    """Beam the glyphs by the beat. A tuplet is beamed whole, and apart from the next."""
    beat = _exact(measure.bar.metre.beat_quarters)
    if beat < 1:
        beat *= 2
    for glyph, following in zip(glyphs, glyphs[1:]):
        if glyph.beams and following.beams:
            in_one_beat = (glyph.start + measure.offset) // beat == (following.start + measure.offset) // beat
            in_one_tuplet = glyph.ratio is not None and not glyph.ends_tuplet
            glyph.beamed = in_one_tuplet or (in_one_beat and not (glyph.ends_tuplet and following.tuplet))


def lines(tune: Tune, bars_a_line: int = 4) -> list[range]:
    """Divide the bars into lines.

    Each part begins a line. A pick-up is not counted, and a last bar or short timing is not left by itself.
    """
    starts: list[int] = []
    for _, group in groupby(range(len(tune.bars)), key=lambda index: tune.bars[index].part):
        part = list(group)
        shares = [min(1.0, tune.bars[index].quarters / tune.bars[index].metre.quarters) for index in part]
        if shares[0] < PICK_UP_SHARE or tune.bars[part[0]].number == 0:
            shares[0] = 0.0
        starts.append(part[0])
        filled, left = 0.0, sum(shares)
        for index, share in zip(part, shares):
            if filled >= bars_a_line - 0.5 and filled + share > bars_a_line + 0.01 and left > bars_a_line * 0.35:
                starts.append(index)
                filled = 0.0
            filled, left = filled + share, left - share
    return [range(start, stop) for start, stop in zip(starts, [*starts[1:], len(tune.bars)])]


def ends_part(tune: Tune, line: range) -> bool:
    return line.stop == len(tune.bars) or tune.bars[line.stop].part != tune.bars[line.start].part
