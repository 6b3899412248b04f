import os
import re
import shutil
import subprocess

import pytest

from livecoach.formats import writers
from tests.support import DEMO, MARCH, run

HOSTILE = "<script>document.title='run'</script><img src=x onerror=alert(1)> {{7*7}} $x^$"


def test_the_page_is_whole_and_a_hostile_title_stays_text(tmp_path):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    (tmp_path / "tune.abc").write_text(writers.abc(MARCH).replace("Practice March", HOSTILE))
    run("sessions", "import", DEMO, "--tune", tmp_path / "tune.abc")
    run("sessions", "name", 1, HOSTILE)
    run("review", "--html", page := tmp_path / "page.html")
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]
    flags += [
        f"--user-data-dir={tmp_path / 'browser'}",
        *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
    ]
    dom = subprocess.run(
        [browser, *flags, "--dump-dom", page.as_uri()], capture_output=True, text=True, timeout=90, check=True
    ).stdout
    escaped = HOSTILE.replace("<", "&lt;").replace(">", "&gt;")
    assert f"<title>{escaped}</title>" in dom
    assert f"Bar by bar: {escaped}" in dom
    assert not re.search(r"<(script|img|link)|href=\"[^#]", dom)
    assert dom.count("<svg") >= 8
    assert all(
        heading in dom
        for heading in (
            "Work on",
            "Against the reference performance",
            "Crossing noises",
            "Embellishments",
            "Note lengths",
        )
    )
