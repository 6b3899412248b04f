"""A tune's melody as one line of notes."""

from itertools import groupby

from livecoach.music.tune import Tune


def top_line(tune: Tune) -> list[int]:
    """The score index of the highest note at each moment, on the top staff that has any."""
    staff = min(note.written.staff for note in tune.notes)
    indexes = [at for at, note in enumerate(tune.notes) if note.written.staff == staff]
    moments = groupby(indexes, key=lambda at: round(tune.notes[at].start, 4))
    return [max(chord, key=lambda at: tune.notes[at].midi) for _, chord in moments]


def parsons(pitches: list[int]) -> str:
    """The contour as up, down and repeat."""
    return "*" + "".join("U" if b > a else "D" if b < a else "R" for a, b in zip(pitches, pitches[1:]))


def five_level(pitches: list[int]) -> list[str]:
    """The contour, telling steps of one or two semitones from leaps."""
    steps = (b - a for a, b in zip(pitches, pitches[1:]))
    return [("+" if step > 0 else "-") * (1 + (abs(step) > 2)) if step else "0" for step in steps]
