"""A library made by release 0104f07 gains today's reading, and loses nothing."""

from dataclasses import replace

import pytest

from livecoach.formats.abc import reader as abc
from livecoach.formats.bww import reader as bww
from livecoach.formats.scores import read_score
from livecoach.library.tunes import TuneLibrary
from livecoach.store import database, library
from livecoach.store.documents import pack
from livecoach.store.schemas.tune import to_stored
from tests.store import samples
from tests.support import names

SET = (
    'Bagpipe Reader:1.0\n"One Oar",(Y,C)\n"March",(T,L)\n& 2_4 LA_4 B_4 !I\n'
    '"Two Oars",(Y,C)\n"Reel",(T,L)\n& 2_4 C_4 D_4 !I\n'
)


def added():
    return [(entry.id, entry.title, entry.kind) for entry in TuneLibrary().entries if entry.id > 0]


@pytest.fixture
def old_set(tmp_path):
    first, second = bww.read(SET).tunes
    as_once_read = [replace(first, title="March", kind="One Oar"), replace(second, title="Reel", kind="")]
    library.add([(str(path := tmp_path / "set.bww"), as_once_read)])
    return path


@pytest.fixture
def old_study(tmp_path):
    (path := tmp_path / "study.musicxml").write_bytes((samples.EVERY_FIELD / "study.musicxml").read_bytes())
    library.add([(str(path), [samples.STUDY])])
    return path


def test_titles_are_mended_from_the_file(old_set):
    old_set.write_text(SET)
    assert added() == [(1, "One Oar", "March"), (2, "Two Oars", "Reel")]
    assert names(TuneLibrary().find("two oars")[0][0]) == "C D"
    assert TuneLibrary().add([old_set]).new == 0


def test_with_the_file_gone_a_title_is_taken_from_the_type_field(old_set):
    assert added() == [(1, "One Oar", "March"), (2, "Reel", "")]
    assert (library.load(1).title, library.load(1).genre) == ("One Oar", "march")


def test_a_score_gains_its_original_and_keeps_it(old_study):
    (tune,), _ = TuneLibrary().find("étude")
    assert tune == read_score(old_study).tunes[0]
    old_study.unlink()
    assert TuneLibrary().find("étude")[0][0].original.startswith("<")
    assert added() == [(1, "Étude", "")]


def test_a_file_that_now_holds_other_music_changes_nothing(old_study):
    old_study.write_text(old_study.read_text(encoding="utf-8").replace("<step>C", "<step>F"), encoding="utf-8")
    assert TuneLibrary().find("étude")[0] == [samples.STUDY]


def test_a_moved_file_or_an_old_backup_makes_no_second_copy(old_study, tmp_path):
    (tmp_path / "moved").mkdir()
    assert TuneLibrary().add([old_study.rename(tmp_path / "moved" / old_study.name)]).new == 0
    with database.connect() as db:
        assert not library.insert(db, str(old_study), 0, samples.STUDY, pack(to_stored(samples.STUDY)))
    assert added() == [(1, "Étude", "")]
    assert library.load(1).original


def test_an_abc_tune_gains_its_da_capo_and_its_harmony_a_title(tmp_path):
    head = "X:1\nT:The Ferry\nM:2/4\nL:1/4\n"
    (path := tmp_path / "band.abc").write_text(f"{head}K:HP\nA!fine!B||c!D.C.!d|]\n\n{head}T:Seconds\nK:HP\nef|]\n")
    as_once_read = abc.read(f"{head}K:HP\nA|B|c|d|]\n\n{head}K:HP\nef|]\n").tunes
    library.add([(str(path), as_once_read)])
    assert added() == [(1, "The Ferry", ""), (2, "The Ferry (Seconds)", "")]
    assert names(TuneLibrary().find("the ferry")[0][0]) == "LA B C D LA B"
