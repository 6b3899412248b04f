"""Link notes into music streams, and name each stream by the evidence of all its notes.

The links weigh Kashino and Murase's three factors: the interval, the likeness of timbre, and the part's place among the
others. They link each note once. We keep a beam of ways to link them all, and decide a note only after a delay. Streams
have no names of their own: each keeps its likelihood under every template, so later notes can correct earlier ones.
"""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

import numpy as np

from livecoach.audio.ensemble.partials import Tone
from livecoach.audio.ensemble.pitches import Found
from livecoach.audio.ensemble.timbre import Timbre, ToneMeasurement, reading_of
from livecoach.music.template import Template

BEAM, BEAM_LOG_ODDS = 24, 20.0
"""The beam keeps at most this many ways of linking the notes, and none further than this behind the best. Chosen."""
TIMBRE_WEIGHT = 0.7
"""Timbre's evidence is scaled by this, since partials are not as independent as their model says. Chosen."""
STEP_SEMITONES, LEAP_SHARE = 2.2, 0.25
"""A line moves by about this many semitones, but this share of its moves leap to anywhere in its register. Chosen."""
INTERVAL_FORGOTTEN_S = 2.0
"""Over a rest of about this length, the last note ceases to predict the next. Chosen."""
REGISTER_SEMITONES, CHORD_REGISTER_SEMITONES = 4.5, 9.0
"""The spread of a part about its middle, for a line and for an instrument that plays chords. Chosen."""
REGISTER_NOTES = 20
"""A part's middle is the mean of about this many of its latest notes. Chosen."""
MIDDLE_SHARE, MIDDLE_SPREAD_SHARE = 0.42, 0.13
"""A part's middle is expected this share of the way up its compass, give or take the second share. Chosen."""
LEAST_COMPASS_SEMITONES = 24
"""A template learnt from a narrower range is expected to play this widely. Chosen."""
FIRST_PITCH_ODDS, LEAST_PITCH_ODDS = 0.05, 3e-4
"""The likelihood of a stream's first pitch, and the least for any later pitch, however far from the part. Chosen."""
BEYOND_COMPASS_LOG_ODDS, MOST_BEYOND_SEMITONES = -2.0, 4
"""The log odds added for each semitone that a note lies outside the compass, up to this many. Chosen."""
OVERLAP_S, OVERLAP_LOG_ODDS_PER_S, MOST_OVERLAP_S = 0.06, -45.0, 0.25
"""A line's note may overlap the next by OVERLAP_S at no cost.

Each further second adds these log odds, for up to MOST_OVERLAP_S. Chosen.
"""
JOINED_S, REST_LOG_ODDS = 0.2, -2.5
"""A note mostly follows the last within about this time. Coming in after a rest is this much less likely. Chosen."""
CHORD_LOG_ODDS = -1.5
"""Each note of an instrument that plays chords has these log odds, whatever its overlap or rest. Chosen."""
NOBODY_LOG_ODDS, NOBODY_LOG_ODDS_PER_EVIDENCE, LEAST_NOBODY_LOG_ODDS = -1.0, -0.1, -14.0
"""The log odds that a note was never played: their base, their fall with its evidence, and their floor. Chosen."""


@dataclass(frozen=True, eq=False)
class _Stream:
    timbre: Timbre
    scores: np.ndarray
    """The log likelihood of the stream's notes under each template."""
    last: Found | None = None
    middle: float = 0.0
    notes: int = 0

    def register_with(self, note: Found) -> tuple[float, int]:
        """The stream's middle pitch after one more note, and how many notes that mean rests on."""
        notes = min(self.notes + 1, REGISTER_NOTES)
        return self.middle + (note.midi - self.middle) / notes, notes

    def extended(self, note: Found, reading: ToneMeasurement, scores: np.ndarray) -> "_Stream":
        return _Stream(self.timbre.adapted(reading), scores, note, *self.register_with(note))


class _Way(NamedTuple):
    streams: tuple[_Stream, ...]
    unplayed: float
    """The log likelihood of the notes that this way gives to nobody."""
    choices: tuple[int | None, ...]
    """The stream of each undecided note."""


def _bell(distance: float | np.ndarray, spread: np.ndarray) -> np.ndarray:
    return np.asarray(np.exp(-0.5 * (distance / spread) ** 2) / (spread * math.sqrt(math.tau)))


class Streams:
    def __init__(self, templates: Sequence[Template]) -> None:
        count = len(templates)
        self._lowest = np.array([each.lowest for each in templates])
        self._highest = np.array([each.highest for each in templates])
        self._chords = np.array([each.chords for each in templates])
        self._spreads = np.where(self._chords, CHORD_REGISTER_SEMITONES, REGISTER_SEMITONES)
        self._namings = np.array(list(permutations(range(count))))
        self._ways = [_Way((_Stream(Timbre.of(templates), np.zeros(count)),) * count, 0.0, ())]
        self.undecided: deque[Found] = deque()

    def push(self, note: Found, tone: Tone) -> None:
        """Take the next note. Notes come in the order of their onsets."""
        reading = reading_of(tone)
        streams = {stream for way in self._ways for stream in way.streams}
        fits = {stream: self._fit(stream, note, reading) for stream in streams}
        scores = {stream: stream.scores + fits[stream] + self._timing(stream, note) for stream in streams}
        nobody = max(LEAST_NOBODY_LOG_ODDS, NOBODY_LOG_ODDS + NOBODY_LOG_ODDS_PER_EVIDENCE * note.evidence)
        options: list[tuple[float, _Way, int | None, float]] = []
        for way in self._ways:
            before = [stream.scores for stream in way.streams]
            totals = self._totals(before)
            naming = self._namings[totals.argmax()]
            unplayed = way.unplayed + nobody + max(fits[stream][name] for stream, name in zip(way.streams, naming))
            options.append((totals.max() + unplayed, way, None, unplayed))
            for at, stream in enumerate(way.streams):
                if stream not in way.streams[:at]:  # streams with no notes yet are all alike
                    total = self._totals([*before[:at], scores[stream], *before[at + 1 :]]).max()
                    options.append((total + way.unplayed, way, at, way.unplayed))
        options.sort(key=lambda option: -option[0])
        kept = [option for option in options[:BEAM] if option[0] > options[0][0] - BEAM_LOG_ODDS]
        chosen = {way.streams[at] for _, way, at, _ in kept if at is not None}
        longer = {stream: stream.extended(note, reading, scores[stream]) for stream in chosen}
        self._ways = [
            _Way(tuple(longer[s] if i == at else s for i, s in enumerate(way.streams)), unplayed, (*way.choices, at))
            for _, way, at, unplayed in kept
        ]
        self.undecided.append(note)

    def decide(self) -> tuple[Found, int | None]:
        """The oldest undecided note, and which template played it, if any did."""
        best = self._ways[0]
        at, naming = best.choices[0], self._namings[self._totals([each.scores for each in best.streams]).argmax()]
        self._ways = [way._replace(choices=way.choices[1:]) for way in self._ways if way.choices[0] == at]
        return self.undecided.popleft(), None if at is None else int(naming[at])

    def _totals(self, scores: list[np.ndarray]) -> np.ndarray:
        """The streams' total score under each way of assigning templates to them."""
        return np.asarray(np.array(scores)[np.arange(len(scores)), self._namings].sum(axis=1))

    def _fit(self, stream: _Stream, note: Found, reading: ToneMeasurement) -> np.ndarray:
        """How well the note's timbre and pitch suit the stream, under each template."""
        beyond = np.maximum(self._lowest - note.midi, note.midi - self._highest).clip(0, MOST_BEYOND_SEMITONES)
        timbre = TIMBRE_WEIGHT * stream.timbre.log_likelihoods(reading)
        placing = self._placing(*stream.register_with(note)) - self._placing(stream.middle, stream.notes)
        return np.asarray(timbre + placing + np.log(self._pitch_odds(stream, note)) + BEYOND_COMPASS_LOG_ODDS * beyond)

    def _placing(self, middle: float, notes: int) -> np.ndarray:
        """The log odds of a part with this middle. It counts once, however long the part."""
        compass = np.maximum(self._highest - self._lowest, LEAST_COMPASS_SEMITONES)
        expected = (self._lowest + self._highest) / 2 + (MIDDLE_SHARE - 0.5) * compass
        spread = (MIDDLE_SPREAD_SHARE * compass) ** 2 + self._spreads**2 / max(1, notes)
        return np.asarray(-0.5 * (middle - expected) ** 2 / spread * bool(notes))

    def _pitch_odds(self, stream: _Stream, note: Found) -> np.ndarray:
        if not stream.last:
            return np.full(len(self._chords), FIRST_PITCH_ODDS)
        anywhere = _bell(note.midi - stream.middle, self._spreads * math.sqrt(1 + 1 / stream.notes)) + LEAST_PITCH_ODDS
        step = math.exp(-abs(note.midi - stream.last.midi) / STEP_SEMITONES) / (2 * STEP_SEMITONES)
        rest_s = max(0.0, note.onset_s - stream.last.end_s)
        share = (1 - LEAP_SHARE) * math.exp(-rest_s / INTERVAL_FORGOTTEN_S) * ~self._chords
        return np.asarray(share * step + (1 - share) * anywhere)

    def _timing(self, stream: _Stream, note: Found) -> np.ndarray:
        """The log odds of the note's timing, under each template.

        A player of one line ends a note to begin the next.
        """
        if not stream.last:
            return np.full(len(self._chords), REST_LOG_ODDS)
        overlap_s = min(stream.last.end_s, note.end_s + OVERLAP_S) - note.onset_s
        if overlap_s > 0:
            line = OVERLAP_LOG_ODDS_PER_S * min(MOST_OVERLAP_S, max(0.0, overlap_s - OVERLAP_S))
        else:
            line = REST_LOG_ODDS * (1 - math.exp(-((overlap_s / JOINED_S) ** 2)))
        return np.where(self._chords, CHORD_LOG_ODDS, line)
