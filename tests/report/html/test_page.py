"""The review and progress pages, as their readers use them in a browser."""

import base64
import json
import os
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from playwright.sync_api import expect

from livecoach.formats import writers
from livecoach.formats.sound import clips
from livecoach.music import chanter
from livecoach.report.html import page as report
from tests.formats.phones import write
from tests.report.browser import chromium
from tests.report.takes import LATE, three_times_through
from tests.support import DEMO, MARCH, SIX_BARS, coach, pipe_notes, run, sound

pytestmark = pytest.mark.xdist_group("report")

HOSTILE = "</script><script>document.title='run'</script><img src=x onerror=alert(1)> {{7*7}} $x^$ \"&amp;"
_SPY = """
window.tones = []; window.media = [];
for (const name of ["start", "stop"]) {
  const original = OscillatorNode.prototype[name];
  OscillatorNode.prototype[name] = function (time) {
    if (name === "start") tones.push({ hertz: this.frequency.value });
    tones.at(-1)[name] = time;
    original.call(this, time);
  };
}
const play = HTMLMediaElement.prototype.play;
HTMLMediaElement.prototype.play = function () {
  media.push({ element: this, from: this.currentTime });
  return play.call(this);
};
"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def opened(browser):
    """Opens a file, and fails if the page complains or asks for anything."""
    trouble, contexts = [], []

    def open_page(path, **options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.add_init_script(_SPY)
        page.on("pageerror", trouble.append)
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("request", lambda to: to.url == path.as_uri() or to.url.startswith("blob:") or trouble.append(to.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert trouble == []


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    path = tmp_path_factory.mktemp("lesson") / "page.html"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LIVECOACH_HOME", str(path.parent))
        path.write_text(report.render(coach(three_times_through(), tune=SIX_BARS), "Lesson", ""), "utf-8")
    return path


def faults(page):
    return page.locator(".mark.fault:visible")


def click_bar(page, bar):
    page.locator(f'.bar-area[data-bar="{bar}"]:visible').click(position={"x": 60, "y": 3}, force=True)


ON_CHOOSING = """([control, value]) => {
  tones.length = 0;
  const select = document.querySelector(control);
  select.value = value;
  select.dispatchEvent(new Event("change"));
  return tones.splice(0);
}"""


def sounded(page, on_choosing=None):
    """The names of the notes scheduled since it was last asked, and the times between them.

    Or those that a choice schedules, in one step, since a passage that is playing goes on scheduling its own.
    """
    tones = page.evaluate(ON_CHOOSING, on_choosing) if on_choosing else page.evaluate("tones.splice(0)")
    ratios = np.array(chanter.RATIOS)
    names = [chanter.NAMES[np.abs(ratios - tone["hertz"] / 476).argmin()] for tone in tones]
    return SimpleNamespace(names=" ".join(names), gaps_s=np.diff([tone["start"] for tone in tones]).tolist())


def test_it_opens_on_the_advice_and_a_mark_gives_the_fault_the_fingers_and_the_cure(opened, lesson):
    page = opened(lesson)
    assert page.locator("h2").all_inner_texts()[0] == "Work on"
    expect(page.locator(".staves:visible")).to_be_in_viewport()
    assert faults(page).locator("title").all_text_contents() == [
        "Wrong note: High A for E, part 1, bar 2",
        "Crossing noise: E to C",
    ]
    faults(page).last.click()
    chosen = page.locator("#chosen")
    expect(chosen).to_contain_text("Part 1, bar 4: Crossing noise from E to C: Low G for 20 ms")
    expect(chosen.locator(".slip")).to_have_text("Low G ✕●●●●●●●●")
    expect(chosen.locator(".cure")).to_have_text("Play it slowly, lifting first.")
    page.keyboard.press("Escape")
    expect(chosen).to_be_empty()
    page.get_by_text("Show me").first.click()
    expect(chosen).to_contain_text("2 times here")
    expect(chosen).to_contain_text("High A for E")


def test_a_bar_plays_as_played_or_as_the_reference_at_the_chosen_speed(opened, lesson):
    page = opened(lesson)
    click_bar(page, 1)
    heard = sounded(page)
    assert (heard.names, heard.gaps_s) == ("E F HA C", pytest.approx([0.5] * 3, abs=0.002))
    page.select_option("#which", label="Time 3")
    assert sounded(page).names == "E F E C"
    page.select_option("#which", label="Time 1 ✕")
    page.select_option("#speed", "0.5")
    heard = sounded(page, on_choosing=["#whose", "reference"])
    assert (heard.names, heard.gaps_s) == ("E F E", pytest.approx([1.0] * 2, abs=0.02))  # the rest is scheduled later
    expect(page.locator(".sounding:visible")).to_have_attribute("data-bar", "1")
    page.get_by_role("button", name="Stop").click()
    expect(page.locator(".sounding")).to_have_count(0)


def test_playing_asks_an_iphone_to_sound_in_silent_mode(opened, lesson):
    page = opened(lesson)
    page.evaluate("Object.defineProperty(navigator, 'audioSession', {value: {type: 'auto'}}); null")
    click_bar(page, 1)
    assert page.evaluate("navigator.audioSession.type") == "playback"


def test_playing_on_moves_from_bar_to_bar_and_ends_by_itself(opened, lesson):
    page = opened(lesson)
    page.check("#onward")
    click_bar(page, 4)
    expect(page.locator(".sounding:visible")).to_have_attribute("data-bar", "5", timeout=20_000)
    expect(page.locator("#play")).to_have_text("▶ Play", timeout=20_000)
    assert sounded(page).names == "D B LG B E C F D"


def test_each_time_through_has_its_own_marks_and_ticks(opened, lesson):
    page = opened(lesson)
    counts = []
    for view in range(4):
        page.select_option(".views", index=view)
        counts.append((faults(page).count(), page.locator(".mark.tick:visible").count()))
    assert counts == [(2, 4), (1, 5), (2, 4), (0, 6)]


def test_the_keyboard_reaches_marks_and_bars(opened, lesson):
    page = opened(lesson)
    page.focus(".views")
    for key in ("Tab", "ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    assert sounded(page).names == "B D F HA"
    page.keyboard.press("Tab")
    expect(page.locator("#chosen")).to_contain_text("High A for E")
    page.keyboard.press("Enter")
    assert "E F HA C" in sounded(page).names


def test_on_a_phone_nothing_overflows_and_a_near_tap_finds_its_mark(opened, lesson):
    page = opened(lesson, viewport={"width": 360, "height": 1200}, has_touch=True, is_mobile=True)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator(".staves:visible").get_attribute("class") == "staves narrow"
    box = faults(page).first.bounding_box()
    page.touchscreen.tap(box["x"] - 8, box["y"] + box["height"] / 2)
    expect(page.locator("#chosen")).to_contain_text("High A for E")


def test_on_paper_and_without_a_script_each_mark_is_numbered_with_its_words(opened, lesson):
    printing = opened(lesson)
    assert printing.locator(".card:visible").count() == 0
    printing.emulate_media(media="print")
    printing.evaluate("dispatchEvent(new Event('beforeprint'))")
    for page in (printing, opened(lesson, java_script_enabled=False)):
        assert page.locator(".staves .number:visible").all_text_contents() == ["1", "2"]
        assert page.locator(".card .kind:visible").all_inner_texts() == ["1 Wrong note 2 times here", "2 Crossing"]
        expect(page.locator("#desk")).to_be_hidden()


def test_with_no_tune_the_playing_is_written_down_and_plays_in_the_players_own_sound(opened, tmp_path):
    notes = pipe_notes(LATE)
    memo = write(tmp_path / "memo.m4a", sound(notes), "ipod", "aac")
    run("review", memo, "--html", path := tmp_path / "page.html")
    page = opened(path)
    expect(page.locator(".sheet h2")).to_contain_text("As it was heard")
    expect(page.locator("#whose option").last).to_be_disabled()
    page.select_option("#speed", "0.75")
    click_bar(page, 1)
    expect(page.locator("#status")).to_contain_text("your own sound")
    expect(page.locator("#play")).to_have_text("▶ Play", timeout=20_000)
    played = page.evaluate("media.map(({ element: e, from }) => [from, e.currentTime, e.playbackRate])")
    data = json.loads(page.locator("#listening").text_content())
    (clip,), (_, start_s, end_s, _) = data["clips"], data["sheets"][0]["runs"][0]["bars"][1]
    from_s, to_s = start_s - clip["span"][0], end_s - clip["span"][0]
    assert played == [[pytest.approx(from_s - 0.1, abs=0.001), pytest.approx(to_s + 0.25, abs=0.251), 0.75]]
    assert sounded(page).names == ""
    (tmp_path / "clip.mp3").write_bytes(base64.b64decode(clip["mp3"]))
    held, own = clips.cut(tmp_path / "clip.mp3", from_s, to_s, 8000), clips.cut(memo, start_s, end_s, 8000)
    spectra = [np.abs(np.fft.rfft(each[: len(each) // 160 * 160].reshape(-1, 160))).ravel() for each in (held, own)]
    assert np.corrcoef(*spectra)[0, 1] > 0.97


def test_markup_in_a_title_or_a_name_stays_text_on_both_pages(opened, tmp_path):
    (tmp_path / "tune.abc").write_text(writers.abc(replace(MARCH, title=HOSTILE)))
    run("sessions", "import", DEMO, "--tune", tmp_path / "tune.abc", "--player", HOSTILE)
    teacher = tmp_path / ("<!--<script>.mid" if os.name == "posix" else "&lt;.mid")
    teacher.write_bytes(DEMO.read_bytes())
    run("review", "--against", teacher, "--html", tmp_path / "review.html")
    run("progress", "--player", HOSTILE, "--html", tmp_path / "progress.html")
    review, progress = opened(tmp_path / "review.html"), opened(tmp_path / "progress.html")
    assert review.locator(".sheet h2").text_content() == HOSTILE
    assert review.locator("header p").text_content().startswith(HOSTILE)
    assert progress.title() == f"Progress: {HOSTILE}"
    assert HOSTILE in progress.locator("td.name").all_text_contents()
    for page in (review, progress):
        assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)
    review.select_option("#whose", "reference")
    expect(review.locator("#status")).to_have_text(f"Part 1, bar 1: {teacher.stem}")
    progress.locator(".sheet", has_text="Drill: High A to F").locator(".bar-area:visible").first.click(force=True)
    assert sounded(progress).names.startswith("HA F HA")


def test_the_page_lets_no_other_script_run(browser, lesson):
    (tampered := lesson.with_name("tampered.html")).write_text(
        lesson.read_text("utf-8").replace("<main>", "<script>document.title = 'run'</script><main>"), "utf-8"
    )
    with browser.new_page() as page:
        page.goto(tampered.as_uri())
        assert page.title() == "Lesson"
        expect(page.locator("#play")).to_be_visible()
