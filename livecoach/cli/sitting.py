"""Make a live session from a command's options, and run it on the screen or without."""

import gc
import sys
import warnings
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from typer import Context

from livecoach.cli import options as o
from livecoach.cli.output import has_screen, say, show, warn
from livecoach.devices.backend import silence_c_libraries
from livecoach.devices.inputs import PortSource
from livecoach.devices.outputs import open_output
from livecoach.devices.source import Replay, Source
from livecoach.engine.config import EngineConfig
from livecoach.errors import CoachError
from livecoach.files import printable
from livecoach.library import options
from livecoach.library.ambiguity import SeveralTunes
from livecoach.library.ensemble import NEEDS_SOUND
from livecoach.live import handover, starting
from livecoach.live.commands import Command
from livecoach.live.events import Ready, Update
from livecoach.live.session import LiveSession
from livecoach.store.settings import Settings
from livecoach.web.stand import Stand

_SWITCH_INTERVAL_S = 0.001
"""How often Python switches threads, so that drawing never keeps a message waiting for long."""
_MOST_NOTICES = 3


def run(
    context: Context,
    replay: Path | None,
    headless: bool,
    logged: bool,
    first: Command | None = None,
    chosen: options.Options | None = None,
) -> None:
    """A screen opens by sending the `first` command. `chosen` stands in for the engine's options in the `context`."""
    silence_c_libraries()
    with ExitStack() as stack:
        if not replay:
            stack.enter_context(handover.taking_over(context.params.get("port")))
        _sit(context, stack, replay, headless, logged, first, chosen)


def run_daemon(context: Context) -> None:
    """Listen whenever the app is not open. Each time that the app hands back, the settings are read afresh."""
    from livecoach.cli import headless

    silence_c_libraries()
    port, stopping = context.params["port"], headless.stop_on_signals()
    while not stopping.is_set():
        with handover.daemons_turn(port) as may_listen, ExitStack() as stack:
            if may_listen:
                _sit(context, stack, None, True, True, until=lambda: stopping.is_set() or handover.app_is_open(port))
        if not stopping.is_set():
            headless.stand_by(lambda: handover.app_is_open(port), stopping)


def _sit(
    context: Context,
    stack: ExitStack,
    replay: Path | None,
    headless: bool,
    logged: bool,
    first: Command | None = None,
    chosen: options.Options | None = None,
    until: Callable[[], bool] | None = None,
) -> None:
    """Run one live session, leaving the `stack` to close what is opened. With no screen, stop once `until` is true."""
    given = context.params
    with warnings.catch_warnings(record=True) as caught:
        settings = options.remembered()
        settings = replace(settings, player=printable(given.get("player") or "") or settings.player)
        settings = replace(settings, pipe_sound=given.get("sound") or settings.pipe_sound)
        # What is remembered describes the player's own instrument, which a recording need not come from.
        config = (chosen or o.engine_options(context)).config(Settings() if replay else settings)
        recording = microphone = None
        if replay:
            from livecoach.review import recordings

            recording = recordings.from_file(replay, config)
        else:
            microphone = _microphone(context, config, settings)
    messages = [each.message for each in caught]
    question = None if headless else next((each for each in messages if isinstance(each, SeveralTunes)), None)
    notices = [str(each) for each in messages if each is not question] + (recording.warnings if recording else [])
    warn(*notices)
    source: Source
    if recording:
        source, config = Replay(recording.name, recording.played, given["speed"]), recording.suited(config)
        source.sound_file = recording.sound_file
    elif microphone:
        source, config = microphone, config.for_sound()
    else:
        open_port = PortSource if headless else starting.port_or_stand_in
        source = open_port(given.get("port"), given["api"], settings.port)
    thru = None
    if given.get("thru"):
        thru = stack.enter_context(closing(open_output(given["thru"], given["api"], settings.pipe_sound)))
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    idle_s, wants_stand = given.get("idle"), bool(given.get("stand") or given.get("tablet"))
    if not headless and not has_screen():
        raise CoachError("There is no terminal to draw on. Run this in one, or add --headless for JSON lines.")
    session = LiveSession(
        source,
        config,
        settings,
        api=given.get("api"),
        logged=logged,
        attended=wants_stand or not headless,
        idle_s=idle_s,
        thru=thru,
    )
    session.subscribe(_collect_once_ready)
    stand = Stand(session, given.get("tablet")) if wants_stand or not headless else None
    where = ""
    if stand:
        stack.callback(stand.close)
    if stand and wants_stand:
        from livecoach.cli.stand import put_up

        where = put_up(stand, headless, is_replay=recording is not None)
    if headless:
        from livecoach.cli.headless import run as run_headless

        run_headless(session, stand, until)
    else:
        _run_on_screen(session, settings.theme, notices, question, first, stand, where)


def _collect_once_ready(update: Update) -> None:
    """Turn garbage collection back on once the engine is loaded.

    The priors and the widgets are frozen first: they never go away, and collecting over them would cost a frame.
    """
    if not gc.isenabled() and any(isinstance(event, Ready) for event in update.events):
        gc.freeze()
        gc.enable()


def _microphone(context: Context, config: EngineConfig, settings: Settings) -> Source | None:
    given = context.params
    remembered = "" if given.get("port") or given["api"] else settings.mic
    keep = Path(given["keep_audio"]) if given.get("keep_audio") else None
    microphone = starting.microphone(given.get("mic"), remembered, config.instrument, keep)
    if config.instrument.players and not microphone:
        raise CoachError(NEEDS_SOUND)
    return microphone


def _run_on_screen(
    session: LiveSession,
    theme: str,
    notices: list[str],
    question: SeveralTunes | None,
    first: Command | None,
    stand: Stand | None,
    greeting: str,
) -> None:
    from livecoach.tui.app import CoachApp
    from livecoach.tui.practice import PracticeScreen

    app = CoachApp(PracticeScreen(session, question, first, stand), theme, notices[:_MOST_NOTICES], greeting)
    try:
        app.run()
    finally:
        session.stop()
    if sitting := session.sitting:
        from livecoach.report.text import charts

        show(charts.overview(sitting.summary))
        if sitting.session:
            say(f"\nLogged as session {sitting.session}. See it again with: livecoach review {sitting.session}")
