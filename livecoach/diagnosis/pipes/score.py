"""Compare a piper's playing with the score: wrong, missed and extra notes, and embellishments."""

from dataclasses import dataclass
from itertools import pairwise

from livecoach.diagnosis.evidence import Notes
from livecoach.diagnosis.feedback import Evidence, Finding, ScorePlace
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.pipes.embellishments import LostPart, OfEmbellishment
from livecoach.diagnosis.words import Pitch
from livecoach.events import MelodyArrival
from livecoach.music import chanter, embellishments
from livecoach.music.embellishments import Form
from livecoach.music.note import LEGATO_S
from livecoach.music.tune import ScoreNote, Tune


@dataclass(frozen=True)
class MissedEmbellishment(OfEmbellishment):
    was = "was"

    @property
    def written(self) -> str:
        return self.title


@dataclass(frozen=True)
class OtherEmbellishment(Evidence):
    played_form: Form
    written_form: Form | None
    target: int

    @property
    def topic(self) -> str:
        return embellishments.title(self.written_form, self.target) if self.written_form else ""

    @property
    def played(self) -> str:
        return self.played_form.name

    @property
    def in_place_of(self) -> str:
        return f"for the {self.topic}" if self.written_form else "where none is written"


def runs_together(tune: Tune, index: int) -> bool:
    """Whether a note is written at its neighbour's pitch with nothing to part them. A chanter sounds the two as one."""
    return any(
        first.degree == second.degree and set(second.grace_degrees) <= {first.degree}
        for first, second in pairwise(tune.notes[max(0, index - 1) : index + 2])
    )


def is_as_written(arrival: MelodyArrival) -> bool:
    return arrival.placement is not None and arrival.graces == arrival.placement.written_graces


def judge(arrival: MelodyArrival, tune: Tune) -> list[Finding]:
    """Nothing is said until the place is sure, so that a player who is finding it hears nothing."""
    note, placement = arrival.note, arrival.placement
    if not placement or not placement.sure:
        return []

    def found(kind: Kind, evidence: Evidence, index: int = placement.score_index) -> Finding:
        return Finding(kind, note.onset_s, evidence, ScorePlace.of(tune, index))

    played, written = Pitch(note.midi, chanter.spoken(note.name)), tune.notes[placement.score_index]
    if placement.extra:
        return [found(Kind.EXTRA_NOTE, Notes(played))]
    findings = []
    for index in placement.skipped:
        missed = tune.notes[index]
        if not (missed.optional or runs_together(tune, index)):
            meant = Pitch(missed.midi, chanter.SPOKEN[missed.degree])
            findings.append(found(Kind.MISSED_NOTE, Notes(meant=(meant,)), index))
    if note.row != written.degree:
        meant = Pitch(written.midi, chanter.spoken(chanter.name(written.midi)))
        findings.append(found(Kind.WRONG_NOTE, Notes(played, (meant,))))
    elif placement.follows_on and arrival.graces != placement.written_graces and (fault := _ornament(arrival, written)):
        findings.append(found(*fault))
    return findings


def _ornament(arrival: MelodyArrival, written: ScoreNote) -> tuple[Kind, Evidence] | None:
    """What is wrong, if anything, with gracenotes that are not quite the written ones."""
    forms, target = written.forms, written.degree
    if embellishments.equivalent(arrival.forms, forms):
        return None
    if not forms:
        return Kind.DIFFERENT_ORNAMENT, OtherEmbellishment(arrival.forms[-1], None, target)
    form = forms[-1]
    if not arrival.graces and "optional graces" in written.written.marks:
        return None
    if not arrival.graces and arrival.silent_s > LEGATO_S and len(form.degrees) == 1:
        return None  # after a breath there is no note to part this one from
    if not arrival.graces:
        return Kind.MISSED_ORNAMENT, MissedEmbellishment(form, target)
    for lost in range(len(form.degrees)):
        if arrival.graces == embellishments.without(form, lost, None, target):
            return Kind.NEAR_MISS, LostPart(form, target, lost)
    return Kind.DIFFERENT_ORNAMENT, OtherEmbellishment(arrival.forms[-1], form, target)
