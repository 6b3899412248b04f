"""Restoring on a computer where somebody else, or the same person, has played."""

import os
from dataclasses import replace

import pytest
from typer import Typer
from typer.testing import CliRunner

from livecoach.cli import backup as command
from livecoach.errors import CoachError
from livecoach.practice import importing
from livecoach.store import profiles, sessions, settings
from livecoach.store.backup import write as backup
from tests.store import samples
from tests.support import config, pipe_notes, write_take

PUPIL = settings.Settings(profiles={"me": "me"}, port="Their chanter", bpm=44, theme="textual-light")


@pytest.fixture
def log(tmp_path):
    def log_one(player, day):
        path = write_take(tmp_path / f"day {day}.mid", pipe_notes(f"LA:400 B:{400 + day}"))
        os.utime(path, (day * 86400, day * 86400))
        importing.import_file(path, config(), player)

    return log_one


@pytest.fixture
def move_to(tmp_path, monkeypatch):
    return lambda computer: monkeypatch.setenv("LIVECOACH_HOME", str(tmp_path / computer))


@pytest.fixture
def pupils(tmp_path, log, move_to):
    """This is the backup of a pupil who never gave a name. The test goes on at the teacher's computer."""
    move_to("pupil")
    log("me", 1)
    profiles.save(replace(samples.PROFILE, name="me"))
    settings.save(PUPIL)
    backup.write(path := tmp_path / "pupil.backup")
    move_to("teacher")
    return path


@pytest.fixture
def restore(monkeypatch):
    def run_it(*words, answers=None):
        monkeypatch.setattr(command, "has_screen", lambda: answers is not None)
        (app := Typer()).command()(command.restore)
        return CliRunner().invoke(app, list(map(str, words)), answers, catch_exceptions=False).output

    return run_it


def who_played():
    return [each.player for each in sorted(sessions.listed(), key=lambda each: each.started)]


def test_two_who_are_both_me_are_not_merged_unasked(pupils, log, restore):
    log("me", 2)
    with pytest.raises(CoachError, match=r'each have a player called "me".*Nothing was restored.*--player me=NAME'):
        restore(pupils)
    assert (who_played(), settings.load(), "me" in profiles.paths()) == (["me"], settings.Settings(), False)


@pytest.mark.parametrize(
    ("words", "answers"), [(["--player", "Ewan"], None), (["--player", "me=Ewan"], None), ([], "n\nme\n \nEwan\n")]
)
def test_a_stranger_gets_a_name_and_brings_a_profile_but_no_settings(pupils, log, restore, words, answers):
    log("me", 2)
    said = restore(pupils, *words, answers=answers)
    assert said.endswith('Restored 1 session and 1 profile.\nThe player "me" in the backup is "Ewan" here.\n')
    assert (who_played(), settings.load()) == (["Ewan", "me"], settings.Settings(profiles={"Ewan": "Ewan"}))
    assert (profiles.load("Ewan").low_a, "me" in profiles.paths()) == (samples.PROFILE.low_a, False)


@pytest.mark.parametrize(("words", "answers"), [(["--player", "me=me"], None), ([], "y\n")])
def test_one_person_with_two_computers_says_so_once(pupils, log, restore, words, answers):
    log("me", 2)
    restore(pupils, *words, answers=answers)
    assert (who_played(), settings.load()) == (["me", "me"], PUPIL)
    assert restore(pupils).startswith("There was nothing new")


def test_a_pupils_next_backup_is_known_by_the_sessions_in_common(pupils, log, move_to, restore, tmp_path):
    log("me", 2)
    restore(pupils, "--player", "Ewan")
    move_to("pupil")
    log("me", 3)
    backup.write(tmp_path / "next")
    move_to("teacher")
    assert restore(tmp_path / "next").startswith("Restored 1 session.\n")
    assert who_played() == ["Ewan", "me", "Ewan"]


def test_a_strangers_settings_are_not_taken_on_a_new_computer(pupils, restore):
    restore(pupils, "--player", "Ewan")
    assert settings.load() == settings.Settings(profiles={"Ewan": "Ewan"})


def test_settings_are_not_taken_where_only_others_have_played(pupils, log, restore):
    log("Iain", 2)
    restore(pupils)
    assert (who_played(), settings.load()) == (["me", "Iain"], settings.Settings(profiles={"me": "me"}))


def test_of_several_players_the_one_to_rename_must_be_named(log, move_to, restore, tmp_path):
    log("Ewan", 1)
    log("Iain", 2)
    backup.write(path := tmp_path / "band")
    move_to("teacher")
    log("Iain", 3)
    with pytest.raises(CoachError, match=r'The backup has "Ewan", "Iain"\. Say who is to be renamed'):
        restore(path, "--player", "Seonag")
    with pytest.raises(CoachError, match='no player called "Rob"'):
        restore(path, "--player", "Rob=Seonag")
    assert "give a name, or OLD=NEW" in restore(path, "--player", "Ewan=")
    assert "They are taken to be one person." in restore(path, "--player", "Ewan=Seonag")
    assert who_played() == ["Seonag", "Iain", "Iain"]
