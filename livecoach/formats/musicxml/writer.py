"""Write any tune as MusicXML. Every note, gracenote and bar has an id, which `notation` names."""

import math
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from statistics import median
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from livecoach.formats.score import notation, spelling
from livecoach.formats.score.notation import Glyph, Head, Measure
from livecoach.formats.score.signs import fold
from livecoach.formats.score.spelling import SpeltPitch
from livecoach.music.tune import Tune

_TYPES = {1: "whole", 2: "half", 4: "quarter", 8: "eighth", 16: "16th", 32: "32nd", 64: "64th", 128: "128th"}
_ACCIDENTALS = {-2: "flat-flat", -1: "flat", 0: "natural", 1: "sharp", 2: "double-sharp"}
_MARKS = {
    "trill": "ornaments/trill-mark", "mordent": "ornaments/inverted-mordent", "turn": "ornaments/turn",
    "staccato": "articulations/staccato", "accent": "articulations/accent",
    "fermata": "fermata", "arpeggio": "arpeggiate",
}  # fmt: skip
_IN_WORDS = {"tremolo": "trem.", "glissando": "gliss."}
_JUMP_SOUNDS = {"D.C.": ("dacapo", "yes"), "D.S.": ("dalsegno", "S"), "Fine": ("fine", "yes"), "To C": ("tocoda", "C")}
_CLEFS = ("G2", "F4", "C3", "C4")
_MIDDLE_C = 60
_MOST_DIVISIONS = 10080
"""The most divisions of a quarter that are written. Every tuplet up to ten divides this number."""
_SLUR_NUMBERS = 16
_VOICES_A_STAFF = 4
"""Notation programs give each staff this many voice numbers."""


def write(tune: Tune) -> str:
    root = score(tune, notation.measures(tune), tune.fits_chanter)
    measures = root.findall("part/measure")
    for line in notation.lines(tune)[1:] if tune.fits_chanter else ():
        measures[line.start].insert(0, Element("print", {"new-system": "yes"}))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def score(tune: Tune, measures: list[Measure], pipes: bool, strays: Collection[str] = ()) -> Element:
    """Build a tune's MusicXML tree.

    `pipes` asks for a pipe book's manner. The gracenotes whose ids are in `strays` get a cross for a head.
    """
    root = Element("score-partwise", version="4.0")
    _add(root, "work/work-title", tune.title)
    if tune.composer:
        _add(root, "identification/creator", tune.composer, type="composer")
    name = "Bagpipe" if pipes else "Music"
    _add(_add(root, "part-list/score-part", id="P1"), "part-name", name, **{"print-object": "no"})
    part, writer = _add(root, "part", id="P1"), _Writer(tune, measures, pipes, strays)
    number = 0
    for index, measure in enumerate(measures):
        is_counted = not measure.offset
        number += is_counted
        element = _add(part, "measure", number=str(number if pipes else measure.bar.number), id=notation.bar_id(index))
        if not is_counted:
            element.set("implicit", "yes")
        writer.fill(element, index)
    return root


def _add(parent: Element, path: str, text: object = None, **attributes: str) -> Element:
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = None if text is None else str(text)
    parent.attrib.update(attributes)
    return parent


def _fill(parent: Element, **fields: object) -> Element:
    for tag, value in fields.items():
        SubElement(parent, tag.replace("_", "-")).text = str(value)
    return parent


def _beams(levels: Sequence[int], at: int, pairs: Collection[int] = ()) -> list[str]:
    """What each beam does at one note of a group, given how many each note has.

    `pairs` are the first notes of each dot and cut. A cut's last beam points at its own dot, and joins no other cut.
    """
    before, after = levels[at - 1] if at else 0, levels[at + 1] if at + 1 < len(levels) else 0
    if not before and not after:
        return []
    if at - 2 in pairs and at in pairs:
        before = min(before, levels[at - 2], levels[at + 1])
    if at - 1 in pairs and at + 1 in pairs:
        after = min(after, levels[at - 1], levels[at + 2])
    hook = "forward hook" if not before or at in pairs else "backward hook"
    ways = {(True, True): "continue", (True, False): "end", (False, True): "begin", (False, False): hook}
    return [ways[before > level, after > level] for level in range(levels[at])]


def _dots_and_cuts(group: Sequence[Glyph]) -> set[int]:
    firsts: set[int] = set()
    for at, (one, other) in enumerate(zip(group, group[1:])):
        if at - 1 not in firsts and (one.drawn == 3 * other.drawn or other.drawn == 3 * one.drawn):
            firsts.add(at)
    return firsts


def _clefs(tune: Tune, measures: list[Measure]) -> list[list[str]]:
    """For each bar, each staff's clef: as written, or else the one that suits its notes."""
    staves = notation.staves(tune)
    suited = []
    for number in range(1, len(staves) + 1):
        pitches = [midi for each in measures for glyph in each.voices[number, 0] for midi in glyph.pitches]
        suited.append("F4" if median(pitches or [_MIDDLE_C]) < _MIDDLE_C + (2 if number > 1 else -2) else "G2")
    written = ([dict(enumerate(bar.clefs, 1)).get(staff, "") for staff in staves] for bar in tune.bars)
    return [[own if own in _CLEFS else usual for own, usual in zip(clefs, suited)] for clefs in written]


class _Writer:
    def __init__(self, tune: Tune, measures: list[Measure], pipes: bool, strays: Collection[str]) -> None:
        self._tune, self._measures, self._pipes, self._strays = tune, measures, pipes, strays
        self._signs = fold(tune)
        self._signatures, self._clefs = spelling.signatures(tune, pipes), _clefs(tune, measures)
        self._sharps = self._signatures[0]
        self._slurs: dict[int, bool] = {}
        lengths = {g.quarters.denominator for each in measures for line in each.voices.values() for g in line}
        self._divisions = min(math.lcm(*lengths), _MOST_DIVISIONS)
        self._signed: set[str] = set()
        self._dynamic = ""

    def fill(self, element: Element, index: int) -> None:
        measure, self._sharps = self._measures[index], self._signatures[index]
        self._opening(element, index)
        self._signed = spelling.accidentals(measure, self._sharps)
        for at, ((staff, voice), glyphs) in enumerate(measure.voices.items()):
            if at:
                _add(element, "backup/duration", self._duration(measure.quarters))
            shared = (staff, 1) in measure.voices
            stem = ("down" if voice % 2 else "up") if shared else "down" if self._pipes else ""
            self._voice(element, glyphs, staff, voice, stem, is_whole=measure.quarters == measure.bar.metre.quarters)
        self._closing(element, index)

    def _duration(self, quarters: Fraction) -> int:
        return max(1, round(quarters * self._divisions))

    def _opening(self, element: Element, index: int) -> None:
        signs, metre = self._signs, self._tune.bars[index].metre
        if len(attributes := self._attributes(index)):
            element.append(attributes)
        if index == 0 and self._tune.bpm:
            _add(element, "sound", tempo=f"{self._tune.bpm * metre.beat_quarters:g}")
        opens_timing = self._is_timing_edge(index, index - 1)
        if index in signs.opens or opens_timing:
            barline = _add(element, "barline", location="left")
            if index in signs.opens:
                _add(barline, "bar-style", "heavy-light")
            if opens_timing:
                self._ending(barline, index, "start")
            if index in signs.opens:
                _add(barline, "repeat", direction="forward")
        if index in signs.segnos:
            _add(direction := _add(element, "direction", placement="above"), "direction-type/segno")
            _add(direction, "sound", segno="S")

    def _attributes(self, index: int) -> Element:
        """The attributes that have changed since the bar before."""
        attributes, metre, clefs = Element("attributes"), self._tune.bars[index].metre, self._clefs[index]
        if index == 0:
            _add(attributes, "divisions", self._divisions)
        if index == 0 or self._sharps != self._signatures[index - 1]:
            _fill(_add(attributes, "key", **({"print-object": "no"} if self._pipes else {})), fifths=self._sharps)
        if index == 0 or metre != self._tune.bars[index - 1].metre:
            time = _fill(_add(attributes, "time"), beats=metre.beats, beat_type=metre.unit)
            if self._pipes and metre in ((2, 2), (4, 4)):
                time.set("symbol", "cut" if metre.unit == 2 else "common")
        if index == 0 and len(clefs) > 1:
            _add(attributes, "staves", len(clefs))
        for at, clef in enumerate(clefs):
            if index == 0 or clef != self._clefs[index - 1][at]:
                _fill(_add(attributes, "clef", number=str(at + 1)), sign=clef[0], line=clef[1])
        return attributes

    def _is_timing_edge(self, index: int, neighbour: int) -> bool:
        timings = self._signs.timings
        return index in timings and timings[index] != timings.get(neighbour)

    def _ending(self, barline: Element, index: int, kind: str) -> None:
        timing = self._signs.timings[index]
        label = timing.label(self._tune.bars[index].part) if kind == "start" else None
        _add(barline, "ending", label, number=", ".join(map(str, timing.passes or (2,))), type=kind)

    def _closing(self, element: Element, index: int) -> None:
        signs = self._signs
        if words := signs.jumps.get(index):
            direction = _add(element, "direction", placement="above")
            _add(direction, "direction-type/words", words, halign="right", **{"font-style": "italic"})
            _add(direction, "sound", **dict([_JUMP_SOUNDS[words[:4]]]))
        style, closes_timing = self._bar_style(index), self._is_timing_edge(index, index + 1)
        if style or closes_timing:
            barline = _add(element, "barline", location="right")
            if style:
                _add(barline, "bar-style", style)
            if closes_timing:
                self._ending(barline, index, "stop")
            if times := signs.closes.get(index):
                _add(barline, "repeat", direction="backward", **({"times": str(times)} if times > 2 else {}))

    def _bar_style(self, index: int) -> str:
        bars = self._tune.bars
        if index in self._signs.closes or index + 1 == len(bars) or bars[index + 1].part != bars[index].part:
            return "light-heavy"
        if bars[index].closes and index + 1 not in self._signs.opens:
            return "light-light"
        is_one_bar = bars[index + 1].number == bars[index].number and self._measures[index + 1].offset
        return "none" if is_one_bar and index + 1 not in self._signs.opens else ""

    def _voice(self, element: Element, glyphs: list[Glyph], staff: int, voice: int, stem: str, is_whole: bool) -> None:
        number = (staff - 1) * _VOICES_A_STAFF + voice + 1 if voice < _VOICES_A_STAFF else 100 * staff + voice
        if is_whole and not any(glyph.heads for glyph in glyphs):
            _add(rest := _add(element, "note"), "rest", measure="yes")
            _fill(rest, duration=self._duration(sum((g.quarters for g in glyphs), Fraction())), voice=number)
            _fill(rest, staff=staff)
            return
        first = 0
        for last in (at for at, glyph in enumerate(glyphs) if not glyph.beamed):
            group, first = glyphs[first : last + 1], last + 1
            levels, pairs = [glyph.beams for glyph in group], _dots_and_cuts(group)
            for at, glyph in enumerate(group):
                self._direct(element, glyph, staff)
                self._graces(element, glyph, number, staff)
                slur = self._slur(glyph, number)
                for place, head in enumerate(glyph.heads or (None,)):
                    note = self._note(element, glyph, head, number, is_first=not place)
                    if not head and voice:
                        note.set("print-object", "no")
                    _fill(note, **({"stem": stem} if stem and head else {}), staff=staff)
                    for level, way in enumerate(() if place else _beams(levels, at, pairs), 1):
                        _add(note, "beam", way, number=str(level))
                    _notations(note, glyph, head, slur if not place else None, is_first=not place)

    def _slur(self, glyph: Glyph, voice: int) -> dict[str, str] | None:
        """The attributes of a slur that begins or ends here."""
        goes_on = any("slur" in head.note.marks for head in glyph.heads)
        if not glyph.heads or goes_on == self._slurs.get(voice, False):
            return None
        self._slurs[voice] = goes_on
        return {"type": "start" if goes_on else "stop", "number": str((voice - 1) % _SLUR_NUMBERS + 1)}

    def _direct(self, element: Element, glyph: Glyph, staff: int) -> None:
        if staff == 1 and glyph.heads and (dynamic := glyph.heads[0].note.dynamic) not in ("", self._dynamic):
            if dynamic.isalpha() and dynamic.isascii():
                _add(_add(element, "direction", placement="below"), f"direction-type/dynamics/{dynamic}")
            self._dynamic = dynamic
        marks = {mark for head in glyph.heads if not head.piece for mark in head.note.marks}
        for word in (word for mark, word in _IN_WORDS.items() if mark in marks):
            _add(direction := _add(element, "direction", placement="above"), "direction-type/words", word)
            _fill(direction, staff=staff)

    def _pitch(self, note: Element, pitch: SpeltPitch) -> None:
        _fill(SubElement(note, "pitch"), step=pitch.letter, alter=pitch.alter, octave=max(0, pitch.octave))

    def _accidental(self, note: Element, name: str, pitch: SpeltPitch) -> None:
        if name in self._signed:
            _add(note, "accidental", _ACCIDENTALS[pitch.alter])

    def _graces(self, element: Element, glyph: Glyph, voice: int, staff: int) -> None:
        """Write a glyph's gracenotes. Those of an embellishment are beamed together. A stray stands by itself."""
        graces = [(notation.grace_id(h.id, at), midi) for h in glyph.graced for at, midi in enumerate(h.note.graces)]
        for _, run in groupby(graces, key=lambda grace: grace[0] in self._strays and grace[0]):
            group = list(run)
            beams = 3 if self._pipes else min(2, len(group))
            for at, (name, midi) in enumerate(group):
                note = SubElement(element, "note", id=name)
                SubElement(note, "grace")
                self._pitch(note, pitch := spelling.spell(midi, self._sharps))
                _fill(note, voice=voice, type="quarter" if name in self._strays else _TYPES[4 << beams])
                self._accidental(note, name, pitch)
                _fill(note, **({"stem": "none", "notehead": "x"} if name in self._strays else {"stem": "up"}))
                _fill(note, staff=staff)
                for level, way in enumerate(_beams([beams] * len(group), at), 1):
                    _add(note, "beam", way, number=str(level))

    def _note(self, element: Element, glyph: Glyph, head: Head | None, voice: int, is_first: bool) -> Element:
        note = SubElement(element, "note", {"id": head.id} if head else {})
        if head and head.note.optional:
            SubElement(note, "cue")
        if not is_first:
            SubElement(note, "chord")
        if head:
            self._pitch(note, pitch := spelling.spell(head.note.midi, self._sharps, head.note.spelling))
        else:
            SubElement(note, "rest")
        _fill(note, duration=self._duration(glyph.quarters))
        for tie in _ties(head) if note.find("cue") is None else ():  # a cue's tie is only drawn
            SubElement(note, "tie", type=tie)
        _fill(note, voice=voice, type=_TYPES[glyph.value])
        for _ in range(glyph.dots):
            SubElement(note, "dot")
        if head:
            self._accidental(note, head.id, pitch)
        if glyph.ratio:
            _fill(SubElement(note, "time-modification"), actual_notes=glyph.ratio[0], normal_notes=glyph.ratio[1])
        return note


def _ties(head: Head | None) -> list[str]:
    return [kind for kind, has in (("stop", head and head.held), ("start", head and head.tied)) if has]


def _notations(note: Element, glyph: Glyph, head: Head | None, slur: dict[str, str] | None, is_first: bool) -> None:
    notations = Element("notations")
    for tie in _ties(head):
        SubElement(notations, "tied", type=tie)
    for kind, has in (("start", glyph.tuplet), ("stop", glyph.ends_tuplet)):
        if has and is_first:
            SubElement(notations, "tuplet", type=kind)
    if slur:
        SubElement(notations, "slur", slur)
    marks = {mark for each in glyph.heads if not each.piece for mark in each.note.marks}
    for mark, path in _MARKS.items():
        if mark in marks and (is_first or mark == "arpeggio"):
            _add(notations, path)
    if len(notations):
        note.append(notations)


def write_parts(parts: Mapping[str, Tune]) -> str:
    """Write each player's tune as a part of one score. The tunes must have the same bars."""
    scores = [score(tune, notation.measures(tune), pipes=False) for tune in parts.values()]
    root, staves = scores[0], [each.findall("part")[0] for each in scores]
    root.remove(staves[0])
    (listed := root.findall("part-list")[0]).clear()
    for number, (name, staff) in enumerate(zip(parts, staves), 1):
        for element in staff.iter():
            element.attrib.pop("id", None)  # each part has used the same ones
        staff.set("id", f"P{number}")
        SubElement(SubElement(listed, "score-part", id=f"P{number}"), "part-name").text = name
        root.append(staff)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'
