"""The one Tune type that every score format is read into. Lengths are in quarter notes."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, groupby
from typing import NamedTuple
from zlib import crc32

from livecoach.music import chanter, embellishments
from livecoach.music.note import ROUNDING_QUARTERS, STEPS, Hand, plain_name
from livecoach.music.passage import Passage
from livecoach.music.tempo import MarkedBar, TempoMark, WrittenTempo

ORNAMENTS = ("trill", "mordent", "turn")
"""The marks on a note that add notes to it."""
DYNAMICS = ("ppp", "pp", "p", "mp", "mf", "f", "ff", "fff")
RIGHT, LEFT = Hand.RIGHT, Hand.LEFT
EXERCISE = "Exercise"
"""The kind of a lesson or a drill."""
KINDS = ("strathspey", "hornpipe", "reel", "jig", "march", "piobaireachd", "air")
_ID_SHARES = 8
"""A tune's bars are dealt out into this many shares, and each has a hash in its id. An edit changes few of them."""
_EMBELLISHED_SHARE, _PLAYABLE_SHARE = 0.1, 0.95
"""Pipe music has gracenotes on this share of its notes, and may have the odd misprint. Chosen."""
_ALSO_CALLED = {"slow march": "air", "lament": "air", "hymn": "air", "song": "air", "waltz": "air", "retreat": "march"}


class Metre(NamedTuple):
    beats: int
    unit: int

    def __str__(self) -> str:
        return f"{self.beats}/{self.unit}"

    @property
    def quarters(self) -> float:
        return 4 * self.beats / self.unit

    @property
    def beat_quarters(self) -> float:
        """The length of the beat that a foot taps: a dotted crotchet in 6/8, a minim in 2/2."""
        compound = self.unit >= 8 and self.beats % 3 == 0
        return (12 if compound else 4) / self.unit


COMMON_TIME = Metre(4, 4)


def signature(sharps: int) -> dict[str, int]:
    return dict.fromkeys("FCGDAEB"[:sharps], 1) if sharps > 0 else dict.fromkeys("BEADGCF"[:-sharps], -1)


class Written(NamedTuple):
    """A note on the page, with the gracenotes that lead to it."""

    midi: int
    start: float
    """The note's start, in quarters from the start of its Bar."""
    quarters: float
    graces: tuple[int, ...] = ()
    forms: tuple[str, ...] = ()
    """The embellishments that the gracenotes spell, where the file names them."""
    tied: bool = False
    """Whether the note is held on into the next note of this pitch."""
    id: str | None = None
    staff: int = 1
    voice: str = ""
    grace_ids: tuple[str | None, ...] = ()
    marks: tuple[str, ...] = ()
    """Signs on the note: trill, mordent, turn (any of them inverted too), tremolo, glissando, arpeggio, staccato,
    accent, fermata, breath (after it), slur (into the next) and slur end. Or how it is written: cue, hidden, optional
    graces, or held from a gracenote."""
    dynamic: str = ""
    """The last steady mark, such as "p"."""
    swell: float = 0.0
    """How many quarters into a crescendo the note comes. In a diminuendo the number is negative."""
    spelling: str = ""
    """The note's letter and accidental, such as "F#", "Bb" or "C", where the file spells it."""
    played_by: int = 0
    """The hand that plays the note, RIGHT or LEFT, if that is not its staff's usual hand. Otherwise 0."""
    towards: tuple[int, ...] = ()
    """The pitch at which the note's glissando ends, or the later note or chord that its tremolo alternates with."""
    stroke: float = 0.0
    """The length in quarters of each stroke of the note's tremolo, if the tremolo is a measured one."""
    page_id: str | None = None
    """The note's id in Tune.original, which every note there has. `id` is the file's own."""
    grace_page_ids: tuple[str | None, ...] = ()

    @property
    def hand(self) -> Hand:
        return RIGHT if (self.played_by or self.staff) == RIGHT else LEFT

    @property
    def optional(self) -> bool:
        """Whether the note is a cue or is not printed. The player may play such a note or leave it out."""
        return "cue" in self.marks or "hidden" in self.marks

    @property
    def name(self) -> str:
        """The note's name as the score spells it: "Cb5" for MIDI 71."""
        if not self.spelling:
            return plain_name(self.midi)
        return f"{self.spelling}{round((self.midi - STEPS[self.spelling[0]]) / 12) - 1}"


@dataclass(frozen=True, slots=True)
class Bar:
    """A bar, or the piece of one on either side of a timing bracket; such pieces share a number."""

    notes: tuple[Written, ...]
    quarters: float
    metre: Metre
    part: int = 1
    number: int = 1
    """The bar's number within its part; a pick-up is bar 0."""
    sharps: int | None = None
    """The sharps in the key signature, with flats below zero. It is None if the file has none, and in BWW."""
    clefs: tuple[str, ...] = ()
    """The clef of each staff as the bar opens, by sign and line: "G2", "F4"."""
    tempo_marks: tuple[TempoMark, ...] = ()
    closes: bool = False
    """Whether the bar ends with a double bar or a repeat sign. Pipe music says so by `part`."""

    @property
    def signature(self) -> dict[str, int]:
        """The letters that the key signature alters, each with its semitones."""
        return signature(self.sharps or 0)

    @property
    def numbers(self) -> tuple[int, int]:
        """The bar's part and number, which a first and a second timing share."""
        return self.part, self.number

    @property
    def name(self) -> str:
        return f"bar {self.number}" if self.number else "pick-up"


@dataclass(frozen=True, slots=True)
class ScoreNote:
    """A note in playing order: repeats are unfolded and a tie counts once."""

    written: Written
    start: float
    """The note's start, in quarters from the start of the tune."""
    quarters: float
    bar: int
    """The index of the note's bar in Tune.bars."""
    step: int
    """The index of the note's bar in Tune.order."""
    tied_to: tuple[Written, ...] = ()
    """The later notes on the page that this note is held through."""

    @property
    def marks(self) -> frozenset[str]:
        """The marks on any of the notes that are tied together, since a fermata is often on the last."""
        return frozenset(mark for note in (self.written, *self.tied_to) for mark in note.marks)

    @property
    def optional(self) -> bool:
        return self.written.optional and all(note.optional for note in self.tied_to)

    @property
    def hand(self) -> Hand:
        return self.written.hand

    @property
    def midi(self) -> int:
        return self.written.midi

    @property
    def degree(self) -> int:
        return chanter.degree(self.written.midi)

    @property
    def grace_degrees(self) -> tuple[int, ...]:
        return tuple(chanter.degree(midi) for midi in self.written.graces)

    @property
    def forms(self) -> list[embellishments.Form]:
        return embellishments.written_forms(self.written.forms, self.grace_degrees, self.degree)

    @property
    def on_page(self) -> tuple[int, float]:
        """Where the note is written, which is the same each time through."""
        return self.bar, self.written.start


@dataclass(frozen=True)
class Tune:
    title: str
    bars: tuple[Bar, ...]
    order: tuple[int, ...]
    """Indexes into `bars`, in playing order."""
    kind: str = ""
    """The type of tune, as the file gives it: "6/8 March"."""
    composer: str = ""
    bpm: float | None = None
    original: str = field(default="", repr=False)
    """The MusicXML that the tune was read from, with an id on every note. Its measures are `bars`, one for one."""
    staves: tuple[str, ...] = ()
    """The voice or instrument on each staff, where its file has more than one."""
    made_from: Passage | None = None
    """The passage that an excerpt, one hand's share or a drill was made from. Use `passage`, which every tune has."""

    @cached_property
    def passage(self) -> Passage:
        if self.made_from:
            return self.made_from
        bars = [[(note.midi, round(1000 * note.start), note.graces) for note in bar.notes] for bar in self.bars]
        shares = [self.order, *(bars[at::_ID_SHARES] for at in range(min(len(bars), _ID_SHARES)))]
        return Passage(" ".join(f"{crc32(repr(each).encode()):08x}" for each in shares), self.title)

    @property
    def metre(self) -> Metre:
        return self.bars[min(1, len(self.bars) - 1)].metre

    @property
    def genre(self) -> str | None:
        """One of KINDS, if the file's own description names one."""
        text = self.kind.lower()
        named = (kind for word, kind in (_ALSO_CALLED | {kind: kind for kind in KINDS}).items() if word in text)
        return next(named, None)

    @cached_property
    def notes(self) -> tuple[ScoreNote, ...]:
        notes: list[ScoreNote] = []
        open_ties: dict[int, list[int]] = {}
        for step, (index, now) in enumerate(zip(self.order, self.bar_starts)):
            bar = self.bars[index]
            for note in bar.notes:
                start = now + note.start
                at = _tie_into(note, start, bar, notes, open_ties[note.midi]) if open_ties.get(note.midi) else None
                if at is None:
                    at = len(notes)
                    notes.append(ScoreNote(note, start, note.quarters, index, step))
                else:
                    held = notes[at]
                    notes[at] = replace(held, quarters=held.quarters + note.quarters, tied_to=(*held.tied_to, note))
                if note.tied:
                    open_ties.setdefault(note.midi, []).append(at)
        return tuple(notes)

    @cached_property
    def bar_starts(self) -> list[float]:
        """Where each step of `order` begins, and last of all where the tune ends."""
        return list(accumulate((self.bars[index].quarters for index in self.order), initial=0.0))

    @cached_property
    def tempo(self) -> WrittenTempo:
        played = []
        for index, start in zip(self.order, self.bar_starts):
            metre, marks = self.bars[index].metre, self.bars[index].tempo_marks
            played.append(MarkedBar(start, index, metre.quarters, metre.beat_quarters, marks))
        opening = self.bpm and self.bpm * self.bars[self.order[0]].metre.beat_quarters
        return WrittenTempo(played, self.bar_starts[-1], opening)

    @cached_property
    def top_line(self) -> list[int]:
        """The score index of the highest note at each moment, on the top staff that has any. Cue notes give way."""
        meant = [at for at, note in enumerate(self.notes) if not note.optional] or range(len(self.notes))
        staff = min(self.notes[at].written.staff for at in meant)
        indexes = [at for at in meant if self.notes[at].written.staff == staff]
        return [max(chord, key=lambda at: self.notes[at].midi) for _, chord in self.moments(indexes)]

    def moments(self, indexes: Iterable[int]) -> list[tuple[float, list[int]]]:
        """Gather score indexes into those that sound together, each group with its start."""
        groups = groupby(indexes, key=lambda at: round(self.notes[at].start, 4))
        return [(start, list(chord)) for start, chord in groups]

    @cached_property
    def _first_steps(self) -> dict[int, int]:
        return {bar: step for step, bar in reversed(list(enumerate(self.order)))}

    def is_first_time(self, note: ScoreNote) -> bool:
        return self._first_steps[note.bar] == note.step

    @cached_property
    def fits_chanter(self) -> bool:
        """Whether a chanter has the notes, allowing for the odd misprint."""
        written = [note for bar in self.bars for note in bar.notes]
        written = [note for note in written if not note.optional] or written  # cue notes may be another instrument's
        return sum(chanter.playable(note.midi) for note in written) >= _PLAYABLE_SHARE * len(written)

    @cached_property
    def has_pipe_gracenotes(self) -> bool:
        """Whether the tune is embellished as pipe music is: often, and only with gracenotes that a chanter has."""
        playable = [all(map(chanter.playable, note.written.graces)) for note in self.notes if note.written.graces]
        return sum(playable) >= max(1, _EMBELLISHED_SHARE * len(self.notes), _PLAYABLE_SHARE * len(playable))

    @cached_property
    def has_two_hands(self) -> bool:
        return len({note.hand for note in self.notes if not note.optional}) > 1

    @cached_property
    def is_in_parts(self) -> bool:
        """Whether the tune's places are named by part as well as by bar, as pipers do even for a tune of one part."""
        has_no_key = all(bar.sharps is None for bar in self.bars)
        has_parts = any(bar.part > 1 for bar in self.bars)
        return has_parts or (self.fits_chanter and (has_no_key or self.has_pipe_gracenotes))

    def excerpt(self, first: int, last: int, title: str) -> "Tune":
        """The notes from one score index to another, inclusive, as a tune that keeps its parts and bar numbers."""
        opening, closing = self.notes[first], self.notes[last]
        now = opening.start - opening.written.start
        begin, end = opening.start - 1e-6, closing.start + closing.quarters
        bars = []
        for index in self.order[opening.step :]:
            if now >= end - 1e-6:
                break
            bar, cut = self.bars[index], max(0.0, opening.start - now)
            kept = (n._replace(start=n.start - cut) for n in bar.notes if begin <= now + n.start < end - 1e-6)
            marks = tuple(m._replace(start=max(0.0, m.start - cut)) for m in bar.tempo_marks if now + m.start >= begin)
            quarters = min(bar.quarters, end - now) - cut
            bars.append(replace(bar, notes=tuple(kept), quarters=quarters, tempo_marks=marks))
            now += bar.quarters
        start, stop = (round(self.passage.start + place, 3) for place in (opening.start, end))
        passage, order = replace(self.passage, start=start, end=stop), tuple(range(len(bars)))
        excerpt = replace(self, title=title, bars=tuple(bars), order=order, original="", made_from=passage)
        return excerpt._opening_in(self.tempo, opening.start)

    def _opening_in(self, tempo: WrittenTempo, place: float) -> "Tune":
        """Return this excerpt with the tempo, and any ritardando, that the whole piece had reached at `place`."""
        stretch, bar = tempo.in_force(place), self.bars[0]
        marks = [TempoMark(0.0, stretch.kind)] if stretch.kind != "tempo" and stretch.start < place else []
        if tempo.opening_qpm and not self.bpm:
            marks.insert(0, TempoMark(0.0, "tempo", "M.M.", stretch.qpm))
        bpm = self.bpm and (self.bpm if stretch.qpm == tempo.opening_qpm else stretch.qpm / bar.metre.beat_quarters)
        return replace(self, bars=(replace(bar, tempo_marks=(*marks, *bar.tempo_marks)), *self.bars[1:]), bpm=bpm)


def _tie_into(note: Written, start: float, bar: Bar, notes: list[ScoreNote], waiting: list[int]) -> int | None:
    """Remove and return the open tie that a note ends, if there is one. In a unison, a tie keeps to its own voice."""
    waiting[:] = [at for at in waiting if notes[at].start + notes[at].quarters > start - ROUNDING_QUARTERS]
    due = [at for at in waiting if notes[at].start + notes[at].quarters < start + ROUNDING_QUARTERS]
    if note.graces or not due:
        return None
    voices = {(notes[at].tied_to or (notes[at].written,))[-1].voice: at for at in due}
    found = voices.get(note.voice)
    if found is None:
        claimed = {other.voice for other in bar.notes if (other.start, other.midi) == (note.start, note.midi)}
        found = next((at for voice, at in voices.items() if voice not in claimed), None)
    if found is not None:
        waiting.remove(found)
    return found
