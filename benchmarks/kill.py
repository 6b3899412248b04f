"""What kill -9 loses of a fast reel played through JACK: the time since the first message that the log lacks."""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import percentile
from livecoach.music.note import Message
from livecoach.store import log, sessions
from simulators.playing import write_reel
from simulators.rig import chanter, jack_server, running

_KILLS = 50
_EARLIEST_S, _LATEST_S, _REEL_S = 1.5, 2.5, 3.0
"""Times in the reel. The kills are spread so that they fall at every point between two writes."""


def lost_s(play: Callable[[], list[float]], jack: dict[str, str], after_s: float) -> float:
    """Playing and killing are timed by one clock, which all processes share."""
    with running([sys.executable, "-m", "livecoach", "--headless"], jack) as coach, ThreadPoolExecutor() as pool:
        assert coach.stdout and "listening" in coach.stdout.readline()
        playing = pool.submit(play)
        time.sleep(after_s)
        coach.kill()
        killed_s = time.perf_counter()
    logged = sum(isinstance(entry, Message) for entry in sessions.entries(sessions.find(None).id))
    return max(0.0, killed_s - playing.result()[logged])


def main() -> None:
    losses_ms = []
    with tempfile.TemporaryDirectory() as folder, jack_server() as jack, chanter("chanter", jack) as play:
        play_reel = partial(play, write_reel(Path(folder), _REEL_S))
        for kill, after_s in enumerate(np.linspace(_EARLIEST_S, _LATEST_S, _KILLS)):
            os.environ["LIVECOACH_HOME"] = str(Path(folder, str(kill)))
            losses_ms.append(1000 * lost_s(play_reel, jack, after_s))
    batch_ms = 1000 * log._BATCH_S
    print(f"kill -9, {_KILLS} times, ms of playing lost:", *(f"{each:.0f}" for each in sorted(losses_ms)))
    print(
        f"nothing lost {losses_ms.count(0)} times; p50 {percentile(losses_ms, 50):.0f} ms,"
        f" p90 {percentile(losses_ms, 90):.0f} ms, most {max(losses_ms):.0f} ms"
    )
    print(
        f"the bound is the log's batch interval, {batch_ms:.0f} ms, plus the time that writing takes;"
        f" {sum(each > batch_ms for each in losses_ms)} kills lost more than the interval"
    )


if __name__ == "__main__":
    main()
