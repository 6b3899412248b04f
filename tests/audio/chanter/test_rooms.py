"""A chanter in a room, through drums, and where nothing fine can be made out."""

import numpy as np
import pytest

from livecoach.audio.chanter import parameters as chanter_parameters
from livecoach.audio.chanter.features import ChanterFeatures
from livecoach.audio.chanter.room import Room
from livecoach.diagnosis.assessment import advice
from livecoach.formats.sound import reader as audio
from livecoach.music import chanter
from livecoach.music.log_marks import Masking
from livecoach.music.note import NoteStart
from livecoach.review import recordings
from simulators import acoustics
from tests.audio.ears import PHRASE, RATE, hear, live, pitches
from tests.support import config, kinds, pipe_notes, sound

FAULTLESS = pipe_notes(PHRASE * 4, 0.3)
SLIPPED = pipe_notes(PHRASE * 2 + "B:300 D:300 LG:15 E:300 F:300 " + PHRASE, 0.3)


def in_room(samples, decay_s, direct_db):
    response = acoustics.diffuse_room(np.random.default_rng(3), decay_s, direct_db)
    return acoustics.convolve(np.pad(samples, (0, RATE)), response)


def analysed(tmp_path, samples):
    (path := tmp_path / "take.wav").write_bytes(audio.wav(samples, RATE))
    return recordings.from_file(path, config()).analyse(config())


@pytest.mark.parametrize(("decay_s", "direct_db"), [(0.3, 6), (0.9, -3)])
def test_the_room_is_measured_from_the_playing(decay_s, direct_db):
    samples, hop = in_room(sound(FAULTLESS, rate=RATE), decay_s, direct_db), round(RATE * chanter_parameters.HOP_S)
    features, chunk = ChanterFeatures(RATE, 470 * np.array(chanter.RATIOS)), 100 * hop
    for at in range(0, round(FAULTLESS[-1].end_s * RATE) - chunk, chunk):
        features.push(samples[at : at + chunk])
        sounding = np.searchsorted([note.end_s * RATE for note in FAULTLESS], range(at, at + chunk, hop))
        features.learn([chanter.degree(FAULTLESS[index].midi) for index in sounding])
    left_after_20_ms = 10 ** (-6 * 0.02 / decay_s) / (1 + 10 ** (direct_db / 10))
    assert features.room.decay_s == pytest.approx(decay_s, rel=0.4)
    assert 0.4 < features.room.ring_share / left_after_20_ms < 2.5


def test_a_ring_is_taken_out_and_a_new_note_is_not():
    room = Room(bins=2)
    for _ in range(100):
        room.measure(held=1, early=0.5, late=0.15)
    ring = np.sqrt(0.5 * 0.3 ** (np.arange(20) / 16))
    room.remove(np.tile(np.float32([1, 0]), (150, 1)))
    left = room.remove(np.column_stack((ring, np.full(20, 0.3))))
    assert left[:, 0].max() < 0.1
    assert left[:4, 1] == pytest.approx(0.3)


@pytest.mark.parametrize("low_a_hz", [228, 476])
def test_a_blip_of_15_ms_is_told_from_an_echo(tmp_path, low_a_hz):
    faultless, slipped = (
        analysed(tmp_path, in_room(sound(notes, low_a_hz, RATE), 0.4, 3)) for notes in (FAULTLESS, SLIPPED)
    )
    assert pitches(faultless.notes) == pitches(FAULTLESS)
    assert (kinds(faultless), advice.unheard(faultless.summary)) == ([], None)
    assert kinds(slipped) == ["crossing_noise"]
    assert slipped.faults[0].time_s == pytest.approx(SLIPPED[32].onset_s, abs=0.01)


@pytest.mark.parametrize(
    ("change", "kind"), [("B:300 E:30 HG:45 E:300", "late_gracenote"), ("B:300 HG:45 B:30 E:300", "early_gracenote")]
)
def test_a_gracenote_out_of_step_is_heard_in_a_room(tmp_path, change, kind):
    phrase = PHRASE.replace(":24", ":45").replace(":22", ":45")
    notes = pipe_notes(f"{phrase * 2} {change} {phrase}", 0.3)
    assert kinds(analysed(tmp_path, in_room(sound(notes, rate=RATE), 0.35, 3))) == [kind]


def test_the_chanter_is_followed_through_a_snare_drum_as_loud(tmp_path):
    samples = sound(FAULTLESS, rate=RATE)
    drum = samples.std() * acoustics.snare(np.random.default_rng(0), len(samples), 0.6)
    analysis = analysed(tmp_path, (samples + drum) / 3)
    melody = [note for note in FAULTLESS if note.duration_s > 0.1]
    assert pitches(note for note in analysis.notes if note.label == "melody") == pitches(melody)
    assert kinds(analysis) == []


def _hissing(samples):
    return (samples + 1.6 * samples.std() * np.random.default_rng(0).standard_normal(len(samples))) / 3


@pytest.mark.parametrize(
    ("spoil", "masking"),
    [
        (lambda samples: in_room(samples, 2.0, -16), Masking.ECHO),
        (_hissing, Masking.NOISE),
        (lambda samples: np.clip(100 * in_room(samples, 0.9, -10), -1, 1), Masking.CLIPPING),
    ],
    ids=["echo", "noise", "clipping"],
)
def test_sound_that_would_hide_a_blip_gets_no_verdict(tmp_path, spoil, masking):
    summary = analysed(tmp_path, spoil(sound(FAULTLESS, 228, RATE))).summary
    assert summary.masked.most_common(1)[0][0] is masking
    assert advice.unheard(summary).startswith("Crossing noises could not be judged, and")
    assert (summary.changes, [kind.code for kind in summary.faults]) == ({}, [])


def test_a_note_is_announced_within_60_ms_of_sound():
    ear, samples, block, waits_s = live(), in_room(sound(FAULTLESS[:45], rate=RATE), 0.4, 3), RATE // 125, []
    for at in range(0, len(samples), block):
        starts_s = [each.onset_s for each in ear.push(samples[at : at + block]) if isinstance(each, NoteStart)]
        now_s = (at + block) / RATE
        waits_s += [now_s - note.onset_s for note in FAULTLESS[30:45] for s in starts_s if abs(s - note.onset_s) < 0.01]
    assert len(waits_s) == 15
    assert max(waits_s) <= 0.06


def test_what_sounds_in_passing_as_a_hole_opens_is_not_sure():
    heard = hear(live(), sound(pipe_notes(PHRASE * 2 + "E:300 HG:12 HA:300 D:300 LG:12 E:300", 0.2), rate=RATE))
    passing, crossing = (note.certainty for note in heard if note.duration_s < 0.015)
    assert passing < 0.75 < crossing
