"""Where the sound would hide a crossing noise, that is said, and nothing is called clean."""

from dataclasses import replace

import pytest
from rich.console import Console

from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.assessment.grade import grade
from livecoach.diagnosis.feedback import Doubt, Hint
from livecoach.diagnosis.kinds import Kind
from livecoach.library.options import Options
from livecoach.music.log_marks import Masked, Masking
from livecoach.music.note import Message, NoteStart
from livecoach.report.text import charts
from livecoach.review import recordings
from livecoach.review.recordings import Recording
from simulators.piper import notes_of, perform
from tests.live.player import Player
from tests.support import LINE, MARCH, config, kinds, pipe_line, pipe_notes
from tests.verdicts import passes_in, signs

TAKE = notes_of(perform(MARCH))
ECHO = Masked(Masking.ECHO).at(0.0)
IN_AN_ECHO = (
    "Crossing noises could not be judged, and that is left out of the grade: the room echoes too much. Move nearer the"
    " microphone, or to a room with soft furnishings."
)


def analysed(entries, **changes):
    return Recording("take", entries).analyse(config(**changes))


def test_faultless_playing_is_clean_only_where_a_fault_would_have_been_heard():
    dry, echoing = analysed(TAKE, tune=MARCH), analysed([ECHO, *TAKE], tune=MARCH)
    for analysis, is_heard in ((dry, True), (echoing, False)):
        summary = analysis.summary
        assert ("changes" in grade(summary).explanation) is is_heard
        assert any("clean" in text for text in advice.strengths(summary)) is is_heard
        assert any(finding.kind is Kind.CLEAN_CHANGES for finding in analysis.findings) is is_heard
        assert advice.when_no_faults(summary)[1] is is_heard
        assert ("✓" in signs(analysis)) is is_heard
        assert bool(summary.changes) is is_heard
        assert advice.unheard(summary) == (None if is_heard else IN_AN_ECHO)
    assert "Every note was as written." in advice.strengths(echoing.summary)


def test_only_the_masked_stretch_is_left_out():
    at = len(TAKE) // 4
    summary = analysed([ECHO, *TAKE[:at], Masked(None).at(TAKE[at].onset_s), *TAKE[at:]]).summary
    assert summary.masked_share == pytest.approx(0.25, abs=0.04)
    assert f"judged in {summary.masked_share:.0%} of the playing" in advice.unheard(summary)
    assert "changes" in grade(summary).explanation


def test_a_blip_that_may_be_the_rooms_is_no_accusation():
    notes = pipe_notes("LA:400 B:400 D:400 LG:25 E:400 F:400")
    assert kinds(analysed(notes)) == ["crossing_noise"]
    analysis = analysed([ECHO, *notes])
    assert (kinds(analysis), analysis.summary.changes, analysis.summary.labels["stray"]) == ([], {}, 0)


def test_a_gracenote_that_may_have_been_hidden_is_neither_missed_nor_played():
    notes = pipe_line(400, {7: "C"})
    assert kinds(analysed(notes, tune=LINE)) == ["missed_ornament"]
    analysis = analysed([ECHO, *notes], tune=LINE)
    assert (kinds(analysis), analysis.summary.doubts[Doubt.UNCLEAR]) == ([], 1)


def test_a_blip_in_doubt_is_neither_a_fault_nor_clean():
    notes = pipe_notes("LA:400 B:400 D:400 LG:12 E:400 F:400")
    analysis = analysed([replace(note, certainty=0.5 if note.duration_s < 0.1 else 0.99) for note in notes])
    assert (kinds(analysis), analysis.summary.masked) == ([], {Masking.FAINTNESS: 1})


@pytest.mark.parametrize(("marks", "doubt"), [([], None), ([ECHO], Doubt.UNCLEAR)])
def test_a_pass_is_not_clean_in_an_echo(marks, doubt):
    (played,) = passes_in([*marks, *pipe_line(400, {})], config(tune=LINE, loop=True))
    assert played.judgement.doubt is doubt


def test_it_is_said_once_live_and_the_logged_session_remembers():
    with Player() as player:
        player.send(ECHO, NoteStart(TAKE[0].onset_s, TAKE[0].midi), *TAKE[:40], Message(9.0, ECHO.data), *TAKE[40:80])
    assert [hint.message for hint in player.heard(Hint) if "rossing" in hint.message] == [
        "Crossing noises are not being judged: the room echoes too much. Move nearer the microphone, or to a room with"
        " soft furnishings."
    ]
    console = Console(width=200, record=True)
    console.print(charts.overview(recordings.load("last", Options())[0].analyse().summary))
    assert IN_AN_ECHO in console.export_text()


@pytest.mark.parametrize(
    ("marks", "word", "detail"),
    [([], "CLEAN", "notes without a slip"), ([ECHO], "", "Crossing noises not judged: the room echoes too much")],
)
def test_the_banner_says_why_it_does_not_say_clean(marks, word, detail):
    with Player() as player:
        player.send(*marks, *TAKE[:50])
        assert (player.banner.word, player.banner.detail[-len(detail) :]) == (word, detail)
