"""A tune, in the library or with a session. It is known by the hash of its text, so even key order matters.

Format 2 adds what a keyboard score says beyond its notes. A tune that says none of it is still written in format 1,
and so keeps its hash.
"""

from typing import Annotated

from msgspec import Meta, Struct

from livecoach.music.tempo import TempoMark
from livecoach.music.tempo_words import TempoKind
from livecoach.music.tune import Bar, Metre, Tune, Written
from livecoach.store.schemas.common import Number

FORMAT = 2


class StoredWritten(Struct, array_like=True, gc=False):
    midi: int
    start: Number
    quarters: Number
    graces: tuple[int, ...]
    forms: tuple[str, ...]
    tied: bool
    id: str | None
    staff: int
    voice: str
    grace_ids: tuple[str | None, ...]
    marks: tuple[str, ...]
    dynamic: str
    swell: Number


class StoredMetre(Struct, array_like=True):
    beats: int
    unit: int


class StoredBar(Struct, array_like=True):
    notes: list[StoredWritten]
    quarters: Number
    metre: StoredMetre
    part: int
    number: int


class StoredTempoMark(Struct, array_like=True):
    start: Annotated[float, Meta(ge=0, le=1e9)]
    kind: TempoKind
    words: str
    qpm: Annotated[float, Meta(ge=1, le=1e4)] | None


class StoredNoteDetail(Struct, array_like=True, gc=False):
    spelling: Annotated[str, Meta(pattern="^([A-G](#{0,3}|b{0,3}))?$")]
    played_by: Annotated[int, Meta(ge=0, le=2)]
    towards: tuple[Annotated[int, Meta(ge=0, le=127)], ...]
    stroke: Annotated[float, Meta(ge=0, le=4)]
    page_id: str | None
    grace_page_ids: tuple[str | None, ...]


class StoredBarDetail(Struct, omit_defaults=True):
    notes: tuple[StoredNoteDetail, ...] = ()
    """The details of each of the bar's notes, or none at all."""
    sharps: Annotated[int, Meta(ge=-7, le=7)] | None = None
    clefs: tuple[str, ...] = ()
    tempo_marks: tuple[StoredTempoMark, ...] = ()
    closes: bool = False


class StoredTune(Struct, omit_defaults=True):
    title: str
    kind: str
    composer: str
    bpm: Number | None
    bars: list[StoredBar]
    order: tuple[int, ...]
    format: Annotated[int, Meta(ge=1, le=FORMAT)] = 1
    details: tuple[StoredBarDetail, ...] = ()
    """The details of each bar, or none at all."""
    original: str = ""
    staves: tuple[str, ...] = ()


_PLAIN_NOTE = StoredNoteDetail(spelling="", played_by=0, towards=(), stroke=0.0, page_id=None, grace_page_ids=())
_PLAIN_BAR = StoredBarDetail()


def to_stored(tune: Tune) -> StoredTune:
    details = tuple(_bar_detail(bar) for bar in tune.bars)
    details = details if any(detail != _PLAIN_BAR for detail in details) else ()
    return StoredTune(
        title=tune.title,
        kind=tune.kind,
        composer=tune.composer,
        bpm=tune.bpm,
        bars=[_bar_to_stored(bar) for bar in tune.bars],
        order=tune.order,
        format=FORMAT if details or tune.original or tune.staves else 1,
        details=details,
        original=tune.original,
        staves=tune.staves,
    )


def from_stored(stored: StoredTune) -> Tune:
    if not all(0 <= index < len(stored.bars) for index in stored.order):
        raise ValueError("it plays a bar that it does not have")
    if stored.staves and not all(0 < note.staff <= len(stored.staves) for bar in stored.bars for note in bar.notes):
        raise ValueError("it has notes on a staff that it does not have")
    details = stored.details or [_PLAIN_BAR] * len(stored.bars)
    return Tune(
        title=stored.title,
        kind=stored.kind,
        composer=stored.composer,
        bpm=stored.bpm,
        bars=tuple(_bar_from_stored(bar, detail) for bar, detail in zip(stored.bars, details, strict=True)),
        order=stored.order,
        original=stored.original,
        staves=stored.staves,
    )


def _bar_detail(bar: Bar) -> StoredBarDetail:
    notes = tuple(_note_detail(note) for note in bar.notes)
    return StoredBarDetail(
        notes=notes if any(note != _PLAIN_NOTE for note in notes) else (),
        sharps=bar.sharps,
        clefs=bar.clefs,
        tempo_marks=tuple(
            StoredTempoMark(start=mark.start, kind=mark.kind, words=mark.words, qpm=mark.qpm)
            for mark in bar.tempo_marks
        ),
        closes=bar.closes,
    )


def _note_detail(note: Written) -> StoredNoteDetail:
    return StoredNoteDetail(
        spelling=note.spelling,
        played_by=note.played_by,
        towards=note.towards,
        stroke=note.stroke,
        page_id=note.page_id,
        grace_page_ids=note.grace_page_ids,
    )


def _bar_to_stored(bar: Bar) -> StoredBar:
    return StoredBar(
        notes=[_note_to_stored(note) for note in bar.notes],
        quarters=bar.quarters,
        metre=StoredMetre(beats=bar.metre.beats, unit=bar.metre.unit),
        part=bar.part,
        number=bar.number,
    )


def _bar_from_stored(stored: StoredBar, detail: StoredBarDetail) -> Bar:
    note_details = detail.notes or [_PLAIN_NOTE] * len(stored.notes)
    return Bar(
        notes=tuple(_note_from_stored(*pair) for pair in zip(stored.notes, note_details, strict=True)),
        quarters=stored.quarters,
        metre=Metre(beats=stored.metre.beats, unit=stored.metre.unit),
        part=stored.part,
        number=stored.number,
        sharps=detail.sharps,
        clefs=detail.clefs,
        tempo_marks=tuple(
            TempoMark(start=mark.start, kind=mark.kind, words=mark.words, qpm=mark.qpm) for mark in detail.tempo_marks
        ),
        closes=detail.closes,
    )


def _note_to_stored(note: Written) -> StoredWritten:
    return StoredWritten(
        midi=note.midi,
        start=note.start,
        quarters=note.quarters,
        graces=note.graces,
        forms=note.forms,
        tied=note.tied,
        id=note.id,
        staff=note.staff,
        voice=note.voice,
        grace_ids=note.grace_ids,
        marks=note.marks,
        dynamic=note.dynamic,
        swell=note.swell,
    )


def _note_from_stored(stored: StoredWritten, detail: StoredNoteDetail) -> Written:
    return Written(
        midi=stored.midi,
        start=stored.start,
        quarters=stored.quarters,
        graces=stored.graces,
        forms=stored.forms,
        tied=stored.tied,
        id=stored.id,
        staff=stored.staff,
        voice=stored.voice,
        grace_ids=stored.grace_ids,
        marks=stored.marks,
        dynamic=stored.dynamic,
        swell=stored.swell,
        spelling=detail.spelling,
        played_by=detail.played_by,
        towards=detail.towards,
        stroke=detail.stroke,
        page_id=detail.page_id,
        grace_page_ids=detail.grace_page_ids,
    )
