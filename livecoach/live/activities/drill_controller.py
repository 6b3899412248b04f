"""Which tune is being followed, and which drill, if any, is running on it."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from livecoach.errors import CoachError
from livecoach.events import Position, TempoEstimate
from livecoach.live import commands
from livecoach.live.activities.drills import Echo, Loop, Wait
from livecoach.live.events import Awaiting, Demonstrating, Update
from livecoach.live.preferences import Preferences
from livecoach.live.runner import SessionRunner
from livecoach.live.transport.controller import Transport
from livecoach.music.tune import Tune

if TYPE_CHECKING:
    from livecoach.diagnosis.assessment.advice import Priority
    from livecoach.practice.history import History

MOST_FAULTS = 4
"""The most faults in the drill that is made from the player's own."""


class DrillController:
    def __init__(
        self, runner: SessionRunner, transport: Transport, preferences: Preferences, history: Callable[[], "History"]
    ) -> None:
        self._runner, self._transport, self._preferences, self._history = runner, transport, preferences, history
        self.reset()

    def reset(self) -> None:
        self.tune = self._runner.config.tune
        self.drill: Loop | Wait | None = None
        self._reached = self._awaited = 0
        self._started_metronome = False
        """Whether a drill started the metronome, which then stops with the drill."""
        self._played_bpm: float | None = None

    @property
    def current_tune(self) -> Tune | None:
        return self.drill.tune if self.drill else self.tune

    def obey(self, command: commands.DrillCommand) -> None:
        match command:
            case commands.FollowTune(tune):
                self._follow(tune)
            case commands.StartLoop(tune):
                self.loop(tune, self._transport.bpm)
            case commands.DrillFaults():
                self._drill_faults()
            case commands.Cure(cause):
                self._cure(cause)
            case commands.ToggleEcho() if not isinstance(self.drill, Echo):
                self._echo(self._phrase_reached())
            case commands.ToggleWait() if not isinstance(self.drill, Wait):
                self._wait()
            case commands.EndDrill() | commands.ToggleEcho() | commands.ToggleWait():
                self._run(None)
            case commands.TogglePhrase() if self._transport.sound.playing:
                self._transport.sound.hush()
            case commands.TogglePhrase():
                self._demonstrate()

    def react(self, update: Update) -> None:
        for event in update.events:
            if isinstance(event, TempoEstimate):
                self._played_bpm = event.bpm
            elif isinstance(event, Position) and event.score_index and not self.drill:
                self._reached = event.score_index
        if isinstance(self.drill, Wait):
            for awaiting in self.drill.take(update):
                self._awaited = awaiting.score_index
                self._runner.announce(awaiting)
        elif self.drill:
            self._count_passes(self.drill, update)

    def _count_passes(self, loop: Loop, update: Update) -> None:
        loop.bpm = self._transport.bpm
        passes = loop.take(update)
        for each in passes:
            self._runner.announce(each)
        if loop.bpm != self._transport.bpm:
            # Naming the tempo, even briefly, has drift measured afresh, so that speeding up as told is not rushing.
            self._runner.configure(replace(self._runner.config, bpm=loop.bpm))
            self._transport.set_bpm(loop.bpm)
        if passes and isinstance(loop, Echo):
            self._echo(loop.number + 1 if passes[-1].clean else loop.number)

    def _follow(self, tune: Tune | None) -> None:
        if tune and not self._runner.config.instrument.can_play(tune):
            raise CoachError(f"{tune.title} is not pipe music. Choose the keyboard as the instrument to follow it.")
        self.tune, self._reached = tune, 0
        self._preferences.keep(tune=tune.title if tune else "")
        self._run(None)

    def loop(self, tune: Tune, bpm: int, metronome: bool = False) -> Loop:
        loop = Loop(tune, bpm, self._runner.get_ready().now_s)
        self._run(loop, metronome)
        return loop

    def _run(self, loop: Loop | None, metronome: bool = False) -> None:
        """Start a loop, or go back to the tune."""
        self.drill = loop
        self._runner.configure(replace(self._runner.config, tune=self.current_tune, loop=bool(loop), timed=True))
        transport = self._transport
        if isinstance(loop, Echo):
            transport.count_for(loop.tune)
            return
        is_the_players = transport.metronome is not None and not self._started_metronome
        self._started_metronome = metronome and not is_the_players
        transport.set_up(self.current_tune, loop.bpm if loop else transport.bpm, metronome or is_the_players)

    def _wait(self) -> None:
        if not (tune := self.current_tune):
            raise CoachError("Wait mode needs a tune. Choose one first.")
        self.drill, self._awaited = Wait(tune, self._runner.config.instrument), 0
        self._runner.configure(replace(self._runner.config, tune=None, loop=False, timed=False))
        self._runner.announce(Awaiting(0))

    def _echo(self, number: int) -> None:
        self._run(Echo(self._phrase(number), self._transport.bpm, self._runner.get_ready().now_s, number))
        if not self._demonstrate():
            self._run(None)

    def _demonstrate(self) -> bool:
        """Play the current passage as it should sound, and return whether there was an output to play it on."""
        from livecoach.review.compare import reference

        config, transport = self._runner.config, self._transport
        tune = self._passage_in_hand()
        bpm = transport.bpm if self.drill or transport.metronome else self._played_bpm
        notes = reference.perform(tune, config.instrument, config.profile, bpm)
        return transport.sound.play(
            reference.as_messages(notes, config.instrument), lambda now: self._runner.send(Demonstrating(now))
        )

    def _passage_in_hand(self) -> Tune:
        """The whole of a loop, or else the phrase that the player is in."""
        from livecoach.melody.phrases import excerpt, phrase_at

        if isinstance(self.drill, Wait):
            return excerpt(self.drill.tune, phrase_at(self.drill.tune, self._awaited))
        return self.drill.tune if self.drill else self._phrase(self._phrase_reached())

    def _chosen_tune(self) -> Tune:
        if not self.tune:
            raise CoachError("That needs a tune. Choose one first.")
        return self.tune

    def _phrase_reached(self) -> int:
        from livecoach.melody.phrases import phrase_at, phrases

        tune = self._chosen_tune()
        return phrases(tune).index(phrase_at(tune, self._reached))

    def _phrase(self, number: int) -> Tune:
        """Return the tune's phrase with this number. After the last phrase comes the first again."""
        from livecoach.melody.phrases import excerpt, phrases

        tune = self._chosen_tune()
        found = phrases(tune)
        return excerpt(tune, found[number % len(found)])

    def _drill_faults(self) -> None:
        history = self._history()
        if not (fault := history.drill(MOST_FAULTS)):
            raise CoachError("Nothing to drill: no fault has been found lately that is not mended.")
        self.loop(fault.tune, history.record(fault.tune).bpm(self._transport.bpm), fault.wants_metronome)

    def _cure(self, cause: "Priority") -> None:
        from livecoach.practice import exercises

        instrument, spec = self._runner.config.instrument, cause.kind.spec
        if not spec.drill:
            raise CoachError(f"There is no drill for that. {cause.cure}")
        tune = cause.phrase or exercises.for_fault(spec.drill, cause.subject, instrument)
        if not tune or not instrument.can_play(tune):
            raise CoachError(f"The drill for {spec.name} is for another instrument. Change yours in the settings.")
        bpm = self._history().record(tune).bpm(self._transport.bpm)
        self.loop(tune, bpm, spec.metronome)
