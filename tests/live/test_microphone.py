import sys

import numpy as np
import pytest

from livecoach.devices import microphone
from livecoach.devices.news import Status
from livecoach.diagnosis.feedback import Hint
from livecoach.errors import DeviceError
from livecoach.live.microphone import KEEPS_BREAKING
from livecoach.music.log_marks import SoundMark, read_mark
from livecoach.music.note import Message, Note
from tests.live.sound_card import RATE, fit, heard
from tests.support import pipe_notes, sound

TAKE = pipe_notes("LA:300 B:300 C:300 D:300 E:300 F:300 HG:300 HA:300 " * 6)
SOUND = sound(TAKE, rate=RATE)


def hints(items):
    return [item.message for item in items if isinstance(item, Hint)]


@pytest.mark.parametrize(
    ("platform", "setting"),
    [
        ("darwin", "System Settings > Privacy & Security > Microphone"),
        ("win32", "desktop apps use it in Settings > Privacy & security > Microphone"),
        ("linux", "privacy settings"),
    ],
)
def test_exact_zeros_name_the_privacy_setting(monkeypatch, platform, setting):
    monkeypatch.setattr(sys, "platform", platform)
    items = heard(monkeypatch, -np.zeros(10 * RATE, np.float32))
    (hint,) = hints(items)
    assert "pure silence" in hint
    assert setting in hint
    assert setting in [item for item in items if isinstance(item, Status)][-1].text  # when it will not answer, too


def test_a_faint_hiss_is_not_blamed_on_privacy(monkeypatch):
    (hint,) = hints(heard(monkeypatch, np.random.default_rng(0).normal(0, 1e-5, 10 * RATE).astype(np.float32)))
    assert "move it closer" in hint


@pytest.mark.parametrize(("lost_s", "flagged"), [(0.016, True), (0.4, True), (0.4, False), (6.0, False)])
def test_time_stays_true_across_a_gap_which_is_marked(monkeypatch, lost_s, flagged):
    items = heard(monkeypatch, SOUND, [(4.0, lost_s)], flagged)
    marks = [item for item in items if isinstance(item, Message) and read_mark(item) is SoundMark.LOST]
    assert marks == [(pytest.approx(time_s), b"\xf0\x7dgap\xf7") for time_s in (4.0, 4 + lost_s)]
    last = [item for item in items if isinstance(item, Note)][-1]
    assert (last.midi, last.onset_s) == (TAKE[-1].midi, pytest.approx(TAKE[-1].onset_s, abs=0.008))
    assert KEEPS_BREAKING not in hints(items)


def test_the_player_is_told_once_if_it_keeps_happening(monkeypatch):
    assert hints(heard(monkeypatch, SOUND, [(at, 0.04) for at in (4, 6, 8, 10)])) == [KEEPS_BREAKING]


def test_the_default_microphone_is_listed_first(monkeypatch):
    fit(monkeypatch, SOUND, names=("Webcam", "Built-in"))
    assert microphone.names() == ["Built-in", "Webcam"]


def test_a_sound_system_that_will_not_start_is_one_line(monkeypatch):
    fit(monkeypatch, SOUND)
    sys.modules["sounddevice"].query_devices = lambda: 1 / 0
    with pytest.raises(DeviceError, match="The sound system will not start"):
        microphone.names()


def test_a_chanter_is_remembered_for_the_next_sitting(monkeypatch):
    one_note = sound(pipe_notes("F:900"), rate=RATE)
    assert notes_in(heard(monkeypatch, one_note)) == []
    heard(monkeypatch, SOUND[: 7 * RATE])
    assert notes_in(heard(monkeypatch, one_note)) == [78]


def test_our_own_playback_is_not_heard_nor_its_tail(monkeypatch):
    """It is sent until 6 s, and the speakers and the room keep it up for a quarter of a second more."""
    ours, theirs = "E:250 D:250 C:250 B:250 LA:100 HG:50 F:100", "-:300 D:400 B:400"
    samples = sound(
        pipe_notes(f"{'LA:250 B:250 C:250 D:250 E:250 F:250 HG:250 HA:250 ' * 2} {ours} {theirs}"), rate=RATE
    )
    notes = notes_in(heard(monkeypatch, samples, playback_s=(5.0, 6.0)))
    assert notes == [69, 71, 73, 74, 76, 78, 79, 81] * 2 + [74, 71]


def notes_in(items):
    return [item.midi for item in items if isinstance(item, Note)]
