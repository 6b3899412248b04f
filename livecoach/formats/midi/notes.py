"""The notes of a MIDI file, in quarters, and the grid that they were written on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from livecoach.formats.midi import file as midi
from livecoach.music.note import DRUMS, Message

_FINE_GRIDS = (4, 3, 8, 6, 16, 12)
"""Parts of a quarter, the likeliest first."""
_ON_GRID_QUARTERS = 0.012
_ON_GRID_SHARE = 0.7
"""A program wrote the file if this share of its notes is on the grid. One that was played in has about half. Chosen."""


@dataclass(slots=True, eq=False)
class Sounded:
    start: float
    end: float
    midi: int
    track: tuple[int, int] = (0, 0)
    """The note's track and channel."""
    quarter_s: float = 0.5
    graces: tuple[int, ...] = ()
    marks: tuple[str, ...] = ()

    @property
    def quarters(self) -> float:
        return self.end - self.start


def notes_of(file: midi.MidiFile) -> list[Sounded]:
    """A file's notes, in order of start, and then of pitch. Drums are left out."""
    held: dict[tuple[int, int, int], Sounded] = {}
    restruck: dict[tuple[int, int, int], float] = {}
    notes, quarter_s = [], midi.DEFAULT_TEMPO / 1e6
    for event in file.events:
        message, now = Message(0, event.data), event.tick / file.ticks_per_quarter
        if microseconds := midi.tempo_of(event):
            quarter_s = microseconds / 1e6
        elif (message.starts_note or message.ends_note) and message.channel != DRUMS:
            key = event.track, message.channel, event.data[1]
            if key in held and held[key].start == now and (message.starts_note or restruck.pop(key, None) == now):
                continue  # a unison, or the end of the note before
            if key in held:
                held.pop(key).end = now
                restruck[key] = now if message.starts_note else -1.0
            if message.starts_note:
                held[key] = Sounded(now, now + 1, event.data[1], key[:2], quarter_s)
                notes.append(held[key])
    return sorted(notes, key=lambda note: (note.start, note.midi))


def snap(quarters: float) -> float:
    """Round a place to the nearest demisemiquaver or triplet semiquaver."""
    return min(round(quarters * 8) / 8, round(quarters * 6) / 6, key=lambda near: abs(near - quarters))


def on_grid(quarters: float) -> float | None:
    near = (round(quarters * parts) / parts for parts in _FINE_GRIDS)
    return next((place for place in near if abs(place - quarters) <= _ON_GRID_QUARTERS), None)


def is_written_out(notes: Sequence[Sounded]) -> bool:
    return sum(on_grid(note.start) is not None for note in notes) >= _ON_GRID_SHARE * len(notes)


def together(notes: Sequence[Sounded], within: Callable[[Sounded], float]) -> list[list[Sounded]]:
    """Gather notes that start `within` so many quarters of the first into chords, each from its lowest note up."""
    chords: list[list[Sounded]] = []
    for note in notes:
        if chords and note.start - chords[-1][0].start <= within(note):
            chords[-1].append(note)
        else:
            chords.append([note])
    return [sorted(chord, key=lambda note: note.midi) for chord in chords]
