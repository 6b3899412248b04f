import json
from datetime import date

from livecoach.music.instruments import PIPES
from livecoach.practice.history import History
from livecoach.practice.progress import Period
from livecoach.report.html import progress_page
from livecoach.report.text import trends
from livecoach.store.schemas.digest import from_text
from tests.support import config


def week(**figures):
    period = Period()
    figures["tunes"] = [[*row, [row[0], row[0]]] for row in figures.get("tunes", [])]
    period.add(from_text(json.dumps({"played_s": 600, "wobble_s": None, "changes": [], "movements": []} | figures)))
    return period


def test_what_was_not_judged_is_not_called_clean():
    judged = week(tunes=[["Air", 60, 50, 10]], movements=[["birl", "brl", 1, 4, 1, 0.9]])
    unjudged = week(tunes=[["Air", 60, 0, 0], ["Reel", 60, 0, 0]], movements=[["trill", "", 60, 9, 0, 0]])
    rows = {row.name: (row.line[1], row.lately) for rows in trends.named([judged, unjudged]).values() for row in rows}
    assert rows == {
        "Air": ("·", "80%"),
        "Reel": ("·", "not judged"),
        "birl": ("·", "75%"),
        "trill": ("·", "not judged"),
    }


def test_a_figure_is_charted_once_two_weeks_have_it():
    weeks = {date(2024, 3, 4): week(changes=[[4, 5, 10, 2]], wobble_s=0.02), date(2024, 3, 18): week(wobble_s=0.01)}
    text = progress_page.render("Iain", weeks, History([], PIPES), config())
    assert ["<h2>Time practised" in text, "<h2>Steadiness" in text, "<h2>Clean changes" in text] == [True, True, False]
    assert "2 sittings since the week of 04 Mar 2024" in text and "<td>80.0%</td><td>20 ms</td>" in text


def test_with_nothing_logged_the_page_says_so():
    assert "Nothing is logged" in progress_page.render("Iain", {}, History([], PIPES), config())
