"""Fix each settled melody note's place in the score, and say how sure that is."""

from collections.abc import Sequence
from typing import NamedTuple

from livecoach.engine.pipes.score_model import PlaceGuess, PlaceOdds, ScoreModel
from livecoach.events import PipeScorePosition

LOOK_AHEAD = 3
"""A note's place is fixed once this many melody notes follow it, as a wrong note and a jump begin alike. Chosen."""
SURE_NOTES = 4
"""A note's place is sure if this many melody notes, before and after it, are in their places. Chosen."""
SURE_NOTES_AT_THE_TOP = 2
"""One of a tune's first notes has too few before it, so it needs only this many in place after it. Chosen."""


class GracedNote(NamedTuple):
    degree: int
    graces: tuple[int, ...]


class ScoreFollower:
    def __init__(self, model: ScoreModel) -> None:
        self._model = model
        self.place = PlaceOdds.start(model)
        self._index: int | None = None
        self._right = 0
        """How many notes in a row were where the score has them."""

    def pause(self) -> None:
        self.place = self.place.pause()
        self._right = 0

    def settle(self, coming: Sequence[GracedNote]) -> PipeScorePosition | None:
        """Place the first of the unsettled melody notes, in the light of the others. None if we are lost."""
        placings = self._trace(coming)
        earlier, self.place = self.place, self.place.after(*coming[0])
        earlier.forget()
        index, how = placings[0].index, placings[0].move
        if index is None:
            self._index, self._right = None, 0
            return None
        if how == "jump" and index:
            self._right = 0
        right = how != "extra" and self._degree(index) == coming[0].degree
        after = self._in_place(placings[1:], coming[1:])
        surrounded = self._surrounded(index, after)
        anchored = right or self._right > 0 or index == 0 or after >= LOOK_AHEAD
        placement = PipeScorePosition(
            index,
            sure=surrounded and anchored,
            in_place=right and how == "next",
            extra=how == "extra",
            skipped=self._skipped(index) if how == "skip" else (),
            follows_on=how == "next" and self._right > 0,
            written_graces=self._model.graces[index],
        )
        self._index = index
        if right:
            self._right += 1
        else:
            self._right = min(self._right, SURE_NOTES - 1) if surrounded else 0
        return placement

    def _trace(self, coming: Sequence[GracedNote]) -> list[PlaceGuess]:
        """The likeliest places of the melody notes that follow the settled ones."""
        places = [self.place]
        for note in coming:
            places.append(places[-1].after(*note))
        placings: list[PlaceGuess] = []
        index = places[-1].index
        for place, note in zip(places[-2::-1], coming[::-1]):
            earlier, how = place.came_from(index, *note)
            placings.insert(0, PlaceGuess(index, how))
            index = earlier
        return placings

    def _degree(self, index: int) -> int:
        return int(self._model.degrees[index])

    def _in_place(self, placings: Sequence[PlaceGuess], notes: Sequence[GracedNote]) -> int:
        """How many of these notes, from the first, follow on as written."""
        for count, (placing, note) in enumerate(zip(placings, notes)):
            if placing.index is None or placing.move != "next" or self._degree(placing.index) != note.degree:
                return count
        return len(notes)

    def _surrounded(self, index: int, after: int) -> bool:
        right_from_the_top = index < SURE_NOTES and self._right >= index
        return self._right + after >= SURE_NOTES or (right_from_the_top and after >= SURE_NOTES_AT_THE_TOP)

    def _skipped(self, index: int) -> tuple[int, ...]:
        """The notes passed over on the way to `index`, leaving out repeats with no gracenote, which cannot be heard."""
        passed = range(index if self._index is None else self._index + 1, index)
        return tuple(at for at in passed if self._degree(at) != self._degree(at - 1) or self._model.graces[at])
