"""Play out a keyboard's signs: gracenotes, trills, turns, mordents, tremolos and glissandi."""

from livecoach.music.figures import Figure
from livecoach.music.note import MOST_DATA, STEPS, Note
from livecoach.music.tune import ScoreNote

_GRACE_S, _TRILL_S = 0.075, 0.08
"""The length of a gracenote, and of each note of a trill or of an unmeasured tremolo. Chosen."""
_QUICKEST_STROKE_S = 0.06
"""A measured tremolo that asks for quicker strokes is played as an unmeasured one. Chosen."""
_MOST_STROKES = 2000


def decorated(written: ScoreNote, note: Note, scale: set[int]) -> list[Note]:
    """A note with its gracenotes before it, and any trill, mordent or turn written out."""
    graces, marks = written.written.graces, written.marks
    lead = [
        Note(note.onset_s - _GRACE_S * (len(graces) - n), _GRACE_S, midi, max(10, note.velocity - 6))
        for n, midi in enumerate(graces)
    ]
    above, below = (note.midi + way * (1 if (note.midi + way) % 12 in scale else 2) for way in (1, -1))
    first, second = (below, above) if "inverted" in marks else (above, below)
    shakes = max(1, int(note.duration_s / _TRILL_S / 2 - 0.5))
    shapes = {"mordent": [note.midi, second], "trill": [note.midi, above] * shakes, "turn": [first, note.midi, second]}
    quick = (
        next((shape for mark, shape in shapes.items() if mark in marks), []) if 2 <= note.midi <= MOST_DATA - 2 else []
    )
    step_s = min(_TRILL_S, note.duration_s / (len(quick) + 1))
    shaken = [Note(note.onset_s + n * step_s, step_s, midi, note.velocity) for n, midi in enumerate(quick)]
    shaken_s = len(quick) * step_s
    return [*lead, *shaken, Note(note.onset_s + shaken_s, note.duration_s - shaken_s, note.midi, note.velocity)]


def figure(written: ScoreNote, whole: Figure, span: Note) -> list[Note]:
    """One written note's share of a tremolo or glissando, which lasts as long as `span`."""
    if whole.kind == "glissando":
        return _glissando(whole, span)
    strokes = round((whole.end - whole.start) / written.written.stroke) if written.written.stroke else 0
    if not strokes or span.duration_s / strokes < _QUICKEST_STROKE_S:
        strokes = 2 * round(span.duration_s / _TRILL_S / 2)
    strokes = min(_MOST_STROKES, max(2, strokes))
    alternates = whole.end - whole.start > 1.5 * written.quarters
    own = range(int(written.start > whole.start), strokes, 2) if alternates else range(strokes)
    step_s = span.duration_s / strokes
    return [Note(span.onset_s + n * step_s, step_s, span.midi, span.velocity) for n in own]


def _glissando(whole: Figure, span: Note) -> list[Note]:
    """Slide along the white keys through the second half of the note. The final note is left to be played in turn."""
    _, *between = sorted(whole.pitches, reverse=span.midi == max(whole.pitches))
    keys = [midi for midi in between[:-1] if midi % 12 in STEPS.values()]
    step_s = min(_TRILL_S, span.duration_s / 2 / max(1, len(keys)))
    held_s = span.duration_s - len(keys) * step_s
    slid = [Note(span.onset_s + held_s + n * step_s, step_s, midi, span.velocity) for n, midi in enumerate(keys)]
    return [Note(span.onset_s, held_s, span.midi, span.velocity), *slid]
