"""What is stored can be read and backed up when its disk is full or read-only."""

import os
import shlex
import signal
import sqlite3
import subprocess
from contextlib import closing

import pytest

from livecoach.errors import CoachWarning, StoreError
from livecoach.store import database, sessions, tables
from livecoach.store.backup import merge as restore
from tests.store import samples
from tests.support import COMMAND, run

_SPOILERS = {"full": "cat /dev/zero > $DISK/filling 2>/dev/null", "read-only": "mount -o remount,ro $DISK"}
_OWN_MOUNTS = ["unshare", "--map-root-user", "--mount"]


def leave_a_change_in_the_log(home):
    """A power cut leaves it so, and so does a disk that is too full for the log to be folded in."""
    with closing(sqlite3.connect(database.path(), isolation_level=None)) as db:
        db.execute("UPDATE sessions SET name = 'In the log' WHERE id = 1")
        cut_off = {path: path.read_bytes() for path in (database.path(), home / "livecoach.db-wal")}
    for path, data in cut_off.items():
        path.write_bytes(data)


@pytest.mark.posix
@pytest.mark.parametrize(("trouble", "has_log"), [("full", True), ("read-only", True), ("read-only", False)])
def test_on_a_real_disk_sessions_are_listed_reviewed_and_backed_up(home, tmp_path, monkeypatch, trouble, has_log):
    (disk := tmp_path / "disk 100% #1").mkdir()
    if os.system(shlex.join([*_OWN_MOUNTS, "mount", "-t", "tmpfs", "none", str(disk)]) + " 2>/dev/null"):
        pytest.skip("needs leave to mount a private disk")
    samples.install(home)
    if has_log:
        leave_a_change_in_the_log(home)
    coach, name = shlex.join(COMMAND), "In the log" if has_log else "Sunday"
    script = f"""mount -t tmpfs -o size=2m none $DISK; cp -r {home}/. $DISK; {_SPOILERS[trouble]}
        {coach} sessions && {coach} review 1 --plain && {coach} backup {tmp_path}/saved"""
    done = subprocess.run(
        [*_OWN_MOUNTS, "sh", "-c", script.replace("$DISK", shlex.quote(str(disk)))],
        env=os.environ | {"LIVECOACH_HOME": str(disk)},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert f"Mòrag       {name}\n{name}  Mòrag, 2026-03-01 18:30" in done.stdout
    monkeypatch.setenv("LIVECOACH_HOME", str(tmp_path / "laptop"))
    assert restore.merge(tmp_path / "saved").new["session"] == 2
    assert (sessions.find(1).name, sessions.entries(2)) == (name, samples.piano_entries())


def allow_no_file_to_grow():
    import resource

    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))


@pytest.mark.posix
def test_with_no_room_a_change_is_refused_in_one_line_and_the_history_is_still_read(home):
    samples.install(home)
    leave_a_change_in_the_log(home)
    refused = run("sessions", "name", 1, "New", status=1, preexec_fn=allow_no_file_to_grow)
    assert refused.stderr.endswith("Free some space, or set LIVECOACH_HOME to a folder you can write to.\n")
    assert "In the log" in run("sessions", preexec_fn=allow_no_file_to_grow).stdout
    assert sessions.find(1).name == "In the log"


@pytest.mark.posix
def test_a_first_start_with_no_room_leaves_nothing_that_looks_like_a_lost_history():
    done = run("sessions", preexec_fn=allow_no_file_to_grow)
    assert (done.stdout[:11], done.stderr, database.path().exists()) == ("No sessions", "", False)


@pytest.fixture
def unwritable(home):
    samples.install(home)
    (home / "livecoach.db.lock").unlink(missing_ok=True)
    (home / "livecoach.db.lock").mkdir()


def test_what_cannot_be_mended_for_want_of_room_is_left_as_it_is(unwritable):
    database.path().write_bytes(b"junk" * 500)
    with pytest.raises(StoreError, match="Free some space"):
        sessions.listed()
    assert database.path().read_bytes() == b"junk" * 500
    database.path().write_bytes(b"")
    with pytest.warns(CoachWarning, match="some or all of it is missing"):
        assert sessions.listed() == []


def test_an_earlier_version_is_read_without_being_upgraded(unwritable, monkeypatch):
    before = database.path().read_bytes()
    monkeypatch.setattr(tables, "are_whole", lambda db: db.execute("SELECT * FROM later"))
    monkeypatch.setattr(tables, "MIGRATIONS", (*tables.MIGRATIONS, "CREATE TABLE later (id)"))
    assert (sessions.listed(), database.path().read_bytes()) == ([samples.PIANO, samples.PIPING], before)


@pytest.mark.parametrize("left", [b"", b"\0"])
def test_an_emptied_database_is_not_taken_for_a_new_one(home, left):
    samples.install(home)
    database.path().write_bytes(left)
    with pytest.warns(CoachWarning, match=r"was found emptied.*`livecoach restore FILE` brings back") as said:
        assert sessions.listed() == sessions.listed() == []
    assert len(said) == 1


def test_the_log_of_an_emptied_database_is_kept(home):
    samples.install(home)
    leave_a_change_in_the_log(home)
    log = (home / "livecoach.db-wal").read_bytes()
    database.path().write_bytes(b"")
    with pytest.warns(CoachWarning, match="was found emptied"):
        sessions.listed()
    assert (home / "livecoach.db.damaged-1-wal").read_bytes() == log
