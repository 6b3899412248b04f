"""A tune on the staff: its lines of music as SVG, and which element stands for each note and bar."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from livecoach.formats.musicxml import writer as musicxml_writer
from livecoach.formats.score import notation
from livecoach.formats.score.notation import Measure
from livecoach.music.tune import Tune
from livecoach.report.engraving import original, systems
from livecoach.report.engraving.systems import Drawing, Spot

USUAL_WIDTH = 1000
"""The usual width of a line of music, in pixels."""
_NOTE_PX, _GRACE_PX, _DOT_PX, _BAR_PX, _CLEF_PX = 19.0, 8.5, 5.0, 10.0, 75.0
"""The least room that a note, gracenote, dot, barline and clef need along a line of pipe music. Measured."""
_MOST_SHRINKING = 1.45
"""A tune gets fewer bars on a line, rather than be shrunk by more than this factor. Chosen."""


class DrawnNote(NamedTuple):
    id: str
    graces: tuple[str, ...]
    ties: tuple[str, ...]
    """The ids of the heads that the note is tied on to."""
    bar: int
    system: int


class DrawnBar(NamedTuple):
    id: str
    system: int


@dataclass(frozen=True)
class Engraving:
    """A tune as it was drawn. Ids are in each element's `data-id`, and are the same at every width."""

    tune: Tune
    systems: tuple[str, ...] = ()
    """An SVG for each line of music."""
    heights: tuple[float, ...] = ()
    """Each line's height, over its width."""
    notes: Mapping[int, DrawnNote] = field(default_factory=dict)
    """The drawn notes, keyed by score index; or if `heard`, by the number of the note played."""
    bars: tuple[DrawnBar, ...] = ()
    spots: Mapping[str, Spot] = field(default_factory=dict)
    """Where each id is drawn."""
    heard: bool = False
    bar_times_s: tuple[tuple[float, float], ...] = ()
    """When each bar began and ended, if the music was written down from playing."""


def engrave(tune: Tune, width: float = USUAL_WIDTH) -> Engraving:
    """Engrave a tune `width` pixels wide, with staves 32 high. Pipe music may be smaller, to keep four bars a line."""
    pipes = tune.fits_chanter
    if tune.original and (score := original.typeset(tune)) is not None:
        pipes = pipes and tune.has_pipe_gracenotes
        starts, needed = _pipe_lines(tune, notation.measures(tune), width) if pipes else (None, width)
        if drawing := original.drawing_of(tune, score, needed, starts):
            return _assemble(tune, drawing, {})
    return from_notes(tune, width, pipes)


def from_notes(
    tune: Tune, width: float, pipes: bool, strays: Collection[str] = (), one_line: bool = False
) -> Engraving:
    """`one_line` is for playing that is still going on, and has no last barline."""
    measures = notation.measures(tune)
    score = musicxml_writer.score(tune, measures, pipes, strays)
    starts = None
    if one_line:
        starts, width = [0], max(width, _room_px(measures))
        last = score.findall("part/measure")[-1]
        last[:] = [each for each in last if each.tag != "barline"]
    elif pipes:
        starts, width = _pipe_lines(tune, measures, width)
    drawing = systems.draw(systems.prepared(score, starts), width, pipes, own_lines=starts is not None)
    return _assemble(tune, drawing, _shared_graces(measures))


def _room_px(measures: list[Measure]) -> float:
    room = _CLEF_PX
    for measure in measures:
        room += _BAR_PX
        for glyph in {glyph.start: glyph for line in measure.voices.values() for glyph in line}.values():
            graces = len(glyph.graces)
            room += _NOTE_PX * max(1.0, float(glyph.quarters) ** 0.5) + _DOT_PX * glyph.dots
            room += _GRACE_PX * graces + _DOT_PX * (graces == 1)  # a single gracenote has flags
    return room


def _pipe_lines(tune: Tune, measures: list[Measure], width: float) -> tuple[list[int], float]:
    """Return where lines begin, and the width that the fullest needs. Each has four bars, or fewer to stay legible."""
    for bars_a_line in (4, 2, 1):
        lines = notation.lines(tune, bars_a_line)
        needed = max(_room_px(measures[line.start : line.stop]) for line in lines)
        if needed <= _MOST_SHRINKING * width:
            break
    return [line.start for line in lines], max(width, needed)


def _shared_graces(measures: list[Measure]) -> dict[str, str]:
    """Map the id of each chord note to the id of the note that its gracenotes are drawn with."""
    chords = (glyph for each in measures for line in each.voices.values() for glyph in line if len(glyph.heads) > 1)
    return {h.id: own.id for g in chords for own in g.graced for h in g.heads if h.note.graces == own.note.graces}


def _assemble(tune: Tune, drawing: Drawing, graced: Mapping[str, str]) -> Engraving:
    """Name what was drawn by score index. Notes are told apart by identity, since a unison's may be equal."""
    spots, pieces = drawing.spots, defaultdict[str, list[str]](list)
    for name in spots:
        if "t" in name:
            pieces[name.partition("t")[0]].append(name)
    bars: list[DrawnBar] = []
    for name in map(notation.bar_id, range(len(tune.bars))):
        bars.append(DrawnBar(name, spots[name].system if name in spots else bars[-1].system if bars else 0))
    notes = []
    places = [{id(written): at for at, written in enumerate(bar.notes)} for bar in tune.bars]
    for note in tune.notes:
        name, step = notation.note_id(note.bar, places[note.bar][id(note.written)]), note.step
        ties, start = list(pieces[name]), note.start + note.written.quarters
        for written in note.tied_to:
            while id(written) not in places[tune.order[step]] or tune.bar_starts[step] + written.start < start - 0.01:
                step += 1
            held = notation.note_id(tune.order[step], places[tune.order[step]][id(written)])
            ties, start = [*ties, held, *pieces[held]], start + written.quarters
        graces = (notation.grace_id(graced.get(name, name), at) for at in range(len(note.written.graces)))
        notes.append(DrawnNote(name, tuple(graces), tuple(ties), note.bar, bars[note.bar].system))
    return Engraving(tune, tuple(drawing.systems), tuple(drawing.heights), dict(enumerate(notes)), tuple(bars), spots)
