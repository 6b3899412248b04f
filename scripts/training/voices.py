"""Voices to play the training music: sampled instruments, and invented ones.

Two related sound fonts are few timbres, and they join notes as no player does. So half of the music is played by
instruments drawn at random, each with its own resonances, attack, vibrato, breath and way of slurring.
"""

import random
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import soxr

from livecoach.audio.melody.pitch_spectra import HIGHEST, LOWEST, RATE, hertz_of
from livecoach.music.note import Note
from scripts.training.music import CLIP_S
from simulators import synth

SAMPLES = round(CLIP_S * RATE)
CONTROL = 64
"""Samples between the points at which an invented instrument's partials are worked out."""
STRUCK = {0: (36, 96), 1: (36, 96), 4: (40, 88), 6: (40, 86), 11: (52, 89), 12: (48, 90), 15: (48, 86), 24: (40, 84)}
STRUCK |= {25: (40, 84), 26: (40, 84), 27: (40, 84), 32: (34, 60), 46: (40, 92), 105: (48, 84)}
HELD = {19: (45, 88), 20: (45, 88), 21: (48, 88), 22: (58, 92), 40: (55, 100), 41: (48, 84), 42: (36, 76), 43: (34, 60)}
HELD |= {56: (54, 84), 57: (40, 72), 58: (34, 60), 60: (41, 77), 64: (56, 87), 65: (49, 81), 66: (44, 76), 67: (36, 69)}
HELD |= {68: (58, 91), 69: (52, 81), 70: (34, 72), 71: (50, 91), 72: (74, 108), 73: (60, 96), 74: (60, 98)}
HELD |= {75: (60, 96), 78: (70, 106), 79: (60, 96), 109: (60, 84), 110: (55, 93)}
"""General MIDI programs that sound at the pitch asked for, with their ranges."""
DRAWBARS = {17: (48, 88), 18: (48, 88)}
"""Organs with a stop an octave below it."""
_FAVOURED = [*synth.PAPER_INSTRUMENTS.values(), 40, 40, 42, 65, 66, 70, 71, 73]


def fitted(sound: np.ndarray) -> np.ndarray:
    """As long as a clip, and at unit power while it sounds."""
    sound = np.pad(sound[:SAMPLES], (0, max(0, SAMPLES - len(sound))))
    powers = (sound.reshape(-1, RATE // 10) ** 2).mean(axis=1)
    return np.asarray(sound / np.sqrt(np.percentile(powers, 70) + 1e-3 * powers.max() + 1e-20), np.float32)


class Sampled:
    """A sound font's instrument, played faster or slower and transposed back, which moves its resonances."""

    def __init__(self, dice: random.Random, among: Iterable[int] = ()) -> None:
        self._dice, self._program = dice, dice.choice([*among] or [*STRUCK, *HELD, *HELD, *_FAVOURED * 3])
        self.low, self.high = (STRUCK | HELD | DRAWBARS)[self._program]

    def play(self, notes: list[Note], cents: float) -> np.ndarray:
        dice = self._dice
        shift = dice.choice((0, 0, -3, -2, -1, 1, 2, 3, 4))
        speed = 2 ** ((shift + cents / 100) / 12)
        slur_s = dice.choice((0, 0, 0.02)) if self._program in HELD else 0
        repeated = {note for note, after in zip(notes, notes[1:]) if note.midi == after.midi}
        slowed = [
            replace(
                note,
                onset_s=note.onset_s * speed,
                duration_s=(note.duration_s + slur_s * (note not in repeated)) * speed,
                midi=note.midi - shift,
            )
            for note in notes
        ]
        sound = synth.render(slowed, self._program, dice.choice(synth.TRAINED_ON), dry=dice.random() < 0.6)
        return fitted(soxr.resample(sound, synth.RATE * speed, RATE))


def wander(numbers: np.random.Generator, times: np.ndarray, hertz: float, rows: int = 1) -> np.ndarray:
    """Rows of smooth noise with about unit spread."""
    at = (times - times[0]) * hertz
    knots, whole = numbers.normal(size=(rows, int(at[-1]) + 2)), at.astype(int)
    return np.asarray(knots[:, whole] + (knots[:, whole + 1] - knots[:, whole]) * (at - whole))


def oscillate(numbers: np.random.Generator, hertz: np.ndarray, ratios: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """The sum of partials at `ratios` of a pitch. The pitch and the partials' levels are given at the control rate."""
    levels = (levels * (ratios[:, None] * hertz < 0.48 * RATE)).astype(np.float32)
    phase = (np.cumsum(np.repeat(hertz[:-1], CONTROL)) * 2 * np.pi / RATE).astype(np.float32)
    waves = np.sin(ratios.astype(np.float32)[:, None] * phase + numbers.random((len(ratios), 1), np.float32) * 7)
    waves, ramp = waves.reshape(len(ratios), -1, CONTROL), np.arange(CONTROL, dtype=np.float32) / CONTROL
    level, slope = (np.einsum("hts,ht->ts", waves, each) for each in (levels[:, :-1], np.diff(levels)))
    return np.asarray((level + slope * ramp).ravel())


class Invented:
    def __init__(self, dice: random.Random, kind: str | None = None) -> None:
        self._dice, self._numbers = dice, np.random.default_rng(dice.getrandbits(32))
        self._kind = (
            kind or dice.choices(("reed", "bowed", "flute", "struck", "bar", "organ"), (8, 5, 3, 1.2, 1, 2.5))[0]
        )
        kind, between = self._kind, dice.uniform
        self.low = dice.randint(*{"flute": (58, 80), "organ": (43, 50), "bar": (45, 55)}.get(kind, (LOWEST - 4, 60)))
        self.low, self.high = max(LOWEST, self.low), min(HIGHEST, self.low + (42 if kind == "organ" else 36))
        self._slope_db = between(8, 30) if kind == "flute" else between(-2, 9)
        self._even_db = between(8, 30) if kind in ("reed", "flute") and dice.random() < 0.35 else 0
        octaves = np.linspace(4, 14, 400)
        bumps = sum(
            between(0, 16) * np.exp(-(((octaves - between(8.3, 12)) / between(0.2, 0.8)) ** 2)) for _ in range(3)
        )
        ripple = wander(self._numbers, octaves, 14)[0] * (between(3, 7) if kind == "bowed" else between(0, 3))
        bottom = np.log2(hertz_of(self.low)) + between(-1, 2.2) * (kind in ("reed", "bowed"))
        edges = between(6, 14) * np.maximum(0, bottom - octaves)
        edges += between(6, 30) * np.maximum(0, octaves - max(bottom + 1, between(9.5, 13)))
        self._body = octaves, (bumps + ripple - edges) * (0.3 if kind in ("flute", "organ", "bar") else 1)
        self._attack_s = {"struck": 0.003, "bar": 0.003, "bowed": between(0.02, 0.12)}.get(kind, between(0.008, 0.07))
        self._release_s = between(0.05, 0.3) if kind == "bar" or dice.random() < 0.08 else between(0.006, 0.06)
        self._decay_s = between(0.15, 1.5) if kind in ("struck", "bar") else 1e3
        self._modes = np.array([(1, 0), (between(3.9, 4.1), between(-25, 0)), (between(9, 10.5), between(-25, 0))]).T
        steady = kind in ("struck", "bar", "organ")
        self._vibrato = 0 if steady or dice.random() < 0.4 else between(0.03, 0.4 if kind == "bowed" else 0.2)
        self._unsteady = between(0, 0.2) if steady else between(0.3, 1.3)
        self._breath = 10 ** between(-3, -0.9 if kind in ("flute", "bowed") else -1.5)
        self._ranks = {0.5: between(-14, 3) if dice.random() < 0.6 else -80, 1: between(-12, 0), 2: between(-10, 2)}
        self._ranks |= {rank: between(-22, 0) for rank in (3, 4, 6, 8) if dice.random() < 0.7}

    def _partials(self, hertz: float) -> tuple[np.ndarray, np.ndarray]:
        """Their ratios to the pitch, and their levels in dB before the body colours them."""
        ratios = np.arange(1.0, min(36, int(0.48 * RATE / hertz)) + 1)
        if self._kind == "bar":
            return self._modes[0], self._modes[1]
        if self._kind == "organ":
            ranks = [(rank * n, db - 10 * np.log2(n)) for rank, db in self._ranks.items() for n in range(1, 6)]
            ratios, levels = np.array(ranks).T
            return ratios * self._numbers.normal(1, 0.0007, len(ratios)), levels
        levels = -self._slope_db * np.log2(ratios) - self._even_db * (ratios % 2 == 0) / (1 + (ratios / 5) ** 2)
        return ratios * np.sqrt(1 + 2e-4 * (self._kind == "struck") * ratios**2), levels

    def _note(self, note: Note, before: Note | None, cents: float) -> np.ndarray:
        between, numbers, unsteady = self._dice.uniform, self._numbers, self._unsteady
        release_s = self._release_s * between(0.6, 1.6)
        times = np.arange(0, note.duration_s + 6 * release_s, CONTROL / RATE)
        slurred = before is not None and note.onset_s - before.end_s < 0.005
        slide = np.clip(before.midi - note.midi, -3, 3) if before and slurred else between(-0.9, 0.4)
        vibrato = np.sin(2 * np.pi * between(4.5, 7) * times + between(0, 7)) * np.minimum(
            1, times / between(0.05, 0.4)
        )
        bend = unsteady * (between(-0.15, 0.15) + 0.05 * wander(numbers, times, 8)[0]) + self._vibrato * vibrato
        bend += min(1, unsteady) * slide * between(0, 1) * np.exp(-times / between(0.004, 0.03))
        hertz = hertz_of(note.midi + cents / 100 + bend)
        ratios, source_db = self._partials(float(hertz_of(note.midi)))
        db = source_db[:, None] + np.interp(np.log2(ratios[:, None] * hertz), *self._body)
        db += numbers.normal(0, 3, (len(ratios), 1)) + 1.5 * unsteady * wander(numbers, times, 9, len(ratios))
        levels = 10 ** (db / 20)
        levels /= np.sqrt((levels**2).sum(axis=0).mean())
        swell_db = 2.2 * unsteady * wander(numbers, times, 2.5)[0] + between(0, 8) * self._vibrato * vibrato
        attack_s = min(self._attack_s * between(0.5, 1.6), note.duration_s / 2.5)
        rise = 1 - np.exp(-((times / (attack_s * numbers.uniform(0.6, 1.4, (len(ratios), 1)))) ** 1.5))
        fall = np.exp(-np.maximum(0, times - note.duration_s + between(0, 0.015)) / release_s)
        loudness = 10 ** (swell_db / 20) * fall * (note.velocity / 100) ** 2
        levels *= rise * np.exp(-times * np.sqrt(ratios[:, None]) / self._decay_s)
        tone = oscillate(numbers, hertz, ratios, levels * loudness * loudness.clip(0, 1) ** (ratios[:, None] / 30))
        chiff = np.exp(-times / self._decay_s) + between(0, 5) * np.exp(-times / 0.025)
        chiff += between(0, 3) * (times > note.duration_s - 0.02) * unsteady
        hiss = np.convolve(numbers.normal(size=len(tone)), (0.5, 0.35, 0.15), "same")
        return np.asarray(tone + hiss * np.repeat((self._breath * chiff * loudness)[:-1], CONTROL))

    def play(self, notes: list[Note], cents: float) -> np.ndarray:
        sound = np.zeros(SAMPLES + 3 * RATE, np.float32)
        for before, note, after in zip([None, *notes], notes, [*notes[1:], None]):
            if after and after.midi == note.midi:  # the tongue or the bow stops it just before it sounds again
                length_s = min(note.duration_s, after.onset_s - note.onset_s - self._dice.uniform(0, 0.05))
                note = replace(note, duration_s=max(length_s, 0.6 * note.duration_s))
            tone = self._note(note, before, cents)
            sound[round(note.onset_s * RATE) :][: len(tone)] += tone
        return fitted(sound)


def any_voice(dice: random.Random) -> Sampled | Invented:
    return Sampled(dice) if dice.random() < 0.5 else Invented(dice)
