"""The CPU time for one note of the pipes. The releases take turns, so that both meet the machine in the same state."""

import json
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from benchmarks.beside.releases import Release, Releases, state
from benchmarks.common import peak_mb, percentile
from livecoach.music.note import Note
from simulators.playing import MANNERS, practice
from simulators.rig import running

_TURN_NOTES = 200
"""Some tens of milliseconds. The first note of a turn finds the caches cold, so it must be rarer than 1 in 100."""


def _time(coach: "subprocess.Popen[str]", notes: list[Note]) -> list[float]:
    assert coach.stdin and coach.stdout
    print(json.dumps([(note.onset_s, note.duration_s, note.midi) for note in notes]), file=coach.stdin, flush=True)
    if not (answer := coach.stdout.readline()):
        raise SystemExit("A release's Coach stopped. Its error is above.")
    return list(json.loads(answer))


def compare(releases: Releases, hours: float) -> None:
    for name, title in MANNERS.items():
        notes = [note for take in practice(hours, title) for note in take]
        command = [sys.executable, "-P", str(Path(__file__).with_name("timed_coach.py")), *([title] if title else [])]
        times_s: dict[Release, list[float]] = {release: [] for release in releases}
        with ExitStack() as stack:
            coaches = {
                release: stack.enter_context(running(command, release.environment, errors=sys.stderr.fileno()))
                for release in releases
            }
            for turn, first in enumerate(range(0, len(notes), _TURN_NOTES)):
                for release in releases.in_turn(turn):
                    times_s[release] += _time(coaches[release], notes[first : first + _TURN_NOTES])
            peaks_mb = [peak_mb(coaches[release].pid) for release in releases]
        for heading, which in (("median", 50), ("99th percentile", 99)):
            now, then = (1000 * percentile(times_s[release], which) for release in releases)
            state(f"a note {name}, {heading} of {len(notes)}", "ms", now, then)
        state(f"a note {name}, peak memory", "MB", *peaks_mb)
