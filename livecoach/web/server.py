"""The stand's web server, on a thread of its own: the page, a stream of what to draw, and the page's requests."""

import asyncio
import threading
from collections.abc import AsyncIterator
from contextlib import closing
from pathlib import Path
from typing import Any

import msgspec
import uvicorn
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Mount, Route

from livecoach.errors import CoachError
from livecoach.live import choices
from livecoach.live.backlog import Backlog
from livecoach.live.session import LiveSession
from livecoach.music.note import Hand
from livecoach.report import qr_code
from livecoach.report.engraving import pencil
from livecoach.report.worker import Worker
from livecoach.web import guard, requests, review
from livecoach.web.address import listen
from livecoach.web.changes import changes
from livecoach.web.engraver import Engraver
from livecoach.web.feed import Feed
from livecoach.web.panel import PageData
from livecoach.web.sheet import OpenPage, StandMusic

_STATIC = Path(__file__).with_name("static")
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
"""Our own table, since Windows' may call a script plain text."""
_NARROWEST, _USUAL_WIDTH, _WIDEST = 300, 1000, 2400
_HEARTBEAT_S = 2.0
"""A page that hears nothing for a few of these knows that the connection is lost."""
_LONGEST_REQUEST_BYTES = 1000
_CLOSING_S = 1


class Server:
    def __init__(self, session: LiveSession, backlog: Backlog, tablet: str | None) -> None:
        self._session = session
        self.address, self._sockets = listen(tablet)
        self.drawn = threading.Event()
        """`drawn` is set once some page has been sent its music."""
        self.pages = 0
        self._loop = asyncio.new_event_loop()
        self._feed = Feed(session, self._loop)
        self._loop.call_soon(self._feed.listen, backlog)
        self._engraver, self._reviewer = Engraver(), Worker()
        self._files, self._offers = _files(), requests.Offers()
        config = uvicorn.Config(
            guard.Guard(self._application(), self.address),
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            log_level="critical",  # the terminal is the practice screen's
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_CLOSING_S,
        )
        self._uvicorn = uvicorn.Server(config)
        self._thread = threading.Thread(target=self._run, name="stand", daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Stop serving. Each page is told, if it listens soon enough."""
        if self._thread.is_alive():
            self._loop.call_soon_threadsafe(self._feed.end)
            self._uvicorn.should_exit = True
            self._reviewer.close()
            self._thread.join()
            self._engraver.close()

    def _run(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve())

    async def _serve(self) -> None:
        warming = asyncio.create_task(self._engraver.warm_up())
        await self._uvicorn.serve(self._sockets)
        warming.cancel()

    def _application(self) -> Starlette:
        routes = [
            Route("/", self._file),
            Route("/events", self._events),
            Route("/do", self._do, methods=["POST"]),
            Route("/tunes", self._tunes),
            Route("/loops", self._loops),
            Route("/plans", self._plans),
            Route("/review", self._review),
            Route("/tablet.svg", self._code),
            Route("/{name}", self._file),
        ]
        return Starlette(
            routes=[Mount(f"/{self.address.token}", routes=routes)], exception_handlers={CoachError: _refusal}
        )

    async def _file(self, request: Request) -> Response:
        name = request.path_params.get("name", "index.html")
        if name not in self._files:
            return Response("The music stand has no such page.", 404, media_type="text/plain")
        return Response(self._files[name], media_type=_TYPES[Path(name).suffix])

    async def _events(self, request: Request) -> Response:
        asked = request.query_params.get("width", "")
        width = max(_NARROWEST, min(_WIDEST, int(asked[:5]))) if asked.isdecimal() else _USUAL_WIDTH
        return StreamingResponse(self._stream(width), media_type="text/event-stream")

    async def _stream(self, width: int) -> AsyncIterator[bytes]:
        """Yield first the whole view, so that a page catches up, and then each change."""
        feed = self._feed
        told: PageData = {}
        self.pages += 1
        try:
            with (
                feed.watching() as changed,
                closing(StandMusic(OpenPage(feed, self._engraver, width, changed.set))) as sheet,
            ):
                while True:
                    changed.clear()
                    view = feed.view() | sheet.view() | {"tablet": self.address.tablet_url}
                    differing, told = changes(told, view), view
                    if differing:
                        yield b"data: " + msgspec.json.encode(differing) + b"\n\n"
                    if view["ended"]:
                        return
                    if sheet.is_drawn:
                        self.drawn.set()
                    while not await _is_set_within(changed, _HEARTBEAT_S):
                        yield b"data: {}\n\n"
        finally:
            self.pages -= 1

    async def _do(self, request: Request) -> Response:
        asked, feed = requests.read(await _body(request)), self._feed
        shown, suggested = feed.marking.tune, feed.state.suggestion
        self._session.send(await asyncio.to_thread(self._offers.command_for, asked, shown, suggested))
        return Response(status_code=204)

    async def _tunes(self, request: Request) -> Response:
        """A large library takes a while, so it is searched on another thread."""
        text, controls = request.query_params.get("search", ""), self._feed.state.controls
        found = await asyncio.to_thread(lambda: choices.tunes(self._session.library, controls, text))
        return _json(self._offers.menu(found, {}))

    async def _loops(self, request: Request) -> Response:
        hands = choices.hands_for_loops((state := self._feed.state).controls)
        return _json(self._offers.menu(choices.loops(state, _hand(request, hands)), hands))

    async def _plans(self, request: Request) -> Response:
        hands = choices.hands_for_plans(state := self._feed.state)
        return _json(self._offers.menu(choices.plans(state, _hand(request, hands)), hands))

    async def _review(self, _: Request) -> Response:
        state, source = self._feed.state, self._session.source
        feedback, config = self._feed.just_played.feedback(), state.controls.config
        page = await self._reviewer.run(review.page, feedback, config, source.sound_file, source.sound_gaps_s)
        return Response(page, media_type="text/html", headers={guard.POLICY: guard.POLICY_OF_REPORT})

    async def _code(self, _: Request) -> Response:
        if not self.address.tablet_url:
            raise CoachError("No tablet is let in. Start livecoach with --tablet.")
        return Response(qr_code.picture(self.address.tablet_url), media_type="image/svg+xml")


def _hand(request: Request, offered: dict[str, Hand | None]) -> Hand | None:
    asked = request.query_params.get("hand")
    return next((hand for hand in offered.values() if hand and str(hand.value) == asked), None)


def _files() -> dict[str, bytes]:
    files = {path.name: path.read_bytes() for path in _STATIC.iterdir() if path.suffix in _TYPES}
    return files | {"pencil.css": pencil.CSS.encode()}


async def _is_set_within(event: asyncio.Event, most_s: float) -> bool:
    try:
        async with asyncio.timeout(most_s):
            return await event.wait()
    except TimeoutError:
        return False


async def _body(request: Request) -> bytes:
    body = b""
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > _LONGEST_REQUEST_BYTES:
                raise CoachError("That request is too long. Reload the page.")
    except ClientDisconnect:
        raise CoachError("That request was cut short. Try again.") from None
    return body


def _json(data: Any) -> Response:
    return Response(msgspec.json.encode(data), media_type="application/json")


def _refusal(_: Request, error: Exception) -> Response:
    return Response(str(error), 400, media_type="text/plain")
