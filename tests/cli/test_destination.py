"""No command writes over what it reads, or over a file of another kind."""

import os
from dataclasses import replace
from pathlib import Path

import pytest

from livecoach.errors import FileError
from livecoach.formats import writers
from livecoach.formats.scores import read_score
from tests.support import LINE, pipe_line, write_take

WRITING = [
    *((f"export take.mid -o out{suffix}") for suffix in (".mid", ".csv", ".abc", ".bww", ".musicxml")),
    "review take.mid --html out.html",
    "progress --html out.html",
    "play tune.abc -o out.mid",
    "play tune.abc -o out.wav",
    "tunes show tune.abc -o out.html",
    "tunes show tune.abc -o out.svg",
    "priors tune.abc -o out.json",
]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_take(Path("take.mid"), pipe_line(400, {}))
    write_take(Path("other.mid"), pipe_line(500, {}))
    Path("tune.abc").write_text(writers.abc(replace(LINE, bpm=80)))


def check_refused(command, line, words):
    path = Path(line.split()[-1])
    before = path.is_file() and path.read_bytes()
    with pytest.raises(FileError, match=words):
        command(*line.split())
    assert (path.is_file() and path.read_bytes()) == before


@pytest.mark.parametrize(
    "line",
    [
        "export take.mid -o take.mid",
        "export take.mid --tune tune.abc -o tune.abc",
        "export take.mid --tune other.mid -o ./other.mid",
        "review take.mid --tune tune.abc --html tune.abc",
        "review take.mid --against other.mid --html other.mid",
        "play take.mid -o take.mid",
        "tunes show tune.abc -o tune.abc",
        "priors tune.abc -o tune.abc",
    ],
)
def test_an_input_is_not_written_over(command, line):
    check_refused(command, line, "is one of the files being read, and was left as it is")


def test_an_input_is_known_under_another_name_and_by_its_title(command):
    os.link("tune.abc", "same.abc")
    check_refused(command, "export take.mid --tune tune.abc -o same.abc", "being read")
    command("tunes", "add", "tune.abc")
    check_refused(command, "export take.mid --tune test -o tune.abc", "being read")
    assert read_score(Path("tune.abc")).tunes[0].title == "Test"


@pytest.mark.parametrize("line", WRITING)
def test_only_an_earlier_output_or_an_empty_file_is_replaced(command, line):
    path = Path(line.split()[-1])
    path.write_text('{"format": 1, "dear": "diary"}')
    check_refused(command, line, r"is not an? .*, and was left as it is\. Choose another name")
    path.write_text("")
    for _ in range(2):
        assert str(path) in command(*line.split())
    assert path.stat().st_size


def test_a_folder_is_not_written_over(command):
    Path("folder.mid").mkdir()
    check_refused(command, "export take.mid -o folder.mid", "is a folder or a device")


def test_a_recording_is_not_turned_into_a_page(command):
    command("sessions", "import", "other.mid")
    check_refused(command, "review --html take.mid", "take.mid is not a web page, and was left as it is")
    for name in ("new.mid", "memo.m4a"):
        check_refused(command, f"review --html {name}", r"is no name for a web page\. End it in \.html\.")
    assert command("review", "--html", "for my teacher") == "Wrote for my teacher\n"


def test_a_tunebook_in_the_library_is_not_written_over(command):
    command("tunes", "add", "tune.abc")
    check_refused(command, "export take.mid -o tune.abc", "tune.abc holds tunes of your library, and was left as it is")
