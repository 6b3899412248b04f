"""The built-in voice, fed through JACK and played into a PulseAudio sink: its delay, its underruns, and what it costs.

The app runs in a pseudo-terminal, with the music stand open in Chromium, first without the voice and then with it.
Then a second livecoach listens to the sink as a microphone. Other work on the computer spoils these figures, so each
run says how much there was.
"""

import argparse
import json
import os
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from difflib import SequenceMatcher
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from benchmarks.common import spread_ms
from livecoach.formats.midi import file as midi
from livecoach.library.options import find_tune
from livecoach.music import chanter as scale
from livecoach.music.note import NOTE_ON, Message, Note, to_messages
from simulators.piper import EXPERT, INTERMEDIATE, Piper, notes_of, perform
from simulators.rig import ROOT, chanter, jack_server, pulse_server, running
from simulators.terminal import LISTENING, in_terminal

if TYPE_CHECKING:
    from playwright.sync_api import Browser

_SELF = [sys.executable, "-m", "benchmarks.voice"]
_COACH = [sys.executable, "-m", "livecoach", "practice", "--headless"]
_TUNE, _BPM, _SIZE = "Mrs MacLeod of Raasay", 100, (80, 24)
_SHORT_S = 40
_SAME_UNDERRUN_S = 0.005
"""PortAudio reports one underrun with each of the blocks that it asks for at once."""


def watched_app(folder: str, *words: str) -> None:
    from benchmarks.app import watched
    from livecoach.devices.speakers import client as speakers

    speakers.COMMAND = [*_SELF, "sound", folder]
    watched(f"{folder}/shown.json", *words)


def watched_sound(folder: str) -> None:
    """Run the sound process, noting when the first sample of each note goes into the buffer."""
    from livecoach.devices.sound import LIVE, RATE, Cue
    from livecoach.devices.speakers import mixer
    from livecoach.devices.speakers import process as sound_process

    seen: dict[str, list[float]] = {"sounded_s": [], "underruns_s": [], "buffers_s": []}
    frames: list[int] = []
    obey, fill, open_stream = mixer._Track.obey, sound_process.SoundProcess.fill, sound_process.open_stream

    def on_obey(track: Any, cue: Cue, late_s: float, frame: int) -> None:
        obey(track, cue, late_s, frame)
        if cue.track == LIVE and isinstance(cue.content, bytes) and Message(0, cue.content).starts_note:
            frames.append(frame)

    def on_fill(process: Any, out: Any, count: int, times: object, flags: Any) -> None:
        fill(process, out, count, times, flags)
        now_s = time.perf_counter()
        seen["sounded_s"] += [now_s + frame / RATE for frame in frames]
        if flags.output_underflow and not any(now_s - at < _SAME_UNDERRUN_S for at in seen["underruns_s"][-1:]):
            seen["underruns_s"].append(now_s)
        frames.clear()

    def on_open(*arguments: Any) -> Any:
        seen["buffers_s"].append((stream := open_stream(*arguments)).latency)
        return stream

    mixer._Track.obey, sound_process.SoundProcess.fill, sound_process.open_stream = on_obey, on_fill, on_open  # type: ignore[method-assign,assignment]
    sound_process.main()
    Path(folder, "sound.json").write_text(json.dumps(seen | {"real_time": os.sched_getscheduler(0) == os.SCHED_RR}))


def _reel(seconds: float, piper: Piper = EXPERT) -> list[Note]:
    tune = find_tune(_TUNE, None)
    route = [*range(len(tune.notes))] * (int(seconds / 10) + 1)
    return [note for note in notes_of(perform(tune, piper, _BPM, route=route)) if note.onset_s < seconds]


def _pedalled(seconds: float) -> list[Message]:
    """Twelve notes a second over five octaves, with the pedal changed every four seconds."""
    notes = [Note(0.5 + at / 12, 0.08, 36 + at * 7 % 60, 60 + at % 50) for at in range(int(12 * seconds))]
    pedal = [
        Message(at + down / 10, bytes((0xB0, 64, 127 * down))) for at in range(0, int(seconds), 4) for down in (0, 1)
    ]
    return sorted(to_messages(notes) + pedal, key=lambda message: message.time_s)


@contextmanager
def _load() -> Iterator[None]:
    def ticks() -> tuple[int, int, int]:
        counts = [int(each) for each in Path("/proc/stat").read_text().split()[1:9]]
        return sum(counts), counts[3] + counts[4], counts[7]

    before = ticks()
    yield
    total, idle, stolen = (after - earlier for after, earlier in zip(ticks(), before))
    print(
        f"  {os.cpu_count()} cores were {1 - idle / total:.0%} busy, with {stolen / total:.1%} taken by the host; load"
        f" average {os.getloadavg()[0]:.1f}"
    )


def on_screen(
    folder: Path, environment: dict[str, str], browser: "Browser", played: list[Message], *words: str
) -> None:
    from livecoach.store import sessions

    (take := folder / "take.mid").write_bytes(midi.write(played))
    command = [*_SELF, "app", str(folder), "practice", "--stand", *words]
    with chanter("chanter", environment) as play, in_terminal(command, environment, _SIZE) as terminal:
        terminal.time_to(LISTENING)
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(re.findall(r"http://[\w.:/-]+", terminal.text)[0])
        page.wait_for_selector(".now")
        time.sleep(3)
        with _load():
            sent = list(zip(play(take), midi.read(take.read_bytes()).messages()))
        time.sleep(1)
        page.close()
    onsets_s = [time_s for time_s, message in sent if message.starts_note]
    shown_s = json.loads((folder / "shown.json").read_text())
    print(f"  sending to frame: {spread_ms([shown - at for at, shown in zip(onsets_s, shown_s)])}")
    entries = sessions.entries(sessions.find(None).id)
    logged_s = [each.time_s for each in entries if isinstance(each, Message) and each.kind == NOTE_ON]
    print(
        f"  {len(onsets_s) - len(logged_s)} of {len(onsets_s)} notes lost; interval error {_errors(logged_s, onsets_s)}"
    )
    if "--thru" in words:
        seen = json.loads((folder / "sound.json").read_text())
        delays_s = [sounded - at for at, sounded in zip(onsets_s, seen["sounded_s"], strict=True)]
        underruns = sum(onsets_s[0] < at < onsets_s[-1] for at in seen["underruns_s"])
        buffers = " then ".join(f"{each * 1000:.0f}" for each in seen["buffers_s"])
        print(f"  sending to the first sample in the buffer: {spread_ms(delays_s)}")
        priority = "real-time" if seen["real_time"] else "ordinary"
        print(f"  {underruns} underruns, with a buffer of {buffers} ms, at {priority} priority")


def _errors(ours_s: list[float], theirs_s: list[float]) -> str:
    return spread_ms([abs(b - a - (d - c)) for a, b, c, d in zip(ours_s, ours_s[1:], theirs_s, theirs_s[1:])])


def _await_listening(lines: IO[str] | None) -> IO[str]:
    assert lines
    next(line for line in lines if json.loads(line).get("state") == "listening")
    return lines


def heard_back(folder: Path, environment: dict[str, str], sound: str) -> None:
    notes = _reel(_SHORT_S, INTERMEDIATE)
    (take := folder / "take.mid").write_bytes(midi.write(to_messages(notes)))
    with (
        ThreadPoolExecutor() as readers,
        chanter("chanter", environment) as play,
        running([*_COACH, "--thru", "speakers", "--sound", sound, "--low-a", "69"], environment) as coach,
        running([*_COACH, "--mic", "pulse"], environment) as listener,
    ):
        lines = [readers.submit(list, _await_listening(each.stdout)) for each in (coach, listener)]
        time.sleep(2)
        with _load():
            play(take)
        time.sleep(3)
        for each in (coach, listener):
            each.terminate()
        sent, heard = ([each for each in map(json.loads, done.result()) if each["type"] == "note"] for done in lines)
    assert [each["name"] for each in sent] == [scale.name(note.midi) for note in notes]
    names = ([each["name"] for each in side] for side in (sent, heard))
    blocks = SequenceMatcher(None, *names, autojunk=False).get_matching_blocks()
    found = {block.a + at for block in blocks for at in range(block.size)}
    for label in ("melody", "grace", "stray"):
        wanted = {at for at, each in enumerate(sent) if each["label"] == label}
        print(f"  {label}: {len(wanted & found)} of {len(wanted)} heard")
    print(f"  {len(heard) - len(found)} notes heard that were not played")


def main() -> None:
    from simulators.browser import chromium

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10, help="of the long run with the voice")
    minutes = parser.parse_args().minutes
    with tempfile.TemporaryDirectory() as name, jack_server() as jack, pulse_server() as pulse:
        folder, environment = Path(name), jack | pulse | {"BROWSER": "true"}
        os.environ["LIVECOACH_HOME"] = name
        voice = ("--thru", "speakers", "--sound", "pipes")
        with chromium() as browser:
            for title, played, words in (
                (f"Without the voice, {min(2, minutes):g} minutes", _reel(60 * min(2, minutes)), ()),
                (f"With the pipes, {minutes:g} minutes", _reel(60 * minutes), voice),
            ):
                print(title)
                on_screen(folder, environment, browser, to_messages(played), "--tune", _TUNE, *words)
            print(f"With the piano and its pedal, {_SHORT_S} s")
            piano = ("--tune", str(ROOT / "benchmarks" / "study.musicxml"), "--instrument", "keyboard")
            on_screen(folder, environment, browser, _pedalled(_SHORT_S), *piano, *voice)
        for sound in ("chanter", "pipes"):
            print(f"The {sound}, through the microphone's path")
            heard_back(folder, environment, sound)


if __name__ == "__main__":
    if sys.argv[1:2] == ["sound"]:
        watched_sound(sys.argv[2])
    elif sys.argv[1:2] == ["app"]:
        watched_app(*sys.argv[2:])
    else:
        main()
