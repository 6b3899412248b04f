import pytest

from livecoach.formats.bww import reader as bww
from livecoach.formats.scores import read_score

MUSIC = "& 2_4 LA_4 B_4 !I\n"


def text(words, role, style="L,14"):
    alignment, points = style.split(",")
    return f'"{words}",({role},{alignment},0,0,Times New Roman,{points},400,0,0,18,0,0,0)\n'


def headings(body):
    return [(tune.title, tune.kind, tune.composer) for tune in bww.read("Bagpipe Reader:1.0\n" + body).tunes]


@pytest.mark.parametrize(
    ("texts", "heading"),
    [
        ([("6/8 March", "T"), ("The Ferry", "Y"), ("J. Smith", "M")], ("The Ferry", "6/8 March", "J. Smith")),
        ([("The Ferry", "Y"), ("Slow Air", "T")], ("The Ferry", "Slow Air", "")),
        ([("Hornpipe", "T"), ("The Ferry", "T")], ("The Ferry", "Hornpipe", "")),
        ([("Reel", "T"), ("The Ferry", "M", "C,18")], ("The Ferry", "Reel", "")),
        ([("Reel", "T"), ("The Ferry", "I", "C,14")], ("The Ferry", "Reel", "")),
        ([("Title", "T"), ("The Ferry", "Y"), ("Composer/Arranger", "M")], ("The Ferry", "", "")),
        ([("Converted from Piob Mhor file", "T"), ("The Ferry", "T"), ("Jig", "Y")], ("The Ferry", "Jig", "")),
        ([("Gavotte", "T", "L,12"), ("The Ferry", "Y", "C,18")], ("The Ferry", "Gavotte", "")),
        ([("The Ferry", "T", "L,16"), ("Gavotte", "Y", "C,14")], ("The Ferry", "Gavotte", "")),
        ([("The Ferry", "T"), ("Strathspey", "M")], ("The Ferry", "Strathspey", "")),
        ([("Ferry March", "T"), ("For Anne", "Y")], ("Ferry March", "For Anne", "")),
        ([("Lament", "T"), ("Traditional", "Y"), ("J. Smith", "M")], ("Lament", "Traditional", "J. Smith")),
        ([("1314", "T"), ("March", "Y")], ("1314", "March", "")),
    ],
)
def test_the_title_is_found_in_whichever_field(texts, heading):
    assert headings("".join(text(*each) for each in texts) + MUSIC) == [heading]


def test_each_tune_of_a_set_keeps_its_own_title():
    body = text("One Oar", "Y", "C,18") + text("March", "T") + MUSIC
    body += text("Two Oars", "Y", "C,18") + text("Strathspey", "T") + text("A. Rower", "M") + MUSIC
    body += text("Seconds", "T") + MUSIC + text("Reel", "T") + text("No Oars", "Y", "C,18") + MUSIC
    body += text("Adrift", "Y", "C,18") + MUSIC + text("Last part", "I") + MUSIC
    assert headings(body) == [
        ("One Oar", "March", ""),
        ("Two Oars", "Strathspey", "A. Rower"),
        ("Two Oars (Seconds)", "", ""),
        ("No Oars", "Reel", ""),
        ("Adrift", "", ""),
    ]


def test_fermatas_and_changes_of_tempo_are_kept():
    tune = bww.read("TuneTempo,60 & 2_4 LA_4 B_4 fermatb ! TuneTempo,80 6_8 C_4 'c D_4 'd !I").tunes[0]
    assert ["fermata" in note.marks for note in tune.notes] == [False, True, False, False]
    assert (tune.bpm, tune.tempo.pace(1), tune.tempo.pace(2)) == (60, 1, 2)


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("勇敢的苏格兰", "gbk"),
        ("友谊地久天长 (2)", "gbk"),
        ("스코틀랜드의 용사", "cp949"),
        ("蛍の光", "cp932"),
        ("奇異恩典", "cp950"),
        ("Шотландский марш", "cp1251"),
        ("Màiri Bhàn Òg", "cp1252"),
        ("’S ann an Ìle – Å ¾", "cp1252"),
        ("Größe à Cœur ½", "cp1252"),
        ("«Été»", "cp1252"),
        ("Air ———— ••••", "cp1252"),
    ],
)
def test_a_title_in_an_undeclared_encoding_is_read_in_its_own_script(tmp_path, title, encoding):
    (path := tmp_path / "tune.bww").write_bytes(f"Bagpipe Reader:1.0\n{text(title, 'T')}{MUSIC}".encode(encoding))
    assert read_score(path).tunes[0].title == title
