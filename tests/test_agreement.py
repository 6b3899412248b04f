"""Every view of one take gives the same findings, and the same verdict on each bar."""

import random
import re
from collections import Counter
from dataclasses import replace

import pytest
from rich.console import Console

from livecoach.devices.news import Tick
from livecoach.diagnosis.kind_spec import Severity
from livecoach.music.log_marks import Masked, Masking, SoundMark
from livecoach.music.note import Message, Note, NoteStart, to_messages
from livecoach.music.places import span_of_numbers
from livecoach.report.html import page, plots, sheets
from livecoach.report.text import charts
from livecoach.review import recordings
from livecoach.review.export import json_output
from livecoach.store import sessions
from livecoach.tui.findings import FindingList
from simulators.pipe_sound import RATE
from simulators.piper import EXACT, notes_of, perform
from tests.audio.ears import everything, live
from tests.live.player import Player
from tests.pianist import AIR, notes_in, play
from tests.support import MARCH, from_abc, keys, sound
from tests.verdicts import stand_of

PART = MARCH.excerpt(*span_of_numbers(MARCH, 1), "First part")
PLAIN = from_abc("A2 B2 c2 d2 | e2 f2 {g}e2 c2 | B2 d2 f2 a2 | g2 e2 c2 A2 | d2 B2 G2 B2 | e2 c2 f2 d2 | " * 2)
_SIGNS = {"✓": "good", "✕": "bad", "!": "caution", "·": "unknown"}


def piper(seed):
    chance = random.Random(seed)
    manner = replace(EXACT, slips=chance.choice([0, 0.1, 0.3]), wrong_notes=chance.choice([0, 0.04, 0.1]))
    tune = (PART, PLAIN)[seed % 2]
    notes = notes_of(perform(tune, manner, seed=seed))
    if seed % 4 == 1:
        notes = _hurried(notes)
    if seed == 6:
        notes = keys([40, 45, 50, 55, 90, 95, 100] * 2, [0.05], start_s=0.1) + notes
    return None, tune, to_messages(notes)


def _hurried(notes):
    def at(time_s):
        return time_s - 0.003 * time_s**2

    return [replace(note, onset_s=at(note.onset_s), duration_s=at(note.end_s) - at(note.onset_s)) for note in notes]


def pianist(seed):
    chance = random.Random(seed)
    habits = [
        {},
        {"key": lambda note: note.midi - (note.spelling == "F#")},
        {"key": lambda note: note.midi - 12 * (note.staff == 2)},
        {"late_s": lambda note: 0.12 * (note.staff == 2)},
        {"waits_s": {(6, 1.0): 2.5}},
    ]
    habit = {"key": lambda note: note.midi} | habits[seed % len(habits)]
    slips = 0 if seed < len(habits) else 1

    def key(note):
        return chance.choices([meant := habit["key"](note), meant + 2, None], [30, slips, slips])[0]

    return "keyboard", AIR, to_messages(notes_in(play(AIR, **habit | {"key": key})))


def microphone(seed):
    notes = notes_of(perform(PLAIN, replace(EXACT, slips=0.2, wrong_notes=0.05), 120, seed=seed))
    heard = [
        each
        for each in everything(live(), sound(notes, rate=RATE), RATE)
        if isinstance(each, Note | NoteStart | Message)
    ]
    middle = next(at for at, each in enumerate(heard) if at > len(heard) / 2 and isinstance(each, Note))
    time_s = heard[middle].onset_s
    heard[middle:middle] = [[], [SoundMark.LOST.at(time_s)] * 2, [Masked(Masking.ECHO).at(time_s)]][seed % 3]
    return None, PLAIN, heard


def _printed(renderable):
    with (console := Console(width=400, color_system=None)).capture() as captured:
        console.print(renderable)
    return captured.get()


def _check_the_stand(marking, tune, verdicts):
    """It marks notes, so a bar is bad if it has a fault, and good only if nothing there keeps a note from its tick."""
    for bar, verdict in verdicts.items():
        inside = [at for at, note in enumerate(tune.notes) if tune.bars[note.bar].numbers == bar]
        marks = [mark for mark in marking.marks if mark.score_index in inside]
        severities = {mark.entry.finding.severity for mark in marks if mark.entry.finding}
        ticks = sum(not mark.entry.finding for mark in marks)
        assert (Severity.FAULT in severities) == (verdict == "bad"), bar
        if verdict == "good":
            assert ticks and not severities, bar
        else:
            assert ticks < len({tune.notes[at].start for at in inside}), bar


@pytest.mark.parametrize(
    ("make", "seed"),
    [(make, seed) for make, count in ((piper, 12), (pianist, 15), (microphone, 3)) for seed in range(count)],
)
def test_all_views_of_a_take_agree(make, seed, monkeypatch):
    for plot in ("tempo", "lengths", "roll"):
        monkeypatch.setattr(plots, plot, lambda _: "")
    instrument, tune, entries = make(seed)
    with Player(instrument, tune=tune) as player:
        player.send(*entries, Tick(200.0))
    reviewed = recordings.from_session(sessions.find(None)).analyse()
    as_json, html, marking = json_output.of_analysis(reviewed), page.render(reviewed, "", ""), stand_of(player)
    sheet = next(each for each in sheets.of(reviewed)[0] if not each.engraving.heard)

    verdicts = [_SIGNS[sign] for sign in re.findall(r" \d+\xa0(.)", _printed(charts.bar_map(reviewed)))]
    numbers = sorted({bar.numbers for bar in tune.bars})
    number_of = [numbers.index(bar.numbers) for bar in tune.bars]
    assert len(verdicts) == len(numbers)
    assert re.findall(r'<span class="bar (\w+)"', html) == verdicts
    good, bad = ({bar for bar, verdict in enumerate(verdicts) if verdict == wanted} for wanted in ("good", "bad"))
    assert {number_of[sheet.marks[tick].bar] for tick in sheet.views[0].ticks} == good
    assert {number_of[each.bar] for each in sheet.views[0].comments if each.example.severity is Severity.FAULT} == bad
    assert {(bar["part"], bar["bar"]) for bar in as_json["bars"] if bar["faults"]} == {numbers[at] for at in bad}
    _check_the_stand(marking, tune, dict(zip(numbers, verdicts)))

    said = Counter(each["message"] for each in as_json["findings"])
    assert Counter(each.message for each in player.state.ledger.faults) == said
    rows = [line.plain for line in FindingList(player.state.ledger).lines(0, 99) if "✓" not in line.plain]
    assert sum(int(row.partition("×")[2] or 1) for row in rows) == said.total()
    on_the_stand = Counter(mark.entry.finding for mark in marking.marks if mark.entry.finding)
    assert Counter(finding for each in sheet.views[0].comments for finding in each.findings) == on_the_stand
    placed = Counter(finding.message for finding in on_the_stand.elements() if not finding.said_before)
    assert placed == said if seed != 6 else placed <= said
