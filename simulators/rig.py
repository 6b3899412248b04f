"""Real ports with no hardware: private JACK and PulseAudio servers, and a chanter in a second process.

`python -m simulators.rig NAME` is that chanter. It plays each MIDI file named on its standard input.
With `--sink` after the name, it is a synthesiser that prints what it is sent; with `--flood`, an instrument that
never stops; and with `--loopback`, a cable from its own input to its own output.
"""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from livecoach.devices.backend import APIS, Client
from livecoach.formats.midi import file as midi

ROOT = Path(__file__).parent.parent
_POLL_S = 0.001
_FLOOD = [bytes((0x90, 69, 100)), bytes((0xB0, 2, 64)), bytes((0x80, 69, 0))]
"""It is sent after every poll: nearly 3,000 messages a second."""


def wait_for(condition: Callable[[], object], seconds: float = 30) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise subprocess.TimeoutExpired(str(condition), seconds)
        time.sleep(0.02)


def _heed_ctrl_c() -> None:
    """A shell's background job ignores SIGINT and passes that on. A musician's terminal does not."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def running(
    command: list[str], environment: dict[str, str], errors: int = subprocess.DEVNULL
) -> Iterator["subprocess.Popen[str]"]:
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": errors, "preexec_fn": _heed_ctrl_c}
    with subprocess.Popen(command, env=os.environ | environment, cwd=ROOT, text=True, **options) as process:  # type: ignore[call-overload]
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def jack_server() -> Iterator[dict[str, str]]:
    """The server that .ci/run started, or else one of our own."""
    name = os.environ.get("LIVECOACH_TEST_JACK") or f"livecoach-{os.getpid()}"
    environment = {"JACK_DEFAULT_SERVER": name, "JACK_NO_AUDIO_RESERVATION": "1", "JACK_NO_START_SERVER": "1"}
    ready = ["jack_wait", "--server", name, "--wait", "--timeout", "20"]
    if os.environ.get("LIVECOACH_TEST_JACK"):
        subprocess.run(ready, check=True, capture_output=True)
        yield environment
        return
    with running(["jackd", "-n", name, "--no-realtime", "-S", "-d", "dummy", "-r", "48000", "-p", "64"], environment):
        subprocess.run(ready, check=True, capture_output=True)
        yield environment


@contextmanager
def pulse_server() -> Iterator[dict[str, str]]:
    """What is played into its one sink is what its microphone hears."""
    with tempfile.TemporaryDirectory() as folder:
        environment = {
            "HOME": folder,
            "XDG_RUNTIME_DIR": folder,
            "PULSE_SERVER": f"unix:{folder}/sock",
            "PULSE_SOURCE": "mic.monitor",
        }
        options = [
            "-n",
            "--daemonize=no",
            "--exit-idle-time=-1",
            "--use-pid-file=no",
            "--realtime=no",
            "--high-priority=no",
        ]
        modules = [
            f"module-native-protocol-unix socket={folder}/sock",
            "module-null-sink sink_name=mic rate=48000 channels=1 norewinds=1",
        ]
        with running(["pulseaudio", *options, "-L", modules[0], "-L", modules[1]], environment):
            sinks = ["pactl", "list", "short", "sinks"]
            wait_for(lambda: b"mic" in subprocess.run(sinks, env=os.environ | environment, capture_output=True).stdout)
            yield environment | {"JACK_NO_START_SERVER": "1"}


@contextmanager
def chanter(name: str, environment: dict[str, str]) -> Iterator[Callable[[Path], list[float]]]:
    """Plug in a chanter. The function plays a file through it, and returns when each message was really sent."""
    with running([sys.executable, "-m", "simulators.rig", name], environment) as process:
        assert process.stdin and process.stdout and process.stdout.readline() == "ready\n"

        def play(path: Path) -> list[float]:
            assert process.stdin and process.stdout
            print(path, file=process.stdin, flush=True)
            return [float(word) for word in process.stdout.readline().split()]

        yield play
        process.stdin.close()
        process.wait(10)


@contextmanager
def device(name: str, kind: str, environment: dict[str, str]) -> Iterator["subprocess.Popen[str]"]:
    """Plug in a `--sink`, a `--flood` or a `--loopback`."""
    with running([sys.executable, "-m", "simulators.rig", name, kind], environment) as process:
        assert process.stdin and process.stdout and process.stdout.readline() == "ready\n"
        yield process
        process.stdin.close()
        process.wait(10)


def _play(out: Client) -> None:
    for line in sys.stdin:
        zero_s, sent = time.perf_counter(), []
        for message in midi.read(Path(line.strip()).read_bytes()).messages():
            time.sleep(max(0.0, zero_s + message.time_s - time.perf_counter()))
            out.send(message.data)
            sent.append(time.perf_counter())
        print(*sent, flush=True)


def _serve(into: Client | None, out: Client | None) -> None:
    """Until the standard input is closed."""
    waiting = threading.Thread(target=sys.stdin.read, daemon=True)
    waiting.start()
    while waiting.is_alive():
        for data in [data for data, _ in into.read()] if into else _FLOOD:
            if out:
                out.send(data)
            if into:
                print(data.hex(), flush=True)
        time.sleep(_POLL_S)


def main(name: str, kind: str = "") -> None:
    into = Client(APIS["jack"], "in") if kind in ("--sink", "--loopback") else None
    out = Client(APIS["jack"], "out") if kind != "--sink" else None
    clients = [client for client in (into, out) if client]
    for client in clients:
        client.open_virtual(name)
    print("ready", flush=True)
    if out and not kind:
        _play(out)
    else:
        _serve(into, out)
    time.sleep(0.05)
    for client in clients:
        client.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
