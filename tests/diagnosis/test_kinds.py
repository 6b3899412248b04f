import re
from pathlib import Path

import pytest

from livecoach.diagnosis import advice
from livecoach.diagnosis.feedback import Finding
from livecoach.diagnosis.kind_spec import Severity
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.summary import Summary
from livecoach.diagnosis.tempo import Drift

FAULTS = [kind for kind in Kind if kind.spec.severity in (Severity.FAULT, Severity.CAUTION)]
RELEASED = {
    "crossing_noise", "near_miss", "crushed", "rushing", "dragging", "wrong_note", "missed_note", "extra_note",
    "missed_ornament", "different_ornament", "brushed_key", "ragged_chord", "uneven_run",
}  # fmt: skip


def test_no_kind_that_scripts_know_is_renamed():
    assert {kind.code for kind in FAULTS} >= RELEASED


def test_the_manual_lists_every_kind():
    listed = set(re.findall(r"`(\w+)`", (Path(__file__).parents[2] / "docs" / "formats.md").read_text("utf-8")))
    assert {kind.code for kind in FAULTS} <= listed


@pytest.mark.parametrize("kind", FAULTS, ids=lambda kind: kind.code)
def test_every_fault_has_a_banner_that_fits_and_a_cure(kind):
    assert 0 < len(kind.spec.banner) <= 12
    assert kind.spec.cure and kind.spec.name
    assert bool(kind.spec.drill) == (kind is not Kind.NOT_THE_TUNE)


def test_a_caution_that_came_again_is_counted_in_the_advice():
    summary = Summary()
    for kind in (Kind.DRAGGING, Kind.RUSHING, Kind.DRAGGING, Kind.DRAGGING):
        summary.add(Finding(kind, 0, Drift(80, 80, None)))
    assert [each.text for each in advice.priorities(summary)] == ["You were dragging 3 times.", "You were rushing."]
