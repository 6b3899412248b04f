"""`review --html` of a long simulated session. The releases run at the same time, and their CPU time is compared."""

import os
import shutil
import subprocess
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.beside.releases import LIVECOACH, Release, Releases, state
from benchmarks.common import peak_mb
from livecoach.formats.midi import file as midi
from livecoach.music.note import to_messages
from simulators.playing import MANNERS, practice

_POLL_S = 0.02


class Review(NamedTuple):
    cpu_s: float
    peak_mb: float
    page_mb: float


def _import(release: Release, recording: Path, title: str | None) -> None:
    done = release.afresh(recording.stem).run("sessions", "import", recording, *(("--tune", title) if title else ()))
    if done.returncode:
        raise SystemExit(f"{release.code} cannot import the session: {done.stderr.decode().strip()}")


def _review(release: Release, recording: Path, replayed: bool) -> Review:
    """A session is `replayed` when there is no copy of its feedback, as after an upgrade."""
    release = release.afresh(recording.stem)
    if replayed:
        shutil.rmtree(release.home / "cache", ignore_errors=True)
    page, most_mb = release.home / "page.html", 0.0
    command = [*LIVECOACH, "review", "--html", str(page)]
    with subprocess.Popen(command, cwd=release.code, env=release.environment, stdout=subprocess.DEVNULL) as process:
        # The peak that wait4 gives is never less than this process's own, so it is read while the review runs.
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            most_mb = max(most_mb, peak_mb(process.pid))
            time.sleep(_POLL_S)
    _, status, usage = ended
    if status:
        raise SystemExit(f"{release.code} cannot review the session. Its error is above.")
    return Review(usage.ru_utime + usage.ru_stime, most_mb, page.stat().st_size / 1e6)


def compare(releases: Releases, hours: float, folder: Path) -> None:
    for name, title in MANNERS.items():
        recording = folder / f"{name}.mid"
        recording.write_bytes(midi.write(to_messages([note for take in practice(hours, title) for note in take])))
        releases.at_once(partial(_import, recording=recording, title=title))
        for replayed in (False, True):
            now, then = releases.at_once(partial(_review, recording=recording, replayed=replayed))
            heading = f"review --html of {hours:g} h {name}{', replayed' if replayed else ''}"
            state(f"{heading}, CPU time", "s", now.cpu_s, then.cpu_s)
            state(f"{heading}, peak memory", "MB", now.peak_mb, then.peak_mb)
        state(f"the page of {hours:g} h {name}", "MB", now.page_mb, then.page_mb)
