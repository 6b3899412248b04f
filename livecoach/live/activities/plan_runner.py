"""Run today's practice: one loop after another, moving on when a step is done and the player has stopped."""

from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING

from livecoach.devices.news import Status
from livecoach.diagnosis.feedback import Doubt, JudgedNote
from livecoach.events import LabelledNote
from livecoach.live import commands
from livecoach.live.activities.drill_controller import DrillController
from livecoach.live.activities.drills import Loop
from livecoach.live.events import PlanEnded, PlanStep, Update
from livecoach.live.runner import SessionRunner

if TYPE_CHECKING:
    from livecoach.practice.history import History
    from livecoach.practice.plan import PlannedStep

BETWEEN_PASSES_S, LEFT_OFF_S = 0.6, 4.0
"""The silence that counts as a stop: after a pass, and in the middle of one, where it may be only a breath."""
SLOWEST_TUNE_SHARE = 0.9
"""A whole tune is eased to no less than this share of its tempo, since a learner slips at any tempo."""
SHORTEST_STEP_S = 20.0
"""Each step gets at least this much playing time, however far the steps before have overrun."""


class _Running:
    """A step of the plan that has begun, with its loop."""

    def __init__(self, step: "PlannedStep", loop: Loop, until_played_s: float) -> None:
        self.step, self.loop, self._until_played_s = step, loop, until_played_s
        self.done = False
        self._onset_s = self._sounded_s = loop.passed_to_s
        self._is_another_tune = False
        self._longest_beats = max(note.quarters for note in step.tune.notes) / step.tune.metre.beat_quarters

    def hear(self, update: Update) -> None:
        for event in update.events:
            if isinstance(event, LabelledNote):
                self._onset_s, self._sounded_s = max(self._onset_s, event.onset_s), max(self._sounded_s, event.end_s)
            elif isinstance(event, JudgedNote):
                self._is_another_tune = event.doubt is Doubt.OTHER_TUNE
        for held in update.held:
            self._onset_s, self._sounded_s = max(self._onset_s, held.onset_s), update.now_s

    def has_earned_its_end(self, played_s: float) -> bool:
        passes, wanted = self.loop.passes, self.step.clean_passes
        return played_s >= self._until_played_s or (wanted is not None and passes.mended and passes.clean >= wanted)

    def has_stopped(self, update: Update) -> bool:
        """Return whether the player has stopped, or has gone on to another tune.

        Some chanters are never silent, and on those a stop is a held note.
        """
        if self._is_another_tune:
            return True
        if update.held:
            return update.now_s - self._onset_s > LEFT_OFF_S + self._longest_beats * 60 / self.loop.bpm
        is_between_passes = self._onset_s < self.loop.passed_to_s
        return update.now_s - self._sounded_s >= (BETWEEN_PASSES_S if is_between_passes else LEFT_OFF_S)


class PlanRunner:
    def __init__(self, runner: SessionRunner, drills: DrillController, history: Callable[[], "History"]) -> None:
        self._runner, self._drills, self._history = runner, drills, history
        self._steps: list[PlannedStep] = []
        self._begun: list[_Running] = []
        self._from_played_s = 0.0

    def obey(self, command: commands.PlanCommand) -> None:
        if isinstance(command, commands.StartPlan):
            self._start(command)
        elif self._begun:
            self._move_on()

    def react(self, update: Update) -> None:
        if not self._begun:
            return
        running = self._begun[-1]
        has_run_out = any(isinstance(event, Status) and event.state == "ended" for event in update.events)
        if self._drills.drill is not running.loop or has_run_out:
            self.end()
            return
        running.hear(update)
        if not running.done and running.has_earned_its_end(self._played_s):
            running.done = True
            self._announce()
        if running.done and running.has_stopped(update):
            self._move_on()

    def end(self) -> None:
        if not self._begun:
            return
        from livecoach.practice import outcome

        done = [outcome.Done(each.step, each.loop.passes) for each in self._begun]
        self._runner.announce(PlanEnded(outcome.lines(done, self._played_s, _minutes(self._steps))))
        self._begun = []

    @property
    def _played_s(self) -> float:
        """The playing time since the plan began. Rests of more than a few seconds are not counted."""
        return self._runner.get_ready().summary.played_s - self._from_played_s

    def _start(self, asked: commands.StartPlan) -> None:
        from livecoach.practice.plan import plan

        self._steps, self._begun = plan(self._history(), asked.minutes, date.today(), asked.hand), []
        self._from_played_s += self._played_s
        self._move_on()

    def _move_on(self) -> None:
        """Begin the next step, or end the plan. Time that was saved or overrun is shared among the steps left."""
        if not (left := self._steps[len(self._begun) :]):
            self._drills.obey(commands.EndDrill())
            self.end()
            return
        step, played_s = left[0], self._played_s
        share_s = (60 * _minutes(self._steps) - played_s) * step.minutes / _minutes(left)
        loop = self._drills.loop(step.tune, step.bpm, step.metronome)
        if step.role == "tune":
            loop.slowest_bpm = max(loop.slowest_bpm, round(SLOWEST_TUNE_SHARE * step.bpm))
        self._begun.append(_Running(step, loop, played_s + max(share_s, SHORTEST_STEP_S)))
        self._announce()

    def _announce(self) -> None:
        number, running = len(self._begun), self._begun[-1]
        following = self._steps[number].tune.title if number < len(self._steps) else None
        self._runner.announce(PlanStep(number, len(self._steps), running.step.tune.title, following, running.done))


def _minutes(steps: list["PlannedStep"]) -> int:
    return sum(step.minutes for step in steps)
