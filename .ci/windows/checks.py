"""What has gone wrong only on Windows: `python checks.py DRIVER`, where that is the stand-in for winmm.dll."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))
from coach import coaching

COMMAND = [sys.executable, "-m", "livecoach"]
NAME = "Cornemuse é"
WITH_THE_STAND_IN = """
import ctypes, os, runpy, signal, sys, threading, time
def interrupt():
    while not os.path.exists("stop"):
        time.sleep(0.1)
    signal.raise_signal(signal.SIGINT)
ctypes.WinDLL(sys.argv.pop(1))
threading.Thread(target=interrupt, daemon=True).start()
runpy.run_module("livecoach", run_name="__main__")
"""
"""A file named stop is its Ctrl-C."""


def unplugging(driver: str) -> None:
    device = Path("device")
    os.environ["STAND_IN_DEVICE"] = device.name
    device.write_bytes(NAME.encode("cp1252"))
    with coaching([sys.executable, "-c", WITH_THE_STAND_IN, driver]) as coach:
        coach.expect("a port with an accent is heard", lambda: coach.heard and coach.status == f"listening: {NAME}")
        for _ in range(2):
            device.rename("away")
            coach.expect("unplugging is said", lambda: "is unplugged" in coach.status)
            Path("away").rename(device)
            coach.expect("the port is found again", lambda: coach.status == f"listening: {NAME}")
            coach.heard.clear()
            coach.expect("its scale is heard", lambda: len(set(coach.heard)) == 8)
        Path("stop").touch()
        ending = coach.process.stderr.read().decode("cp1252").splitlines(), coach.process.wait()
    assert ending == ([f"warning: {NAME} is unplugged. Plug it in again to carry on."] * 2, 0), ending
    print("ok it ends quietly")


def closed_pipe() -> None:
    for words in (["demo", "--headless", "--speed", "1000"], ["tunes", "list"]):
        with subprocess.Popen([*COMMAND, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            process.stdout.close()
            assert (ending := (process.stderr.read(), process.wait())) == (b"", 0), ending
    print("ok a closed pipe is no error")


def folder_for_a_file() -> None:
    Path("takes").mkdir()
    said = subprocess.run([*COMMAND, "analyze", "takes"], capture_output=True, text=True).stderr
    assert said == "livecoach: takes is a folder. Name a file in it.\n", said
    print("ok a folder is called one")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.chdir(folder)
        os.environ["LIVECOACH_HOME"] = str(Path(folder, "home"))
        unplugging(sys.argv[1])
        closed_pipe()
        folder_for_a_file()
        os.chdir(Path.home())
