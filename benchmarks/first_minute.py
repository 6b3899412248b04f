"""A silent chanter's first minute with an installed livecoach, whose command is the argument. It checks every step.

A take goes in through a JACK port and is heard on a PulseAudio sink. It is coached, logged and backed up. What the sink
played is then packed as a phone's memo, and becomes a report.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import av
import numpy as np

from livecoach.formats.midi import file as midi
from livecoach.library.options import find_tune
from livecoach.music.note import Note, to_messages
from simulators.piper import INTERMEDIATE, notes_of, perform
from simulators.rig import chanter, jack_server, pulse_server, running

_TUNE, _NOTES, _WARBLS_LOW_A, _RATE = "Practice March", 40, 70, 48_000


def _run(*words: str, home: str = "home") -> str:
    environment = os.environ | {"LIVECOACH_HOME": str(Path(home).resolve())}
    return subprocess.run([sys.argv[1], *words], env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout


def play_and_listen(notes: list[Note], environment: dict[str, str]) -> list[dict[str, str]]:
    """Return the coach's lines. What the sink played is left in `sink.raw`."""
    (take := Path("take.mid").resolve()).write_bytes(midi.write(to_messages(notes)))
    coaching = [sys.argv[1], "practice", "--headless", "--thru", "speakers", "--tune", _TUNE]
    recording = ["parec", "--format=float32le", f"--rate={_RATE}", "--channels=1", "--latency-msec=50"]
    with (
        chanter("WARBL", environment) as play,
        running([*recording, str(Path("sink.raw").resolve())], environment),
        running(coaching, environment | {"LIVECOACH_HOME": str(Path("home").resolve())}) as coach,
    ):
        assert coach.stdout
        next(line for line in coach.stdout if json.loads(line).get("state") == "listening")
        play(take)
        time.sleep(1.5)
        coach.send_signal(signal.SIGINT)
        lines = [json.loads(line) for line in coach.stdout]
        assert coach.wait() == 0
    return lines


def write_memo(samples: np.ndarray) -> None:
    frame = av.AudioFrame.from_ndarray(samples[None], "flt", "mono")
    frame.rate = _RATE
    with av.open("memo.m4a", "w") as file:
        stream = file.add_stream("aac", _RATE, layout="mono")
        file.mux([*stream.encode(frame), *stream.encode()])


def main() -> None:
    notes = notes_of(perform(find_tune(_TUNE, None), INTERMEDIATE, 70, route=range(_NOTES), low_a=_WARBLS_LOW_A))
    with jack_server() as jack, pulse_server() as pulse:
        lines = play_and_listen(notes, jack | pulse)
    coached = [line for line in lines if line["type"] == "note"]
    assert [line["midi"] for line in coached] == [note.midi for note in notes]
    print(f"Coached all {len(notes)} notes, with {sum(line['type'] == 'finding' for line in lines)} findings")

    _run("backup", "backup.zip")
    _run("restore", "backup.zip", home="another")
    assert [each["notes"] for each in json.loads(_run("sessions", "--json", home="another"))] == [len(notes)]
    print("Logged them, backed them up, and restored them elsewhere")

    write_memo(np.fromfile("sink.raw", np.float32))
    heard = json.loads(_run("analyze", "memo.m4a", "--tune", _TUNE, "--json"))["notes"]
    meant, found = ([note["name"] for note in side if note["label"] != "stray"] for side in (coached, heard))
    assert found == meant, f"The sink played {found}, and not {meant}."
    _run("review", "memo.m4a", "--tune", _TUNE, "--html", "memo.html")
    page = Path("memo.html").read_text("utf-8")
    assert 'class="engraved"' in page and '"mp3"' in page, "the report lacks the music or the sound"
    print(f"Heard all {len(meant)} melody notes and gracenotes in a memo of the sink, and made its report")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
