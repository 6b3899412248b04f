"""The JSON that scripts rely on. A field may be added here, and never renamed or removed."""

from operator import attrgetter, itemgetter
from typing import Any

from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.assessment.grade import grade
from livecoach.diagnosis.assessment.summary import Summary
from livecoach.diagnosis.feedback import Correction, Finding, JudgedEmbellishment
from livecoach.events import LabelledNote, Run, TempoEstimate
from livecoach.music.log_marks import OtherNote
from livecoach.music.note import plain_name
from livecoach.review.analysis import Analysis

FORMAT = 1
NOTE_FIELDS = (
    "onset_s", "duration_s", "midi", "name", "label", "first_label", "p_grace", "ornament", "form",
    "score_index", "score_id", "late_s", "velocity", "voice", "certainty",
)  # fmt: skip
_MEASURED_FIELDS = ("onset_s", "duration_s", "p_grace", "late_s", "certainty")
_EMBELLISHMENT_FIELDS = ("time_s", "family", "title", "parts_s", "usual_s", "expert_s", "evenness", "clean")
_RUN_FIELDS = ("time_s", "notes", "time_spread", "loudness_spread")
_NOTE_VALUES = attrgetter(*NOTE_FIELDS)
_DIGITS = 4

Json = dict[str, Any]


def _rounded(value: object) -> object:
    if isinstance(value, float):
        return round(value, _DIGITS)
    return [_rounded(each) for each in value] if isinstance(value, tuple) else value


def _fields(source: JudgedEmbellishment | Run, names: tuple[str, ...]) -> Json:
    return {name: _rounded(getattr(source, name)) for name in names}


def of_note(note: LabelledNote) -> Json:
    fields = dict(zip(NOTE_FIELDS, _NOTE_VALUES(note)))  # there are many notes, and this is far quicker than _fields
    for name in _MEASURED_FIELDS:
        fields[name] = fields[name] and round(fields[name], _DIGITS)
    fields["label"], fields["first_label"] = str(note.label), str(note.first_label)
    return fields


def _of_other(note: OtherNote) -> Json:
    """Return the JSON of another player's note. The fields that were not judged are null."""
    heard = {"onset_s": _rounded(note.time_s), "duration_s": note.duration_s, "midi": note.midi}
    rest = {"name": plain_name(note.midi), "certainty": note.certainty, "played_by": note.played_by}
    return dict.fromkeys(NOTE_FIELDS) | heard | rest


def of_notes(analysis: Analysis) -> list[Json]:
    """Return the JSON of every note. In an ensemble, the other players' notes are included."""
    notes = [of_note(note) for note in analysis.notes]
    if not (players := analysis.instrument.players):
        return notes
    own = [note | {"played_by": players[0]} for note in notes]
    return sorted([*own, *map(_of_other, analysis.others)], key=itemgetter("onset_s"))


def of_finding(finding: Finding) -> Json:
    place = finding.place
    return {
        "kind": finding.kind.code,
        "time_s": _rounded(finding.time_s),
        "message": finding.message,
        "topic": finding.topic,
        "part": place.bar.part if place else None,
        "bar": place.bar.number if place else None,
        "score_index": place.score_index if place else None,
        "hand": str(place.hand) if place and place.hand else None,
    }


_HAS_A_LINE = (LabelledNote, OtherNote, Finding, Correction, TempoEstimate)


def as_line(event: object, players: tuple[str, ...] = ()) -> Json | None:
    """The JSON line for the kinds of feedback that have one."""
    if not isinstance(event, _HAS_A_LINE):  # most have none, and one test is quicker than five
        return None
    if isinstance(event, LabelledNote) and event.settled:
        return {"type": "note"} | of_note(event) | ({"played_by": players[0]} if players else {})
    if isinstance(event, OtherNote):
        return {"type": "note"} | _of_other(event)
    if isinstance(event, Finding) and event.is_fault:
        return {"type": "finding"} | of_finding(event)
    if isinstance(event, Correction):
        notes = [of_note(each) for each in event.instead if isinstance(each, LabelledNote)]
        withdrawn = [of_finding(each) for each in event.withdrawn if isinstance(each, Finding) and each.is_fault]
        line = {"type": "correction", "time_s": _rounded(event.time_s), "notes": notes, "withdrawn": withdrawn}
        return line if notes or withdrawn else None
    if isinstance(event, TempoEstimate):
        time_s = _rounded(event.time_s)
        return {"type": "tempo", "time_s": time_s, "bpm": round(event.bpm, 1), "drift": round(event.drift, 3)}
    return None


def _bars(summary: Summary) -> list[Json]:
    return [
        {
            "tune": tally.tune.title,
            "part": part,
            "bar": number,
            "notes": bar.played,
            "faults": bar.faults,
            "late_s": _rounded(bar.late_s),
        }
        for tally in summary.tunes.values()
        for (part, number), bar in sorted(tally.bars.items())
        if bar.played or bar.faults
    ]


def of_analysis(analysis: Analysis) -> Json:
    summary = analysis.summary
    graded = grade(summary)
    return {
        "format": FORMAT,
        "instrument": analysis.instrument.name,
        "tempo_bpm": summary.tempo_bpm,
        "grade": graded.marks if graded else None,
        "wobble_s": summary.wobble_s,
        "dot_ratio": summary.dot_ratio,
        "unheard": advice.unheard(summary),
        "notes": of_notes(analysis),
        "findings": [of_finding(finding) for finding in analysis.faults],
        "embellishments": [_fields(each, _EMBELLISHMENT_FIELDS) for each in analysis.embellishments],
        "bars": _bars(summary),
        "runs": [_fields(run, _RUN_FIELDS) for run in analysis.runs],
        "keys": [{"time_s": _rounded(change.time_s), "key": str(change.key)} for change in analysis.keys],
    }
