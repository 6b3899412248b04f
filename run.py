#!/usr/bin/env python3
"""Run livecoach from a checkout, setting up .venv first if need be.

python3 run.py demo          or any other livecoach command; with none, it coaches live
python3 run.py test          the tests
python3 run.py tool ruff     a development tool
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PROGRAMS = ROOT / ".venv" / ("Scripts" if os.name == "nt" else "bin")


def install(extra: str) -> None:
    """Once for each extra, and again when the dependencies change."""
    stamp = ROOT / ".venv" / f"installed-{extra}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up .venv; this takes a minute, the first time only.", file=sys.stderr)
    if subprocess.call([sys.executable, "-m", "venv", ROOT / ".venv"]):
        sys.exit("Could not make .venv. Install Python's venv module (on Debian: apt install python3-venv).")
    pip = [str(PROGRAMS / "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip.append("--prefer-binary")  # an older Mac takes the last release that was built for it, and compiles nothing
    if subprocess.call([*pip, "--editable", f".[{extra}]"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("Could not install livecoach. Check the network connection, and try again.")
    stamp.write_text(wanted)


def main(words: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("livecoach needs Python 3.11 or later.")
    if words[:1] == ["test"]:
        words = ["tool", "pytest", "-n", "2", *words[1:]]
    developing = words[:1] == ["tool"] and len(words) > 1
    install("dev" if developing else "audio")
    program, *arguments = words[1:] if developing else ["livecoach", *words]
    if developing:
        os.chdir(ROOT)
    command = [str(PROGRAMS / program), *arguments]
    if os.name == "nt":  # exec there would hand the console back to the shell
        signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C reaches the program too, which needs time to finish
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
