import pytest

from livecoach.formats.abc import reader as abc
from tests.support import from_abc, names

HEAD = "X:1\nT:Air\nM:2/4\nL:1/4\n"


def lines(tune):
    return {
        hand: " ".join(n.written.name for n in tune.notes if n.hand == hand) for hand in {n.hand for n in tune.notes}
    }


@pytest.mark.parametrize(
    ("text", "played"),
    [
        ("A4!fine!B4 || c4!D.C.!d4 |]", "LA B C D LA B"),
        ("A4B4!fine! || c4d4!D.C.! |]", "LA B C D LA B"),
        ('"^Fine"A4B4 || "_D.C. al Fine"c4d4 |]', "LA B C D LA B"),
        ("!fine!A4-A2 B2 | c8 |] !D.C.alfine!", "LA B C LA"),
        ("A8 | !segno!B8 | !fine!c8 || !D.S.!d8 |]", "LA B C D B C"),
        ("A8 | SB4 Oc4 | d4!D.S.alcoda!e4 || Of8 |]", "LA B C D E B C F"),
        ('A8 | "To Coda"B8 | !D.C. al Coda!c8 || !coda!d8 |]', "LA B C LA B D"),
        ("A8 | !coda!B8 | !dacapo!c8 || !coda!d8 |]", "LA B C LA D"),
        ("|: A8 |1 B8 :|2 !fine!c8 || |: !D.C.!d8 :|", "LA B LA C D D LA C"),
        ("|: A8 |1 !fine!B8 :|2 c8 || !D.C.!d8 |]", "LA B LA C D LA B"),
        ('"D/C"A8 | "Dsus"B8 |]', "LA B"),
        ("|: [1 A8 | [2 B8 | c8 | d8 :|", "LA C D B C D"),
        ("|: A8 | [1 B8 | [2 c8 | d8 ] :|", "LA B LA C D"),
    ],
)
def test_jumps_and_timings(text, played):
    assert names(from_abc(text)) == played


def test_parts_are_ordered_in_brackets_and_in_every_voice():
    text = HEAD + "P:(AB)2\nK:C\nP:A\nV:1\nc2|\nV:2 bass\nC,2|\nP:B\nV:1\nd2|\nV:2\nD,2|\n"
    assert lines(abc.read(text).tunes[0]) == {1: "C5 D5 C5 D5", 2: "C3 D3 C3 D3"}


@pytest.mark.parametrize(
    "text",
    [
        "%%score {R L}\nK:F\nV:R\nAB|c2|]\nV:L\nF,2|C,E,|]",
        "%%staves {(1) | (2)}\nV:1\nV:2\nK:F\n[V:1]AB|\n[V:2]F,2|\n[V:1]c2|]\n[V:2]C,E,|]",
        'V:1 name="Piano"\nV:2 clef=bass octave=-1\nK:F\nV:1\nAB|c2|]\nV:2\nF2|CE|]',
        "K:F\nAB|c2|]\nV:2\nK:clef=bass\nF,2|C,E,|]",
    ],
)
def test_two_hands(text):
    reading = abc.read(HEAD + text)
    (tune,) = reading.tunes
    assert lines(tune) == {1: "A4 Bb4 C5", 2: "F3 C3 E3"}
    assert [note.start for note in tune.notes if note.hand == 2] == [0, 2, 3]
    assert [(bar.number, bar.sharps, bar.clefs) for bar in tune.bars] == [(1, -1, ("G2", "F4")), (2, -1, ("G2", "F4"))]
    assert (reading.voices, reading.warnings) == ([], [])


def test_a_miscounted_bar_in_one_hand_puts_out_no_other():
    tune = abc.read(HEAD + "K:C\nV:1\nc2|d2|e2|]\nV:2 bass\nC,|Z|E,2|F,2|]").tunes[0]
    assert [(n.written.name, n.start) for n in tune.notes if n.hand == 2] == [("C3", 0), ("E3", 4), ("F3", 6)]


def test_chords_overlays_and_ties():
    tune = abc.read(HEAD + "K:C\n[C-E][CE]|^F2-|F F & A,2|]").tunes[0]
    assert [(n.written.name, n.start, n.quarters) for n in tune.notes] == [
        ("C4", 0, 2), ("E4", 0, 1), ("E4", 1, 1), ("F#4", 2, 3), ("A3", 4, 2), ("F4", 5, 1),
    ]  # fmt: skip


def test_named_instruments_and_pipers_are_separate_voices():
    duet = abc.read(HEAD + 'V:1 name="Flute"\nV:2 name="Cello" clef=bass\nK:C\n[V:1]c2|]\n[V:2]C,2|]')
    assert [(tune.title, lines(tune)) for tune in duet.tunes + duet.voices] == [
        ("Air", {1: "C5"}),
        ("Air (Cello)", {1: "C3"}),
    ]
    band = abc.read(HEAD + "%%score {1 2}\nK:HP\n[V:1]A!fine!B||c!D.C.!d|]\n[V:2]cd||ef|]")
    assert [names(tune) for tune in band.tunes + band.voices] == ["LA B C D LA B", "C D E F C D"]


def test_signs_and_tempo_marks_are_kept():
    tune = abc.read(HEAD + 'Q:"Andante" 1/4=72\nK:C\n!p!TC (D|"^rit."E) HF|[Q:1/4=96]G2|]').tunes[0]
    assert [(n.written.marks, n.written.dynamic) for n in tune.notes[:4]] == [
        (("trill",), "p"), (("slur",), "p"), (("slur end",), "p"), (("fermata",), "p"),
    ]  # fmt: skip
    assert tune.bpm == 72
    assert [round(tune.tempo.pace(place), 2) for place in (0, 2, 3, 4)] == [1, 1, 0.85, 1.33]


def test_a_bar_divided_by_a_repeat_sign_is_counted_once():
    tune = abc.read(HEAD + "K:C\n|:C|D2|E::F|G2|A:|").tunes[0]
    assert [bar.number for bar in tune.bars] == [0, 1, 2, 2, 3, 4]
