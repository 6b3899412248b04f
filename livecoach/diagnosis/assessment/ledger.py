"""The ledger holds all feedback that has not been withdrawn. Every display and report asks it, and decides nothing.

The ledger applies corrections, gives each finding its written note, and keeps the summary's totals in step.
"""

import math
from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable, Sequence
from itertools import takewhile
from operator import attrgetter
from typing import Any, TypeVar

from livecoach.diagnosis.assessment.entries import Entry, Verdict, judge
from livecoach.diagnosis.assessment.summary import Summary
from livecoach.diagnosis.feedback import Correction, Doubt, Feedback, Finding, JudgedEmbellishment, JudgedNote, Lapse
from livecoach.diagnosis.kind_spec import Severity
from livecoach.events import LabelledNote, Position, TuneChosen
from livecoach.music.log_marks import Masking
from livecoach.music.note import Label
from livecoach.music.tune import Tune

KEPT = 8000
"""A live sitting may be of any length, so only this many of each thing are held. The summary counts them all."""
DOUBTED_NOTES = 6
"""A doubt is mentioned after this many notes in a row. Shorter runs come with any slip, and with finding the place."""
FITTING_BY_CHANCE = 16
"""Fewer notes than this may fit a score by chance, just before the playing proves to be another tune. Chosen."""
_SAME_MOMENT_S = 0.001
_Timed = TypeVar("_Timed", Entry, Finding)
_NUMBER, _TIME = attrgetter("number"), attrgetter("time_s")


class Ledger:
    def __init__(self, keep: int | None = None) -> None:
        self.summary = Summary()
        self.notes: list[LabelledNote] = []
        """The notes in the order played, each with its latest label."""
        self.findings: list[Finding] = []
        """The findings to list, praise included. They are in order of time, as the entries are."""
        self.entries: list[Entry] = []
        self.settled: list[Feedback] = []
        """All final feedback, in the order that it came. The list stays empty if `keep` is set."""
        self.clean_notes = 0
        """This many notes in a row have been good."""
        self.doubt: Doubt | None = None
        self.masking: Masking | None = None
        """`doubt` says why the latest note was not judged, and `masking` why a crossing noise might have gone unheard.
        """
        self.changes = 0
        """A count that rises whenever the findings change."""
        self._keep, self._doubted, self._sure = keep, 0, 0
        self._reached: LabelledNote | None = None
        self._unplaced: list[Finding] = []
        self._changed: list[Entry] = []

    @property
    def faults(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_fault]

    @property
    def lasting_doubt(self) -> Doubt | None:
        """Why the playing is not being judged, once that has gone on for long enough to say."""
        is_plain = self.doubt in (Doubt.OTHER_TUNE, Doubt.MISFIT) or self._doubted >= DOUBTED_NOTES
        return self.doubt if is_plain else None

    def lists(self, finding: Finding) -> bool:
        """Return whether a finding was taken in and still stands."""
        return finding in _between(self.findings, finding.time_s, finding.time_s)

    def between(self, start_s: float, end_s: float) -> list[Entry]:
        """Return the entries from one time to another, both included."""
        return _between(self.entries, start_s, end_s)

    def about(self, tune: Tune) -> list[Entry]:
        return [entry for entry in self.entries if entry.tune and entry.tune.passage == tune.passage]

    def praises(self, played: JudgedEmbellishment) -> bool:
        """Return whether an embellishment came off, and the note that it led to was good."""
        if not (played.clean and played.parts_s):
            return False
        ahead = self.between(played.time_s, math.inf)
        landed_s = next((entry.time_s for entry in ahead if not entry.finding), played.time_s)
        return judge(self.between(played.time_s, landed_s)).verdict is Verdict.GOOD

    def add(self, feedback: Feedback) -> Sequence[Entry]:
        """Take the next piece of feedback. Return the entries that it made, changed or withdrew."""
        if isinstance(feedback, LabelledNote) and not feedback.settled:
            self._put_note(feedback)
        elif isinstance(feedback, Correction):
            self._correct(feedback)
        elif not isinstance(feedback, Position):
            self._enter(feedback)
        if not self._changed:
            return ()
        changed, self._changed = self._changed, []
        return changed

    def _enter(self, feedback: Feedback) -> None:
        match feedback:
            case LabelledNote():
                self._put_note(feedback)
                if feedback.label is Label.MELODY:
                    self._reached = feedback
                    self._place()
            case JudgedNote():
                self._enter_note(feedback)
            case Finding(severity=Severity.PRAISE) if self.lasting_doubt:
                return
            case Finding():
                self._enter_finding(feedback)
            case Lapse():
                self.clean_notes = 0
                for entry in self._touch(self._covered_by(feedback)):
                    self._set_lapses(entry, (*entry.lapses, feedback))
            case TuneChosen():
                self._reached, self._unplaced, self.doubt = None, [], None
                self.clean_notes = self._doubted = self._sure = 0
        self.summary.add(feedback)
        if not self._keep:
            self.settled.append(feedback)

    def _put_note(self, note: LabelledNote) -> None:
        at = bisect_left(self.notes, note.number, key=_NUMBER)
        if at < len(self.notes) and self.notes[at].number == note.number:
            self.notes[at] = note
        else:
            self.notes.insert(at, note)
            self.trim(self.notes)

    def _enter_note(self, note: JudgedNote) -> None:
        if note.doubt is Doubt.MISFIT and self.doubt is not Doubt.MISFIT:
            self._cast_doubt(self.entries, note.doubt)
        elif note.doubt is Doubt.OTHER_TUNE and 0 < self._sure < FITTING_BY_CHANCE:
            since_chosen = takewhile(lambda entry: entry.tune is self.summary.tune, reversed(self.entries))
            self._cast_doubt(takewhile(lambda entry: entry.doubt is not Doubt.OTHER_TUNE, since_chosen), note.doubt)
        self.doubt, self.masking, self._doubted = note.doubt, note.masking, self._doubted + 1 if note.doubt else 0
        self._sure = 0 if note.doubt is Doubt.OTHER_TUNE else self._sure + (not note.doubt)
        index, reached = note.score_index, self._reached
        if index is None and note.doubt is Doubt.UNCLEAR and reached and reached.onset_s == note.time_s:
            index = reached.score_index  # its place is not sure, but a fault may be hiding in that bar
        self.clean_notes = 0 if self._file(note, index).doubt else self.clean_notes + 1

    def _cast_doubt(self, entries: Iterable[Entry], doubt: Doubt) -> None:
        for entry in self._touch(entries):
            entry.later_doubt = doubt

    def _enter_finding(self, finding: Finding) -> None:
        if not finding.said_before:
            insort(self.findings, finding, key=_TIME)
            self.trim(self.findings)
            self.changes += 1
        if finding.severity not in (Severity.FAULT, Severity.CAUTION):
            return
        self.clean_notes = 0
        if finding.place or not self.summary.tune:
            self._file(finding, finding.place.score_index if finding.place else None)
        else:
            self._unplaced.append(finding)
            self._place()

    def _place(self) -> None:
        """A finding that has only a time belongs to the melody note that it leads to, once that has settled."""
        if self._unplaced and (reached := self._reached):
            for finding in [each for each in self._unplaced if each.time_s < reached.onset_s + _SAME_MOMENT_S]:
                self._unplaced.remove(finding)
                self._file(finding, reached.score_index)

    def _file(self, said: JudgedNote | Finding, index: int | None) -> Entry:
        insort(self.entries, entry := Entry(said, self.summary.tune, index), key=_TIME)
        self.trim(self.entries)
        self.summary.blame(entry)
        self._changed.append(entry)
        return entry

    def _correct(self, correction: Correction) -> None:
        """Leave no trace of what was withdrawn. A note that is judged afresh keeps its entry, and so its lapses."""
        taken_back = [entry for said in correction.withdrawn if (entry := self._withdraw(said))]
        for said in correction.instead:
            self.summary.count(said, 1)
            if not self._keep:
                self.settled.append(said)
            if isinstance(said, LabelledNote):
                self._put_note(said)
            elif old := next((e for e in taken_back if e.time_s == said.time_s and not (e.stands or e.finding)), None):
                old.said, old.index, old.stands = said, said.score_index, True
            else:
                self._file(said, said.score_index)
        for entry in self._touch(taken_back):
            if not entry.stands:
                _remove(self.entries, entry)

    def _withdraw(self, said: LabelledNote | JudgedNote | Finding | Lapse) -> Entry | None:
        self.summary.count(said, -1)
        _remove(self.settled, said)
        if isinstance(said, Lapse):
            for entry in self._touch(self._covered_by(said)):
                self._set_lapses(entry, tuple(lapse for lapse in entry.lapses if lapse != said))
        if isinstance(said, Lapse | LabelledNote):
            return None
        if isinstance(said, Finding) and not said.said_before:
            _remove(self.findings, said)
            self.changes += 1
        if found := next((e for e in self.between(said.time_s, said.time_s) if e.stands and e.said == said), None):
            found.stands = False
            self.summary.blame(found, -1)
        return found

    def _covered_by(self, lapse: Lapse) -> list[Entry]:
        return self.between(lapse.since_s - _SAME_MOMENT_S / 2, lapse.time_s + _SAME_MOMENT_S / 2)

    def _set_lapses(self, entry: Entry, lapses: tuple[Lapse, ...]) -> None:
        self.summary.count_lapse(entry, bool(lapses) - bool(entry.lapses))
        entry.lapses = lapses

    def _touch(self, entries: Iterable[Entry]) -> list[Entry]:
        self._changed += (touched := list(entries))
        return touched

    def trim(self, kept: list[Any]) -> None:
        """Drop the oldest quarter of a list that has grown past `keep`."""
        if self._keep and len(kept) > self._keep:
            del kept[: self._keep // 4]


def _between(items: list[_Timed], start_s: float, end_s: float) -> list[_Timed]:
    return items[bisect_left(items, start_s, key=_TIME) : bisect_right(items, end_s, key=_TIME)]


def _remove(kept: list[Any], unwanted: object) -> None:
    """Remove the last item that equals `unwanted`. What is withdrawn is recent, so the search is from the end."""
    for at in reversed(range(len(kept))):
        if type(kept[at]) is type(unwanted) and kept[at] == unwanted:
            del kept[at]
            return
