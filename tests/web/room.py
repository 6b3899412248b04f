"""A simulated player with a music stand, and ways to read its page."""

import http.client
import json
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

from livecoach.formats.score.notation import note_id
from livecoach.web.stand import Stand
from simulators.piper import notes_of, perform
from tests.live.player import Player

PATIENCE_MS = 45_000


@contextmanager
def at_the_stand(instrument=None, tablet=None, **changes):
    player = Player(instrument, **changes)
    with closing(Stand(player.session, tablet)) as stand, player:
        yield player, stand


@contextmanager
def page_at(browser, url, size=(1280, 800), expected=()):
    """Any error in its scripts, or anything that its policy had to block, fails the test."""
    complaints = []
    with browser.new_context(viewport=dict(zip(("width", "height"), size)), reduced_motion="reduce") as context:
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("console", lambda message: complaints.append(message.text) if message.type == "error" else None)
        page.goto(url)
        yield page
    assert [each for each in complaints if not any(words in each for words in expected)] == []


def play(player, tune, route, rest_s=0.0, **manner):
    player.play(notes_of(perform(tune, route=route, **manner)), rest_s)


def id_of(tune, index):
    note = tune.notes[index]
    return note_id(note.bar, tune.bars[note.bar].notes.index(note.written))


def marked(page, selector):
    """The ids of the notes that have such a mark."""
    return set(page.locator(f"#lines .mark{selector}").evaluate_all("marks => marks.map(mark => mark.dataset.note)"))


def sees(page, selector, text=None):
    page.locator(selector, has_text=text).first.wait_for(state="attached")


def touch(page, selector):
    """As a finger does: wherever it is drawn, whatever is drawn over it."""
    box = page.locator(selector).first.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] * 0.1)


def ask(url, path="", body=None, **headers):
    """The status, headers and text of the stand's answer."""
    parts = urlsplit(url)
    with closing(http.client.HTTPConnection(parts.netloc, timeout=PATIENCE_MS / 1000)) as connection:
        connection.request("GET" if body is None else "POST", parts.path + path, body, headers)
        answer = connection.getresponse()
        return answer.status, answer.headers, answer.read().decode()


@contextmanager
def stream_at(url):
    """The changes that a page is sent, as they are read: the first thirty."""
    parts = urlsplit(url)
    with closing(http.client.HTTPConnection(parts.netloc, timeout=PATIENCE_MS / 1000)) as connection:
        connection.request("GET", f"{parts.path}events")
        lines = (line for line in connection.getresponse() if line.strip())
        yield (json.loads(line.removeprefix(b"data: ")) for _, line in zip(range(30), lines))
