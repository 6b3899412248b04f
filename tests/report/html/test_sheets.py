"""What is engraved is bounded and well chosen, the page says so, and only what was judged is ticked."""

import json
import re
from dataclasses import replace

import pytest

from livecoach.diagnosis.feedback import Doubt, JudgedNote
from livecoach.formats.musicxml import reader as musicxml
from livecoach.formats.sound import reader as audio
from livecoach.music.instruments import KEYBOARD
from livecoach.music.log_marks import Masking
from livecoach.report.html import fingers, listening, page, plots, sheets
from livecoach.review.analysis import Analysis
from livecoach.review.compare import reference
from livecoach.review.own_sound import OwnSound
from tests.report.takes import three_times_through, time_through
from tests.support import (
    LINE,
    SCALE,
    SIX_BARS,
    STUDY,
    coach,
    config,
    from_abc,
    keys,
    kinds,
    pipe_line,
    pipe_notes,
    sound,
)

SLIP = {13: "E:480 LG:20"}


@pytest.fixture(autouse=True)
def unplotted(monkeypatch):
    for name in ("lengths", "tempo", "roll"):
        monkeypatch.setattr(plots, name, lambda _: [])


def ticked(analysis):
    ((sheet,), _) = sheets.of(analysis)
    return sorted(sheet.marks[at].bar for at in sheet.views[0].ticks)


def script_data(text):
    return json.loads(re.search(r'id="listening">(.*?)</script>', text)[1])


@pytest.mark.parametrize("change", [{"doubt": Doubt.UNCLEAR}, {"masking": next(iter(Masking))}], ids=str)
def test_a_bar_that_could_not_be_judged_gets_no_tick(change):
    clean = coach(pipe_notes(time_through(notes=slice(22))), tune=SIX_BARS)
    assert ticked(clean) == [0, 1, 2, 3, 4]
    feedback = [
        each._replace(**change) if isinstance(each, JudgedNote) and each.score_index in (8, 9) else each
        for each in clean.ledger.settled
    ]
    assert ticked(Analysis(clean.instrument, feedback)) == [0, 1, 3, 4]


def test_a_crossing_noise_at_a_barline_costs_only_the_tick_of_the_bar_where_it_is_pencilled():
    ((sheet,), _) = sheets.of(analysis := coach(pipe_notes(time_through({3: "D:480 LG:20"})), tune=SIX_BARS))
    assert ([each.bar for each in sheet.views[0].comments], ticked(analysis)) == ([1], [0, 2, 3, 4, 5])


def test_each_slip_against_the_key_signature_is_crossed_though_the_cause_is_named_once():
    tune = from_abc("G2 A2 B2 F2 | G2 B2 d2 B2 | A2 F2 D2 E2 | G2 E2 F2 A2 | B2 c2 d2 e2 | f2 d2 B2 G2 |", "L:1/8\nK:G")
    analysis = coach(keys([note.midi - (note.midi % 12 == 6) for note in tune.notes], [0.5]), "keyboard", tune=tune)
    ((sheet,), _) = sheets.of(analysis)
    crossed = [mark.bar for mark in sheet.marks if mark.shape == "cross"]
    assert (kinds(analysis), crossed, ticked(analysis)) == (["key_signature"], [0, 2, 3, 5], [1, 4])


def test_a_piano_taken_for_pipes_is_told_so_and_is_neither_graded_nor_praised():
    text = page.render(coach(keys([48, 55, 60, 63, 68, 72, 84, 65] * 12, [0.4])), "", "")
    assert text.index("This does not sound like a chanter") < text.index("As it was heard")
    assert "<b>No grade</b>: the notes did not fit a chanter" in text and "Going well" not in text


def test_of_many_times_through_the_first_the_last_and_the_worst_can_be_picked_out():
    takes = [time_through({6: "HA:500"} | SLIP if at == 2 else None) for at in range(9)]
    ((sheet,), _) = sheets.of(coach(pipe_notes("".join(takes)), tune=SIX_BARS))
    assert [run.name for run in sheet.runs] == [f"Time {count}" for count in (1, 3, 6, 7, 8, 9)]
    assert sheet.views[2].name == "Time 3, at 0:32: 2 findings"
    assert "Marks from 9 times through" in sheet.views[0].about and "You can pick out 6" in sheet.views[0].about


def test_of_long_playing_without_a_tune_the_stretches_with_faults_are_written_down():
    takes = [time_through(SLIP if at in (4, 9) else None) for at in range(12)]
    music, (left_out,) = sheets.of(coach(pipe_notes("".join(takes))))
    assert len(music) == 4 and "Of 2 min 24 s played without a score, the 4 stretches" in left_out
    marked = [sheet.heading for sheet in music if sheet.views[0].comments]
    assert marked == ["As it was heard, 1:04 to 1:16", "As it was heard, 2:24 to 2:36"]


def test_of_a_long_tune_the_lines_with_marks_are_shown(monkeypatch):
    monkeypatch.setattr(sheets, "MOST_NOTES", 10)
    ((sheet,), _) = sheets.of(coach(pipe_notes(time_through({17: "HG:500"})), tune=SIX_BARS))
    left_out, line = sheet.lines("wide")
    assert left_out is None and 'data-bar="4"' in line and "Wrong note: High G for B" in line
    assert "2 of its 6 bars are shown" in sheet.views[0].about


def test_where_there_is_no_room_for_all_the_sound_the_marked_places_have_it(tmp_path, monkeypatch):
    monkeypatch.setattr(listening, "MOST_SOUND_S", 7)
    notes = three_times_through()
    (path := tmp_path / "take.wav").write_bytes(audio.wav(sound(notes, rate=8000), 8000))
    text = page.render(coach(notes, tune=SIX_BARS), "", "", sound=OwnSound(path))
    data = script_data(text)
    spans = [clip["span"] for clip in data["clips"]]
    assert sum(end_s - start_s for start_s, end_s in spans) <= 7 and "The rest is synthesised" in text
    passages = list(data["sheets"][0]["views"][0]["comments"].values())
    assert [bar for bar, _, _ in passages] == [1, 3]
    assert all(any(a <= start_s and end_s <= b for a, b in spans) for _, start_s, end_s in passages)
    path.unlink()
    text = page.render(coach(notes, tune=SIX_BARS), "", "", sound=OwnSound(path))
    assert script_data(text)["clips"] == [] and "synthesised from its notes" in text


def test_a_lost_part_of_an_embellishment_shows_the_fingers_as_they_should_go():
    (finding,) = coach(pipe_line(500, {7: "HG:23 C"}), tune=LINE).faults
    assert [(row.name, row.holes) for row in fingers.of(finding, LINE).rows] == [
        ("High G", "10111001"),
        ("C", "11111001"),
        ("D", "11110001"),
        ("C", "11111001"),
    ]


def test_a_keyboards_wrong_note_is_crossed_on_its_own_head_with_no_fingering():
    tune = musicxml.read(STUDY).tunes[0]
    notes = reference.perform(tune, KEYBOARD, config("keyboard").profile)
    at = next(at for at, note in enumerate(notes) if note.midi == 86)
    notes[at] = replace(notes[at], midi=88)
    ((sheet,), _) = sheets.of(coach(notes, "keyboard", tune=tune))
    (comment,) = sheet.views[0].comments
    index = next(at for at, note in enumerate(tune.notes) if note.midi == 86)
    assert (sheet.marks[comment.mark].note, comment.fingers) == (sheet.engraving.notes[index].id, None)


@pytest.mark.parametrize("instrument", ["keyboard", "melody"])
def test_a_line_with_no_tune_is_written_down_and_sounds_at_its_own_pitch(instrument):
    text = page.render(coach(keys(SCALE, [0.5]), instrument), "", "")
    data = script_data(text)
    assert "As it was heard" in text and "mark good" not in text and data["voice"] == instrument
    assert [note[2] for note in data["notes"][:6:5]] == [261.6, 440.0] and len(data["notes"]) == len(SCALE)


@pytest.mark.parametrize("notes", ["", "E:300", "HG:20"])
def test_next_to_nothing_still_makes_a_page(notes):
    text = page.render(coach(pipe_notes(notes), tune=SIX_BARS), "", "")
    assert "No grade" in text and "Nothing to correct" not in text
