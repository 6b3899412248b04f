"""What the sound says for and against each of the chanter's notes, frame by frame.

The spectrum is looked at in several *views*, such as without the room's ring, or for what has just risen in it. Each
view is put through a few *sieves* for each note: combs of its harmonics, over parts of the band and slightly mistuned.
Nothing here depends on the level of the sound, and little on the timbre.
"""

import math
from typing import NamedTuple

import numpy as np

from livecoach.audio.chanter import parameters as tuned
from livecoach.audio.chanter.room import Room
from livecoach.audio.frames import TINY, Frames, RecentRows, bell, combs, contrast, rectify
from livecoach.music import chanter

NOTES = len(chanter.DEGREES)
SILENT = NOTES
"""The state that follows the nine degrees."""


class FrameFeatures(NamedTuple):
    of_notes: np.ndarray
    """Each note's own features, as frames by notes by features."""
    shared: np.ndarray
    """Frames by the features that are the same for every note."""
    levels: np.ndarray
    """Each frame's level without the drones."""


class _Window:
    """The spectra through one length of window, their sieves, and the drones' part in them."""

    def __init__(self, rate: float, window_s: float, pitches_hz: np.ndarray) -> None:
        self._rate, self._window_s = rate, window_s
        self.frames = Frames(rate, window_s, tuned.HOP_S, tuned.TOP_HZ, tuned.PADDING, centred=False)
        hertz, self._width_hz = self.frames.hertz, tuned.PEAK_WIDTH_CYCLES / window_s
        self.in_range = hertz > tuned.BOTTOM_LOW_AS * pitches_hz[chanter.LA]
        self._bands = _triangles(hertz, tuned.BANDS_HZ) * self.in_range
        self._contrast = contrast(hertz, tuned.CONTRAST_LOW_AS * pitches_hz[chanter.LA])
        self.spread = _triangles(hertz, tuned.ENVELOPE_HZ)
        """The weights that spread the envelope from its few points to every bin."""
        self.drones = np.zeros(len(hertz), np.float32)
        self.tune(pitches_hz)

    def tune(self, pitches_hz: np.ndarray) -> None:
        hertz = self.frames.hertz
        flat, self.peaks, sharp = (
            combs(pitches_hz * ratio, hertz, self._width_hz, tuned.MISTUNING_SHARE) * self.in_range
            for ratio in tuned.SIEVE_TUNINGS
        )
        harmonics = np.round(hertz / pitches_hz[:, None])
        low = bell(harmonics / tuned.LOW_HARMONICS)
        parts = [self.peaks * band for band in self._bands]
        parts += [flat * low, sharp * low, self.peaks * (harmonics % 2), self.peaks * (harmonics == 1)]
        sieves = [*(_means(np.array(parts, np.float32)) @ self._contrast.T), _means(self.peaks)]
        self._sieves = np.vstack((np.stack(sieves, axis=1).reshape(-1, len(hertz)), _means(self._bands))).T.copy()
        """A column for each sieve of each note, and then one for each band."""

    def sift(self, views: list[np.ndarray], envelope: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Put the views through the sieves.

        Return views by frames by notes by sieves, and views by frames by bands. A view's negative part is ignored.
        """
        scaled = np.stack(views)
        scaled *= 1 / (envelope @ self.spread)
        np.sqrt(rectify(scaled), out=scaled)
        sifted = (scaled.reshape(-1, scaled.shape[2]) @ self._sieves).reshape(*scaled.shape[:2], -1)
        bands = len(self._bands)
        return sifted[..., :-bands].reshape(*scaled.shape[:2], NOTES, -1), sifted[..., -bands:]

    def above_drones(self, spectra: np.ndarray) -> np.ndarray:
        above = rectify(spectra - tuned.DRONES_MARGIN * self.drones)
        return np.asarray(np.sqrt(np.square(above, out=above) @ self.in_range.astype(np.float32)))

    def survey_drones(self, samples: np.ndarray) -> np.ndarray:
        """Find the drones as what several notes all have in common. Return the spectra that they were found in."""
        frames = Frames(self._rate, self._window_s, tuned.DRONE_SURVEY_HOP_S, tuned.TOP_HZ, tuned.PADDING)
        spectra = frames.push(samples)
        stretches = np.array_split(spectra, max(1, len(spectra) // tuned.DRONE_SURVEY_FRAMES))
        self.drones = np.min([stretch.mean(axis=0) for stretch in stretches], axis=0)
        return spectra

    def learn_drones(self, state: int, spectra: np.ndarray) -> None:
        """Learn the drones from between the peaks of a note that has been held for a while."""
        rates = (1 - (1 - tuned.DRONE_RATE) ** len(spectra)) * (self.peaks[state] < tuned.BETWEEN_PEAKS_HEIGHT)
        self.drones += rates * (spectra.mean(axis=0) - self.drones)


def _triangles(hertz: np.ndarray, centres_hz: tuple[float, ...]) -> np.ndarray:
    """Overlapping bands that add up to 1 in every bin."""
    return np.array([np.interp(hertz, centres_hz, row) for row in np.eye(len(centres_hz))], np.float32)


def _means(weights: np.ndarray) -> np.ndarray:
    """Rows that each add up to 1, unless they are all but empty."""
    return np.asarray(weights / np.maximum(weights.sum(axis=-1, keepdims=True), 1), np.float32)


class ChanterFeatures:
    """Turns sound into features. Frame n ends at sample n * hop. No more than a chunk may be pushed at a time."""

    def __init__(self, rate: float, pitches_hz: np.ndarray) -> None:
        window_s = float(np.clip(tuned.WINDOW_CYCLES / pitches_hz[chanter.LA], *tuned.SHORT_WINDOW_RANGE_S))
        self._short, self._long = _Window(rate, window_s, pitches_hz), _Window(rate, tuned.LONG_WINDOW_S, pitches_hz)
        self._pitches_hz = pitches_hz
        self.hop_s = self._short.frames.hop_s
        self.room = Room(len(self._short.drones))
        self._to_envelope = _means(self._long.spread).T
        self._waves, self._shorts = RecentRows(2 * tuned.RISE_FRAMES), RecentRows(tuned.RISE_FRAMES + 1)
        self._longs, self._envelopes = RecentRows(tuned.LONG_RISE_FRAMES), RecentRows(max(tuned.ENVELOPE_FRAMES))
        self._peak = math.log(TINY)
        self._unlearned: list[np.ndarray] = []
        self._spectra = np.zeros((0, len(self._short.drones) + len(self._long.drones)), np.float32)
        self._states = np.zeros(0, int)
        """`_states` and `_spectra` keep the latest frames until their changes of note have been learned from."""

    def tune(self, pitches_hz: np.ndarray) -> None:
        if np.abs(pitches_hz / self._pitches_hz - 1).max() > tuned.RETUNE_SHARE:
            self._pitches_hz = pitches_hz
            self._short.tune(pitches_hz)
            self._long.tune(pitches_hz)

    @property
    def drones_level(self) -> float:
        return float(np.linalg.norm(self._long.drones[self._long.in_range]))

    def survey_drones(self, samples: np.ndarray) -> float:
        """Learn the drones from some of the playing, before any of it is pushed. Return the chanter's level."""
        self._short.survey_drones(samples)
        return float(np.quantile(self._long.above_drones(self._long.survey_drones(samples)), tuned.LEVEL_QUANTILE))

    def push(self, samples: np.ndarray) -> FrameFeatures | None:
        waves, long = self._short.frames.transform(samples), self._long.frames.push(samples)
        if not len(waves):
            return None
        short = np.abs(waves)
        self._unlearned.append(np.hstack((short, long)))
        self._envelopes.push(now := long @ self._to_envelope)
        envelope = np.mean([self._envelopes.ago(frames) for frames in tuned.ENVELOPE_FRAMES], axis=0)
        mean = envelope.mean(axis=1, keepdims=True) + np.float32(TINY)
        envelope += tuned.LEAST_ENVELOPE_SHARE * mean
        sifted = self._short.sift(self._short_views(waves, short), envelope)
        sifted_long = self._long.sift(self._long_views(long), envelope)
        of_notes, of_bands = (np.concatenate(pair) for pair in zip(sifted, sifted_long))
        levels = self._long.above_drones(long)
        count, octaves = len(short), math.log2(self._pitches_hz[chanter.LA] / tuned.MIDDLE_HZ)
        setting = self.room.ring_share**0.5, math.log(self.room.decay_s), octaves
        shared = (
            of_bands.transpose(1, 0, 2).reshape(count, -1),
            np.log10(envelope / mean),
            self._below_peak(np.linalg.norm(now[:, 1:], axis=1))[:, None],
            np.broadcast_to(setting, (count, len(setting))),
        )
        by_note = of_notes.transpose(1, 2, 0, 3).reshape(count, NOTES, -1)
        return FrameFeatures(by_note, np.hstack(shared, dtype="f"), levels)

    def _short_views(self, waves: np.ndarray, short: np.ndarray) -> list[np.ndarray]:
        """The short window's views: without the drones; without the ring too; what has risen; what has fallen; and what
        was not foreseen."""
        self._waves.push(waves)
        self._shorts.push(short)
        before = self._shorts.ago(tuned.RISE_FRAMES)
        # Steady sound, and a room that is still ringing with it, go on turning in phase as they have been.
        turn = self._waves.ago(tuned.RISE_FRAMES) * self._waves.ago(2 * tuned.RISE_FRAMES).conj()
        foreseen = self._waves.ago(tuned.RISE_FRAMES) * turn * (1 / (np.abs(turn) + np.float32(TINY**2)))
        chanter_alone = rectify(short - self._short.drones)
        risen = short - np.maximum(before, self._shorts.ago(tuned.RISE_FRAMES + 1))
        return [chanter_alone, self.room.remove(chanter_alone), risen, before - short, np.abs(waves - foreseen)]

    def _long_views(self, long: np.ndarray) -> list[np.ndarray]:
        """The long window's views: the spectrum as it is, and what has risen in it."""
        self._longs.push(long)
        return [long, long - self._longs.ago(tuned.LONG_RISE_FRAMES)]

    def _below_peak(self, levels: np.ndarray) -> np.ndarray:
        """How far each frame is under the loudest of late, which is slowly forgotten."""
        logs, fallen = np.log(levels + TINY), tuned.PEAK_FALL_PER_FRAME * np.arange(1, len(levels) + 1)
        peaks = np.maximum(self._peak, np.maximum.accumulate(logs + fallen)) - fallen
        self._peak = peaks[-1]
        return np.asarray(np.minimum(peaks - logs, tuned.MOST_BELOW_PEAK) / 2)

    def learn(self, states: list[int]) -> None:
        """Learn the drones and the room, now that it is known what was sounding as the next few frames ended."""
        self._spectra = np.concatenate((self._spectra, *self._unlearned))
        self._states, self._unlearned = np.concatenate((self._states, np.array(states, int))), []
        known, bins = len(self._states), len(self._short.drones)
        changes = np.flatnonzero(np.diff(self._states)) + 1
        starts, last = [0, *changes.tolist()], tuned.RING_AFTER_FRAMES[-1]
        for start, end in zip(starts, [*starts[1:], known]):
            if end - start < tuned.HELD_FRAMES or (state := int(self._states[start])) == SILENT:
                continue
            if len(settled := self._spectra[max(start + tuned.SETTLED_FRAMES, known - len(states)) : end]):
                self._short.learn_drones(state, settled[:, :bins])
                self._long.learn_drones(state, settled[:, bins:])
            if known - len(states) <= end + last < known:
                self._measure_room(end)
        spare = max(0, known - tuned.SETTLED_FRAMES - last)
        self._spectra, self._states = self._spectra[spare:], self._states[spare:]

    def _measure_room(self, end: int) -> None:
        """Measure the room in the bins where the note that ended at `end` stood out, and no note has since."""
        peaks, drones = self._long.peaks, self._long.drones
        spectra = self._spectra[:, -len(drones) :]
        since = set(self._states[end : end + tuned.RING_AFTER_FRAMES[-1] + 1].tolist()) - {SILENT}
        held = spectra[end - 1]
        comb, unused = peaks[self._states[end - 1]], peaks[list(since)].sum(axis=0) < tuned.BETWEEN_PEAKS_HEIGHT
        own = np.flatnonzero(unused & (comb > tuned.ON_PEAK_HEIGHT) & (held > tuned.OVER_DRONES * drones))
        between = np.flatnonzero(unused & (comb < tuned.BETWEEN_PEAKS_HEIGHT))
        if not len(between):
            return
        # What is as loud between the harmonics as on them is not this note's ring.
        before, early, late = (
            float((power[own] - np.maximum(np.interp(own, between, power[between]), drones[own] ** 2)).sum())
            for power in np.square(spectra[[end - 1, *(end + after for after in tuned.RING_AFTER_FRAMES)]])
        )
        if before > tuned.LEAST_OWN_SHARE * float(held @ held) > 0:
            self.room.measure(before, early, late)
