"""Chromium for the tests. Outside CI, those that need it are skipped without it."""

import os

import pytest

from simulators import browser


def chromium():
    if not browser.PATH and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    return browser.chromium()
