import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from livecoach import limits
from livecoach.errors import FileError
from livecoach.formats import writers
from livecoach.formats.abc import reader as abc
from livecoach.formats.bww import reader as bww
from livecoach.formats.midi import file as midi
from livecoach.formats.midi import score as midi_score
from livecoach.formats.musicxml import reader as musicxml
from livecoach.formats.scores import read_score
from livecoach.music.note import Note, to_messages
from livecoach.music.tune import Metre
from tests.support import MARCH, STUDY, TUNES, from_abc, from_bww, names

HEAD = (
    'Bagpipe Reader:1.0\nGracenoteDurations,(20,\n40)\n"Mòrag",(T,L,0,0,Times New'
    ' Roman,16)\n"Jig",(Y,C,0)\nTuneTempo,90\n'
)
BWW = HEAD + "& sharpf sharpc 6_8\nI!'' gg LAr_8 'la Bl_16 C_8 dbe E_4 'e ''!I\n"
ABC = "X:1\nT:Mòrag\nR:Jig\nM:6/8\nL:1/8\nQ:3/8=90\nK:D\n|: {g}A>B c {gef}e3 :|\n"


def notes(tune):
    return [(note.midi, round(note.quarters, 4), note.written.graces) for note in tune.notes]


def test_bww_and_abc_give_the_same_tune():
    for tune in (bww.read(BWW).tunes[0], abc.read(ABC).tunes[0]):
        assert (tune.title, tune.genre, tune.metre, tune.bpm) == ("Mòrag", "jig", Metre(6, 8), 90)
        assert notes(tune) == [(69, 0.75, (79,)), (71, 0.25, ()), (73, 0.5, ()), (76, 1.5, (79, 76, 78))] * 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r\r\n", "\r"])
@pytest.mark.parametrize(
    ("suffix", "text"),
    [(".BWW", BWW + "\x1a"), (".abc", ABC), (".MusicXML", STUDY.decode().replace("Study", "Mòrag"))],
    ids=list("bax"),
)
def test_any_encoding_and_line_end(tmp_path, encoding, line_end, suffix, text):
    clean, saved = tmp_path / f"clean{suffix}", tmp_path / f"a tùne{suffix}"
    clean.write_bytes(text.encode())
    saved.write_bytes(text.replace("\n", line_end).encode(encoding))
    assert read_score(saved) == read_score(clean)
    assert read_score(saved).tunes[0].title == "Mòrag"


@pytest.mark.parametrize(
    ("words", "played"),
    [
        ("I!'' LA_2 ! '1 B_2 _' ''!I '2 C_2 _' !I", "LA B LA C"),
        ("I!'' '1 E_8 _' '2 F_8 _' ! LA_2 ''!I", "E LA F LA"),
        ("E_8 ! I!'' LA_2 ! B_2 ''!I", "E LA B LA B"),
        ("LA_2 ! B_2 ''!I C_2 ! D_2 ''!I", "LA B LA B C D C D"),
        ("I!'' LA_2 !I I!'' B_2 ! C_2 ''!I", "LA B C B C"),
        ("I!'' LA_2 ! '22 B_2 _' ''!I I!'' C_2 ! '1 D_2 _' ''!I", "LA B LA B C D C B"),
        ("I! '224 LA_2 _' !I I!'' B_2 '1 C_2 _' ''!I I! D_2 !I I!'' E_2 '1 F_2 _' ''!I", "LA B C B LA D E F E LA"),
        ("LA_2 ! 'bis B_2 ! C_2 bis_' ! D_2", "LA B C B C D"),
        ("I! LA_2 fine !I I! B_2 !I dacapoalfine", "LA B LA"),
        ("segno I! LA_2 ! 'si B_2 _' 'do C_2 _' !I dalsegno", "LA B LA C"),
        ("E_4 pt C_4 pc", "E LA C E"),
        ("naturalc C_4 C_4 REST_4 F_4", "C natural C F"),
    ],
)
def test_bww_playing_order(words, played):
    assert names(from_bww("2_4 " + words)) == played


@pytest.mark.parametrize(
    ("words", "quarters"),
    [
        ("^ts E_4 ! E_8 ^te B_4", [1.5, 1]),
        ("E_4 ^te E_8 B_4", [1.5, 1]),
        ("LA_4 ^tla LA_8 B_4", [1.5, 1]),
        ("^3s B_8 C_8 E_8 ^3e D_4", [0.3333] * 3 + [1]),
        ("B_8 C_8 E_8 ^3e D_4", [0.3333] * 3 + [1]),
        ("^2s B_8 C_8 ^2e", [0.75] * 2),
        ("B_4 ''c", [1.75]),
    ],
)
def test_bww_ties_and_tuplets_old_and_new(words, quarters):
    assert [length for _, length, _ in notes(from_bww(words))] == quarters


def test_an_unknown_word_warns_with_its_line_and_the_rest_is_kept():
    reading = bww.read(HEAD + "& 2_4 LA_4\nflick B_4 !gg Lar_8")
    assert names(reading.tunes[0]) == "LA B LA"
    assert reading.warnings[0] == "line 8: unknown word flick was skipped"
    assert len(reading.warnings) == 3


def test_several_tunes_and_the_dos_layout():
    assert [tune.title for tune in bww.read(BWW + '"Second",(T,L)\n& 2_4 E_2').tunes] == ["Mòrag", "Second"]
    tune = bww.read('"Old One"\n"March"\n"Trad."\n""\n& 2_4 E_2').tunes[0]
    assert (tune.title, tune.kind, tune.composer) == ("Old One", "March", "Trad.")


def test_bars_and_parts_are_numbered():
    tune = from_bww("2_4 I!'' E_8 ! LA_2 ! '1 B_2 _' ''!I '2 C_2 _' !I I! D_2 !I")
    assert [(bar.part, bar.number) for bar in tune.bars] == [(1, 0), (1, 1), (1, 2), (1, 2), (2, 1)]


@pytest.mark.parametrize(
    ("text", "played"),
    [
        ("|: A8 |1 B8 :|2 c8 |]", "LA B LA C"),
        ('|: A8 | ["1" B8 ] :| ["2" c8 ] |]', "LA B LA C"),
        ("A8 :: B8 :|", "LA LA B B"),
        ('|: A8 | ["2 of 2" B8 ] :| |: c8 | ["1" d8 ] :|', "LA B LA B C D C B"),
        ("A8 || B8 :|", "LA B B"),
        ('"D"!trill!=c2 c2 | [M:2/4] c2 z2 % f', "C natural C natural C"),
        ("[V:1] A8 | [V:2] B8 | [V:1] c8", "LA C"),
    ],
)
def test_abc_playing_order(text, played):
    assert names(from_abc(text)) == played


def test_abc_rhythms_and_parts():
    assert [n[1] for n in notes(from_abc("A>{d}B (3c{g}de f/g// a3/2- | a2 B<<c"))] == [
        0.75,
        0.25,
        *[0.3333] * 3,
        0.25,
        0.125,
        1.75,
        0.125,
        0.875,
    ]
    assert names(from_abc("P:A\nA8|\nP:B\nB8|", "P:A2BA\nK:HP")) == "LA LA B LA"


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def test_musicxml_plain_or_compressed():
    container = '<container><rootfiles><rootfile full-path="b.xml"/></rootfiles></container>'
    tune = musicxml.read(STUDY).tunes[0]
    assert musicxml.read(zipped({"a.xml": "<x/>", "META-INF/container.xml": container, "b.xml": STUDY})).tunes == [tune]
    assert tune.order == (0, 1, 2, 3, 0, 1, 2, 3, 4, 5, 6, 7)
    assert [(n.midi, n.written.staff, n.written.dynamic) for n in tune.notes[:3]] == [
        (48, 2, "p"),
        (55, 2, "p"),
        (72, 1, "p"),
    ]
    assert [(n.graces, n.grace_ids) for n in tune.bars[2].notes if n.graces] == [((74,), ("n18",))]


def test_a_midi_score_of_pipe_music_is_put_in_the_written_key():
    played = [
        Note(0, 0.03, 68),
        Note(0.03, 0.47, 58),
        Note(0.5, 0.03, 68),
        Note(0.53, 0.22, 60),
        Note(0.75, 0.25, 65),
        Note(1, 1, 62),
    ]
    assert notes(midi_score.read(midi.write(to_messages(played))).tunes[0]) == [
        (69, 1, (79,)),
        (71, 0.5, (79,)),
        (76, 0.5, ()),
        (73, 2, ()),
    ]


@pytest.mark.parametrize(
    "tune", [*TUNES.values(), from_abc("Q:80\n(3ABc (3:2:2d2e =c3/2^c/ f2- | f2- f/e/ a5")], ids=lambda tune: tune.title
)
def test_what_is_written_reads_back(tune):
    tune = tune.excerpt(0, len(tune.notes) - 1, 'A "title" <&> 100%')
    assert notes(abc.read(writers.abc(tune)).tunes[0]) == notes(tune)
    assert notes(bww.read(writers.bww(tune)).tunes[0]) == notes(tune)
    (from_xml,) = musicxml.read(writers.musicxml(tune).encode()).tunes
    assert (from_xml.title, notes(from_xml)) == (tune.title, notes(tune))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.bww", b"", "is empty"),
        ("a.bww", b"Dear Angus,", "no notes"),
        ("a.pdf", b"%PDF", "not a kind of score"),
        ("a.xml", b"<html/>", "not a MusicXML score"),
        ("a.xml", STUDY[:500], "XML is broken"),
        ("a.xml", b'<!DOCTYPE a [<!ENTITY b "c">]><score-partwise>&b;</score-partwise>', "entities"),
        ("a.mxl", zipped({"a.xml": STUDY})[:200], "not a whole compressed"),
        ("a.mxl", zipped({"a.xml": b" " * (limits.SCORE_BYTES + 1)}), "unzips to more than"),
        ("a.xml", b"<a/>" * (limits.XML_TAGS + 1), "XML tags"),
        ("a.abc", b" " * (limits.TEXT_SCORE_BYTES + 1), "larger than 4 MB"),
        ("a.abc", b"X:1\nK:D\n" + b"A" * (limits.SCORE_NOTES + 1), "more than 100,000 notes"),
        ("a.bww", b"& " + b"LA_4 ! dacapoalfine " * 2000, "repeats unfold"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_are_refused_with_the_cause(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(FileError, match=f"{name}.*{cause}"):
        read_score(tmp_path / name)


_SAMPLES = {
    ".bww": writers.bww(MARCH).encode()[:700] + b" ''!I '22 E_4 pt _' 'bis ^3s",
    ".abc": ABC.encode() + b"[1(3::2[ce]z/ :|[2",
    ".xml": STUDY,
}


@pytest.mark.parametrize("suffix", _SAMPLES)
@given(
    edits=st.lists(st.tuples(st.floats(0, 1), st.floats(0, 1), st.integers(0, 30), st.binary(max_size=3)), max_size=6)
)
def test_a_mangled_score_is_read_or_refused(tmp_path, suffix, edits):
    data = _SAMPLES[suffix]
    for source, target, length, extra in edits:
        source, target = int(source * len(data)), int(target * len(data))
        data = data[:target] + data[source : source + length] + extra + data[target + length // 2 :]
    (path := tmp_path / f"tune{suffix}").write_bytes(data)
    try:
        tunes = read_score(path).tunes
    except FileError as error:
        assert "\n" not in str(error)
    else:
        assert all(note.quarters > 0 and 0 <= note.midi <= 127 for tune in tunes for note in tune.notes)


def test_a_declared_charset_is_obeyed_and_a_stray_byte_spoils_no_title(tmp_path):
    (path := tmp_path / "a.abc").write_bytes(
        ("%%abc-charset iso-8859-5\n" + ABC.replace("Mòrag", "Мораг")).encode("iso-8859-5")
    )
    assert read_score(path).tunes[0].title == "Мораг"
    path.write_bytes(ABC.replace("Mòrag", "Mòrag Bhàn").encode() + b"% \xff\n")
    assert read_score(path).tunes[0].title == "Mòrag Bhàn"


@pytest.mark.parametrize(
    ("key", "grace", "numbers"),
    [("D", "", (1, 3)), ("Hp", "", (2, 1)), ("D", "{g}", (2, 1))],
    ids=["a flute tune", "the pipes' key", "pipe gracenotes"],
)
@pytest.mark.parametrize("end", ["A4", "D4"], ids=["in a chanter's range", "below it"])
def test_bars_are_counted_by_part_in_pipe_music_whatever_the_range(key, grace, numbers, end):
    text = f"|: {end} {grace}d2 f2 | {grace}e4 d4 :|\n|: {grace}f2 a2 f2 d2 | e4 {end} :|"
    assert from_abc(text, f"M:4/4\nL:1/8\nK:{key}").bars[2].numbers == numbers
