import json
import shutil
import signal
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from livecoach.engine.config import ConfigChange
from livecoach.errors import DamagedError, StoreError
from livecoach.formats.midi import file as midi
from livecoach.store import profiles, sessions, settings
from simulators.rig import running
from tests.support import COMMAND, DEMO, lines_until, refusal, run, run_json

REPLAY = ["practice", "--headless", "--replay", str(DEMO), "--speed"]
NOTES = 279
KILLED_SPEED = 15
MOST_LOST_S = 0.6
"""With room for a busy machine. The pause between writes is held to its real length in test_log.py."""
SAMPLES = Path(__file__).parent / "version-1"


def notes_in(done):
    return sum(json.loads(line)["type"] == "note" for line in done.stdout.splitlines())


@pytest.mark.posix
def test_kill_9_leaves_an_exact_prefix_of_what_was_sent_and_loses_only_the_last_instant():
    sent = midi.read(DEMO.read_bytes()).messages()
    for number, kill_after_s in enumerate((20, 23, 26, 29), 1):
        with running([*COMMAND, *REPLAY, str(KILLED_SPEED)], {}) as coach:
            lines = lines_until(coach, lambda line, after_s=kill_after_s: line.get("onset_s", 0) > after_s)
            coach.kill()
            assert coach.wait() == -signal.SIGKILL
        logged = [entry for entry in sessions.entries(number) if not isinstance(entry, ConfigChange)]
        assert logged == sent[: len(logged)]
        assert logged[-1].time_s > lines[-1]["onset_s"] - MOST_LOST_S * KILLED_SPEED
    assert len(run_json("review")["notes"]) >= sessions.find(None).notes > 0
    assert run_json("progress")[0]["sittings"] == 4


def test_with_nowhere_to_write_coaching_goes_on_and_says_so(tmp_path):
    (tmp_path / "file").touch()
    done = run(*REPLAY, 100, env={"LIVECOACH_HOME": str(tmp_path / "file" / "home")})
    assert notes_in(done) == NOTES
    assert done.stderr.count("Not logging") == 1


@pytest.mark.posix
def test_with_a_full_disk_coaching_goes_on_and_earlier_sessions_are_whole():
    import resource

    def fill_the_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))

    run(*REPLAY, 1000)
    done = run(*REPLAY, 30, preexec_fn=fill_the_disk)
    assert notes_in(done) == NOTES
    assert "Not logging" in done.stderr
    assert len(run_json("review", 1)["notes"]) == NOTES


def test_a_damaged_database_is_set_aside_each_time(home):
    home.mkdir()
    for number in (1, 2):
        (home / "livecoach.db").write_bytes(b"junk %d" % number * 500)
        assert "was damaged" in run(*REPLAY, 1000).stderr
    assert [(home / f"livecoach.db.damaged-{number}").read_bytes()[:6] for number in (1, 2)] == [b"junk 1", b"junk 2"]
    assert [each.notes for each in sessions.listed()] == [NOTES]


def test_a_newer_database_is_refused_untouched(home):
    home.mkdir()
    with closing(sqlite3.connect(home / "livecoach.db")) as db:
        db.execute("PRAGMA user_version = 99")
    before = (home / "livecoach.db").read_bytes()
    assert "newer livecoach" in refusal("sessions")
    assert notes_in(run(*REPLAY, 1000)) == NOTES
    assert (home / "livecoach.db").read_bytes() == before


@pytest.mark.parametrize(
    "text",
    [
        "",
        "{",
        "[]",
        '{"format": "1"}',
        '{"format": 1}',
        '{"format": 1, "name": "a", "grace": {"weight": 2, "scale_s": 0}, "melody": []}',
    ],
)
def test_a_damaged_profile_is_set_aside(home, text):
    (home / "profiles").mkdir(parents=True)
    (home / "profiles" / "mine.json").write_text(text)
    with pytest.raises(DamagedError, match=r"kept as mine\.json\.damaged-1"):
        profiles.load("mine")
    assert (home / "profiles" / "mine.json.damaged-1").read_text() == text


def test_a_newer_profile_or_settings_file_is_never_written_over(home):
    (home / "profiles").mkdir(parents=True)
    for path in (home / "profiles" / "mine.json", home / "settings.json"):
        path.write_text('{"format": 2}')
    assert "newer livecoach" in refusal("fit", DEMO, "--name", "mine")
    assert "newer livecoach" in run(*REPLAY, 1000).stderr
    with pytest.raises(StoreError):
        settings.load()
    assert {path.read_text() for path in home.rglob("*.json")} == {'{"format": 2}'}


def test_two_instances_log_side_by_side():
    both = [
        subprocess.Popen([*COMMAND, *REPLAY, "50"], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) for _ in range(2)
    ]
    assert [each.communicate()[1] for each in both] == [b"", b""]
    assert [each.notes for each in sessions.listed()] == [NOTES, NOTES]


def test_what_version_1_stored_still_opens(home):
    shutil.copytree(SAMPLES, home)
    assert [(each["name"], each["notes"]) for each in run_json("sessions")] == [("by microphone", 15), ("by MIDI", 15)]
    for session in (1, 2):
        assert [
            note["score_index"] for note in run_json("review", session)["notes"] if note["label"] == "melody"
        ] == list(range(8))
    assert run_json("progress", "--player", "pupil")[0]["tunes"] == {"Stored Sample": {"played": 16, "faults": 0}}
    assert len(run_json("tunes", "show", "stored sample")[0]["notes"]) == 8
    assert (settings.load().player, settings.load().profiles) == ("pupil", {"pupil": "teacher"})
    teacher = profiles.load("teacher")
    assert (teacher.low_a, teacher.expression.pipes["march"].dot_ratio > 1) == (70, True)
    assert teacher.expression.keyboard.stiffness > 0
    assert profiles.load_priors(home / "priors.json").tunes == 1


def test_a_format_written_as_a_decimal_is_not_damage(home):
    home.mkdir()
    (home / "settings.json").write_text('{"format": 1.0, "bpm": 72}')
    assert settings.load().bpm == 72
    (home / "settings.json").write_text('{"format": 99.0}')
    with pytest.raises(StoreError, match="newer livecoach"):
        settings.load()
    assert [path.name for path in home.iterdir()] == ["settings.json"]
