"""Which way the needles point: early or late, flat or sharp."""

import asyncio

import pytest

from simulators.piper import perform
from tests.support import LINE, MARCH, held_at, pipe_notes, sound
from tests.tui.desk import MICROPHONE_RATE, on_screen


@pytest.mark.parametrize(
    ("latency_ms", "after_click_s", "needle", "colour"),
    [
        (0, -0.05, "───●──┼──────", "amber"),
        (0, 0.033, "──────┼─●────", "green"),
        (50, 0.05, "──────●──────", "green"),
    ],
    ids=["early", "late", "with a click that is heard late"],
)
def test_the_beat_is_placed_against_the_click(desk, latency_ms, after_click_s, needle, colour):
    async def script(desk):
        await desk.press("m")
        await desk.until(lambda: desk.sent)
        desk.play(perform(LINE, bpm=60, start_s=desk.sent_at_s[0] + after_click_s))
        await desk.sees("12 melody", f"early {needle} late", "steady")
        assert desk.colour_of("●", after="early " + needle.split("●")[0]) == colour

    desk.remember(latency_ms=latency_ms)
    asyncio.run(desk.run(script, tune=LINE))


@pytest.mark.parametrize(("ramp", "rising"), [(0.15, True), (-0.15, False)])
@on_screen(tune=MARCH)
async def test_the_tempo_line_rises_with_the_tempo(desk, ramp, rising):
    desk.play(perform(MARCH, ramp=ramp, route=range(56)))
    await desk.sees("56 melody", "dot:cut 3.0")
    steps = next(line for line in desk.lines if "late   tempo" in line).split()[4]
    assert len(set(steps)) > 2
    assert list(steps) == sorted(steps, reverse=not rising)


@pytest.mark.parametrize(
    ("cents", "shown"),
    [(-20, "flat ───●──┼────── sharp  E -20¢"), (20, "flat ──────┼──●─── sharp  E +20¢")],
    ids=["flat", "sharp"],
)
@on_screen()
async def test_the_tuner(desk, cents, shown):
    notes = pipe_notes("LA:300 B:300 C:300 D:300 F:300 HA:300 LG:300 LA:400 E:300", 0.1)
    samples = sound(notes, rate=MICROPHONE_RATE, hertz=held_at(470, E=cents))
    desk.sound = samples[: round(notes[-1].end_s * MICROPHONE_RATE)]
    await desk.setting(0, "down", "enter")
    await desk.sees(shown, "Low A 470 Hz", "level ██████████░░")
