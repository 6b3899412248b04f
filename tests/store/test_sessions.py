import json
import zlib

import pytest

from livecoach.errors import CoachWarning, DamagedError, StoreError
from livecoach.practice import progress
from livecoach.store import database, library, sessions
from tests.store import samples
from tests.support import run_json


@pytest.fixture(autouse=True)
def _samples(home):
    samples.install(home)


def sql(statement, *values):
    with database.connect() as db:
        return db.execute(statement, values).fetchall()


def change_the_piano_config(**changes):
    ((number, data),) = sql("SELECT id, data FROM entries WHERE session = 2 AND kind = 'setup'")
    sql("UPDATE entries SET data = ? WHERE id = ?", json.dumps(json.loads(data) | changes).encode(), number)


def test_deleting_a_session_deletes_what_was_played_in_it():
    sessions.delete(1)
    assert sql("SELECT session, count(*) FROM entries GROUP BY session") == [(2, 4)]
    assert sessions.listed() == [samples.PIANO]


def test_nothing_is_logged_to_a_session_that_is_gone():
    with pytest.raises(StoreError), database.connect() as db:
        sessions.append(db, 3, samples.piano_entries(), 1.0, 1)
    assert sessions.entries(3) == []


def test_sessions_are_found_by_number_or_player():
    assert (sessions.find(1), sessions.find(None)) == (samples.PIPING, samples.PIANO)
    assert sessions.listed("Mòrag") == [samples.PIPING]
    assert sessions.find(1).when == "2026-03-01 18:30"
    with pytest.raises(StoreError, match=f"There is no session {10**30}"):
        sessions.find(10**30)


def test_figures_are_given_for_one_instrument_so_that_piano_playing_feeds_no_pipers_plan():
    sql("UPDATE sessions SET player = 'Mòrag'")
    asked = (None, "pipes", "keyboard", "melody")
    assert [[number for number, *_ in sessions.digests("Mòrag", each)] for each in asked] == [[1, 2], [1], [2], []]


def test_sessions_are_listed_as_json():
    assert list(run_json("sessions")[1].items()) == [
        ("id", 1), ("started", "2026-03-01T18:30:00+01:00"), ("duration_s", 12.5), ("notes", 2), ("name", "Sunday"),
        ("player", "Mòrag"), ("instrument", "pipes"), ("source", "Chanter"),
    ]  # fmt: skip


def test_a_choice_from_a_later_release_is_passed_over():
    change_the_piano_config(drones={"tuned": True})
    assert sessions.entries(2) == samples.piano_entries()


@pytest.mark.parametrize("change", [{"profile": "no such hash"}, {"profile": None}, {"bpm": "fast"}])
def test_a_damaged_choice_costs_only_that_choice(change):
    change_the_piano_config(**change)
    with pytest.warns(CoachWarning, match="The tune or profile chosen for session 2 was lost, so a review may differ"):
        setup, *played = sessions.entries(2)
    assert (setup.config.instrument.name, played) == ("keyboard", samples.piano_entries()[1:])
    assert len(sessions.entries(1)) == 6


def test_a_note_cut_short_costs_only_that_note():
    sql("UPDATE entries SET data = x'0102' WHERE kind = 'note'")
    with pytest.warns(CoachWarning, match=r"A stretch of the playing in session 1 was lost\."):
        assert len(sessions.entries(1)) == 5


@pytest.mark.parametrize(
    "body",
    [
        b"junk",
        "text",
        zlib.compress(b"{}"),
        zlib.compress(b'{"title": "", "kind": "", "composer": "", "bpm": null, "bars": [], "order": [0]}'),
        zlib.compress(b'{"title": "", "kind": "", "composer": "", "bpm": null, "bars": [], "order": [-1]}'),
    ],
    ids=range(5),
)
def test_a_damaged_tune_is_to_be_added_again(body):
    sql("UPDATE tunes SET body = ?, hash = 'abc' WHERE id = 1", body)
    with (
        pytest.warns(CoachWarning, match=r"The library lost tunes from study\.musicxml; add them again\."),
        pytest.raises(DamagedError, match=r"^That tune is no longer in the library\. Add it again\.$"),
    ):
        library.load(1)
    assert library.load(2) == samples.JIG


def test_a_damaged_tune_is_made_good_from_a_session_that_followed_it():
    sql("UPDATE tunes SET body = 'junk'")
    with pytest.warns(CoachWarning, match="Nothing was lost"):
        assert library.load(1) == samples.STUDY


def test_a_damaged_tune_is_made_good_by_adding_it_again(home):
    sql("UPDATE tunes SET body = 'junk'")
    library.add([("jig.bww", [samples.JIG])])
    assert library.load(2) == samples.JIG
    assert not list(home.glob("*damaged*"))


def test_a_file_added_again_replaces_only_the_tunes_that_it_no_longer_holds():
    assert library.add([("jig.bww", [samples.JIG.excerpt(0, 1, "Opening")])]) == 1
    assert [each.title for each in library.entries()] == ["Étude", "Opening"]


@pytest.mark.parametrize(
    "damage", [b"", b"{", b"\xff", b"[]", b'{"played_s": 1}', json.dumps(samples.FIGURES | {"changes": [[1]]}).encode()]
)
def test_a_damaged_digest_is_worked_out_again(damage):
    sql("UPDATE sessions SET digest = CAST(? AS TEXT) WHERE id = 2", damage)
    assert sessions.digests("Iain")[0][2] is None
    assert [period.sittings for period in progress.weeks("Iain").values()] == [1]
    assert sessions.digests("Iain")[0][2].played_s == 2.2


def test_a_digest_is_not_kept_if_the_session_has_grown():
    with database.connect() as db:
        sessions.keep_digest(db, 2, samples.DIGEST, samples.PIANO.notes - 1)
    assert sql("SELECT digest FROM sessions WHERE id = 2") == [(None,)]


def test_a_new_database_has_a_write_ahead_log_so_that_reading_never_blocks_logging():
    database.path().unlink()
    assert sql("PRAGMA journal_mode") == [("wal",)]


def test_a_database_cut_short_is_mended_and_kept(home):
    half = database.path().read_bytes()[:5000]
    database.path().write_bytes(half)
    with pytest.warns(CoachWarning, match=r"is kept as .*livecoach\.db\.damaged-1"):
        assert sessions.listed() == [samples.PIANO, samples.PIPING]
    assert (home / "livecoach.db.damaged-1").read_bytes() == half
