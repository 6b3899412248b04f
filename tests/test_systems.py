"""What differs between systems, as far as it can be tried on any one."""

import errno
import os
import signal
import stat
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from livecoach import files
from livecoach.cli import commands, output, ports
from livecoach.devices import sound
from livecoach.errors import CoachError, DeviceError, FileError
from livecoach.report.engraving import systems
from simulators.rig import ROOT
from tests.devices.bench import Bench
from tests.support import COMMAND, DEMO, run, run_json


@pytest.mark.posix
def test_a_file_is_synced_whole_before_it_is_renamed_and_its_folder_after(tmp_path, monkeypatch):
    synced, path = [], tmp_path / "profile.json"

    def fsync(descriptor):
        status = os.fstat(descriptor)
        synced.append(("folder" if stat.S_ISDIR(status.st_mode) else status.st_size, path.exists()))

    monkeypatch.setattr(os, "fsync", fsync)
    files.write_bytes(path, b"12345")
    assert synced == [(5, False), ("folder", True)]


def test_a_failed_write_leaves_the_earlier_file_and_no_draft(tmp_path, monkeypatch):
    def fsync(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "profile.json").write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(FileError, match="No space left"):
        files.write_bytes(path, b"later")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"earlier"]


def test_an_export_is_made_in_its_own_folder_so_has_the_usual_permissions(tmp_path, monkeypatch):
    drafts = []
    monkeypatch.setattr(Path, "replace", lambda draft, path: drafts.append(draft.parent) or draft.rename(path))
    files.write_bytes(tmp_path / "take.mid", b"take")
    (tmp_path / "plain").touch()
    assert drafts == [tmp_path]
    assert (tmp_path / "take.mid").stat().st_mode == (tmp_path / "plain").stat().st_mode


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("tunes add *.bww", "tunes add a[1].bww b.bww"),
        ("tunes add a[1].* ?.bww", "tunes add a[1].bww b.bww"),
        ("tunes add *.abc", "tunes add *.abc"),
        ("fit b* --name *", "fit b.bww --name *"),
        ("sessions name 1 *", "sessions name 1 *"),
    ],
)
def test_wildcards_are_expanded_on_windows(tmp_path, monkeypatch, typed, meant):
    for name in ("a[1].bww", "b.bww"):
        (tmp_path / name).touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(commands.Typer, "__call__", lambda _, words: words)
    monkeypatch.setattr(sys, "argv", ["livecoach", *typed.split()])
    for platform, expected in (("win32", meant), ("linux", typed)):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", platform)
            words = commands.app()
        assert words == expected.split()


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_the_roll_is_readable_in_an_eight_bit_encoding(encoding):
    def review(encoding):
        return run("review", DEMO, "--plain", env={"PYTHONIOENCODING": encoding}, encoding=encoding).stdout

    full, plain = review("utf-8"), review(encoding)
    assert plain.count("?") == full.count("?")
    assert "█" in full and "◆" in full
    assert plain.count("#") == full.count("█") + full.count("#")


def test_every_symbol_in_a_report_has_a_stand_in():
    drawn = {c for path in (ROOT / "livecoach" / "report").glob("*.py") for c in path.read_text("utf-8")}
    assert [c for c in drawn - {"?"} if output._stand_in(c) == "?"] == []


def test_a_name_loses_only_the_accents_that_the_encoding_lacks():
    run("sessions", "import", DEMO, "--player", "Mòrag Dvořák")
    assert "Mòrag Dvorák" in run("sessions", env={"PYTHONIOENCODING": "cp1252"}, encoding="cp1252").stdout
    assert run_json("sessions")[0]["player"] == "Mòrag Dvořák"


@pytest.mark.parametrize("words", [["analyze", DEMO, "--json"], ["demo", "--headless", "--speed", "1000"], ["--help"]])
def test_a_reader_that_has_left_is_no_error(words):
    with subprocess.Popen([*COMMAND, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.parametrize(
    ("platform", "name", "has_left"), [("win32", None, True), ("win32", "what?.mid", False), ("linux", None, False)]
)
def test_windows_calls_a_closed_pipe_an_invalid_argument(monkeypatch, platform, name, has_left):
    monkeypatch.setattr(output, "sys", SimpleNamespace(platform=platform))
    assert output.has_reader_left(OSError(errno.EINVAL, "Invalid argument", name)) == has_left


def test_a_folder_is_called_one_though_windows_denies_permission(monkeypatch, tmp_path):
    def denied(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch, pytest.raises(FileError, match=r"is a folder\. Name a file in it"):
        patch.setattr(Path, "open", denied)
        files.read_bytes(tmp_path, 100)


def test_fonts_that_cannot_be_read_are_blamed_and_the_score_is_not(monkeypatch, tmp_path):
    monkeypatch.setattr(systems, "files", lambda _: tmp_path)
    with pytest.raises(CoachError, match=r"The music fonts in .* could not be read\. Install livecoach again"):
        systems._new_toolkit()


def test_ports_keeps_accents_and_advises_the_audio_extra_only_when_it_is_missing(monkeypatch, capsys):
    def missing():
        raise DeviceError("Sound needs the audio extra.")

    bench = Bench(monkeypatch)
    monkeypatch.setattr("livecoach.devices.backend.silence_c_libraries", lambda: None)
    monkeypatch.setattr("livecoach.devices.microphone.names", lambda: ["Built-in"])
    for library, advice in ((object, "livecoach plays through the speakers."), (missing, "needs the audio extra.")):
        monkeypatch.setattr(sound, "sounddevice", library)
        ports.ports()
        assert capsys.readouterr().out.endswith(f"{advice}\n")
    bench.plug("Cornemuse électronique".encode(), "Gaita é".encode()[:-1])
    ports.ports()
    assert capsys.readouterr().out.endswith("MIDI outputs\n  Cornemuse électronique\n  Gaita \ufffd\n")


@pytest.mark.posix
def test_ctrl_c_through_the_windows_branch_of_run_py_waits_for_the_program(tmp_path):
    program = (
        "import signal, sys, time\n"
        "signal.signal(signal.SIGINT, lambda *_: (time.sleep(0.5), print('logged'), sys.exit(7)))\n"
        "print('ready', flush=True); time.sleep(30)"
    )
    (tmp_path / "livecoach").symlink_to(Path(sys.executable).resolve())
    as_on_windows = (
        "import pathlib, run, signal, sys, types\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "run.os, run.install = types.SimpleNamespace(name='nt'), lambda _: None\n"
        "run.PROGRAMS = pathlib.Path(sys.argv[1]); run.main(['-c', sys.argv[2]])"
    )
    command = [sys.executable, "-c", as_on_windows, tmp_path, program]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=ROOT, start_new_session=True, text=True, **pipes) as process:
        assert process.stdout.readline() == "ready\n"
        os.killpg(process.pid, signal.SIGINT)
        assert (process.communicate(timeout=30), process.returncode) == (("logged\n", ""), 7)
