"""What a teacher would pencil on the music: one mark for each slip however often it came, and a tick for a good bar."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

from livecoach.diagnosis.assessment.advice import Priority
from livecoach.diagnosis.assessment.entries import Entry, Verdict
from livecoach.diagnosis.assessment.verdicts import of_bars
from livecoach.diagnosis.feedback import Finding, Subject
from livecoach.diagnosis.kind_spec import Grouping
from livecoach.report.engraving.marks import PencilMark, mark_of
from livecoach.report.engraving.staff import Engraving

MOST_REMARKS = 40
"""One view of a tune marks at most this many slips. More would bury the music. Chosen."""
MOST_TOGETHER = 24
"""A view that adds up several times through marks at most this many, since only what recurs is worth a mark. Chosen."""

SlipKey = tuple[str, str, str]
"""What makes two slips the same: the drawn note, the kind, and the topic."""


@dataclass
class Remark:
    """One slip's mark, with a finding for each time that it came."""

    mark: PencilMark
    findings: list[Finding] = field(default_factory=list)

    @property
    def key(self) -> SlipKey:
        finding = self.mark.finding
        return self.mark.note, finding.kind.code if finding else "", finding.topic if finding else ""


def remarks(marks: Iterable[PencilMark | None]) -> list[Remark]:
    """Gather the marks of faults, the commonest first."""
    found: dict[SlipKey, Remark] = {}
    for mark in marks:
        if mark and mark.finding:
            remark = Remark(mark)
            found.setdefault(remark.key, remark).findings.append(mark.finding)
    return sorted(found.values(), key=lambda remark: (-len(remark.findings), remark.mark.tone != "fault"))


def shows(finding: Finding, priority: Priority) -> bool:
    """Return whether a finding is one of those that a piece of advice is about."""
    grouping, subject = priority.kind.spec.grouping, finding.evidence.subject
    if grouping in (Grouping.KIND, Grouping.CAUSE):
        return finding.kind is priority.kind
    if grouping is Grouping.PHRASE:
        places = {bar.numbers for bar in priority.phrase.bars} if priority.phrase else set()
        is_about_it = finding.place is not None and finding.place.bar.numbers in places
    elif grouping is Grouping.CHANGE:
        is_about_it = Subject(subject.before, subject.after) == priority.subject
    else:
        is_about_it = Subject(after=subject.after, token=subject.token) == priority.subject
    return is_about_it and finding.kind.spec.grouping is grouping


def fewer(every: list[Remark], most: int, priorities: Sequence[Priority]) -> list[Remark]:
    """Keep at most `most` remarks: one for each piece of advice, and then the commonest."""
    examples = (next((each for each in every if shows(each.findings[-1], cause)), None) for cause in priorities)
    return list({each.key: each for each in (*examples, *every) if each}.values())[:most]


def ticks(entries: Sequence[Entry], engraving: Engraving) -> list[Remark]:
    """Tick each good bar, at the last of its notes that was judged."""
    tune = engraving.tune
    verdicts = of_bars(tune, entries)
    judged = [(tune.notes[entry.index].on_page, entry) for entry in entries if entry.index is not None]
    last = {bar: entry for (bar, _), entry in sorted(judged, key=itemgetter(0))}
    good = (entry for bar, entry in last.items() if verdicts[tune.bars[bar].numbers] is Verdict.GOOD)
    return [Remark(mark) for entry in good if (mark := mark_of(entry, engraving))]
