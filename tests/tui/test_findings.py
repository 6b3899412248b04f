"""The list of findings, the paused screen, and what is said when the playing cannot be judged."""

from livecoach.diagnosis.feedback import Doubt, JudgedNote
from livecoach.live.events import PlanEnded
from livecoach.tui.menus import Menus
from simulators.piper import perform
from tests.pianist import AIR, notes_in, play
from tests.report.takes import LATE
from tests.support import MARCH, REEL, pipe_notes
from tests.tui.desk import SLIP, at_the_keyboard, on_screen

_LIST_ROWS = slice(18, 22)


@on_screen()
async def test_a_repeated_fault_raises_a_count_and_hides_no_other(desk):
    desk.play(pipe_notes(SLIP))
    desk.play(pipe_notes(LATE))
    desk.play(pipe_notes(LATE))
    await desk.sees("×6")
    assert [line for line in desk.lines[_LIST_ROWS] if "✕" in line] == [
        " ✕ Gracenote late: B to C ×6",
        " ✕ Crossing noise: D to E",
    ]
    await desk.matches_snapshot()


@on_screen()
async def test_a_common_kind_leaves_a_line_for_the_others(desk):
    desk.play(pipe_notes(LATE))
    desk.play(pipe_notes(" ".join(f"{a}:14 {b}:400" for a in ("D:400 LG", "C:400 LG", "B:400 LA") for b in "EF")))
    await desk.sees("6 of this kind")
    assert desk.lines[_LIST_ROWS] == [
        " ✕ Crossing noise: B to F  6 of this kind",
        " ✕ Crossing noise: B to E",
        " ✕ Crossing noise: C to F",
        " ✕ Gracenote late: B to C ×3",
    ]


@on_screen()
async def test_a_pause_shows_each_finding_in_full_with_its_fingers(desk):
    desk.play(pipe_notes(SLIP))
    desk.play(pipe_notes(LATE))
    await desk.sees("×3")
    await desk.press("space")
    await desk.sees("4 of 4. Gracenote late: B to C. The C sounded for 25 ms", "C     ●   ●●● ●○○● ✕", "Hold the grace")
    await desk.press("b")
    await desk.sees("3 of 4.")
    await desk.press("n", "n")
    await desk.sees("1 of 4. Crossing noise from D to E: Low G for 14 ms.", "Play it slowly, lifting first.")
    await desk.sees("D     ●   ●●● ○○○●", "Low G ●   ●●● ●●●● ✕", "E     ●   ●●○ ●●●○", "Space goes on")
    await desk.matches_snapshot()
    await desk.press(*["right"] * 5)
    await desk.sees("2 of 4.")
    await desk.press("space")
    await desk.sees("✕ Gracenote late: B to C ×3")
    await desk.sees_banner("GRACE LATE", "Gracenote late: B to C", "red")


@on_screen()
async def test_a_pause_after_a_few_notes_gives_no_praise(desk):
    desk.play(pipe_notes("D:400 E:400 F:400"))
    await desk.sees("3 melody")
    await desk.press("space")
    await desk.sees("No faults were found, but not all of the playing could be judged.")


@on_screen(tune=MARCH)
async def test_another_tune_is_said_plainly_until_it_is_chosen(desk):
    desk.play(perform(REEL))
    await desk.sees(
        "This is not the chosen tune: coaching without the score.",
        "! Not this tune: sounds like Mrs MacLeod of Raasay",
    )
    await desk.press("t", *"raasay", "enter")
    await desk.sees("  next ")


@on_screen(tune=MARCH)
async def test_a_lost_place_and_unclear_sound_are_said_while_they_last(desk):
    for doubt, words in ((Doubt.LOST, "Place lost: these notes are not"), (Doubt.UNCLEAR, "too unclear to judge")):
        for _ in range(6):
            desk.session.send(JudgedNote(0.0, None, doubt))
        await desk.sees(words)
        desk.session.send(JudgedNote(0.0, 0, None))
        await desk.sees("Part 1, bar 1  next")


@on_screen()
async def test_todays_practice_has_a_key_and_ends_on_a_page(desk, monkeypatch):
    monkeypatch.setattr(
        Menus, "plan", lambda _: desk.session.send(PlanEnded(("[b]D to E is mended.", "Grips next."))), raising=False
    )
    await desk.sees("o Today t Tune", "? Help q Quit")
    await desk.press("o")
    await desk.sees("Today's practice is over", "[b]D to E is mended.", "Grips next.")


@on_screen(at_the_keyboard, tune=AIR)
async def test_the_list_drops_what_was_withdrawn_and_has_one_row_for_a_cause_named_once(desk):
    desk.play(notes_in(play(AIR, key=lambda note: note.midi - (note.spelling == "F#"))), rest_s=3)
    await desk.sees("● Keys", "Key signature", "67 melody")
    assert [line for line in desk.lines[_LIST_ROWS] if line] == [" ✕ Key signature: F natural for F sharp, bar 1"]
