from livecoach.formats.abc import writer as abc_writer
from livecoach.music.note import Note
from livecoach.music.tune import Metre
from livecoach.review.export.parts import staves


def notes(*beats, late_s=0.0):
    return [Note(1 + 0.6 * start + late_s, 0.6 * length - 0.05, midi) for midi, start, length in beats]


def test_each_player_keeps_their_own_rhythm_rests_and_chords_in_the_same_bars():
    tune = [(74, 0, 1), (76, 1, 0.5), (78, 1.5, 0.5), (79, 2, 1), (81, 3, 1), (78, 4, 1), (76, 5, 1), (74, 6, 1)]
    bass = [(50, 0, 2), (55, 2, 1), (45, 5, 1), (52, 5, 1)]
    played = {"flute": notes((86, -0.15, 0.2), *tune, (73, 7, 1)), "piano": notes(*bass, late_s=0.04), "horn": []}
    flute, piano, horn = staves(played, "Duet", Metre(4, 4), 100).values()
    written = [[(note.midi, note.start, note.quarters) for note in each.notes] for each in (flute, piano, horn)]
    assert (written[0][:-1], written[1], written[2]) == (tune, bass, [])
    assert [(bar.quarters, bar.sharps) for bar in flute.bars] == [(bar.quarters, 2) for bar in piano.bars]


def test_a_part_that_happens_to_fit_a_chanter_is_written_in_the_ensembles_key():
    tune = notes(*[(midi, at, 1) for at, midi in enumerate((72, 74, 76, 77, 79, 77, 76, 72))])
    text = abc_writer.write_parts(
        staves({"violin": tune, "cello": notes((48, 0, 4), (43, 4, 4))}, "Duet", Metre(4, 4), 100)
    )
    assert [line for line in text.splitlines() if line[:2] in ("K:", "V:")] == [
        "K:C",
        'V:1 name="violin" clef=treble',
        'V:2 name="cello" clef=bass',
    ]
