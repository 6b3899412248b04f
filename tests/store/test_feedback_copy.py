import os
import pickle
import zlib

import msgspec
import pytest

from livecoach import pipeline
from livecoach.engine.config import ConfigChange
from livecoach.live.sitting import Sitting
from livecoach.midi.controllers import Controllers
from livecoach.practice import importing
from livecoach.review import recordings
from livecoach.review.export import json_output
from livecoach.store import feedback_copy, sessions
from livecoach.store.home import feedback_copy_path
from tests.support import DEMO, MARCH, config


@pytest.fixture(autouse=True)
def short_sessions_are_copied(monkeypatch):
    monkeypatch.setattr(feedback_copy, "FEWEST_NOTES", 100)


def play(messages=None):
    """A sitting that begins with no tune and takes one up."""
    sitting = Sitting(config(), "Ann", lambda failure: None, Controllers())
    for at, message in enumerate(recordings.from_file(DEMO, config()).played[:messages]):
        if at == 100:
            sitting.push(ConfigChange(sitting.now_s, config(tune=MARCH)), "chanter")
        sitting.tick(message.time_s)
        sitting.push(message, "chanter")
    sitting.close()
    return sitting.session


def bring_in():
    return importing.import_file(DEMO, config(tune=MARCH), "Ann")[0]


def reviewed(number):
    analysis = recordings.from_session(sessions.find(number)).analyse()
    return json_output.of_analysis(analysis), [json_output.of_analysis(take) for take in analysis.takes()]


@pytest.mark.parametrize("log", [play, bring_in])
def test_a_review_from_the_copy_is_the_same_as_a_replay_and_needs_none(log, monkeypatch):
    number = log()
    with monkeypatch.context() as patched:
        patched.delattr(pipeline, "run")
        from_the_copy = reviewed(number)
    feedback_copy_path(number).unlink()
    assert from_the_copy == reviewed(number)
    assert {"crossing_noise", "late_gracenote"} <= {each["kind"] for each in from_the_copy[0]["findings"]}


def test_other_choices_than_those_logged_are_replayed():
    recording = recordings.from_session(sessions.find(bring_in()))
    assert {note.score_index for note in recording.analyse(config()).notes} == {None}


def test_a_copy_is_not_used_by_another_release(monkeypatch):
    session = sessions.find(bring_in())
    assert feedback_copy.recall(session)
    monkeypatch.setattr(feedback_copy, "_code", lambda: "another")
    assert feedback_copy.recall(session) is None


def test_a_copy_is_not_used_for_another_session_of_its_number():
    first, second = bring_in(), play()
    feedback_copy_path(first).replace(feedback_copy_path(second))
    assert feedback_copy.recall(sessions.find(second)) is None


@pytest.mark.parametrize("harm", [lambda data: data[:-9], lambda data: data[:900] + bytes(40) + data[940:]])
def test_a_damaged_copy_is_passed_over(harm):
    number = bring_in()
    whole, path = reviewed(number), feedback_copy_path(number)
    path.write_bytes(harm(path.read_bytes()))
    assert feedback_copy.recall(sessions.find(number)) is None
    assert reviewed(number) == whole


def test_a_copy_cannot_run_code(tmp_path):
    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "made"),)

    number = bring_in()
    path = feedback_copy_path(number)
    stored = msgspec.msgpack.decode(path.read_bytes()) | {"batches": [zlib.compress(pickle.dumps([MakesAFolder()]))]}
    path.write_bytes(msgspec.msgpack.encode(stored))
    assert feedback_copy.recall(sessions.find(number)) is None
    assert not (tmp_path / "made").exists()


def test_only_the_latest_long_sessions_have_copies_and_they_go_with_their_sessions(monkeypatch):
    monkeypatch.setattr(feedback_copy, "MOST_COPIES", 2)
    numbers = [bring_in(), bring_in(), bring_in(), play(messages=40)]
    assert [feedback_copy_path(number).exists() for number in numbers] == [False, True, True, False]
    sessions.delete(numbers[1])
    assert not feedback_copy_path(numbers[1]).exists()
