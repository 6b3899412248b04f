import re

import pytest

from livecoach.formats.musicxml import reader as musicxml
from livecoach.music.figures import Breaks, Figure, figures
from tests.formats.scores import back, document, note, piece, words

TIE = '<tied type="start"/>'
PLAIN = note("C4", 8)


def test_cue_and_hidden_notes_are_optional_and_small_ones_are_not():
    tune = piece(
        note("C4", first="<cue/>") + note("D4", attributes='print-object="no"'),
        note("E4").replace("<voice>", '<type size="cue">quarter</type><voice>')
        + note("F4", attributes='print-object="no"', signs=TIE),
        note("G4", 0, first="<grace/><cue/>") + note("A4", 8) + back() + note("F4", 8, voice=2),
    )
    assert [(n.written.name, n.optional) for n in tune.notes] == [
        ("C4", True), ("D4", True), ("E4", False), ("F4", False), ("A4", False),
    ]  # fmt: skip
    assert (tune.notes[-1].written.graces, tune.notes[-1].marks) == ((67,), {"optional graces"})
    assert tune.top_line == [2, 3, 4]


def test_tremolos_and_glissandi_are_figures_and_no_trills():
    def tremolo(kind, strokes):
        return f'<ornaments><tremolo type="{kind}">{strokes}</tremolo></ornaments>'

    tune = piece(
        note("C3", signs=tremolo("start", 3)) + note("E3", first="<chord/>") + note("C4", signs=tremolo("stop", 3)),
        note("D3", signs=tremolo("single", 1)) + note("E3", signs=tremolo("single", 2)),
        note("C4", signs='<slide type="start"/>') + note("E4", signs='<slide type="stop"/>'),
    )
    both = Figure("tremolo", 0, 2, frozenset((48, 52, 60)))
    assert figures(tune) == {
        0: both, 1: both, 2: both, 3: Figure("tremolo", 2, 3, frozenset([50])),
        4: Figure("tremolo", 3, 4, frozenset([52])), 5: Figure("glissando", 4, 5, frozenset(range(60, 65))),
    }  # fmt: skip
    assert [n.written.stroke for n in tune.notes[:5]] == [0.125, 0.125, 0.125, 0.5, 0.25]
    assert not any("trill" in n.marks for n in tune.notes)


def test_an_arpeggio_sign_reaches_its_whole_chord():
    tune = piece(note("C3", signs="<arpeggiate/>") + note("G3", first="<chord/>") + note("E3"))
    assert ["arpeggio" in n.marks for n in tune.notes] == [True, True, False]


def test_a_tie_keeps_to_its_voice_through_a_unison():
    tune = piece(
        note("E4") + note("C4") + back() + note("C4", 8, voice=2, signs=TIE),
        note("C4", 2) + back(2) + note("C4", 8, voice=2, signs="<fermata/>"),
    )
    assert [(n.written.name, n.start, n.quarters, "fermata" in n.marks) for n in tune.notes] == [
        ("C4", 0, 4, True), ("E4", 0, 1, False), ("C4", 1, 1, False), ("C4", 2, 0.5, False),
    ]  # fmt: skip


def test_a_note_across_the_staves_stays_in_its_hand():
    run = "".join(note(name, 2, voice=5, staff=staff) for name, staff in (("C3", 2), ("E3", 2), ("G3", 2), ("E4", 1)))
    tune = piece(note("C5", 8) + back() + run)
    assert [(n.written.name, n.written.staff, n.hand) for n in tune.notes[-2:]] == [("G3", 2, 2), ("E4", 1, 2)]


@pytest.mark.parametrize(("left", "right"), [("m.g.", "m.d."), ("m. s.", "M.D."), ("(L.H.)", "r.h.")])
def test_words_give_a_voice_to_the_other_hand_until_they_give_it_back_or_the_bar_ends(left, right):
    bass = back() + note("C3", 8, voice=2, staff=2)
    tune = piece(
        note("C5", 2) + words(left) + note("D5", 2) + note("E5", 2) + words(right) + note("F5", 2) + bass,
        words(left) + note("G5", 8) + back() + words(right, "<staff>2</staff>") + note("D3", 8, voice=2, staff=2),
        words("mf dolce") + note("A5", 8) + bass,
    )
    assert [n.written.name for n in tune.notes if n.hand == 2] == ["C3", "D5", "E5", "G5", "C3"]


def test_a_voice_number_used_on_both_staves_joins_no_hands():
    tune = piece(note("C5", 2) * 4 + back() + note("C3", 8, staff=2))
    assert {(n.written.name, n.hand) for n in tune.notes} == {("C5", 1), ("C3", 2)}


def test_spelling_key_signatures_and_clefs():
    def key(sharps, clef=""):
        return f"<attributes><key><fifths>{sharps}</fifths></key>{clef}</attributes>"

    bass = "<clef><sign>F</sign><line>4</line></clef>"
    tune = piece(key(3, bass) + note("E#4") + note("B#3"), PLAIN, key(-2) + note("Cb4", 8))
    assert [(n.written.name, n.midi) for n in tune.notes] == [("E#4", 65), ("B#3", 60), ("C4", 60), ("Cb4", 59)]
    assert [(bar.sharps, bar.clefs) for bar in tune.bars] == [(3, ("F4",)), (3, ("F4",)), (-2, ("F4",))]
    assert tune.bars[2].signature == {"B": -1, "E": -1}


def test_where_the_page_lets_a_player_pause():
    tune = piece(
        note("C4", signs="<fermata/>") + note("D4", signs="<articulations><breath-mark/></articulations>"),
        note("E4") + note("rest", signs="<fermata/>"),
        note("F4", signs='<slur type="start"/>') + note("G4"),
        note("A4", signs='<slur type="stop"/>') + note("B4") + "<barline><bar-style>light-light</bar-style></barline>",
        note("C5", 2) + note("rest", 2) + note("D5"),
    )
    starts = [n.start for n in tune.notes]
    assert [Breaks(tune).between(*pair) for pair in zip(starts, starts[1:])] == [
        "fermata", "breath", "fermata", None, None, "slur end", "section", "rest",
    ]  # fmt: skip


def test_jumps_that_are_only_printed_are_obeyed():
    segno = "<direction><direction-type><segno/></direction-type></direction>"
    assert piece(PLAIN, segno + PLAIN + words("Fine"), PLAIN + words("D.S. al Fine")).order == (0, 1, 2, 1)


def test_the_original_has_an_id_on_every_note_and_the_tune_keeps_the_files_own():
    named = [note("C4", attributes=each) for each in ('id="a"', "", 'id="a"', "id='1 &lt;b'")]
    tune = piece(named[0] + "<!-- <note> -->" + named[1], named[2] + named[3])
    assert [n.written.id for n in tune.notes] == ["a", None, "a", "1 <b"]
    on_page = [n.written.page_id for n in tune.notes]
    assert on_page == re.findall(r'<note id="([\w-]+)"', tune.original)
    assert len(set(on_page)) == 4
    assert "<!-- <note> -->" in tune.original


@pytest.mark.parametrize(
    ("declared", "saved", "title"),
    [
        ("Shift_JIS", "cp932", "練習曲①"), ("Windows-31J", "cp932", "表ソング"), ("EUC-JP", "euc_jp", "練習曲"),
        ("ISO-2022-JP", "iso2022_jp", "練習曲"), ("GBK", "gbk", "练习曲"), ("GB2312", "gbk", "練習曲"),
        ("EUC-KR", "cp949", "연습곡 똠"), ("Big5", "big5", "練習曲"), ("Shift_JIS", "utf-8", "練習曲"),
        ("UTF-8", "cp1252", "Étude"), ("no-such-code", "utf-8", "Étude"), ("hex", "utf-8", "Étude"),
    ],
)  # fmt: skip
def test_declared_encodings(declared, saved, title):
    text = document(title, Piano=[PLAIN])
    (tune,) = musicxml.read(f'<?xml version="1.0" encoding="{declared}"?>\n{text}'.encode(saved)).tunes
    assert tune.title == title
    assert tune == musicxml.read(text.encode()).tunes[0]
