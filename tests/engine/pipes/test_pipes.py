from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from livecoach.engine.core import Engine
from livecoach.events import LabelledNote
from livecoach.music import chanter
from livecoach.music.note import Note, NoteStart
from livecoach.review.export.json_output import of_analysis
from simulators.piper import BEGINNER, EXPERT, INTERMEDIATE, notes_of, perform
from tests.support import MARCH, REEL, coach, config, from_bww, kinds, pipe_notes

WARM_UP = "E:400 HG:24 LA:400 HG:22 B:400 HG:25 C:400 HG:23 D:400 "


@pytest.mark.parametrize("piper", [EXPERT, INTERMEDIATE, BEGINNER, replace(BEGINNER, tap_s=0.085, tempo_share=0.45)])
def test_it_adapts_to_the_player_with_no_profile(piper):
    take = perform(REEL, piper, 76 * piper.tempo_share, seed=4)
    notes = coach(take).notes
    assert len(notes) == len(take)
    assert sum(note.label != played.label for note, played in zip(notes, take)) <= 0.015 * len(take)


@pytest.mark.parametrize("low_a", [45, 57, 58, 62, 69, 70, 81])
def test_low_a_is_learned_in_time_to_name_the_first_note(low_a):
    take = notes_of(perform(MARCH, low_a=low_a, route=range(20)))
    assert [note.name for note in coach(take).notes] == [chanter.name(note.midi, low_a) for note in take]


def test_low_a_can_be_set_and_a_wrong_setting_is_pointed_out():
    take = perform(MARCH, low_a=58)
    assert coach(take, low_a=58).hints == []
    assert "--low-a 58" in coach(take, profile=replace(config().profile, low_a=70)).hints[0]


def test_a_piano_is_not_taken_for_a_chanter():
    assert "--instrument keyboard" in coach([Note(at / 4, 0.25, 36 + at * 7 % 50) for at in range(60)]).hints[0]


@pytest.mark.parametrize(
    ("words", "family", "form"),
    [
        ("dbc C_4", "doubling", "doubling"),
        ("HA_4 hdbf F_4", "doubling", "half doubling"),
        ("grp C_4", "grip", "grip"),
        ("tar LA_4", "taorluath", "taorluath"),
        ("gbr LA_4", "birl", "G gracenote birl"),
        ("hvthrd D_4", "throw", "heavy throw"),
        ("strla E_4", "strike", "Low A strike"),
        ("gg E_4", "gracenote", "G gracenote"),
        ("pelb B_4", "pele", "pele"),
        ("C_4 bubly B_4", "bubbly", "bubbly"),
        ("B_4 crunl E_4", "crunluath", "crunluath"),
        ("LA_4 edre E_4", "edre", "edre"),
        ("B_2 cadged C_2", "cadence", "cadence"),
    ],
)
def test_embellishments_are_named(words, family, form):
    notes = coach(perform(from_bww(f"4_4 gg LA_4 gg B_4 gg C_4 gg D_4 gg E_4 {words} F_4 LA_4"), bpm=60)).notes
    last = next(note for note in reversed(notes) if note.label == "grace")
    assert (last.ornament, last.form) == (family, form)


def test_the_long_note_of_a_cadence_is_a_gracenote():
    notes = coach(pipe_notes("LA:1500 HG:25 B:1400 HG:24 E:800 D:26 C:1500 LA:1400")).notes
    assert [note.ornament for note in notes[3:6]] == ["cadence"] * 3


def test_parts_are_measured_against_the_usual_and_an_expert():
    even, uneven = (
        coach(pipe_notes(WARM_UP + f"E:400 {parts} C:400 LA:400")).embellishments[-1]
        for parts in ("HG:23 C:52 D:23", "HG:12 C:55 D:50")
    )
    assert even.parts_s == pytest.approx(even.expert_s, abs=1e-3)
    assert even.evenness > 0.99 > 0.6 > uneven.evenness


def test_a_throw_that_loses_its_d_is_a_near_miss_and_not_noise():
    (finding,) = coach(pipe_notes(WARM_UP + "E:400 LG:55 C:55 D:400 F:400")).faults
    assert finding.message == "Light throw on D: the D didn't sound"


def test_a_doubling_that_loses_its_d_gracenote_is_known_from_the_passage():
    passage = WARM_UP + "E:400 F:400 E:400 HG:23 "
    (finding,) = coach(pipe_notes((passage + "C:52 D:23 C:330 LA:400 ") * 4 + passage + "C:400 LA:400")).faults
    assert finding.message == "Doubling on C: the D gracenote didn't sound"


def test_a_crushed_grip():
    assert kinds(coach(pipe_notes(WARM_UP + "C:400 LG:55 D:24 LG:33 E:400 " * 5 + "C:400 LG:16 D:14 LG:12 E:400"))) == [
        "crushed"
    ]


def test_a_crossing_noise_is_explained_and_counted():
    analysis = coach(pipe_notes(WARM_UP + "LG:14 E:400 D:400 E:400 D:400 LG:9 E:400"))
    first, second = (finding.message for finding in analysis.faults)
    assert first.startswith(
        "Crossing noise from D to E: Low G for 14 ms. Lift/drop: the bottom hand landed 14 ms before the top ring"
    )
    assert second.endswith("D to E: 2 of 3.")


@pytest.mark.parametrize(("strictness", "reported"), [("gentle", 0), ("normal", 1), ("strict", 2)])
def test_strictness_parts_blips_from_noises(strictness, reported):
    analysis = coach(pipe_notes(WARM_UP + "LG:2 E:400 LG:9 D:400"), strictness=strictness)
    assert (len(analysis.faults), analysis.summary.blips, analysis.summary.labels["stray"]) == (
        reported,
        2 - reported,
        2,
    )


def test_a_verdict_comes_as_the_next_note_begins_and_silence_settles_it():
    engine = Engine(config())
    assert engine.push(Note(1.0, 0.3, 76)) == []
    (verdict,) = engine.push(NoteStart(1.3, 79))
    assert (verdict.midi, verdict.label, verdict.settled) == (76, "melody", False)
    engine.push(Note(1.3, 0.3, 79))
    assert engine.tick(1.7) == []
    assert [each.midi for each in engine.tick(2.6) if isinstance(each, LabelledNote) and each.settled] == [76, 79]


_PLAYING = st.lists(
    st.tuples(
        st.sampled_from([40, *range(67, 82)]),
        st.sampled_from([0, 0.004, 0.025, 0.06, 0.15, 0.4]),
        st.sampled_from([0] * 9 + [1.5]),
    ),
    max_size=45,
)


def _feed(playing, **changes):
    """Each note's settled verdict, and how many notes had been fed by then."""
    engine, now_s, settled = Engine(config(**changes)), 0.0, {}
    for count, (midi, length_s, rest_s) in enumerate([*playing, (None, 0, 0)]):
        for each in engine.push(Note(now_s, length_s, midi)) if midi else engine.finish():
            if isinstance(each, LabelledNote):
                assert each.number not in settled
                settled |= {each.number: (each, count)} if each.settled else {}
        now_s += length_s + rest_s + 1e-4
    return settled


@pytest.mark.parametrize(
    "changes",
    [{}, {"tune": MARCH}, {"model": "window"}, {"instrument": "melody"}, {"instrument": "keyboard", "tune": MARCH}],
    ids=list("fswmk"),
)
@given(_PLAYING, _PLAYING, _PLAYING)
def test_a_settled_result_does_not_depend_on_what_is_played_later(changes, opening, one, other):
    first, second = _feed(opening + one, **changes), _feed(opening + other, **changes)
    assert sorted(first) == list(range(len(opening + one)))
    for number, (verdict, count) in first.items():
        if count < len(opening):
            assert second[number] == (verdict, count)
        if "instrument" not in changes:
            assert count - number <= 8


@pytest.mark.parametrize(
    ("grip", "clean", "found"),
    [
        ("LG:55 D:24 LG:33", True, []),
        ("LG:16 D:14 LG:12", False, ["crushed"]),
        ("LG:55 D:24 B:6 LG:33", False, ["crossing_noise"]),
    ],
    ids=["clean", "crushed", "with a stray inside"],
)
def test_an_embellishment_is_clean_only_if_neither_crushed_nor_noisy(grip, clean, found):
    analysis = coach(pipe_notes(WARM_UP + "C:400 LG:55 D:24 LG:33 E:400 " * 5 + f"C:400 {grip} E:400"))
    last = of_analysis(analysis)["embellishments"][-1]
    assert (last["family"], last["clean"], kinds(analysis)) == ("grip", clean, found)


@pytest.mark.parametrize(("times_before", "label", "found"), [(0, "stray", ["crossing_noise"]), (8, "grace", [])])
def test_a_brief_note_is_a_gracenote_where_the_player_always_puts_one(times_before, label, found):
    habit = "E:400 F:25 B:400 HG:24 LA:400 " * times_before
    analysis = coach(pipe_notes(f"LA:400 HG:24 B:400 {habit} E:400 F:10 B:400 HG:24 LA:400"), low_a=69)
    assert (of_analysis(analysis)["notes"][-4]["label"], kinds(analysis)) == (label, found)
