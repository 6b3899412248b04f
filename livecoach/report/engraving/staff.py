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
"""Pixels."""
_NOTE_PX, _GRACE_PX, _DOT_PX, _BAR_PX, _CLEF_PX = 19.0, 8.5, 5.0, 10.0, 75.0
"""The least room that each needs along a line of pipe music. Measured."""
_MOST_SHRINKING = 1.45
"""Rather than be drawn smaller than this, a tune has fewer bars on a line. Chosen."""


class DrawnNote(NamedTuple):
    id: str
    graces: tuple[str, ...]
    ties: tuple[str, ...]
    """The heads that it is held on into."""
    bar: int
    system: int


class DrawnBar(NamedTuple):
    id: str
    system: int


@dataclass(frozen=True)
class Engraving:
    """Ids are in each element's `data-id`, and are the same at every width."""

    tune: Tune
    systems: tuple[str, ...] = ()
    """An SVG for each line of music."""
    heights: tuple[float, ...] = ()
    """Of each, over its width."""
    notes: Mapping[int, DrawnNote] = field(default_factory=dict)
    """By score index; or if `heard`, by the number of the note played."""
    bars: tuple[DrawnBar, ...] = ()
    spots: Mapping[str, Spot] = field(default_factory=dict)
    """Where each id is drawn."""
    heard: bool = False
    bar_times_s: tuple[tuple[float, float], ...] = ()
    """If `heard`: when each bar began and ended."""


def engrave(tune: Tune, width: float = USUAL_WIDTH) -> Engraving:
    """`width` is the pixels at which a staff is 32 high. Pipe music may be drawn smaller, to keep four bars a line."""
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
            room += _GRACE_PX * graces + _DOT_PX * (graces == 1)  # a single one has flags
    return room


def _pipe_lines(tune: Tune, measures: list[Measure], width: float) -> tuple[list[int], float]:
    """Where lines begin, and the width that the fullest needs: four bars to each if they can be read so, or fewer."""
    for bars_a_line in (4, 2, 1):
        lines = notation.lines(tune, bars_a_line)
        needed = max(_room_px(measures[line.start : line.stop]) for line in lines)
        if needed <= _MOST_SHRINKING * width:
            break
    return [line.start for line in lines], max(width, needed)


def _shared_graces(measures: list[Measure]) -> dict[str, str]:
    """For a note of a chord whose gracenotes are drawn with another, that other."""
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
