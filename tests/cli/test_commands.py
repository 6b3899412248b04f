import csv
import json
import signal
import subprocess
import sys

import numpy as np
import pytest
import soundfile

from livecoach.formats import writers
from simulators.piper import perform
from simulators.rig import running
from tests.support import (
    COMMAND,
    DEMO,
    MARCH,
    REEL,
    STUDY,
    from_abc,
    lines_until,
    pipe_notes,
    refusal,
    run,
    run_json,
    write_take,
)

OWN = from_abc(
    "{g}B2 {g}f>d {gef}e2 c<a | {g}d>B {G}B<f {g}e>A c2 | {g}f<B d>f {ag}a2 g<e | {g}c>e {g}B<d {g}f>A {GdG}B2",
    "M:4/4\nL:1/8\nQ:80\nK:Hp",
)


def test_analyze_keeps_to_the_contract_and_stores_nothing(home):
    report = run_json("analyze", DEMO)
    assert (report["format"], report["instrument"]) == (1, "pipes")
    assert 72 < report["tempo_bpm"] < 84
    assert {
        "onset_s",
        "duration_s",
        "midi",
        "name",
        "label",
        "first_label",
        "p_grace",
        "ornament",
        "score_index",
        "score_id",
    } <= set(report["notes"][0])
    assert {finding["kind"] for finding in report["findings"]} == {"crossing_noise", "late_gracenote", "rushing"}
    assert not home.exists()


def test_live_analysis_and_review_cannot_disagree():
    lines = [
        json.loads(line)
        for line in run("--replay", DEMO, "--speed", 40, "--headless", "--tune", "practice march").stdout.splitlines()
    ]
    report = run_json("analyze", DEMO, "--tune", "practice march")
    assert [line for line in lines if line["type"] == "note"] == [{"type": "note"} | note for note in report["notes"]]
    assert sum(line["type"] == "finding" for line in lines) == len(report["findings"])
    assert run_json("review") == report
    printed = run("review").stdout
    assert all(text in printed for text in ("Work on", "Crossing noise from", "Against the reference", "◆"))


def test_the_demo_logs_nothing():
    assert "crossing_noise" in run("demo", "--headless", "--speed", 1000).stdout
    assert run_json("sessions") == []


def test_help_and_analyze_do_not_load_the_screen():
    for words, absent in ((["--help"], "numpy"), (["analyze", DEMO], "textual")):
        assert f" {absent}\n" not in run(*words, env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr


def test_the_first_screen_does_not_wait_for_numpy():
    imports = "import sys, livecoach.cli.sitting, livecoach.review.recordings, livecoach.tui.practice"
    assert (
        subprocess.check_output([sys.executable, "-c", f"{imports}; print('numpy' in sys.modules)"], text=True)
        == "False\n"
    )


def test_sessions_are_imported_named_and_deleted():
    run("sessions", "import", DEMO, "--player", "pupil")
    run("sessions", "name", 1, "[b]'; DROP TABLE sessions; --\x1b[2J")
    assert "pupil       [b]'; DROP TABLE sessions; -- [2J" in run("sessions").stdout
    assert "clean changes" in run("progress", "--player", "pupil").stdout
    assert "Nothing is logged" in run("progress").stdout
    assert "--yes" in refusal("sessions", "delete", 1)
    run("sessions", "delete", 1, "--yes")
    assert run_json("sessions") == []


def test_fit_makes_a_profile_that_is_then_used(tmp_path):
    run("sessions", "import", DEMO)
    fitted = run_json("fit", DEMO, 1, "--name", "mine", "--components", 4)
    assert fitted["grace"]["weight"] + sum(each["weight"] for each in fitted["melody"]) == pytest.approx(1, abs=1e-3)
    assert [each["mean_s"] for each in fitted["melody"]] == sorted(each["mean_s"] for each in fitted["melody"])
    assert len(fitted["melody"]) == 3
    assert {"mine", "default", "jig", "reel"} <= {each["name"] for each in run_json("profiles")}
    take = write_take(tmp_path / "a.mid", pipe_notes("B:300 E:300"))
    assert [note["name"] for note in run_json("analyze", take, "--profile", "mine")["notes"]] == ["A sharp", "E5"]
    assert "Too little to fit: 2 notes" in refusal("fit", take, "--name", "tiny")
    assert "dot to cut" in run("fit", DEMO, "--name", "teacher", "--tune", "practice march").stdout


def test_priors_are_counted_from_any_score_and_used(tmp_path):
    (tmp_path / "a.bww").write_text(writers.bww(MARCH) + "& gg HG_4 !I")
    (tmp_path / "b.abc").write_text(writers.abc(REEL))
    (tmp_path / "c.musicxml").write_bytes(STUDY)
    done = run("priors", tmp_path, "-o", tmp_path / "p.json")
    assert "Counted 2 tunes" in done.stdout
    assert "beside a melody note of the same pitch" in done.stderr
    ours, usual = (run_json("analyze", DEMO, *words)["notes"] for words in (["--priors", tmp_path / "p.json"], []))
    assert [note["p_grace"] for note in ours] != [note["p_grace"] for note in usual]
    run("priors", tmp_path / "c.musicxml", "--instrument", "keyboard", "-o", tmp_path / "k.json")
    assert json.loads((tmp_path / "k.json").read_text())["intervals"]


def test_the_library_takes_a_folder_once_and_names_the_tune(tmp_path):
    folder, take = tmp_path / "mes cornemuses é", write_take(tmp_path / "TAKE.MID", perform(OWN, low_a=58))
    folder.mkdir()
    (folder / "own.BWW").write_text(writers.bww(OWN).replace("Test", "McLeod's Own, The"))
    (folder / "bad.abc").write_text("nothing")
    assert run_json("identify", take) == []
    assert "Added 1 tunes; skipped 1 files" in run("tunes", "add", folder).stdout
    listed = run_json("tunes", "list")
    assert "Added 0 tunes; 1 were there already" in run("tunes", "add", folder).stdout
    assert run_json("tunes", "list") == listed
    assert run_json("identify", take)[0]["path"] == str(folder / "own.BWW")
    (shown,) = run_json("tunes", "show", "macleods own")
    assert shown["notes"][3] == {
        "name": "E",
        "midi": 76,
        "quarters": 1,
        "graces": ["HG", "E", "F"],
        "part": 1,
        "bar": 1,
    }
    assert "doubling on E (1)" in run("tunes", "show", "macleod own").stdout
    run("tunes", "remove", "The McLeod's Own")
    assert run_json("identify", take) == []


def test_export_writes_each_kind(tmp_path):
    run("sessions", "import", take := write_take(tmp_path / "take.mid", perform(MARCH)))
    for suffix in ("mid", "csv", "abc", "bww", "musicxml"):
        run("export", 1, "-o", tmp_path / f"out.{suffix}", "--metre", "2/4")
    assert run_json("analyze", tmp_path / "out.mid") == run_json("analyze", take)
    assert next(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))["ornament"] == "gracenote"
    for suffix in ("abc", "bww", "musicxml"):
        assert [
            (n["midi"], n["quarters"]) for n in run_json("tunes", "show", tmp_path / f"out.{suffix}")[0]["notes"]
        ] == [(n.midi, n.quarters) for n in MARCH.notes]


def test_a_scores_text_is_no_formula_in_a_spreadsheet(tmp_path):
    (score := tmp_path / "study.musicxml").write_bytes(STUDY.replace(b'id="n', b'id="=cmd|'))
    run("play", score, "-o", tmp_path / "take.mid")
    run("export", tmp_path / "take.mid", "--instrument", "keyboard", "--tune", score, "-o", tmp_path / "out.csv")
    assert next(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))["score_id"] == "'=cmd|1"


@pytest.mark.parametrize("suffix", ["flac", "ogg", "MP3"])
def test_sound_files_are_coached_like_midi(tmp_path, suffix):
    run("play", "practice march", "--part", 1, "-o", tmp_path / "take.wav")
    samples, rate = soundfile.read(tmp_path / "take.wav")
    with soundfile.SoundFile(path := tmp_path / f"take.{suffix}", "w", rate, 2) as file:
        for block in np.array_split(np.column_stack((samples, samples / 2)), 20):
            file.write(block)
    report = run_json("analyze", path, "--tune", "practice march", "--low-a", 58)
    assert [note["score_index"] for note in report["notes"] if note["label"] == "melody"] == list(range(28))
    assert report["findings"] == []
    assert run_json("identify", path)[0]["title"] == "Practice March"


def test_silence_gives_a_hint_and_no_findings(tmp_path):
    soundfile.write(tmp_path / "quiet.wav", np.zeros(5 * 8000), 8000)
    done = run("analyze", tmp_path / "quiet.wav", "--json")
    assert json.loads(done.stdout)["findings"] == []
    assert "almost no sound" in done.stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["analyze", "absent.mid"], "no such file"),
        (["analyze", __file__], "not a MIDI file"),
        (["analyze", "."], "is a folder"),
        (["analyze", DEMO, "--profile", "nobody"], "no profile called"),
        (["analyze", DEMO, "--tune", "qqqq"], "No file or tune"),
        (["review"], "No sessions"),
        (["review", 7], "no session 7"),
        (["export", DEMO, "-o", "a.pdf"], "End its name"),
        (["fit", DEMO, "--name", "../up"], "cannot name a profile"),
        (["demo"], "no terminal"),
        (["ports", "--api", "oss"], "no MIDI system called"),
        (["play", "the scale", "--part", 9], "no such bars"),
        (["export", DEMO, "-o", DEMO], "one of the files being read"),
    ],
)
def test_bad_input_gets_one_line(words, cause):
    assert cause in refusal(*words)


@pytest.mark.parametrize(
    "words",
    [["analyze"], ["analyze", DEMO, "--low-a", "x"], ["demo", "--speed", "0"], ["demo", "--bpm", "nan"], ["nonsense"]],
)
def test_wrong_usage_is_status_2(words):
    assert "Error" in run(*words, status=2).stderr


@pytest.mark.parametrize(
    "words", [["demo", "--headless", "--speed", "20"], ["analyze", str(DEMO), "--json"], ["tunes", "show", "amazing"]]
)
def test_a_closed_pipe_is_no_error(words):
    with running([*COMMAND, *words], {}, subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (0, "")


def test_ctrl_c_ends_a_sitting_tidily():
    with running([*COMMAND, "--replay", str(DEMO), "--headless", "--speed", "5"], {}, subprocess.PIPE) as coach:
        lines_until(coach, lambda line: line["type"] == "note")
        coach.send_signal(signal.SIGINT)
        assert lines_until(coach, lambda line: line["type"] == "session")[-1]["id"] == 1
        assert (coach.wait(20), coach.stderr.read()) == (0, "")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a named pipe")
@pytest.mark.parametrize(
    "words",
    [["analyze"], ["tunes", "add"], ["fit", "--name", "a"], ["identify"], ["priors", "-o", "unused.json"], ["play"]],
)
def test_ctrl_c_ends_any_other_command_quietly(tmp_path, words):
    subprocess.run(["mkfifo", slow := tmp_path / "slow.mid"], check=True)
    with running([*COMMAND, *words, str(slow)], {}, subprocess.PIPE) as process, slow.open("wb"):
        process.send_signal(signal.SIGINT)
        assert (process.wait(20), process.stderr.read().strip()) == (130, "")
