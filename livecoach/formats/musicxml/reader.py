"""Reader for MusicXML, plain or compressed (.mxl). All parts and staves are read into one set of bars."""

import re
from xml.etree.ElementTree import Element

from livecoach import limits
from livecoach.errors import FileError
from livecoach.formats.musicxml.directions import ReadMeasure, apply_dynamics
from livecoach.formats.musicxml.document import Document, open_document
from livecoach.formats.musicxml.part import Part
from livecoach.formats.score.draft import Draft, ScoreFile, Staff, merged_marks
from livecoach.music.tune import COMMON_TIME, Bar

_PIPES = re.compile(r"bagpipe|highland|^pipes$|chanter", re.IGNORECASE)


def read(data: bytes) -> ScoreFile:
    document = open_document(data)
    root = document.root
    if root.tag not in ("score-partwise", "score-timewise"):
        raise FileError("it is XML, but not a MusicXML score. Export it again as MusicXML.")
    reading = ScoreFile()
    measures, staves = _measures(document, reading)
    titles = [text for path in ("work/work-title", "movement-title") if (text := (root.findtext(path) or "").strip())]
    draft = Draft(", ".join(dict.fromkeys(titles)), "", root.findtext("identification/creator[@type='composer']") or "")
    draft.numbered = len({measure.number for measure in measures}) > 1
    draft.original = document.text
    draft.is_named_for_pipes = any(_PIPES.search(name.text or "") for name in root.iterfind("part-list//part-name"))
    draft.staves = [Staff(name) for name in staves] if len(set(staves)) > 1 else []
    apply_dynamics(measures)
    metre, sharps = COMMON_TIME, None
    for at, measure in enumerate(measures):
        metre, sharps = measure.metre or metre, sharps if measure.sharps is None else measure.sharps
        marks = merged_marks(measure.tempo_marks)
        draft.items += measure.opening
        draft.add_bar(
            Bar(
                tuple(sorted(measure.notes, key=lambda note: (note.start, note.midi))),
                round(measure.quarters, 6) or metre.quarters,
                metre,
                number=measure.number,
                sharps=sharps,
                clefs=tuple(measure.clefs),
                tempo_marks=marks,
                closes=measure.closes,
            )
        )
        draft.items += measure.closing
        if at < 2 and not draft.bpm and (qpm := next((mark.qpm for mark in marks if mark.qpm), None)):
            draft.bpm = qpm / (measures[0].metre or metre).beat_quarters
    reading.add(draft)
    return reading


def _measures(document: Document, reading: ScoreFile) -> tuple[list[ReadMeasure], list[str]]:
    """Every part's notes, with the first part's repeat signs and key; and the name of the part on each staff."""
    measures: list[ReadMeasure] = []
    staves: list[str] = []
    names = {part.get("id"): (part.findtext("part-name") or "").strip() for part in document.root.iter("score-part")}
    for count, (part_id, elements) in enumerate(_parts(document.root), 1):
        part = Part(document, len(staves), reading)
        for number, element in enumerate(elements):
            if number == len(measures):
                printed = re.match(r"\d{1,6}", element.get("number", ""))
                measures.append(ReadMeasure(int(printed[0]) if printed else measures[-1].number if measures else 0))
            part.read(element, measures[number])
        part.finish()
        name = names.get(part_id) or "part"
        staves += [f"{name} {count}" if name in ("part", *staves) else name] * part.staves
    if len(measures) > limits.SCORE_BARS:
        raise FileError(f"it holds more than {limits.SCORE_BARS:,} bars. Split it into shorter pieces.")
    return measures, staves


def _parts(root: Element) -> list[tuple[str | None, list[Element]]]:
    if root.tag == "score-partwise":
        return [(part.get("id"), part.findall("measure")) for part in root.findall("part")]
    parts: dict[str | None, list[Element]] = {}
    for element in root.findall("measure/part"):
        parts.setdefault(element.get("id"), []).append(element)
    return list(parts.items())
