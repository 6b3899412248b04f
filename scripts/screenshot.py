"""Make the README's pictures from the demo. Run as `python -m scripts.screenshot`."""

import asyncio
import re
from contextlib import closing
from pathlib import Path

from livecoach.devices.source import Replay
from livecoach.files import shipped
from livecoach.library.options import Options
from livecoach.live.demo import DEMO, DEMO_TUNE
from livecoach.live.session import LiveSession
from livecoach.review import recordings
from livecoach.store.settings import Settings
from livecoach.tui.app import CoachApp
from livecoach.tui.practice import PracticeScreen
from livecoach.web.stand import Stand
from simulators.browser import chromium

DOCS = Path(__file__).parent.parent / "docs"
MOMENT_S = 21.9
STAND_MOMENT_S = 45.0
"""The picture is of the first correction after this."""


def _demo() -> LiveSession:
    config = Options(tune=DEMO_TUNE).config()
    source = Replay("simulated piper", recordings.from_file(shipped("recordings") / DEMO, config).played, 2)
    return LiveSession(source, config, Settings(), logged=False)


def music_stand() -> None:
    session = _demo()
    with closing(Stand(session)) as stand, chromium() as browser:
        page = browser.new_page(viewport={"width": 1200, "height": 790}, device_scale_factor=1.5)
        page.goto(stand.open().url)
        page.wait_for_selector("#lines .now")
        session.start()
        while session.source.now_s() < STAND_MOMENT_S:
            page.wait_for_timeout(20)
        page.wait_for_selector("#banner.fault")
        session.source.stop()
        page.screenshot(path=DOCS / "stand.png", animations="disabled")
        session.stop()


async def terminal() -> None:
    session = _demo()
    app = CoachApp(PracticeScreen(session))
    async with app.run_test(size=(88, 24)) as pilot:
        while session.source.now_s() < MOMENT_S:
            await pilot.pause(0.02)
        picture = app.export_screenshot(title="livecoach")
    session.stop()
    picture = re.sub(r"@font-face \{.*?\}", "", picture, flags=re.DOTALL)  # so that it fetches nothing
    (DOCS / "practice.svg").write_text(re.sub(r"(?m)[ \t]+$", "", picture), "utf-8")


if __name__ == "__main__":
    music_stand()
    asyncio.run(terminal())
