"""The word, the line and the colour that each kind of finding gets."""

import pytest

from livecoach.music.note import Note
from simulators.piper import notes_of, perform
from tests.support import LINE, MARCH, SCALE, coach, keys, pipe_line, pipe_notes
from tests.tui.desk import at_the_keyboard, large, on_screen


@pytest.mark.parametrize(
    ("notes", "word", "detail", "colour"),
    [
        ("E:400 LG:55 C:55 D:400 F:400", "NEARLY", "D missing: light throw on D", "red"),
        (
            "C:400 LG:55 D:24 LG:33 E:400 " * 5 + "C:400 LG:16 D:14 LG:12 E:400",
            "CRUSHED",
            "Crushed: grip to E",
            "red",
        ),
        ("E:400 HG:23 C:52 D:23 C:330 " * 8, "GOOD", "Good doubling on C: 8 in a row", "green"),
        ("E:400 D:400 " * 13, "GOOD", "25 clean changes in a row", "green"),
    ],
    ids=["near miss", "crushed", "clean embellishments", "clean changes"],
)
@on_screen(size=(100, 24))
async def test_playing_freely(desk, notes, word, detail, colour):
    desk.play(pipe_notes("E:400 HG:24 LA:400 HG:22 B:400 HG:25 C:400 HG:23 D:400 " + notes))
    await desk.sees_banner(word, detail, colour)


@pytest.mark.parametrize(
    ("changes", "word", "detail"),
    [
        ({8: "D"}, "WRONG NOTE", "Wrong note: D for B, part 1, bar 3"),
        ({8: ""}, "MISSED", "Left out: B, part 1, bar 3"),
        ({8: "B E"}, "EXTRA NOTE", "Extra note: E, part 1, bar 3"),
        ({7: "C"}, "ORNAMENT", "Left out: doubling on C, part 1, bar 2"),
        ({8: "HG:23 B"}, "ORNAMENT", "Not as written: G gracenote, part 1, bar 3"),
    ],
    ids=["wrong note", "missed note", "extra note", "missed ornament", "different ornament"],
)
@on_screen(tune=LINE, timed=False)
async def test_following_a_score(desk, changes, word, detail):
    desk.play(pipe_line(350, changes))
    await desk.sees_banner(word, detail, "red")


@pytest.mark.parametrize(
    ("bpm", "word", "detail", "trend"),
    [
        (88, "RUSHING", "Rushing: 88 against the 80 you set", "▲ 10% from 80"),
        (72, "DRAGGING", "Dragging: 72 against the 80 you set", "▼ 10% from 80"),
    ],
    ids=["rushing", "dragging"],
)
@on_screen(tune=MARCH, bpm=80)
async def test_straying_from_the_tempo(desk, bpm, word, detail, trend):
    take = notes_of(perform(MARCH, bpm=bpm))
    (finding,) = coach(take, tune=MARCH, bpm=80).faults
    desk.play([note for note in take if note.onset_s < finding.time_s + 0.6])
    await desk.sees_banner(word, detail, "amber")
    await desk.sees(trend, large(str(bpm))[1])
    assert desk.colour_of(trend) == "amber"


@pytest.mark.parametrize(
    ("notes", "word", "detail", "colour"),
    [
        ([*keys([60, 64, 67], [0.5]), Note(2.005, 0.03, 69, 30)], "BRUSHED", "Brushed A4 on the way to G4", "red"),
        (
            [Note(1.0, 0.6, 64), Note(1.05, 0.6, 67), Note(1.1, 0.6, 60)],
            "RAGGED",
            "Ragged chord: C4 late",
            "red",
        ),
        (
            keys(SCALE[:9], [0.24, 0.15]),
            "UNEVEN",
            "Uneven run of 9 notes",
            "red",
        ),
        (keys(SCALE[:9], [0.2]), "GOOD", "Even run of 9 notes", "green"),
    ],
    ids=["brushed key", "ragged chord", "uneven run", "even run"],
)
@on_screen(at_the_keyboard)
async def test_touch_on_a_keyboard(desk, notes, word, detail, colour):
    desk.play(notes, rest_s=2)
    await desk.sees_banner(word, detail, colour)
