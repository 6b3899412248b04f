from dataclasses import replace

import pytest

from livecoach.engine.transcribe import transcribe
from livecoach.music.tune import Metre
from livecoach.store.profiles import shipped_priors
from simulators.piper import EXACT, INTERMEDIATE, perform
from tests.support import MARCH, REEL, TUNES, coach, from_abc, kinds

CLEAN = replace(INTERMEDIATE, slips=0)
WRITTEN = "{g}A2 {g}B2 {gcd}c2 e2 | {g}f2 e2 {Gdc}d2 {g}B2 | {gef}e2 a2 f2 {g}d2 | {g}c2 {g}B2 {G}A4"
TUNE = from_abc(WRITTEN)


def written(tune, index):
    return None if index is None else (tune.notes[index].bar, tune.notes[index].written.start)


@pytest.mark.parametrize("pause_s", [0, 2])
@pytest.mark.parametrize(
    "stretches",
    [
        [range(63, 90)],
        [range(14), range(14, 28)],
        [range(17), range(10, 28)],
        [range(7, 14)] * 10,
        [range(28), range(56, 75)],
        [range(40), range(20)],
    ],
    ids=["start anywhere", "stop", "go back", "repeat a phrase", "skip the repeat", "from the top"],
)
def test_the_place_is_found_within_four_notes_with_no_errors_meanwhile(stretches, pause_s):
    take = []
    for stretch in stretches if pause_s else [[index for each in stretches for index in each]]:
        start_s = take[-1].note.end_s + pause_s if take else 1
        take += perform(MARCH, CLEAN, 70, route=stretch, start_s=start_s, seed=2 + len(take))
    analysis = coach(take, tune=MARCH)
    assert kinds(analysis) == []
    ours = [written(MARCH, note.score_index) for note in analysis.notes if note.label == "melody"]
    for stretch in stretches:
        mine, ours = ours[: len(stretch)], ours[len(stretch) :]
        assert mine[4:] == [written(MARCH, index) for index in stretch[4:]]


@pytest.mark.parametrize(
    ("old", "new", "kind", "message"),
    [
        ("{g}f2 e2", "{g}f2 c2", "wrong_note", "Part 1, bar 2: C for E"),
        ("{g}f2 e2", "{g}f4", "missed_note", "Part 1, bar 2: the E was left out"),
        ("a2 f2", "a2 g f", "extra_note", "Part 1, bar 3: an extra High G"),
        ("{gef}e2", "e2", "missed_ornament", "Part 1, bar 3: the doubling on E was left out"),
        ("{Gdc}d2", "{gde}d2", "different_ornament", "Part 1, bar 2: doubling for the light throw on D"),
        ("{gef}e2", "{g}e2", "near_miss", "Part 1, bar 3: doubling on E: the F gracenote didn't sound"),
    ],
)
def test_each_mistake_is_named_by_part_and_bar(old, new, kind, message):
    (finding,) = coach(perform(from_abc(WRITTEN.replace(old, new)), bpm=70), tune=TUNE).faults
    assert (finding.kind.code, finding.message) == (kind, message)


def test_a_wrong_note_keeps_its_place():
    notes = coach(perform(from_abc(WRITTEN.replace("{g}f2 e2", "{g}f2 c2"))), tune=TUNE).notes
    assert [note.score_index for note in notes if note.label == "melody"] == list(range(len(TUNE.notes)))


def test_an_equivalent_form_is_no_error():
    assert kinds(coach(perform(from_abc(WRITTEN.replace("{Gdc}", "{GdGc}"))), tune=TUNE)) == []


def test_another_tune_altogether_brings_no_flood():
    assert len(coach(perform(TUNES["Scots Wha Hae"], bpm=45), tune=REEL).faults) <= 4


def test_a_late_note_is_timed():
    analysis = coach(perform(from_abc(WRITTEN.replace("a2 f2", "a5/2 f3/2")), bpm=60), tune=TUNE)
    late = max(analysis.notes, key=lambda note: note.late_s or 0)
    assert (late.score_index, late.late_s) == (10, pytest.approx(0.25, abs=0.01))


@pytest.mark.parametrize(
    "tune", [MARCH, REEL, TUNES["Scots Wha Hae"], TUNES["Amazing Grace"]], ids=lambda tune: tune.title
)
def test_transcription_gives_back_the_tune(tune):
    spans = coach(perform(tune, replace(CLEAN, slips=0.1, jitter_s=0.01), tune.bpm, seed=1)).spans
    ours = transcribe(spans, shipped_priors(), "take", tune.metre, tune.bpm)
    same = [
        (a.midi, a.quarters, a.written.graces) == (b.midi, b.quarters, b.written.graces)
        for a, b in zip(ours.notes, tune.notes, strict=True)
    ]
    assert sum(same) >= 0.95 * len(same)


def test_the_metre_is_guessed_and_an_odd_one_can_be_set():
    spans = coach(perform(MARCH, EXACT, 78)).spans
    guessed = transcribe(spans, shipped_priors(), "take")
    assert guessed.bpm == pytest.approx(78, abs=2)
    assert [note.quarters for note in guessed.notes] == [note.quarters for note in MARCH.notes]
    assert transcribe(spans, shipped_priors(), "take", Metre(5, 4), 78).bars[2].quarters == 5
