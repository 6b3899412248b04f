"""An ensemble's take, player by player: as notes, or transcribed into the same bars."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

from livecoach.engine.transcribe import transcribe
from livecoach.errors import FileError
from livecoach.events import MelodyNoteSpan
from livecoach.formats.abc import writer as abc_writer
from livecoach.formats.midi import tracks as midi_tracks
from livecoach.formats.musicxml import writer as musicxml_writer
from livecoach.formats.score import spelling
from livecoach.music.note import Note
from livecoach.music.tune import Bar, Metre, Tune, Written
from livecoach.review.analysis import Analysis
from livecoach.store.profiles import shipped_priors
from livecoach.store.templates import as_listed, shipped_templates

TOGETHER_S = 0.14
"""Notes that begin within this time are written at one moment. Chosen."""
REST_S = 0.25
"""A shorter silence is a breath or a detached note, and is not written. Chosen."""
_SCORE_WRITERS = {".musicxml": musicxml_writer.write_parts, ".abc": abc_writer.write_parts}
_PLACES = 6


def notes_by_player(analysis: Analysis) -> dict[str, list[Note]]:
    coached, *others = analysis.instrument.players
    own = {coached: [Note(note.onset_s, note.duration_s, note.midi) for note in analysis.notes]}
    return own | {
        name: [Note(note.time_s, note.duration_s, note.midi) for note in analysis.others if note.played_by == name]
        for name in others
    }


def _moments(notes: list[Note]) -> list[MelodyNoteSpan]:
    """Return a moment for each time that anyone begins a note. Together they give the whole ensemble's rhythm."""
    moments: list[MelodyNoteSpan] = []
    for note in sorted(notes, key=lambda note: note.onset_s):
        if not moments or note.onset_s - moments[-1].time_s > TOGETHER_S:
            moments.append(MelodyNoteSpan(note.onset_s, note.midi, end_s=note.end_s))
    return moments


def _staff(notes: Sequence[Note], times_s: list[float], places: list[float], bars: Sequence[Bar]) -> list[Bar]:
    """Write one player's notes into bars.

    `places` has the quarters to each moment in `times_s`, and then to the end.
    """
    chords: dict[int, list[Note]] = {}
    for note in notes:
        chord = chords.setdefault(bisect_right(times_s, note.onset_s) - 1, [])
        chord[:] = [*(held for held in chord if held.end_s > note.onset_s + TOGETHER_S / 2), note]  # drop ended notes
    lines, firsts = _barlines(bars), sorted(chords)
    rows: list[list[Written]] = [[] for _ in bars]
    for first, following in zip(firsts, [*firsts[1:], len(times_s)]):
        silent = bisect_right(times_s, max(note.end_s for note in chords[first]) + REST_S) - 1
        last = following if silent == len(times_s) - 1 else min(following, max(first + 1, silent))
        start, end = places[first], places[last]
        while start < end:
            bar = bisect_right(lines, start) - 1
            stop = min(end, lines[bar + 1])
            pitches = sorted({note.midi for note in chords[first]})
            rows[bar] += [Written(midi, start - lines[bar], stop - start, tied=stop < end) for midi in pitches]
            start = stop
    return [replace(bar, notes=tuple(row)) for bar, row in zip(bars, rows)]


def _barlines(bars: Sequence[Bar]) -> list[float]:
    return [round(line, _PLACES) for line in accumulate((bar.quarters for bar in bars), initial=0.0)]


def staves(played: Mapping[str, Sequence[Note]], title: str, metre: Metre | None, bpm: float | None) -> dict[str, Tune]:
    moments = _moments([note for notes in played.values() for note in notes])
    whole = transcribe(moments, shipped_priors(), title, metre, bpm)
    lines, times_s = _barlines(whole.bars), [moment.time_s for moment in moments]
    places = [round(note.start, _PLACES) for note in whole.notes] + [lines[-1]]
    bars = {name: _staff(notes, times_s, places, whole.bars) for name, notes in played.items()}
    sharps = spelling.signatures(replace(whole, bars=tuple(bar for own in bars.values() for bar in own)), False)[0]
    return {
        name: replace(whole, kind="", bars=tuple(replace(bar, sharps=sharps) for bar in own))
        for name, own in bars.items()
    }


def as_midi(analysis: Analysis) -> bytes:
    shipped = {name: template.program for name, template in shipped_templates().items()}
    programs = {name: shipped.get(as_listed(name), analysis.instrument.program) for name in analysis.instrument.players}
    return midi_tracks.write(notes_by_player(analysis), programs)


def as_score(analysis: Analysis, title: str, suffix: str, metre: Metre | None, bpm: float | None) -> tuple[bytes, Tune]:
    """The file, and the coached player's staff."""
    if suffix not in _SCORE_WRITERS:
        raise FileError(f"A {suffix} file holds only one part. For an ensemble, write .musicxml, .abc or .mid.")
    if not (analysis.notes or analysis.others):
        raise FileError(f"{title} holds no notes to write down. Check the recording.")
    tunes = staves(notes_by_player(analysis), title, metre, bpm)
    return _SCORE_WRITERS[suffix](tunes).encode(errors="replace"), next(iter(tunes.values()))
