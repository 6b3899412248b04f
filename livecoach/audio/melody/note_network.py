"""The evidence for each pitch's attack, sustain and release: a small causal network, the same for every pitch."""

import math
from dataclasses import dataclass

import numpy as np

from livecoach.audio.melody.pitch_spectra import PITCHES, SEEN_FROM, PitchSpectra

ATTACK, SUSTAIN, RELEASE, ABSENT = range(4)
PHASES = len((ATTACK, SUSTAIN, RELEASE))
TAPS = 3
"""How many frames a layer looks at: the latest, and others at even steps before it. Chosen."""
BATCH_SAMPLES = 4000
"""How much sound goes through the network at once, which keeps its work in the processor's cache. Chosen."""
RISE_FRAMES = 2
"""The network marks a note as it reaches half strength, and so is moved this much earlier. Measured on sound fonts:
it is 1 to 4 frames after the key goes down."""
MOST_CERTAINTY = 0.99
"""The highest certainty of any note picked out of sound. Chosen."""
CERTAINTY_LOG_ODDS = 20
"""Doubt in a note falls by a factor of e for each step of this size in its evidence. Chosen."""


@dataclass(frozen=True)
class NoteModel:
    """The network's weights, and `stay`, the self-loop of each phase."""

    entry: np.ndarray
    """The first layer's weights, as features by channels."""
    entry_bias: np.ndarray
    """The first layer's biases, as pitches by channels: all that the network knows of how high a pitch is."""
    layers: np.ndarray
    """The hidden weights, as layers by taps, oldest first, by channels by channels.

    Each layer adds its output to its input.
    """
    layer_biases: np.ndarray
    steps: tuple[int, ...]
    """The frames between each layer's taps."""
    output: np.ndarray
    output_bias: np.ndarray
    ahead_frames: int
    """How much later sound the network hears before it speaks of a frame."""
    stay: np.ndarray


class PitchOdds:
    """Takes sound at the spectra's rate, and gives log odds against the pitch being absent."""

    def __init__(self, model: NoteModel) -> None:
        self._model, self._spectra = model, PitchSpectra()
        channels = model.entry.shape[1]
        self._past = [np.zeros(((TAPS - 1) * step * PITCHES, channels), np.float32) for step in model.steps]
        self._too_early = model.ahead_frames + RISE_FRAMES

    def push(self, samples: np.ndarray) -> np.ndarray:
        """Return log odds as frames by pitches by phases, for the frames that have now been heard beyond."""
        odds = [np.zeros((0, PITCHES, PHASES), np.float32)]
        for start in range(0, len(samples), BATCH_SAMPLES):
            rows = self._spectra.push(samples[start : start + BATCH_SAMPLES])
            if len(rows):
                odds.append(self._log_odds(rows)[self._too_early :])
                self._too_early = max(0, self._too_early - len(rows))
        return np.concatenate(odds)

    def _log_odds(self, rows: np.ndarray) -> np.ndarray:
        model, count = self._model, len(rows) * PITCHES
        entered = (rows.take(SEEN_FROM, axis=1).reshape(count, -1) @ model.entry).reshape(len(rows), PITCHES, -1)
        hidden = np.maximum(0, entered + model.entry_bias).reshape(count, -1)
        for layer, (taps, bias, step) in enumerate(zip(model.layers, model.layer_biases, model.steps)):
            known = np.concatenate((self._past[layer], hidden))
            self._past[layer] = known[count:]
            change = sum((known[tap * step * PITCHES :][:count] @ taps[tap] for tap in range(TAPS)), bias)
            hidden = hidden + np.maximum(0, change)
        scores = (hidden @ model.output + model.output_bias).reshape(len(rows), PITCHES, -1)
        return np.asarray(scores[..., :ABSENT] - scores[..., ABSENT:])


def certainty(evidence: float) -> float:
    """The certainty that a note was played, from its log odds summed over its frames."""
    return MOST_CERTAINTY * (1 - math.exp(-max(0.0, evidence) / CERTAINTY_LOG_ODDS))
