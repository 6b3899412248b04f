"""A chanter whose sound drops out, grows faint, or drifts a long way."""

import pytest

from tests.audio import ears
from tests.audio.ears import PHRASE, RATE, pitches
from tests.support import pipe_notes, sound


def hear(samples):
    return pitches(ears.hear(ears.live(), samples))


@pytest.mark.parametrize(("gap_ms", "heard_as"), [(30, "D:600 E:300"), (100, "D:300 D:300 E:300")])
def test_a_dropout_does_not_split_a_note_but_a_stop_does(gap_ms, heard_as):
    notes = pipe_notes(f"{PHRASE} D:300 -:{gap_ms} D:300 E:300", 0.2)
    assert hear(sound(notes, rate=RATE)) == pitches(pipe_notes(PHRASE + heard_as))


@pytest.mark.parametrize(("gain", "phrases_heard"), [(0.1, 2), (0.02, 1)], ids=["turning away", "a piper next door"])
def test_softer_playing_is_heard_until_it_is_far_too_faint(gain, phrases_heard):
    first, both = pipe_notes(PHRASE, 0.2), pipe_notes(PHRASE * 2, 0.2)
    samples = sound(both, rate=RATE)
    samples[round(first[-1].end_s * RATE) :] *= gain
    assert hear(samples) == pitches(first) * phrases_heard


def test_a_chanter_that_rises_a_semitone_as_it_warms_is_followed():
    notes = pipe_notes(PHRASE * 5, 0.2)
    assert hear(sound(notes, rate=RATE, drift_cents=100)) == pitches(notes)
