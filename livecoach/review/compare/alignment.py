"""Turn labelled notes into passages that are aligned with a score."""

from collections.abc import Sequence

from livecoach.events import LabelledNote
from livecoach.models.expression.aligned import AlignedPassage, Played
from livecoach.music.note import Label
from livecoach.music.tune import ScoreNote, Tune

PAUSE_S = 2.0
FEWEST_NOTES = 6
_SHORTEST_PART_S = 0.001


def _follows_on(tune: Tune, quarters: float) -> bool:
    """Return whether a step of `quarters` through the score is no jump.

    It may be a late key, or a long note and a rest.
    """
    return -tune.metre.beat_quarters <= quarters <= 2 * tune.metre.quarters + 4


def _is_by_octaves(note: LabelledNote, written: ScoreNote) -> bool:
    """Return whether a note is the written one in any octave. A chanter's rows are degrees, and it has no octaves."""
    return note.row == note.midi and (note.midi - written.midi) % 12 == 0


def passages(tune: Tune, notes: Sequence[LabelledNote]) -> list[AlignedPassage]:
    """Cut wherever the player stopped or jumped. Wrong notes are left out, but not those in the wrong octave."""
    stretches: list[list[Played]] = [[]]
    graces: list[LabelledNote] = []
    reached = quiet_s = 0.0
    for note in notes:
        if note.onset_s - quiet_s > PAUSE_S:
            stretches.append([])
        quiet_s = max(quiet_s, note.end_s)
        if note.label == Label.GRACE:
            graces.append(note)
        if note.label != Label.MELODY:
            continue
        if note.score_index is not None:
            written = tune.notes[note.score_index]
            if note.row == written.degree or _is_by_octaves(note, written):
                if not _follows_on(tune, written.start - reached):
                    stretches.append([])
                reached = written.start
                stretches[-1].append(_played(note, note.score_index, graces))
        graces = []
    return [AlignedPassage(tune, stretch) for stretch in stretches if len(stretch) >= FEWEST_NOTES]


def _played(note: LabelledNote, index: int, graces: list[LabelledNote]) -> Played:
    parts_s = tuple(max(_SHORTEST_PART_S, grace.duration_s) for grace in graces)
    return Played(index, note.onset_s, note.duration_s, note.velocity, tuple(grace.row for grace in graces), parts_s)
