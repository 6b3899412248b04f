"""Takes that each have one plain fault, with the set-up that they are coached under."""

from dataclasses import replace

from livecoach.models.expression import performance as expression
from livecoach.models.expression.pipes import PipeStyle
from simulators.piper import notes_of, perform
from tests.support import MARCH, REEL, from_abc, pipe_notes

_STEADY = "E:400 HG:24 LA:400 HG:24 B:400 HG:24 C:400 HG:24 D:400 "
LATE = _STEADY + "HG:24 B:400 C:25 HG:24 C:400 HG:24 E:400 " * 3
_WALK = from_abc("A2 B2 c2 d2 | e2 f2 e2 c2 | B2 d2 f2 a2 | g2 e2 c2 A2 | d2 B2 G2 B2 | e2 c2 f2 d2 | " * 2)
_DOTTED = from_abc("A>B c>d e>f e>c | B>d f>a g>e c>B | " * 4)
_LONG = from_abc("AB cd e4 | fe dc B4 | ce fa g4 | ed cB G4 | " * 4)
_GRACED = from_abc("{g}A2 {g}B2 {g}c2 {g}d2 | {g}e2 {g}c2 {g}f2 {g}B2 | " * 5)
_GRIPS = from_abc("A2 B2 c2 {GdG}e2 | f2 d2 B2 G2 | " * 9)


def _retimed(tune, extra_s, bpm=80):
    """`extra_s` gives the time added to the melody note at a score index."""
    notes, shift_s = [], 0.0
    for played in perform(tune, bpm=bpm):
        added_s = 0.0 if played.score_index is None else extra_s(played.score_index)
        note = played.note
        notes.append(replace(note, onset_s=note.onset_s + shift_s, duration_s=note.duration_s + added_s))
        shift_s += added_s
    return notes


def _to_the_click(late_s):
    return perform(_WALK, start_s=1 + late_s), {"tune": _WALK, "bpm": 80, "grid_s": 1.0}


def _heavy():
    bars = [[("HG:24", name, 726) for name in ("LA", "B", "C", "D", "E", "C", "F", "B")] for _ in range(5)]
    bars[2][2] = bars[4][2] = ("HG:130", "C", 620)
    return pipe_notes(" ".join(f"{grace} {name}:{ms}" for bar in bars for grace, name, ms in bar)), {"tune": _GRACED}


FAULTY = {
    "late_gracenote": lambda: (pipe_notes(LATE), {}),
    "early_gracenote": lambda: (pipe_notes(_STEADY + "HG:24 B:400 HG:24 B:25 C:400 HG:24 E:400 " * 3), {}),
    "heavy_gracenote": _heavy,
    "hesitation": lambda: (_retimed(_WALK, lambda at: 1.3 if at in (17, 33) else 0), {"tune": _WALK}),
    "round": lambda: (expression.on_pipes(_DOTTED, PipeStyle(1.2), 60), {"tune": _DOTTED}),
    "clipped": lambda: (_retimed(_LONG, lambda at: -0.45 if at % 5 == 4 else 0), {"tune": _LONG}),
    "ahead_of_beat": lambda: _to_the_click(-0.06),
    "behind_beat": lambda: _to_the_click(0.06),
    "beat_lost": lambda: (_retimed(_GRIPS, lambda at: 0.25 if at % 8 == 2 else 0), {"tune": _GRIPS}),
    "uneven_doubling": lambda: (pipe_notes(_STEADY + "E:400 HG:62 C:52 D:17 C:330 " * 9), {}),
    "not_the_tune": lambda: (notes_of(perform(REEL)), {"tune": MARCH}),
}


_SIX_BARS = "LA B C D E F E C B D F HA HG E C LA D B LG B E C F D"


def time_through(changes=None, notes=slice(None)):
    """SIX_BARS at half a second a note, with other words in place of some, and then a rest."""
    words = [(changes or {}).get(at, f"{name}:500") for at, name in enumerate(_SIX_BARS.split())]
    return " ".join(words[notes]) + " -:4000 "


def three_times_through():
    """A wrong note in bar 2; the same again, with a crossing noise in bar 4; and then nothing wrong."""
    return pipe_notes(time_through({6: "HA:500"}) + time_through({6: "HA:500", 13: "E:480 LG:20"}) + time_through())
