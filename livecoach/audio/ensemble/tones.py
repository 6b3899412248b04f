"""Sound to notes with their tones, in the order of their onsets."""

from collections import deque

import numpy as np

from livecoach.audio.ensemble import partials
from livecoach.audio.ensemble.partials import Tone
from livecoach.audio.ensemble.pitches import Found, NoteFinder
from livecoach.audio.melody.note_network import NoteModel
from livecoach.audio.melody.pitch_spectra import RATE, Resampler

SHORTEST_S = 0.05
"""A briefer note cannot be told from the noise of another's attack. Chosen."""
KEPT_S = 0.2
"""How much sound, and how many finished notes, are kept from before the next note to be measured. Chosen."""


class Tones:
    def __init__(self, rate: int, model: NoteModel) -> None:
        self._resampler, self._finder = Resampler(rate), NoteFinder(model)
        self._samples, self._dropped = np.zeros(0, np.float32), 0
        self._waiting: deque[Found] = deque()
        self._nearby: list[Found] = []

    @property
    def heard_until_s(self) -> float:
        """How far the starts and ends of notes are known."""
        return self._finder.certain_until_s

    @property
    def given_until_s(self) -> float:
        """Every note that began before this has been given."""
        return self._waiting[0].onset_s if self._waiting else self.heard_until_s

    def push(self, samples: np.ndarray) -> list[tuple[Found, Tone]]:
        samples = self._resampler.push(samples)
        self._samples = np.concatenate((self._samples, samples))
        begun = self._finder.push(samples)
        self._waiting += begun
        self._nearby += begun
        measured = []
        while self._waiting and self._waiting[0].onset_s + partials.LONGEST_S <= self.heard_until_s:
            note = self._waiting.popleft()
            if note.end_s - note.onset_s >= SHORTEST_S:
                others = [each for each in self._nearby if each.midi != note.midi]
                measured.append((note, partials.measure(self._samples, self._dropped / RATE, note, others)))
        self._forget(self.given_until_s - KEPT_S)
        return measured

    def _forget(self, before_s: float) -> None:
        self._nearby = [note for note in self._nearby if note.end_s > before_s]
        count = max(0, int(before_s * RATE) - self._dropped)
        self._samples, self._dropped = self._samples[count:], self._dropped + count
