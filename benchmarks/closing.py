"""Open and close an input under a flood of messages, beside a busy thread, on each MIDI binding that is installed.

To try the other binding too: `pip install --pre --target FOLDER supriya-midi` (or python-rtmidi), and put FOLDER
on PYTHONPATH.
"""

import faulthandler
import importlib.util
import subprocess
import sys
import threading
import time
from typing import NamedTuple

from livecoach.devices import backend
from livecoach.devices.inputs import PortSource
from livecoach.music.note import Message
from simulators.rig import device, jack_server, running

BINDINGS = ("rtmidi", "supriya_midi")
CLOSES = 500
_HUNG_S = 20


class Outcome(NamedTuple):
    closes: int
    status: int
    """The exit status, which is not 0 after a crash or a hang."""
    errors: str


def installed() -> list[str]:
    return [name for name in BINDINGS if importlib.util.find_spec(name)]


def stress(binding: str, closes: int, environment: dict[str, str]) -> Outcome:
    """In another process, since what is looked for would end this one."""
    command = [sys.executable, "-m", "benchmarks.closing", binding, str(closes)]
    with device("flood", "--flood", environment), running(command, environment, subprocess.PIPE) as process:
        closed, errors = process.communicate()
    return Outcome(len(closed.splitlines()), process.returncode, errors)


def _keep_busy() -> None:
    while True:
        sum(range(1000))


def _open_and_close() -> None:
    """It is closed only once notes are coming in."""
    heard = threading.Event()

    def deliver(item: object) -> None:
        if isinstance(item, Message) and item.starts_note:
            heard.set()

    source = PortSource("flood", "jack")
    source.start(deliver)
    heard.wait()
    source.stop()
    source._thread.join()  # stop() gives up on a thread that hangs


def _repeat(binding: str, closes: str) -> None:
    backend.BINDING = binding
    faulthandler.enable()
    threading.Thread(target=_keep_busy, daemon=True).start()
    for _ in range(int(closes)):
        faulthandler.dump_traceback_later(_HUNG_S, exit=True)  # it needs no GIL, so it ends any hang
        _open_and_close()
        print("closed", flush=True)


def main() -> None:
    failed = False
    with jack_server() as environment:
        for binding in BINDINGS:
            if binding not in installed():
                print(f"{binding}: not installed")
                continue
            began_s = time.perf_counter()
            closes, status, errors = stress(binding, CLOSES, environment)
            verdict = f"crashed or hung, with status {status}\n{errors}" if status else "no crash or hang"
            print(f"{binding}: {closes} of {CLOSES} closes in {time.perf_counter() - began_s:.0f} s; {verdict}")
            failed = failed or status != 0
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    _repeat(*sys.argv[1:]) if sys.argv[1:] else main()
