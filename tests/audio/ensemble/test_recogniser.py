import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from livecoach.audio.ensemble.partials import measure
from livecoach.audio.ensemble.pitches import Found
from livecoach.audio.ensemble.recogniser import LIVE_DELAY_S, EnsembleRecogniser
from livecoach.audio.ensemble.streams import Streams
from livecoach.audio.ensemble.timbre import Timbre, reading_of
from livecoach.audio.melody.pitch_spectra import RATE
from livecoach.music.log_marks import PRIVATE, OtherNote, read_mark
from livecoach.music.note import Message, Note, NoteStart
from livecoach.store.note_model import ensemble_model
from livecoach.store.templates import shipped_templates
from tests.ensemble import FALLING, FULL, HOLLOW, RISING, duet, line, pitches, played


def recogniser(*names):
    return EnsembleRecogniser(RATE, ensemble_model(), {name: shipped_templates()[name] for name in names}, LIVE_DELAY_S)


def parted(heard):
    others = sorted((read_mark(each) for each in heard if isinstance(each, Message)), key=lambda note: note.time_s)
    return [each for each in heard if isinstance(each, Note)], others


def found(note):
    return Found(note.onset_s, note.midi, note.end_s, evidence=300)


@pytest.mark.parametrize(("violin", "clarinet"), [(FALLING, RISING), (RISING, FALLING)], ids=["falls", "rises"])
def test_lines_that_cross_stay_with_their_players(violin, clarinet):
    ear = recogniser("violin", "clarinet")
    own, others = parted(ear.push(duet(violin, clarinet)) + ear.finish())
    assert (pitches(own), pitches(others)) == (pitches(violin), pitches(clarinet))
    assert [note.onset_s for note in own] == pytest.approx([note.onset_s for note in violin], abs=0.04)
    assert [note.end_s for note in others] == pytest.approx([note.end_s for note in clarinet], abs=0.06)
    assert {note.played_by for note in others} == {"clarinet"}


def test_each_note_comes_after_the_stated_delay_and_never_before_the_time_called_certain():
    ear, samples, delays_s = recogniser("clarinet", "violin"), duet(), []
    for at in range(0, len(samples), 777):
        certain_s = ear.certain_until_s
        for start in (each for each in ear.push(samples[at : at + 777]) if isinstance(each, NoteStart)):
            assert start.onset_s >= certain_s
            delays_s.append((at + 777) / RATE - start.onset_s)
    assert delays_s == pytest.approx([LIVE_DELAY_S + 0.08] * 7, abs=0.08)


def test_a_player_who_is_silent_is_given_no_notes():
    ear = recogniser("violin", "clarinet")
    own, others = parted(ear.push(played(RISING, HOLLOW)) + ear.finish())
    assert (own, pitches(others)) == ([], pitches(RISING))


def test_an_accompanist_may_play_chords():
    tune, chords = line((79, 81, 83, 84), every_s=1), [n for low in (48, 52, 55) for n in line([low, low + 2], 0.3, 2)]
    ear = recogniser("violin", "organ")
    own, others = parted(ear.push(played(tune, FULL, 0.15, 4.5) + played(chords, FULL[:5], 0, 4.5)) + ear.finish())
    assert (pitches(own), sorted(pitches(others))) == (pitches(tune), sorted(pitches(chords)))


def test_partials_are_read_along_a_vibrato_and_those_under_another_note_are_doubted():
    low, high = Note(0.1, 0.6, 57), Note(0.1, 0.6, 69)
    alone = measure(played([low], FULL, vibrato=0.3, seconds=1), 0, found(low), [])
    assert alone.levels_db[:10] - alone.levels_db[0] == pytest.approx(20 * np.log10(FULL), abs=2)
    both = measure(played([low], HOLLOW, seconds=1) + played([high], FULL, seconds=1), 0, found(low), [found(high)])
    assert (both.covered[:4] > 0.5).tolist() == [False, True, False, True]
    assert alone.wobble > both.wobble + 1


def test_a_template_adapts_to_its_player_and_so_away_from_another():
    def readings(partials):
        return [reading_of(measure(played(FALLING, partials), 0, found(note), [])) for note in FALLING[2:7]]

    (*heard, own), other = readings((0.2, 1, 0.1, 0.8, 0.05, 0.02)), readings(FULL)[-1]
    plain = adapted = Timbre.of([shipped_templates()["violin"]])
    for reading in heard:
        adapted = adapted.adapted(reading)
    assert plain.log_likelihoods(other) > plain.log_likelihoods(own)
    assert adapted.log_likelihoods(own) > adapted.log_likelihoods(other)


def test_a_stream_corrects_a_note_that_alone_would_be_misnamed():
    notes, templates = line((64, 65, 67, 65, 64)), [shipped_templates()[name] for name in ("violin", "clarinet")]
    samples = played(notes[1:], HOLLOW) + played(notes[:1], (1, 0.3, 0.5, 0.2, 0.3, 0.15, 0.15, 0.1), vibrato=0.1)

    def first_player(count):
        streams = Streams(templates)
        for note in notes[:count]:
            streams.push(found(note), measure(samples, 0, found(note), []))
        return streams.decide()[1]

    assert (first_player(1), first_player(5)) == (0, 1)


@settings(max_examples=40, derandomize=True)
@given(st.text(st.characters(categories=("L", "N", "P")), min_size=1), st.integers(0, 127), st.integers(0, 10**6))
def test_another_players_note_survives_as_a_message(name, midi, duration_ms):
    note = OtherNote(1.5, duration_ms / 1000, midi, f"a {name}", 0.75)
    assert read_mark(note.message) == note and max(note.message.data[1:-1]) < 128


@pytest.mark.parametrize("fields", [b"", b"flute 128 5 9\xf7", b"flute 60 -5 9\xf7", b"\xff 60 5 9\xf7"])
def test_a_spoilt_message_is_no_note(fields):
    assert read_mark(Message(0, PRIVATE + b"part " + fields)) is None
