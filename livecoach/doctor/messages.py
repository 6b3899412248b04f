"""What an instrument sends, measured from its messages alone."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from livecoach import pipeline
from livecoach.engine.config import EngineConfig
from livecoach.engine.pipes.low_a import LowAFinder
from livecoach.events import LabelledNote
from livecoach.midi.drones import PLAYED_OVER_S
from livecoach.music.note import CHANNEL_PRESSURE, CONTROL_CHANGE, KEY_PRESSURE, PITCH_BEND, Message
from livecoach.review.analysis import Analysis

FINEST_GRAIN_S, COARSEST_GRAIN_S = 0.002, 0.06
"""The range of timing grids that are looked for. Bluetooth's packets come every 7.5 to 30 ms. Chosen."""
FEWEST_INTERVALS = 20
"""With fewer intervals than this, chance alone would fit some grid. Chosen."""
_FEWEST_STEPS = 6
"""The intervals must have this many different lengths, in steps, or the grid may be only the rhythm. Chosen."""
_MOST_INTERVALS, _LONGEST_INTERVAL_S = 300, 1.0
_GRID_STEP_HZ = 0.05
_ON_THE_GRID = 0.75
"""A grid fits if the mean cosine of the intervals' phases is above this: 1 is perfect, and 0 is no fit. Chosen."""
_SAME_MOMENT_S = 0.001
_NOTES_OVER_A_DRONE = 3
_FIRST_MODE_CONTROLLER = 120
_BEND_CENTRE = 8192


class HeardPress(NamedTuple):
    """One note as it was sent, from its note-on to its note-off."""

    onset_s: float
    end_s: float | None
    """When the note-off came, or None if it never did."""
    midi: int
    channel: int
    """The channel is counted from 1, as manuals do."""
    velocity: int
    overlaps: bool = False
    """Whether its note-off came after the next note-on, if only in order and not in time."""


class NoteChanges(NamedTuple):
    """How one note gives way to the next."""

    total: int
    overlaps_s: list[float]
    """The length of each overlap, where the new note was sent before the old one's end."""
    unended: int
    """The number of changes in which the old note was never ended."""

    @property
    def held_together(self) -> int:
        return sum(overlap_s > PLAYED_OVER_S for overlap_s in self.overlaps_s)


class Grain(NamedTuple):
    intervals: int
    step_s: float | None
    """The step of the coarsest grid that the times fall on, if there is one."""


@dataclass(frozen=True)
class Examination:
    messages: int
    presses: list[HeardPress]
    """The notes that were sent, without the drones."""
    drones: list[HeardPress]
    notes: list[LabelledNote]
    """The notes as the coach hears them."""
    low_a: int | None
    """Low A's MIDI number, or None if the notes leave any doubt of it."""
    changes: NoteChanges
    doubled: int
    """The number of notes that were sent again at the same moment."""
    bends: list[float]
    """Each pitch bend, as a share of the wheel's reach from -1 to 1."""
    notes_by_bend: int
    grain: Grain
    others: Counter[str]


def examine(messages: Sequence[Message], config: EngineConfig) -> Examination:
    notes = Analysis(config.instrument, pipeline.run(messages, replace(config, tune=None))).notes
    sent = _presses(messages)
    heard = {note.midi for note in notes}
    drones = [press for press in sent if press.midi not in heard and _is_played_over(press, sent)]
    presses = [press for press in sent if press not in drones]
    bends = [_bend(message) for message in messages if message.kind == PITCH_BEND and message.has_two_values]
    onsets_s = {press.onset_s for press in presses}
    return Examination(
        messages=len(messages),
        presses=presses,
        drones=drones,
        notes=notes,
        low_a=_low_a(notes, config) if config.instrument.scale else None,
        changes=_changes(presses),
        doubled=sum(a.midi == b.midi and b.onset_s - a.onset_s < _SAME_MOMENT_S for a, b in pairwise(presses)),
        bends=bends,
        notes_by_bend=sum(note.onset_s not in onsets_s for note in notes) if bends else 0,
        grain=_grain([note.onset_s for note in notes]),
        others=Counter(name for message in messages if (name := _other_name(message))),
    )


def _presses(messages: Sequence[Message]) -> list[HeardPress]:
    presses: list[HeardPress] = []
    down: dict[tuple[int, int], list[int]] = {}
    for message in messages:
        if message.starts_note:
            _, midi, velocity = message.data
            down.setdefault((message.channel, midi), []).append(len(presses))
            presses.append(HeardPress(message.time_s, None, midi, message.channel + 1, velocity))
        elif message.ends_note and (held := down.get((message.channel, message.data[1]))):
            # A note sent again just before its own end is the later one; an older one has lost its note-off.
            is_repeat = len(held) > 1 and message.time_s - presses[held[-1]].onset_s < _SAME_MOMENT_S
            at = held.pop(-2 if is_repeat else -1)
            presses[at] = presses[at]._replace(end_s=message.time_s, overlaps=at < len(presses) - 1)
    return presses


def _is_played_over(press: HeardPress, presses: list[HeardPress]) -> bool:
    end_s = float("inf") if press.end_s is None else press.end_s
    return sum(press.onset_s < other.onset_s < end_s for other in presses) >= _NOTES_OVER_A_DRONE


def _low_a(notes: list[LabelledNote], config: EngineConfig) -> int | None:
    finder = LowAFinder(config.priors)
    for note in notes:
        finder.hear(note.midi)
    return finder.low_a if finder.sure else None


def _changes(presses: list[HeardPress]) -> NoteChanges:
    """Measure the changes of note. The last note is left out, since listening may have stopped in the middle of it."""
    pairs = list(pairwise(presses[:-1]))
    ended = [(old, old.end_s - new.onset_s) for old, new in pairs if old.end_s is not None]
    overlaps_s = [overlap_s for old, overlap_s in ended if old.overlaps and overlap_s >= 0]
    return NoteChanges(len(pairs), overlaps_s, len(pairs) - len(ended))


def _bend(message: Message) -> float:
    return ((message.data[2] << 7 | message.data[1]) - _BEND_CENTRE) / _BEND_CENTRE


def _grain(onsets_s: list[float]) -> Grain:
    between = np.diff(onsets_s)
    intervals_s = between[(between > _SAME_MOMENT_S) & (between < _LONGEST_INTERVAL_S)][:_MOST_INTERVALS]
    if len(intervals_s) < FEWEST_INTERVALS:
        return Grain(len(intervals_s), None)
    rates_hz = np.arange(1 / COARSEST_GRAIN_S, 1 / FINEST_GRAIN_S, _GRID_STEP_HZ)
    fits = np.cos(2 * np.pi * np.outer(rates_hz, intervals_s)).mean(axis=1)
    if not len(fitting := np.flatnonzero(fits > _ON_THE_GRID)):
        return Grain(len(intervals_s), None)
    coarsest = fitting[rates_hz[fitting] < 1.5 * rates_hz[fitting[0]]]  # half a step fits as well as a whole one
    rate_hz = float(rates_hz[coarsest[fits[coarsest].argmax()]])
    is_varied = len(set(np.round(intervals_s * rate_hz))) >= _FEWEST_STEPS
    return Grain(len(intervals_s), 1 / rate_hz) if is_varied else Grain(0, None)


def _other_name(message: Message) -> str | None:
    """Name a controller or pressure message.

    Mode messages are left out: an unplugged port makes up its own, to end the notes.
    """
    if message.kind == CONTROL_CHANGE and message.has_two_values and message.data[1] < _FIRST_MODE_CONTROLLER:
        return f"controller {message.data[1]}"
    return "pressure" if message.kind in (KEY_PRESSURE, CHANNEL_PRESSURE) else None
