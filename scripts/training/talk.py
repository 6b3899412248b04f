"""Talk, which has pitch but no notes: espeak-ng, Piper's more lifelike voices, and babble."""

import io
import random
import subprocess
from functools import cache

import numpy as np
import soundfile
import soxr

from livecoach.audio.melody.pitch_spectra import RATE, hertz_of
from scripts.training.voices import CONTROL, SAMPLES, fitted, oscillate, wander

PIPER_VOICES = "ljspeech", "john"
SENTENCES = (
    "One more time from the second part, please.",
    "How was that?",
    "I think the reed is a little flat today.",
    "One, two, three, four.",
    "No, no, slow down and lean on the long note.",
    "Are you all ready now?",
    "Well, maybe we should tune again before we go on.",
    "Oh, lovely! Where were we?",
    "My mother learned it from a man in the north, many years ago.",
    "Mind the low notes, and don't hurry the ending.",
    "You were early on the third line, and I was late.",
    "Hmm. I'm not sure. Let me hear the whole thing alone.",
    "Dinner will be on the table in nine minutes!",
    "Why is it always so cold in this room in the morning?",
    "Yes, all right, we'll leave it there and meet again on Monday.",
    "Who moved my music? It was lying on the piano an hour ago.",
)


@cache
def _read_aloud(name: str) -> np.ndarray:
    """Every sentence, at two speeds."""
    from huggingface_hub import hf_hub_download
    from piper import PiperVoice, SynthesisConfig

    stem = f"en/en_US/{name}/medium/en_US-{name}-medium.onnx"
    voice = PiperVoice.load(*(hf_hub_download("rhasspy/piper-voices", each) for each in (stem, f"{stem}.json")))
    speeds = [SynthesisConfig(length_scale=scale) for scale in (1.0, 1.35)]
    spoken = [chunk.audio_float_array for each in speeds for chunk in voice.synthesize(" ".join(SENTENCES), each)]
    return np.asarray(soxr.resample(np.concatenate(spoken), voice.config.sample_rate, RATE))


def _piper(dice: random.Random) -> np.ndarray:
    sound = _read_aloud(dice.choice(PIPER_VOICES))
    sound = np.roll(sound, dice.randrange(len(sound)))[: 2 * SAMPLES]
    return fitted(soxr.resample(sound, RATE * dice.uniform(0.75, 1.4), RATE))


def _espeak(dice: random.Random) -> np.ndarray:
    voice = dice.choice(("en", "en-us", "en-gb-scotland", "de", "fr", "it")) + "+"
    voice += dice.choice(("m1", "m2", "m3", "m4", "m7", "f1", "f2", "f3", "f4", "f5", "klatt", "klatt2"))
    manner = ["-v", voice, "-p", str(dice.randint(20, 95)), "-s", str(dice.randint(110, 190))]
    words = " ".join(dice.sample(SENTENCES, 6))
    spoken = subprocess.run(["espeak-ng", *manner, "--stdout", words], check=True, capture_output=True).stdout
    sound, rate = soundfile.read(io.BytesIO(spoken), dtype="float32")
    return fitted(soxr.resample(sound, rate * dice.uniform(0.85, 1.25), RATE))


def babble(dice: random.Random) -> np.ndarray:
    """Syllables whose pitch and vowels never keep still."""
    numbers, times = np.random.default_rng(dice.getrandbits(32)), np.arange(SAMPLES // CONTROL + 1) * CONTROL / RATE
    pitch = dice.uniform(42, 62) + dice.uniform(0.8, 3) * wander(numbers, times, dice.uniform(3, 7))[0]
    hertz, ratios = hertz_of(pitch + 0.15 * wander(numbers, times, 50)[0]), np.arange(1.0, 41)
    levels = np.ones((len(ratios), len(times))) / ratios[:, None] ** dice.uniform(0.8, 1.8)
    for centre_hz, swing, width_hz in ((500, 0.35, 90), (1500, 0.3, 130), (2600, 0.1, 180), (3600, 0.05, 250)):
        formant = centre_hz * np.exp(swing * wander(numbers, times, dice.uniform(6, 11))[0].clip(-1.8, 1.8))
        levels *= formant**2 / np.hypot(formant**2 - (ratios[:, None] * hertz) ** 2, width_hz * ratios[:, None] * hertz)
    syllables = wander(numbers, times, dice.uniform(7, 12))[0]
    levels *= (syllables + 0.5).clip(0, 1.2) / np.sqrt((levels**2).sum(axis=0))
    consonants = np.repeat((-syllables[:-1] - 0.7).clip(0, 1), CONTROL) * np.diff(numbers.normal(size=SAMPLES + 1))
    return fitted(oscillate(numbers, hertz, ratios, levels) + dice.uniform(0.02, 0.3) * consonants)


def talk(dice: random.Random) -> np.ndarray:
    return dice.choice((_piper, _piper, _piper, _espeak, babble))(dice)
