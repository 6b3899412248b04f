"""A silent instrument, from the first start on."""

from livecoach.store import settings
from tests.tui.desk import on_screen

QUESTION = "Can you hear your instrument?"


def first_start(desk):
    desk.remember(output="", hearing_asked=False)


@on_screen(first_start)
async def test_a_player_who_can_hear_is_not_asked_again(desk):
    await desk.sees(QUESTION)
    await desk.matches_snapshot()
    await desk.press("y")
    await desk.until(lambda: QUESTION not in desk.text)
    assert (settings.load().hearing_asked, settings.load().thru) == (True, False)


@on_screen(first_start)
async def test_a_player_who_cannot_hear_gets_one_stream_for_their_notes_and_the_click(desk, loudspeaker):
    await desk.sees(QUESTION)
    await desk.press("n")
    await desk.sees("Your playing now sounds on")
    desk.incoming["Chanter"].append(bytes((0x90, 68, 127)))  # a WARBL's Low G, before any Low A is known
    loudspeaker.hears(238 * 7 / 8)
    await desk.setting(10, "down", "enter")
    await desk.until(lambda: desk.session.controls.pipe_sound == "pipes")
    desk.incoming["Chanter"].append(bytes((0x90, 75, 127)))
    loudspeaker.hears(476 * 4 / 3)
    await desk.press("m")
    await desk.until(lambda: loudspeaker.is_sounding(2600, least=0.005) and loudspeaker.is_sounding(476 * 4 / 3))
    assert len(loudspeaker.streams) == 1
    kept = settings.load()
    assert (kept.hearing_asked, kept.thru, kept.output, kept.pipe_sound) == (True, True, "speakers", "pipes")
    await desk.press("m")
    await desk.setting(7)
    loudspeaker.falls_silent()
    assert QUESTION not in desk.text


@on_screen(lambda desk: desk.remember(output="", thru=True, hearing_asked=False))
async def test_the_voice_follows_a_change_of_instrument(desk, loudspeaker):
    await desk.setting(2, "down", "enter")
    await desk.until(lambda: desk.session.controls.config.instrument.polyphonic and desk.session.source.thru)
    desk.incoming["Chanter"].append(bytes((0x99, 57, 127)))
    loudspeaker.hears(220)
    assert QUESTION not in desk.text


@on_screen(first_start)
async def test_with_no_speakers_the_answer_is_met_with_the_reason(desk):
    await desk.sees(QUESTION)
    await desk.press("n")
    await desk.sees("No speakers were found.")
    assert "now sounds" not in desk.text
