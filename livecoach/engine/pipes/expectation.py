"""What is likely to be played next, by pitch alone: from all scores, this score, and this player's habits and slips."""

import math
from collections.abc import Sequence
from functools import cache

from livecoach.engine.pipes import decoder_parameters as tuned
from livecoach.engine.pipes.hypothesis import Hypothesis, Observation
from livecoach.models.priors import START
from livecoach.models.sequence import MELODY, OUT_OF_STEP, ROLES, STRAY, Context, Prefix, SequenceModel, symbol
from livecoach.music import chanter, fingering

Continuation = tuple[int, float, Prefix | None]
"""A role for a note, its log chance, and what would be left of the script."""


@cache
def _stray_odds(before: int, semitones: int, after: int) -> float:
    """The share of a change's slips that sound this pitch."""
    if START in (before, after):
        return 0.0
    odds = fingering.stray_odds(before, after)
    if semitones in tuned.SHARPENED_SEMITONES:
        return odds.get(semitones, 0.0) + tuned.SHARPENED_SHARE * odds.get(semitones - 1, 0.0)
    return odds.get(semitones, 0.0)


def _scripts(hypothesis: Hypothesis) -> tuple[float, Sequence[Prefix], float]:
    """The chance that a hypothesis now plays freely, the scripts that it may follow instead, and the odds of each."""
    if hypothesis.script:
        return 1 - tuned.ON_SCRIPT, (hypothesis.script,), 1.0
    if not hypothesis.place or hypothesis.context.prefix:
        return 1.0, (), 0.0
    sure, ways = hypothesis.place.expected()
    return 1 - tuned.ON_SCRIPT * sure, ways, tuned.ON_SCRIPT * sure / len(ways)


def is_out_of_step(context: Context, observation: Observation) -> bool:
    """Whether a note could be the new melody note ahead of a lifted gracenote, or the old one after it."""
    last, degree, upcoming = context.last, observation.degree, observation.upcoming
    if START in (last, upcoming):
        return False
    if not context.prefix:
        return degree != last and upcoming > max(degree, last)
    return len(context.prefix) == 1 and degree == last and context.prefix[0] // ROLES > max(last, upcoming)


class Expectation:
    def __init__(self, model: SequenceModel) -> None:
        self._model = model
        self._habits: dict[Context, dict[int, int]] = {}
        """How often this player has played each symbol in each context."""
        self._slips, self._changes = tuned.FIRST_SLIPS, tuned.FIRST_CHANGES
        self._out_of_step, self._graced = tuned.FIRST_OUT_OF_STEP, tuned.FIRST_CHANGES

    def choices(self, hypothesis: Hypothesis, observation: Observation) -> list[Continuation]:
        """The roles that a note may have, other than as a stray: played freely, then by each script."""
        free, scripts, odds = _scripts(hypothesis)
        melody_penalty = grace_penalty = 0
        if observation.semitones not in chanter.SEMITONES:
            melody_penalty, grace_penalty = tuned.OFF_SCALE_MELODY_NATS, tuned.OFF_SCALE_GRACE_NATS
        choices: list[Continuation] = [
            (role, math.log(free * chance) - (melody_penalty if role == MELODY else grace_penalty), None)
            for role, chance in self._chances(hypothesis.context, observation.degree)
        ]
        for script in scripts:
            degree, role = divmod(script[0], ROLES)
            if degree == observation.degree:
                choices.append((role, math.log(odds), script[1:] or None))
            elif role == MELODY:
                choices.append((role, math.log(odds) + math.log(tuned.WRONG_NOTE), None))
        return choices

    def stray(self, context: Context, observation: Observation) -> float:
        """The log chance of a stray of this pitch."""
        before = context.prefix[-1] // ROLES if context.prefix else context.last
        slip = self._slips / self._changes * _stray_odds(before, observation.semitones, observation.upcoming)
        if context.prefix:
            slip *= tuned.SLIPS_INSIDE
        return math.log(slip + tuned.GLITCH + tuned.MISHEARD * (1 - observation.certainty) ** tuned.MISHEARD_POWER)

    def out_of_step(self) -> float:
        """The log chance that a gracenote is late, which is also the log chance that it is early."""
        return math.log(self._out_of_step / self._graced)

    def lookahead(self, hypothesis: Hypothesis, upcoming: int) -> float:
        """The log chance that the next note has this degree, in any role."""
        context = hypothesis.context
        if upcoming == START:
            return -tuned.UNFINISHED_NATS if context.prefix else 0.0
        free, scripts, odds = _scripts(hypothesis)
        freely = by_script = 0.0
        for _, chance in self._chances(context, upcoming):
            freely += chance
        for script in scripts:
            by_script += odds if script[0] // ROLES == upcoming else tuned.WRONG_NOTE * odds
        slip = self._slips / self._changes
        if context.prefix:
            slip *= tuned.SLIPS_INSIDE
        slip *= tuned.LOW_STRAY_SHARE if upcoming <= chanter.LA else tuned.HIGH_STRAY_SHARE
        if len(context.prefix) == 1 and upcoming == context.last:
            slip += self._out_of_step / self._graced
        return math.log(free * freely + by_script + slip)

    def best_lookahead(self) -> float:
        """An upper bound on `lookahead`: the log chance of a script that comes true, plus free play and a slip."""
        return math.log(1 + (1 - tuned.ON_SCRIPT) + self._slips / self._changes + self._out_of_step / self._graced)

    def learn(self, context: Context, observation: Observation, role: int) -> None:
        """Count a settled note."""
        if role == STRAY:
            self._slips += observation.certainty**tuned.SLIP_CERTAINTY_POWER
            return
        if role == OUT_OF_STEP:
            self._out_of_step += observation.certainty**tuned.SLIP_CERTAINTY_POWER / 2  # late and early share the rate
            return
        if role == MELODY and context.prefix:
            self._out_of_step = tuned.SLIPS_KEPT * self._out_of_step + tuned.LEAST_SLIPS
            self._graced = tuned.SLIPS_KEPT * self._graced + 1
        if len(self._habits) > tuned.MOST_HABITS:
            del self._habits[next(iter(self._habits))]
        habit, played = self._habits.setdefault(context, {}), symbol(observation.degree, role)
        habit[played] = habit.get(played, 0) + 1
        if sum(habit.values()) > tuned.HABIT_MEMORY_NOTES:
            self._habits[context] = {each: count // 2 for each, count in habit.items() if count > 1}
        if not context.prefix and (context.last, observation.degree) in fingering.RISKY_CHANGES:
            self._slips = tuned.SLIPS_KEPT * self._slips + tuned.LEAST_SLIPS
            self._changes = tuned.SLIPS_KEPT * self._changes + 1

    def _chances(self, context: Context, degree: int) -> Sequence[tuple[int, float]]:
        """What scores say comes next, leaning towards what this player did here before: tunes repeat."""
        options = self._model.options(context, degree)
        habit = self._habits.get(context)
        if not habit:
            return options
        pull, first = tuned.HABIT_PULL_NOTES, degree * ROLES
        total = sum(habit.values()) + pull
        return [(role, (habit.get(first + role, 0) + pull * chance) / total) for role, chance in options]
