"""The thread that writes the log. Its pauses are observed, not timed."""

import threading
from queue import SimpleQueue
from types import SimpleNamespace

import pytest

from livecoach.music.note import Message
from livecoach.store import log, sessions
from tests.store import samples

PATIENCE_S = 30


def messages(count):
    return [Message(time_s=float(at), data=b"\x90\x45\x40") for at in range(count)]


class Pauses:
    """Holds the log's thread at each timed pause until the test lets it go on."""

    def __init__(self):
        self._asked, self._released = SimpleQueue(), threading.Semaphore(0)

    def hold(self, seconds):
        self._asked.put(seconds)
        self._released.acquire(timeout=PATIENCE_S)

    def next_s(self):
        return self._asked.get(timeout=PATIENCE_S)

    def end(self):
        self._released.release()


@pytest.fixture
def pauses(monkeypatch):
    pauses = Pauses()

    class Event(threading.Event):
        def wait(self, timeout=None):
            pauses.hold(timeout)
            return self.is_set()

    wake_then_closing = iter([threading.Event(), Event()])
    monkeypatch.setattr(log, "threading", SimpleNamespace(Event=wake_then_closing.__next__, Thread=threading.Thread))
    return pauses


def play(writer, played):
    for message in played:
        writer.add(message)
    writer.count("Chanter", played[-1].time_s, len(played))


def close(writer, pauses):
    pauses.end()
    pauses.end()
    writer.close(samples.DIGEST)


@pytest.mark.parametrize("count", [3, 12_000])
def test_all_that_was_played_is_written_after_one_pause_of_under_a_tenth_of_a_second(pauses, count):
    writer = log.Log("me", "pipes", pytest.fail)
    pause_s = pauses.next_s()
    assert sessions.listed() == []
    play(writer, messages(count))
    pauses.end()
    assert 0 < pause_s < 0.1 and 0 < pauses.next_s() < 0.1
    assert sessions.entries(1) == messages(count)
    close(writer, pauses)
    logged = sessions.find(None)
    assert (logged.id, logged.source, logged.duration_s, logged.notes) == (1, "Chanter", count - 1, count)
    assert sessions.digests("me")[0][2].played_s == 12.5


def test_what_waited_while_writing_failed_is_written_once_it_works(pauses, home):
    home.touch()
    complaints = []
    writer = log.Log("me", "pipes", complaints.append)
    assert pauses.next_s() == 5
    assert len(complaints) == 1
    play(writer, messages(3))
    pauses.end()
    pauses.next_s()
    home.unlink()
    pauses.end()
    pauses.next_s()
    assert sessions.entries(1) == messages(3)
    close(writer, pauses)
    cause, recovered = complaints
    assert "set LIVECOACH_HOME to a folder you can write to" in cause and recovered is None
