"""Follow a keyboard score note by note, keeping rival accounts of where the player is until the notes decide.

Each account of the player's jumps has a small beam of alignments to itself, so that carrying on is never crowded out
by a likelier-looking jump, nor one copy of a passage by another.
"""

from collections import deque
from typing import NamedTuple

from livecoach.engine.keyboard import follower_parameters as tuned
from livecoach.engine.keyboard.alignment import Step, carry_on
from livecoach.engine.keyboard.jumps import JumpFinder
from livecoach.engine.keyboard.score import BEFORE_THE_TOP, Reading
from livecoach.music.tune import Tune


class Settled(NamedTuple):
    step: Step
    after: list[Step]
    """The steps for the notes that are still unsettled."""
    revised: list[Step]
    """New steps for the latest of the notes already settled, if those have turned out to be misplaced."""


class Follower:
    def __init__(self, tune: Tune, loop: bool = False) -> None:
        self._jump_finder = JumpFinder(tune, loop)
        reading = self._jump_finder.as_written
        quarter_s = 60 / (tune.bpm or tuned.USUAL_BPM) / tune.metre.beat_quarters
        start = Step(0.0, None, "extra", None, reading, reading.line.moments[BEFORE_THE_TOP], 0.0, quarter_s)
        self._beams = [[start]]
        """The cheapest comes first, both within each beam and among the beams."""
        self._settled = deque([start])
        self._unsettled = self._heard = 0

    @property
    def latest(self) -> Step:
        return self._beams[0][0]

    @property
    def position(self) -> int | None:
        """The highest score index at the moment last reached."""
        return targets[-1].index if (targets := self.latest.moment.targets) else None

    @property
    def is_at_ease(self) -> bool:
        """Whether the latest note took little work to follow."""
        return sum(map(len, self._beams)) <= tuned.EASY_STEPS and self.latest.price < tuned.TROUBLE_COST

    @property
    def agreed(self) -> bool:
        """Whether the latest note is in place, and close rivals agree with the best about the oldest unsettled note."""
        best = self.latest
        if not best.is_in_place:
            return False
        if best.reading.is_shifted and _back(best, self._unsettled).reading is not best.reading:
            return False  # it takes more notes to be sure of a shift
        close = best.cost + tuned.CLOSE_RIVAL_COST
        rivals = [step for beam in self._beams for step in beam if step.cost < close]
        if len(rivals) == 1:
            return True
        oldest = [_back(step, self._unsettled - 1) for step in rivals]
        return all(step is oldest[0] or _same(step, oldest[0]) for step in oldest)

    def push(self, time_s: float, midi: int) -> None:
        self._unsettled += 1
        self._jump_finder.hear(time_s, midi, self.latest)
        leader, *rivals = self._beams
        beams = [carry_on(leader, time_s, midi, tuned.BEAM_STEPS, tuned.BEAM_WIDTH_COST)]
        for beam in rivals:
            beams.append(carry_on(beam, time_s, midi, tuned.RIVAL_STEPS, tuned.RIVAL_WIDTH_COST))
        beams += self._jump_finder.jumps(min(beams, key=_least_cost)[0])
        self._beams = _prune(beams) if len(beams) > 1 else beams
        if (heard := self._heard + 1) == tuned.REVISABLE_NOTES:  # a rival may dispute the past only so far back
            for beam in self._beams[1:]:
                _back(beam[0], heard + self._unsettled).before = None
        self._heard = heard % tuned.REVISABLE_NOTES

    def settle(self) -> Settled:
        """Give the oldest unsettled note its step, as the best account now has it."""
        after = _lineage(self.latest, self._unsettled)
        step = after.pop()
        revised, earlier, settled = [], step.before, self._settled
        while earlier and len(settled) > 1 and earlier is not settled[-1]:
            settled.pop()
            revised.append(earlier)
            earlier = earlier.before
        after.reverse()
        revised.reverse()
        settled += revised
        settled.append(step)
        self._unsettled -= 1
        if len(settled) > tuned.REVISABLE_NOTES:
            settled.popleft()
            settled[0].before = None
        return Settled(step, after, revised)

    def rest(self) -> None:
        """Rank the best beam for a stop: unplayed targets now count as missed, and a last odd key as a wrong note."""
        self._beams[0].sort(
            key=lambda step: step.cost + step.unplayed_cost - tuned.LAST_WRONG_REBATE_COST * (step.how == "wrong")
        )


def _least_cost(beam: list[Step]) -> float:
    return beam[0].cost


def _prune(beams: list[list[Step]]) -> list[list[Step]]:
    """Keep the best few beams. Where two have come to the same place, the dearer can never win and is dropped."""
    beams.sort(key=_least_cost)
    limit = beams[0][0].cost + tuned.RIVAL_COST
    kept: dict[tuple[Reading, int], list[Step]] = {}
    for beam in beams:
        best = beam[0]
        if best.cost > limit or len(kept) > tuned.RIVALS:
            break
        kept.setdefault((best.reading, best.moment.on_page), beam)
    return list(kept.values())


def _back(step: Step, notes: int) -> Step:
    for _ in range(notes):
        step = step.before or step
    return step


def _lineage(step: Step, notes: int) -> list[Step]:
    """The last `notes` steps of an alignment, the latest first."""
    steps = [step]
    for _ in range(notes - 1):
        steps.append(step := step.before or step)
    return steps


def _same(one: Step, other: Step) -> bool:
    """Whether two steps put a note in the same place on the page."""
    if one.target is None or other.target is None:
        return one.target is other.target
    same_note = (one.target.id or one.target.index) == (other.target.id or other.target.index)
    return same_note and (one.how == "ornament") == (other.how == "ornament")
