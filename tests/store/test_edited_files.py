"""Files that were edited by hand: what is let through, and the words for what is not."""

import json
import subprocess
import sys
from dataclasses import replace

import pytest

from livecoach.errors import DamagedError
from livecoach.models.expression.pipes import PipeStyle
from livecoach.store import profiles, settings
from tests.store import samples

SETTINGS, PROFILE, PRIORS = "settings.json", "profiles/tutor.json", "priors.json"
GONE = object()
WEIGHTS = "weights must lie between 0 and 1, and lengths be positive numbers of seconds"
TEMPO = "bpm must be 20 to 300, and latency_ms 0 to 1000"
LOW_A = "low_a must be a MIDI number from 2 to 115"
GRACES = "gracenote lengths must be between 0 and 10 seconds"
PIPING, KEYBOARD = "its piping style is out of range", "its keyboard style is not whole"


@pytest.fixture(autouse=True)
def _samples(home):
    samples.install(home)


def load(home, name):
    if name == PRIORS:
        return profiles.load_priors(home / name)
    return settings.load() if name == SETTINGS else profiles.load("tutor")


def edited(home, name, place, value):
    """Open a sample after changing one value, at a place such as "melody.0.weight"."""
    inner = document = json.loads((home / name).read_bytes())
    *outer, last = (int(key) if key.isdigit() else key for key in place.split("."))
    for key in outer:
        inner = inner[key]
    if value is GONE:
        del inner[last]
    else:
        inner[last] = value
    (home / name).write_text(json.dumps(document))
    return load(home, name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_any_unicode_is_read(home, encoding):
    for name in (SETTINGS, PROFILE):
        (home / name).write_bytes((home / name).read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert (load(home, SETTINGS), load(home, PROFILE)) == (samples.SETTINGS, samples.PROFILE)


@pytest.mark.parametrize("value", ["a remark", float("nan"), [{}]])
def test_unknown_keys_are_passed_over(home, value):
    assert edited(home, SETTINGS, "remark", value) == samples.SETTINGS
    assert edited(home, PROFILE, "grace.remark", value) == samples.PROFILE
    assert vars(edited(home, PRIORS, "remark", value)) == vars(samples.PRIORS)


def test_optional_keys_may_be_left_out(home):
    (home / SETTINGS).write_text('{"format": 1}')
    assert settings.load() == settings.Settings()
    (home / PROFILE).write_text(
        '{"format": 1, "name": "plain", "grace": {"weight": 0.5, "scale_s": 0.03},'
        ' "melody": [{"weight": 0.5, "mean_s": 0.3, "sigma_s": 0.1}]}'
    )
    assert load(home, PROFILE) == samples.PLAIN_PROFILE
    assert edited(home, PROFILE, "expression", {"pipes": {"jig": {}}}).expression.pipes == {"jig": PipeStyle()}


@pytest.mark.parametrize("value", [None, False, {}, GONE])
def test_a_keyboard_style_may_be_struck_out(home, value):
    expected = replace(samples.PROFILE.expression, keyboard=None)
    assert edited(home, PROFILE, "expression.keyboard", value).expression == expected


def test_numbers_may_be_written_loosely(home):
    assert repr(edited(home, SETTINGS, "bpm", 72.0).bpm) == "72"
    assert edited(home, PROFILE, "grace.weight", "0.25").mixture.grace_weight == 0.25
    assert edited(home, PROFILE, "about", 1998).about == "1998"
    assert edited(home, PRIORS, "triples.0", [0.0, 8, 4, True, 2.5]).triples == {(0, 8, 4, 1): 2, (2, 7, 3, 1): 11}


@pytest.mark.parametrize(
    ("name", "key", "ends"),
    [(SETTINGS, "bpm", [20, 300]), (SETTINGS, "latency_ms", [0, 1000]), (PROFILE, "low_a", [2, 115])],
)
def test_the_ends_of_a_range_are_inside_it(home, name, key, ends):
    assert [getattr(edited(home, name, key, end), key) for end in ends] == ends


def under(key):
    return f"a value under {key} is of the wrong kind or out of range"


@pytest.mark.parametrize(
    ("name", "place", "value", "cause"),
    [
        (SETTINGS, "format", GONE, "it has no 'format'"),
        (SETTINGS, "format", "1", "its format is not a whole number"),
        (SETTINGS, "bpm", 60.5, "bpm cannot be 60.5"),
        (SETTINGS, "strictness", "harsh", "strictness cannot be 'harsh'"),
        (SETTINGS, "bpm", 19, TEMPO),
        (SETTINGS, "bpm", 301, TEMPO),
        (SETTINGS, "latency_ms", -1, TEMPO),
        (SETTINGS, "latency_ms", 1001, TEMPO),
        (SETTINGS, "player", " ", "player must be a name"),
        (SETTINGS, "player", "a\x1b", "player must be a name"),
        (SETTINGS, "profiles.Iain", 3, under("profiles")),
        (PROFILE, "melody.1.mean_s", GONE, "it has no 'mean_s'"),
        (PROFILE, "name", "", "name must be one line of plain text"),
        (PROFILE, "name", "a\nb", "name must be one line of plain text"),
        (PROFILE, "instrument", "harp", "instrument cannot be 'harp'"),
        (PROFILE, "low_a", 1, LOW_A),
        (PROFILE, "low_a", 116, LOW_A),
        (PROFILE, "tap_s", 0, GRACES),
        (PROFILE, "usual_s.dbc.2", 10, GRACES),
        (PROFILE, "grace.weight", 1, WEIGHTS),
        (PROFILE, "grace.weight", -0.1, WEIGHTS),
        (PROFILE, "grace.scale_s", float("nan"), WEIGHTS),
        (PROFILE, "melody", [], WEIGHTS),
        (PROFILE, "melody.0.weight", 1.1, WEIGHTS),
        (PROFILE, "melody.0.weight", -0.1, WEIGHTS),
        (PROFILE, "melody.1.mean_s", 101, WEIGHTS),
        (PROFILE, "melody.1.sigma_s", 0, WEIGHTS),
        (PROFILE, "expression.pipes.jig.dot_ratio", 0.9, PIPING),
        (PROFILE, "expression.pipes.jig.dot_ratio", 10.5, PIPING),
        (PROFILE, "expression.pipes.jig.beat_s", 0, PIPING),
        (PROFILE, "expression.pipes.jig.beat_s", -0.5, PIPING),
        (PROFILE, "expression.pipes.jig.parts_s.gg", [30], PIPING),
        (PROFILE, "expression.pipes.jig.early.doubling", 1.1, PIPING),
        (PROFILE, "expression.pipes.jig.early.doubling", -0.1, PIPING),
        (PROFILE, "expression.keyboard", True, KEYBOARD),
        (PROFILE, "expression.keyboard.tempo.", GONE, KEYBOARD),
        (PROFILE, "expression.keyboard.timing.", [0] * 16, KEYBOARD),
        (PROFILE, "expression.keyboard.articulation.", [0] * 17, KEYBOARD),
        (PROFILE, "expression.keyboard.loudness.3", float("inf"), KEYBOARD),
        (PROFILE, "expression.keyboard.stiffness", GONE, KEYBOARD),
        (PRIORS, "intervals", GONE, "it has no 'intervals'"),
        (PRIORS, "tunes", float("inf"), "a number in it is too large"),
        (PRIORS, "triples.0", [0, 1, 2, 0, 1, 1], under("triples")),
        (PRIORS, "triples.0.0", 9, under("triples")),
        (PRIORS, "triples.0.1", -1, under("triples")),
        (PRIORS, "triples.0.3", 2, under("triples")),
        (PRIORS, "triples.0.4", 0, under("triples")),
        (PRIORS, "triples.0.4", 0.5, under("triples")),
        (PRIORS, "moves.0.0", 10, under("moves")),
        (PRIORS, "moves.0.2", "gg+what", "a row of counts is out of range"),
        (PRIORS, "rhythms.0.1", -1, under("rhythms")),
        (PRIORS, "rhythms.0.2", 0, under("rhythms")),
        (PRIORS, "rhythms.0.3", 4, under("rhythms")),
        (PRIORS, "intervals.0.0", -14, under("intervals")),
        (PRIORS, "intervals.0.1", 14, under("intervals")),
    ],
)
def test_a_wrong_value_is_named_in_plain_words(home, name, place, value, cause):
    with pytest.raises(DamagedError) as caught:
        edited(home, name, place, value)
    path = home / name
    assert str(caught.value) == f"{path} is damaged ({cause}). It was kept as {path.name}.damaged-1; make it again."


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "it is empty"),
        (b"[]", "it is not laid out as livecoach writes it"),
        (b'{"name": "M\xf2rag"}', "it is not saved as UTF-8"),
        (b'{\n"format": }', "Expecting value: line 2 column 11 (char 12)"),
        (b'{"a":' + b"[" * 50_000, "it has too many brackets within brackets"),
    ],
    ids=range(5),
)
def test_a_damaged_file_from_elsewhere_is_left_where_it_lies(tmp_path, data, cause):
    path = tmp_path / "theirs.json"
    path.write_bytes(data)
    with pytest.raises(DamagedError) as caught:
        profiles.load(str(path))
    assert str(caught.value) == f"{path} is damaged ({cause}). Mend it, or make it again."
    assert path.read_bytes() == data


def test_settings_are_read_without_numpy_or_the_engine():
    code = "import sys; from livecoach.store import settings; print(settings.load().bpm, *sys.modules)"
    bpm, *loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert (bpm, {"numpy", "livecoach.coach"} & set(loaded)) == ("84", set())
