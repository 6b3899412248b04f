"""A gap in the sound is never held against the player, nor credited to them, live or in review."""

import pytest

from livecoach.diagnosis.feedback import Doubt, Finding, JudgedNote
from livecoach.library.options import Options
from livecoach.music.log_marks import SoundMark
from livecoach.music.note import Note, NoteStart
from livecoach.review import recordings
from simulators.piper import notes_of, perform
from tests.live.player import Player
from tests.support import MARCH, kinds, pipe_notes

TAKE = notes_of(perform(MARCH, route=range(60)))
SLIP = pipe_notes("LA:400 HG:24 B:400 D:400 LG:14 E:400 F:400 E:400", 1.0)


def broken(notes, start_s, end_s, marked=True):
    marks = [SoundMark.LOST.at(start_s), SoundMark.LOST.at(end_s)] if marked else []
    return [*(n for n in notes if n.end_s < start_s), *marks, *(n for n in notes if n.onset_s > end_s)]


def sitting(items, **changes):
    """The faults said live, those found in the log, and the notes judged."""
    with Player(**changes) as player:
        player.send(NoteStart(items[0].onset_s, items[0].midi), *items)
    live = [each.kind.code for each in player.heard(Finding) if each.is_fault]
    return live, kinds(recordings.load("last", Options())[0].analyse()), player.heard(JudgedNote)


def test_unmarked_a_lost_note_is_the_players():
    assert sitting(broken(TAKE, 9, 9.05, marked=False), tune=MARCH)[0] == ["missed_note"]


@pytest.mark.parametrize("length_s", [0.05, 1.5, 4.0])
def test_a_gap_is_no_fault(length_s):
    live, reviewed, judged = sitting(broken(TAKE, 9, 9 + length_s), tune=MARCH)
    assert live == reviewed == []
    assert next(note for note in judged if note.time_s > 9).doubt is Doubt.UNCLEAR
    assert judged[-4].doubt is None


def test_a_slip_well_after_a_gap_is_still_found():
    later = [Note(note.onset_s + 40, note.duration_s, note.midi) for note in SLIP]
    assert sitting([*broken(TAKE, 9, 10), *later])[:2] == (["crossing_noise"], ["crossing_noise"])
