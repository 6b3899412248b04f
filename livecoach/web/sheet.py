"""The music that one page shows, at its own width: the tune with its cursor and marks, or the bars just heard."""

import asyncio
from collections.abc import Callable, Coroutine
from itertools import chain, islice
from typing import Any, NamedTuple

from livecoach.errors import CoachError
from livecoach.live.view.banner import RESTING_S
from livecoach.live.view.marking import StandMark
from livecoach.music.places import bar_name
from livecoach.music.tune import Tune
from livecoach.report.engraving import pencil
from livecoach.report.engraving.marks import mark_of
from livecoach.report.engraving.staff import Engraving
from livecoach.review.analysis import Analysis
from livecoach.web import heard
from livecoach.web.engraver import Engraver
from livecoach.web.feed import Feed
from livecoach.web.panel import PageData

_HEARD_LINES = 6
_BETWEEN_WRITINGS_S = 0.25
"""The wait between writings of the last line.

One writing takes about half as long, so fast playing cannot keep a core busy with it. Chosen.
"""
_LARGEST_CHORD = 12
_BLANK: PageData = {"marks": {}, "cursor": None, "loop": [], "lastLine": None}


class OpenPage(NamedTuple):
    feed: Feed
    engraver: Engraver
    width: int
    on_change: Callable[[], None]
    """Called when some engraving is done."""


class _Music:
    """Music to show, which never keeps a view waiting: what is still being engraved comes in a later view."""

    def __init__(self, page: OpenPage) -> None:
        self._feed, self._engraver, self._width, self._on_change = page
        self._score: PageData = {}
        self.engraving: asyncio.Task[None] | None = None
        """The task that runs while the worker has something of ours to do."""

    def view(self) -> PageData:
        return _BLANK | {"score": self._score}

    def _say(self, message: str) -> None:
        self._score = {"systems": (), "message": message}

    def _start(self, work: Callable[[], Coroutine[Any, Any, None]]) -> None:
        async def finish() -> None:
            try:
                await work()
            except CoachError as error:
                self._say(f"This music cannot be shown. {error} The coaching goes on.")
            self.engraving = None
            self._on_change()

        self.engraving = asyncio.create_task(finish())


class _AsHeard(_Music):
    def __init__(self, page: OpenPage) -> None:
        super().__init__(page)
        self._say("Choose a tune, or just play: what you play is written here.")
        self._finished: list[str] = []
        self._line = heard.HeardLine()
        self._written: object = None
        """The latest span and the ledger's count of changes, when the worker was last given the playing."""

    def view(self) -> PageData:
        analysis = self._feed.state.analysis
        latest = analysis.spans[-1:], analysis.ledger.changes
        has_played = analysis.spans and analysis.spans[-1].time_s >= self._feed.free_since_s
        if has_played and latest != self._written and not self.engraving:
            self._written = latest
            self._start(self._write_on)
        is_shown = self._score.get("heard")
        return super().view() | {"lastLine": {"svg": self._line.svg, "share": self._line.share} if is_shown else None}

    async def _write_on(self) -> None:
        playing = heard.Playing.of(self._feed.state.analysis, self._feed.free_since_s)
        finished, self._line = await self._engraver.run(heard.write_on, playing, self._line, self._width)
        self._finished = [*self._finished, *finished][-_HEARD_LINES:]
        self._score = {"systems": self._finished, "heard": True}
        self._on_change()
        await asyncio.sleep(_BETWEEN_WRITINGS_S)


class _AsWritten(_Music):
    def __init__(self, page: OpenPage, tune: Tune) -> None:
        super().__init__(page)
        self._tune = tune
        self._drawn: Engraving | None = None
        self._marks: PageData = {}
        self._marked: int | None = None
        """The marking's count of changes when `_marks` was made."""
        self._say(f"Setting out {tune.title}…")
        self._start(self._engrave)

    def view(self) -> PageData:
        if not (drawn := self._drawn):
            return super().view()
        marking = self._feed.marking
        if marking.changes != self._marked:
            self._marks = {each.key: self._marks.get(each.key) or _pencilled(each, drawn) for each in marking.marks}
            self._marked = marking.changes
        return super().view() | {"marks": self._marks, "cursor": self._cursor(drawn), "loop": marking.looped_bars}

    async def _engrave(self) -> None:
        self._drawn = await self._engraver.tune(self._tune, self._width)
        self._score = {"systems": self._drawn.systems}

    def _cursor(self, drawn: Engraving) -> PageData | None:
        """The notes to play now, their line, and the line that comes after it, which after a repeat is further up."""
        state, route, notes = self._feed.state, self._feed.marking.route, self._tune.notes
        at, goes_round = state.next_index, state.controls.drill is not None
        if at is None or not route or state.status.state == "ended":
            return None
        if at >= len(route) and not goes_round and state.silent_s < RESTING_S:
            return None  # the last marks are still to come, and the page stays to show them
        at %= len(route)
        near, line = route[max(0, at - _LARGEST_CHORD) : at + _LARGEST_CHORD], drawn.notes[route[at]].system
        ahead = (drawn.notes[index] for index in chain(islice(route, at, None), route if goes_round else ()))
        following = next((each for each in ahead if each.system != line), None)
        return {
            "notes": [drawn.notes[index].id for index in near if notes[index].start == notes[route[at]].start],
            "line": line,
            "next": following
            and {"line": following.system, "name": bar_name(self._tune, self._tune.bars[following.bar])},
        }


def _pencilled(standing: StandMark, drawn: Engraving) -> PageData | None:
    if not (mark := mark_of(standing.entry, drawn, standing.score_index)):
        return None
    shape: PageData = dict(pencil.drawn(mark, drawn, standing.key))
    if finding := mark.finding:
        shape |= {"words": finding.message, "cure": finding.kind.spec.cure, "earlier": standing.is_earlier}
    return shape | {"bar": mark.bar}


class StandMusic:
    """The tune on the stand; or with none, the playing since then as it was heard."""

    def __init__(self, page: OpenPage) -> None:
        self._page = page
        self._subject: Tune | Analysis | None = None
        self._music = _Music(page)

    @property
    def is_drawn(self) -> bool:
        return self._music.engraving is None

    def view(self) -> PageData:
        tune = self._page.feed.marking.tune
        if (subject := tune or self._page.feed.state.analysis) is not self._subject:
            self.close()
            self._subject = subject
            self._music = _AsWritten(self._page, tune) if tune else _AsHeard(self._page)
        return self._music.view()

    def close(self) -> None:
        if self._music.engraving:
            self._music.engraving.cancel()
