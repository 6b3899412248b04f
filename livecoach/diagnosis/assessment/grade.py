"""The grade. It is made of rates, so that like takes score alike whatever their length, and only of what was judged."""

from typing import NamedTuple

from livecoach.diagnosis.assessment.summary import Summary
from livecoach.diagnosis.feedback import Doubt
from livecoach.diagnosis.kind_spec import GradePart
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.words import milliseconds

FEWEST_NOTES = 80
"""A take with fewer notes than this has no grade. Chosen."""
FEWEST_TRIES = 10
"""A part of the grade counts only after this many changes, gracenotes, embellishments, written notes or runs. Chosen.
"""
MOST_DOUBTED_SHARE = 1 / 3
"""If more than this share of the notes could not be judged, there is no grade and no praise. Chosen."""
WORST_FAULT_SHARE = 0.5
"""The share of tries gone wrong that earns no marks. Chosen."""
STEADY_S, UNSTEADY_S = 0.012, 0.09
"""The wobble that earns full marks, and the wobble that earns none. Chosen."""
WORST_DRIFT = 0.2
"""The typical share off the tempo that earns no marks. Chosen."""
HABIT_MARKS = 4
"""The marks that are taken off for each kind of habit. Chosen."""


class Grade(NamedTuple):
    marks: int
    reasons: list[str]
    """The parts of the grade, in words. The grade is their mean."""
    habits: list[str]
    """The names of the habits that marks were taken off for."""

    @property
    def explanation(self) -> str:
        less = f"; less {HABIT_MARKS} each for {', '.join(self.habits)}" if self.habits else ""
        return f"the mean of: {'; '.join(self.reasons)}{less}"


def unjudged(summary: Summary) -> str | None:
    """Why much of the playing could not be judged, if it could not."""
    if summary.is_misfit:
        return Doubt.MISFIT.of_a_take
    if summary.doubted_share <= MOST_DOUBTED_SHARE:
        return None
    ((doubt, _),) = summary.doubts.most_common(1)
    if summary.faults[Kind.NOT_THE_TUNE] and doubt is Doubt.LOST:
        doubt = Doubt.OTHER_TUNE
    return doubt.of_a_take


def withheld(summary: Summary) -> str | None:
    """Why there is no grade, if there is none."""
    if reason := unjudged(summary):
        return reason
    if summary.labels.total() < FEWEST_NOTES:
        return f"it takes {FEWEST_NOTES} notes"
    return None if shares(summary) else "too little of it could be judged. Choose a tune to be followed in"


def shares(summary: Summary) -> dict[str, float]:
    """The parts that there is enough playing to judge, each with its share of the marks."""
    found = {}
    for part in GradePart:
        if part is GradePart.CHANGES and summary.masked_share > MOST_DOUBTED_SHARE:
            continue
        if (tally := summary.tally(part)).played >= FEWEST_TRIES:
            share = (tally.clean_share - (1 - WORST_FAULT_SHARE)) / WORST_FAULT_SHARE
            found[f"{part.value} {max(0, tally.clean)} of {tally.played}"] = share
    if (wobble_s := summary.wobble_s) is not None:
        found[f"beat steady to {milliseconds(wobble_s)}"] = (UNSTEADY_S - wobble_s) / (UNSTEADY_S - STEADY_S)
    if (drift := summary.drift) is not None:
        found[f"{GradePart.TEMPO.value} within {drift:.0%}"] = 1 - drift / WORST_DRIFT
    return {name: max(0.0, min(1.0, share)) for name, share in found.items()}


def grade(summary: Summary) -> Grade | None:
    if withheld(summary):
        return None
    parts = shares(summary)
    habits = [kind.spec.name for kind in Kind if kind.spec.part is GradePart.HABITS and summary.faults[kind]]
    marks = max(0, round(100 * sum(parts.values()) / len(parts)) - HABIT_MARKS * len(habits))
    return Grade(marks, [f"{name} ({100 * share:.0f})" for name, share in parts.items()], habits)


def cost(summary: Summary, part: GradePart | None, faults: int) -> float:
    """The marks that some faults take off the grade, or would if there were one. It ranks the advice."""
    marks = 100 / max(1, len(shares(summary)))
    if part is GradePart.HABITS:
        return HABIT_MARKS
    if part is GradePart.TEMPO:
        return max(HABIT_MARKS, marks * min(1.0, (summary.drift or 0) / WORST_DRIFT))
    tries = summary.tally(part).played if part else summary.labels.total()
    return marks * min(1.0, faults / max(tries, FEWEST_TRIES) / WORST_FAULT_SHARE)
