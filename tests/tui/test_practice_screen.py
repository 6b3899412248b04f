"""The practice screen, in each of its states."""

from livecoach.store import profiles, sessions, settings
from simulators.piper import perform
from tests.support import MARCH, SCALE, keys, pipe_notes
from tests.tui.desk import SLIP, at_the_keyboard, large, on_screen


@on_screen()
async def test_playing_is_drawn_counted_explained_and_logged(desk):
    await desk.sees("● Chanter", large("READY")[1], "t Tune")
    desk.play(pipe_notes(SLIP))
    await desk.sees("Crossing noise: D to E", large("CROSSING")[1], "5 melody", "1 gracenotes", "1 strays")
    rows = {line[:3].strip(): line for line in desk.text.splitlines()}
    assert ("✕" in rows["LG"], "◆" in rows["HG"], "█" in rows["E"], "█" in rows["LG"]) == (True, True, True, False)
    await desk.until(lambda: [each.notes for each in sessions.listed()] == [7])


@on_screen(size=(160, 45))
async def test_clean_playing_is_praised_named_and_followed(desk):
    desk.play(perform(MARCH, bpm=80, route=range(40)))
    await desk.sees(
        large("GOOD")[1], "25 clean changes in a row", large("80")[1], "doubling", "Sounds like Practice March: press f"
    )
    await desk.press("f")
    desk.play(perform(MARCH, route=range(56, 68)))
    await desk.sees("Part 2, bar 4  next doubling·B")


@on_screen()
async def test_the_roll_pauses_scrolls_and_zooms_to_the_millisecond(desk):
    desk.play(pipe_notes(SLIP))
    await desk.sees("1 strays")
    await desk.press("space", *["up"] * 3)
    await desk.sees("PAUSED", "400 ms")
    before = desk.text
    await desk.press("left")
    assert desk.text != before
    await desk.press("escape")
    await desk.until(lambda: "PAUSED" not in desk.text)


@on_screen(lambda desk: settings.save(settings.Settings()))
async def test_the_first_run_asks_for_the_scale_and_makes_a_profile(desk):
    await desk.sees(large("PLAY THE SCALE")[1])
    desk.play(pipe_notes("LG:500 LA:500 B:500", low_a=62))
    await desk.sees("✓ ✓ ✓ C")
    desk.play(pipe_notes("C:500 D:500 E:500 F:500 HG:500 HA:500", low_a=62))
    await desk.sees("Low A is MIDI note 62")
    assert (profiles.load("me").low_a, settings.load().profiles) == (62, {"me": "me"})


@on_screen(lambda desk: desk.set_clock(0))
async def test_the_metronome_counts_in_and_is_heard(desk):
    await desk.press("plus")
    await desk.sees_banner("62", "The metronome's tempo. Press m to start it.", "grey")
    await desk.press("m")
    await desk.until(lambda: len(desk.sent) >= 10)
    desk.set_clock(desk.sent_at_s[2] + 0.9)
    await desk.sees_banner("2", "Counting in", "grey")
    await desk.sees("·· ██ ·· ·· 62")
    assert [data[1] for data in desk.sent[:10:2]] == [76, 77, 77, 77, 76]
    assert desk.tempo_measured_against == 62
    await desk.press("m")
    assert desk.tempo_measured_against is None


@on_screen()
async def test_ready(desk):
    await desk.sees_banner("READY", "Play when you like", "grey")
    await desk.matches_snapshot()


@on_screen()
async def test_a_finding(desk):
    desk.play(pipe_notes(SLIP))
    await desk.sees_banner("CROSSING", "Crossing noise: D to E", "red")
    await desk.matches_snapshot()


@on_screen(tune=MARCH)
async def test_following_a_tune(desk):
    desk.play(perform(MARCH, route=range(18)))
    await desk.sees("Chanter · Practice March", "18 melody")
    await desk.sees_banner("CLEAN", "10 notes without a slip", "green")
    await desk.matches_snapshot()


@on_screen()
async def test_paused(desk):
    desk.play(pipe_notes(SLIP))
    await desk.sees("5 melody")
    await desk.press("space", "up")
    await desk.sees("PAUSED (Space)", "1 of 1. Crossing noise from D to E")
    await desk.matches_snapshot()


@on_screen(lambda desk: desk.remember(profiles={}))
async def test_the_scale_check(desk):
    desk.play(pipe_notes("LG:500 LA:500 B:500 C:500"))
    await desk.sees_banner("PLAY THE SCALE", "Slowly, going up:  ✓ ✓ ✓ ✓ D E F HG HA  (Esc skips)", "grey")
    await desk.matches_snapshot()


@on_screen(lambda desk: desk.plugged.clear())
async def test_waiting_for_an_instrument(desk):
    await desk.sees_banner("PLUG IN", "Waiting for an instrument. Plug it in and switch it on.", "grey")
    await desk.matches_snapshot()


@on_screen(at_the_keyboard)
async def test_a_keyboard(desk):
    desk.play(keys(SCALE[:8], [0.2]) + keys([55, 52], [0.8], 1.005), rest_s=1.9)
    await desk.sees("Keys · me · profile keyboard", "10 melody", "run ±0%")
    await desk.matches_snapshot()
