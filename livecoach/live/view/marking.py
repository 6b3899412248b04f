"""What stands marked on the written tune while it is played: the ledger's verdict on each note's latest playing."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from livecoach.diagnosis.assessment.entries import Entry, Verdict, judge
from livecoach.diagnosis.assessment.ledger import KEPT, Ledger
from livecoach.diagnosis.feedback import Feedback
from livecoach.events import TuneChosen
from livecoach.live.events import Controls, Event, SittingBegan
from livecoach.music.places import indexes_in
from livecoach.music.tune import Tune

_Moment = tuple[int, float]
"""A place on the page, which is the same each time through. A chord shares one tick."""


class StandMark(NamedTuple):
    entry: Entry
    score_index: int
    """The note's score index in the tune on the stand, which may be longer than the one being played."""
    key: str
    """The key changes whenever the mark must be drawn again."""
    is_earlier: bool


@dataclass(slots=True, eq=False)
class _Filed:
    entry: Entry
    index: int
    number: int
    is_earlier: bool = False
    """Whether the entry is from an earlier pass.

    A tick then goes, and a fault stays faint until its own note is played again.
    """


class Marking:
    """A loop is marked on the tune that it was cut from, and an exercise on itself."""

    def __init__(self, controls: Controls) -> None:
        self.tune: Tune | None = None
        """The tune on the stand."""
        self.route: list[int] = []
        """For each note that is to be played, its score index in the tune on the stand."""
        self.looped_bars: list[int] = []
        """The bars that are being looped, or none if the whole tune is played."""
        self.changes = 0
        """A count that rises whenever the marks change."""
        self._ledger, self._numbers = Ledger(KEPT), count()
        self._filed: dict[_Moment, list[_Filed]] = defaultdict(list)
        self._moment_of: dict[Entry, _Moment] = {}
        self._marks: dict[_Moment, list[StandMark]] = {}
        self._latest_s = self._pass_began_s = -math.inf
        self._unplaced_notes = 0
        self._chosen: Tune | None = None
        self._played: Tune | None = None
        self._show(controls.tune, controls.current_tune)

    @property
    def marks(self) -> list[StandMark]:
        return [mark for marks in self._marks.values() for mark in marks]

    def take(self, event: Event) -> None:
        match event:
            case Controls():
                self._show(event.tune, event.current_tune)
            case TuneChosen(tune):  # it comes a moment ahead of the controls, and in wait mode has no tune
                self._show(self._chosen, tune or self._played)
                self._begin_pass(-math.inf)
            case SittingBegan():
                self._ledger = Ledger(KEPT)
                self._wipe()
        if isinstance(event, Feedback):
            for entry in self._ledger.add(event):
                if entry in self._moment_of or (
                    entry.tune and self._played and entry.tune.passage == self._played.passage
                ):
                    self._take_entry(entry)

    def _show(self, chosen: Tune | None, played: Tune | None) -> None:
        if chosen is self._chosen and played is self._played:
            return
        places = indexes_in(chosen, played) if chosen and played and played is not chosen else None
        shown = chosen if places else played
        if shown is not self.tune:
            self._wipe()
        elif played is not self._played:
            self._begin_pass(-math.inf)
        self.tune, self._chosen, self._played = shown, chosen, played
        self.route = places or list(range(len(shown.notes) if shown else 0))
        self.looped_bars = sorted({shown.notes[index].bar for index in places}) if shown and places else []

    def _wipe(self) -> None:
        for kept in (self._filed, self._moment_of, self._marks):
            kept.clear()
        self._latest_s = self._pass_began_s = -math.inf
        self.changes += 1

    def _take_entry(self, entry: Entry) -> None:
        is_new_note = not entry.finding and entry.time_s > self._latest_s
        if (was_at := self._moment_of.get(entry)) is not None:
            old = next(each for each in self._filed[was_at] if each.entry is entry)
            if entry.stands and (old.is_earlier or (entry.index is not None and self.route[entry.index] == old.index)):
                self._draw(was_at)
                return
            self._keep(was_at, [each for each in self._filed[was_at] if each is not old])
        if entry.index is None:
            self._unplaced_notes += is_new_note
        elif entry.stands and (entry.finding or entry.time_s > self._pass_began_s):
            if is_new_note:
                self._reach(entry.index)
                self._latest_s, self._unplaced_notes = entry.time_s, 0
            self._file(entry, self.route[entry.index])

    def _reach(self, at: int) -> None:
        """Begin a new pass if the note at `at` was already judged in this one.

        The new pass starts with any notes just before it that had no place.
        """
        if self._playings_s(self.route[at]):
            again = self.route[max(0, at - self._unplaced_notes) : at + 1]
            self._begin_pass(min(time_s for index in again for time_s in self._playings_s(index)))

    def _playings_s(self, index: int) -> list[float]:
        return [each.entry.time_s for each in self._on(index) if not (each.is_earlier or each.entry.finding)]

    def _begin_pass(self, since_s: float) -> None:
        """Treat all that was marked from `since_s` up to the latest note as belonging to the pass before."""
        self._pass_began_s = self._latest_s
        for moment, filed in self._filed.items():
            if any(each.entry.time_s >= since_s and not each.is_earlier for each in filed):
                for each in filed:
                    each.is_earlier = each.entry.time_s <= self._latest_s or since_s == -math.inf
                self._draw(moment)

    def _on(self, index: int) -> list[_Filed]:
        """Return what is filed on one written note, leaving out the others in its chord and the other hand."""
        assert self.tune
        notes, note = self.tune.notes, self.tune.notes[index]
        return [each for each in self._filed.get(note.on_page, ()) if notes[each.index].written is note.written]

    def _file(self, entry: Entry, index: int) -> None:
        assert self.tune
        moment, old = self.tune.notes[index].on_page, [each for each in self._on(index) if each.is_earlier]
        self._moment_of[entry] = moment
        self._keep(
            moment, [*(e for e in self._filed[moment] if e not in old), _Filed(entry, index, next(self._numbers))]
        )

    def _keep(self, moment: _Moment, kept: list[_Filed]) -> None:
        for each in self._filed[moment]:
            if each not in kept:
                del self._moment_of[each.entry]
        self._filed[moment] = kept
        self._draw(moment)

    def _draw(self, moment: _Moment) -> None:
        """Show the faults at a moment; or if there are none, even from before, a tick if this playing was good."""
        filed = self._filed[moment]
        shown, now = [each for each in filed if each.entry.finding], [each for each in filed if not each.is_earlier]
        if not shown and judge([each.entry for each in now]).verdict is Verdict.GOOD:
            shown = now[:1]
        self._marks[moment] = [
            StandMark(e.entry, e.index, f"{e.number}{'e' * e.is_earlier}", e.is_earlier) for e in shown
        ]
        self.changes += 1
