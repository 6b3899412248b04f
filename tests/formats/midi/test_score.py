import io

import mido
import pytest

from livecoach.formats.midi import score as midi_score
from livecoach.library import voices

TICKS = 480


def line(*notes, start=0.0):
    """From (pitch, quarters) to (start, quarters, pitch)."""
    placed = []
    for pitch, quarters in notes:
        placed.append((start, quarters, pitch))
        start += quarters
    return placed


def read(*tracks, metres=((0, 4, 4),), meta=(), programs=(0, 0, 0)):
    file = mido.MidiFile(ticks_per_beat=TICKS)
    signs = [(at, mido.MetaMessage("time_signature", numerator=top, denominator=unit)) for at, top, unit in metres]
    lists = [[*signs, *meta]]
    for channel, notes in enumerate(tracks):
        events = [(0, mido.Message("program_change", channel=channel, program=programs[channel]))]
        for start, quarters, pitch in notes:
            events.append((start, mido.Message("note_on", note=pitch, channel=channel)))
            events.append((start + quarters - 1 / TICKS, mido.Message("note_off", note=pitch, channel=channel)))
        lists.append(events)
    for events in lists:
        track, last = file.add_track(), 0
        for at, message in sorted(events, key=lambda event: event[0]):
            track.append(message.copy(time=round(at * TICKS) - last))
            last = round(at * TICKS)
    file.save(file=(buffer := io.BytesIO()))
    return midi_score.read(buffer.getvalue()).tunes[0]


def bars_of_notes(tune):
    return [tune.bars[note.bar].number for note in tune.notes]


def crotchets(count, start=0.0):
    return line(*((60 + at % 5, 1) for at in range(count)), start=start)


@pytest.mark.parametrize(
    ("metres", "start", "numbers"),
    [
        ([(0, 3, 4), (6, 2, 4)], 0, [1, 1, 1, 2, 2, 2, 3, 3, 4, 4]),
        ([(0, 1, 4), (1, 3, 4)], 0, [0, 1, 1, 1, 2, 2, 2, 3, 3, 3]),
        ([(0, 3, 4), (1, 3, 4)], 0, [0, 1, 1, 1, 2, 2, 2, 3, 3, 3]),
        ([(0, 3, 4)], 5, [0, 1, 1, 1, 2, 2, 2, 3, 3, 3]),
        ([(0, 4, 4)], 1, [1, 1, 1, 2, 2, 2, 2, 3, 3, 3]),
        ([(0, 3, 4), (3, 2, 4), (5, 1, 4), (6, 3, 4)], 0, [1, 1, 1, 2, 2, 2, 3, 3, 3, 4]),
        ([(0, 3, 4), (3, 2, 4), (5, 3, 4)], 0, [1, 1, 1, 2, 2, 3, 3, 3, 4, 4]),
    ],
    ids=["change", "own metre", "restated", "after rests", "no pick-up", "divided bar", "one short bar"],
)
def test_bars_follow_the_time_signatures(metres, start, numbers):
    assert bars_of_notes(read(crotchets(10, start), metres=metres)) == numbers


@pytest.mark.parametrize("pick_up", [0, 1])
def test_an_unmarked_pick_up_is_told_by_the_bass(pick_up):
    melody = line(*[(79, 1)] * pick_up, *(note for bar in range(8) for note in ((72 + bar, 2), (84, 1))))
    bass = line(*((40 + bar, 3) for bar in range(8)), start=pick_up)
    tune = read(melody, bass, metres=[(0, 3, 4)])
    assert tune.bars[0].number == 1 - pick_up
    assert [(tune.bars[n.bar].number, n.written.start) for n in tune.notes if n.hand == 2] == [
        (bar, 0) for bar in range(1, 9)
    ]


def test_a_long_passage_played_twice_is_a_repeat_and_a_short_one_is_not():
    def whole_bars(pitches):
        return read(line(*((pitch, 4) for pitch in pitches)))

    eight, twenty = range(50, 58), range(40, 60)
    assert bars_of_notes(whole_bars([*eight, *eight, 60])) == [*range(1, 9), *range(1, 10)]
    assert bars_of_notes(whole_bars([*twenty, 61, *twenty, 62, 63])) == [*range(1, 22), *range(1, 23)]
    assert bars_of_notes(whole_bars([*eight[:4]] * 4)) == list(range(1, 17))
    assert bars_of_notes(whole_bars([*eight, *eight[:7], 60])) == list(range(1, 17))


def test_a_note_over_the_barline_is_tied():
    tune = read(line((60, 3), (62, 2), (48, 3)))
    assert [(n.midi, n.quarters, len(n.tied_to)) for n in tune.notes] == [(60, 3, 0), (62, 2, 1), (48, 3, 0)]


def test_the_hands_are_told_apart_on_two_tracks_or_one():
    right = line((72, 2), (71, 1), (69, 1), (67, 2), (64, 1), (59, 1))
    left = line(*((pitch, 0.5) for pitch in (55, 62, 59, 62, 55, 62, 59, 62)), (48, 2), (43, 2))
    for tune in (read(right, left), read(left, right), read(right + left)):
        assert [n.midi for n in tune.notes if n.hand == 1] == [pitch for *_, pitch in right]
    assert {n.hand for n in read(line(*((pitch, 1) for pitch in range(55, 67)))).notes} == {1}


def test_another_instrument_is_a_voice_and_no_hand():
    tune = read(line((84, 4)), line((67, 4)), line((43, 4)), programs=(73, 0, 0))
    assert [(n.midi, n.hand) for n in voices.choose(tune, [], "2").notes] == [(43, 2), (67, 1)]


@pytest.mark.parametrize(
    ("played", "written"),
    [
        ([(62, 0.125), (60, 0.125)] * 4, [(60, 1, ("trill",), ())]),
        ([(62, 0.125), (60, 0.125), (59, 0.125), (60, 0.625)], [(60, 1, ("turn",), ())]),
        ([(60, 0.125), (59, 0.125), (60, 0.75)], [(60, 1, ("mordent",), ())]),
        ([(62, 0.05), (60, 0.95)], [(60, 1, (), (62,))]),
        ([(62, 0.25), (60, 0.25)] * 2, [(62, 0.25, (), ()), (60, 0.25, (), ())] * 2),
        ([(pitch, 0.125) for pitch in range(56, 64)], [(pitch, 0.125, (), ()) for pitch in range(56, 64)]),
    ],
    ids=["trill", "turn", "mordent", "gracenote", "semiquavers", "scale"],
)
def test_played_out_ornaments_become_signs(played, written):
    tune = read(line((67, 1), *played, (60, 2)), line((36, 4)))
    first, *middle, last = (n for n in tune.notes if n.hand == 1)
    assert [(n.midi, n.quarters, n.written.marks, n.written.graces) for n in middle] == written
    assert (first.quarters, last.start, last.quarters) == (1, 2, 2)


def test_a_rolled_chord_is_one_chord():
    tune = read([(0, 2, 60), (0.06, 1.94, 64), (0.12, 1.88, 67), (2, 2, 72)], line((36, 4)))
    assert [(n.start, n.written.marks) for n in tune.notes[1:]] == [(0, ("arpeggio",))] * 3 + [(2, ())]


def test_the_key_and_changes_of_tempo_are_kept():
    def tempo(bpm):
        return mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(bpm))

    signs = [(0, mido.MetaMessage("key_signature", key="Bb")), (0, tempo(80)), (2, tempo(81)), (4, tempo(60))]
    tune = read(crotchets(8), meta=signs)
    assert (tune.bpm, tune.bars[1].sharps, tune.tempo.pace(3), tune.tempo.pace(4)) == (80, -2, 1, 0.75)
    assert read(line((54, 1), (55, 1)), meta=[(0, mido.MetaMessage("key_signature", key="C"))]).bars[0].sharps is None
