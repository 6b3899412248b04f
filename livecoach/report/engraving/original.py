"""Engrave a MusicXML file as it was written, with its slurs, fingering and words. Only its ids are changed.

Verovio is native code, and a strange file can crash or hang it. So these are drawn in a process of their own.
"""

from contextlib import closing
from functools import partial
from xml.etree.ElementTree import Element, SubElement

from livecoach.errors import CoachError
from livecoach.formats.musicxml.document import open_document
from livecoach.formats.score import notation
from livecoach.music.tune import Tune
from livecoach.report.engraving import systems
from livecoach.report.engraving.systems import Drawing
from livecoach.report.worker import Worker

LONGEST_S = 120.0
"""Verovio may take this long over a score. Chosen."""
LEAST_DRAWN = 0.9
"""The share of a score's printed notes that must appear, for the drawing to be used. Chosen."""


def typeset(tune: Tune) -> Element | None:
    """Return a tune's original MusicXML with our ids.

    Return None if it only lists notes, as a converter's file does, since we draw those better from the notes.
    """
    score = _with_our_ids(tune)
    has = {element.tag for element in score.iter()}
    lacks_staves = "staves" not in has and any((staff.text or "").strip() == "2" for staff in score.iter("staff"))
    lacks_beams = not has & {"beam", "lyric"} and any(
        glyph.beamed for each in notation.measures(tune) for line in each.voices.values() for glyph in line
    )
    lacks_accidentals = "accidental" not in has and any(
        note.spelling.count("#") - note.spelling.count("b") != bar.signature.get(note.spelling[:1], 0)
        for bar in tune.bars
        for note in bar.notes
    )
    return None if not {"type", "clef"} <= has or lacks_staves or lacks_beams or lacks_accidentals else score


def drawing_of(tune: Tune, score: Element, width: float, pipe_lines: list[int] | None) -> Drawing | None:
    """Draw a score, or return None if Verovio cannot.

    `pipe_lines` lists the bars that begin lines, and asks for the manner of a pipe book.
    """
    if pipe_lines is not None:
        _as_pipe_book(score)
    pipes = pipe_lines is not None
    draw = partial(systems.draw, systems.prepared(score, pipe_lines), width, pipes, own_lines=pipes)
    try:
        with closing(Worker()) as worker:
            drawing = worker.wait_for(draw, most_s=LONGEST_S)
    except CoachError:
        return None
    printed = [
        notation.note_id(index, at) in drawing.spots
        for index, bar in enumerate(tune.bars)
        for at, note in enumerate(bar.notes)
        if not note.optional
    ]
    return drawing if sum(printed) >= LEAST_DRAWN * len(printed) else None


def _as_pipe_book(score: Element) -> None:
    for key in score.iterfind(".//key[fifths='2']"):
        key.set("print-object", "no")
    for note in score.iterfind(".//note[pitch]"):
        stem = SubElement(note, "stem") if (own := note.find("stem")) is None else own
        stem.text = "down" if note.find("grace") is None else "up"


def _with_our_ids(tune: Tune) -> Element:
    ours: dict[str | None, str] = {}
    for index, bar in enumerate(tune.bars):
        for at, note in enumerate(bar.notes):
            ours[note.page_id] = name = notation.note_id(index, at)
            ours |= {own: notation.grace_id(name, each) for each, own in enumerate(note.grace_page_ids)}
    ours.pop(None, None)
    root = _partwise(open_document(tune.original.encode()).root)
    for element in root.iter():
        if element.tag == "note" and element.get("id") in ours:
            element.set("id", ours[element.get("id")])
        elif element.tag not in ("part", "score-part", "score-instrument", "midi-instrument", "instrument"):
            element.attrib.pop("id", None)
    parts = root.findall("part")
    for part in parts:
        for index, measure in enumerate(part.findall("measure")):
            measure.set("id", notation.bar_id(index))
    if len(parts) == 1:  # a solo needs no name beside its staves
        for label in (*root.iter("part-name"), *root.iter("part-abbreviation")):
            label.set("print-object", "no")
    return root


def _partwise(root: Element) -> Element:
    """Make a timewise score partwise, since Verovio reads no other layout."""
    if root.tag == "score-timewise":
        parts: dict[str, Element] = {}
        for measure in root.findall("measure"):
            root.remove(measure)
            for own in measure.findall("part"):
                name = own.get("id", "")
                own.tag, own.attrib = "measure", dict(measure.attrib)
                parts.setdefault(name, Element("part", id=name)).append(own)
        root.tag = "score-partwise"
        root.extend(parts.values())
    return root
