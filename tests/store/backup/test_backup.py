import base64
import gzip
import json
import shutil
from dataclasses import replace

import pytest

from livecoach import limits
from livecoach.errors import CoachError, CoachWarning, FileError
from livecoach.store import database, library, profiles, sessions, settings
from livecoach.store.backup import merge as restore
from livecoach.store.backup import write as backup
from tests.store import history, samples
from tests.support import DEMO, refusal, run, run_json


@pytest.fixture
def saved(home, tmp_path):
    samples.install(home)
    backup.write(path := tmp_path / "piping.backup")
    return path


@pytest.fixture
def laptop(saved, tmp_path, monkeypatch):
    monkeypatch.setenv("LIVECOACH_HOME", str(tmp_path / "laptop"))
    return tmp_path / "laptop"


def sql(statement):
    with database.connect() as db:
        return db.execute(statement).fetchall()


def test_a_history_moves_to_a_new_laptop_whole_and_only_once(home, tmp_path):
    samples.install(home)
    everything = "2 sessions, 2 tunes, 1 profile, 1 set of priors and your settings"
    assert run("backup", path := tmp_path / "a.backup").stdout == f"Saved {everything} in {path}.\n"
    before = history.contents()
    shutil.rmtree(home)
    assert run("restore", path).stdout == f"Restored {everything}.\n"
    assert run("restore", path).stdout == f"There was nothing new to restore.\nHere already, and kept: {everything}.\n"
    assert history.contents() == before
    piping = sessions.entries(1)
    assert piping == samples.piping_entries(piping[0].config.priors)
    assert sessions.entries(2) == samples.piano_entries()
    assert (settings.load(), profiles.load("tutor")) == (samples.SETTINGS, samples.PROFILE)
    assert vars(profiles.load_priors(home / "priors.json")) == vars(samples.PRIORS)
    assert run_json("tunes", "show", "Port Mòraig")[0]["notes"]


def test_a_restored_tune_follows_its_file_to_its_new_place(saved, laptop):
    restore.merge(saved)
    assert library.add([("/new/jig.bww", [samples.JIG])]) == 0
    library.add([("/new/jig.bww", [replace(samples.JIG, title="Corrected")])])
    assert [each.title for each in library.entries()] == ["Étude", "Corrected"]


def test_what_is_here_is_never_written_over(saved, laptop):
    run("sessions", "import", DEMO)
    own = replace(samples.PROFILE, name="Tutor", low_a=60)
    profiles.save(own)
    settings.save(settings.Settings(player="Ewan", profiles={"Ewan": "Tutor"}, bpm=44))
    first = sessions.find(1)
    for _ in range(2):
        assert restore.merge(saved).renamed == {"tutor": "restored tutor"}
        assert (sessions.find(1), len(sessions.listed())) == (first, 3)
    assert sessions.entries(3) == samples.piano_entries()
    assert (profiles.load("tutor"), profiles.load("restored tutor")) == (own, samples.PROFILE)
    players = {who: name.replace("tutor", "restored tutor") for who, name in samples.SETTINGS.profiles.items()}
    assert settings.load() == settings.Settings(player="Ewan", profiles=players | {"Ewan": "Tutor"}, bpm=44)


def test_a_session_renamed_or_carried_on_since_the_backup_is_known_and_kept(saved):
    sessions.rename(1, "Renamed")
    sql("INSERT INTO entries VALUES (NULL, 1, 9.5, 'midi', x'904540')")
    assert not restore.merge(saved).new
    assert (sessions.find(1).name, sessions.entries(1)[-1].time_s) == ("Renamed", 9.5)


def test_two_imports_of_one_recording_stay_two(home, tmp_path):
    run("sessions", "import", DEMO, DEMO)
    backup.write(tmp_path / "a")
    shutil.rmtree(home)
    assert [restore.merge(tmp_path / "a").new["session"] for _ in range(2)] == [2, 0]


def blank_the_page_with(mark):
    data = database.path().read_bytes()
    database.path().write_bytes(history.harmed(data, data.index(mark) // history.PAGE + 1, "blank"))


@pytest.mark.parametrize("mark", [b"pipesChanterSunday", b"midi\x90\x46\x64"])
def test_restoring_brings_back_what_damage_took(saved, laptop, mark):
    restore.merge(saved)
    before = history.contents()
    blank_the_page_with(mark)
    with pytest.warns(CoachWarning, match=r"(was|were) lost"):
        assert restore.merge(saved).completed == 2
    assert history.contents() == before


def test_restoring_brings_back_a_lost_choice_of_profile(saved):
    sql("DELETE FROM documents")
    profiles.paths()["tutor"].unlink()
    with pytest.warns(CoachWarning, match="The tune or profile chosen for sessions 1 and 2 was lost"):
        assert sessions.entries(2) != samples.piano_entries()
    assert [restore.merge(saved).completed for _ in range(2)] == [2, 0]
    assert sessions.entries(2) == samples.piano_entries()


def test_a_damaged_history_is_mended_before_it_is_backed_up(saved, laptop, tmp_path):
    restore.merge(saved)
    blank_the_page_with(b"SQLite format")
    with pytest.warns(CoachWarning, match="Nothing was lost"):
        backup.write(tmp_path / "second")
    assert gzip.decompress((tmp_path / "second").read_bytes()) == gzip.decompress(saved.read_bytes())


def test_backup_typed_for_restore_costs_nothing(saved, laptop, tmp_path):
    before = saved.read_bytes()
    assert "is there already, and was left as it is" in refusal("backup", saved)
    assert saved.read_bytes() == before
    assert "There is nothing to back up" in refusal("backup", tmp_path / "empty")


def edited(saved, kind, /, **changes):
    lines = [json.loads(line) for line in gzip.decompress(saved.read_bytes()).splitlines()]
    next(line for line in lines if line.get("type") == kind).update(changes)
    saved.write_bytes(gzip.compress("".join(json.dumps(line) + "\n" for line in lines).encode()))


def check_refused(saved, laptop, words):
    with pytest.raises(CoachError, match=words):
        restore.merge(saved)
    assert not laptop.exists()


def tune(order=(0,), midi=69, unit=4, title="A"):
    note = [midi, 0, 1, [], [], False, None, 1, "", [], [], "", 0]
    bars = [[[note], 4, [4, unit], 1, 1]]
    return json.dumps({"title": title, "kind": "", "composer": "", "bpm": None, "bars": bars, "order": list(order)})


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        *(("file", {"name": name}) for name in ("../../out", "/tmp/out", "..\\out", "C:out", "a\0", "", "a" * 999)),
        ("file", {"text": "{}"}),
        ("file", {"text": "[" * 100_000}),
        ("document", {"text": "{}"}),
        ("document", {"type": "script"}),
        ("tune", {"number": 10**30}),
        ("tune", {"text": tune(order=[0] * 60_000)}),
        ("tune", {"text": tune(midi=10**9)}),
        ("tune", {"text": tune(unit=0)}),
        *(("tune", {"text": tune(title=title)}) for title in ("\x1b[2J", "A\rB")),
        ("session", {"id": 2**63}),
        ("session", {"started": "yesterday"}),
        ("session", {"duration_s": 1e300}),
        ("session", {"entries": [[0, "midi", ""]]}),
        ("session", {"entries": [[0, "midi", "kEVA"]]}),
        ("session", {"entries": [[0, "setup", base64.b64encode(b'{"profile": "absent"}').decode()]]}),
    ],
)
def test_a_hostile_backup_is_refused_with_nothing_changed(saved, laptop, kind, changes):
    edited(saved, kind, **changes)
    check_refused(saved, laptop, "is damaged or cut short, so nothing was restored")


def test_odd_but_harmless_contents_are_made_safe(saved, laptop):
    edited(saved, "session", name="\x1b[2Jgone")
    edited(saved, "file", name="NUL")
    edited(saved, "tune", text=tune())
    restore.merge(saved)
    assert (sessions.find(1).name, library.load(1).title) == (" [2Jgone", "A")
    assert [path.name for path in (laptop / "profiles").iterdir()] == ["restored NUL.json"]


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda data: b"", "is not a livecoach backup"),
        (lambda data: DEMO.read_bytes(), "is not a livecoach backup"),
        (lambda data: gzip.compress(bytes(10**6)), "is not a livecoach backup"),
        (lambda data: gzip.compress(b'{"livecoach_backup": 2}\n'), "was written by a newer livecoach"),
        (lambda data: data[:-20], "damaged or cut short"),
        (lambda data: data[:-8] + bytes(4) + data[-4:], "damaged or cut short"),
        (lambda data: gzip.compress(gzip.decompress(data).removesuffix(b'{"type":"end"}\n')), "damaged or cut short"),
    ],
)
def test_a_bad_file_is_refused_with_nothing_changed(saved, laptop, spoil, words):
    saved.write_bytes(spoil(saved.read_bytes()))
    check_refused(saved, laptop, words)


@pytest.mark.parametrize("limit", ["BACKUP_BYTES", "BACKUP_ITEM_BYTES"])
def test_a_backup_that_unzips_past_the_limits_is_not_restored(saved, laptop, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 500)
    check_refused(saved, laptop, "holds more than a backup may")


def test_a_backup_that_could_not_be_restored_is_not_made(saved, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "BACKUP_BYTES", 500)
    with pytest.raises(FileError, match="more than a backup may hold"):
        backup.write(tmp_path / "large")
    assert not (tmp_path / "large").exists()


def test_a_session_that_would_be_refused_costs_no_other(saved, home, tmp_path, monkeypatch):
    sql("INSERT INTO entries VALUES (NULL, 1, 9.5, 'midi', zeroblob(200000))")
    monkeypatch.setattr(limits, "BACKUP_ITEM_BYTES", 200_000)
    with pytest.warns(CoachWarning, match="Session 1 is too large or odd for a backup, and is left out"):
        assert backup.write(tmp_path / "second")["session"] == 1
    shutil.rmtree(home)
    restore.merge(tmp_path / "second")
    assert (sessions.listed(), sessions.entries(2)) == ([samples.PIANO], samples.piano_entries())


@pytest.mark.parametrize("control", ["\n", "\r", "\a", "\b", "\x7f", "\x85", "\u202e"])
def test_no_restored_name_keeps_a_control_character(saved, laptop, control):
    odd, clean = f"Ò{control}b", "Ò b"
    digest = json.dumps(samples.FIGURES | {"loops": [[odd, 1, 1, 1, 0, 60]]})
    edited(saved, "session", name=odd, player=odd, source=odd, started=f"2026-03-01{control}18:30", digest=digest)
    edited(saved, "tune", path=odd)
    stored = json.dumps({"format": 1, "tune": odd, "port": odd, "profiles": {odd: odd}})
    edited(saved, "file", kind="settings", name="a", text=stored)
    restore.merge(saved)
    session, entry = sessions.find(1), library.entries()[0]
    assert {session.name, session.player, session.source, entry.path} == {clean}
    assert sessions.digests(clean) == [(1, "2026-03-01 18:30", None)]
    assert (settings.load().tune, settings.load().port, settings.load().profiles) == (clean, clean, {clean: clean})
    assert not restore.merge(saved).new


def test_a_missing_backup_is_one_line(tmp_path):
    assert refusal("restore", tmp_path / "absent").endswith("Name a file made by `livecoach backup`.")
