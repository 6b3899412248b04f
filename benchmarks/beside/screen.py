"""Starting in a pseudo-terminal: the demo, and practice with a chanter on a JACK port. Each figure is a median."""

from statistics import median
from typing import NamedTuple

from benchmarks.beside.releases import LIVECOACH, Release, Releases, state
from benchmarks.common import peak_mb, threads
from simulators.rig import chanter, jack_server
from simulators.terminal import FIRST_SCREEN, LISTENING, in_terminal

_SIZE = 80, 24
_HEADINGS = (
    ("first screen", "s"),
    ("shown to be listening", "s"),
    ("CPU time until both", "s"),
    ("peak memory", "MB"),
)


class Start(NamedTuple):
    first_screen_s: float
    listening_s: float
    cpu_s: float
    """On a busy machine this is steadier than the two times by the clock."""
    peak_mb: float


def _start(release: Release, words: list[str], jack: dict[str, str]) -> Start:
    with in_terminal([*LIVECOACH, *words], release.environment | jack, _SIZE, release.code) as terminal:
        return Start(
            first_screen_s=terminal.time_to(FIRST_SCREEN),
            listening_s=terminal.time_to(LISTENING),
            cpu_s=sum(seconds for seconds, _ in threads(terminal.pid).values()),
            peak_mb=peak_mb(terminal.pid),
        )


def compare(releases: Releases, starts: int) -> None:
    with jack_server() as jack, chanter("chanter", jack):
        for name, words in (("demo", ["demo"]), ("on a JACK port", [])):
            results: dict[Release, list[Start]] = {release: [] for release in releases}
            for turn in range(1 + starts):  # the first fills the disk's cache, and is not counted
                for release in releases.in_turn(turn):
                    results[release].append(_start(release.afresh(name), words, jack))
            now, then = (map(median, zip(*results[release][1:])) for release in releases)
            for (heading, unit), ours, theirs in zip(_HEADINGS, now, then):
                state(f"{name}, {heading}", unit, ours, theirs)
