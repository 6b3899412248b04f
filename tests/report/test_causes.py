"""Each kind of fault reaches the review and the page, and nothing is praised that was not judged."""

import html
import re
from dataclasses import replace

import pytest
from rich.console import Console

from livecoach.diagnosis.feedback import JudgedEmbellishment
from livecoach.music.instruments import INSTRUMENTS
from livecoach.music.note import to_messages
from livecoach.report.html import page, plots
from livecoach.report.palette import GRACE, STRAY
from livecoach.report.text import charts, roll
from livecoach.review.analysis import Analysis
from livecoach.review.compare.comparison import compare
from livecoach.review.recordings import Recording
from simulators.piper import notes_of, perform
from tests.report.takes import FAULTY, LATE
from tests.support import MARCH, REEL, SIX_BARS, coach, config, pipe_notes
from tests.verdicts import signs

_SAID = {
    "late_gracenote": ("came after its change of note 3 times, most often from B to C.", "Hold the gracenote long"),
    "early_gracenote": ("came before its change of note 3 times, most often from B to C.", "Hold the gracenote long"),
    "heavy_gracenote": ("far too big 2 times, most often the G gracenote.", "Aim for one small size"),
    "hesitation": ("You hesitated 2 times, once at part 1, bar 5.", "Loop that phrase slowly"),
    "round": ("evened out: 1.2 to 1, where 3 to 1 is written.", "Exaggerate the dot."),
    "clipped": ("You cut long notes short: they get 70% of their time.", "Count each long note through."),
    "ahead_of_beat": ("You play 60 ms ahead of the metronome", "Play to the metronome, and aim late."),
    "behind_beat": ("You play 60 ms behind the metronome", "Tap your foot and play with it."),
    "beat_lost": ("lose the beat at the grip: it puts you 250 ms behind.", "Loop it with the note before"),
    "uneven_doubling": ("The doubling on C is out of proportion", "Play it open and even"),
    "not_the_tune": ("does not fit Practice March. It sounds like Mrs MacLeod of Raasay.", "Choose the tune that"),
}
_GREEN = ";".join(map(str, bytes.fromhex(GRACE[1:])))


def printed(renderable, colours=False):
    console = Console(width=300, color_system="truecolor" if colours else None, no_color=False)
    with console.capture() as captured:
        console.print(renderable)
    return captured.get()


def rendered(analysis):
    return html.unescape(re.sub(r"(?s)<(script|style).*?</\1>", "", page.render(analysis, "take", "")))


def analysed(kind):
    notes, changes = FAULTY[kind]()
    return coach(notes, **changes)


@pytest.fixture
def unplotted(monkeypatch):
    """For tests of the page's words: the plots take most of its time."""
    for name in ("lengths", "tempo", "roll"):
        monkeypatch.setattr(plots, name, lambda _: [])


@pytest.mark.parametrize("kind", FAULTY)
def test_a_kind_opens_the_review_and_the_page_with_its_cure(kind, unplotted):
    analysis, (cause, cure) = analysed(kind), _SAID[kind]
    message = next(finding.message for finding in analysis.faults if finding.kind.code == kind)
    heading, first, second, *_ = printed(charts.overview(analysis.summary, "def")).splitlines()
    assert (heading, first[:3], cause in first, second.strip().startswith(cure)) == ("Work on", " 1.", True, True)
    assert ("Press d to drill it." in second) == (kind != "not_the_tune")
    assert message in printed(charts.findings(analysis, 0))
    text = rendered(analysis)
    first_item = re.search(r"<h2>Work on</h2>\s*<ol><li>(.*?)<br><b>(.*?)</b>", text)
    assert cause in first_item[1] and first_item[2].startswith(cure)
    assert f'<span class="said">{message}</span>' in text


@pytest.mark.parametrize("kind", FAULTY)
def test_a_kind_is_marked_on_both_rolls(kind):
    analysis = analysed(kind)
    finding = next(each for each in analysis.faults if each.kind.code == kind)
    view = roll.RollWindow(end_s=finding.time_s + 0.1, cell_s=0.01, width=24, height=10)
    assert sum("┊" in line.plain for line in roll.draw(analysis, (), 0, view)) >= 7
    marks = "".join(plots.roll(analysis)).count(f"stroke: {STRAY}; stroke-opacity: 0.25")
    assert marks == len(analysis.faults)


def test_the_page_draws_the_fingers(unplotted):
    rows = "thumb top bottom B ● ●●● ●●○○ C ✕ ● ●●● ●○○● grace ● ○●● ●○○● C ● ●●● ●○○●"
    assert rows in " ".join(re.sub("<.*?>", " ", rendered(coach(pipe_notes(LATE)))).split())


def test_a_clean_take_is_praised_and_its_grade_explained(unplotted):
    analysis = coach(perform(MARCH), tune=MARCH)
    for text in (printed(charts.overview(analysis.summary)), re.sub("<.*?>", "", rendered(analysis))):
        assert "Nothing to correct." in text
        assert re.search(r"Grade \d+ of 100, the mean of: clean changes \d+ of \d+ \(100\)", text)
    assert 'class="good"' in rendered(analysis) and 'class="bar good"' in rendered(analysis)
    assert _GREEN in printed(charts.change_grid(analysis.summary), colours=True)


def _unclear():
    take = [replace(note, certainty=0.3 if note.duration_s < 0.1 else 0.9) for note in notes_of(perform(MARCH))]
    return Recording("", take).analyse(config(tune=MARCH))


@pytest.mark.parametrize(
    ("make", "why"),
    [
        (lambda: coach(perform(REEL), tune=MARCH), "much of it was not the tune chosen"),
        (_unclear, "much of it was too unclear in sound to judge"),
        (lambda: coach(pipe_notes("D:400 E:400 HG:23 C:52 D:23 C:330 B:400")), "it takes 80 notes"),
    ],
    ids=["another tune", "unclear", "too few notes"],
)
def test_what_was_not_judged_is_nowhere_praised(make, why, unplotted):
    analysis = make()
    views = (charts.overview, charts.change_grid, charts.embellishments)
    assert _GREEN not in printed(charts.bar_map(analysis), colours=True)
    assert not any(_GREEN in printed(view(analysis.summary), colours=True) for view in views)
    overview, text = printed(charts.overview(analysis.summary)), rendered(analysis)
    assert f"No grade: {why}." in overview and f"<b>No grade</b>: {why}." in text
    assert not re.search('Nothing to correct|Going well|✓|good"|mark good|of 100', overview + text)


def test_a_bar_that_was_barely_begun_gets_no_tick():
    assert signs(coach(perform(SIX_BARS, route=range(14)), tune=SIX_BARS)) == "✓✓✓···"


def test_a_doubling_out_of_proportion_is_not_green(unplotted):
    assert '<td>doubling on C</td><td class="bad">9/9</td>' in rendered(analysed("uneven_doubling"))


def test_a_keyboards_ornaments_are_named_and_not_called_clean():
    trill = JudgedEmbellishment(time_s=0, family="trill", title="trill", target=60, clean=True)
    table = printed(charts.embellishments(Analysis(INSTRUMENTS["keyboard"], [trill] * 4).summary), colours=True)
    assert "4 heard" in table and _GREEN not in table and "0%" not in table


def test_one_fault_is_neither_a_cause_nor_nothing():
    summary = coach(pipe_notes("D:400 LG:14 E:400 F:400")).summary
    assert printed(charts.overview(summary)).startswith("There was one finding, which may be chance.")


@pytest.mark.parametrize(
    ("take", "said"),
    [
        (perform(REEL), "Your playing is not compared: much of it was not the tune chosen."),
        (perform(MARCH, route=range(4)), "Your playing is not compared: "),
        (perform(MARCH, route=range(10)), "Too little was played to compare."),
        (perform(MARCH), f"No large difference in timing, over the {len(MARCH.notes)} notes that could be compared."),
    ],
    ids=["another tune", "a few notes", "a phrase", "the whole"],
)
def test_a_comparison_says_how_much_it_compared(take, said):
    teacher = Recording("teacher", to_messages(notes_of(perform(MARCH))))
    (difference,) = compare(coach(take, tune=MARCH), config(), teacher).differences
    assert difference.startswith(said)
