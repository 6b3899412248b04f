"""What today's practice came to. Only what was measured is said."""

from collections.abc import Sequence
from typing import NamedTuple

from livecoach.diagnosis.assessment.advice import FEWEST_FAULTS
from livecoach.diagnosis.words import duration
from livecoach.practice.passes import CLEAN_TO_MEND, Passes
from livecoach.practice.plan import PlannedStep

FASTER_SHARE = 1.04
"""A smaller gain in tempo may be chance."""


class Done(NamedTuple):
    step: PlannedStep
    passes: Passes


def lines(done: Sequence[Done], played_s: float, minutes: int) -> tuple[str, ...]:
    improved = [f"{each.step.tune.title}: {gain}." for each in done if (gain := _gain(*each))]
    held = [each.step.tune.title for each in done if each.passes.mended and not _gain(*each)]
    unmended = [
        f"{step.tune.title}: {passes.clean} of {passes.judged} passes clean."
        for step, passes in done
        if passes.clean < passes.judged and not passes.mended
    ]
    unjudged = [step.tune.title for step, passes in done if not passes.judged]
    return (
        f"You played for {duration(played_s)}, of {minutes} min planned.",
        *(_listed("Improved", improved) or ["No improvement was measured."]),
        *_listed("Clean three times running", held),
        *_listed("Still to mend", unmended),
        *_listed("No whole pass could be judged", unjudged),
    )


def _listed(heading: str, items: list[str]) -> list[str]:
    return [f"{heading}:", *(f"  {item}" for item in items)] if items else []


def _gain(step: PlannedStep, passes: Passes) -> str:
    """Say how a step improved on the faults that it was set for, or on an earlier sitting's last clean pass."""
    if not passes.mended or not passes.bpm:
        return ""
    if step.managed_bpm and passes.bpm >= FASTER_SHARE * step.managed_bpm:
        return f"clean at {passes.bpm}, up from {step.managed_bpm}"
    was_faulty = step.role == "fault" or (passes.judged - passes.clean >= FEWEST_FAULTS and not step.managed_bpm)
    if was_faulty and passes.run >= CLEAN_TO_MEND:
        return f"now clean three times running, at {passes.bpm}"
    return ""
