"""The stand's page, in Chromium."""

import json
import subprocess
from dataclasses import replace

import pytest

from livecoach.formats.musicxml import reader as musicxml
from livecoach.formats.sound import reader as audio
from livecoach.live import commands
from livecoach.music.places import span_of_numbers
from livecoach.review.compare import reference
from simulators.piper import notes_of, perform
from tests.support import COMMAND, MARCH, REEL, STUDY, pipe_notes, sound, write_take
from tests.web.room import at_the_stand, id_of, marked, page_at, play, sees, touch

pytestmark = pytest.mark.xdist_group("stand")

HOSTILE = "<script>document.title='run'</script><img src=x onerror=alert(1)> &amp; {title}"
WRONG, BARE = 10, 14
"""Score indexes in the march: a note to get wrong, and one to play without its doubling."""
_WATCH_THE_CURSOR = """() => {
  window.visited = [];
  new MutationObserver(() => {
    const id = document.querySelector("#lines .now")?.dataset.id;
    if (id && id !== visited.at(-1)) visited.push(id);
  }).observe(document.getElementById("lines"), { subtree: true, attributes: true, childList: true });
}"""


def _with_two_slips(route):
    slips = {id_of(MARCH, WRONG): {"midi": 81}, id_of(MARCH, BARE): {"graces": (), "forms": ()}}
    bars = (
        replace(bar, notes=tuple(note._replace(**slips.get(f"n{row}-{at}", {})) for at, note in enumerate(bar.notes)))
        for row, bar in enumerate(MARCH.bars)
    )
    return notes_of(perform(replace(MARCH, bars=tuple(bars)), route=route))


def _bar(number):
    return f'#lines .bar-area[data-bar="{number}"]'


def _looped(page):
    return page.locator("#lines .looped").evaluate_all("bars => bars.map(bar => Number(bar.dataset.bar))")


@pytest.mark.posix
def test_a_replayed_take_moves_the_cursor_and_marks_the_right_notes(browser, tmp_path):
    take = write_take(tmp_path / "take.mid", _with_two_slips(range(24)))
    words = ["practice", "--replay", take, "--tune", MARCH.title, "--speed", "4", "--stand", "--headless"]
    with subprocess.Popen([*COMMAND, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as coach:
        try:
            said = json.loads(coach.stdout.readline())
            assert (said["type"], said["tablet_url"]) == ("stand", None)
            assert said["url"].startswith("http://127.0.0.1:")
            with page_at(browser, said["url"]) as page:
                page.evaluate(_WATCH_THE_CURSOR)
                sees(page, "#word", "FINISHED")
                in_order, visited = [id_of(MARCH, at) for at in range(25)], page.evaluate("visited")
                assert len(visited) >= 3
                assert visited == [name for name in in_order if name in visited]
                for _ in ("as it went", "after a reload"):
                    sees(page, ".mark.gap")
                    assert marked(page, ".cross") == {id_of(MARCH, WRONG)}
                    assert marked(page, ".gap") == {id_of(MARCH, BARE)}
                    assert marked(page, ".tick") == {id_of(MARCH, at) for at in range(24) if at not in (WRONG, BARE)}
                    page.reload()
                page.locator(".mark.cross").click()
                sees(page, "dialog", "Loop it slowly.")
                assert "High A" in page.inner_text("dialog")
                coach.terminate()
                sees(page, "#detail", "The coach has quit.")
                assert marked(page, ".cross") == {id_of(MARCH, WRONG)}
            assert coach.wait(30) == 0
            assert f"The music stand is at {said['url']}" in coach.stderr.read()
        finally:
            coach.kill()


def test_touching_bars_loops_them_and_the_buttons_reach_the_coach(browser, tmp_path):
    with at_the_stand() as (player, stand), page_at(browser, stand.open().url) as page:
        player.session.source.sound_file = kept = tmp_path / "kept.wav"
        kept.write_bytes(audio.wav(sound(pipe_notes("E:9000"), rate=8000), 8000))
        sees(page, "#message", "Choose a tune")
        page.keyboard.press("t")
        page.fill("dialog input", "practise marc")
        page.keyboard.press("Enter")
        sees(page, _bar(2))
        touch(page, _bar(2))
        sees(page, "#title", "Practice March, part 1, bar 3")
        touch(page, _bar(5))
        sees(page, "#title", "Practice March, part 1, bars 3-6")
        loop, (first, last) = player.state.controls.current_tune, span_of_numbers(MARCH, 1, 3, 6)
        assert (player.state.controls.drill, _looped(page)) == ("loop", [2, 3, 4, 5])
        assert [note.midi for note in loop.notes] == [note.midi for note in MARCH.notes[first : last + 1]]
        sees(page, f'.now[data-id="{id_of(MARCH, first)}"]')

        player.play_what_is_asked()
        sees(page, "#detail", "Clean: 1 of 3.")
        assert marked(page, ".tick") == {id_of(MARCH, at) for at in range(first, last + 1)}

        page.click("#faster")
        sees(page, "#bpm", "62")
        page.click("#metronome")
        sees(page, '#metronome[aria-pressed="true"]')
        assert (player.state.controls.metronome.bpm, page.locator("#beats i").count()) == (62, 2)
        page.click("#end")
        sees(page, "#end[hidden]")
        assert (player.state.controls.drill, _looped(page)) == (None, [])

        page.click("#review")
        assert page.frame_locator("iframe").locator("h1").inner_text() == "Practice March, part 1, bars 3-6"
        review = page.frame_locator("iframe")
        review.locator("#play").click()
        review.locator("#play", has_text="Stop").wait_for(state="detached")
        assert review.locator("#status").inner_text().endswith("your own sound")
        page.click("#close")
        page.click("#today")
        page.get_by_text("10 minutes").click()
        sees(page, "#doing", "Step 1 of")
        assert page.inner_text("#title") == player.state.step.title


def test_the_page_is_turned_ahead_and_says_when_it_cannot_follow(browser):
    def in_sight(line):
        box, frame = page.locator("#lines .line").nth(line).bounding_box(), page.locator("#page").bounding_box()
        return frame["y"] - 2 <= box["y"] and box["y"] + box["height"] <= frame["y"] + frame["height"] + 2

    def play_on_to(bar):
        nonlocal reached
        first = next(at for at in range(reached, len(MARCH.notes)) if MARCH.notes[at].bar == bar)
        play(player, MARCH, range(reached, reached := first + 2), rest_s=0.6)
        sees(page, f'.now[data-id="{id_of(MARCH, reached)}"]')

    reached = 0
    with (
        at_the_stand(tune=MARCH) as (player, stand),
        page_at(browser, stand.open().url, (360, 560), expected=["net::"]) as page,
    ):
        sees(page, ".now")
        assert (page.locator("#lines .line").count(), in_sight(0), in_sight(3)) == (8, True, False)  # two bars a line
        for line in (1, 2):
            play_on_to(2 * line)
            assert (in_sight(line), in_sight(line + 1), page.is_visible("#ahead")) == (True, True, False)
        play_on_to(6)
        assert (in_sight(3), in_sight(0), page.inner_text("#ahead-name")) == (True, False, "Next: part 1, bar 1")
        ahead, line = page.locator("#ahead").bounding_box(), page.locator("#lines .line").nth(3).bounding_box()
        assert min(each["y"] + each["height"] for each in (ahead, line)) <= max(ahead["y"], line["y"]) + 2
        assert page.locator(f'#ahead [data-id="{id_of(MARCH, 0)}"]').is_visible()
        play_on_to(0)
        assert (in_sight(0), in_sight(1), page.is_visible("#ahead")) == (True, True, False)

        play(player, REEL, range(60), rest_s=0.6)
        sees(page, "#cure", "This is not the chosen tune")
        assert page.locator(".now").count() == 0

        page.route("**/events?*", lambda route: route.abort())
        page.set_viewport_size({"width": 900, "height": 640})
        sees(page, "#detail", "The coach cannot be reached.")
        page.unroute("**/events?*")
        sees(page, "#cure", "This is not the chosen tune")


def test_free_playing_is_written_out_and_a_title_full_of_markup_stays_text(browser):
    with at_the_stand() as (player, stand):
        play(player, MARCH, range(16))
        player.play(pipe_notes("LA:400 HG:24 B:400 D:400 LG:14 E:400 F:400"), rest_s=1)
        with page_at(browser, stand.open().url) as page:  # it is opened only now, and has all that went before
            sees(page, "#lines.heard .mark.fault")
            assert page.locator("#lines .line").count() == 2
            assert page.locator("#lines .note[data-id]").count() == len(player.state.analysis.notes)
            page.locator(".mark.fault").click()
            assert "Crossing noise: D to E" in page.inner_text("dialog")
            page.click("#close")

            player.send(commands.FollowTune(replace(MARCH, title=HOSTILE, kind=HOSTILE, composer=HOSTILE)))
            sees(page, "#lines:not(.heard) .now")
            assert page.inner_text("#title") == page.title() == HOSTILE
            touch(page, _bar(0))
            sees(page, "#title", f"{HOSTILE}, part 1, bar 1")
            assert (page.locator("script").count(), page.locator("img").count()) == (1, 0)

            player.send(commands.FollowTune(None))
            sees(page, "#message", "Choose a tune")  # what was played before the tune is not written out again
            player.play(pipe_notes("LA:400 B:400 C:400 D:400"), rest_s=1)
            page.wait_for_function("() => lines.querySelectorAll('.note[data-id]').length == 4")


def test_at_a_keyboard_a_chord_with_a_wrong_key_has_no_tick_and_one_hand_can_be_looped(browser):
    study = musicxml.read(STUDY).tunes[0]
    with at_the_stand("keyboard", tune=study) as (player, stand), page_at(browser, stand.open().url) as page:
        config = player.state.controls.config
        notes = reference.perform(
            study.excerpt(0, span_of_numbers(study, 1, 1, 3)[1], ""), config.instrument, config.profile, 80
        )
        player.play([replace(note, midi=51) if note.midi == 50 else note for note in notes], rest_s=3)
        sees(page, ".mark.cross")
        assert page.locator(".mark.cross title").text_content().endswith("bar 2, left hand")
        cross = page.locator(".mark.cross").bounding_box()
        ticks = [each.bounding_box() for each in page.locator(".mark.tick").all()]
        assert len(ticks) == 11
        assert not any(cross["x"] < each["x"] + each["width"] / 2 < cross["x"] + cross["width"] for each in ticks)

        page.set_viewport_size({"width": 1280, "height": 560})
        page.wait_for_function("() => lines.children.length == 2 && lines.offsetHeight <= page.clientHeight")

        page.click("#choose-loop")
        page.get_by_role("button", name="Left hand").click()
        sees(page, '[aria-pressed="true"]', "Left hand")
        page.click("#close")
        touch(page, _bar(0))
        sees(page, "#title", "Study (left hand), bar 1")
        assert [note.midi for note in player.state.controls.current_tune.notes] == [48, 55, 52, 55]
        assert (_looped(page), page.locator(".now").count(), page.locator(".mark.earlier").count()) == ([0], 2, 1)


def test_chromium_is_refused_with_a_wrong_token_or_host(browser):
    with at_the_stand(tune=MARCH) as (_, stand), browser.new_page() as page:
        at = stand.open()
        for url in (at.url.replace(at.token, at.token[::-1]), at.url.replace("127.0.0.1", "other.localhost")):
            assert page.goto(url).status == 403
            assert page.inner_text("body").startswith("This is not the music stand's address.")
        assert not stand.is_watched
