"""A passage is played in the player's own sound, while that is at hand."""

import threading
from contextlib import closing

import numpy as np
import pytest

from livecoach.devices import microphone
from livecoach.devices.sound import RATE, Recorded
from livecoach.devices.source import Replay
from livecoach.formats.sound import reader as audio
from livecoach.live.microphone import MicSource
from livecoach.live.session import LiveSession
from livecoach.live.transport.playback import SoundOutput
from livecoach.music.instruments import PIPES
from livecoach.music.log_marks import SoundMark
from livecoach.music.note import Message
from livecoach.practice import importing
from livecoach.review import recordings
from livecoach.review.own_sound import OwnSound
from livecoach.review.recordings import Recording
from livecoach.store import sessions
from livecoach.store.settings import Settings
from tests.formats.phones import beeps, beeps_in
from tests.live import sound_card
from tests.support import config, pipe_notes, sound

NOTES = pipe_notes("LA:300 B:300 C:300 D:300 E:300 F:300 E:300 C:300 LA:300 HA:300 LG:300")


def kept(path, samples):
    path.write_bytes(audio.wav(samples, RATE))
    return path


def sit(source, until):
    session = LiveSession(source, config().for_sound(), Settings(), attended=False)
    session.start()
    until(session)
    session.stop()
    for thread in threading.enumerate():
        if thread.name == "linking the sound":
            thread.join()


def last():
    return recordings.from_session(sessions.find(None))


@pytest.mark.parametrize("speed", [1.0, 0.5, 0.25])
def test_a_slow_passage_keeps_its_pitch(tmp_path, speed):
    samples = OwnSound(kept(tmp_path / "take.wav", beeps([1.3, 2.0], 3))).passage(1.0, 2.5, 16_000, speed)
    assert len(samples) == 1.5 * 16_000 / speed
    assert np.array(beeps_in(samples, 16_000)) * speed == pytest.approx([0.3, 1.0], abs=0.05)
    assert np.abs(np.fft.rfft(samples)).argmax() * 16_000 / len(samples) == pytest.approx(1000, abs=15)


def test_a_passage_may_reach_past_either_end(tmp_path):
    samples = OwnSound(kept(tmp_path / "take.wav", beeps([0.3], 1))).passage(-1.0, 2.0, RATE)
    assert (len(samples), beeps_in(samples, RATE)) == (3 * RATE, [pytest.approx(1.3, abs=0.001)])


def test_a_long_gap_in_the_microphones_sound_is_allowed_for(tmp_path):
    gap = [SoundMark.LOST.at(1.0), SoundMark.LOST.at(101.0)]
    own = OwnSound.of(Recording("", gap, sound_file=kept(tmp_path / "take.wav", beeps([0.5, 6.5], 7))))
    assert beeps_in(own.passage(0, 0.9, RATE), RATE) == pytest.approx([0.5], abs=0.001)
    assert beeps_in(own.passage(101.2, 102, RATE), RATE) == pytest.approx([0.3], abs=0.001)


def test_an_imported_file_is_at_hand_until_it_is_changed_and_is_never_deleted(tmp_path, home):
    path = kept(tmp_path / "take.wav", sound(NOTES))
    session, _ = importing.import_file(path, config(), "me")
    assert (last().sound_file, last().lost_sound_file) == (path, None)
    kept(path, sound(NOTES, low_a_hz=460))
    assert (last().sound_file, last().lost_sound_file) == (None, path)
    (home / "sounds" / f"{session}.json").write_text("{")
    assert (last().sound_file, len(last().played)) == (None, len(NOTES))
    sessions.delete(session)
    assert path.exists() and not list((home / "sounds").iterdir())


def test_a_sitting_remembers_where_its_sound_is_kept_though_the_file_grows(tmp_path):
    source = Replay("microphone", NOTES, speed=1000)
    source.sound_file = kept(tmp_path / "take.wav", beeps([0.5], 1))
    sit(source, until=lambda session: session.finished.wait(60))
    kept(source.sound_file, beeps([0.5, 1.5], 2))
    assert last().sound_file == source.sound_file


def test_what_a_microphone_kept_is_on_the_clock_of_its_notes(tmp_path, monkeypatch):
    ended = threading.Event()
    sound_card.fit(monkeypatch, sound(NOTES, rate=sound_card.RATE), on_end=ended.set)
    monkeypatch.setattr(microphone, "_SILENT_DRIVER_S", 0.01)
    source = MicSource("default", PIPES, keep=tmp_path / "kept.wav")
    sit(source, until=lambda session: ended.wait(60))
    high_a = next(note for note in last().played if getattr(note, "midi", None) == 81)
    samples = OwnSound.of(last()).passage(high_a.onset_s, high_a.end_s, 8000)
    assert np.abs(np.fft.rfft(samples, 8000))[400:1000].argmax() + 400 == pytest.approx(940, abs=5)


def test_the_speakers_get_the_sound_though_a_midi_output_is_chosen(loudspeaker):
    ended = threading.Event()
    passage = Recorded([Message(0.0, bytes((0x90, 69, 100)))], beeps([0.1], 0.5))
    with closing(SoundOutput("a synthesiser", None, pytest.fail)) as sound:
        sound.play(passage, lambda sounding: sounding or ended.set())
        assert ended.wait(30)
    assert np.array_equal(np.trim_zeros(loudspeaker.samples), np.trim_zeros(passage.samples))
