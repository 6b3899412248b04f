from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from livecoach.audio.frames import LevelMeter
from livecoach.audio.melody.recogniser import ChromaticRecogniser
from livecoach.devices.speakers import synth
from livecoach.live.metronome import Metronome
from livecoach.music import chanter
from livecoach.music.note import Note
from livecoach.review.recordings import Recording
from livecoach.store.note_model import melody_model
from simulators.piper import EXPERT, notes_of, perform
from tests.audio.ears import PHRASE, assert_same, hear, live
from tests.support import LINE, MARCH, config, kinds, pipe_line, pipe_notes, sound

TAKE = notes_of(perform(MARCH, replace(EXPERT, slips=0, spread=0.15), route=range(28)))


@pytest.mark.parametrize(
    "how",
    [
        {"low_a_hz": 217},
        {"low_a_hz": 233, "rate": 16_000},
        {"low_a_hz": 262, "rate": 16_000, "drones": 0.05},
        {"low_a_hz": 294, "rate": 8_000},
        {"low_a_hz": 523, "rate": 16_000},
        {"low_a_hz": 587, "rate": 16_000, "drones": 0.05},
        {"low_a_hz": 440, "rate": 96_000},
        {"low_a_hz": 490, "rate": 22_050},
        {"drones": 0.12},
        {"drift_cents": 40},
    ],
    ids=str,
)
def test_every_gracenote_is_heard_at_any_pitch(how):
    assert_same(hear(live(how.get("rate", 44_100)), sound(TAKE, **how)), TAKE)


def gracenote_certainty(heard):
    return np.mean([note.certainty for note in heard if note.duration_s < 0.06])


def test_bright_drones_that_swell_are_taken_out():
    notes = pipe_notes(PHRASE * 5, 0.2)
    samples = sound(notes, rate=16_000)
    times = np.arange(len(samples)) / 16_000
    drones = (
        0.03
        * np.clip((times - 2) / 4, 0, 1)
        * sum(np.sin(2 * np.pi * 117.5 * n * times + n * n) for n in range(4, 40, 2))
    )
    heard = hear(live(16_000), (samples + drones).astype(np.float32))
    assert_same(heard, notes, 0.015)
    assert gracenote_certainty(heard[-15:]) > 0.75


def test_gracenotes_stay_clear_through_an_echo():
    notes = pipe_notes(PHRASE * 2, 0.2)
    samples = sound(notes, rate=16_000)
    echo_after_20_ms = 0.7 * np.roll(samples, 320)
    heard = hear(live(16_000), samples + echo_after_20_ms)
    assert_same(heard, notes, 0.02)
    assert gracenote_certainty(heard) > 0.75


@pytest.mark.parametrize("harmonics", [(1, 0, 1, 0, 1), (1, 0.1, 0.03)], ids=["hollow", "all but pure"])
def test_an_unusual_tone_is_heard_as_surely(harmonics):
    notes = pipe_notes(PHRASE * 3, 0.2)
    heard = hear(live(), sound(notes, rate=16_000, harmonics=harmonics))
    assert_same(heard, notes, 0.015)
    assert gracenote_certainty(heard) > 0.75


def test_the_size_of_the_blocks_changes_nothing():
    whole, pieces = (hear(live(44_100), sound(TAKE), block) for block in (10**9, 353))
    assert_same(pieces, whole, 0.00011)


def test_the_metronome_is_not_taken_for_playing():
    late = [replace(note, onset_s=note.onset_s + 2) for note in TAKE]
    samples = sound(late)
    clicks = synth.render_all(list(islice(Metronome(97, 4, 0.1).clicks(), 60)))
    assert_same(hear(live(44_100), samples + clicks[: len(samples)]), late, 0.015)


def test_the_tuner_reads_low_a():
    ear = live(44_100)
    ear.push(sound(TAKE + pipe_notes("E:1500", TAKE[-1].end_s), 478)[:-44_100])
    assert ear.reading.degree == chanter.E
    assert ear.reading.low_a_hz == pytest.approx(478, abs=1.5)
    assert abs(ear.reading.cents) < 5


def test_silence_noise_and_a_wandering_voice_give_no_notes():
    times = np.arange(8 * 44_100) / 44_100
    phase = 2 * np.pi * np.cumsum(190 + 60 * np.sin(7 * times) + 30 * np.sin(2.3 * times)) / 44_100
    talk = sum(np.sin(n * phase) / n for n in range(1, 20)) * np.maximum(0, np.sin(11 * times)) * 0.2
    for samples in (0 * times, np.random.default_rng(1).normal(0, 0.1, len(times)), talk):
        assert hear(live(44_100), samples.astype(np.float32)) == []


@pytest.mark.parametrize(("certainty", "found"), [(0.3, []), (0.95, ["crossing_noise"])])
def test_a_doubtful_blip_is_no_accusation(certainty, found):
    notes = [
        replace(n, certainty=certainty if n.duration_s < 0.1 else 0.99)
        for n in pipe_notes("LA:400 B:400 D:400 LG:10 E:400 F:400")
    ]
    assert kinds(Recording("", notes).analyse(config())) == found


@pytest.mark.parametrize(("gain", "warning"), [(1, ""), (20, "too loud"), (0.001, "too quiet")])
def test_the_level_is_watched(gain, warning):
    meter = LevelMeter(44_100)
    meter.push(np.clip(gain * sound(TAKE), -1, 1))
    assert meter.level.warning == warning


def test_a_chromatic_line_is_heard():
    notes = [
        Note(0.3 + 0.22 * at, 0.19, midi) for at, midi in enumerate([62, 63, 66, 66, 70, 74, 81, 80, 73, 61, 56, 85])
    ]
    samples = sound(notes, hertz=lambda midi: 440 * 2 ** ((midi - 69) / 12))
    assert_same(hear(ChromaticRecogniser(44_100, melody_model()), samples, 4000), notes, 0.04)


def _heard_as(notes, gracenote_certainty, **changes):
    heard = [replace(note, certainty=gracenote_certainty if note.duration_s < 0.1 else 0.99) for note in notes]
    return kinds(Recording("", heard).analyse(config(**changes)))


@pytest.mark.parametrize(
    ("changes", "if_clear", "if_unclear"),
    [
        ({7: "C"}, ["missed_ornament"], []),
        ({8: "B E"}, ["extra_note"], []),
        ({8: "D"}, ["wrong_note"], ["wrong_note"]),
        ({8: ""}, ["missed_note"], ["missed_note"]),
    ],
    ids=str,
)
def test_where_gracenotes_are_hard_to_hear_only_plain_faults_are_reported(changes, if_clear, if_unclear):
    notes = pipe_line(400, changes)
    assert [_heard_as(notes, certainty, tune=LINE) for certainty in (0.95, 0.6)] == [if_clear, if_unclear]


def test_where_gracenotes_are_hard_to_hear_no_part_is_said_to_be_lost():
    notes = pipe_notes("E:400 HG:24 LA:400 HG:22 B:400 HG:25 C:400 E:400 LG:55 C:55 D:400 F:400")
    assert [_heard_as(notes, certainty) for certainty in (0.95, 0.6)] == [["near_miss"], []]
