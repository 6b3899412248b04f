"""Templates, and how they adapt to a recording.

A partial's level is a sum of terms: the instrument's resonance at that frequency, a term for the partial's number in
that register, and a gain. A template holds those terms. Kashino and Murase fit a filter to each template afresh for
every note. Here the resonance is that filter, and a Kalman filter carries it from note to note, so that what one clear
note showed of this player in this room helps with the next.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from livecoach.audio.ensemble.partials import LONGEST_S, Tone
from livecoach.music.template import NUMBERED_PARTIALS, REGISTERS, RESONANCES, Template

BROAD_DB, BROAD_SEMITONES = 3.5, 20.0
"""How far a player's resonance may differ from the template's, over about this span. Chosen."""
NARROW_DB, NARROW_SEMITONES = 3.0, 4.0
"""How far a player's single peaks of resonance may differ from the template's, over about this span. Chosen."""
PARTIAL_DB, REGISTER_DB, REGISTER_SEMITONES = 2.0, 2.0, 8.0
"""How far a numbered partial may differ from the template's: throughout, and in a register of this span. Chosen."""
GAIN_DB, TILT_DB = 30.0, 3.0
"""How far the whole level may differ from the template's, and its slope per octave above the fundamental. Chosen."""
USUAL_LEVEL_DB = -30.0
"""A template's strongest partials are first looked for at this level, relative to full scale. Chosen."""
WOBBLE, FADING_DB = 0.7, 2.5
"""How far a player's wobble and fading may differ from the template's. Chosen."""
NOTE_GAIN_DB, NOTE_TILT_DB, NOTE_PARTIAL_DB, NOTE_WOBBLE, NOTE_FADING_DB = 4.0, 1.5, 5.5, 0.6, 3.0
"""How far one note may differ from its player's others. Chosen."""
COVERED_DB = 35.0
"""The further doubt in a partial that is surely covered. Chosen."""
FREEDOM = 40.0
"""The degrees of freedom of the Student's t by which a tone is scored, so that one odd note counts for less. Chosen."""
DRIFT_SHARE = 0.002
"""Each note moves the doubt this share of the way back to what it was at first, since players move. Chosen."""
LEARNING_FREEDOM = 4.0
"""A new template may lie this many times as far from a flat one as a player does from their template. Chosen."""


def _between(places: np.ndarray, knots: range) -> np.ndarray:
    """A row for each place, of the weights that interpolate between the knots."""
    return np.asarray(np.maximum(0, 1 - np.abs(places.clip(knots[0], knots[-1])[:, None] - knots) / knots.step))


def _smooth(knots: range, spread: float, span: float) -> np.ndarray:
    return np.asarray(spread**2 * np.exp(-0.5 * (np.subtract.outer(knots, knots) / span) ** 2))


@cache
def _first_doubt() -> np.ndarray:
    """The covariance of a player's terms about their template's, in the order of `_terms`."""
    resonance = _smooth(RESONANCES, BROAD_DB, BROAD_SEMITONES) + _smooth(RESONANCES, NARROW_DB, NARROW_SEMITONES)
    partial = PARTIAL_DB**2 + _smooth(REGISTERS, REGISTER_DB, REGISTER_SEMITONES)
    rest = np.diag(np.square((TILT_DB, WOBBLE, FADING_DB)))
    return np.asarray(block_diag(resonance + GAIN_DB**2, *[partial] * NUMBERED_PARTIALS, rest))


def _terms(template: Template) -> np.ndarray:
    rest = template.tilt_db, template.wobble, template.fading_db
    return np.concatenate((template.resonance_db, *template.partials_db, rest))


class ToneMeasurement(NamedTuple):
    """A tone as a linear measurement of the terms."""

    values: np.ndarray
    design: np.ndarray
    noise: np.ndarray


def reading_of(tone: Tone) -> ToneMeasurement:
    count = len(tone.levels_db)
    octaves = np.log2(np.arange(1, count + 1))
    numbered = np.kron(np.eye(count, NUMBERED_PARTIALS), _between(np.array([tone.midi]), REGISTERS))
    design = np.hstack((_between(tone.midi + 12 * octaves, RESONANCES), numbered, octaves[:, None]))
    tilts = NOTE_TILT_DB * (octaves - octaves.mean())
    noise = NOTE_GAIN_DB**2 + np.outer(tilts, tilts) + np.diag(NOTE_PARTIAL_DB**2 + (COVERED_DB * tone.covered) ** 2)
    in_time = np.diag(np.square((NOTE_WOBBLE, NOTE_FADING_DB))) * (LONGEST_S / tone.length_s) ** 2
    values = np.append(tone.levels_db - USUAL_LEVEL_DB, (tone.wobble, tone.fading_db))
    return ToneMeasurement(values, block_diag(design, np.eye(2)), block_diag(noise, in_time))


@dataclass(frozen=True)
class Timbre:
    """What is believed of one player's sound: a column of terms for each template that may be theirs."""

    terms: np.ndarray
    doubt: np.ndarray

    @classmethod
    def of(cls, templates: Sequence[Template]) -> "Timbre":
        return cls(np.column_stack([_terms(each) for each in templates]), _first_doubt())

    def _surprise(self, reading: ToneMeasurement) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        shared = reading.design @ self.doubt
        return reading.values[:, None] - reading.design @ self.terms, shared, shared @ reading.design.T + reading.noise

    def log_likelihoods(self, reading: ToneMeasurement) -> np.ndarray:
        """The log likelihood of the tone, under each template as it has adapted so far."""
        errors, _, spread = self._surprise(reading)
        distances = (errors * np.linalg.solve(spread, errors)).sum(axis=0)
        return np.asarray(-(np.linalg.slogdet(spread)[1] + (FREEDOM + len(errors)) * np.log1p(distances / FREEDOM)) / 2)

    def adapted(self, reading: ToneMeasurement, drift_share: float = DRIFT_SHARE) -> "Timbre":
        errors, shared, spread = self._surprise(reading)
        gain = np.linalg.solve(spread, shared).T
        doubt = self.doubt - gain @ shared
        doubt = (doubt + doubt.T) / 2
        return Timbre(self.terms + gain @ errors, doubt + drift_share * (_first_doubt() - doubt))


def learn(tones: Iterable[Tone], lowest: int, highest: int) -> Template:
    """A template from one instrument's tones. Its level is set aside, since another microphone will hear it."""
    timbre = Timbre(np.zeros((len(_first_doubt()), 1)), LEARNING_FREEDOM**2 * _first_doubt())
    tones = list(tones)
    level_db = np.mean([tone.levels_db.max() for tone in tones])
    for tone in tones:
        levelled = tone._replace(levels_db=tone.levels_db - level_db + USUAL_LEVEL_DB)
        timbre = timbre.adapted(reading_of(levelled), drift_share=0)
    resonance, partials, rest = np.split(timbre.terms[:, 0].round(1), (len(RESONANCES), -3))
    tilt_db, wobble, fading_db = rest.tolist()
    return Template(
        lowest=lowest,
        highest=highest,
        chords=False,
        resonance_db=tuple(resonance.tolist()),
        partials_db=tuple(map(tuple, partials.reshape(NUMBERED_PARTIALS, -1).tolist())),
        tilt_db=tilt_db,
        wobble=wobble,
        fading_db=fading_db,
    )
