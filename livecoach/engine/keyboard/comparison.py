"""Hold each settled key against the score, and do so again for those that later notes show to have been misplaced."""

from collections import deque
from collections.abc import Sequence
from itertools import islice

from livecoach.engine.fit import TuneFit
from livecoach.engine.keyboard import differences
from livecoach.engine.keyboard.alignment import Step
from livecoach.engine.keyboard.differences import NOTES_AROUND, Keyed
from livecoach.engine.keyboard.follower_parameters import REVISABLE_NOTES, TROUBLE_COST
from livecoach.engine.keyboard.score import BEFORE_THE_TOP
from livecoach.events import Compared, KeyStride
from livecoach.music.note import SILENCE_S, Label
from livecoach.music.tune import LEFT, RIGHT, Tune

MISFIT_NOTES, FIRST_MISFIT_NOTES = 36, 11
"""The tune is given up once MISFIT_NOTES more keys are out of place than in place.

FIRST_MISFIT_NOTES is the limit until the playing has once been surely the tune. Chosen.
"""
LOOKS_BACK = 12
"""This many keys back are searched for a note that seems left out, or for when the sound ended. Chosen."""


class ScoreComparer:
    def __init__(self, tune: Tune) -> None:
        self._tune = tune
        self._fit = TuneFit(MISFIT_NOTES, FIRST_MISFIT_NOTES)
        self._settled: deque[Keyed] = deque(maxlen=REVISABLE_NOTES)
        """The settled keys, the latest first."""
        self._states: deque[tuple[float, bool, int, bool]] = deque(maxlen=REVISABLE_NOTES)
        """The state of `_fit`, and the value of `_counted`, before each settled key."""
        self._counted = False
        """Whether the keys missing from the present moment have been reported."""
        self.is_a_guess = False
        """Whether the key last settled was taken for a wrong note on too little evidence to give it that place."""

    @property
    def fits(self) -> bool:
        return self._fit.fits

    def take_back(self, revised: Sequence[Step]) -> list[Keyed]:
        """Unsettle the last keys, as far back as their steps have changed. Return those keys with their new steps."""
        pairs = list(zip(reversed(revised), self._settled))
        count = max((at for at, (step, old) in enumerate(pairs, 1) if not _agree(step, old.step)), default=0)
        notes = [Keyed(old.press, step) for step, old in pairs[:count]]
        while notes and len(self._settled) > len(notes):  # keys struck at one instant are judged together
            if (earlier := self._settled[len(notes)]).press.onset_s < notes[-1].press.onset_s:
                break
            notes.append(Keyed(earlier.press, pairs[len(notes)][0]) if len(notes) < len(pairs) else earlier)
        for _ in notes:
            self._settled.popleft()
            evidence, fits, in_place, self._counted = self._states.popleft()
            self._fit.state = evidence, fits, in_place
        return notes[::-1]

    def settle(self, note: Keyed, after: Sequence[Keyed]) -> list[Compared]:
        """Measure a key against the score. The first measurement returned is its FitToTune."""
        press, step, before = note.press, note.step, self._settled
        state = (*self._fit.state, self._counted)
        self._states.appendleft(
            self._states[0] if before and state == self._states[0] else state
        )  # mostly it is unchanged, and one copy is shared
        sure, target = differences.is_sure(note, before, after), step.target
        astray = None
        if target and step.reading.shifts[target.hand]:
            astray = differences.shifted(note, before, after)
            sure = sure and astray is not None
        index = target.index if target and step.label == Label.MELODY else None
        self.is_a_guess = step.how == "wrong" and not sure and not step.is_near_miss(press.midi)
        placed = self._fit.take(press.onset_s, index, in_place=_supports_the_tune(note), sure=sure)
        measured: list[Compared] = [placed]
        if placed.sure:
            measured += [astray] if astray else []
            measured += self._differences(note, after)
        before.appendleft(note)
        return measured

    def _differences(self, note: Keyed, after: Sequence[Keyed]) -> list[Compared]:
        step, before, measured = note.step, self._settled, list[Compared]()
        if before and (step.moment is not before[0].step.moment or step.how == "jump" or step.turn):
            last, counted, self._counted = before[0], self._counted, False
            if step.how == "jump" or step.moment.number != last.step.moment.number + 1 or last.step.unplayed_cost > 0:
                around = [note, *islice(before, LOOKS_BACK), *after]
                measured += differences.left_out(note, last, around, self._tune, counted=counted)
            if step.how != "jump" and last.step.moment.number != BEFORE_THE_TOP:
                measured.append(self._stride(note, last))
        if not step.is_in_place:
            measured += differences.wrong_or_extra(note, before, after)
        if not after and not self._counted and step.moment is step.reading.line.moments[-1]:
            measured += differences.unfinished(note, [note, *islice(before, NOTES_AROUND)])
            self._counted = True
        return measured

    def _stride(self, note: Keyed, last: Keyed) -> KeyStride:
        press, step, here = note.press, note.step, last.step.moment
        firsts_s: dict[int, float] = {}
        plain = True
        for keyed in self._settled:
            earlier, each = keyed.press, keyed.step
            if each.moment is not here:
                break
            if each.target and each.target.moment == here.number:
                firsts_s[each.target.hand] = earlier.onset_s
            elif not each.target and earlier.onset_s > each.reached_s + differences.TWIN_S:
                plain = False
            if not each.is_late:
                break
        if (idle_s := press.onset_s - last.press.onset_s) > SILENCE_S:
            ends_s = (each.press.end_s or press.onset_s for each in islice(self._settled, LOOKS_BACK))
            silent_s = max(0.0, press.onset_s - max(ends_s))
        else:
            silent_s = 0.0
        end = step.moment.start + (step.turn.leaves.start - step.turn.joins.start if step.turn else 0.0)
        return KeyStride(
            time_s=press.onset_s,
            score_index=here.targets[-1].index,
            next_index=step.moment.targets[-1].index,
            start=here.start,
            end=end,
            length_s=press.onset_s - last.step.reached_s,
            idle_s=idle_s,
            silent_s=silent_s,
            direct=plain and (step.turn.joins if step.turn else here).number + 1 == step.moment.number,
            loose=here.loose or step.moment.loose,
            left_late_s=firsts_s[LEFT] - firsts_s[RIGHT] if len(firsts_s) > 1 and not here.loose else None,
        )


def _supports_the_tune(note: Keyed) -> bool | None:
    """Whether a key is evidence for the tune, or None for a near miss, a repeated key or an ornament.

    A key that was placed at a high cost may be in place only by chance, so it counts against the tune.
    """
    step = note.step
    if step.is_near_miss(note.press.midi) or step.how in ("again", "ornament"):
        return None
    return step.is_in_place and step.price < TROUBLE_COST


def _agree(one: Step, other: Step) -> bool:
    return one.target is other.target and one.how == other.how and one.reading.shifts == other.reading.shifts
