"""The notes of several instruments at once. Each pitch goes through attack, sustain and release on its own."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from livecoach.audio.melody.note_network import ABSENT, ATTACK, PHASES, RELEASE, SUSTAIN, NoteModel, PitchOdds
from livecoach.audio.melody.pitch_spectra import HOP_S, LOWEST, PITCHES

LAG_FRAMES = 15
"""The least time that a frame waits to be decided. Chosen."""
STRIDE_FRAMES = 5
"""Frames are decided this many at a time, which is quicker. Chosen."""
NEW_NOTE_LOG_ODDS = -10.0
"""The log odds of starting a note. Chosen."""
AGAIN_LOG_ODDS = -2.0
"""The log odds of repeating a pitch with no gap, which another player's attack can pass for. Chosen."""
PRESENCE_LOG_ODDS = -0.5
"""These log odds are added to each frame's odds that a pitch is there. Chosen."""
_IMPOSSIBLE = -1e9


@dataclass(eq=False)
class Found:
    """A note as far as it has been heard. Its end is infinite while it sounds."""

    onset_s: float
    midi: int
    end_s: float = math.inf
    evidence: float = 0.0
    """The log odds that the note is there, summed over its frames."""


def _moves(stay: np.ndarray) -> np.ndarray:
    """The log probability of each move between states, indexed by the new state and then the old."""
    moves = np.full((PHASES + 1, PHASES + 1), _IMPOSSIBLE)
    np.fill_diagonal(moves, (*np.log(stay), 0))
    moves[SUSTAIN, ATTACK], moves[RELEASE, SUSTAIN], moves[ABSENT, RELEASE] = np.log(1 - stay)
    moves[ATTACK, ABSENT], moves[ATTACK, RELEASE] = NEW_NOTE_LOG_ODDS, moves[ABSENT, RELEASE] + AGAIN_LOG_ODDS
    return moves


class NoteFinder:
    def __init__(self, model: NoteModel) -> None:
        self._network, self._moves = PitchOdds(model), _moves(model.stay)
        self._scores = np.full((PITCHES, PHASES + 1), _IMPOSSIBLE)
        self._scores[:, ABSENT] = 0
        self._trail: deque[tuple[np.ndarray, np.ndarray]] = deque()
        """For each undecided frame, the state from which each state was best reached, and the frame's odds."""
        self._states = np.full(PITCHES, ABSENT)
        self._sounding: dict[int, Found] = {}
        self._decided = 0

    @property
    def certain_until_s(self) -> float:
        return self._decided * HOP_S

    def push(self, samples: np.ndarray) -> list[Found]:
        """The notes that have begun, in order. Each goes on being brought up to date until it ends."""
        return self.decode(self._network.push(samples))

    def decode(self, frames: np.ndarray) -> list[Found]:
        begun = []
        for odds in np.pad(frames + PRESENCE_LOG_ODDS, ((0, 0), (0, 0), (0, 1))):
            ways = self._scores[:, None, :] + self._moves
            self._scores = ways.max(axis=2) + odds
            self._trail.append((ways.argmax(axis=2), odds))
            if len(self._trail) == LAG_FRAMES + STRIDE_FRAMES:
                for states in self._best_paths()[:STRIDE_FRAMES]:
                    begun += self._decide(states, self._trail.popleft()[1])
        return begun

    def _best_paths(self) -> list[np.ndarray]:
        """Every pitch's state in each undecided frame, oldest first."""
        paths, pitches = [self._scores.argmax(axis=1)], np.arange(PITCHES)
        for origins, _ in list(self._trail)[:0:-1]:
            paths.append(origins[pitches, paths[-1]])
        return paths[::-1]

    def _decide(self, states: np.ndarray, odds: np.ndarray) -> list[Found]:
        again = (states == ATTACK) & (self._states == RELEASE)
        for pitch, note in list(self._sounding.items()):
            if states[pitch] == ABSENT or again[pitch]:
                note.end_s = self.certain_until_s
                del self._sounding[pitch]
        begun = []
        for pitch in np.flatnonzero(states != ABSENT).tolist():
            if pitch not in self._sounding:
                self._sounding[pitch] = Found(self.certain_until_s, LOWEST + pitch)
                begun.append(self._sounding[pitch])
            self._sounding[pitch].evidence += float(odds[pitch, states[pitch]])
        self._states, self._decided = states, self._decided + 1
        return begun
