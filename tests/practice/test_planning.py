"""From a history to a plan, and progress by kind."""

from datetime import date, timedelta

import msgspec
import pytest
from rich.console import Console

from livecoach.diagnosis.assessment.entries import Judgement, Verdict
from livecoach.diagnosis.feedback import Subject
from livecoach.diagnosis.kinds import Kind
from livecoach.library.tunes import TuneLibrary
from livecoach.melody.phrases import excerpt, phrases
from livecoach.music.chanter import LA, B, C, D, E, F
from livecoach.music.instruments import KEYBOARD, MELODY, PIPES
from livecoach.music.passage import Drill
from livecoach.practice import exercises, outcome, tutor
from livecoach.practice.history import History, with_tunes
from livecoach.practice.passes import Passes, PlayedPass
from livecoach.practice.past_sittings import Dated
from livecoach.practice.plan import plan
from livecoach.practice.progress import Period
from livecoach.report.text import trends
from livecoach.store.schemas.digest import from_text
from livecoach.store.schemas.passage import StoredPassage
from tests.support import MARCH, run, run_json

OLD = {"played_s": 600, "wobble_s": None, "changes": [], "movements": [], "tunes": []}
D_TO_E = "Drill: D to E"
_KNOWN = [
    *(tune for tunes in tutor.book(PIPES) for tune in tunes),
    *(excerpt(tune, phrase) for tune in tutor.book(PIPES).tunes for phrase in phrases(tune)),
    exercises.for_fault(Drill.CHANGE, Subject(D, E), PIPES),
]
PASSAGES = {tune.title: StoredPassage.of(tune.passage) for tune in _KNOWN}


def day(number):
    return date(2026, 1, 5) + timedelta(number)


def figures(given):
    """A row that begins with a title is given that music's passage."""
    rows = {name: given.get(name, []) for name in ("tunes", "loops", "phrases")}
    titles = {name: [", ".join(row[: 1 + (name == "phrases")]) for row in rows[name]] for name in rows}
    linked = {name: [[*row, PASSAGES[title]] for row, title in zip(rows[name], titles[name])] for name in rows}
    return from_text(msgspec.json.encode(given | linked))


def sitting(number, **given):
    return Dated(day(number), figures(OLD | {"notes": 400, "causes": []} | given))


def crossings(count, before=D, after=E):
    return ["crossing_noise", before, after, "", count]


def clean(title, bpm=70, faults=0):
    return [title, 3 + faults, 3, 3, faults, bpm]


def steps(sittings, number, role=None, minutes=20, tunes=()):
    return [each for each in plan(History(sittings, PIPES, tunes), minutes, day(number)) if role in (None, each.role)]


def titles(*args, **options):
    return [each.tune.title for each in steps(*args, **options)]


def test_a_new_player_goes_through_the_tutor_book_day_by_day_and_on_to_a_march():
    sittings, lessons, tunes = [], [], []
    for number in range(5):
        today = steps(sittings, number)
        lessons += [each.tune.title.removeprefix("Lesson: ") for each in today if each.role == "lesson"]
        tunes.append(today[-1].tune.title)
        sittings.append(sitting(number, loops=[clean(each.tune.title) for each in today]))
    assert ", ".join(lessons) == (
        "crossings, gracenotes, strikes, doublings, the throw on D, grips, the birl, the taorluath"
    )
    assert (tunes[0], tunes[-1]) == ("First Steps", "Practice March")


def test_a_lesson_that_is_never_clean_is_eased_and_does_not_hold_up_the_book():
    sittings = [sitting(number, loops=[["Lesson: crossings", 5, 0, 0, 5, None]]) for number in range(3)]
    assert [(each.tune.title, each.bpm) for each in steps(sittings[:2], 2, "lesson", 5)] == [("Lesson: crossings", 54)]
    assert [(each.tune.title, each.why) for each in steps(sittings, 3, "lesson", 10)] == [
        ("Lesson: crossings", "not yet clean"),
        ("Lesson: gracenotes", "next in the tutor book"),
    ]


@pytest.mark.parametrize("instrument", [PIPES, KEYBOARD, MELODY])
def test_every_length_is_filled_and_the_tune_has_its_share(instrument):
    history = History([], instrument)
    for minutes in range(5, 121):
        lengths = [each.minutes for each in plan(history, minutes, day(0))]
        assert sum(lengths) == minutes
        assert lengths[-1] >= max(1, minutes / 10)


def test_the_worst_faults_of_any_kind_come_first_at_the_tempo_last_managed():
    late = [["late_gracenote", before, C, "gg", 1] for before in (B, LA, E, F, D)]
    causes = [crossings(9), crossings(1, B, F), *late, ["ahead_of_beat", None, None, "", 1], ["unknown", 1, 2, "", 50]]
    today = steps([sitting(0, causes=causes, loops=[[D_TO_E, 6, 2, 1, 4, 52]])], 1, tunes=[MARCH])
    assert [(each.role, each.tune.title, each.bpm, each.metronome) for each in today] == [
        ("warm-up", "Lesson: the scale", 60, False),
        ("fault", D_TO_E, 52, False),
        ("fault", "Drill: on the beat", 60, True),
        ("fault", "Drill: G gracenote from B to C", 60, False),
        ("lesson", "Lesson: crossings", 60, False),
        ("phrase", "Practice March, part 1, bars 1-2", 61, False),
        ("tune", "Practice March", 61, False),
    ]


def test_a_mended_fault_comes_back_at_growing_intervals():
    sittings, came_back = [sitting(0, causes=[crossings(6)], loops=[clean(D_TO_E, faults=6)])], []
    for number in range(120):
        if D_TO_E in titles(sittings, number):
            came_back.append(number)
            sittings.append(sitting(number, loops=[clean(D_TO_E)]))
    assert came_back == [1, 4, 11, 25, 55, 115]


def test_practising_early_earns_no_longer_interval_and_a_relapse_begins_again():
    mended = [sitting(0, causes=[crossings(6)]), *(sitting(number, loops=[clean(D_TO_E)]) for number in (1, 2, 3))]
    assert [titles(mended, number, "mended") for number in (4, 5)] == [[], [D_TO_E]]
    assert titles([*mended, sitting(3, causes=[crossings(1)])], 4, "fault") == []
    relapsed = [*mended, sitting(3, causes=[crossings(2)])]
    assert titles(relapsed, 4, "fault") == [D_TO_E]
    assert titles([*relapsed, sitting(4, loops=[clean(D_TO_E)])], 5, "mended") == [D_TO_E]


def test_a_fault_is_not_mended_if_it_is_still_made_outside_its_drill_but_may_go_by_itself():
    sittings = [sitting(0, causes=[crossings(6)], loops=[clean(D_TO_E, faults=2)])]
    assert titles(sittings, 1, "fault") == [D_TO_E]
    assert titles(sittings + [sitting(1)] * 10, 2, "fault") == []


def test_the_weakest_phrase_comes_first_then_one_that_is_due_then_a_new_one():
    first, second, third = (f"Practice March, part 1, bars {bars}" for bars in ("1-2", "3-4", "5-6"))
    given = {"tunes": [["Practice March", 60, 99, 4]], "phrases": [["Practice March", "part 1, bars 5-6", 4]]}
    history = with_tunes([sitting(0, loops=[clean(second)], **given)], PIPES, TuneLibrary(), None)
    assert [(each.tune.title, each.why) for each in plan(history, 45, day(2)) if each.role == "phrase"] == [
        (third, "your weakest phrase"),
        (second, "due again: last played 2 days ago"),
        (first, "new today"),
    ]


def test_figures_with_no_causes_still_give_drills():
    old = OLD | {"changes": [[D, E, 9, 4]], "movements": [["doubling on C", "dbc", C, 5, 3, 0.8]]}
    assert titles([Dated(day(0), figures(old))], 1, "fault") == [D_TO_E, "Drill: doubling on C"]
    assert titles([Dated(day(0), figures(old))], 1, "tune") == ["Practice March"]
    assert titles([Dated(day(0), figures(old | {"played_s": 30}))], 1, "tune") == ["First Steps"]


def test_only_a_measured_gain_is_called_an_improvement():
    step = steps([sitting(0, loops=[clean("Lesson: the scale", 70)])], 1)[0]
    said = [
        outcome.lines([outcome.Done(step, Passes(4, run, run, 1, bpm))], 65, 20)[1:3]
        for run, bpm in ((3, 76), (3, 71), (1, 90))
    ]
    assert said == [
        ("Improved:", "  Lesson: the scale: clean at 76, up from 70."),
        ("No improvement was measured.", "Clean three times running:"),
        ("No improvement was measured.", "Still to mend:"),
    ]


@pytest.mark.parametrize(("passes", "improved"), [("xxccc", True), ("xccc", False), ("cccxx", False)])
def test_a_new_lesson_has_improved_only_if_it_went_from_faulty_to_clean(passes, improved):
    tally = Passes()
    for each in passes:
        tally.add(PlayedPass(MARCH.passage, 0, Judgement(Verdict.GOOD if each == "c" else Verdict.BAD), 60))
    lines = outcome.lines([outcome.Done(steps([], 0)[1], tally)], 65, 20)
    assert ("  Lesson: crossings: now clean three times running, at 60." in lines) == improved


def test_rates_leave_out_what_was_not_counted():
    weeks = {day(number): Period() for number in (0, 7, 14)}
    weeks[day(0)].add(figures(OLD))
    weeks[day(7)].add(figures(OLD))
    weeks[day(7)].add(sitting(7, causes=[crossings(6), crossings(2, B, F)]).digest)
    wrong = ["wrong_note", None, None, "", 3]
    weeks[day(14)].add(sitting(14, causes=[crossings(1), wrong], tunes=[["First Steps", 60, 200, 3]]).digest)
    assert [week.rate(Kind.CROSSING_NOISE) for week in weeks.values()] == [None, 2.0, 0.25]
    assert [week.to_json()["faults_per_100_notes"]["wrong_note"] for week in weeks.values()] == [None, None, 1.5]
    with (console := Console(width=80, color_system=None)).capture() as shown:
        console.print(trends.weekly(weeks))
    assert "wrong notes ··█ 1.50 1.50 crossing noises ·█▂ 2.00 0.25" in " ".join(shown.get().split())


def test_a_week_with_no_score_gives_no_rate_for_any_fault_that_needs_one():
    week = Period()
    week.add(sitting(0).digest)
    rates = week.to_json()["faults_per_100_notes"]
    assert [rates[code] for code in ("skipped_bars", "wrong_octave", "hands_apart", "wrong_note")] == [None] * 4
    assert (rates["crossing_noise"], rates["rushing"]) == (0.0, 0.0)


def test_the_command_prints_the_plan():
    assert run("plan", "--minutes", 10).stdout.splitlines()[:4] == [
        "Today's practice for me: 10 minutes",
        "",
        " 1.  1 min  Lesson: the scale, at 60 (to warm up)",
        " 2.  1 min  Lesson: crossings, at 60 (next in the tutor book)",
    ]
    last = run_json("plan", "--tune", "highland laddie")["steps"][-1]
    assert (last["role"], last["title"], last["bpm"], last["clean_passes"]) == ("tune", "Highland Laddie", 61, None)
