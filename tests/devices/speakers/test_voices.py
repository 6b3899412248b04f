"""The built-in voices, and the mixer that puts each note at its sample."""

from itertools import islice

import numpy as np
import pytest
import soxr

from livecoach.devices.sound import LIVE, RATE, Cue, Voicing
from livecoach.devices.speakers.mixer import DELAY_S, Mixer
from livecoach.devices.speakers.synth import render_all
from livecoach.live.metronome import Metronome
from livecoach.midi.controllers import LET_GO
from livecoach.music.instruments import BAGPIPE_PROGRAM, FLUTE_PROGRAM, PIANO_PROGRAM
from livecoach.music.note import Message, Note, to_messages
from tests.audio import ears
from tests.devices.loudspeaker import size_at, strongest_hz
from tests.support import pipe_notes

LOW_AS_HZ = [("chanter", 238), ("pipes", 476)]
BLOCK = 128


def sounded(played, program=BAGPIPE_PROGRAM, pipe_sound="chanter"):
    """`played` has notes, and messages as (time, status, data, data)."""
    messages = to_messages([each for each in played if isinstance(each, Note)])
    messages += [Message(each[0], bytes(each[1:])) for each in played if not isinstance(each, Note)]
    messages.sort(key=lambda message: message.time_s)
    return render_all([Message(0.0, bytes((0xC0, program))), *messages], pipe_sound)


def part(samples, start_s, end_s):
    return samples[round(start_s * RATE) : round(end_s * RATE)]


def fundamental_hz(samples, near):
    return strongest_hz(samples, near * 0.97, near * 1.03)


@pytest.mark.parametrize(("pipe_sound", "low_a_hz"), LOW_AS_HZ)
def test_the_scale_is_in_just_tuning(pipe_sound, low_a_hz):
    notes = pipe_notes("LG:400 LA:400 B:400 C:400 D:400 E:400 F:400 HG:400 HA:400", 0)
    samples = sounded(notes, pipe_sound=pipe_sound)
    for note, ratio in zip(notes, (7 / 8, 1, 9 / 8, 5 / 4, 4 / 3, 3 / 2, 5 / 3, 7 / 4, 2)):
        held = part(samples, note.onset_s + 0.05, note.end_s)
        assert fundamental_hz(held, low_a_hz * ratio) == pytest.approx(low_a_hz * ratio, abs=0.3)


def test_the_drones_are_one_and_two_octaves_under_low_a_and_outlast_a_breath():
    samples = sounded(pipe_notes("D:500 -:400 D:500", 0), pipe_sound="pipes")
    breath = part(samples, 0.55, 0.85)
    assert (fundamental_hz(breath, 238), fundamental_hz(breath, 119)) == pytest.approx((238, 119), abs=0.2)
    assert min(size_at(breath, 238), size_at(breath, 119)) > 0.003
    assert not samples[-RATE // 10 :].any()
    assert not part(sounded(pipe_notes("D:500 -:400 D:500", 0)), 0.51, 0.89).any()


@pytest.mark.parametrize("pipe_sound", ["chanter", "pipes"])
def test_a_gracenote_does_not_click(pipe_sound):
    """A step would spread sound above the highest harmonic."""
    samples = sounded(pipe_notes("LA:203 HG:20 B:211 LG:9 E:190 -:50 HA:20", 0.1), pipe_sound=pipe_sound)
    spectrum = np.fft.rfft(samples.astype(float))
    spectrum[np.fft.rfftfreq(len(samples), 1 / RATE) < 18_000] = 0
    assert np.abs(np.fft.irfft(spectrum)).max() < 0.002 * np.abs(samples).max()


@pytest.mark.parametrize("pipe_sound", ["chanter", "pipes"])
def test_our_microphone_hears_the_gracenotes_and_a_crossing_noise(pipe_sound):
    notes = pipe_notes(ears.PHRASE + "D:300 LG:20 E:300 HG:20 LA:300", 0.5)
    samples = soxr.resample(sounded(notes, pipe_sound=pipe_sound), RATE, ears.RATE)
    ears.assert_same(ears.hear(ears.for_file(samples), samples)[1:], notes[1:])


def test_a_chanter_sounds_one_note_whatever_the_order_and_its_own_drone_does_not_cut_in():
    legato = [(0.0, 0x90, 69, 127), (0.2, 0x90, 76, 127), (0.201, 0x80, 69, 64), (0.6, 0x80, 76, 64)]
    samples = part(sounded([*legato, (0.25, 0x90, 51, 36), (0.26, 0x92, 60, 90)]), 0.3, 0.6)
    assert size_at(samples, 357) > 0.05
    assert size_at(samples, 238) < 0.001


def test_a_bend_slides_to_the_next_note_of_the_just_scale():
    samples = sounded([Note(0.0, 0.8, 71), (0.2, 0xE0, 0, 0x50), (0.5, 0xE0, 0x7F, 0x7F)])
    assert fundamental_hz(part(samples, 0.21, 0.5), 276) == pytest.approx(238 * (9 / 8 * 6 / 5) ** 0.5, abs=0.3)
    assert fundamental_hz(part(samples, 0.51, 0.8), 297) == pytest.approx(238 * 5 / 4, abs=0.3)


@pytest.mark.parametrize("program", [BAGPIPE_PROGRAM, PIANO_PROGRAM, FLUTE_PROGRAM])
def test_unplugging_ends_the_note_and_the_pedal(program):
    samples = sounded([(0.0, 0xB0, 64, 127), (0.0, 0x90, 69, 100), *((0.3, *data) for data in LET_GO)], program)
    assert part(samples, 0.2, 0.3).std() > 0.02
    assert not part(samples, 0.45, 1.3).any()


def test_a_harder_blow_on_the_piano_is_louder_and_brighter():
    soft, hard = (part(sounded([Note(0, 0.3, 57, velocity)], PIANO_PROGRAM), 0, 0.3) for velocity in (40, 110))
    assert fundamental_hz(hard, 220) == pytest.approx(220, abs=0.2)
    assert 20 * np.log10(hard.std() / soft.std()) == pytest.approx(17, abs=2)
    assert size_at(hard, 881) / size_at(hard, 220) > 1.3 * size_at(soft, 881) / size_at(soft, 220)


def test_the_pedal_holds_a_note_until_it_is_lifted_and_leaves_a_held_key_alone():
    played = [Note(0.1, 0.1, 69), Note(0.1, 1.4, 60), (0.0, 0xB0, 64, 127), (0.8, 0xB0, 64, 0)]
    held, lifted = (part(sounded(played, PIANO_PROGRAM), *span) for span in ((0.5, 0.8), (1.0, 1.3)))
    assert size_at(held, 440) > 0.02 > 0.0005 > size_at(lifted, 440)
    assert size_at(lifted, 261.6) > 0.01


@pytest.mark.parametrize("program", [BAGPIPE_PROGRAM, PIANO_PROGRAM, FLUTE_PROGRAM])
def test_every_key_at_once_with_the_widest_bend_stays_within_range(program):
    widest = [(0.0, 0xB0, 101, 0), (0.0, 0xB0, 100, 0), (0.0, 0xB0, 6, 127), (0.05, 0xE0, 127, 127), (0.07, 0xE0, 0, 0)]
    samples = sounded([*(Note(0.0, 0.1, midi, 127) for midi in range(128)), *widest], program)
    assert 0.1 < np.abs(samples).max() <= 1


def mixed(cues, seconds, burst=1, latency_s=0.0):
    """Each cue comes after the time at which it reaches the mixer. The card asks for `burst` blocks at once."""
    mixer, cues = Mixer(), sorted(cues, key=lambda each: each[0])
    mixer.latency_s = latency_s
    blocks = np.zeros((round(seconds * RATE / BLOCK), BLOCK), np.float32)
    for number, block in enumerate(blocks):
        now_s = number // burst * burst * BLOCK / RATE
        while cues and cues[0][0] <= now_s:
            mixer.take(cues.pop(0)[1])
        mixer.fill(block, now_s)
    return blocks.ravel(), mixer


def live_chirp(late_s):
    on, off = Cue(LIVE, 1.0, bytes((0x99, 79, 100))), Cue(LIVE, 1.02, bytes((0x89, 79, 0)))
    return [(0, Cue(LIVE, 0, Voicing(BAGPIPE_PROGRAM, clicks=False))), (1 + late_s, on), (1 + max(late_s, 0.021), off)]


def span_s(samples):
    sounding = np.flatnonzero(samples) / RATE
    return sounding[0], sounding[-1] - sounding[0]


@pytest.mark.parametrize(("burst", "late_s"), [(1, 0.001), (3, 0.001), (1, 0.015), (1, 0.05)])
def test_a_live_gracenote_keeps_its_length_however_it_arrives(burst, late_s):
    start_s, length_s = span_s(mixed(live_chirp(late_s), 1.2, burst)[0])
    assert length_s == pytest.approx(0.023, abs=0.0004)
    assert start_s - 1 == pytest.approx(max(DELAY_S, late_s), abs=0.0035)


def test_lateness_is_made_up_in_the_next_long_note():
    later = Cue(LIVE, 1.5, bytes((0x99, 69, 100)))
    samples, _ = mixed([*live_chirp(0.05), (1.501, later)], 1.6)
    assert span_s(part(samples, 1.2, 1.6))[0] == pytest.approx(0.3 + DELAY_S, abs=0.0002)


def test_clicks_go_in_early_by_the_latency_and_stale_ones_are_left_out():
    clicks = [Cue(1, each.time_s, each.data) for each in islice(Metronome(120, 4, -0.5).clicks(), 6)]
    samples, mixer = mixed([*((0, cue) for cue in clicks[:2] + clicks[4:]), (0.8, Cue(1, 0, None))], 1.0, 1, 0.03)
    assert span_s(samples)[0] == pytest.approx(0.47, abs=0.0002)
    assert mixer.is_idle
