import errno
import os
import sqlite3
import sys
import warnings
from contextlib import closing, suppress
from pathlib import Path

import pytest

from livecoach.engine.config import ConfigChange
from livecoach.errors import CoachWarning, StoreError
from livecoach.formats.midi import file as midi
from livecoach.music.note import Message
from livecoach.store import database, log, sessions
from livecoach.store.repair import salvage
from simulators.rig import running, wait_for
from tests.store import history, samples
from tests.store.history import HARMS, PAGE, harmed, page_of
from tests.support import COMMAND, DEMO, config, lines_until, run, run_json

KINDS = [
    "sqlite_schema leaf", "sqlite_sequence leaf", "sessions internal", "sessions leaf", "entries internal",
    "entries leaf", "entries_by_session internal", "entries_by_session leaf", "documents leaf",
    "sqlite_autoindex_documents_1 leaf", "tunes internal", "tunes leaf", "tunes overflow", "tunes_by_path leaf",
    "sqlite_autoindex_tunes_1 leaf", "free trunk", "free leaf",
]  # fmt: skip
FRAME = PAGE + 24


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LIVECOACH_HOME", str(tmp_path_factory.mktemp("history")))
        return history.build(messages=60), history.pages_by_kind(), history.contents()


@pytest.fixture
def whole(built, home):
    home.mkdir()
    database.path().write_bytes(built[0])
    return built[0]


@pytest.fixture
def pages(built):
    return built[1] or pytest.skip("this SQLite cannot list its pages")


def news_from(work):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        work()
    return " ".join(str(each.message) for each in caught if each.category is CoachWarning)


def use_and_write():
    history.use_everything()
    sessions.rename(1, sessions.find(1).name)
    with suppress(database.Mended), database.connect() as db:
        if db.execute("PRAGMA integrity_check").fetchall() != [("ok",)]:
            raise database.Unsound


def check_one_page(whole, before, number, harm):
    for path in database.path().parent.iterdir():
        path.unlink()
    database.path().write_bytes(damaged := harmed(whole, number, harm))
    news = news_from(use_and_write)
    after, page = history.contents(), page_of(whole, number)
    lost = before.keys() - after.keys()
    assert [thing[:3] for thing in lost if not any(piece in page for piece in before[thing])] == []
    assert {each.id for each in sessions.listed()} == set(range(1, 53)) - set(history.DELETED)
    assert len([thing for thing in after.keys() - before.keys() if thing[0] == "entry"]) <= 1  # at the damage's edge
    if news:
        assert page_of(Path(f"{database.path()}.damaged-1").read_bytes(), number) == page_of(damaged, number)
        assert not (lost and "Nothing was lost" in news)
    with database.connect() as db:
        assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert sessions.begin(db, "2026-04-01T10:00:00+01:00", "me", "pipes", "Chanter") == 53
    return news, lost


@pytest.mark.parametrize("kind", KINDS)
def test_damage_to_a_page_of_any_kind_loses_only_what_was_on_it(built, whole, pages, kind):
    at = KINDS.index(kind)
    news, lost = check_one_page(whole, built[2], pages[kind][at % len(pages[kind])], list(HARMS)[at % len(HARMS)])
    if kind not in ("sessions leaf", "entries leaf", "documents leaf", "tunes leaf", "tunes overflow"):
        assert not lost and (not news or "Nothing was lost." in news)


def test_a_damaged_index_never_hides_part_of_a_session(built, whole, pages):
    """One entry's key is given another session's number, which SQLite does not notice."""
    page = page_of(whole, number := pages["entries_by_session leaf"][1])
    start = (number - 1) * PAGE + int.from_bytes(page[208:210]) + 4
    database.path().write_bytes(whole[:start] + b"\x7f" + whole[start + 1 :])
    with pytest.warns(CoachWarning):
        assert {len(sessions.entries(each.id)) for each in sessions.listed()} == {61}


def damage(data, number, harm="blank"):
    database.path().write_bytes(harmed(data, number, harm))


def test_the_player_is_told_which_sessions_suffered_and_they_can_be_reviewed(built, whole, pages, home):
    news, lost = check_one_page(whole, built[2], pages["entries leaf"][6], "blank")
    *others, last = sorted({thing[1] for thing in lost})
    assert news.startswith("Your practice history was damaged, and has been mended. ")
    assert "playing in session" in news and all(f" {number}" in news for number in (*others, last))
    assert news.endswith(f"brings back what it holds. The damaged file is kept as {home / 'livecoach.db.damaged-1'}.")
    assert run_json("review", last)["notes"]


def test_rows_outlive_the_loss_of_their_pages_table_of_contents(built, whole, pages):
    _, lost = check_one_page(whole, built[2], pages["entries leaf"][6], "noise at the start")
    assert 0 < len(lost) < 20  # of some 150 on the page


def test_sessions_whose_details_are_lost_keep_their_playing(built, whole, pages):
    news, _ = check_one_page(whole, built[2], pages["sessions leaf"][0], "blank")
    assert "The date, player and name of sessions 1, 2, 3, 4, 5 and" in news
    first = sessions.find(1)
    assert (first.player, first.source, first.notes, first.when[:10]) == ("Mòrag", "recovered", 30, "2026-03-01")


def test_a_lost_tune_is_named_by_its_file(built, whole, pages):
    news, _ = check_one_page(whole, built[2], pages["tunes overflow"][-2], "noise")
    assert "The library lost tunes from long.bww; add them again." in news


@pytest.mark.parametrize(("at", "value"), [(16, b"\3\3"), (44, b"\0\0\0\x63"), (60, b"\x7f\0\0\0"), (60, bytes(4))])
def test_a_damaged_field_of_the_header_loses_nothing(built, whole, at, value):
    database.path().write_bytes(whole[:at] + value + whole[at + len(value) :])
    assert "Nothing was lost." in news_from(history.use_everything)
    assert history.contents() == built[2]


def test_a_command_goes_on_after_mending(whole):
    damage(whole, 1, "noise")
    done = run("sessions")
    assert len(done.stdout.splitlines()) == 51 and "Nothing was lost." in done.stderr
    assert run("sessions").stderr == ""


def test_what_the_first_release_stored_is_carried_across_whole(home):
    samples.install(home)
    before = history.contents()
    database.path().write_bytes(bytes(512) + database.path().read_bytes()[512:])
    with pytest.warns(CoachWarning, match="Nothing was lost"):
        assert sessions.entries(2) == samples.piano_entries()
    assert history.contents() == before


def test_with_no_room_to_mend_the_file_is_left_as_it_is(whole, home, monkeypatch):
    def full(_, new):
        new.write_bytes(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    damage(whole, 1)
    monkeypatch.setattr(salvage, "rebuild", full)
    with pytest.raises(StoreError, match=r"No space left on device\. Free some space"):
        sessions.listed()
    assert database.path().read_bytes() == harmed(whole, 1, "blank")
    assert sorted(path.name for path in home.iterdir()) == ["livecoach.db", "livecoach.db.lock"]


def test_a_mending_cut_off_between_its_renamings_is_finished(whole, home):
    database.path().rename(home / "livecoach.db.mended")
    assert len(sessions.listed()) == 50


def crash_with_a_log(home):
    """Ten renamings that are only in the write-ahead log: of the first session, and then of the last."""
    with closing(sqlite3.connect(database.path(), isolation_level=None)) as db:
        for at, number in enumerate([1] + [52] * 9):
            db.execute("UPDATE sessions SET name = ? WHERE id = ?", (f"Best {at}", number))
        main, logged = database.path().read_bytes(), (home / "livecoach.db-wal").read_bytes()
    database.path().write_bytes(main)
    return logged


@pytest.mark.parametrize(("at", "kept"), [(0, "Take 1"), (3 * FRAME + 600, "Best 0"), (3 * FRAME - 100, "Best 0")])
def test_what_follows_a_damaged_page_of_the_write_ahead_log_is_kept(whole, home, at, kept):
    logged = crash_with_a_log(home)
    (home / "livecoach.db-wal").write_bytes(damaged := logged[:at] + b"\xaa" * 512 + logged[at + 512 :])
    with pytest.warns(CoachWarning, match="Every session and tune that could be read is kept"):
        assert (sessions.find(1).name, sessions.find(52).name) == (kept, "Best 9")
    assert (home / "livecoach.db.damaged-1-wal").read_bytes() == damaged


def test_a_write_ahead_log_cut_short_by_a_crash_is_no_damage(whole, home):
    (home / "livecoach.db-wal").write_bytes(crash_with_a_log(home)[:-100])
    assert news_from(sessions.listed) == ""
    assert sessions.find(52).name == "Best 8"


class Sitting:
    def __init__(self):
        self.played, self.log = [], log.Log("me", "pipes", pytest.fail)
        self.log.add(ConfigChange(0.0, config()))

    def play(self):
        for _ in range(300):
            self.played.append(Message(len(self.played) + 0.5, b"\x90\x45\x40"))
            self.log.add(self.played[-1])
        self.log.count("Chanter", self.played[-1].time_s, len(self.played))

    def play_until_written(self):
        self.play()
        wait_for(lambda: self.log.session and sessions.find(self.log.session).notes == len(self.played))

    def check(self):
        self.play()
        self.log.close(samples.DIGEST)
        assert sessions.entries(self.log.session)[1:] == self.played
        found = sessions.find(self.log.session)
        assert (found.player, found.source, found.notes) == ("me", "Chanter", len(self.played))


@pytest.fixture
def sitting(whole, monkeypatch):
    monkeypatch.setattr(log, "_SPELL_S", 0.2)
    sitting = Sitting()
    sitting.play_until_written()
    wait_for(lambda: not Path(f"{database.path()}-wal").exists())
    return sitting


@pytest.mark.parametrize("mark", [b"SQLite format", b"mepipesChanter", b"\x40\x62\xd0\0\0\0\0\0midi"])
@pytest.mark.parametrize("found_by_the_logger", [False, True])
def test_a_sitting_goes_on_into_the_mended_file_with_nothing_lost(sitting, mark, found_by_the_logger):
    data = database.path().read_bytes()
    damage(data, data.index(mark) // PAGE + 1)
    with pytest.warns(CoachWarning, match="has been mended"):
        if not found_by_the_logger:
            history.use_everything()
        elif b"midi" in mark:  # the logger does not read its own entries
            with pytest.raises(database.Mended), database.connect():
                raise database.Unsound
        sitting.check()
    assert (sitting.log.session, len(sessions.listed())) == (53, 51)


def test_damage_to_a_sittings_own_row_is_not_taken_for_its_deletion(sitting):
    data = database.path().read_bytes()
    end = data.index(b"mepipesChanter")
    database.path().write_bytes(data[: end - 40] + bytes(40) + data[end:])
    with pytest.warns(CoachWarning, match="has been mended"):
        sitting.check()


def test_a_sitting_is_written_again_if_the_file_is_deleted(sitting):
    database.path().unlink()
    sitting.check()


def test_a_session_deleted_in_mid_sitting_stays_deleted(sitting):
    sessions.delete(53)
    sitting.play()
    sitting.log.close(samples.DIGEST)
    assert len(sessions.listed()) == 50


@pytest.mark.skipif(sys.platform != "linux", reason="lists open files by /proc")
def test_nobody_has_the_file_open_when_it_is_replaced_as_windows_requires(sitting, pages, whole, monkeypatch):
    def set_aside(path, companions, real=database.set_aside):
        assert str(path) not in [os.path.realpath(each) for each in Path("/proc/self/fd").iterdir()]
        return real(path, companions)

    monkeypatch.setattr(database, "set_aside", set_aside)
    monkeypatch.setattr(log, "_SPELL_S", 3.0)  # longer than a mending takes
    damage(database.path().read_bytes(), pages["entries leaf"][6])
    sitting.play_until_written()
    assert "has been mended" in news_from(history.use_everything)
    sitting.check()


def test_a_sitting_in_another_window_is_listed_whole_after_a_mending(whole, pages):
    damage(whole, pages["entries leaf"][6])
    with running([*COMMAND, "--headless", "--replay", str(DEMO), "--speed", "15"], {}) as coach:
        lines_until(coach, lambda line: line.get("onset_s", 0) > 5)
        assert "has been mended" in news_from(history.use_everything)
        assert coach.poll() is None
        assert lines_until(coach, lambda line: line["type"] == "session")[-1]["id"] == 53
    played = [entry for entry in sessions.entries(53) if isinstance(entry, Message)]
    assert played == midi.read(DEMO.read_bytes()).messages()
