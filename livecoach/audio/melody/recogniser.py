"""The sound of any single line to notes, after Salcedo et al.

Each pitch has attack, sustain and release states, passed through in order; any note or silence may follow any other.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from livecoach.audio.melody.note_network import ATTACK, PHASES, RELEASE, SUSTAIN, NoteModel, PitchOdds, certainty
from livecoach.audio.melody.pitch_spectra import HOP_S, LOWEST, PITCHES, Resampler
from livecoach.music.note import Note, NoteStart

_SILENT = PHASES * PITCHES
"""The number of the silent state. Any other state is its pitch, counted from LOWEST, times PHASES, plus its phase."""
_IMPOSSIBLE, _SURELY_ABSENT = -1e9, -100.0

LAG_FRAMES = 6
"""How long a frame waits to be decided. Chosen."""
NEW_NOTE_LOG_ODDS = -7.0
"""The log odds of starting a note. Chosen."""
FLUSH_S = 1 / 3
"""This much silence is added at the end to bring out the last note. Chosen."""
OPENING_LOG_ODDS = 80.0
"""The evidence that opens a phrase. A spoken vowel may pass for a brief note, but seldom for this much. Chosen."""
JOINED_S = 0.15
"""Until a phrase has opened, a gap longer than this discards the evidence so far. Chosen."""
PAUSE_S = 1.0
"""After this long with no note, a phrase must be opened again. Chosen."""


class _Frame(NamedTuple):
    """A frame that is not yet decided. Its arrays are pitches by phases."""

    entered: np.ndarray
    """Which states were best reached from the one before, and not by staying."""
    origin: int
    """The state from which silence, or a new note, was best reached."""
    odds: np.ndarray


class _Gate:
    """Holds back the start of a phrase until it is surely music, and drops it if it never is."""

    def __init__(self) -> None:
        self.held: list[Note | NoteStart] = []
        self._evidence, self._sounded_s = 0.0, -math.inf

    def push(self, now_s: float, heard: list[Note | NoteStart], odds: float | None) -> list[Note | NoteStart]:
        """Take one frame: what began or ended in it, and its odds if a note sounds."""
        self.held += heard
        if odds is not None:
            self._evidence, self._sounded_s = self._evidence + max(0.0, odds), now_s
        is_open = self._evidence >= OPENING_LOG_ODDS
        passed, self.held = (self.held, []) if is_open else ([], self.held)
        if now_s - self._sounded_s > (PAUSE_S if is_open else JOINED_S):
            self.held, self._evidence = [], 0.0
        return passed


class ChromaticRecogniser:
    reading = None

    def __init__(self, rate: int, model: NoteModel) -> None:
        self._rate, self._resampler, self._network = rate, Resampler(rate), PitchOdds(model)
        self._stay, self._leave = np.log(model.stay), np.log(1 - model.stay)
        self._scores, self._silence = np.full((PITCHES, PHASES), _IMPOSSIBLE), 0.0
        self._trail: deque[_Frame] = deque()
        self._decided = 0
        self._note: NoteStart | None = None
        self._state, self._evidence = _SILENT, 0.0
        self._gate = _Gate()

    @property
    def certain_until_s(self) -> float:
        return self._gate.held[0].onset_s if self._gate.held else self._decided * HOP_S

    def push(self, samples: np.ndarray) -> list[Note | NoteStart]:
        return self._decode(self._network.push(self._resampler.push(samples)))

    def _decode(self, frames: np.ndarray) -> list[Note | NoteStart]:
        heard: list[Note | NoteStart] = []
        for odds in frames:
            self._advance(odds)
            if len(self._trail) > LAG_FRAMES:
                heard += self._decide()
        return heard

    def finish(self) -> list[Note | NoteStart]:
        heard = self.push(np.zeros(int(self._rate * FLUSH_S), np.float32))
        return heard + self._decode(np.full((LAG_FRAMES + PHASES, PITCHES, PHASES), _SURELY_ABSENT))

    def _advance(self, odds: np.ndarray) -> None:
        """One step of Viterbi."""
        ended = int(self._scores[:, RELEASE].argmax())
        end_score = float(self._scores[ended, RELEASE] + self._leave[RELEASE])
        to_silence = end_score > self._silence
        self._silence = max(self._silence, end_score)
        staying, entering = self._scores + self._stay, np.empty((PITCHES, PHASES))
        entering[:, ATTACK] = self._silence + NEW_NOTE_LOG_ODDS
        entering[:, SUSTAIN:] = self._scores[:, :RELEASE] + self._leave[:RELEASE]
        self._scores = np.maximum(staying, entering) + odds
        self._trail.append(_Frame(entering > staying, PHASES * ended + RELEASE if to_silence else _SILENT, odds))

    def _oldest_state(self) -> int:
        """Trace the best path back to the oldest undecided frame."""
        state = int(self._scores.argmax()) if self._scores.max() > self._silence else _SILENT
        for frame in reversed(list(self._trail)[1:]):
            if state == _SILENT:
                state = frame.origin
            elif frame.entered.flat[state]:
                state = frame.origin if state % PHASES == ATTACK else state - 1
        return state

    def _decide(self) -> list[Note | NoteStart]:
        heard: list[Note | NoteStart] = []
        state, now_s = self._oldest_state(), self._decided * HOP_S
        frame = self._trail.popleft()
        (pitch, phase), (last_pitch, last_phase) = divmod(state, PHASES), divmod(self._state, PHASES)
        if pitch != last_pitch or (last_phase, phase) == (RELEASE, ATTACK):
            if self._note:
                onset_s = self._note.onset_s
                heard.append(Note(onset_s, now_s - onset_s, self._note.midi, certainty=certainty(self._evidence)))
            self._note, self._evidence = None if state == _SILENT else NoteStart(now_s, LOWEST + pitch), 0.0
            heard += [self._note] if self._note else []
        odds = float(frame.odds.flat[state]) if self._note else None
        self._state, self._decided, self._evidence = state, self._decided + 1, self._evidence + (odds or 0)
        return self._gate.push(now_s, heard, odds)
