"""All the ways in which playing is cut up, side by side.

- A *spell* is all that was played while one tune, or none, was chosen.
- A *stretch* is playing between two stops. A *take* is a stretch, with any false starts that follow it.
- A *time through* is what a teacher would call one: it takes in repeats, stumbles and going back a bar.
- A *pass* is one attempt at a loop. Going back at all ends it, since it must be played straight to be clean.
"""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple, TypeVar

from livecoach.diagnosis.assessment.entries import Entry
from livecoach.diagnosis.assessment.ledger import Ledger
from livecoach.diagnosis.feedback import Finding
from livecoach.events import LabelledNote, TuneChosen
from livecoach.music.note import Label
from livecoach.music.passage import Passage
from livecoach.music.tune import Tune

T = TypeVar("T")

STOP_S = 3.0
"""A silence this long is a stop. Chosen."""
_FEWEST_NOTES = 6
"""A stretch with fewer notes than this is a false start. Chosen."""
_PLACED_SHARE = 1 / 3
"""A stretch was the chosen tune only if more than this share of its melody notes have places in the score. Chosen."""
_STRAGGLE_S = 0.3
"""One hand may still be in the last bar this long after the other has left it. Chosen."""
_FEWEST_BARS = 2
"""Going back to the start begins a new time through only from at least this many bars on."""
_MOST_TRIES = 3
"""One time through holds at most this many tries at a bar. With more, the player is practising that passage. Chosen."""
_SLIP_S = 0.1
"""A longer stray is a note of its own, and no part of the way to the next. Chosen."""
_NUMBER, _TIME = attrgetter("number"), attrgetter("time_s")


@dataclass
class PlayedBar:
    """One playing of a written bar, from its first gracenote or a slip on the way into it."""

    bar: int
    step: int
    """`bar` is an index in Tune.bars, and `step` is one in Tune.order."""
    start_s: float
    end_s: float


@dataclass
class TimeThrough:
    """The playing from where the player set out until they went back there, with its repeats and stumbles."""

    bars: list[PlayedBar]
    entries: list[Entry] = field(default_factory=list)

    @property
    def faults(self) -> list[Finding]:
        """The faults, including the slips whose cause was named only once."""
        return [entry.finding for entry in self.entries if entry.finding]

    @property
    def start_s(self) -> float:
        return self.bars[0].start_s

    @property
    def end_s(self) -> float:
        return self.bars[-1].end_s


class TunePlayed(NamedTuple):
    tune: Tune
    times: list[TimeThrough]

    @property
    def length_s(self) -> float:
        return sum(bar.end_s - bar.start_s for time in self.times for bar in time.bars)


class CutUp(NamedTuple):
    tunes: list[TunePlayed]
    """The tunes, the longest played first."""
    free: list[list[LabelledNote]]
    """The stretches that were played with no tune chosen, or were not the chosen tune."""


class Spell(NamedTuple):
    tune: Tune | None
    notes: list[LabelledNote]


def spells(ledger: Ledger) -> list[Spell]:
    found = [Spell(None, [])]
    for each in ledger.settled:
        if isinstance(each, LabelledNote):
            found[-1].notes.append(each)
        elif isinstance(each, TuneChosen) and each.tune != found[-1].tune:
            found.append(Spell(each.tune, []))
    return [Spell(tune, sorted(notes, key=_NUMBER)) for tune, notes in found]


def stretches(notes: Sequence[LabelledNote]) -> list[list[LabelledNote]]:
    found: list[list[LabelledNote]] = []
    end_s = -math.inf
    for note in notes:
        if note.onset_s - end_s >= STOP_S:
            found.append([])
        found[-1].append(note)
        end_s = max(end_s, note.end_s)
    return found


def cuts_between_takes_s(notes: Sequence[LabelledNote]) -> list[float]:
    return [each[0].onset_s - STOP_S / 2 for each in stretches(notes)[1:] if len(each) >= _FEWEST_NOTES]


def begins_a_pass(last_index: int, index: int) -> bool:
    return index <= last_index


def times_through(ledger: Ledger) -> CutUp:
    bars: dict[Passage, list[PlayedBar]] = defaultdict(list)
    free = []
    for tune, notes in spells(ledger):
        for stretch in stretches(notes):
            melody = [note for note in stretch if note.label == Label.MELODY]
            if tune and sum(note.score_index is not None for note in melody) > _PLACED_SHARE * len(melody):
                bars[tune.passage] += played_bars(tune, stretch)
            elif melody:
                free.append(stretch)
    played = ((ledger.summary.tunes[passage].tune, each) for passage, each in bars.items())
    tunes = [TunePlayed(tune, _times(tune, each)) for tune, each in played]
    for tune, times in tunes:
        entries = ledger.about(tune)
        for time in times:
            time.entries = [entry for bar in time.bars for entry in between(entries, bar.start_s, bar.end_s)]
    return CutUp(sorted(tunes, key=lambda each: -each.length_s), free)


def played_bars(tune: Tune, notes: Sequence[LabelledNote]) -> list[PlayedBar]:
    """`notes` are in order of time."""
    bars: list[PlayedBar] = []
    graces_from_s, reached = None, 0.0
    for note in notes:
        if note.label == Label.MELODY and note.score_index is not None:
            written = tune.notes[note.score_index]
            straggles = bars and written.step == bars[-1].step - 1 and note.onset_s - bars[-1].start_s < _STRAGGLE_S
            begun_again = written.start < reached - tune.metre.beat_quarters
            if not straggles and (not bars or written.step != bars[-1].step or begun_again):
                start_s = note.onset_s if graces_from_s is None else graces_from_s
                if bars:
                    bars[-1].end_s = min(start_s, bars[-1].end_s + STOP_S)
                bars.append(PlayedBar(written.bar, written.step, start_s, start_s))
            reached = reached if straggles else written.start
        if note.label == Label.MELODY:
            graces_from_s = None
        elif graces_from_s is None and (note.label == Label.GRACE or note.duration_s < _SLIP_S):
            graces_from_s = note.onset_s
        if bars:
            bars[-1].end_s = max(bars[-1].end_s, note.end_s)
    return bars


def _times(tune: Tune, bars: list[PlayedBar]) -> list[TimeThrough]:
    times, tries = [TimeThrough([bars[0]])], Counter([bars[0].step])
    for before, bar in pairwise(bars):
        first, back = times[-1].bars[0].step, before.step - bar.step
        round_again = before.step == tune.notes[-1].step and bar.step <= first
        begun_again = back >= _FEWEST_BARS and bar.step <= first + 1
        if back >= 0 and (round_again or begun_again or tries[bar.step] >= _MOST_TRIES):
            times.append(TimeThrough([]))
            tries.clear()
        times[-1].bars.append(bar)
        tries[bar.step] += 1
    return times


def between(items: list[T], start_s: float, end_s: float) -> list[T]:
    """Return the items from `start_s` up to but not including `end_s`. They must be in order of their `time_s`."""
    return items[bisect_left(items, start_s, key=_TIME) : bisect_left(items, end_s, key=_TIME)]
