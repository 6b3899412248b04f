"""Lay a take over another of the same tune, and say where they differ most."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from statistics import median
from typing import NamedTuple

from livecoach.diagnosis.assessment.grade import unjudged
from livecoach.engine.config import EngineConfig
from livecoach.events import LabelledNote
from livecoach.models.expression import pipes as pipe_style
from livecoach.models.expression.aligned import AlignedPassage
from livecoach.music.note import Label
from livecoach.music.places import bar_name
from livecoach.music.tune import Tune
from livecoach.review.analysis import Analysis
from livecoach.review.compare import alignment, differences, dynamics, reference
from livecoach.review.recordings import Recording

REFERENCE = "the reference performance"
MOST_DIFFERENCES, SMALLEST_DIFFERENCE = 4, 0.18
MOST_BARS = 32
FEWEST_NOTES = 16
"""Two takes are called alike only if each has this many notes that can be compared."""
_ROUNDING_S = 0.001
_ONSET = attrgetter("onset_s")


class Stroke(NamedTuple):
    """A note, placed by its share of the bar."""

    start: float
    end: float
    row: int
    name: str
    label: Label


class OverlaidBar(NamedTuple):
    place: str
    mine: list[Stroke]
    theirs: list[Stroke]


@dataclass
class Comparison:
    title: str
    against: str
    differences: list[str]
    dynamics: list[str]
    bars: list[OverlaidBar]
    tune: Tune | None = None
    their_notes: Sequence[LabelledNote] = ()
    """The notes of the other take, if it could be placed in the score."""


def compare(analysis: Analysis, config: EngineConfig, other: Recording | None = None) -> Comparison | None:
    """Compare a take with another recording, or else with the reference performance at the player's tempo.

    Return None if no tune was followed.
    """
    tune, notes = analysis.followed()
    if not tune:
        return None
    against = other.name if other else REFERENCE
    mine = alignment.passages(tune, notes)
    if (reason := unjudged(analysis.summary)) or not mine:
        why = reason or "too little of it could be placed in the score"
        return Comparison(tune.title, against, [f"Your playing is not compared: {why}."], [], [])
    instrument = analysis.instrument
    their_take = other_take(tune, replace(config, instrument=instrument), bpm_of(tune, mine), other)
    their_notes = their_take.notes
    theirs = [] if unjudged(their_take.summary) else alignment.passages(tune, their_notes)
    largest = differences.between(mine, theirs, instrument.family)[:MOST_DIFFERENCES]
    otherwise = _alike(mine, theirs, bool(largest)) if theirs else f"{against} does not seem to be this tune."
    my_bars, their_bars = _bars(tune, mine, notes), _bars(tune, theirs, their_notes)
    shared = [bar for bar in my_bars if bar in their_bars][:MOST_BARS]
    return Comparison(
        title=tune.title,
        against=against,
        differences=[each.text for each in largest if each.size > SMALLEST_DIFFERENCE] or [otherwise],
        dynamics=dynamics.check(mine) if instrument.has_dynamics else [],
        bars=[OverlaidBar(bar_name(tune, tune.bars[bar]), my_bars[bar], their_bars[bar]) for bar in shared],
        tune=tune,
        their_notes=their_notes if theirs else (),
    )


def other_take(tune: Tune, config: EngineConfig, bpm: float | None, other: Recording | None = None) -> Analysis:
    """Analyse a recording, or else the reference performance at `bpm`, without the player's Low A or gracenote size."""
    if other is None:
        performed = reference.perform(tune, config.instrument, config.profile, bpm)
        other = Recording("", list(reference.as_messages(performed, config.instrument)))
    anyone = replace(config.profile, low_a=None, tap_s=None)
    return other.analyse(EngineConfig(anyone, config.priors, config.instrument, tune=tune))


def _alike(mine: list[AlignedPassage], theirs: list[AlignedPassage], is_measured: bool) -> str:
    """Say that no large difference was found. Only timing is compared, and only for notes played as written."""
    notes = min(sum(len(passage.notes) for passage in passages) for passages in (mine, theirs))
    if notes < FEWEST_NOTES or not is_measured:
        return "Too little was played to compare."
    return f"No large difference in timing, over the {notes} notes that could be compared."


def bpm_of(tune: Tune, passages: list[AlignedPassage]) -> float | None:
    paces_s = [pace_s for passage in passages for _, pace_s in differences.paces(passage)]
    return 60 / (median(paces_s) * tune.metre.beat_quarters) if paces_s else None


def _bars(tune: Tune, passages: list[AlignedPassage], notes: list[LabelledNote]) -> dict[int, list[Stroke]]:
    """Each written bar, the first time that it was played whole."""
    bars: dict[int, list[Stroke]] = {}
    in_time_order = sorted(notes, key=_ONSET)
    for passage in passages:
        downbeats = [played for played in passage.notes if tune.notes[played.score_index].written.start == 0]
        for pair in differences.bar_to_bar(tune, downbeats):
            one, other = (tune.notes[played.score_index] for played in pair)
            if other.step == one.step + 1 and one.bar not in bars:
                start_s, end_s = (pipe_style.span_start(passage, p) if tune.fits_chanter else p.onset_s for p in pair)
                if end_s > start_s:
                    bars[one.bar] = _stretched(in_time_order, start_s, end_s)
    return bars


def _stretched(notes: list[LabelledNote], start_s: float, end_s: float) -> list[Stroke]:
    def share(time_s: float) -> float:
        return (time_s - start_s) / (end_s - start_s)

    first, last = (bisect_left(notes, time_s - _ROUNDING_S, key=_ONSET) for time_s in (start_s, end_s))
    return [
        Stroke(max(0.0, share(note.onset_s)), min(1.0, share(note.end_s)), note.row, note.name, note.label)
        for note in notes[first:last]
    ]
