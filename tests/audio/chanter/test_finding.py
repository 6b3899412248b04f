"""Finding the chanter: after beeps and talk, after a wrong guess, when it is known, and in a whole file."""

from itertools import islice

import numpy as np
import pytest
import soxr

from livecoach.devices.speakers import synth
from livecoach.live.metronome import Metronome
from livecoach.music import chanter
from livecoach.music.log_marks import SoundMark, read_mark
from livecoach.music.note import Message, Note, NoteStart
from livecoach.pipeline import Pipeline
from livecoach.review.recordings import Recording
from simulators import acoustics
from tests.audio.ears import PHRASE, RATE, assert_same, everything, for_file, hear, live, pitches
from tests.support import config, held_at, kinds, pipe_notes, sound

EARS = pytest.mark.parametrize("ear_for", [for_file, lambda _: live()], ids=["file", "live"])
TALK = 0.08 * acoustics.talk(np.random.default_rng(1), 4 * RATE)
OUR_METRONOME = soxr.resample(synth.render_all(list(islice(Metronome(200, 4, 0.1).clicks(), 24))), synth.RATE, RATE)


def scale(low_a_hz):
    return tuple(low_a_hz * ratio for ratio in chanter.RATIOS)


def after(opening, low_a_hz=470, text=PHRASE * 2):
    notes = pipe_notes(text, len(opening) / RATE + 0.3)
    samples = sound(notes, low_a_hz, RATE)
    samples[: len(opening)] += opening
    return notes, samples


def beeps(*pitches_hz):
    times = np.arange(RATE // 2) / RATE
    return np.concatenate([0.1 * np.sign(np.sin(2 * np.pi * hertz * times)) * (times < 0.18) for hertz in pitches_hz])


@EARS
@pytest.mark.parametrize(
    "opening",
    [
        beeps(940, 705, 705, 705, 940, 705),
        beeps(660, 550, 440, 370),
        TALK,
    ],
    ids=["beeps on the scale", "beeps off it", "talk"],
)
def test_what_comes_before_the_tune_is_neither_notes_nor_in_the_way(ear_for, opening):
    notes, samples = after(opening)
    assert_same(hear(ear_for(samples), samples), notes, 0.012)


def test_a_count_in_between_tunes_is_taken_back():
    first = pipe_notes(PHRASE * 2, 0.2)
    notes, samples = after(np.r_[sound(first, rate=RATE), np.zeros(RATE), beeps(940, 940)], text=PHRASE)
    heard = everything(live(), samples)
    assert pitches(each for each in heard if isinstance(each, Note)) == pitches(first + notes)
    pipeline = Pipeline(config().for_sound())
    for each in heard:
        pipeline.push(each)
        if isinstance(each, Message) and read_mark(each) is SoundMark.FALSE_START:
            break
    assert (read_mark(each), pipeline.sounding) == (SoundMark.FALSE_START, [])


@pytest.mark.parametrize("between", [TALK, OUR_METRONOME], ids=["talk", "our metronome"])
def test_what_rings_in_a_kitchen_between_tunes_is_not_notes(between):
    first = pipe_notes(PHRASE * 2, 0.2)
    notes, samples = after(np.r_[sound(first, 228, RATE), between], 228, PHRASE)
    heard = hear(live(), acoustics.convolve(samples, acoustics.diffuse_room(np.random.default_rng(0), 0.7, -3)))
    assert [note for note in heard if first[-1].end_s < note.onset_s < notes[0].onset_s - 0.05] == []
    assert pitches(heard[-3:]) == pitches(notes[-3:])


@EARS
def test_a_drone_at_the_fifth_is_not_an_e_before_the_tune(ear_for):
    notes, samples = after(np.zeros(3 * RATE), 220)
    times = np.arange(len(samples)) / RATE
    samples += 0.02 * sum(np.sin(2 * np.pi * 330 * n * times) / n**0.7 for n in range(1, 12))
    assert_same(hear(ear_for(samples), samples), notes, 0.025)


def test_a_file_is_named_by_notes_that_come_long_after():
    """The opening fits a chanter in D as well as one in A. Only the close has Low G and High G."""
    notes = pipe_notes("D:400 E:400 F:400 HA:400 F:400 E:400 " * 14 + "LG:300 B:300 HG:300 C:300 LA:300 LG:300", 0.2)
    samples = sound(notes, 440, RATE)
    assert pitches(hear(for_file(samples), samples)) == pitches(notes)


@EARS
def test_another_instrument_is_taken_up(ear_for):
    first = pipe_notes(PHRASE * 2, 0.2)
    notes, samples = after(sound(first, 225, RATE), 478, PHRASE * 4)
    heard = hear(ear_for(samples), samples)
    lost = 0 if ear_for is for_file else 22
    assert pitches(heard[: len(first)]) == pitches(first)
    assert_same(heard[lost - len(notes) :], notes[lost:])


def test_a_chanter_heard_before_is_heard_from_its_first_note():
    samples = sound(pipe_notes("E:1000", 0.2), 466, RATE)[: round(0.6 * RATE)]
    assert live().push(samples) == []
    _untried, start, _ = live(known=(scale(228), scale(470))).push(samples)
    assert start == NoteStart(pytest.approx(0.2, abs=0.01), chanter.written(chanter.E))


def test_a_right_guess_is_soon_sure_enough_to_coach_by():
    _, samples = after(np.zeros(0), text="B:300 C:300 D:300 LG:25 E:300 " + PHRASE)
    analysis = Recording("", everything(live(known=(scale(470),)), samples)).analyse(config())
    assert (kinds(analysis), analysis.summary.doubts) == (["crossing_noise"], {})


@pytest.mark.parametrize("wrong_hz", [235, 313.3, 418], ids=["an octave out", "a fifth", "a tone"])
def test_a_wrong_first_guess_is_given_up_and_nobody_is_blamed(wrong_hz):
    notes, samples = after(np.zeros(0), text=PHRASE * 4)
    ear = live(known=(scale(wrong_hz),))
    heard = everything(ear, samples)
    assert [read_mark(each) for each in heard if isinstance(each, Message)].count(SoundMark.MISHEARD) == 2
    assert_same([each for each in heard if isinstance(each, Note)][-30:], notes[-30:])
    assert kinds(Recording("", heard).analyse(config())) == []
    assert ear.pitches[chanter.LA] == pytest.approx(470, abs=1)


def test_a_chanter_that_is_being_tuned_up_is_followed():
    tuning_up = sound(pipe_notes("E:1200 HA:1200 LA:1200 B:400 C:400 HA:1200", 0.2), 461, RATE, drift_cents=35)
    notes, samples = after(tuning_up)
    assert_same(hear(live(), samples)[-len(notes) :], notes)


@EARS
def test_smallpipes_in_equal_temperament_are_found_by_their_drones_from_five_notes(ear_for):
    notes = pipe_notes("LA:300 B:300 C:300 E:300 F:300 E:300 C:300 B:300 " * 3, 2)
    samples = sound(notes, 440, RATE, drones=0.03, hertz=held_at(220, C=14, F=16))
    assert pitches(hear(ear_for(samples), samples)) == pitches(notes)
