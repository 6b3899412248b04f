"""The notes of one MusicXML part, with the signs on them and the hand that plays each."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element

from livecoach.formats.musicxml.directions import QUARTERS, Directions, ReadMeasure, read_barline
from livecoach.formats.musicxml.document import Document, number
from livecoach.formats.score.draft import ScoreFile
from livecoach.music.note import MOST_DATA, STEPS
from livecoach.music.tempo import TempoMark
from livecoach.music.tune import LEFT, RIGHT, Metre, Written

_SIGNS = {
    "trill": "trill-mark shake",
    "mordent": "mordent inverted-mordent",
    "turn": "turn inverted-turn delayed-turn delayed-inverted-turn vertical-turn inverted-vertical-turn haydn",
    "inverted": "inverted-mordent inverted-turn delayed-inverted-turn inverted-vertical-turn",
    "tremolo": "tremolo",
    "arpeggio": "arpeggiate",
    "fermata": "fermata",
    "breath": "breath-mark caesura",
    "staccato": "staccato staccatissimo",
    "accent": "accent strong-accent",
}
_MARKS = {
    tag: {mark for mark, tags in _SIGNS.items() if tag in tags.split()} for tag in " ".join(_SIGNS.values()).split()
}
_WHOLE_CHORD = frozenset(("tremolo", "arpeggio", "fermata"))
"""Signs that many programs write on only one note of a chord."""
_AT_HOME = 0.7
"""A voice with this share of its notes on one staff is that hand's, wherever it strays. Chosen."""
_HAND_WORDS = dict.fromkeys(("md", "rh"), RIGHT) | dict.fromkeys(("mg", "ms", "lh"), LEFT)
"""The abbreviations for each hand in French, Italian, English and German, without their full stops."""
_MOST_STAVES = 16
_MOST_STROKES = 8


class _Grace(NamedTuple):
    midi: int
    id: str | None
    page_id: str | None
    optional: bool


@dataclass
class _Read:
    """A note, until the rest of its part has been read."""

    note: Written
    measure: ReadMeasure
    chord: int
    staff: int
    """The note's staff, counted within its part."""
    alternates: bool = False
    """Whether the note begins a two-note tremolo."""
    hand: int | None = None
    """The hand that plays the note, if words in the score name one."""


@dataclass
class _Voice:
    graces: list[_Grace] = field(default_factory=list)
    slurred: bool = False
    trilling: bool = False
    hand: int | None = None
    """The hand that words in the score have named for this voice. It holds until the bar ends."""
    notes: list[_Read] = field(default_factory=list)


class Part:
    def __init__(self, document: Document, staves_above: int, reading: ScoreFile) -> None:
        self._document, self._above, self._reading = document, staves_above, reading
        self.staves = 1
        self._divisions = 1.0
        self._directions = Directions(jumps=not staves_above)
        self._voices: dict[str, _Voice] = defaultdict(_Voice)
        self._chords = 0
        self._tied_graces: set[int] = set()
        self._sliding: dict[str, _Read] = {}
        self._hand_words: dict[int, int] = {}
        """By staff, a hand that is named for the next note there."""
        self._clefs: dict[int, str] = {}
        self._opening_clefs: list[tuple[ReadMeasure, dict[int, str]]] = []

    def read(self, element: Element, measure: ReadMeasure) -> None:
        now = start = 0.0
        self._opening_clefs.append((measure, dict(self._clefs)))
        self._hand_words.clear()
        for voice in self._voices.values():
            voice.hand = None
        for child in element:
            quarters = max(0.0, number(child.findtext("duration"))) / self._divisions
            if child.tag == "note":
                if child.find("chord") is None and child.find("grace") is None:
                    start, now, self._chords = now, now + quarters, self._chords + 1
                self._note(child, round(start, 6), quarters, measure, element.get("number", "?"))
            elif child.tag in ("backup", "forward"):
                now = max(0.0, now + (quarters if child.tag == "forward" else -quarters))
            elif child.tag == "attributes":
                self._attributes(child, now, measure)
            elif child.tag == "barline" and not self._above:
                read_barline(child, now, measure)
            elif child.tag in ("direction", "sound"):
                self._directions.read(child, now, measure)
                if hand := _hand_named(child.findtext("direction-type/words")):
                    self._hand_words[int(number(child.findtext("staff"), 1))] = hand
            measure.quarters = max(measure.quarters, now)

    def finish(self) -> None:
        """Put the notes in their measures, now that their chords and voices are known."""
        for measure, clefs in self._opening_clefs:
            measure.clefs += [clefs.get(staff, "") for staff in range(1, self.staves + 1)]
        for voice in self._voices.values():
            chords = [list(chord) for _, chord in groupby(voice.notes, key=lambda read: read.chord)]
            for chord, following in zip(chords, [*chords[1:], []]):
                _share_signs(chord, following)
            home = _home_staff(chords)
            for read in voice.notes:
                hand = min(read.hand or home or read.staff, LEFT) if self.staves > 1 else read.note.hand
                read.measure.notes.append(read.note if hand == read.note.hand else read.note._replace(played_by=hand))

    def _attributes(self, element: Element, now: float, measure: ReadMeasure) -> None:
        if (divisions := number(element.findtext("divisions"))) >= 0.001:
            self._divisions = divisions
        beats = sum(number(each) for each in (element.findtext("time/beats") or "").split("+"))
        if 1 <= beats < 100 and (unit := number(element.findtext("time/beat-type"))) in (1, 2, 4, 8, 16, 32):
            measure.metre = Metre(int(beats), int(unit))
        if abs(sharps := number(element.findtext("key/fifths"), 99)) <= 7 and not self._above:
            measure.sharps = int(sharps)
        for clef in element.iterfind("clef"):
            staff, sign = int(number(clef.get("number"), 1)), (clef.findtext("sign") or "").strip()
            if sign in ("G", "F", "C") and 1 <= staff <= _MOST_STAVES:
                self._clefs[staff] = f"{sign}{int(number(clef.findtext('line'), {'G': 2, 'F': 4, 'C': 3}[sign]))}"
                if not now:
                    self._opening_clefs[-1][1][staff] = self._clefs[staff]

    def _note(self, element: Element, start: float, quarters: float, measure: ReadMeasure, bar: str) -> None:
        if (pitch := element.find("pitch")) is None:
            if element.find("notations/fermata") is not None:
                measure.tempo_marks.append(TempoMark(start, "pause"))
            return
        step, alter = (pitch.findtext("step") or "").strip(), round(number(pitch.findtext("alter")))
        midi = round(12 * (number(pitch.findtext("octave"), -9) + 1)) + STEPS.get(step, -999) + alter
        if step not in STEPS or not 0 <= midi <= MOST_DATA:
            self._reading.warn(bar, "a note with no proper pitch was skipped", "bar")
            return
        name = (element.findtext("voice") or "1").strip()
        voice, staff = self._voices[name], min(_MOST_STAVES, max(1, int(number(element.findtext("staff"), 1))))
        self.staves = max(self.staves, staff)
        named = self._hand_words.pop(staff, None) or _hand_named(element.findtext("notations/technical/fingering"))
        voice.hand = named or voice.hand
        tied = any(tie.get("type") == "start" for tie in (*element.iter("tie"), *element.iter("tied")))
        if element.find("grace") is not None:
            if tied:
                self._tied_graces.add(midi)
            voice.graces.append(_Grace(midi, self._document.own_id(element), element.get("id"), bool(_print(element))))
            return
        marks = self._marks(element, midi, voice)
        graces, voice.graces = voice.graces, []
        if not quarters:
            return
        note = Written(
            midi,
            start,
            quarters,
            graces=tuple(grace.midi for grace in graces),
            tied=tied,
            id=self._document.own_id(element),
            staff=self._above + staff,
            voice=f"{self._above}.{name}",
            grace_ids=tuple(grace.id for grace in graces),
            marks=marks,
            spelling=step + "#" * alter + "b" * -alter if abs(alter) <= 3 else "",
            page_id=element.get("id"),
            grace_page_ids=tuple(grace.page_id for grace in graces),
        )
        voice.notes.append(read := _Read(note, measure, self._chords, staff, hand=voice.hand))
        if element.find("notations") is not None:
            _tremolo(element, read)
            self._glissando(element, read)

    def _marks(self, element: Element, midi: int, voice: _Voice) -> tuple[str, ...]:
        """A note's own signs, and those that reach it from earlier notes."""
        marks = _print(element)
        if voice.trilling and element.find("chord") is None and element.find("tie[@type='stop']") is not None:
            marks.add("trill")
        for sign in element.iterfind("notations//*"):
            marks.update(_MARKS.get(sign.tag, ()))
            if sign.tag == "slur" and sign.get("type") == "stop":
                voice.slurred = False
                marks.add("slur end")
            elif sign.tag == "slur":
                voice.slurred = True
            elif sign.tag == "wavy-line":
                voice.trilling = sign.get("type") != "stop"
                marks.add("trill")
        if voice.slurred:
            marks.add("slur")
        if voice.graces and all(grace.optional for grace in voice.graces):
            marks.add("optional graces")
        if midi in self._tied_graces:
            self._tied_graces.remove(midi)
            marks.add("held")
        return tuple(sorted(marks))

    def _glissando(self, element: Element, read: _Read) -> None:
        """Begin or end a glissando at this note. On a keyboard, a slide is a glissando too."""
        lines = [*element.iterfind("notations/glissando"), *element.iterfind("notations/slide")]
        for line in sorted(lines, key=lambda line: line.get("type") != "stop"):
            name = line.tag + line.get("number", "1")
            if line.get("type") != "stop":
                self._sliding[name] = read
            elif first := self._sliding.pop(name, None):
                first.note = _marked(first.note, {"glissando"})._replace(towards=(read.note.midi,))


def _hand_named(words: str | None) -> int | None:
    return _HAND_WORDS.get(re.sub(r"[\s.()\[\]]", "", words.lower())) if words else None


def _print(note: Element) -> set[str]:
    """The marks for a cue note or a hidden one. A note that is merely of cue size is played like any other."""
    marks = {"cue"} if note.find("cue") is not None else set()
    if note.get("print-object") == "no" or note.findtext("notehead") == "none":
        marks.add("hidden")
    return marks


def _marked(note: Written, marks: set[str]) -> Written:
    return note._replace(marks=tuple(sorted({*note.marks, *marks})))


def _tremolo(element: Element, read: _Read) -> None:
    """Read a note's tremolo.

    Each stroke through the stem halves the note's own flags again. None at all is an unmeasured tremolo.
    """
    if (tremolo := element.find("notations/ornaments/tremolo")) is None:
        return
    read.alternates = tremolo.get("type") == "start"
    if 1 <= (strokes := number(tremolo.text)) <= _MOST_STROKES and tremolo.get("type") != "unmeasured":
        value = min(1.0, QUARTERS.get((element.findtext("type") or "").strip(), 1.0))
        read.note = read.note._replace(stroke=value / 2 ** int(strokes))


def _share_signs(chord: list[_Read], following: list[_Read]) -> None:
    shared = {mark for read in chord for mark in read.note.marks if mark in _WHOLE_CHORD}
    if not shared:
        return
    stroke, alternates = max(read.note.stroke for read in chord), any(read.alternates for read in chord)
    for read in chord:
        towards = tuple(other.note.midi for other in following) if alternates else read.note.towards
        read.note = _marked(read.note, shared)._replace(stroke=stroke, towards=towards)


def _home_staff(chords: list[list[_Read]]) -> int | None:
    """The staff whose hand plays a voice. MusicXML names no hands, but a note drawn across keeps its voice.

    Return None for a voice that the hands share, or whose number is used afresh on each staff.
    """
    staves: dict[tuple[int, float], int] = {}
    for first, *_ in chords:
        if staves.setdefault((id(first.measure), first.note.start), first.staff) != first.staff:
            return None
    counts = Counter(read.staff for chord in chords for read in chord)
    return next((staff for staff, count in counts.items() if count >= _AT_HOME * counts.total()), None)
