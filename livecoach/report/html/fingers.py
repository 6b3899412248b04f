"""Which fingers a finding is about: what they did where that is known, or else what they should do."""

from typing import NamedTuple

from livecoach.diagnosis.feedback import Finding, Fingering
from livecoach.diagnosis.kind_spec import GradePart
from livecoach.music import chanter, embellishments, fingering
from livecoach.music.passage import Drill
from livecoach.music.tune import Tune


class Fingers(NamedTuple):
    heading: str
    rows: tuple[Fingering, ...]


def of(finding: Finding, tune: Tune | None) -> Fingers | None:
    """Return the chanter fingerings for a finding. `tune` is the one that the finding's place is in."""
    if rows := finding.evidence.fingerings:
        return Fingers("What the fingers did", rows)
    spec, subject = finding.kind.spec, finding.evidence.subject
    if spec.drill is Drill.CHANGE and subject.token in embellishments.FORMS and subject.after is not None:
        return _as_written(embellishments.FORMS[subject.token].degrees, subject.after)
    if tune and finding.place and spec.part is GradePart.NOTES:
        note = tune.notes[finding.place.score_index]
        return _as_written(note.grace_degrees, note.degree)
    return None


def _as_written(graces: tuple[int, ...], target: int) -> Fingers:
    """A gracenote lifts one finger from the lower note that follows it."""
    rows = [Fingering(chanter.SPOKEN[target], fingering.CHART[target])]
    beneath = target
    for grace in reversed(graces):
        rows.insert(0, Fingering(chanter.SPOKEN[grace], fingering.gracenote_pattern(grace, beneath)))
        beneath = min(beneath, grace)
    return Fingers("As it should go", tuple(rows))
