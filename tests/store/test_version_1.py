"""What release 0104f07 stored opens whole, and is written the same way today. The samples are never made again."""

import json
import shutil
import sqlite3
import zlib
from contextlib import closing

import numpy as np
import pytest

from livecoach.files import shipped
from livecoach.formats.scores import read_score
from livecoach.melody.search import Index, Melody
from livecoach.store import database, library, profiles, sessions, settings
from livecoach.store.rows import SESSION_COLUMNS
from livecoach.store.schemas import digest, expression
from livecoach.store.schemas.common import plain
from tests.store import samples
from tests.store.samples import EVERY_FIELD, VERSION_1


def contents(path):
    """Every row of a database, with documents as their text."""
    with closing(sqlite3.connect(path)) as db:
        db.create_function("inflated", 1, zlib.decompress)
        db.create_function("figures", 1, lambda text: repr(digest.from_text(text)))
        queries = {
            "version": "PRAGMA user_version",
            "sessions": f"SELECT {SESSION_COLUMNS}, figures(digest) FROM sessions ORDER BY id",
            "entries": "SELECT * FROM entries ORDER BY id",
            "documents": "SELECT hash, inflated(body) FROM documents ORDER BY hash",
            "tunes": "SELECT id, path, number, title, kind, hash, inflated(body), melody FROM tunes ORDER BY id",
        }
        return {name: db.execute(sql).fetchall() for name, sql in queries.items()}


def test_the_files_open_whole(home):
    samples.install(home)
    assert settings.load() == samples.SETTINGS
    assert profiles.load("tutor") == samples.PROFILE
    assert vars(profiles.load_priors(home / "priors.json")) == vars(samples.PRIORS)


def test_the_files_are_written_byte_for_byte_as_they_were(home):
    settings.save(samples.SETTINGS)
    profiles.save(samples.PROFILE)
    profiles.save_priors(home / "priors.json", samples.PRIORS)
    for name in ("settings.json", "profiles/tutor.json", "priors.json"):
        assert (home / name).read_bytes() == (EVERY_FIELD / name).read_bytes()


def test_the_sessions_open_whole(home):
    samples.install(home)
    assert sessions.listed() == [samples.PIANO, samples.PIPING]
    piping = sessions.entries(1)
    own_priors = piping[0].config.priors
    assert vars(own_priors) == vars(samples.PRIORS)
    assert piping == samples.piping_entries(own_priors)
    assert sessions.entries(2) == samples.piano_entries()
    assert sessions.digests("Mòrag") == [(1, samples.PIPING.started, samples.DIGEST)]
    assert sessions.digests("Iain") == [(2, samples.PIANO.started, None)]


def test_the_library_opens_whole_and_knows_its_files_again(home):
    samples.install(home)
    listed = [(1, "Étude", "", "study.musicxml"), (2, "Port Mòraig", "6/8 Jig", "jig.bww")]
    assert [library.load(1), library.load(2)] == [samples.STUDY, samples.JIG]
    again = [("study.musicxml", read_score(home / "study.musicxml").tunes), ("jig.bww", [samples.JIG])]
    assert library.add(again) == 0
    assert [(each.id, each.title, each.kind, each.path) for each in library.entries()] == listed


@pytest.mark.parametrize("folder", [VERSION_1, EVERY_FIELD], ids=lambda folder: folder.name)
def test_a_database_read_and_written_again_is_the_same(folder, home, tmp_path):
    shutil.copytree(folder, home)
    tunes = [(each.path, [library.load(each.id)]) for each in library.entries()]
    logged = {each: sessions.entries(each.id) for each in sorted(sessions.listed(), key=lambda each: each.id)}
    digests = {number: kept for player in sessions.players() for number, _, kept in sessions.digests(player)}
    old = database.path().rename(tmp_path / "old.db")

    library.add(tunes)
    with database.connect() as db, database.transaction(db):
        for each, entries in logged.items():
            number = sessions.begin(db, each.started, each.player, each.instrument, each.source, name=each.name)
            sessions.append(db, number, entries, each.duration_s, each.notes)
            if digests[number]:
                sessions.keep_digest(db, number, digests[number], each.notes)
    assert contents(database.path()) == contents(old)


def test_fitted_files_read_and_written_again_are_the_same(home):
    shutil.copytree(VERSION_1, home)
    settings.save(settings.load())
    profiles.save(profiles.load("teacher"))
    profiles.save_priors(home / "priors.json", profiles.load_priors(home / "priors.json"))
    for name in ("settings.json", "profiles/teacher.json", "priors.json"):
        assert json.loads((home / name).read_bytes()) == json.loads((VERSION_1 / name).read_bytes())


def test_the_index_is_used_as_it_is(home, monkeypatch):
    samples.install(home)
    monkeypatch.delattr(Index, "build")
    index = library.index(library.entries(), [samples.JIG])
    with np.load(EVERY_FIELD / "index.npz") as stored:
        for name in ("terms", "term_starts", "postings", "weights", "pitches", "ratios", "tune_starts"):
            np.testing.assert_array_equal(getattr(index, name), stored[name], strict=True)


@pytest.mark.parametrize("damage", [b"", b"junk"])
def test_a_damaged_index_is_made_again_as_it_was(home, damage):
    samples.install(home)
    (home / "index.npz").write_bytes(damage)
    library.index(library.entries(), [samples.JIG])
    with np.load(home / "index.npz") as made, np.load(EVERY_FIELD / "index.npz") as stored:
        assert (made.files, made["stamp"]) == (stored.files, stored["stamp"])
        for name in set(stored.files) - {"stamp"}:
            np.testing.assert_allclose(made[name], stored[name], atol=1e-3)


def test_a_stale_index_is_made_again(home):
    samples.install(home)
    library.remove(2)
    expected = Index.build([Melody.of(samples.JIG), Melody.of(samples.STUDY)])
    assert library.index(library.entries(), [samples.JIG]).pitches.tolist() == expected.pitches.tolist()


def test_the_shipped_models_read_and_written_again_are_the_same():
    folder = shipped("profiles") / "models"
    document = json.loads((folder / "expression.json").read_bytes())
    assert plain(expression.to_stored_file(profiles.shipped_expression(), document["credit"])) == document
