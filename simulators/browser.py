"""Chromium, or Chrome or Edge, driven by Playwright, with none of its own traffic."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

_PROGRAMS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)
PATH = next(filter(None, map(shutil.which, _PROGRAMS)), None)
_QUIET = "gpu quic background-networking component-update sync"


@contextmanager
def chromium() -> Iterator[Browser]:
    if not PATH:
        raise SystemExit("This needs Chromium, Chrome or Edge.")
    flags = ["--no-first-run", *(f"--disable-{each}" for each in _QUIET.split())]
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=PATH, args=flags) as browser:
        yield browser
