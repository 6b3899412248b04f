"""Running totals of the feedback: what a sitting or a take came to. The ledger keeps them up to date."""

from collections import Counter, defaultdict
from statistics import median

from livecoach.diagnosis.assessment.entries import Entry
from livecoach.diagnosis.assessment.tallies import Causes, EmbellishmentTally, Tally, TuneTally, total
from livecoach.diagnosis.feedback import Doubt, Feedback, Finding, JudgedChange, JudgedEmbellishment, JudgedNote
from livecoach.diagnosis.kind_spec import GradePart, Grouping, Severity
from livecoach.diagnosis.kinds import Kind
from livecoach.events import KeyChange, LabelledNote, Run, TempoEstimate, TuneChosen
from livecoach.music.log_marks import Masking
from livecoach.music.note import DOUBTFUL, Label
from livecoach.music.passage import Passage
from livecoach.music.tune import Tune

LONGEST_REST_S = 3.0
"""A longer silence is not counted as practice."""
_REMEMBERED_KEYS = 8


class Summary:
    def __init__(self) -> None:
        self.labels: Counter[str] = Counter()
        self.faults: Counter[Kind] = Counter()
        self.causes: dict[Kind, Causes] = defaultdict(Causes)
        self.judged = 0
        self.doubts: Counter[Doubt] = Counter()
        """`judged` counts the notes that were judged, and `doubts` counts the others by reason."""
        self.masked: Counter[Masking] = Counter()
        """Notes before which a crossing noise might not have been heard."""
        self.blips = 0
        self.changes: dict[tuple[int, int], Tally] = defaultdict(Tally)
        self.embellishments: dict[str, EmbellishmentTally] = defaultdict(EmbellishmentTally)
        self.tunes: dict[Passage, TuneTally] = {}
        self.played_s = 0.0
        self.keys: list[str] = []
        self.runs = 0
        self._run_time_spreads = self._run_loudness_spreads = 0.0
        # Rounded values are counted, so that a median takes little memory however long the sitting.
        self._tempos: Counter[float] = Counter()
        self._wobbles: Counter[float] = Counter()
        self._ratios: Counter[float] = Counter()
        self._drifts: Counter[float] = Counter()
        self.tune: Tune | None = None
        """The tune that is being followed now."""
        self._heard_to_s = -LONGEST_REST_S

    def add(self, feedback: Feedback) -> None:
        """Take feedback that is settled."""
        match feedback:
            case LabelledNote():
                self._note(feedback)
            case JudgedNote() | Finding():
                self.count(feedback, 1)
            case JudgedChange():
                self.changes[feedback.before, feedback.after].count(1, 0 if feedback.clean else 1)
            case JudgedEmbellishment():
                self._embellishment(feedback)
            case TempoEstimate():
                self._tempo(feedback)
            case Run():
                self.runs += 1
                self._run_time_spreads += feedback.time_spread
                self._run_loudness_spreads += feedback.loudness_spread
            case KeyChange():
                self.keys = [*self.keys, str(feedback.key)][-_REMEMBERED_KEYS:]
            case TuneChosen():
                self.tune = feedback.tune

    def count(self, said: Feedback, times: int) -> None:
        """Count feedback that can be corrected. If `times` is -1, take it back."""
        match said:
            case LabelledNote():
                self._label(said, times)
            case JudgedNote():
                self._judged(said, times)
            case Finding(kind, severity=Severity.FAULT | Severity.CAUTION):
                self.faults[kind] += times
                self.causes[kind].add(said, self.tune, times)
                if not self.faults[kind]:
                    del self.faults[kind], self.causes[kind]
            case Finding(severity=Severity.FAINT):
                self.blips += times

    def blame(self, entry: Entry, times: int = 1) -> None:
        """Count a fault against the written note and the bar that the ledger has found for it."""
        tune, index, fault = entry.tune, entry.index, entry.finding
        if tune and index is not None and fault and fault.severity is Severity.FAULT:
            tally = self._tally(tune)
            tally.faults += times
            tally.faults_at[index] += times
            if fault.place and fault.kind.spec.grouping not in (Grouping.KIND, Grouping.CAUSE):
                tally.departures_at[index] += times
            tally.bar_of(index).faults += times

    def count_lapse(self, entry: Entry, times: int) -> None:
        if entry.tune and entry.index is not None and not entry.finding:
            self._tally(entry.tune).lapses += times

    def _tally(self, tune: Tune) -> TuneTally:
        if not (tally := self.tunes.get(tune.passage)):
            tally = self.tunes[tune.passage] = TuneTally(tune=tune)
        return tally

    def _label(self, note: LabelledNote, times: int) -> None:
        self.labels["doubtful" if note.label == Label.STRAY and note.certainty < DOUBTFUL else note.label] += times
        if self.tune and note.score_index is not None and note.late_s is not None:
            bar = self._tally(self.tune).bar_of(note.score_index)
            bar.timed += times
            bar.late_sum_s += times * note.late_s

    def _note(self, note: LabelledNote) -> None:
        self._label(note, 1)
        since_s = self._heard_to_s if note.onset_s - self._heard_to_s < LONGEST_REST_S else note.onset_s
        new_s = max(0.0, note.end_s - since_s)
        self.played_s += new_s
        self._heard_to_s = max(self._heard_to_s, note.end_s)
        if self.tune:
            self._tally(self.tune).played_s += new_s

    def _judged(self, judged: JudgedNote, times: int) -> None:
        if judged.doubt:
            self.doubts[judged.doubt] += times
            if not self.doubts[judged.doubt]:
                del self.doubts[judged.doubt]
        else:
            self.judged += times
        if judged.masking:
            self.masked[judged.masking] += times
        if self.tune and judged.score_index is not None and judged.doubt is not Doubt.ENSEMBLE:
            tally = self._tally(self.tune)
            tally.played += times
            tally.bar_of(judged.score_index).played += times

    def _embellishment(self, judged: JudgedEmbellishment) -> None:
        tally = self.embellishments[judged.title]
        tally.count(1, 0 if judged.clean else 1)
        tally.token, tally.target = judged.token, judged.target
        if judged.parts_s and len(tally.parts_sum_s) in (0, len(judged.parts_s)):
            sums = tally.parts_sum_s or [0.0] * len(judged.parts_s)
            tally.parts_sum_s = [so_far + part for so_far, part in zip(sums, judged.parts_s)]
            tally.measured += 1
            tally.expert_s = judged.expert_s
            tally.evenness_sum += judged.evenness

    def _tempo(self, estimate: TempoEstimate) -> None:
        self._tempos[round(estimate.bpm, 1)] += 1
        if not estimate.rubato:
            self._drifts[round(abs(estimate.drift), 3)] += 1
            self._wobbles[round(estimate.wobble_s, 3)] += 1
        if estimate.dot_ratio:
            self._ratios[round(estimate.dot_ratio, 1)] += 1

    @property
    def tempo_bpm(self) -> float | None:
        return _median(self._tempos)

    @property
    def wobble_s(self) -> float | None:
        """How far a beat typically falls from where the beats before it pointed."""
        return _median(self._wobbles)

    @property
    def drift(self) -> float | None:
        """How far the tempo typically lay from where it began, or was set."""
        return _median(self._drifts)

    @property
    def dot_ratio(self) -> float | None:
        return _median(self._ratios)

    @property
    def run_spreads(self) -> tuple[float, float]:
        """The mean unevenness of runs, in time and in loudness."""
        return self._run_time_spreads / max(1, self.runs), self._run_loudness_spreads / max(1, self.runs)

    @property
    def is_misfit(self) -> bool:
        return Doubt.MISFIT in self.doubts

    @property
    def doubted_share(self) -> float:
        return self.doubts.total() / max(1, self.judged + self.doubts.total())

    @property
    def masked_share(self) -> float:
        return self.masked.total() / max(1, self.judged + self.doubts.total())

    def tally(self, part: GradePart) -> Tally:
        """Return the tries and faults under one part of the grade. Tempo and habits have faults, and no tries."""
        match part:
            case GradePart.CHANGES:
                whole = total(self.changes.values())
            case GradePart.GRACENOTES:
                whole = Tally(total(each for each in self.embellishments.values() if each.is_single_gracenote).played)
            case GradePart.EMBELLISHMENTS:
                whole = total(each for each in self.embellishments.values() if not each.is_single_gracenote)
            case GradePart.NOTES:
                whole = Tally(total(self.tunes.values()).played)
            case GradePart.RUNS:
                whole = Tally(self.runs)
            case GradePart.TEMPO | GradePart.HABITS:
                whole = Tally()
        for kind, count in self.faults.items():
            counted_already = kind.spec.grouping in (Grouping.CHANGE, Grouping.EMBELLISHMENT)
            if kind.spec.part is part and not counted_already:
                whole.faults += count
        return whole


def _median(counts: Counter[float]) -> float | None:
    return round(median(counts.elements()), 3) if counts else None
