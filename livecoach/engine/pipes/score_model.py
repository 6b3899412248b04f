"""Where in the score the player is: a hidden Markov model over its melody notes, in playing order.

Each step returns a new PlaceOdds and changes nothing, so rival hypotheses can each follow the score.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from livecoach.engine.pipes import score_model_parameters as tuned
from livecoach.models.arrays import Floats
from livecoach.models.sequence import MELODY, Prefix, spellings, symbol
from livecoach.music import embellishments
from livecoach.music.tune import Tune

Transition = Literal["next", "skip", "extra", "jump", "lost"]
Scripts = tuple[Prefix, ...]
"""The symbols of an embellishment and its melody note, in each way that they may be played."""

_LANDINGS_KEPT = 128
"""How many answers of `ScoreModel.landings` are remembered. Each is as long as the tune."""


@dataclass(slots=True)
class PlaceGuess:
    """Where one melody note belongs, and how the player got there."""

    index: int | None
    move: Transition


class _Move(NamedTuple):
    source: int
    target: int
    odds: float
    transition: Transition


def _steps(count: int) -> list[_Move]:
    """The moves that go to the next note, or over a few."""
    return [
        _Move(at - distance, at, odds, "next" if distance == 1 else "skip")
        for distance, odds in tuned.STEP_ODDS
        for at in range(distance, count)
    ]


def _other_times(tune: Tune, loop: bool) -> list[_Move]:
    """The moves that go to what follows the same written note another time through."""
    count = len(tune.notes)
    written = [note.on_page for note in tune.notes] + [(-1, 0.0)]
    times = defaultdict(list)
    for at in range(count):
        times[written[at]].append(at)
    moves = {(count - 1, 0): tuned.LOOP_ODDS if loop else tuned.AGAIN_ODDS}
    for places in times.values():
        for here in places:
            for there in places[: tuned.MOST_OTHER_TIMES]:
                if written[here + 1] != written[there + 1] and there + 1 < count:
                    moves.setdefault((here, there + 1), tuned.OTHER_TIME_ODDS)
    return [_Move(source, target, odds, "jump") for (source, target), odds in moves.items()]


def _entry_weights(tune: Tune) -> Floats:
    """How natural a place each note is to begin from."""
    opens_bar = np.diff([note.step for note in tune.notes], prepend=-1) != 0
    opens_part = np.diff([tune.bars[note.bar].part for note in tune.notes], prepend=0) != 0
    return np.where(opens_bar, tuned.BAR_ENTRY_WEIGHT, 1.0) + np.where(opens_part, tuned.PART_ENTRY_WEIGHT, 0.0)


class ScoreModel:
    """A tune, prepared for following."""

    def __init__(self, tune: Tune, loop: bool = False) -> None:
        self.tune = tune
        count = len(tune.notes)
        self.degrees = np.array([note.degree for note in tune.notes])
        self.forms = [note.forms for note in tune.notes]
        self.graces: list[tuple[int, ...]] = []
        """The gracenotes that sound before each note."""
        numbers: dict[Scripts, int] = {}
        script_of, before = [], None
        for note, forms in zip(tune.notes, self.forms):
            degree, graces = note.degree, note.grace_degrees
            ways = spellings(tuple(form.token for form in forms), before, degree)
            script_of.append(numbers.setdefault(tuple((*way, symbol(degree, MELODY)) for way in ways), len(numbers)))
            self.graces.append(tuple(graces[at] for at in embellishments.audible(before, graces, degree)))
            before = degree
        self.scripts = list(numbers)
        self.script_after = np.array([*script_of[1:], script_of[0]])
        """For each note, the next one's index in `scripts`."""
        self._grace_ids = {graces: at for at, graces in enumerate(dict.fromkeys(self.graces))}
        self._grace_column = np.array([self._grace_ids[graces] for graces in self.graces])
        self._fits: dict[tuple[int, int], Floats] = {}

        moves = _steps(count) + _other_times(tune, loop)
        sources, targets, odds, _ = zip(*moves)
        self._sources, self._targets, self._move_odds = np.array(sources), np.array(targets), np.array(odds)
        self.moves_to: list[list[_Move]] = [[] for _ in range(count)]
        for move in moves:
            self.moves_to[move.target].append(move)

        self._entries = _entry_weights(tune)
        from_usual = np.abs(np.arange(-count, count + 1) + tuned.USUAL_RETREAT_NOTES)
        self._nearness = 1 / (1 + from_usual / tuned.RETREAT_SPREAD_NOTES)
        self._landings: dict[int | None, Floats] = {}

    def fit(self, degree: int, graces: tuple[int, ...]) -> Floats:
        """How well a melody note and its gracenotes agree with each written note."""
        grace_id = self._grace_ids.get(graces, -1)
        fit = self._fits.get((degree, grace_id))
        if fit is None:
            fit = np.where(self.degrees == degree, 1.0, tuned.WRONG_PITCH_ODDS)
            fit *= np.where(self._grace_column == grace_id, 1.0, tuned.WRONG_GRACES_ODDS)
            self._fits[degree, grace_id] = fit
        return fit

    def landings(self, last: int | None) -> Floats:
        """Where a player who breaks off is likely to begin again: the top, or a bar shortly before."""
        odds = self._landings.get(last)
        if odds is None:
            count, at = len(self.degrees), last or 0
            odds = self._entries * self._nearness[count - at : 2 * count - at]
            top = tuned.FIRST_TOP_SHARE if last is None else tuned.LATER_TOP_SHARE
            odds *= (1 - top) / odds.sum()
            odds[0] += top
            if len(self._landings) >= _LANDINGS_KEPT:
                del self._landings[next(iter(self._landings))]
            self._landings[last] = odds
        return odds

    def reach(self, odds: Floats, jump_odds: float, last: int | None) -> Floats:
        """The odds of each note being played next, by the likeliest move from `odds` or by beginning again."""
        reached = jump_odds * self.landings(last)
        np.maximum.at(reached, self._targets, self._move_odds * odds[self._sources])
        return reached


class PlaceOdds:
    """The odds of each written note being the last one played, by the likeliest way there."""

    def __init__(self, model: ScoreModel, odds: Floats, lost: float, last: int | None, paused: bool = False) -> None:
        """`lost` is the odds of being outside the score, and `last` the latest index that was known."""
        self._model, self._odds, self._lost = model, odds, lost
        self._best = int(odds.argmax())
        self._best_odds: float = odds.item(self._best)
        self.index = self._best if self._best_odds > lost else None
        self._last = last if self.index is None else self.index
        from_place = self._best_odds * (tuned.JUMP_AFTER_PAUSE_ODDS if paused else tuned.JUMP_ODDS)
        from_lost = lost if paused else lost * tuned.FOUND_ODDS
        self._jump_odds = max(from_place, from_lost)
        self._jump_from = self._best if from_place > from_lost else None
        self._expected: tuple[float, Scripts] | None = None
        self._reached: Floats | None = None
        self._after: dict[tuple[int, tuple[int, ...]], PlaceOdds] = {}

    @classmethod
    def start(cls, model: ScoreModel) -> "PlaceOdds":
        return cls(model, np.zeros(len(model.degrees)), lost=1.0, last=None, paused=True)

    def pause(self) -> "PlaceOdds":
        return PlaceOdds(self._model, self._odds, self._lost, self._last, paused=True)

    def forget(self) -> None:
        """Drop the remembered answers of `after`, which the hypotheses tried from here have left behind."""
        self._after.clear()

    def expected(self) -> tuple[float, Scripts]:
        """How sure we are of what comes next, and what that is."""
        if self._expected is None:
            model = self._model
            odds = np.bincount(model.script_after, self._odds, len(model.scripts))
            odds[model.script_after.item(-1)] += self._landing(0)
            best = int(odds.argmax())
            total = float(self._odds.sum()) + self._jump_odds + self._lost
            self._expected = odds.item(best) / total, model.scripts[best]
        return self._expected

    def after(self, degree: int, graces: tuple[int, ...]) -> "PlaceOdds":
        """The odds once this melody note has been played, with these gracenotes."""
        place = self._after.get((degree, graces))
        if place is None:
            if self._reached is None:
                self._reached = self._model.reach(self._odds, self._jump_odds, self._last)
            odds = np.maximum(self._reached * self._model.fit(degree, graces), tuned.EXTRA_NOTE_ODDS * self._odds)
            lost = tuned.LOST_NOTE_ODDS * max(self._lost, tuned.STRAYING_ODDS * self._best_odds)
            scale = max(odds.item(odds.argmax()), lost)
            place = self._after[degree, graces] = PlaceOdds(self._model, odds / scale, lost / scale, self._last)
        return place

    def came_from(self, index: int | None, degree: int, graces: tuple[int, ...]) -> tuple[int | None, Transition]:
        """Trace back one step: the state here from which a note best reaches `index`."""
        if index is None:
            return (None if self._lost >= tuned.STRAYING_ODDS * self._best_odds else self._best), "lost"
        fit = self._model.fit(degree, graces).item(index)
        best_odds = -1.0
        best: tuple[int | None, Transition] = None, "lost"
        for source, _, move_odds, transition in self._model.moves_to[index]:
            if (odds := fit * move_odds * self._odds.item(source)) > best_odds:
                best_odds, best = odds, (source, transition)
        if (odds := fit * self._landing(index)) > best_odds:
            best_odds, best = odds, (self._jump_from, "jump")
        if tuned.EXTRA_NOTE_ODDS * self._odds.item(index) > best_odds:
            return index, "extra"
        return best

    def _landing(self, index: int) -> float:
        """The odds of breaking off to begin again at this note."""
        return self._jump_odds * self._model.landings(self._last).item(index)
