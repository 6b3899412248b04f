"""What a score says of whole passages: its tremolos and glissandi, and where a player may pause.

Places are in quarters from the start of the tune, as `ScoreNote.start` is.
"""

from bisect import bisect_left, bisect_right
from typing import Literal, NamedTuple

from livecoach.music.note import ROUNDING_QUARTERS
from livecoach.music.tune import ScoreNote, Tune

Break = Literal["fermata", "breath", "section", "rest", "slur end"]
_STRONGEST_FIRST: tuple[Break, ...] = ("fermata", "breath", "section", "rest", "slur end")
_PHRASE_BARS = 1.0
"""A shorter slur shows articulation, and no phrase. Chosen."""


class Figure(NamedTuple):
    """Keys that may be struck any number of times between two places."""

    kind: Literal["tremolo", "glissando"]
    start: float
    end: float
    pitches: frozenset[int]


def figures(tune: Tune) -> dict[int, Figure]:
    """A tune's tremolos and glissandi, by score index.

    Both halves of a two-note tremolo have the same figure. A glissando's figure is on its first note.
    """
    found: dict[int, Figure] = {}
    latest: dict[str, Figure] = {}
    for start, moment in tune.moments(at for at, note in enumerate(tune.notes) if _is_figure(note)):
        for at in moment:
            note, voice = tune.notes[at], tune.notes[at].written.voice
            if "tremolo" not in note.marks:
                found[at] = _glissando(note)
                continue
            if voice not in latest or latest[voice].end <= start + ROUNDING_QUARTERS:
                chord = [tune.notes[each].midi for each in moment if tune.notes[each].written.voice == voice]
                halves = 2 if note.written.towards else 1
                pitches = frozenset((*chord, *note.written.towards))
                latest[voice] = Figure("tremolo", note.start, note.start + halves * note.quarters, pitches)
            found[at] = latest[voice]
    return found


def _is_figure(note: ScoreNote) -> bool:
    return not note.marks.isdisjoint(("tremolo", "glissando"))


def _glissando(note: ScoreNote) -> Figure:
    ends = (note.midi, *(note.tied_to or (note.written,))[-1].towards)
    return Figure("glissando", note.start, note.start + note.quarters, frozenset(range(min(ends), max(ends) + 1)))


class Breaks:
    """The places where the page lets a player take time."""

    def __init__(self, tune: Tune) -> None:
        self._found = sorted([*_on_notes(tune), *_on_bars(tune)])
        self._places = [place for place, _ in self._found]

    def between(self, start: float, end: float) -> Break | None:
        """The strongest break in going from the notes that start at one place to those at a later one."""
        first = bisect_right(self._places, start + ROUNDING_QUARTERS)
        found = {kind for _, kind in self._found[first : bisect_left(self._places, end + ROUNDING_QUARTERS)]}
        return next((kind for kind in _STRONGEST_FIRST if kind in found), None)


def _on_notes(tune: Tune) -> list[tuple[float, Break]]:
    """The breaks that notes and rests make, each placed where the playing goes on after it.

    Under a fermata, the other hand may be the one that waits.
    """
    found: list[tuple[float, Break]] = []
    slurred_from: dict[str, float] = {}
    sounding_to = tune.notes[0].start
    for note in tune.notes:
        marks, voice, end = note.marks, note.written.voice, note.start + note.quarters
        if note.start > sounding_to + ROUNDING_QUARTERS:
            found.append((note.start, "rest"))
        sounding_to = max(sounding_to, end)
        if "fermata" in marks:
            found += [(note.start + 2 * ROUNDING_QUARTERS, "fermata"), (end, "fermata")]
        if "breath" in marks:
            found.append((end, "breath"))
        if "slur end" in marks:
            if end - slurred_from.pop(voice, end) > _PHRASE_BARS * tune.bars[note.bar].metre.quarters:
                found.append((end, "slur end"))
        elif "slur" in marks:
            slurred_from.setdefault(voice, note.start)
    return found


def _on_bars(tune: Tune) -> list[tuple[float, Break]]:
    found: list[tuple[float, Break]] = []
    for step, index in enumerate(tune.order):
        bar, start, end = tune.bars[index], tune.bar_starts[step], tune.bar_starts[step + 1]
        pauses = (start + mark.start for mark in bar.tempo_marks if mark.kind == "pause")
        found += [(min(end, place + 2 * ROUNDING_QUARTERS), "fermata") for place in pauses]
        following = tune.order[step + 1] if step + 1 < len(tune.order) else index
        if bar.closes or following <= index or tune.bars[following].part != bar.part:
            found.append((end, "section"))
    return found
