"""Learn which MIDI number is Low A, from the notes played."""

import math

import numpy as np

from livecoach.models.arrays import Floats
from livecoach.models.priors import Priors
from livecoach.music import chanter

EVIDENCE_KEPT = 0.97
"""This share of the evidence outlasts each note, so a chanter that changes key is followed in a few bars. Chosen."""
EVEN_SHARE = 0.5
"""The share of notes expected evenly over the scale; the rest fall as they do in scores. Chosen."""
OFF_SCALE_NATS = math.log(0.002)
"""The log chance of a cross-fingered note. Chosen."""
OUT_OF_RANGE_NATS = math.log(0.0001)
"""The log chance of a note that no chanter has. Chosen."""
ODDITY_NATS = -3.0
"""This log chance is added where a device's odd number is read as the note that it stands for. Chosen."""
KNOWN_LOW_A_NATS = 3.0
"""The head start of each Low A that devices are known to send. Chosen."""
WRITTEN_LOW_A_NATS = 0.3
"""The Low A that scores use has this further head start. Chosen."""
SURE_LEAD_NATS = 7
"""We are sure of a Low A once it has this lead over the next best. Chosen."""
SWITCH_LEAD_NATS = 12
"""Once we are sure, another Low A needs this lead to take over. Chosen."""

_CANDIDATES = range(2, 116)
"""Every Low A whose scale is within MIDI's range."""
_G_SHARP = 11
"""G sharp is this many semitones above Low A."""


class LowAFinder:
    def __init__(self, priors: Priors) -> None:
        counts = [1] * len(chanter.DEGREES)
        for (_, degree, _, _), count in priors.triples.items():
            counts[degree] += count
        self._fits = dict.fromkeys((*chanter.OFF_SCALE, _G_SHARP), OFF_SCALE_NATS)
        for semitones, count in zip(chanter.SEMITONES, counts):
            self._fits[semitones] = math.log(EVEN_SHARE / len(counts) + (1 - EVEN_SHARE) * count / sum(counts))
        self._rows: dict[int, Floats] = {}
        self._prior = np.array([KNOWN_LOW_A_NATS if low_a in chanter.KNOWN_LOW_AS else 0.0 for low_a in _CANDIDATES])
        self._prior[_CANDIDATES.index(chanter.WRITTEN_LOW_A)] += WRITTEN_LOW_A_NATS
        self._evidence = np.zeros(len(_CANDIDATES))
        self.low_a = chanter.WRITTEN_LOW_A
        self.sure = False

    def hear(self, midi: int) -> None:
        if midi not in self._rows:
            self._rows[midi] = np.array([self._fit(midi, low_a) for low_a in _CANDIDATES])
        self._evidence *= EVIDENCE_KEPT
        self._evidence += self._rows[midi]
        odds = self._evidence + self._prior
        best, now = odds.argmax(), _CANDIDATES.index(self.low_a)
        if odds.item(best) > odds.item(now) + (SWITCH_LEAD_NATS if self.sure else 0):
            self.low_a = _CANDIDATES[best]
        self.sure = self.sure or bool(odds[best] - np.partition(odds, -2)[-2] > SURE_LEAD_NATS)

    def _fit(self, midi: int, low_a: int) -> float:
        """The log chance of a note, on a chanter with this Low A."""
        semitones = chanter.semitones_above_low_a(midi, low_a)
        fit = self._fits.get(semitones, OUT_OF_RANGE_NATS)
        return fit if semitones == midi - low_a else fit + ODDITY_NATS
