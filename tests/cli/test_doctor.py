import sys

import numpy as np
import pytest
from typer import Typer
from typer.main import get_command

from livecoach.cli import doctor
from livecoach.cli import doctor_report as check_up
from livecoach.devices.news import Status
from livecoach.devices.source import Source
from livecoach.diagnosis.feedback import Hint
from livecoach.doctor import computer as survey
from livecoach.doctor import listening as trial
from livecoach.errors import DeviceError, FileError
from livecoach.formats.midi import file as midi
from livecoach.music.note import to_messages
from livecoach.store import settings
from tests.live import sound_card
from tests.support import pipe_notes, sound, write_take

TAKE = pipe_notes("LG:300 LA:300 HG:24 B:300 C:300 D:300 E:300 F:300 HG:300 HA:300 " * 2)


@pytest.fixture
def report(monkeypatch, capsys):
    """Run the doctor on a computer with no MIDI system and no sound. The report comes back as one line."""

    def no_midi(*_):
        raise DeviceError("No MIDI system is running. Start one.")

    monkeypatch.setattr(check_up, "silence_c_libraries", lambda: None)
    monkeypatch.setattr(check_up, "input_names", lambda _: [])
    monkeypatch.setattr(check_up, "PortSource", no_midi)
    monkeypatch.setattr(survey, "Ports", no_midi)
    monkeypatch.setitem(sys.modules, "sounddevice", None)
    app = Typer()
    app.command()(doctor.doctor)

    def run(*words):
        get_command(app).main(list(map(str, words)), standalone_mode=False)
        return " ".join(capsys.readouterr().out.split())

    return run


def plug_in(monkeypatch, *items):
    class Port(Source):
        def _run(self):
            for item in items:
                self._deliver(item)

    monkeypatch.setattr(check_up, "PortSource", lambda *_: Port())


def test_with_nothing_at_all_it_reports_and_makes_no_folder(report, home):
    text = report()
    assert "MIDI Running none Microphones None Sound needs the audio extra" in text
    assert "State not made yet" in text
    assert "Coaching will not work yet. - No MIDI system is running. Start one." in text
    assert not home.exists()


def test_a_microphone_that_is_not_there_is_reported(report):
    assert "Coaching will not work yet. - Sound needs the audio extra" in report("--mic", "default")
    settings.save(settings.Settings(mic="Headset"))
    assert "the microphone you used last cannot be opened" in report()


def test_it_listens_and_saves_the_messages(report, monkeypatch, tmp_path):
    plug_in(monkeypatch, Status("listening", "Chanter"), *to_messages(TAKE))
    text = report("--seconds", 1, "--save", tmp_path / "raw.mid")
    assert "From Chanter Notes 20, from 67 (G4) to 81 (A5); the shortest lasted 24 ms Low A 69 (A4)" in text
    assert text.endswith("raw.mid Coaching will work.")
    saved = midi.read((tmp_path / "raw.mid").read_bytes()).messages()
    assert saved == [(pytest.approx(time_s), data) for time_s, data in to_messages(TAKE)]


def test_an_instrument_that_drops_out_is_not_passed(report, monkeypatch):
    plug_in(monkeypatch, Status("listening", "Chanter"), *to_messages(TAKE), Status("waiting", "Chanter is unplugged."))
    assert report("--seconds", 1).endswith("Cannot tell whether coaching will work. - Chanter is unplugged.")


def test_the_input_that_played_is_named_with_what_its_port_said(report, monkeypatch):
    opened = Status("listening", "Cable"), Status("listening", "Chanter")
    plug_in(monkeypatch, *opened, *to_messages(TAKE), Hint("Keys is playing too."))
    text = report("--seconds", 1)
    assert "From Chanter Notes" in text
    assert text.endswith("Coaching will work. - Keys is playing too.")


def test_a_recording_is_examined_whole_or_in_part(report, tmp_path):
    take = write_take(tmp_path / "take.mid", TAKE)
    assert "From take Notes 20," in report("--replay", take)
    assert "From take Notes 5," in report("--replay", take, "--seconds", 1)


@pytest.mark.parametrize("name", ["raw.txt", "there.mid", "nowhere/raw.mid"])
def test_a_bad_name_to_save_to_is_refused_before_listening(report, tmp_path, name):
    (tmp_path / "there.mid").write_text("precious")
    with pytest.raises(FileError, match=r"Name a new \.mid file"):
        report("--save", tmp_path / name)


def test_a_folder_that_cannot_be_written(report, home):
    home.write_text("a file is in the way")
    text = report("--seconds", 0)
    assert "State cannot be written" in text
    assert "Nothing will be logged." in text


def test_no_path_names_the_user(report, monkeypatch, tmp_path):
    for name, value in {"HOME": tmp_path / "morag", "USERPROFILE": tmp_path / "morag", "LOGNAME": "morag"}.items():
        monkeypatch.setenv(name, str(value))
    monkeypatch.setenv("LIVECOACH_HOME", str(tmp_path / "morag" / "data"))
    assert "Folder ~/data " in report().replace("\\", "/")
    monkeypatch.setenv("LIVECOACH_HOME", str(tmp_path / "disk" / "Morag_data"))
    assert "/disk/USER_data " in report().replace("\\", "/")


SOUND = sound(TAKE, rate=sound_card.RATE)


@pytest.mark.parametrize(
    ("samples", "lost", "words"),
    [
        (SOUND, [], "Gaps none Coaching will work."),
        (SOUND, [(3, 0.1), (5, 0.1)], "Gaps 2 Coaching will not work yet. - The sound keeps breaking up"),
        (np.zeros_like(SOUND), [], "exactly zero Coaching will not work yet. - The microphone sends pure silence"),
    ],
    ids=["clear", "breaking up", "blocked"],
)
def test_a_microphone(report, monkeypatch, samples, lost, words):
    def listen(*_):
        items = sound_card.heard(monkeypatch, samples, lost)
        return trial.Trial([item for item in items if not isinstance(item, Status) or item.state == "listening"])

    sound_card.fit(monkeypatch, samples)
    monkeypatch.setattr(trial, "listen", listen)
    text = report("--mic", "default")
    assert "Found Built-in" in text
    assert words in text
