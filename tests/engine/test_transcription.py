"""Where a transcription's barlines go, and which metre it takes: by the tune's conventions, or from the tune itself."""

from dataclasses import replace

import pytest

from benchmarks.takes import hold
from livecoach.engine.transcribe import transcribe
from livecoach.formats.musicxml import reader as musicxml
from livecoach.formats.scores import read_score
from livecoach.models import conventions_fit
from livecoach.music.instruments import KEYBOARD
from livecoach.music.tune import Metre
from livecoach.review.compare import reference
from livecoach.review.recordings import from_file
from livecoach.store.conventions import shipped_conventions
from livecoach.store.profiles import shipped_priors
from simulators.piper import EXPERT, perform
from tests.support import DEMO, MARCH, REEL, TUNES, coach, config, from_abc, piano_score, run, write_take


def by_ear(played, metre=None, conventions=None):
    return transcribe(
        coach(played).spans, shipped_priors(), "take", metre, conventions=conventions or shipped_conventions()
    )


def bars(tune):
    return [[(note.midi, note.quarters) for note in tune.bars[index].notes] for index in tune.order]


def pitches(tune):
    return [[midi for midi, _ in bar] for bar in bars(tune)]


def test_the_shipped_march_has_no_false_pick_up():
    spans = from_file(DEMO, config()).analyse(config()).spans
    ours = transcribe(spans, shipped_priors(), "", Metre(2, 4), conventions=shipped_conventions())
    assert [len(bar) for bar in bars(ours)] == [len(bar) for bar in bars(MARCH)][: len(ours.bars)]
    assert ours.bars[0].number == 1


@pytest.mark.parametrize("title", ["Scots Wha Hae", "Mrs MacLeod of Raasay", "Scotland the Brave", "Amazing Grace"])
def test_metre_and_barlines_are_found_by_custom(title):
    tune = TUNES[title]
    ours = by_ear(perform(tune, EXPERT, tune.bpm, seed=1))
    assert (ours.metre, ours.bars[0].number) == (tune.metre, tune.bars[0].number)
    assert bars(ours)[:7] == bars(tune)[:7]


def test_a_reel_may_be_written_in_common_time():
    ours = by_ear(perform(REEL, bpm=80), Metre(4, 4))
    assert (ours.metre, ours.bpm, bars(ours)[:8]) == (Metre(4, 4), pytest.approx(160, abs=4), bars(REEL)[:8])


def test_a_stumble_leaves_the_later_barlines_in_place():
    played = perform(MARCH, bpm=76)
    ours = by_ear(
        hold(played, {next(at for at, each in enumerate(played) if each.score_index == 33): 0.8}), MARCH.metre
    )
    assert pitches(ours)[-20:] == pitches(MARCH)[-20:]


def test_conventions_are_learnt_from_scores():
    """Here, against all custom, the march's figures are written in 2/2."""
    doubled = tuple(
        replace(
            bar,
            notes=tuple(note._replace(start=2 * note.start, quarters=2 * note.quarters) for note in bar.notes),
            quarters=4,
            metre=Metre(2, 2),
        )
        for bar in MARCH.bars
    )
    conventions = conventions_fit.fit([replace(MARCH, bars=doubled), TUNES["Scotland the Brave"]] * 20)
    assert by_ear(perform(MARCH, bpm=76), conventions=conventions).metre == (2, 2)


def followed(tune, played):
    return transcribe(coach(played, tune=tune).spans, shipped_priors(), "take", followed=tune)


def test_a_followed_tune_gives_its_bars_wherever_the_player_starts_and_whatever_they_leave_out():
    ours = followed(MARCH, perform(MARCH, bpm=76, route=[at for at in range(9, 58) if at != 26]))
    assert ours.bars[0].quarters == 1
    assert [bar.quarters for bar in ours.bars[1:-1]] == [2] * (len(ours.bars) - 2)
    assert [(bar.part, bar.number) for bar in ours.bars[4:8]] == [(1, 7), (1, 8), (2, 1), (2, 2)]
    assert len(ours.notes) == 48


def test_the_rhythm_written_is_the_one_played():
    line = "{g}A>B {gcd}c2 {g}e>f {g}e2 | {g}d>B {G}B2 {g}c>A {GAG}A2 | " * 2
    tune, even = (from_abc(text, "M:4/4\nL:1/8\nQ:80\nK:Hp") for text in (line, line.replace(">", "")))
    assert bars(followed(tune, perform(even))) == bars(even)


@pytest.mark.parametrize("suffix", ["abc", "bww", "musicxml"])
def test_an_export_takes_its_title_metre_and_bars_from_the_tune_recognised(tmp_path, suffix):
    said = run("export", DEMO, "-o", tmp_path / f"out.{suffix}").stdout
    (ours,) = read_score(tmp_path / f"out.{suffix}").tunes
    assert "barred as Practice March" in said
    assert (ours.title, ours.metre) == ("Practice March", (2, 4))
    assert [len(bar) for bar in bars(ours)] == [len(bar) for bar in bars(MARCH)][: len(ours.bars)]


def test_playing_that_is_not_the_tune_chosen_does_not_take_its_name(tmp_path):
    take = write_take(tmp_path / "take.mid", perform(REEL, bpm=80))
    run("export", take, "--tune", "amazing grace", "-o", tmp_path / "out.abc")
    assert read_score(tmp_path / "out.abc").tunes[0].title == REEL.title


def test_a_followed_piece_gives_each_key_to_its_own_hand():
    tune = musicxml.read(piano_score([("72:1 74:1 76:1 59:1", "55+60:2 57+64:2")] * 3)).tunes[0]
    played = coach(reference.perform(tune, KEYBOARD, config("keyboard").profile), "keyboard", tune=tune)
    written = transcribe(played.spans, shipped_priors(), "", instrument=KEYBOARD, followed=tune)
    assert {note.midi for note in written.notes if note.written.staff == 2} == {55, 57, 60, 64}
