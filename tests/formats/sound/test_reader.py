"""What phones record is read by its content, on its own clock, quietly, and from that one file alone."""

import os
import subprocess
from contextlib import contextmanager, suppress

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from livecoach import limits
from livecoach.errors import FileError
from livecoach.formats.sound import clips, progress
from livecoach.formats.sound import reader as audio
from livecoach.review import recordings
from tests.formats.phones import RATE, beeps, beeps_in, write
from tests.support import COMMAND, DEMO, config, pipe_notes, sound

pytestmark = pytest.mark.filterwarnings("error::DeprecationWarning:livecoach")
TIMES_S = [0.3, 1.0, 1.7]
BEEPS = beeps(TIMES_S, 2)
INDEX_FIRST = {"movflags": "faststart"}
KINDS = {
    "m4a": ("ipod", "aac", {}),
    "lossless m4a": ("ipod", "alac", {}),
    "m4a with no word of its priming": ("mp4", "aac", {"options": {"use_editlist": "0"}}),
    "mp4": ("mp4", "aac", {"video": True}),
    "mov in 5.1": ("mov", "aac", {"video": True, "layout": "5.1", "rate": 48_000}),
    "aac": ("adts", "aac", {}),
    "webm": ("webm", "libopus", {"video": True, "rate": 48_000}),
    "caf": ("caf", "alac", {"layout": "stereo"}),
    "3gp": ("3gp", "aac", {"rate": 16_000}),
    "mp3": ("mp3", "libmp3lame", {}),
    "mp3 with no word of its priming": ("mp3", "libmp3lame", {"options": {"write_xing": "0"}}),
    "flac in 7.1": ("flac", "flac", {"layout": "7.1"}),
    "wav at 6 kHz": ("wav", "pcm_u8", {"rate": 6_000}),
    "wav at 768 kHz": ("wav", "pcm_s24le", {"rate": 768_000}),
}


def heard(path):
    warnings = []
    with audio.read(path, warnings) as (rate, blocks):
        return np.concatenate([np.zeros(0), *blocks]), rate, warnings


@pytest.mark.parametrize(("container", "codec", "options"), KINDS.values(), ids=KINDS)
def test_each_kind_is_read_to_the_millisecond_whatever_its_name(tmp_path, container, codec, options):
    path = write(tmp_path / "take.mid", BEEPS, container, codec, **options)
    samples, rate, warnings = heard(path)
    assert beeps_in(samples, rate) == pytest.approx(TIMES_S, abs=0.001)
    assert warnings == []
    assert beeps_in(clips.cut(path, 0.9, 1.9, 16_000), 16_000) == pytest.approx([0.1, 0.8], abs=0.002)


def test_sound_that_begins_after_the_pictures_keeps_the_videos_clock(tmp_path):
    samples, rate, _ = heard(write(tmp_path / "take", BEEPS, "mp4", "aac", video=True, delay_s=0.4))
    assert beeps_in(samples, rate) == pytest.approx([0.7, 1.4, 2.1], abs=0.002)


def test_a_voice_memo_gives_its_notes_and_so_does_midi_under_another_name(tmp_path):
    notes = pipe_notes("LA:300 B:300 C:300 D:300 E:300 F:300 HG:24 E:300 C:300 LA:300 HA:300 LG:300")
    memo = recordings.from_file(write(tmp_path / "memo", sound(notes), "ipod", "aac"), config())
    assert [note.midi for note in memo.played] == [note.midi for note in notes]
    assert [note.onset_s for note in memo.played] == pytest.approx([note.onset_s for note in notes], abs=0.012)
    (renamed := tmp_path / "take.m4a").write_bytes(DEMO.read_bytes())
    assert recordings.from_file(renamed, config()).played == recordings.from_file(DEMO, config()).played


def test_an_mp3_is_found_behind_a_large_cover_picture(tmp_path):
    path = write(tmp_path / "take", BEEPS, "mp3", "libmp3lame", options={"id3v2_version": "0"})
    path.write_bytes(b"ID3\3\0\0" + bytes((1, 0, 0, 0)) + bytes(2**21) + path.read_bytes())
    assert beeps_in(*heard(path)[:2]) == pytest.approx(TIMES_S, abs=0.001)


def test_a_title_that_is_not_utf_8_does_no_harm(tmp_path):
    with soundfile.SoundFile(path := tmp_path / "take.wav", "w", RATE, 1) as file:
        file.title = "Morag"
        file.write(BEEPS)
    path.write_bytes(path.read_bytes().replace(b"Morag", "Mòrag".encode("cp1252")))
    assert beeps_in(*heard(path)[:2]) == pytest.approx(TIMES_S, abs=0.001)


@pytest.mark.parametrize("container", ["wav", "w64", "aiff", "caf"])
def test_a_file_past_the_limit_is_refused_before_any_is_heard_unless_only_its_header_is_long(
    tmp_path, monkeypatch, container
):
    soundfile.write(path := tmp_path / f"take.{container}", np.zeros(8000 * 11, np.int16), 8000, "ULAW")
    monkeypatch.setattr(limits, "AUDIO_S", 10)
    with pytest.raises(FileError, match=r"hours\. Split it into shorter takes"), audio.read(path, []):
        pass
    os.truncate(path, 8000 * 3)
    assert len(heard(path)[0]) == pytest.approx(8000 * 3, abs=4200)


def test_a_stream_that_changes_its_rate_and_channels_keeps_time(tmp_path):
    first = write(tmp_path / "a", BEEPS, "adts", "aac").read_bytes()
    second = write(tmp_path / "b", BEEPS, "adts", "aac", rate=48_000, layout="stereo").read_bytes()
    (tmp_path / "both").write_bytes(first + second)
    assert np.diff(beeps_in(*heard(tmp_path / "both")[:2])[3:]) == pytest.approx([0.7, 0.7], abs=0.001)


def test_channels_out_of_phase_do_not_cancel(tmp_path):
    soundfile.write(tmp_path / "take.wav", np.column_stack((BEEPS, -BEEPS)), RATE)
    assert heard(tmp_path / "take.wav")[0].max() == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(
    ("container", "codec", "options"), [("mp4", "aac", INDEX_FIRST), ("flac", "flac", {}), ("wav", "pcm_s16le", {})]
)
def test_a_file_cut_short_gives_what_it_holds_and_one_warning_however_often_it_is_read(
    tmp_path, container, codec, options
):
    hiss = np.random.default_rng(0).normal(0, 0.01, len(BEEPS)).astype(np.float32)
    path = write(tmp_path / "take", BEEPS + hiss, container, codec, options=options)
    os.truncate(path, path.stat().st_size * 2 // 3)
    samples, rate, warnings = heard(path)
    assert beeps_in(samples, rate) == pytest.approx(TIMES_S[:2], abs=0.001)
    with audio.read(path, warnings) as (_, blocks):
        assert np.array_equal(np.concatenate(list(blocks)), samples)
    assert warnings == [audio.DAMAGED]


@pytest.mark.parametrize(
    ("container", "codec", "options"),
    [KINDS["mp3"], ("ogg", "libopus", {"rate": 48_000}), KINDS["webm"]],
    ids=["mp3", "ogg", "webm"],
)
def test_a_file_is_known_to_be_cut_short_by_its_framing(tmp_path, container, codec, options):
    path = write(tmp_path / "take", BEEPS, container, codec, **options)
    path.write_bytes((whole := path.read_bytes()) + b"TAG" + bytes(125))
    assert heard(path)[2] == []
    path.write_bytes(whole[: len(whole) * 9 // 10])
    assert heard(path)[2] == [audio.DAMAGED]


def test_a_browsers_recording_that_declares_no_length_is_taken_to_be_whole(tmp_path):
    assert heard(write(tmp_path / "take", BEEPS, "webm", "libopus", rate=48_000, options={"live": "1"}))[2] == []


@pytest.mark.parametrize(("container", "codec"), [("mp4", "aac"), ("mp3", "libmp3lame")])
def test_damage_in_the_middle_is_not_the_decoders_to_announce(tmp_path, capfd, container, codec):
    hiss = np.random.default_rng(0).normal(0, 0.01, len(BEEPS)).astype(np.float32)
    data = bytearray(write(path := tmp_path / "take", BEEPS + hiss, container, codec).read_bytes())
    data[len(data) // 3 : len(data) // 3 + 900] = bytes(900)
    path.write_bytes(data)
    samples, rate, warnings = heard(path)
    assert (warnings, capfd.readouterr().err) == ([audio.DAMAGED], "")
    assert beeps_in(samples[round(1.2 * rate) :], rate) == pytest.approx([0.5], abs=0.001 if codec == "aac" else 0.12)


def test_what_cannot_be_read_is_told_why(tmp_path):
    with pytest.raises(FileError, match="is a video with no sound"):
        heard(write(tmp_path / "film.mov", None, "mov", "", video=True))
    with pytest.raises(FileError, match="sampled at 2000 Hz"):
        heard(write(tmp_path / "coarse.wav", BEEPS, "wav", "pcm_s16le", rate=2_000))
    os.truncate(memo := write(tmp_path / "memo.m4a", BEEPS, "ipod", "aac"), 1000)
    with pytest.raises(FileError, match="Copy it from the phone again"):
        heard(memo)


@pytest.mark.parametrize(
    "text",
    [
        "ffconcat version 1.0\nfile other.aac\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:2,\nother.aac\n#EXT-X-ENDLIST\n",
    ],
    ids=["concat", "hls"],
)
def test_a_playlist_is_not_followed(tmp_path, monkeypatch, text):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "other.aac", BEEPS, "adts", "aac")
    (tmp_path / "take.m3u8").write_text(text)
    with pytest.raises(FileError, match="not a MIDI file, nor sound or video"):
        heard(tmp_path / "take.m3u8")


@pytest.fixture(scope="module")
def samples_of_each(tmp_path_factory):
    folder, short = tmp_path_factory.mktemp("kinds"), BEEPS[RATE // 4 : RATE // 2]
    return [write(folder / "take", short, *kind, **options).read_bytes() for *kind, options in KINDS.values()]


@given(st.integers(0, len(KINDS) - 1), st.lists(st.tuples(st.integers(-700, 700), st.integers(0, 255)), max_size=12))
def test_any_damage_gives_sound_or_one_line(samples_of_each, tmp_path, capfd, kind, changes):
    data = bytearray(samples_of_each[kind])
    for at, value in changes:
        data[at % len(data)] = value
    (tmp_path / "take").write_bytes(data)
    with suppress(FileError):
        assert np.isfinite(heard(tmp_path / "take")[0]).all()
    assert capfd.readouterr().err == ""


def test_blocks_are_a_second_long_and_progress_is_told_of_each(tmp_path, monkeypatch):
    told = []

    @contextmanager
    def watch(description):
        told.append(description)
        yield told.append

    monkeypatch.setattr(progress, "watch", watch)
    with audio.read(write(tmp_path / "memo.m4a", beeps([1], 3.5), "ipod", "alac"), []) as (_, blocks):
        assert [len(block) / RATE for block in blocks] == [1, 1, 1, 0.5]
    assert told[0] == "Listening to memo.m4a"
    assert told[1:] == pytest.approx([1 / 3.5, 2 / 3.5, 3 / 3.5, 1], abs=0.03)


@pytest.mark.posix
def test_the_bar_is_drawn_on_a_terminals_stderr_and_the_results_stay_clean(tmp_path):
    path = write(tmp_path / "[red]memo.m4a", BEEPS, "ipod", "aac")
    ours, theirs = os.openpty()
    command = [*COMMAND, "analyze", path, "--json"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(theirs)
        drawn = b""
        with suppress(OSError):
            while more := os.read(ours, 4096):
                drawn += more
        assert process.stdout.read().startswith(b'{"format"')
    os.close(ours)
    assert b"[red]memo.m4a" in drawn and b"100%" in drawn
