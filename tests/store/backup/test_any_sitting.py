"""Whatever a live sitting can log can be backed up and restored."""

import tempfile
import warnings
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from livecoach.errors import CoachWarning
from livecoach.limits import FASTEST_BPM
from livecoach.live import commands
from livecoach.live.transport.playback import SoundOutput
from livecoach.music.instruments import INSTRUMENTS
from livecoach.music.note import Message, Note
from livecoach.store import database, sessions, timeline
from livecoach.store.backup import merge as restore
from livecoach.store.backup import write as backup
from tests.live.player import Player
from tests.support import LINE, SIX_BARS, keys

_A_YEAR_S = 3.2e7
_SEVEN_BITS = st.integers(0, 127)
_TUNES = st.sampled_from([LINE, SIX_BARS])
_COMMANDS = st.one_of(
    st.builds(commands.ToggleMetronome),
    st.builds(commands.NudgeTempo, st.integers(-FASTEST_BPM, FASTEST_BPM)),
    st.builds(commands.SetLatency, st.integers(0, 999)),
    st.builds(commands.FollowTune, st.none() | _TUNES),
    st.builds(commands.StartLoop, _TUNES),
    st.builds(commands.StartPlan, st.integers(5, 120), st.none()),
    st.builds(commands.ChooseProfile, st.sampled_from(["beginner", "expert", "keyboard"])),
    st.builds(commands.SetStrictness, st.sampled_from(["gentle", "strict"])),
    st.builds(commands.SetPlacement, st.sampled_from(["on", "before"])),
    st.builds(commands.CheckScale, st.booleans()),
    st.sampled_from([commands.DrillFaults(), commands.ToggleEcho(), commands.ToggleWait(), commands.EndDrill()]),
)
_STEPS = st.one_of(
    st.tuples(st.just("command"), _COMMANDS),
    st.tuples(st.just("rest"), st.floats(0, 10) | st.floats(0, _A_YEAR_S)),
    st.tuples(st.just("notes"), st.lists(st.integers(67, 81) | _SEVEN_BITS, min_size=1, max_size=9)),
    st.tuples(st.just("message"), st.tuples(st.integers(0x80, 0xFF), _SEVEN_BITS, _SEVEN_BITS)),
    st.tuples(st.just("heard"), st.tuples(st.floats(0.001, 60), _SEVEN_BITS, st.integers(1, 127))),
)


@pytest.fixture(autouse=True)
def _silence(monkeypatch):
    for name in ("click", "toggle"):
        monkeypatch.setattr(SoundOutput, name, lambda *_: None)


def sit(instrument, steps):
    with Player(instrument) as player:
        for kind, what in [*steps, ("notes", [69, 71])]:
            now_s = player.session.source.now_s()
            if kind == "command":
                player.send(what)
            elif kind == "rest":
                player.rest(what)
            elif kind == "notes":
                player.play(keys(what, [0.3]))
            elif kind == "message":
                player.send(Message(now_s, bytes(what)))
            else:
                player.send(Note(now_s, *what))
                player.rest(what[0])


def stored():
    listed = sessions.listed()
    with database.connect() as db:
        return [(each, timeline.read_rows(db, each.id), len(timeline.read(db, each.id))) for each in listed]


@settings(max_examples=25)
@example("pipes", [("rest", 1151.0), ("command", commands.ToggleMetronome())])
@given(st.sampled_from(list(INSTRUMENTS)), st.lists(_STEPS, min_size=4, max_size=20))
def test_whatever_a_sitting_logs_is_backed_up_and_restored(monkeypatch, instrument, steps):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="error", category=CoachWarning):
        monkeypatch.setenv("LIVECOACH_HOME", f"{folder}/old")
        sit(instrument, steps)
        logged = stored()
        assert backup.write(Path(folder, "backup"))["session"] == len(logged) == 1
        monkeypatch.setenv("LIVECOACH_HOME", f"{folder}/new")
        restore.merge(Path(folder, "backup"))
        assert stored() == logged
