import ast
import re
from dataclasses import fields
from pathlib import Path

import pytest

import livecoach
from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.assessment.summary import Summary
from livecoach.diagnosis.feedback import Finding
from livecoach.diagnosis.kind_spec import KindSpec, Severity, Shape
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.tempo import Drift

FAULTS = [kind for kind in Kind if kind.spec.severity in (Severity.FAULT, Severity.CAUTION)]
RELEASED = {
    "crossing_noise", "near_miss", "crushed", "rushing", "dragging", "wrong_note", "missed_note", "extra_note",
    "missed_ornament", "different_ornament", "brushed_key", "ragged_chord", "uneven_run",
    "late_gracenote", "early_gracenote", "heavy_gracenote", "uneven_doubling", "ahead_of_beat", "behind_beat",
    "hesitation", "wrong_length", "hands_apart", "beat_lost", "round", "clipped", "not_the_tune", "wrong_octave",
    "key_signature", "skipped_bars",
}  # fmt: skip


def test_no_kind_that_scripts_know_is_renamed():
    assert {kind.code for kind in FAULTS} >= RELEASED


def test_the_manual_lists_every_kind():
    listed = set(re.findall(r"`(\w+)`", (Path(__file__).parents[2] / "docs" / "formats.md").read_text("utf-8")))
    assert {kind.code for kind in FAULTS} <= listed


@pytest.mark.parametrize("kind", FAULTS, ids=lambda kind: kind.code)
def test_every_fault_has_a_banner_that_fits_and_a_cure(kind):
    assert 0 < len(kind.spec.banner) <= 12
    assert kind.spec.cure and kind.spec.name and kind.spec.advice
    assert kind.spec.shape not in (None, Shape.TICK)
    assert bool(kind.spec.drill) == (kind is not Kind.NOT_THE_TUNE)


def test_a_caution_that_came_again_is_counted_in_the_advice():
    summary = Summary()
    for kind in (Kind.DRAGGING, Kind.RUSHING, Kind.DRAGGING, Kind.DRAGGING):
        summary.add(Finding(kind, 0, Drift(80, 80, None)))
    assert [each.text for each in advice.priorities(summary)] == ["You were dragging 3 times.", "You were rushing."]


@pytest.mark.parametrize("column", [column.name for column in fields(KindSpec)])
def test_a_row_cannot_leave_a_column_out(column):
    with pytest.raises(TypeError, match=column):
        KindSpec(**{name: value for name, value in vars(Kind.WRONG_NOTE.spec).items() if name != column})


def test_no_module_keeps_a_list_of_kinds_of_its_own():
    def is_a_kind(node):
        return isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "Kind"

    for path in Path(livecoach.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(text)) if "Kind." in (text := path.read_text("utf-8")) else ():
            assert sum(map(is_a_kind, getattr(node, "elts", None) or getattr(node, "keys", ()))) < 2, path
