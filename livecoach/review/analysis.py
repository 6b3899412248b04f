"""The ledger of some playing, with the measurements that are wanted beside it for drawing and review."""

from bisect import bisect_left, insort
from collections.abc import Iterable
from operator import attrgetter
from typing import TypeVar

from livecoach.diagnosis.assessment.ledger import Ledger
from livecoach.diagnosis.feedback import Feedback, Finding, Hint, JudgedEmbellishment
from livecoach.events import KeyChange, LabelledNote, MelodyNoteSpan, Position, Run, TempoEstimate, TuneChosen
from livecoach.music.instruments import Instrument
from livecoach.music.log_marks import OtherNote
from livecoach.music.note import plain_name
from livecoach.music.tune import Tune
from livecoach.review import segments

T = TypeVar("T")


class Analysis:
    def __init__(self, instrument: Instrument, feedback: Iterable[Feedback] = (), keep: int | None = None) -> None:
        """`keep` bounds how many of each thing are held, for a sitting of any length."""
        self.instrument = instrument
        self.ledger = ledger = Ledger(keep)
        self.summary, self.notes, self.findings = ledger.summary, ledger.notes, ledger.findings
        self.embellishments: list[JudgedEmbellishment] = []
        self.spans: list[MelodyNoteSpan] = []
        self.estimates: list[TempoEstimate] = []
        self.runs: list[Run] = []
        self.keys: list[KeyChange] = []
        self.others: list[OtherNote] = []
        """The notes of an ensemble's other players, who are not coached, in order of time."""
        self.hints: list[str] = []
        for each in feedback:
            self.add(each)

    def add(self, feedback: Feedback) -> None:
        self.ledger.add(feedback)
        match feedback:
            case MelodyNoteSpan():
                self._append(self.spans, feedback)
            case JudgedEmbellishment():
                self._append(self.embellishments, feedback)
            case TempoEstimate():
                self._append(self.estimates, feedback)
            case OtherNote():
                insort(self.others, feedback, key=attrgetter("time_s"))
                self.ledger.trim(self.others)
            case Run():
                self._append(self.runs, feedback)
            case KeyChange():
                self._append(self.keys, feedback)
            case Hint():
                self.hints.append(feedback.message)

    def _append(self, kept: list[T], item: T) -> None:
        kept.append(item)
        self.ledger.trim(kept)

    @property
    def faults(self) -> list[Finding]:
        return self.ledger.faults

    def followed(self) -> tuple[Tune | None, list[LabelledNote]]:
        """Return the tune that was played longest with its score, and the notes played to it."""
        with_a_tune = [spell for spell in segments.spells(self.ledger) if spell.tune and spell.notes]
        return max(with_a_tune, key=lambda spell: len(spell.notes), default=(None, []))

    def spell(self, midi: int) -> str:
        return self.keys[-1].key.spell(midi) if self.keys else plain_name(midi)

    def takes(self) -> list["Analysis"]:
        """Analyse each take by itself."""
        cuts_s = segments.cuts_between_takes_s(self.notes)
        parts: list[list[Feedback]] = [[] for _ in range(len(cuts_s) + 1)]
        told: list[TuneChosen | None] = [None] * len(parts)
        chosen = None
        for each in self.ledger.settled:
            if isinstance(each, TuneChosen):
                chosen = each
            elif not isinstance(each, Position | Hint):
                at = bisect_left(cuts_s, each.onset_s if isinstance(each, LabelledNote) else each.time_s)
                if chosen and told[at] is not chosen:
                    parts[at].append(chosen)
                    told[at] = chosen
                parts[at].append(each)
        return [Analysis(self.instrument, part) for part in parts]
