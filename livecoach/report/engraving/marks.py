"""Choose what to pencil on the music for each piece of feedback. A finding's shape comes from its kind."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Literal, NamedTuple

from livecoach.diagnosis.assessment.entries import Entry
from livecoach.diagnosis.feedback import Finding, JudgedEmbellishment
from livecoach.diagnosis.kind_spec import About, Severity, Shape
from livecoach.events import LabelledNote
from livecoach.music.note import Label
from livecoach.report.engraving.staff import DrawnNote, Engraving

_SAME_S = 1e-6
_MOST_BETWEEN = 24
"""A finding's melody note is looked for among this many of the notes that follow it. Chosen."""


class PencilMark(NamedTuple):
    shape: Shape
    tone: Literal["fault", "caution", "good"]
    note: str
    """The id of the note that the mark belongs to."""
    around: tuple[str, ...]
    """The ids of what the mark is drawn at: that note, or its gracenotes."""
    bar: int
    time_s: float
    finding: Finding | None = None


def mark_of(entry: Entry, engraving: Engraving, index: int | None = None) -> PencilMark | None:
    """Pencil an entry on written music: its fault, or a tick if it is a note. The caller has asked for its verdict.

    `index` is given when the music is longer than the tune that was played.
    """
    index = entry.index if index is None else index
    if index is None or not (note := engraving.notes.get(index)):
        return None
    if entry.finding:
        return _of_finding(entry.finding, note)
    return PencilMark(Shape.TICK, "good", note.id, (note.id,), note.bar, entry.time_s)


def as_heard(
    said: Finding | JudgedEmbellishment, engraving: Engraving, played: Sequence[LabelledNote]
) -> PencilMark | None:
    """Pencil a fault, or tick an embellishment, on music that was written down from the notes `played`."""
    at = bisect_left(played, said.time_s - _SAME_S, key=lambda note: note.onset_s)
    melody = next((note for note in played[at : at + _MOST_BETWEEN] if note.label == Label.MELODY), None)
    if not melody or not (note := engraving.notes.get(melody.number)):
        return None
    if isinstance(said, JudgedEmbellishment):
        return PencilMark(Shape.TICK, "good", note.id, note.graces or (note.id,), note.bar, said.time_s)
    is_stray = played[at].label == Label.STRAY and played[at].onset_s < said.time_s + _SAME_S
    return _of_finding(said, note, engraving.notes.get(played[at].number) if is_stray else None)


def _of_finding(finding: Finding, note: DrawnNote, stray: DrawnNote | None = None) -> PencilMark | None:
    if not (shape := finding.kind.spec.shape):
        return None
    around: tuple[str, ...] = (note.id,)
    if finding.kind.spec.about is About.GRACENOTES:
        around = note.graces or around
    elif shape in (Shape.CARET, Shape.PAUSE):
        around = (*note.graces, note.id)
    if stray:
        around = (stray.id, *around) if shape is Shape.RING and note.graces == around else (stray.id,)
        shape = Shape.RING if shape is Shape.CARET else shape
    tone: Literal["fault", "caution"] = "fault" if finding.severity is Severity.FAULT else "caution"
    return PencilMark(shape, tone, note.id, around, note.bar, finding.time_s, finding)
