"""Simulated practice, the same on every run."""

import random
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from livecoach.formats.midi import file as midi
from livecoach.library.tunes import starter_book
from livecoach.music.note import Note, to_messages
from simulators.piper import BEGINNER, EXPERT, INTERMEDIATE, notes_of, perform

HOUR_S = 3600
TUNE = "Practice March"
"""What is played when a score is followed."""
MANNERS = {"in free play": None, "with a score": TUNE}
_PIPERS, _TURN_S = (EXPERT, INTERMEDIATE, BEGINNER), 1200
_REST_S = 2
_BRISKNESS, _USUAL_BPM = 1.2, 70


def practice(hours: float, title: str | None = None) -> Iterator[list[Note]]:
    """One tune after another from the starter book, or the same one again and again. Three pipers take turns."""
    dice, seeds, now_s = random.Random(1), count(), 0.0
    tunes = [tune for _, tune in starter_book() if title in (None, tune.title)]
    while now_s < hours * HOUR_S:
        tune, piper = dice.choice(tunes), _PIPERS[int(now_s // _TURN_S) % len(_PIPERS)]
        bpm = _BRISKNESS * (tune.bpm or _USUAL_BPM) * piper.tempo_share
        notes = notes_of(perform(tune, piper, bpm, seed=next(seeds), start_s=now_s))
        yield notes
        now_s = notes[-1].end_s + _REST_S


def write_reel(folder: Path, most_s: float = HOUR_S) -> Path:
    """A fast reel, three times through or until `most_s`, as a MIDI file."""
    reel = next(tune for _, tune in starter_book() if tune.title == "Mrs MacLeod of Raasay")
    notes = notes_of(perform(reel, EXPERT, bpm=100, route=[*range(len(reel.notes))] * 3))
    (path := folder / "reel.mid").write_bytes(
        midi.write(to_messages([note for note in notes if note.onset_s < most_s]))
    )
    return path
