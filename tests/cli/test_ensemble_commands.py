import csv
import json
import subprocess
import sys
from xml.etree import ElementTree

import mido
import pytest
import soundfile

from livecoach.audio.melody.pitch_spectra import RATE
from livecoach.errors import CoachError, CoachWarning
from livecoach.library.options import Options
from livecoach.practice import importing
from livecoach.report.html import plots
from livecoach.report.text import roll
from livecoach.review import fitting, recordings
from livecoach.review.export import json_output
from livecoach.review.export.take import export
from livecoach.store import profiles
from tests.ensemble import FALLING, FULL, RISING, duet, line, pitches, played
from tests.support import DEMO, refusal, run, run_json

BOTH = {"clarinet": pitches(RISING), "violin": pitches(FALLING)}


def by_player(notes):
    notes = sorted(notes, key=lambda note: float(note["onset_s"]))
    return {name: [int(n["midi"]) for n in notes if n["played_by"] == name] for name in {n["played_by"] for n in notes}}


@pytest.fixture
def take(tmp_path):
    soundfile.write(tmp_path / "duet.wav", duet(), RATE)
    return tmp_path / "duet.wav"


@pytest.fixture
def session(take):
    importing.import_file(take, Options(ensemble="clarinet, violin").config(), "Ann")
    take.unlink()
    return recordings.load("last", Options())[0]


def test_everyones_notes_are_listed_and_only_the_first_players_are_judged(take, tmp_path):
    (tune := tmp_path / "tune.abc").write_text("X:1\nT:Up\nM:4/4\nL:1/4\nK:C\nA,B,DE|F_Bc^c|^df|\n")
    report = run_json("analyze", take, "--instrument", "melody", "--ensemble", "clarinet,violin", "--tune", tune)
    assert by_player(report["notes"]) == BOTH and report["findings"] == []
    assert [(note["label"], note["score_index"]) for note in report["notes"]] == [
        each for at in range(10) for each in ((None, None), ("melody", at))
    ]


def test_json_lines_name_the_player(take):
    done = run("practice", "--replay", take, "--speed", 100, "--headless", "--ensemble", "violin,clarinet")
    assert by_player(each for each in map(json.loads, done.stdout.splitlines()) if each["type"] == "note") == BOTH


def test_a_session_keeps_the_others_notes_and_draws_them_faintly(session):
    analysis = session.analyse()
    assert by_player(json_output.of_notes(analysis)) == BOTH
    again = session.analyse(Options("melody", bpm=90).over(session.config))
    assert by_player(json_output.of_notes(again)) == BOTH
    assert Options(ensemble="Clarinet,VIOLIN").over(session.config) == session.config
    with pytest.raises(CoachError, match="keeps the players that it was heard with"):
        Options(ensemble="violin,clarinet").over(session.config)
    view = roll.RollWindow(end_s=6, cell_s=0.08, width=80, height=26)
    rows = {text.plain[:3].strip(): text.plain for text in roll.draw(analysis, (), 6, view)}
    assert "─────" in rows["E5"] and "─" not in rows["A3"] and "█████" in rows["A3"]
    assert plots.roll(analysis)[0].count("stroke-opacity: 0.35") == len(FALLING)


def test_export_writes_a_track_or_a_staff_for_each(session, tmp_path):
    for suffix in ("mid", "csv", "musicxml", "abc"):
        export(session, None, tmp_path / f"out.{suffix}", None, None)
    tracks = mido.MidiFile(tmp_path / "out.mid").tracks
    assert {track.name: [m.note for m in track if m.type == "note_on"] for track in tracks} == BOTH
    assert [(track[1].channel, track[1].program) for track in tracks] == [(0, 71), (1, 40)]
    assert by_player(csv.DictReader((tmp_path / "out.csv").read_text().splitlines())) == BOTH
    score = ElementTree.parse(tmp_path / "out.musicxml")
    assert [name.text for name in score.iter("part-name")] == list(BOTH)
    assert [part.findtext(".//pitch/step") + part.findtext(".//octave") for part in score.iter("part")] == ["A3", "E5"]
    voices = [text for text in (tmp_path / "out.abc").read_text().splitlines() if text.startswith("V:")]
    assert voices == ['V:1 name="clarinet" clef=treble', 'V:2 name="violin" clef=treble']
    with pytest.raises(CoachError, match="holds only one part"):
        export(session, None, tmp_path / "out.bww", None, None)


def test_fit_learns_a_players_sound_and_their_name_stands_in_the_list(tmp_path):
    sounds, scale = (
        {"Ann": (0.3, 1, 0.1, 0.5, 0.05), "Bob": (1, 0.2, 0.7, 0.05, 0.3)},
        line(range(57, 78), every_s=0.25),
    )
    for name, partials in sounds.items():
        soundfile.write(tmp_path / f"{name}.wav", played(scale, partials), RATE)
    assert (
        "may stand for this player"
        in run("fit", tmp_path / "Ann.wav", "--instrument", "melody", "--name", "Ann").stdout
    )
    alone, config = recordings.load(str(tmp_path / "Bob.wav"), Options("melody"))
    profiles.save(fitting.fit("Bob", [alone.analyse(config)], recordings=[alone]))
    for ann, bob in ((FALLING, RISING), (RISING, FALLING)):
        soundfile.write(tmp_path / "both.wav", played(ann, sounds["Ann"]) + played(bob, sounds["Bob"]), RATE)
        both, config = recordings.load(str(tmp_path / "both.wav"), Options(ensemble="Bob,Ann"))
        heard = by_player(json_output.of_notes(both.analyse(config)))  # a held note is now and then heard as two
        assert {name: set(own) for name, own in heard.items()} == {"Ann": {*pitches(ann)}, "Bob": {*pitches(bob)}}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (Options(ensemble="violin"), "takes 2 to 4 names"),
        (Options(ensemble="violin,viola,cello,flute,oboe"), "takes 2 to 4 names"),
        (Options(ensemble="violin,kazoo"), "no instrument or profile called kazoo. Choose from accordion, bagpipes"),
        (Options(ensemble="voilin,cello"), r"called voilin. Did you mean violin\? Choose from"),
        (Options(ensemble="violin,Violin"), "cannot be told apart"),
        (Options(ensemble="piano,violin"), "must play one line. Put piano later"),
        (Options(ensemble="violin,expert"), "expert does not know its player's sound"),
        (Options("pipes", ensemble="violin,flute"), "works with --instrument melody, not pipes"),
    ],
)
def test_a_list_that_cannot_be_heard_is_refused(options, words):
    with pytest.raises(CoachError, match=words):
        options.config()


def test_midi_has_no_sound_to_tell_players_by():
    with pytest.raises(CoachError, match="MIDI has none"):
        recordings.from_file(DEMO, Options(ensemble="violin,flute").config())
    assert "or --mic" in refusal("practice", "--headless", "--ensemble", "violin,flute")


def test_a_name_may_have_capitals_and_a_space_for_its_hyphen(take, tmp_path):
    both, config = recordings.load(str(take), Options(ensemble=" Cor Anglais , Violin,"))
    export(both, config, tmp_path / "out.mid", None, None)
    assert both.warnings == []
    assert [track[1].program for track in mido.MidiFile(tmp_path / "out.mid").tracks] == [69, 40]


def test_a_player_who_is_named_and_not_heard_is_pointed_out(tmp_path):
    soundfile.write(solo := tmp_path / "solo.wav", played(FALLING, FULL, vibrato=0.15), RATE)
    for names, words in (
        ("violin,tuba", "Little or nothing was heard from tuba, so the players may be mixed up"),
        ("tuba,violin", "No notes have been heard from tuba"),
    ):
        (warning,) = recordings.from_file(solo, Options(ensemble=names).config()).warnings
        assert words in warning
    with pytest.raises(CoachError, match="no notes of tuba, only the others'"):
        importing.import_file(solo, Options(ensemble="tuba,violin").config(), "Ann")


def test_without_the_audio_extra_a_session_is_fitted_without_its_sound(tmp_path, monkeypatch):
    alone = recordings.Recording("", line([60, 62, 64, 65] * 16), sound_file=tmp_path / "take.wav")
    monkeypatch.setitem(sys.modules, "livecoach.review.own_template", None)
    with pytest.warns(CoachWarning, match="sound is not learnt, as that needs the audio extra"):
        profile = fitting.fit("Ann", [alone.analyse(Options("melody").config())], recordings=[alone])
    assert (profile.about, profile.template) == ("Fitted to 64 notes", None)


def test_an_audio_extra_that_is_out_of_date_gets_one_line(take):
    script = "import sys; sys.modules['scipy'] = None; from livecoach.cli import main; main()"
    command = [sys.executable, "-c", script, "analyze", take, "--ensemble", "violin,cello"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.stderr == 'livecoach: Sound needs scipy. In the livecoach folder, run: pip install ".[audio]"\n'
    assert done.returncode == 1
