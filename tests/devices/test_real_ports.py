"""Through a dummy JACK server and a PulseAudio null sink. Only content and order are asserted, never time."""

import json
import os
import signal
import subprocess
import sys

import pytest

from benchmarks import closing
from livecoach.music import chanter as scale
from livecoach.store import sessions
from simulators.piper import EXPERT, notes_of, perform
from simulators.rig import chanter, device, running, wait_for
from tests.support import COMMAND, MARCH, lines_until, pipe_notes, refusal, run, run_json, write_take

pytestmark = pytest.mark.xdist_group("servers")
TAKE = notes_of(perform(MARCH, EXPERT, 110, route=range(12), start_s=0.1, low_a=70, seed=5))


def state(name):
    return lambda line: line.get("state") == name


def notes_from(process, count):
    notes = []
    while len(notes) < count:
        notes.append(lines_until(process, lambda line: line["type"] == "note")[-1])
    return notes


def test_a_take_through_a_real_port_is_coached_logged_and_passed_through(jack, tmp_path):
    with chanter("chanter", jack) as play, device("synth", "--sink", jack) as synth:
        assert "chanter  (livecoach will use this)" in run("ports", "--api", "jack", env=jack).stdout
        with running(
            [*COMMAND, "practice", "--headless", "--api", "jack", "--thru", "synth"], jack, subprocess.PIPE
        ) as coach:
            lines_until(coach, state("listening"))
            play(write_take(tmp_path / "take.mid", TAKE))
            notes = notes_from(coach, len(TAKE))
            coach.send_signal(signal.SIGINT)
            assert (coach.wait(20), coach.stderr.read()) == (0, "")
        assert [int(synth.stdout.readline()[2:4], 16) for _ in range(2 * len(TAKE))][::2] == [
            note.midi for note in TAKE
        ]
    assert [note["name"] for note in notes] == [scale.name(note.midi, 70) for note in TAKE]
    assert [each["notes"] for each in run_json("sessions")] == [len(TAKE)]
    assert [{"type": "note"} | note for note in run_json("review")["notes"]] == notes


def test_the_daemon_waits_survives_unplugging_and_closes_each_sitting(jack, tmp_path):
    take = write_take(tmp_path / "take.mid", pipe_notes("LA:200 B:200 C:200 D:200", 0.1))
    with running([*COMMAND, "daemon", "--api", "jack", "--idle", "1.5"], jack) as daemon:
        lines_until(daemon, state("waiting"))
        for sitting in (1, 2):
            with chanter("chanter", jack) as play:
                lines_until(daemon, state("listening"))
                play(take)
                notes_from(daemon, 4)
                assert len(run_json("review", sitting)["notes"]) == 4
                assert lines_until(daemon, lambda line: line["type"] == "session")[-1]["id"] == sitting
            assert "unplugged" in lines_until(daemon, state("waiting"))[-1]["message"]
        daemon.terminate()
        assert daemon.wait(20) == 0
    assert [each.notes for each in sessions.listed()] == [4, 4]


def test_the_app_takes_over_from_the_daemon_and_hands_back(jack, tmp_path):
    def play_to(process, text):
        lines_until(process, state("listening"))
        play(write_take(tmp_path / "take.mid", pipe_notes(text, 0.1)))
        notes_from(process, len(text.split()))

    with chanter("chanter", jack) as play, running([*COMMAND, "daemon", "--api", "jack"], jack) as daemon:
        play_to(daemon, "LA:200 B:200")
        with running([*COMMAND, "practice", "--headless", "--api", "jack"], jack) as app:
            play_to(app, "C:200 D:200 E:200")
            assert lines_until(daemon, state("waiting"))[-1]["message"].startswith("The app has taken over.")
        play_to(daemon, "F:200 E:200 D:200 B:200")
        daemon.terminate()
        assert daemon.wait(20) == 0
    assert [each.notes for each in sessions.listed()] == [4, 3, 2]


def test_the_instrument_that_plays_is_taken_and_a_loopback_of_thru_is_not(jack, tmp_path):
    take = write_take(tmp_path / "take.mid", pipe_notes("LA:200 B:200 C:200 D:200", 0.1))
    command = [*COMMAND, "practice", "--headless", "--api", "jack", "--thru", "loop"]
    with device("loop", "--loopback", jack) as loop, running(command, jack, subprocess.PIPE) as coach:
        assert lines_until(coach, state("listening"))[-1]["message"] == "livecoach:loop"
        with chanter("late", jack) as play:
            assert "late" in lines_until(coach, state("listening"))[-1]["message"]
            play(take)
            assert lines_until(coach, state("listening"))[-1]["message"] == "livecoach:late"
            notes_from(coach, 4)
            assert [loop.stdout.readline()[:2] for _ in range(8)] == ["90", "80"] * 4
            coach.terminate()
            assert (coach.wait(20), coach.stderr.read()) == (0, "")
    assert [(each.notes, each.source) for each in sessions.listed()] == [(4, "livecoach:late")]


@pytest.mark.parametrize("binding", closing.installed())
def test_closing_under_a_flood_neither_crashes_nor_hangs(jack, binding):
    closes, status, errors = closing.stress(binding, 20, jack)
    assert (closes, status) == (20, 0), errors


def test_play_reaches_a_midi_output(jack):
    with device("synth", "--sink", jack) as synth:
        run("play", "the scale", "--bars", "1", "--bpm", "300", "--port", "synth", env=jack)
        assert [synth.stdout.readline()[:4] for _ in range(3)] == ["c06d", "9043", "8043"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have MIDI")
def test_with_no_midi_system_one_line_says_what_to_install():
    assert "install alsa-utils" in refusal(
        "practice", "--headless", "--api", "jack", env={"JACK_DEFAULT_SERVER": "not-running"}
    )


def test_a_microphone_hears_what_the_speakers_play(pulse, tmp_path):
    run("play", "practice march", "--bars", "1-4", "-o", tmp_path / "take.wav")
    expected = [
        note["name"] for note in run_json("analyze", tmp_path / "take.wav")["notes"] if note["label"] == "melody"
    ]
    kept = tmp_path / "kept.wav"
    with running([*COMMAND, "practice", "--headless", "--mic", "pulse", "--keep-audio", str(kept)], pulse) as coach:
        lines_until(coach, state("listening"))
        subprocess.run(
            ["paplay", "--latency-msec=1000", "-d", "mic", tmp_path / "take.wav"], env=os.environ | pulse, check=True
        )
        size = kept.stat().st_size
        wait_for(lambda: kept.stat().st_size > size + 150_000)
        coach.terminate()
        heard = [line for line in map(json.loads, coach.stdout) if line["type"] == "note"]
    assert len(expected) == 14
    assert [note["name"] for note in heard if note["label"] == "melody"] == expected
    assert [note["name"] for note in run_json("review")["notes"]] == [note["name"] for note in heard]


def test_without_the_audio_extra_one_line_says_what_to_install(tmp_path):
    for name in ("sounddevice", "av"):
        (tmp_path / f"{name}.py").write_text("raise ImportError")
    (tmp_path / "take.wav").write_bytes(b"RIFF\0\0\0\0WAVE")
    for words in (["practice", "--mic", "--headless"], ["analyze", tmp_path / "take.wav"], ["play", "the scale"]):
        assert '".[audio]"' in refusal(*words, env={"PYTHONPATH": str(tmp_path)})
