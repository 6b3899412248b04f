"""A session with no screen: commands go in, and every subscriber folds the same updates into a LiveState."""

from dataclasses import replace
from typing import get_args

import pytest

from livecoach.devices.news import Status, Tick
from livecoach.devices.source import Replay, Source
from livecoach.formats import writers
from livecoach.live import commands
from livecoach.live.events import Event, Failed, Logged, LoggingChanged, Notice, Update
from livecoach.live.session import LiveSession
from livecoach.live.view.banner import Banner, banner
from livecoach.live.view.state import LiveState
from livecoach.music.note import to_messages
from livecoach.review.export.json_output import of_analysis
from livecoach.store import sessions
from livecoach.store.settings import Settings
from simulators.piper import perform
from simulators.rig import wait_for
from tests.support import MARCH, coach, config, from_abc, pipe_notes, plain

SLIP = pipe_notes("LA:400 HG:24 B:400 D:400 LG:14 E:400 F:400")
OWN = from_abc(
    "{g}B2 {g}f>d {gef}e2 c<a | {g}d>B {G}B<f {g}e>A c2 | {g}f<B d>f {ag}a2 g<e | {g}c>e {g}B<d {g}f>A {GdG}B2",
    "M:4/4\nL:1/8\nQ:80\nK:Hp",
)


class Chanter(Source):
    name = "Chanter"

    def _run(self):
        self._deliver(Status("listening", self.name))

    def play(self, notes):
        for item in (*to_messages(plain(notes)), Tick(plain(notes)[-1].end_s + 0.6)):
            self._deliver(item)


class Watcher:
    def __init__(self, session):
        self.state, self.events = LiveState(session.controls), []
        session.subscribe(self.take)

    def take(self, update):
        self.state.apply(update)
        self.events += update.events

    def heard(self, kind):
        return [event for event in self.events if isinstance(event, kind)]


def run(source, *sent, watchers=1, **changes):
    session = LiveSession(source, config(**changes), Settings())
    watching = [Watcher(session) for _ in range(watchers)]
    for command in sent:
        session.send(command)
    session.start()
    assert session.finished.wait(30)
    session.stop()
    return watching


def replay(notes):
    return Replay("take", to_messages(plain(notes)), speed=1e6)


@pytest.fixture
def live():
    session = LiveSession(Chanter(), config(), Settings())
    watcher = Watcher(session)
    session.start()
    yield session, watcher
    session.stop()


def test_every_subscriber_gets_the_same_typed_events_and_what_analysis_gives():
    take = plain(perform(MARCH, route=range(30))) + pipe_notes("D:400 LG:14 E:400", 30)
    first, *others = run(replay(take), watchers=3)
    assert all(each.events == first.events for each in others)
    assert {type(event) for event in first.events} <= set(get_args(Event))
    assert of_analysis(first.state.analysis) == of_analysis(coach(take))
    assert first.heard(Logged) == [Logged(1)]
    assert banner(first.state, 0.0) == Banner("FINISHED", "Press q for the summary")


def test_commands_take_effect_in_order_and_a_refused_one_is_a_notice():
    sent = commands.ToggleWait(), commands.SetStrictness("gentle"), commands.NudgeTempo(4), commands.NudgeTempo(900)
    (watcher,) = run(replay(SLIP), *sent, commands.ChoosePlayer("another"))
    assert [notice.text.split(".")[0] for notice in watcher.heard(Notice)] == [
        "Wait mode needs a tune",
        "That cannot be changed while a recording is being played in",
    ]
    assert (watcher.state.controls.bpm, watcher.state.controls.player) == (300, "me")
    assert (watcher.state.analysis.faults, watcher.state.analysis.summary.blips) == ([], 1)


def test_a_subscriber_that_fails_ends_the_session_and_the_playing_is_still_logged():
    def fail(update):
        if watcher.state.analysis.faults and not watcher.heard(Failed):
            raise RuntimeError("the display broke")

    session = LiveSession(Chanter(), config(), Settings())
    watcher = Watcher(session)
    session.subscribe(fail)
    session.start()
    session.source.play(SLIP)
    assert session.finished.wait(30)
    with pytest.raises(RuntimeError, match="the display broke"):
        session.stop()
    assert (len(watcher.heard(Failed)), [each.notes for each in sessions.listed()]) == (1, [7])


def test_a_tune_added_during_the_session_is_suggested(live, tmp_path):
    session, watcher = live
    session.source.play(perform(MARCH, route=range(30)))
    wait_for(lambda: watcher.state.suggestion)
    (tmp_path / "own.abc").write_text(writers.abc(replace(OWN, title="My Own")))
    session.send(commands.AddTunes(tmp_path / "own.abc"))
    wait_for(lambda: watcher.heard(Notice))
    assert watcher.heard(Notice) == [Notice("Added 1 tunes; skipped 0 files.")]
    session.source.play(perform(OWN, start_s=60))
    wait_for(lambda: watcher.state.suggestion.title == "My Own")


def test_only_the_log_can_say_that_logging_is_back(live):
    state = LiveState(live[0].controls)
    failed = []
    for event in (
        Notice("Not logging, it may seem", True),
        LoggingChanged("Full."),
        Notice("Saved."),
        LoggingChanged(None),
    ):
        state.apply(Update(0.0, (), (event,)))
        failed.append(state.logging_has_failed)
    assert failed == [False, True, True, False]


def test_a_finding_keeps_the_banner_for_three_seconds(live):
    session, watcher = live
    session.source.play(SLIP)
    wait_for(lambda: watcher.state.analysis.summary.labels.total() == len(SLIP))
    session.stop()
    state, said = watcher.state, []
    for later_s in (2.9, 3.1):
        state.apply(Update(watcher.state.flash.time_s + later_s, (), ()))
        said.append(banner(state, 0.0))
    assert said == [
        Banner("CROSSING", "Crossing noise: D to E", "fault"),
        Banner("READY", "Play when you like"),
    ]
