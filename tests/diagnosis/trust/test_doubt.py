"""No praise and no grade for what was not judged."""

from dataclasses import replace

import pytest

from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.assessment.grade import grade, withheld
from livecoach.diagnosis.feedback import LONGEST_SHORT, Doubt
from livecoach.diagnosis.trust.placing import judged_note
from livecoach.engine.fit import TuneFit
from livecoach.formats.musicxml import reader as musicxml
from livecoach.review.export.json_output import of_analysis
from livecoach.review.recordings import Recording
from simulators.piper import EXACT, EXPERT, notes_of, perform
from tests.support import MARCH, REEL, STUDY, coach, config, keys, kinds

SLIPPING = replace(EXPERT, slips=0.2, stray_s=0.012)


def test_another_tune_is_said_once_named_and_not_graded():
    analysis = coach(perform(REEL, EXACT, 80), tune=MARCH)
    (finding,) = analysis.faults
    assert finding.short == "Not this tune: sounds like Mrs MacLeod of Raasay"
    assert finding.message == (
        "This does not fit Practice March. It sounds like Mrs MacLeod of Raasay. It is being coached without the score"
    )
    assert finding.time_s < 8
    assert withheld(analysis.summary) == "much of it was not the tune chosen"
    assert (of_analysis(analysis)["grade"], advice.strengths(analysis.summary)) == (None, [])
    assert not advice.when_no_faults(analysis.summary)[1]


def test_the_fingers_are_still_coached_in_another_tune():
    take = perform(REEL, SLIPPING, 80)
    free, chosen = coach(take), coach(take, tune=MARCH)
    assert [kind for kind in kinds(chosen) if kind != "not_the_tune"] == kinds(free) != []
    assert advice.priorities(chosen.summary)[0].kind.code == "not_the_tune"


def test_the_score_is_taken_up_again_when_the_tune_is_played():
    other = perform(REEL, EXACT, 80, route=range(40))
    notes = notes_of(other + perform(MARCH, EXACT, 80, start_s=other[-1].note.end_s + 3))
    wrong = max(at for at, note in enumerate(notes[:-20]) if note.duration_s > 0.3)
    notes[wrong] = replace(notes[wrong], midi=81 if notes[wrong].midi != 81 else 78)
    assert kinds(coach(notes, tune=MARCH, timed=False)) == ["not_the_tune", "wrong_note"]


def test_a_tune_with_many_mistakes_is_still_the_tune():
    analysis = coach(perform(MARCH, replace(EXPERT, wrong_notes=0.2, missed_ornaments=0.2), 80), tune=MARCH)
    assert "not_the_tune" not in kinds(analysis) and kinds(analysis).count("wrong_note") > 5
    assert grade(analysis.summary).marks < 95


def test_another_piece_at_the_keyboard():
    notes = keys([61, 66, 63, 68, 58, 75, 63, 56, 66, 61] * 10, [0.4])
    analysis = coach(notes, "keyboard", tune=musicxml.read(STUDY).tunes[0])
    assert kinds(analysis) == ["not_the_tune"]
    assert analysis.faults[0].short == "Not this tune: coaching without the score"
    assert (grade(analysis.summary), advice.strengths(analysis.summary)) == (None, [])


def test_too_few_notes_earn_no_grade_and_no_praise():
    summary = coach(perform(MARCH, route=range(6)), tune=MARCH).summary
    assert (withheld(summary), advice.strengths(summary)) == ("it takes 80 notes", [])
    assert advice.when_no_faults(summary) == (
        "No faults were found, but not all of the playing could be judged.",
        False,
    )
    assert advice.when_no_faults(coach(perform(MARCH), tune=MARCH).summary) == ("Nothing to correct.", True)


@pytest.mark.parametrize(("certainty", "reason"), [(0.3, "much of it was too unclear in sound to judge"), (0.99, None)])
def test_unclear_sound_is_not_graded(certainty, reason):
    notes = [replace(note, certainty=certainty) for note in notes_of(perform(MARCH))]
    assert withheld(Recording("take", notes).analyse(config(tune=MARCH).for_sound()).summary) == reason


def test_every_line_can_be_read_while_playing():
    piper = replace(SLIPPING, wrong_notes=0.1, missed_ornaments=0.1)
    tune = replace(MARCH, title="The Seventy-Ninth Highlanders' Long Farewell to the Rock of Gibraltar")
    findings = [*coach(perform(tune, piper), tune=tune).findings, *coach(perform(REEL), tune=tune).findings]
    assert len({finding.kind for finding in findings}) >= 4
    assert max(len(finding.short) for finding in findings) <= LONGEST_SHORT == 60


def test_a_score_that_has_come_under_suspicion_accuses_nobody_even_where_the_follower_is_sure():
    fit = TuneFit(limit=10)
    assert fit.take(0.0, 0, in_place=True, sure=True).sure
    for _ in range(5):
        fit.take(0.0, None, in_place=False, sure=False)
    placed = [fit.take(0.0, 7, in_place=True, sure=True) for _ in range(2)]
    assert [(each.fits, judged_note(0.0, each).doubt) for each in placed] == [(True, Doubt.LOST), (True, None)]
