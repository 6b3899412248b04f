"""The staff: what is drawn, what it is called, and where the pencil goes."""

import os
import pickle
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from html import unescape

import pytest
from defusedxml.ElementTree import fromstring

from benchmarks.engraving import is_whole
from livecoach.diagnosis.kind_spec import Shape
from livecoach.formats import writers
from livecoach.formats.musicxml import reader as musicxml
from livecoach.formats.musicxml import writer as musicxml_writer
from livecoach.music.note import Note
from livecoach.report.engraving import original, pencil
from livecoach.report.engraving.heard import engrave_heard
from livecoach.report.engraving.marks import as_heard, mark_of
from livecoach.report.engraving.staff import engrave
from simulators.piper import perform
from tests.formats import scores
from tests.support import LINE, MARCH, SCALE, TUNES, coach, from_abc, keys, pipe_line, refusal, run

HOSTILE = "<script>alert(1)</script>&\"'"
SVG = "{http://www.w3.org/2000/svg}"
PIANO = from_abc("V:1\nCD EF G4- | G2 A2 ^c4 |\nV:2 clef=bass\nC,8 | [F,A,]8 |", "M:4/4\nL:1/8\nK:C")


def of_class(engraving, name):
    return [e for svg in engraving.systems for e in fromstring(svg).iter() if name in e.get("class", "").split()]


def words(svg):
    return "".join(fromstring(svg).itertext())


@pytest.mark.parametrize("title", ["Practice March", "Highland Laddie", "Amazing Grace", "Mrs MacLeod of Raasay"])
def test_every_note_and_gracenote_is_drawn(title):
    engraving = engrave(TUNES[title])
    assert is_whole(TUNES[title], engraving)
    assert len(engraving.notes) == len(TUNES[title].notes)


def test_drawn_from_its_notes_a_score_keeps_its_tremolos_and_its_cues():
    tremolo = scores.note("C4", signs="<ornaments><tremolo>3</tremolo></ornaments>")
    tune = scores.piece(tremolo + scores.note("D4", first="<cue/>"), scores.note("E4", 8))
    assert words(engrave(tune).systems[0]).count("trem.") == 1
    assert [note.optional for note in musicxml.read(musicxml_writer.write(tune).encode()).tunes[0].notes] == [0, 1, 0]


def test_pipe_music_has_four_bars_a_line_or_two_on_a_phone_and_no_key_signature():
    wide, narrow = engrave(MARCH), engrave(MARCH, 360)
    assert [bar.system for bar in wide.bars] == [at // 4 for at in range(16)]
    assert [bar.system for bar in narrow.bars] == [at // 2 for at in range(16)]
    assert [note.id for note in wide.notes.values()] == [note.id for note in narrow.notes.values()]
    assert not of_class(wide, "keyAccid") + of_class(wide, "accid")
    assert len(of_class(engrave(from_abc("D2 F2 A,4", "M:4/4\nL:1/8\nK:D")), "keyAccid")) == 2


def test_a_score_index_names_its_head_its_gracenotes_and_what_it_is_tied_to():
    engraving = engrave(from_abc("|: {gcd}c4 a4- | a2 A6 :|"))
    doubling, high, low = (engraving.notes[at] for at in range(3))
    assert (len(doubling.graces), high.ties, engraving.notes[4]) == (3, ("n1-0",), high)
    tops = [engraving.spots[name].box.top for name in (high.id, doubling.graces[0], doubling.id, low.id)]
    assert tops == sorted(set(tops))


def test_a_cut_that_begins_its_pair_points_forward():
    engraving = engrave(from_abc("A/B3/2c/d3/2 e4 |", "M:2/4\nL:1/16\nK:Hp"))
    polygons = of_class(engraving, "beam")[0].iter(f"{SVG}polygon")
    corners = [tuple(map(float, shape.get("points").split()[0].split(","))) for shape in polygons]
    third_beams = [x for x, y in corners if y == min(y for _, y in corners)]
    assert third_beams == pytest.approx([engraving.spots[cut].box.left for cut in ("n0-0", "n0-2")], abs=20)


def test_it_works_from_any_thread_and_its_result_can_cross_processes():
    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(engrave, [LINE, LINE])
    assert pickle.loads(pickle.dumps(one)) == other
    assert is_whole(LINE, one)


def test_verovio_is_not_loaded_until_it_is_needed():
    code = "import sys, livecoach.report.engraving.pencil, livecoach.cli.tunes; sys.exit('verovio' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def an_original(change=lambda text: text):
    """With words of its own, and no ids."""
    text = re.sub(r' id="[nb]\d[^"]*"', "", writers.musicxml(PIANO))
    said = '<direction><direction-type><words color="url(//x)">&lt;script&gt;dolce</words></direction-type></direction>'
    return musicxml.read(change(text.replace("<note>", said + "<note>", 1)).encode()).tunes[0]


def test_an_original_is_drawn_with_its_own_words_which_stay_text():
    engraving = engrave(tune := an_original())
    assert is_whole(tune, engraving)
    assert "<script>dolce" in words(engraving.systems[0])
    assert not re.search("<script|<style|style=|url\\(", engraving.systems[0])
    assert [note.ties for note in engraving.notes.values() if note.ties] == [("n1-2",)]


def test_an_original_that_only_lists_notes_is_beamed_by_us():
    engraving = engrave(an_original(lambda text: re.sub(r"<beam.*</beam>", "", text)))
    assert (len(of_class(engraving, "beam")), "dolce" in words(engraving.systems[0])) == (2, False)


def test_an_original_with_no_clef_is_given_one():
    assert of_class(engrave(an_original(lambda text: re.sub(r"(?s)<clef.*?</clef>", "", text))), "clef")


def test_an_original_that_crashes_verovio_is_drawn_from_its_notes(monkeypatch):
    wait_for = original.Worker.wait_for
    monkeypatch.setattr(
        original.Worker, "wait_for", lambda self, _, most_s: wait_for(self, os._exit, 11, most_s=most_s)
    )
    engraving = engrave(tune := an_original())
    assert is_whole(tune, engraving)
    assert "dolce" not in words(engraving.systems[0])


def marks_on_line(changes):
    analysis, engraving = coach(pipe_line(500, changes), tune=LINE), engrave(LINE)
    entries = analysis.ledger.entries
    faulty = {entry.index for entry in entries if entry.finding}
    shown = [entry for entry in entries if entry.finding or entry.index not in {*faulty, None}]
    return [mark_of(entry, engraving) for entry in shown], engraving


@pytest.mark.parametrize(
    ("changes", "shape", "index", "on_graces"),
    [
        ({8: "D"}, Shape.CROSS, 8, False),
        ({7: "C"}, Shape.GAP, 7, True),
        ({7: "HG:23 C"}, Shape.RING, 7, True),
        ({4: "LA:30 E"}, Shape.CARET, 4, False),
    ],
)
def test_a_fault_is_marked_at_its_note_in_place_of_a_tick(changes, shape, index, on_graces):
    marks, engraving = marks_on_line(changes)
    note = engraving.notes[index]
    assert [(mark.shape, mark.note) for mark in marks if mark.tone != "good"] == [(shape, note.id)]
    assert [mark.around for mark in marks if mark.note == note.id] == [note.graces if on_graces else (note.id,)]
    assert engraving.notes[10].id in [mark.note for mark in marks if mark.shape is Shape.TICK]


def test_a_ring_is_drawn_round_its_gracenotes():
    marks, engraving = marks_on_line({7: "HG:23 C"})
    (ring,) = (g for svg in pencil.marked(engraving, marks) for g in fromstring(svg).iter() if g.get("tabindex"))
    mark, ellipse = marks[int(ring.get("data-mark"))], ring.find(f"{SVG}ellipse")
    x, y, wide, high = (float(ellipse.get(name)) for name in ("cx", "cy", "rx", "ry"))
    boxes = [engraving.spots[name].box for name in mark.around]
    assert all(x - wide < b.left < b.right < x + wide and y - high < b.top < b.bottom < y + high for b in boxes)
    assert ring.findtext(f"{SVG}title") == mark.finding.short
    assert [meaning for _, meaning in pencil.legend(marks)] == ["judged, and right", "not clean, or not as written"]


def test_heard_playing_has_a_head_for_every_note_and_a_ringed_cross_for_a_stray():
    analysis = coach(pipe_line(500, {4: "LA:14 E"}))
    engraving = engrave_heard(analysis.notes, analysis.spans, analysis.instrument)
    lefts = [engraving.spots[engraving.notes[note.number].id].box.left for note in analysis.notes]
    assert lefts == sorted(set(lefts))
    (stray,) = (engraving.notes[note.number].id for note in analysis.notes if note.label == "stray")
    faults = [as_heard(fault, engraving, analysis.notes) for fault in analysis.faults]
    assert [(mark.shape, mark.around) for mark in faults] == [(Shape.RING, (stray,))]
    assert engraving.systems[0].count('href="#glyph-E0A9"') == 1


def test_the_last_bars_heard_are_one_line():
    analysis = coach(perform(MARCH, bpm=76))
    engraving = engrave_heard(analysis.notes, analysis.spans, analysis.instrument, last_bars=2, metre=MARCH.metre)
    assert len(engraving.systems) == 1
    assert [[n.midi for n in bar.notes] for bar in engraving.tune.bars] == [[76, 74, 73, 71], [69, 69]]
    assert max(engraving.notes) == analysis.notes[-1].number
    assert engraving.bar_times_s[0][0] == analysis.spans[-6].time_s
    assert engrave_heard([], [], analysis.instrument).systems == ()


def test_a_keyboard_is_heard_on_two_staves_and_a_held_bass_keeps_its_length():
    played = sorted([Note(1.0, 1.95, 48, 70), *keys(SCALE, [0.5])], key=lambda note: note.end_s)
    analysis = coach(played, instrument="keyboard")
    engraving = engrave_heard(analysis.notes, analysis.spans, analysis.instrument)
    bass, first = engraving.tune.notes[:2]
    assert (bass.written.staff, bass.quarters, first.written.staff) == (2, 4 * first.quarters, 1)
    assert len({note.id for note in engraving.notes.values()}) == len(played)
    assert not any(map(analysis.ledger.praises, analysis.embellishments))


@pytest.mark.parametrize("suffix", ["html", "svg"])
def test_a_set_is_written_to_print_and_its_titles_stay_text(tmp_path, suffix):
    (tmp_path / "mine.abc").write_text(writers.abc(replace(LINE, title=HOSTILE, composer=HOSTILE, bpm=80)))
    run("tunes", "show", tmp_path / "mine.abc", "practice march", "-o", tmp_path / f"set.{suffix}")
    text = (tmp_path / f"set.{suffix}").read_text("utf-8")
    assert ("<script" in text, "&lt;script&gt;alert(1)" in text, ">Practice March<" in text) == (False, True, True)
    assert text.count('class="engraved"') == 5
    assert HOSTILE in (words(text) if suffix == "svg" else map(unescape, re.findall(r">([^<]+)<", text)))


def test_another_kind_of_file_is_refused(tmp_path):
    assert "End its name in .html or .svg" in refusal("tunes", "show", "practice march", "-o", tmp_path / "a.pdf")
