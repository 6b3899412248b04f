"""Cue notes in a pipe tune's MusicXML are right to play, and right to leave out."""

import re
from dataclasses import replace

from livecoach.formats.musicxml import reader as musicxml
from livecoach.formats.musicxml import writer as musicxml_writer
from simulators.piper import perform
from tests.support import MARCH, coach, kinds

XML = musicxml_writer.write(MARCH)
FIRST_PART = range(28)


def with_cues(ids):
    return musicxml.read(re.sub(rf'<note id="({ids})">\s*(<grace />)?', r"\g<0><cue/>", XML).encode()).tunes[0]


def test_cue_notes_may_be_left_out_and_no_others():
    tune = with_cues("n1-1|n1-2")
    assert kinds(coach(perform(tune, route=FIRST_PART), tune=tune)) == []
    played = perform(tune, route=[at for at in FIRST_PART if at not in (5, 6, 13)])
    assert [each.short for each in coach(played, tune=tune).faults] == ["Left out: D, part 1, bar 4"]


def test_a_cued_embellishment_may_be_left_out():
    bare = tuple(note._replace(graces=(), forms=()) if at == 2 else note for at, note in enumerate(MARCH.bars[2].notes))
    played = perform(replace(MARCH, bars=(*MARCH.bars[:2], replace(MARCH.bars[2], notes=bare), *MARCH.bars[3:])))
    assert set(kinds(coach(played, tune=MARCH))) == {"missed_ornament"}
    assert kinds(coach(played, tune=with_cues(r"n2-2g\d"))) == []


def test_another_instruments_cues_leave_it_pipe_music():
    cue = "<note><cue/><pitch><step>D</step><octave>4</octave></pitch><duration>8</duration><voice>2</voice></note>"
    cued = XML.replace("</measure>", f"<backup><duration>8</duration></backup>{cue}</measure>")
    tune = musicxml.read(cued.encode()).tunes[0]
    analysis = coach(perform(MARCH, route=FIRST_PART), tune=tune)
    assert (tune.fits_chanter, kinds(analysis), analysis.summary.judged > 24) == (True, [], True)
