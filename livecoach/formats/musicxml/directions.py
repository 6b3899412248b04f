"""What a MusicXML measure holds besides notes: barlines, jumps, tempo marks and dynamics."""

import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from livecoach.formats.musicxml.document import number
from livecoach.formats.score.draft import tempo_mark
from livecoach.formats.score.repeats import RepeatMark, Sign, jump_named
from livecoach.music.tempo import GRADUAL, TempoMark
from livecoach.music.tune import DYNAMICS, Metre, Written

QUARTERS = {"breve": 8.0, "whole": 4.0, "half": 2.0, "quarter": 1.0, "eighth": 0.5, "16th": 0.25, "32nd": 0.125}
_JUMPS = {
    "segno": Sign.SEGNO, "dacapo": Sign.DA_CAPO, "dalsegno": Sign.DAL_SEGNO, "fine": Sign.FINE, "tocoda": Sign.TO_CODA,
}  # fmt: skip
_DOUBLE_BARS = ("light-light", "light-heavy", "heavy-light", "heavy-heavy")
_LONGEST_SWELL = 16


@dataclass
class ReadMeasure:
    number: int
    notes: list[Written] = field(default_factory=list)
    quarters: float = 0.0
    metre: Metre | None = None
    sharps: int | None = None
    clefs: list[str] = field(default_factory=list)
    opening: list[RepeatMark] = field(default_factory=list)
    closing: list[RepeatMark] = field(default_factory=list)
    closes: bool = False
    directions: list[tuple[float, str]] = field(default_factory=list)
    tempo_marks: list[TempoMark] = field(default_factory=list)


def read_barline(barline: Element, now: float, measure: ReadMeasure) -> None:
    repeat, ending = barline.find("repeat"), barline.find("ending")
    if repeat is not None and repeat.get("direction") == "forward":
        measure.opening.insert(0, RepeatMark(Sign.REPEAT_START))
    if ending is not None and ending.get("type") == "start":
        passes = tuple(map(int, re.findall(r"\d{1,2}", ending.get("number", ""))))
        measure.opening.append(RepeatMark(Sign.TIMING, passes))
    elif ending is not None:
        measure.closing.append(RepeatMark(Sign.TIMING_END))
    if repeat is not None and repeat.get("direction") == "backward":
        measure.closing.append(RepeatMark(Sign.REPEAT_END, (int(number(repeat.get("times"), 2)),)))
    if barline.get("location", "right") == "right":
        measure.closes |= repeat is not None or barline.findtext("bar-style") in _DOUBLE_BARS
    if barline.find("fermata") is not None:
        measure.tempo_marks.append(TempoMark(round(now, 6), "pause"))


class Directions:
    """Reads one part's directions in order. Only the first part's jumps count."""

    def __init__(self, jumps: bool) -> None:
        self._jumps = jumps
        self._dashed: set[str] = set()
        """The numbers of the dashed lines that draw out a change of tempo."""
        self._changing_at: tuple[int, float] | None = None

    def read(self, direction: Element, now: float, measure: ReadMeasure) -> None:
        words = " ".join(each.text or "" for each in direction.iter("words"))
        if self._jumps:
            _jumps(direction, words, now, measure)
        said = [each.tag for each in direction.iterfind(".//dynamics/*")]
        said += [each.get("type", "") for each in direction.iter("wedge")]
        if swell := re.search(r"decresc|dim|calando|smorz|mancando|(cresc)", words.lower()):
            said.append("crescendo" if swell[1] else "diminuendo")
        measure.directions += [(now, word) for word in said]
        self._tempo(direction, words, round(now, 6), measure)

    def _tempo(self, direction: Element, words: str, now: float, measure: ReadMeasure) -> None:
        printed = _metronome(direction)
        played = next((number(sound.get("tempo")) for sound in direction.iter("sound") if sound.get("tempo")), None)
        if mark := tempo_mark(now, words or ("M.M." if printed else ""), played or printed):
            measure.tempo_marks.append(mark)
            self._changing_at = (id(measure), now) if mark.kind in GRADUAL else None
        for dashes in direction.iter("dashes"):
            line = dashes.get("number", "1")
            if dashes.get("type") == "start" and self._changing_at == (id(measure), now) and (mark or not words):
                self._dashed.add(line)
            elif dashes.get("type") == "stop" and line in self._dashed:
                self._dashed.remove(line)
                measure.tempo_marks.append(TempoMark(now, "end"))


def _jumps(direction: Element, words: str, now: float, measure: ReadMeasure) -> None:
    """Read a direction's jump signs. Some programs write only what is printed, and nothing for playing it back."""
    sounds = list(direction.iter("sound"))
    signs = [sign for sound in sounds for name, sign in _JUMPS.items() if sound.get(name, "no") != "no"]
    if not signs and (named := jump_named(words)):
        signs = [named]
    elif not signs and direction.find("direction-type/segno") is not None:
        signs = [Sign.SEGNO]
    elif not signs and direction.find("direction-type/coda") is not None and not any(s.get("coda") for s in sounds):
        (measure.closing if now else measure.opening).append(RepeatMark(Sign.TO_CODA))
    for sign in signs:
        marks = measure.opening if sign is Sign.SEGNO else measure.closing
        if RepeatMark(sign) not in marks:
            marks.append(RepeatMark(sign))


def _metronome(direction: Element) -> float | None:
    """A metronome mark's quarters a minute. A range, such as "c. 60-66", gives its first number."""
    if (metronome := direction.find(".//metronome")) is None:
        return None
    unit = QUARTERS.get((metronome.findtext("beat-unit") or "").strip())
    count = re.search(r"\d{1,4}(?:\.\d{1,4})?", metronome.findtext("per-minute") or "")
    dots = len(metronome.findall("beat-unit-dot")[:3])
    return unit * (2 - 0.5**dots) * float(count[0]) if unit and count else None


def apply_dynamics(measures: list[ReadMeasure]) -> None:
    """Give each note the dynamic in force, on whichever staff it was written."""
    dynamic, swell, since, bar_start = "", 0, 0.0, 0.0
    for measure in measures:
        events: list[tuple[float, int, str | int]] = [(at, 0, word) for at, word in measure.directions]
        events += [(n.start, 1, i) for i, n in enumerate(measure.notes)]
        accent_at = None
        for at, _, event in sorted(events, key=lambda event: (round(event[0], 4), event[1], event[2] != "stop")):
            if isinstance(event, int):
                note, into = measure.notes[event], bar_start + at - since
                marks = (*note.marks, "accent") if accent_at == round(at, 4) else note.marks
                amount = round(swell * into, 3) if into <= _LONGEST_SWELL else 0.0
                measure.notes[event] = note._replace(dynamic=dynamic, swell=amount, marks=marks)
            elif event in DYNAMICS:
                dynamic, swell = event, 0
            elif event in ("crescendo", "diminuendo", "stop"):
                swell, since = {"crescendo": 1, "diminuendo": -1, "stop": 0}[event], bar_start + at
            elif event != "continue":
                accent_at, dynamic = round(at, 4), "p" if event.endswith("p") else dynamic
        bar_start += measure.quarters
