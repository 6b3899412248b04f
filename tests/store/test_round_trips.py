"""Whatever can be in memory comes back from its schema unchanged."""

import json
from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import astuple

from livecoach.engine.config import ConfigChange, EngineConfig
from livecoach.models.expression.pipes import PipeStyle
from livecoach.models.expression.style import Expression, KeyboardStyle
from livecoach.models.mixture import MelodyClass, Mixture
from livecoach.models.priors import Priors
from livecoach.models.profile import Profile
from livecoach.music import instruments
from livecoach.music.note import Message, Note
from livecoach.music.tempo import TempoMark
from livecoach.music.tune import Bar, Metre, Tune, Written
from livecoach.store import database, profiles, sessions, settings
from livecoach.store.documents import pack, unpack
from livecoach.store.schemas import digest, priors, profile, tune
from tests.store import samples


def few(elements, least=0):
    return st.lists(elements, min_size=least, max_size=3)


def table(keys, values):
    return st.dictionaries(keys, values, max_size=3)


def decimals(low, high, places):
    """In steps that a profile's rounding keeps."""
    return st.integers(low, high).map(lambda steps: steps / 10**places)


def weights(size):
    return st.floats(-9, 9).map(lambda first: [first + at for at in range(size)])


def network(size):
    return st.fixed_dictionaries({"": weights(size)}, optional={"P": weights(size)})


def counts(*key):
    return table(st.tuples(*key), st.integers(1, 10**6)).map(Counter)


WORDS = st.text(max_size=5) | st.sampled_from(["null", "1", "true"])
NAMES = st.text("aZò -", max_size=5).map("M{}".format)
MIDI, SMALL, DEGREES, FLAGS = st.integers(0, 127), st.integers(0, 99), st.integers(0, 8), st.integers(0, 1)
TIMES = st.floats(0, 1e5)
NUMBERS = SMALL | TIMES | TIMES.map(np.float64)
GRACES_S = st.floats(0.001, 9.99)
INSTRUMENTS = st.sampled_from(["pipes", "keyboard", "melody"])
STRICTNESS, PLACEMENTS = st.sampled_from(["gentle", "normal", "strict"]), st.sampled_from(["taught", "on", "before"])

WRITTEN = st.builds(
    Written, midi=MIDI, start=NUMBERS, quarters=NUMBERS, graces=few(MIDI).map(tuple), forms=few(WORDS).map(tuple),
    tied=st.booleans(), id=st.none() | WORDS, staff=SMALL, voice=WORDS, grace_ids=few(st.none() | WORDS).map(tuple),
    marks=few(WORDS).map(tuple), dynamic=WORDS, swell=st.floats(-9, 9), spelling=st.sampled_from(["", "F#", "Bbb"]),
    played_by=st.integers(0, 2), towards=few(MIDI).map(tuple), stroke=st.floats(0, 1), page_id=st.none() | WORDS,
    grace_page_ids=few(st.none() | WORDS).map(tuple),
)  # fmt: skip
TEMPO_MARKS = st.builds(TempoMark, start=st.floats(0, 9), words=WORDS, qpm=st.none() | st.floats(5, 999))
BARS = st.builds(
    Bar, notes=few(WRITTEN).map(tuple), quarters=NUMBERS, metre=st.builds(Metre, beats=SMALL, unit=SMALL), part=SMALL,
    number=SMALL, sharps=st.none() | st.integers(-7, 7), clefs=few(WORDS).map(tuple), closes=st.booleans(),
    tempo_marks=few(TEMPO_MARKS).map(tuple),
)  # fmt: skip
TUNES = st.builds(
    Tune, title=WORDS, bars=few(BARS, least=2).map(tuple), order=few(FLAGS).map(tuple), kind=WORDS, composer=WORDS,
    bpm=st.none() | NUMBERS, original=WORDS,
)  # fmt: skip
LENGTHS_S = decimals(10, 10**7, places=5)
MELODY = st.builds(MelodyClass, weight=decimals(0, 10**5, places=5), mean_s=LENGTHS_S, sigma_s=LENGTHS_S)
MIXTURES = st.builds(
    Mixture, grace_weight=decimals(0, 9999, places=4), scale_s=LENGTHS_S, melody=few(MELODY, least=1).map(tuple)
)
PIPE_STYLES = st.builds(
    PipeStyle, dot_ratio=st.floats(1, 10), parts_s=table(WORDS, few(GRACES_S)), early=table(WORDS, st.floats(0, 1)),
    beat_s=GRACES_S,
)  # fmt: skip
KEYBOARD_STYLES = st.builds(
    KeyboardStyle, tempo=network(16), timing=network(17), articulation=network(16), loudness=weights(11),
    stiffness=GRACES_S,
)  # fmt: skip
PROFILES = st.builds(
    Profile, name=NAMES, mixture=MIXTURES, instrument=INSTRUMENTS, about=WORDS, low_a=st.none() | st.integers(2, 115),
    tap_s=st.none() | GRACES_S, usual_s=table(WORDS, few(GRACES_S)),
    expression=st.builds(Expression, pipes=table(WORDS, PIPE_STYLES), keyboard=st.none() | KEYBOARD_STYLES),
)  # fmt: skip
PRIORS = st.builds(
    Priors,
    tunes=SMALL,
    triples=counts(DEGREES, DEGREES, DEGREES, FLAGS),
    moves=counts(st.integers(0, 9), st.integers(0, 9), st.sampled_from(["", "gg", "gg+dbc"]), DEGREES),
    rhythms=counts(WORDS, SMALL, st.integers(1, 96), st.integers(0, 3)),
    intervals=counts(st.integers(-13, 13), st.integers(-13, 13), FLAGS),
)
CONFIGS = st.builds(
    EngineConfig, profile=st.sampled_from([samples.PROFILE, samples.PLAIN_PROFILE]),
    priors=st.builds(profiles.shipped_priors), instrument=INSTRUMENTS.map(instruments.INSTRUMENTS.get),
    model=st.sampled_from(["sequence", "window"]), strictness=STRICTNESS, placement=PLACEMENTS,
    low_a=st.none() | MIDI, tune=st.sampled_from([None, samples.JIG, samples.STUDY]), loop=st.booleans(),
    bpm=st.none() | NUMBERS, grid_s=st.none() | NUMBERS, timed=st.booleans(),
)  # fmt: skip
ENTRIES = (
    st.builds(ConfigChange, TIMES, CONFIGS)
    | st.builds(Message, time_s=TIMES, data=st.binary(min_size=1, max_size=3))
    | st.builds(Note, onset_s=TIMES, duration_s=TIMES, midi=MIDI, velocity=MIDI, certainty=st.floats(0, 1))
)
SETTINGS = st.builds(
    settings.Settings, player=NAMES, profiles=table(NAMES, NAMES), instrument=INSTRUMENTS, port=NAMES, mic=NAMES,
    output=NAMES, thru=st.booleans(), strictness=STRICTNESS, placement=PLACEMENTS, tune=NAMES, bpm=st.integers(20, 300),
    latency_ms=st.integers(0, 1000), theme=NAMES, pipe_sound=st.sampled_from(["chanter", "pipes"]),
    hearing_asked=st.booleans(),
)  # fmt: skip
DIGESTS = st.fixed_dictionaries(
    {
        "played_s": NUMBERS,
        "wobble_s": st.none() | NUMBERS,
        "changes": few(st.tuples(DEGREES, DEGREES, SMALL, SMALL)),
        "movements": few(st.tuples(WORDS, WORDS, DEGREES, SMALL, SMALL, NUMBERS)),
        "tunes": few(st.tuples(WORDS, NUMBERS, SMALL, SMALL)),
    }
)


@given(TUNES)
def test_a_tune_comes_back_with_the_same_hash(original):
    packed = pack(tune.to_stored(original))
    back = unpack(packed.body, tune.StoredTune, tune.from_stored)
    assert back == original
    assert pack(tune.to_stored(back)).hash == packed.hash


@given(PROFILES)
def test_a_profile_comes_back(original):
    assert unpack(pack(profile.to_stored(original)).body, profile.StoredProfile, profile.from_stored) == original


@given(PRIORS)
def test_priors_come_back(original):
    back = unpack(pack(priors.to_stored(original)).body, priors.StoredPriors, priors.from_stored)
    assert vars(back) == vars(original)


@given(st.lists(ENTRIES, max_size=6))
def test_a_sessions_entries_come_back(entries):
    with database.connect() as db, database.transaction(db):
        number = sessions.begin(db, samples.PIPING.started, "me", "pipes", "Chanter")
        sessions.append(db, number, entries, 1.0, 1)
    assert sessions.entries(number) == entries


@given(SETTINGS)
def test_settings_come_back(original):
    settings.save(original)
    assert settings.load() == original


@given(DIGESTS)
def test_a_digest_comes_back(original):
    read = digest.from_text(json.dumps(original))
    assert [astuple(row)[:4] for row in read.tunes] == list(original["tunes"])
    assert digest.from_text(digest.to_text(read)) == read
