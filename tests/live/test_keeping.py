"""What a sitting must not lose, and must not log: a fitted profile, a drone alone, and playing heard twice."""

import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from livecoach.devices.news import Tick
from livecoach.devices.source import Source
from livecoach.live import handover
from livecoach.live.commands import CheckScale
from livecoach.live.events import Logged, Notice
from livecoach.live.session import LiveSession
from livecoach.music.note import Message, to_messages
from livecoach.store import profiles, sessions, settings
from livecoach.store.settings import Settings
from simulators.rig import wait_for
from tests.store.samples import PROFILE
from tests.support import config, pipe_notes

SCALE = to_messages(pipe_notes("LG:500 LA:500 B:500 C:500 D:500 E:500 F:500 HG:500 HA:500", low_a=62))
FITTED = replace(PROFILE, name="Me", instrument="pipes", low_a=70)


class Silent(Source):
    def _run(self):
        pass


def sit(items, chosen=None, remembered=None, **options):
    session, events = LiveSession(Silent(), chosen or config(), remembered or Settings(), **options), []
    session.subscribe(lambda update: events.extend(update.events))
    session.start()
    for item in (*items, CheckScale(on=False)):
        session.send(item)
    session.stop()
    return events


def check_scale(profile, remembered):
    events = sit([CheckScale(on=True), *SCALE, Tick(9.0)], config(profile=profiles.load(profile)), remembered)
    return [event.text for event in events if isinstance(event, Notice)]


@pytest.mark.parametrize(("in_force", "remembered"), [("default", {}), ("me", {"me": "Me"})])
def test_the_scale_gives_a_fitted_profile_its_low_a_and_changes_nothing_else(home, in_force, remembered):
    profiles.save(FITTED)
    assert check_scale(in_force, Settings(profiles=remembered)) == ["Low A is MIDI note 62. Saved as the profile Me."]
    assert profiles.load("me") == replace(FITTED, low_a=62)
    assert [path.name for path in (home / "profiles").iterdir()] == ["Me.json"]


@pytest.mark.parametrize(
    ("theirs", "in_force", "remembered"),
    [(FITTED, "beginner", {"me": "beginner"}), (replace(FITTED, instrument="keyboard"), "default", {})],
)
def test_a_profile_that_is_not_the_one_to_use_is_left_whole(theirs, in_force, remembered):
    profiles.save(theirs)
    check_scale(in_force, Settings(profiles=remembered))
    assert check_scale("me 2", settings.load()) == ["Low A is MIDI note 62. Saved as the profile me 2."]
    assert (profiles.load("me"), profiles.load("me 2").mixture) == (theirs, profiles.load(in_force).mixture)


@pytest.mark.parametrize("drone_ends", [[], [Message(4.0, bytes((0x90, 51, 0)))]])
def test_a_drone_alone_opens_no_session_and_is_no_part_of_the_next(drone_ends):
    drone = [Message(1.0, bytes((0x90, 51, 36))), *drone_ends, Tick(4.5), Tick(20.0)]
    assert not [event for event in sit(drone, attended=False, idle_s=10) if isinstance(event, Logged)]
    assert sessions.listed() == []
    sit([*drone, *to_messages(pipe_notes("LA:500 B:500", 100.0))], attended=False, idle_s=10)
    assert [(each.notes, each.duration_s) for each in sessions.listed()] == [(2, 1.0)]


@pytest.mark.parametrize(("drone", "closed_by_s"), [(51, 13.0), (58, 63.0)])
def test_a_drone_left_on_after_the_tune_does_not_keep_the_session_open(drone, closed_by_s):
    played = [*to_messages(pipe_notes("E:500 F:500")), Message(2.5, bytes((0x90, drone, 36))), Tick(closed_by_s)]
    sit([*played, *to_messages(pipe_notes("LA:500 B:500", 100.0))], attended=False, idle_s=10)
    assert len(sessions.listed()) == 2


@pytest.mark.parametrize(
    ("apps", "daemons", "gives_way"),
    [(None, None, True), (None, "Piano", True), ("warbl", "WARBL USB", True), ("WARBL", "Piano", False)],
)
def test_the_daemon_gives_way_unless_each_keeps_to_its_own_port(apps, daemons, gives_way):
    with handover.taking_over(apps), handover.daemons_turn(daemons) as may_listen:
        assert may_listen != gives_way
    assert not handover.app_is_open(daemons)


def test_the_app_listens_only_once_the_daemon_has_let_go():
    order = []

    def app():
        with handover.taking_over(None):
            order.append("the app listens")

    with handover.daemons_turn(None):
        (thread := threading.Thread(target=app)).start()
        while not handover.app_is_open(None):
            assert thread.is_alive()
        order.append("the daemon lets go")
    thread.join()
    assert order == ["the daemon lets go", "the app listens"]


def test_an_app_that_is_killed_hands_back():
    code = "from livecoach.live.handover import *\nwith taking_over(None): input('open\\n')"
    with subprocess.Popen([sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as app:
        assert app.stdout.readline()
        assert handover.app_is_open(None)
        app.kill()
    wait_for(lambda: not handover.app_is_open(None))


def test_where_no_lock_can_be_made_both_go_on(home):
    home.mkdir(exist_ok=True)
    (home / "listening").write_text("in the way")
    with handover.taking_over(None), handover.daemons_turn(None) as may_listen:
        assert may_listen
