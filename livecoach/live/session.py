"""A session in progress: start it, subscribe to it, send it commands and stop it.

The first screen waits for this package to load, so what needs numpy or the score readers is imported when it is used.
"""

import threading
from dataclasses import replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from livecoach.devices.inputs import PortSource
from livecoach.devices.outputs import MidiOutput
from livecoach.devices.source import Replay, Source
from livecoach.devices.speakers.client import Speakers
from livecoach.engine.config import EngineConfig
from livecoach.errors import CoachError, StoreError
from livecoach.library.options import Options
from livecoach.live import commands, starting
from livecoach.live.activities.drill_controller import DrillController
from livecoach.live.activities.plan_runner import PlanRunner
from livecoach.live.activities.scale_check import ScaleCheck
from livecoach.live.activities.suggester import TuneSuggester
from livecoach.live.events import Controls, InputKind, Notice, SittingBegan, Update
from livecoach.live.preferences import Preferences
from livecoach.live.runner import SessionRunner
from livecoach.live.transport.controller import Transport
from livecoach.store import profiles
from livecoach.store.settings import Settings

if TYPE_CHECKING:
    from livecoach.library.tunes import TuneLibrary
    from livecoach.live.sitting import Sitting
    from livecoach.practice.history import History


class LiveSession:
    """Everything here changes on the runner's thread alone. Displays learn of it from their updates."""

    def __init__(
        self,
        source: Source,
        config: EngineConfig,
        settings: Settings,
        *,
        api: str | None = None,
        logged: bool = True,
        attended: bool = True,
        idle_s: float | None = None,
        thru: MidiOutput | Speakers | None = None,
    ) -> None:
        """A session that is not `attended` only coaches and logs: it asks, suggests and remembers nothing."""
        self.api = api
        self._has_set_tempo = config.bpm is not None
        self._midi_low_a: int | None = None
        """The Low A that was in force on the MIDI port, kept while a microphone is in use."""
        self._linked: int | None = None
        """The number of the last session that was linked to its sound file."""
        self._logged, self._attended = logged, attended
        self._runner = runner = SessionRunner(source, config, settings.player if logged else None, self, idle_s)
        self.start, self.subscribe, self.send = runner.start, runner.subscribe, runner.send
        self.finished = runner.finished
        self._preferences = Preferences(settings, logged, lambda text: runner.announce(Notice(text, warning=True)))
        self._transport = Transport(runner, self._preferences, api, thru)
        self._drills = DrillController(runner, self._transport, self._preferences, self._history)
        self._plan = PlanRunner(runner, self._drills, self._history)
        self._scale_check = ScaleCheck(runner, self._preferences)
        self._suggester = TuneSuggester(lambda: self.library, config.instrument, runner.send)
        self.controls = self._read_controls()
        """The controls as last announced. A display's LiveState starts from these."""

    @property
    def source(self) -> Source:
        """The source has the session's clock, and any sound that is being kept."""
        return self._runner.source

    @property
    def sitting(self) -> "Sitting | None":
        return self._runner.sitting

    @property
    def failure(self) -> BaseException | None:
        return self._runner.failure

    @cached_property
    def library(self) -> "TuneLibrary":
        from livecoach.library.tunes import TuneLibrary

        return TuneLibrary()

    def stop(self) -> None:
        """Close the log, and raise whatever error ended the session early."""
        self._runner.stop()
        self._link_the_sound()
        self._transport.close()
        if self._runner.failure:
            raise self._runner.failure

    def obey(self, command: commands.Command) -> None:
        config = self._runner.config
        match command:
            case commands.GetReady():
                self._runner.get_ready()
            case commands.ChooseProfile(name):
                self._runner.configure(replace(config, profile=profiles.load(name)))
                self._preferences.keep_profile(name)
            case commands.SetStrictness(strictness):
                self._runner.configure(replace(config, strictness=strictness))
                self._preferences.keep(strictness=strictness)
            case commands.SetPlacement(placement):
                self._runner.configure(replace(config, placement=placement))
                self._preferences.keep(placement=placement)
            case commands.SetTheme(name):
                self._preferences.keep(theme=name)
            case commands.CheckScale(on=True) if config.instrument.scale:
                self._scale_check.begin()
            case commands.CheckScale():
                self._scale_check.end()
            case commands.AddTunes(path):
                threading.Thread(target=self._add_tunes, args=(path,), name="adding tunes", daemon=True).start()
            case _ if isinstance(command, commands.DrillCommand):
                self._drills.obey(command)
            case _ if isinstance(command, commands.PlanCommand):
                self._plan.obey(command)
            case _ if isinstance(command, commands.TransportCommand):
                self._transport.obey(command)
            case _:
                self._change_sitting(command)

    def react(self, update: Update) -> None:
        self._link_the_sound()
        if not self._attended:
            return
        self._drills.react(update)
        self._scale_check.react(update)
        self._plan.react(update)
        self._suggester.react(update, self._drills.current_tune)
        for event in update.events:
            if isinstance(event, SittingBegan):
                self._welcome()
        source = self._runner.source
        if isinstance(source, PortSource) and source.played not in ("", self._preferences.settings.port):
            self._preferences.keep(port=source.played)
        if (controls := self._read_controls()) != self.controls:
            self.controls = controls
            self._runner.announce(controls)

    def _link_the_sound(self) -> None:
        """Link the sitting to its sound file once it has a number, so that its review can play that sound."""
        sitting, path = self._runner.sitting, self._runner.source.sound_file
        if path and sitting and sitting.session not in (None, self._linked):
            self._linked = sitting.session
            threading.Thread(target=self._link, args=(sitting.session, path), name="linking the sound").start()

    def _link(self, session: int, path: Path) -> None:
        from livecoach.store import sessions, sounds

        try:
            sounds.link(session, sessions.find(session).started, path)
        except StoreError as error:
            self.send(Notice(str(error), warning=True))

    @property
    def _is_on_a_port(self) -> bool:
        return isinstance(self._runner.source, PortSource)

    @property
    def _input(self) -> InputKind:
        match self._runner.source:
            case PortSource():
                return "midi"
            case starting.NoMidi():
                return "no midi"
            case Replay():
                return "recording"
        return "microphone"

    def _read_controls(self) -> Controls:
        settings, drills = self._preferences.settings, self._drills
        return Controls(
            config=self._runner.config,
            source=self._runner.source.name,
            input=self._input,
            last_port=settings.port,
            player=settings.player,
            known_players=tuple(settings.profiles),
            tune=drills.tune,
            drill=drills.drill.kind if drills.drill else None,
            current_tune=drills.current_tune,
            last_tune=settings.tune,
            bpm=self._transport.bpm,
            metronome=self._transport.metronome,
            output=settings.output,
            thru=self._transport.passes_through,
            latency_ms=settings.latency_ms,
            pipe_sound=settings.pipe_sound,
            asks_hearing=self._transport.asks_hearing,
        )

    def _history(self) -> "History":
        """Return the player's history, including this sitting's playing so far."""
        from livecoach.practice import history, past_sittings

        sitting, settings = self._runner.get_ready(), self._preferences.settings
        instrument = self._runner.config.instrument
        sittings = []
        if self._logged:
            try:
                sittings = past_sittings.of_player(settings.player, instrument.name, leave_out=sitting.session)
            except StoreError as error:
                self._runner.announce(Notice(f"Going by this sitting alone. {error}", warning=True))
        sittings.append(past_sittings.Dated(date.today(), sitting.digest()))
        return history.with_tunes(sittings, instrument, self.library, self._drills.tune)

    def _welcome(self) -> None:
        source, instrument = self._runner.source, self._runner.config.instrument
        self._suggester = TuneSuggester(lambda: self.library, instrument, self._runner.send)
        source.deaf = lambda: self._transport.sound.playing
        if isinstance(source, starting.NoMidi):
            source.on_midi = lambda: self.send(commands.MidiAppeared())
        self._transport.pass_through()
        if self._is_on_a_port and instrument.scale and self._preferences.player_is_new:
            self._scale_check.begin()

    def _add_tunes(self, path: Path) -> None:
        from livecoach.formats.scores import find_scores

        try:
            added = self.library.add(find_scores([path]))
        except CoachError as error:
            self.send(Notice(str(error), warning=True))
        else:
            counts = f"Added {added.new} tunes; skipped {len(added.skipped)} file{'s' * (len(added.skipped) != 1)}."
            self.send(Notice(" ".join([counts, *added.skipped[:1]]), warning=not added.new))

    def _change_sitting(self, command: commands.SittingCommand) -> None:
        source, settings = self._runner.source, self._preferences.settings
        if isinstance(source, Replay):
            raise CoachError("That cannot be changed while a recording is being played in. Run `livecoach` by itself.")
        match command:
            case commands.ChoosePort(name) if isinstance(source, PortSource):
                source.choose(name)
            case commands.ChoosePort(name):
                self._change_input("", name)
                self._preferences.keep(port=name, mic="")
            case commands.AwaitMidi():
                self._change_input("", None)
                self._preferences.keep(mic="")
            case commands.MidiAppeared() if isinstance(source, starting.NoMidi):
                self._change_input("", source.wanted)
            case commands.ChooseMicrophone(name):
                self._change_input(name, None)
                self._preferences.keep(mic=name)
            case commands.ChoosePlayer(name):
                self._change_player(replace(settings, player=name, instrument=self._runner.config.instrument.name))
                self._preferences.keep(player=name)
            case commands.ChooseInstrument(name):
                self._change_player(replace(settings, instrument=name))
                self._preferences.keep(instrument=name)

    def _change_input(self, mic: str, port: str | None) -> None:
        """Begin a sitting on another input, keeping the tune, any loop on it and whatever else was asked for."""
        now = self._read_controls()
        if now.input != "microphone":
            self._midi_low_a = now.config.low_a
        bpm = now.bpm if self._has_set_tempo else None
        config = replace(now.config, tune=now.tune, loop=False, timed=True, bpm=bpm, grid_s=None)
        self._begin_again(replace(config, low_a=self._midi_low_a), now.player, mic, port)
        self._transport.count_for(now.tune)
        if now.drill == "loop" and now.current_tune:
            self.send(commands.StartLoop(now.current_tune))

    def _change_player(self, wanted: Settings) -> None:
        """Change the player or the instrument. Each has a profile of its own, so a new sitting begins."""
        mic = self._runner.source.name if self._input == "microphone" else ""
        self._begin_again(Options().config(wanted), wanted.player, mic, None)
        self._midi_low_a = None

    def _begin_again(self, config: EngineConfig, player: str, mic: str, port: str | None) -> None:
        """Begin a new sitting. If its input cannot be opened, the old one goes on."""
        settings = self._preferences.settings
        if source := starting.microphone(mic, "", config.instrument):
            config = config.for_sound()
        else:
            source = starting.port_or_stand_in(port, self.api, settings.port)
        self._plan.end()
        self._runner.switch(source, config, player if self._logged else None)
        self._transport.close()
        self._drills.reset()
        self._scale_check.reset()
