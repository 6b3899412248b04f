"""Find the chanter in a whole recording before any note of it is named. A recording may hold several, in turn."""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from livecoach.audio.chanter import low_a
from livecoach.audio.chanter import tuning_parameters as tuned
from livecoach.audio.chanter.held_notes import LOW_AS, HeldFrame, HeldNotes
from livecoach.audio.chanter.low_a import PRIOR, Repeats
from livecoach.audio.chanter.scale import Scale
from livecoach.audio.frames import Decimator


def _spells(notes: list[HeldFrame], prior: np.ndarray) -> list[tuple[int, list[HeldFrame]]]:
    """Viterbi's path through LOW_AS, which jumps only at a price. Each place on it, with the notes played there."""
    repeats, odds, firsts = Repeats(), prior, np.zeros(len(LOW_AS), int)
    likeliest = []
    """After each note, the likeliest place, and the first of its notes."""
    for number, note in enumerate(notes):
        afresh = prior + max(0.0, odds.max() - prior.max() - tuned.JUMP_LOG_ODDS)
        firsts = np.where(afresh > odds, number, firsts)
        odds = np.maximum(odds, afresh) + repeats.weight(note.cents) * low_a.evidence(note.cents)
        likeliest.append((best := int(odds.argmax()), int(firsts[best])))
    spells, end = [], len(notes)
    while end:
        place, first = likeliest[end - 1]
        spells.append((place, notes[first:end]))
        end = first
    return spells[::-1]


def _evidence(place: int, notes: list[HeldFrame]) -> float:
    """The evidence that some notes are a chanter's."""
    if not low_a.are_varied(notes, place):
        return -math.inf
    repeats = Repeats()
    return sum(repeats.weight(note.cents) * float(low_a.evidence(note.cents)[place]) for note in notes)


class _Chanter(NamedTuple):
    scale: Scale
    since_s: float
    settled_s: float
    """The time by which the chanter has played enough notes to tell it from its drones."""


def _chanters(notes: list[HeldFrame], prior: np.ndarray) -> Iterator[_Chanter]:
    """Yield each chanter in a recording, in turn. A chanter that has only drifted does not count as a new one."""
    spells = [(place, spell, _evidence(place, spell)) for place, spell in _spells(notes, prior)]
    most = max((evidence for _, _, evidence in spells), default=0.0)
    last, ended_s = -math.inf, 0.0
    for place, spell, evidence in spells:
        if evidence < max(tuned.LEAST_SURVEYED_LOG_ODDS, min(most, tuned.JUMP_LOG_ODDS)):
            continue
        if abs(LOW_AS[place] - last) > tuned.RIVAL_CENTS:
            scale = Scale(float(LOW_AS[place]))
            for note in reversed(spell[: tuned.FORESEEN_NOTES]):
                scale.follow(note.cents)
            since_s = max(ended_s, spell[0].phrase_s)
            settled_s = spell[: tuned.SETTLING_NOTES][-1].time_s
            yield _Chanter(scale, since_s, min(settled_s, since_s + tuned.LONGEST_SETTLING_S))
        last, ended_s = LOW_AS[place], spell[-1].time_s


class Survey:
    """A recording's chanters, found beforehand.

    The survey stands in for `Tuning` when the recording is heard again. Only the held notes are kept, not the sound.
    """

    reading = None
    is_sure = True
    doubted_since_s = math.inf

    def __init__(self, rate: int, blocks: Iterable[np.ndarray]) -> None:
        decimator = Decimator(rate)
        held, notes, drones = HeldNotes(decimator.rate), [], np.zeros(len(LOW_AS))
        for block in blocks:
            new = [each for each in held.push(decimator.push(block)) if each.is_new]
            notes += new
            drones += len(new) * held.drones
        prior = PRIOR + tuned.DRONES_LOG_ODDS * drones / max(1, len(notes))
        self._rate, self._samples = decimator.rate, 0
        self._coming, self._notes = deque(_chanters(notes, prior)), deque(notes)
        self.scale: Scale | None = None
        self.since_s = 0.0

    def push(self, samples: np.ndarray) -> None:
        self._samples += len(samples)
        now_s = self._samples / self._rate
        if self._coming and self._coming[0].since_s <= now_s:
            self.scale, self.since_s = None, self._coming[0].since_s
            if self._coming[0].settled_s <= now_s:
                self.scale = self._coming.popleft().scale
        while self._notes and self._notes[0].time_s <= now_s:
            cents = self._notes.popleft().cents
            if self.scale:
                self.scale.follow(cents, tuned.HELD_FRAMES)

    def finish(self) -> None:
        """Do nothing, since the survey settled everything beforehand."""
