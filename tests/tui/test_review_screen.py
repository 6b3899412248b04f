"""The review of one session."""

import sys
from dataclasses import replace

import pytest

from livecoach.devices.sound import Recorded
from livecoach.formats.sound import reader as audio
from livecoach.live.commands import Cure, TogglePassage
from livecoach.practice import importing
from livecoach.store.home import home
from simulators.piper import EXACT, perform
from tests.report.takes import LATE
from tests.support import MARCH, REEL, SIX_BARS, config, pipe_notes, sound, with_bar_four_moved
from tests.tui.desk import log_two, on_screen


@on_screen(log_two)
async def test_a_session_is_reviewed_page_by_page(desk):
    await desk.press("r", "enter")
    await desk.sees("faulty", "Work on", "Grade")
    await desk.press("n", "n", "b")
    await desk.sees("1 of ", "Crossing noise", "│", "thumb top bottom")
    await desk.press("p")
    await desk.until(lambda: desk.sent)
    for expected in ("most often", "● tempo", "from ╲ to", "evenness", "✕1", "Against the reference performance"):
        await desk.press("tab")
        await desk.sees(expected)
    await desk.press("c", "up", "enter")
    await desk.sees("Against clean")
    await desk.press("escape", "down", "enter", "t", "t")
    await desk.sees("take 2 of 2")


@on_screen()
async def test_a_causes_key_goes_back_to_practise_its_drill(desk):
    desk.log("take", pipe_notes(LATE + "-:500 D:400 LG:14 E:400 " * 2), "2024-03-13 09:05")
    await desk.press("space", "r", "enter")
    await desk.sees("Press d to drill it.", "Press e to drill it.")
    assert desk.text.index("came after its change") < desk.text.index("Press d") < desk.text.index("D to E")
    await desk.press("f", "2", "d", "1", "e")
    await desk.sees("● Chanter", "o Today")
    await desk.until(lambda: desk.obeyed(Cure) and "PAUSED" not in desk.text)
    assert [cure.cause.text for cure in desk.obeyed(Cure)] == ["D to E: a crossing noise in 2 of 2."]


@on_screen()
async def test_another_tune_gets_no_key_and_no_grade(desk):
    desk.log("take", perform(REEL), "2024-03-13 09:05", MARCH)
    await desk.press("r", "enter", "d")
    await desk.sees("does not fit Practice March", "No grade: much of it was not the tune chosen.")
    assert "to drill it" not in desk.text and not desk.obeyed(Cure)


def _log_one(desk):
    piper = replace(EXACT, spread=0.2, jitter_s=0.01, slips=0.2, wrong_notes=0.04)
    desk.log("faulty", perform(MARCH, piper, ramp=0.14), "2024-03-13 09:05", MARCH)


_PAGES = {
    "summary": ("1", "Work on"),
    "roll": ("n", "1 of "),
    "lengths": ("3", "most often"),
    "tempo": ("4", "● tempo"),
    "changes": ("5", "from ╲ to"),
    "ornaments": ("6", "evenness"),
    "bars": ("7", "✕ faults"),
    "compare": ("8", "Against the reference performance"),
}


@pytest.mark.parametrize(("key", "text"), _PAGES.values(), ids=_PAGES)
@on_screen(_log_one)
async def test_page(desk, key, text):
    await desk.press("r", "enter")
    await desk.sees("Grade")
    await desk.press(key)
    await desk.sees(text)
    await desk.matches_snapshot()


@pytest.mark.parametrize(("step_s", "lean"), [(0.04, ">"), (-0.04, "<")], ids=["late", "early"])
@on_screen()
async def test_the_bar_map_marks_faults_and_which_way_a_bar_leans(desk, step_s, lean):
    desk.log("take", with_bar_four_moved(step_s), "2024-03-13 09:05", SIX_BARS)
    await desk.press("r", "enter", "7")
    await desk.sees("< early  > late")
    marks = next(line for line in desk.lines if "part 1" in line).split()[3::2]
    assert marks == ["✓", "✕1", "✓", "✓" + lean, "✓", "·"]
    assert [desk.colour_of(mark) for mark in ("✓", "✕1")] == ["green", "red"]


@on_screen()
async def test_a_passage_is_played_in_the_players_own_sound_until_the_file_goes(desk, monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", None)
    path = home().parent / "memo.wav"
    path.write_bytes(audio.wav(sound(pipe_notes("LA:300 B:300 C:300 D:300 E:300 F:300 HA:300 LG:300")), 44_100))
    importing.import_file(path, config(), "me")
    await desk.press("r", "enter")
    await desk.sees("memo")
    await desk.press("2", "p")
    await desk.until(lambda: desk.obeyed(TogglePassage))
    assert abs(desk.obeyed(TogglePassage)[0].messages.samples).max() == pytest.approx(0.7, abs=0.01)
    path.unlink()
    await desk.press("p")
    await desk.until(lambda: len(desk.obeyed(TogglePassage)) == 2)
    await desk.sees("Playing the notes")
    assert not isinstance(desk.obeyed(TogglePassage)[1].messages, Recorded)
