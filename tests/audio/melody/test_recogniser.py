import numpy as np
import pytest

from livecoach.audio.melody.pitch_spectra import hertz_of
from livecoach.audio.melody.recogniser import ChromaticRecogniser
from livecoach.files import shipped
from livecoach.music.note import CLICK_HZ, Note, NoteStart
from livecoach.store.note_model import melody_model
from livecoach.store.schemas import note_model
from tests.support import sound

RATE = 22_050
WHISTLE, CLARINET, BASSOON = (1, 0.05, 0.03), (1, 0.02, 0.6, 0.05, 0.3), (0.05, 0.3, 0.6, 1, 0.9, 0.7, 0.5, 0.3, 0.2)


def played(notes, harmonics=CLARINET, rate=RATE, cents=0):
    return sound(notes, rate=rate, hertz=lambda midi: hertz_of(midi + cents / 100), harmonics=harmonics)


def line(*pitches, every_s=0.3):
    return [Note(0.3 + every_s * at, every_s - 0.04, midi) for at, midi in enumerate(pitches)]


def events(samples, rate=RATE, block=4000):
    ear = ChromaticRecogniser(rate, melody_model())
    return [each for at in range(0, len(samples), block) for each in ear.push(samples[at : at + block])] + ear.finish()


def hear(samples, **how):
    return [each for each in events(samples, **how) if isinstance(each, Note)]


@pytest.mark.parametrize(
    ("pitches", "harmonics", "rate", "cents"),
    [
        ((34, 35, 41, 46, 46, 38), BASSOON, 8000, 0),
        ((50, 51, 62, 62, 69, 57), CLARINET, 44_100, 25),
        ((74, 86, 98, 103, 109, 110), WHISTLE, 48_000, -20),
    ],
    ids=["from B flat 1", "sharp", "to D8"],
)
def test_any_timbre_is_heard_over_the_whole_compass(pitches, harmonics, rate, cents):
    notes = line(*pitches)
    heard = hear(played(notes, harmonics, rate, cents), rate=rate)
    assert tuple(note.midi for note in heard) == pitches
    assert [note.onset_s for note in heard] == pytest.approx([note.onset_s for note in notes], abs=0.03)


def test_a_whistles_cut_parts_two_notes_of_one_pitch():
    notes = [Note(0.3, 0.3, 78), Note(0.6, 0.045, 81), Note(0.645, 0.3, 78)]
    assert [note.midi for note in hear(played(notes, WHISTLE))] == [78, 81, 78]


def test_the_size_of_the_blocks_changes_nothing():
    samples = played(line(60, 64, 64))
    small, large = ([(note.onset_s, note.end_s, note.midi) for note in hear(samples, block=n)] for n in (97, 10**6))
    assert small == large and len(small) == 3


def test_a_note_is_announced_within_a_fifth_of_a_second_and_never_before_the_time_called_certain():
    notes, ear, delays_s = line(60, 67, 65), ChromaticRecogniser(RATE, melody_model()), []
    samples = played(notes)
    for at in range(0, len(samples), 220):
        certain_s = ear.certain_until_s
        for start in (each for each in ear.push(samples[at : at + 220]) if isinstance(each, NoteStart)):
            assert start.onset_s >= certain_s
            delays_s.append((at + 220) / RATE - start.onset_s)
    assert len(delays_s) == 3 and max(delays_s[1:]) < 0.2


def test_a_note_that_the_recording_cuts_off_is_ended():
    [note] = hear(played([Note(0.2, 1.0, 64)])[:RATE])
    assert note.end_s == pytest.approx(1.0, abs=0.05)


def test_a_blip_on_its_own_opens_no_phrase_but_is_heard_within_one():
    blips = [Note(0.3, 0.08, 76), Note(1.0, 0.4, 72), Note(1.7, 0.08, 76), Note(3.2, 0.08, 76)]
    assert [(round(each.onset_s, 1), each.midi) for each in events(played(blips))] == [(1.0, 72)] * 2 + [(1.7, 76)] * 2


def test_talk_clicks_and_hiss_are_no_notes():
    times = np.arange(3 * RATE) / RATE
    pitch_hz = 170 * 2 ** (0.25 * np.sin(2 * np.pi * 2.3 * times) + 0.1 * np.sin(2 * np.pi * 0.7 * times))
    phase, formant_hz = 2 * np.pi * np.cumsum(pitch_hz) / RATE, 650 + 300 * np.sin(2 * np.pi * 3.1 * times)
    vowels = sum(np.sin(n * phase) / (1 + ((n * pitch_hz - formant_hz) / 200) ** 2) for n in range(1, 16))
    talk = 0.1 * vowels * np.sin(2 * np.pi * 2 * times) ** 2
    clicks = 0.5 * np.sin(2 * np.pi * CLICK_HZ[0] * times) * np.exp(-(times % 0.5) / 0.012)
    hiss = np.random.default_rng(1).normal(0, 0.05, RATE)
    assert events(np.concatenate((talk, clicks, hiss)).astype(np.float32)) == []


def test_a_sample_that_is_no_number_spoils_nothing():
    samples = played(line(60, 62))
    samples[100:102] = np.nan, np.inf
    assert [note.midi for note in hear(samples)] == [60, 62]


def test_the_shipped_network_read_and_written_again_is_the_same():
    arrays = note_model.to_arrays(melody_model())
    with np.load(shipped("profiles") / "models" / "melody.npz") as stored:
        assert stored.files == list(arrays)
        for name, array in arrays.items():
            np.testing.assert_array_equal(array, stored[name])
