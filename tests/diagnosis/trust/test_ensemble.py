"""In an ensemble, a note that is missing or extra is neither blamed nor praised."""

from dataclasses import replace

import pytest

from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.feedback import Doubt
from livecoach.diagnosis.kind_spec import GradePart
from livecoach.music.instruments import MELODY
from livecoach.music.note import Note
from livecoach.report.engraving.staff import engrave
from livecoach.report.html import pencilling
from livecoach.review.recordings import Recording
from tests.ensemble import line
from tests.support import config, from_abc, kinds
from tests.verdicts import passes_in, signs

TUNE = from_abc("CDEF|GAFD|EGcB|AFDG|cdec|BGEA|FDB,D|EGDC|", "M:4/4\nL:1/4\nK:C")
WHOLE = line([note.midi for note in TUNE.notes])
MISSING = [*WHOLE[:13], *WHOLE[14:]]
EXTRA = [*WHOLE[:13], replace(WHOLE[13], duration_s=0.22), Note(WHOLE[13].onset_s + 0.25, 0.22, 80), *WHOLE[14:]]
SKIPPED = line([note.midi for note in (*WHOLE[:12], *WHOLE[20:])])
ALONE = config("melody", tune=TUNE)
TOGETHER = replace(ALONE, instrument=replace(MELODY, players=("flute", "oboe")))


def bars_without_a_tick(analysis):
    """In the chart and on the music, which must agree."""
    ticked = {each.mark.bar for each in pencilling.ticks(analysis.ledger.entries, engrave(TUNE))}
    assert ticked == {at for at, sign in enumerate(signs(analysis)) if sign == "✓"}
    return [at + 1 for at in range(8) if at not in ticked]


def test_a_take_that_was_all_heard_is_praised():
    analysis = Recording("", WHOLE).analyse(TOGETHER)
    assert "Every note was as written." in advice.strengths(analysis.summary)
    assert bars_without_a_tick(analysis) == [] and advice.unheard(analysis.summary) is None
    assert [each.judgement.verdict for each in passes_in(WHOLE, replace(TOGETHER, loop=True))] == ["good"]


@pytest.mark.parametrize(("notes", "bars", "count"), [(MISSING, [4], 1), (EXTRA, [4], 1), (SKIPPED, [4, 5], 8)])
def test_what_is_a_fault_alone_is_left_in_doubt(notes, bars, count):
    assert len(kinds(Recording("", notes).analyse(ALONE))) == 1
    analysis = Recording("", notes).analyse(TOGETHER)
    summary = analysis.summary
    assert kinds(analysis) == [] and "Every note was as written." not in advice.strengths(summary)
    words, is_praise = advice.when_no_faults(summary)
    assert "not all of the playing could be judged" in words and not is_praise
    assert advice.unheard(summary).startswith(f"Notes missing or extra, and not judged: {count}.")
    assert bars_without_a_tick(analysis) == bars


def test_a_note_that_was_not_heard_earns_no_marks_and_no_clean_pass():
    assert Recording("", MISSING).analyse(TOGETHER).summary.tally(GradePart.NOTES).played == len(MISSING)
    assert [each.judgement.doubt for each in passes_in(MISSING, replace(TOGETHER, loop=True))] == [Doubt.ENSEMBLE]
