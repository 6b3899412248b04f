"""Short ways to have some sound heard."""

import numpy as np

from livecoach.audio.chanter.recogniser import ChanterRecogniser
from livecoach.audio.chanter.survey import Survey
from livecoach.music.note import Note
from livecoach.store.chanter_model import chanter_weights
from simulators.pipe_sound import RATE

PHRASE = "LA:300 HG:24 B:300 HG:22 C:300 E:22 LA:300 HG:24 D:300 F:300 HG:22 E:300 HG:22 LG:300 HA:300 "


def live(rate=RATE, known=()):
    return ChanterRecogniser(rate, chanter_weights(), known)


def for_file(samples):
    return ChanterRecogniser(RATE, chanter_weights(), survey=Survey(RATE, [samples]))


def everything(ear, samples, block=10**9):
    samples = np.asarray(samples, np.float32)
    return [each for at in range(0, len(samples), block) for each in ear.push(samples[at : at + block])] + ear.finish()


def hear(ear, samples, block=10**9):
    return [each for each in everything(ear, samples, block) if isinstance(each, Note)]


def pitches(notes):
    return [note.midi for note in notes]


def assert_same(heard, notes, within_s=0.008):
    assert pitches(heard) == pitches(notes)
    assert max(abs(a.onset_s - b.onset_s) for a, b in zip(heard, notes)) < within_s
