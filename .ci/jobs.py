"""Do a musician's main jobs with an installed livecoach, away from the source: `python jobs.py COMMAND`.

The Python must be the one that livecoach is installed in, whose PyAV writes the memo. Only the command is used.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
from fractions import Fraction
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import av
import numpy as np

TUNE = "Practice March"
RATE, LOW_A_HZ, NOTE_S = 44_100, 470.0, 0.4
SCALE = {"LG": 7 / 8, "LA": 1, "B": 9 / 8, "C": 5 / 4, "D": 4 / 3, "E": 3 / 2, "F": 5 / 3, "HG": 7 / 4, "HA": 2}
MEMO = ["LA", "B", "C", "D", "E", "F", "HG", "HA", "F", "E", "C", "LA", "LG", "B", "D", "LA"]
STAFF = 'class="engraved"'
PATIENCE_S = 180


def livecoach(*words: str) -> str:
    done = subprocess.run([sys.argv[1], *words], capture_output=True, stdin=subprocess.DEVNULL, timeout=PATIENCE_S)
    assert (done.returncode, done.stderr) == (0, b""), f"livecoach {' '.join(words)}: {done.stderr.decode('latin-1')}"
    return done.stdout.decode(errors="replace")


def midi_take() -> None:
    livecoach("play", TUNE, "-o", "take.mid")
    notes = json.loads(livecoach("analyze", "take.mid", "--tune", TUNE, "--json"))["notes"]
    assert {note["label"] for note in notes} == {"melody", "grace"}
    lines = livecoach("practice", "--replay", "take.mid", "--speed", "1000", "--headless").splitlines()
    assert [line["midi"] for line in map(json.loads, lines) if line["type"] == "note"] == [n["midi"] for n in notes]


def backup() -> None:
    livecoach("sessions", "import", "take.mid")
    logged = [session["notes"] for session in json.loads(livecoach("sessions", "--json"))]
    livecoach("backup", "backup.zip")
    os.environ["LIVECOACH_HOME"] += " on another computer"
    livecoach("restore", "backup.zip")
    assert logged and [session["notes"] for session in json.loads(livecoach("sessions", "--json"))] == logged


def report() -> None:
    livecoach("review", "take.mid", "--tune", TUNE, "--html", "take.html")
    page = Path("take.html").read_text("utf-8")
    assert TUNE in page and STAFF in page, "the report has no music"


def phones_memo() -> None:
    hertz = np.repeat([0, *(LOW_A_HZ * SCALE[name] for name in MEMO), 0], round(NOTE_S * RATE))
    phase = 2 * np.pi * np.cumsum(hertz) / RATE
    reed = sum(np.sin(n * phase) / n**0.5 for n in range(1, 13)) * (hertz > 0)
    samples = 0.1 * reed + np.random.default_rng(0).normal(0, 3e-4, len(reed))
    frame = av.AudioFrame.from_ndarray(samples[None].astype(np.float32), "flt", "mono")
    frame.rate, frame.time_base, frame.pts = RATE, Fraction(1, RATE), 0
    with av.open("memo.m4a", "w") as file:
        stream = file.add_stream("aac", RATE, layout="mono")
        file.mux([*stream.encode(frame), *stream.encode()])
    heard = [note["name"] for note in json.loads(livecoach("analyze", "memo.m4a", "--json"))["notes"]]
    assert heard == MEMO, heard
    livecoach("review", "memo.m4a", "--html", "memo.html")
    page = Path("memo.html").read_text("utf-8")
    assert STAFF in page and '"mp3"' in page, "the report lacks the music or the player's own sound"


def stand() -> None:
    fetch = build_opener(ProxyHandler({})).open
    command = [sys.argv[1], "demo", "--stand", "--headless", "--speed", "8"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as coach:
        assert coach.stdout
        try:
            url = json.loads(coach.stdout.readline())["url"].rstrip("/")
            threading.Thread(target=coach.stdout.read, daemon=True).start()
            assert b"<html" in fetch(f"{url}/", timeout=PATIENCE_S).read()
            has_music = has_marks = False
            with fetch(f"{url}/events", timeout=PATIENCE_S) as events:
                for _, line in zip(range(10_000), events):
                    view = json.loads(line.removeprefix(b"data:").strip() or "{}")
                    has_music |= STAFF in str(view.get("score"))
                    has_marks |= bool(view.get("marks"))
                    if has_music and has_marks:
                        break
            assert has_music and has_marks, "the stand lacks the music or its marks"
            assert coach.wait(PATIENCE_S) == 0
        finally:
            coach.kill()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.chdir(folder)
        os.environ["LIVECOACH_HOME"] = str(Path(folder, "Mòrag"))
        os.environ["BROWSER"] = f'"{Path(sys.executable).as_posix()}" -c pass %s'
        for job in (midi_take, report, backup, phones_memo, stand):
            job()
            print("ok", job.__name__, flush=True)
        os.chdir(Path.home())
