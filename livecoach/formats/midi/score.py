"""Read a MIDI file as a score: a pipe tune, or music for two hands or several instruments."""

import math
import struct
from collections import Counter, defaultdict
from itertools import pairwise
from statistics import fmean

from livecoach.files import decode
from livecoach.formats.midi import file as midi
from livecoach.formats.midi import hands as midi_hands
from livecoach.formats.midi import ornaments as midi_ornaments
from livecoach.formats.midi.bars import FileChanges, add_bars
from livecoach.formats.midi.notes import Sounded, is_written_out, notes_of, on_grid, snap, together
from livecoach.formats.score.draft import Draft, ScoreFile, Staff, check_notes, tempo_mark
from livecoach.music import chanter
from livecoach.music.note import CHANNEL_BITS, KIND_BITS, PROGRAM_CHANGE
from livecoach.music.tempo import TempoMark
from livecoach.music.tune import COMMON_TIME, LEFT, Bar, Metre, Written

_GRACE_QUARTERS = 0.11
"""A note shorter than this, which is just under a demisemiquaver, is a gracenote. Chosen."""
_MIDDLE_C = 60
_KEYBOARD_PROGRAMS = range(24)
"""General MIDI's pianos, tuned percussion and organs."""
_TEMPO_STEP = 0.04
"""A smaller change of tempo, in proportion, is passed over. Chosen."""
_CHORD_S = 0.04
"""The spread of a chord that was played in. Chosen."""
_SOUNDED_SHARE = 0.94
"""The least of a note's value that programs sound, unless it is staccato. Chosen."""
_SHORTEST_QUARTERS = 1 / 48
_F, _F_SHARP, _B_FLAT, _B = 5, 6, 10, 11


def read(data: bytes) -> ScoreFile:
    file = midi.read(data)
    reading, sounded = ScoreFile(warnings=file.warnings), notes_of(file)
    check_notes(len(sounded))
    if not sounded:
        return reading
    draft, is_exact = Draft(_track_names(file).get(0, "")), is_written_out(sounded)
    opening, *tempos = _tempos(file, sounded[0].start)
    changes = FileChanges(_metres(file), {}, tempos)
    if notes := _as_pipe_tune(sounded):
        draft.is_named_for_pipes = True
    else:
        staves = _staves(file, sounded)
        notes = _on_staves(staves, is_exact)
        changes.sharps.update(_keys(file, sounded))
        if len({name for name, _ in staves}) > 1:
            draft.staves = [Staff(name) for name, _ in staves]
    add_bars(draft, notes, changes, is_exact)
    metre = next((item.metre for item in draft.items if isinstance(item, Bar)), COMMON_TIME)
    draft.bpm = opening.qpm and opening.qpm / metre.beat_quarters
    reading.add(draft)
    return reading


def _track_names(file: midi.MidiFile) -> dict[int, str]:
    named = [(event.track, body) for event in file.events if (body := event.meta(midi.TRACK_NAME))]
    return {track: decode(body).strip() for track, body in reversed(named)}


def _metres(file: midi.MidiFile) -> dict[float, Metre]:
    return {
        event.tick / file.ticks_per_quarter: Metre(body[0], 2 ** body[1])
        for event in file.events
        if (body := event.meta(midi.TIME_SIGNATURE)) and len(body) > 1 and body[0] and body[1] < 7
    }


def _keys(file: midi.MidiFile, notes: list[Sounded]) -> dict[float, int]:
    """The key signatures, by place.

    Many programs write C major for want of any key, so the notes must bear that one out.
    """
    found = ((event.tick, event.meta(midi.KEY_SIGNATURE)) for event in file.events)
    keys = {tick / file.ticks_per_quarter: struct.unpack("b", body[:1])[0] for tick, body in found if body}
    counts = Counter(note.midi % 12 for note in notes)
    if not any(keys.values()) and (counts[_F_SHARP] > counts[_F] or counts[_B_FLAT] > counts[_B]):
        return {}
    return {place: sharps for place, sharps in keys.items() if abs(sharps) <= 7}


def _tempos(file: midi.MidiFile, first_note: float) -> list[TempoMark]:
    """The tempo at the first note, and each later change that would be noticed."""
    marks = [TempoMark(0.0, "tempo", qpm=60e6 / midi.DEFAULT_TEMPO)]
    for event in file.events:
        place, microseconds = event.tick / file.ticks_per_quarter, midi.tempo_of(event)
        if not microseconds or not (mark := tempo_mark(place, "M.M.", 60e6 / microseconds)):
            continue
        if place <= first_note:
            marks[0] = mark
        elif abs(60e6 / microseconds / (marks[-1].qpm or 1) - 1) >= _TEMPO_STEP:
            marks.append(mark)
    return marks


def _low_a(line: list[Sounded]) -> int | None:
    """The MIDI number of Low A, if the notes are one line on the chanter's scale.

    In any but the written key, the line must have gracenotes too.
    """
    overlaps = sum(a.end - b.start > 0.1 for a, b in zip(line, line[1:]))
    if not line or overlaps > len(line) / 20:
        return None
    pitches = {note.midi for note in line}
    likeliest_first = (chanter.WRITTEN_LOW_A, 70, 58, 57, *range(40, 90))
    low_a = next((low for low in likeliest_first if all(p - low in chanter.SEMITONES for p in pitches)), None)
    short = sum(note.end - note.start < _GRACE_QUARTERS for note in line)
    return low_a if low_a == chanter.WRITTEN_LOW_A or short >= len(line) / 10 else None


def _as_pipe_tune(raw: list[Sounded]) -> list[Written] | None:
    """Read the notes as a pipe tune, or return None if they are not one. Drones, being long and low, are dropped."""
    line = [note for note in raw if note.end - note.start < 12 or note.midi > _MIDDLE_C]
    if (low_a := _low_a(line)) is None:
        return None
    notes: list[Written] = []
    graces: list[Sounded] = []
    for note in line:
        if note.end - note.start < _GRACE_QUARTERS and note is not line[-1]:
            graces.append(note)
            continue
        # Programs put gracenotes either on the beat or before it; the start that lies on the coarser grid tells which.
        starts = [each.start for each in (*graces, note)]
        start = snap(min(starts, key=lambda s: abs(s - snap(s)) + 0.5 * abs(s - round(s * 4) / 4)))
        if notes:
            start = max(start, notes[-1].start + 0.125)
            notes[-1] = notes[-1]._replace(quarters=start - notes[-1].start)
        pitches_up = [each.midi - low_a + chanter.WRITTEN_LOW_A for each in (*graces, note)]
        notes.append(Written(pitches_up[-1], start, max(0.125, snap(note.end) - start), tuple(pitches_up[:-1])))
        graces = []
    return notes


def _staves(file: midi.MidiFile, notes: list[Sounded]) -> list[tuple[str, list[Sounded]]]:
    """Each staff's notes, with its instrument's name. Tracks with the same sound are one player's."""
    programs = {
        event.data[0] & CHANNEL_BITS: event.data[1]
        for event in reversed(file.events)
        if event.data[0] & KIND_BITS == PROGRAM_CHANGE
    }
    players = defaultdict[int, list[Sounded]](list)
    for note in notes:
        players[programs.get(note.track[1], 0)].append(note)
    names, staves = _track_names(file), list[tuple[str, list[Sounded]]]()
    in_order = sorted(players.items(), key=lambda player: min(note.track for note in player[1]))
    for count, (program, own) in enumerate(in_order, 1):
        name = names.get(min(note.track for note in own)[0], "part")
        name = f"{name} {count}" if name in ("part", *(taken for taken, _ in staves)) else name
        staves += [(name, hand) for hand in _hands(own, program) if hand]
    return staves


def _hands(notes: list[Sounded], program: int) -> tuple[list[Sounded], list[Sounded]]:
    """Divide one player's notes into the right hand's and the left's.

    Several tracks divide where their pitches are furthest apart.
    """
    pitches = defaultdict[tuple[int, int], list[int]](list)
    for note in notes:
        pitches[note.track].append(note.midi)
    heights = {track: fmean(each) for track, each in pitches.items()}
    if len(heights) == 1:
        return midi_hands.divide(notes) if program in _KEYBOARD_PROGRAMS else (notes, [])
    _, lowest_right = max(pairwise(sorted(heights.values())), key=lambda pair: pair[1] - pair[0])
    right = {track for track, height in heights.items() if height >= lowest_right}
    return [note for note in notes if note.track in right], [note for note in notes if note.track not in right]


def _on_staves(staves: list[tuple[str, list[Sounded]]], is_exact: bool) -> list[Written]:
    staff_of = {note: staff for staff, (_, own) in enumerate(staves, 1) for note in midi_ornaments.as_signs(own)}
    in_order = sorted(staff_of, key=lambda note: note.start)
    names = [name for name, _ in staves]
    notes = []
    for chord in together(in_order, lambda note: 0 if is_exact else _CHORD_S / note.quarter_s):
        start = chord[0].start
        start = (on_grid(start) or round(start, 3)) if is_exact else snap(start)
        for note in chord:
            staff = staff_of[note]
            hand = names[:staff].count(names[staff - 1]) if names.count(names[staff - 1]) > 1 else 0
            notes.append(
                Written(
                    note.midi,
                    start,
                    _value(start, note, is_exact),
                    graces=note.graces,
                    staff=staff,
                    voice=str(staff),
                    marks=note.marks,
                    played_by=hand if hand != min(staff, LEFT) else 0,
                )
            )
    return sorted(notes, key=lambda note: (note.start, note.midi))


def _value(start: float, note: Sounded, is_exact: bool) -> float:
    """A note's length on the page, which is a little more than was sounded."""
    if not is_exact:
        return max(0.125, snap(note.end) - start)
    latest = start + (note.end - start) / _SOUNDED_SHARE + _SHORTEST_QUARTERS
    ends = (math.ceil((note.end - _SHORTEST_QUARTERS / 2) * parts) / parts for parts in (1, 2, 4, 3, 8, 6, 16, 12))
    return max(_SHORTEST_QUARTERS, next((end for end in ends if start < end <= latest), note.end) - start)
