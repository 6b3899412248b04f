"""The tempo, the metronome, and where sound goes."""

from dataclasses import replace
from typing import TYPE_CHECKING

from livecoach.devices.inputs import PortSource
from livecoach.devices.outputs import MidiOutput
from livecoach.devices.source import Replay
from livecoach.devices.speakers.client import SPEAKERS, Speakers
from livecoach.limits import FASTEST_BPM, SLOWEST_BPM
from livecoach.live import commands
from livecoach.live.events import Notice, TempoNudged
from livecoach.live.metronome import Metronome
from livecoach.live.preferences import Preferences
from livecoach.live.runner import SessionRunner
from livecoach.live.transport.playback import LEAD_S, SoundOutput
from livecoach.music.tune import COMMON_TIME, Tune

if TYPE_CHECKING:
    from livecoach.live.transport.own_voice import OwnVoice


class Transport:
    def __init__(
        self, runner: SessionRunner, preferences: Preferences, api: str | None, thru: MidiOutput | Speakers | None
    ) -> None:
        """A `thru` from the command line takes the playing until the player chooses otherwise in the settings."""
        self._runner, self._preferences = runner, preferences
        self._asked_bpm = runner.config.bpm
        """A tempo given on the command line is measured against even while the metronome is off."""
        self._metre = runner.config.tune.metre if runner.config.tune else COMMON_TIME
        self.bpm = round(runner.config.bpm or preferences.settings.bpm)
        self.metronome: Metronome | None = None
        settings, speakers = preferences.settings, thru if isinstance(thru, Speakers) else None
        self.sound = SoundOutput(settings.output, api, self._warn, settings.pipe_sound, speakers)
        self._thru = thru
        self._voice: OwnVoice | None = None
        if thru:
            self.pass_through()

    def _warn(self, text: str) -> None:
        self._runner.send(Notice(text, warning=True))

    @property
    def passes_through(self) -> bool:
        return self._thru is not None or self._preferences.settings.thru

    @property
    def asks_hearing(self) -> bool:
        """Whether the player has yet to say if their MIDI instrument makes a sound."""
        is_settled = self._preferences.settings.hearing_asked or self.passes_through
        return isinstance(self._runner.source, PortSource) and not is_settled

    def obey(self, command: commands.TransportCommand) -> None:
        match command:
            case commands.TogglePassage(messages):
                self.sound.toggle(messages)
            case commands.ToggleMetronome():
                self._set_metronome(on=self.metronome is None)
            case commands.NudgeTempo(step):
                self.set_bpm(self.bpm + step)
                self._runner.announce(TempoNudged(self.bpm))
            case commands.ChooseOutput(name, thru):
                self._choose_output(name, thru)
            case commands.AnswerHearing(can_hear):
                self._take_answer(can_hear)
            case commands.ChoosePipeSound(name):
                self.sound.sound_like(name)
                self._preferences.keep(pipe_sound=name)
            case commands.SetLatency(milliseconds):
                self._preferences.keep(latency_ms=milliseconds)
                self._restart_metronome()

    def _choose_output(self, name: str, thru: bool) -> None:
        is_settled = self._preferences.settings.hearing_asked or thru or self.passes_through
        self._stop_passing()
        self._thru = None
        self.sound.choose(name)
        self._preferences.keep(output=name, thru=thru, hearing_asked=is_settled)
        self.pass_through()
        self._restart_metronome()

    def _take_answer(self, can_hear: bool) -> None:
        if can_hear:
            self._preferences.keep(hearing_asked=True)
            return
        self._choose_output(SPEAKERS, thru=True)
        if self._voice:
            choice = "choose pipes with drones" if self._runner.config.instrument.scale else "change that"
            self._runner.announce(Notice(f"Your playing now sounds on the speakers. Press s to {choice}."))

    def set_bpm(self, bpm: int) -> None:
        self._take_bpm(bpm)
        self._restart_metronome()

    def _take_bpm(self, bpm: int) -> None:
        self.bpm = max(SLOWEST_BPM, min(FASTEST_BPM, bpm))
        if self._asked_bpm:
            self._asked_bpm = self.bpm
        self._preferences.keep(bpm=self.bpm)

    def count_for(self, tune: Tune | None) -> None:
        """Take a tune's metre, for when the metronome is next started."""
        self._metre = tune.metre if tune else COMMON_TIME

    def set_up(self, tune: Tune | None, bpm: int, metronome: bool) -> None:
        """Take a tune's metre and a tempo together, so that there is only one count-in."""
        self.count_for(tune)
        if bpm != self.bpm:
            self._take_bpm(bpm)
        self._set_metronome(on=metronome)

    def pass_through(self) -> None:
        """Sound the playing of the source that is now in use, if that is wanted and is not yet being done."""
        source = self._runner.source
        if source.thru or not self.passes_through or not isinstance(source, PortSource | Replay):
            return
        output = self._thru or self.sound.open()
        if isinstance(output, Speakers):
            from livecoach.live.transport.own_voice import OwnVoice  # it loads numpy

            self._voice = OwnVoice(output, lambda: self._runner.config)
            source.thru = self._voice.sound
        elif output:
            source.thru = output.pass_on

    def _stop_passing(self) -> None:
        self._runner.source.thru = None
        if self._voice:
            self._voice.close()
        self._voice = None

    def close(self) -> None:
        self._stop_passing()
        self.sound.close()
        self.metronome, self._metre = None, COMMON_TIME

    def _restart_metronome(self) -> None:
        self._set_metronome(on=self.metronome is not None)

    def _set_metronome(self, on: bool) -> None:
        source = self._runner.source
        self.metronome, bpm, grid_s = None, self._asked_bpm, None
        if on:
            self.sound.open()
            beats = max(1, round(self._metre.quarters / self._metre.beat_quarters))
            self.metronome, bpm = Metronome(self.bpm, beats, source.now_s() + LEAD_S), self.bpm
            grid_s = self.metronome.start_s + self._preferences.settings.latency_ms / 1000
        self.sound.click(self.metronome, source.zero_s)
        self._runner.configure(replace(self._runner.config, bpm=bpm, grid_s=grid_s))
