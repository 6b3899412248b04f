"""Where a crossing noise could not have been heard, call no change clean, and say why and what would help."""

from bisect import bisect_right, insort
from operator import itemgetter

from livecoach.diagnosis.evidence import CleanChanges
from livecoach.diagnosis.feedback import Correction, Doubt, Feedback, Finding, Hint, JudgedChange, JudgedNote
from livecoach.diagnosis.kind_spec import Hearing
from livecoach.diagnosis.kinds import Kind
from livecoach.events import LabelledNote, TuneChosen
from livecoach.music.log_marks import Masking
from livecoach.music.note import DOUBTFUL, Label


class MaskGuard:
    """Hold back verdicts on blips where the sound masks them. Such sound also makes false blips, so none is reported.

    While the sound is untried, faults are reported at once. Feedback that calls a change clean waits for the trial.
    """

    def __init__(self) -> None:
        self._marks: list[tuple[float, Masking | None]] = [(-float("inf"), None)]
        self._is_from_sound = self._doubted_blip = False
        self._clean_in_a_row = 0
        self._waiting: list[JudgedNote | JudgedChange | Finding] = []
        """The feedback that waits for the sound's trial, in the form it will have if the sound is good enough."""

    def mark(self, time_s: float, masking: Masking | None) -> list[Feedback]:
        self._is_from_sound = True
        is_news = all(masking is not earlier for _, earlier in self._marks)
        insort(self._marks, (time_s, masking), key=itemgetter(0))
        feedback = self._settle()
        if masking and masking is not Masking.UNTRIED and is_news:
            feedback.append(Hint(f"Crossing noises are not being judged: {masking.cause}. {masking.cure}."))
        return feedback

    def sift(self, feedback: list[Feedback]) -> list[Feedback]:
        self._is_from_sound |= any(isinstance(each, LabelledNote) and each.certainty < 1 for each in feedback)
        if not self._is_from_sound:
            return feedback
        unheard_s = {each.time_s for each in feedback if isinstance(each, Finding) and self._may_be_hidden(each)}
        fair = (kept for each in feedback if (kept := self._sift_one(each, unheard_s)) is not None)
        return [said for each in fair if (said := self._pending_trial(each)) is not None]

    def _pending_trial(self, feedback: Feedback) -> Feedback | None:
        match feedback:
            case JudgedNote(time_s) if self._is_untried(time_s):
                self._waiting.append(feedback)
                return feedback._replace(masking=Masking.UNTRIED)
            case JudgedChange() | Finding(Kind.CLEAN_CHANGES) if self._is_untried(feedback.time_s):
                self._waiting.append(feedback)
                return None
            case TuneChosen():  # a note's place in the last tune would be taken for one in this
                self._waiting = [each for each in self._waiting if not isinstance(each, JudgedNote)]
        return feedback

    def _settle(self) -> list[Feedback]:
        """Release the waiting feedback whose sound has now been tried."""
        tried = [each for each in self._waiting if not self._is_untried(each.time_s)]
        self._waiting = [each for each in self._waiting if self._is_untried(each.time_s)]
        earned: list[Feedback] = [each for each in tried if not (isinstance(each, JudgedNote) or self._at(each.time_s))]
        if not (notes := [each for each in tried if isinstance(each, JudgedNote)]):
            return earned
        said = tuple(note._replace(masking=Masking.UNTRIED) for note in notes)
        instead = tuple(note._replace(masking=self._at(note.time_s) or note.masking) for note in notes)
        return [Correction(notes[0].time_s, said, instead), *earned]

    def _may_be_hidden(self, finding: Finding) -> bool:
        """Return whether a finding is a missed ornament in masked sound, which may have been played all the same."""
        return finding.kind is Kind.MISSED_ORNAMENT and bool(self._at(finding.time_s))

    def _sift_one(self, feedback: Feedback, unheard_s: set[float]) -> Feedback | None:
        match feedback:
            case LabelledNote(label=Label.STRAY) if self._at(feedback.onset_s):
                return feedback._replace(certainty=0.0)
            case Finding(kind, time_s) if kind.spec.hearing is Hearing.BLIPS and self._at(time_s):
                return None
            case LabelledNote(label=Label.STRAY, settled=True) if feedback.certainty < DOUBTFUL:
                self._doubted_blip, self._clean_in_a_row = True, 0
            case JudgedNote(time_s) if time_s in unheard_s:
                return JudgedNote(time_s, None, Doubt.UNCLEAR, self._at(time_s))
            case JudgedNote(time_s):
                masking = self._at(time_s) or (Masking.FAINTNESS if self._doubted_blip else None)
                self._doubted_blip = False
                return feedback._replace(masking=masking) if masking else feedback
            case JudgedChange(time_s) if self._at(time_s):
                self._clean_in_a_row = 0
                return None
            case JudgedChange(clean=clean):
                self._clean_in_a_row = self._clean_in_a_row + 1 if clean else 0
            case Finding(Kind.CLEAN_CHANGES, evidence=CleanChanges(count)) if count > self._clean_in_a_row:
                return None
        return feedback

    def _at(self, time_s: float) -> Masking | None:
        """Return what has been found to hide crossing noises at a time, if anything."""
        return None if self._is_untried(time_s) else self._marked(time_s)

    def _is_untried(self, time_s: float) -> bool:
        return self._marked(time_s) is Masking.UNTRIED

    def _marked(self, time_s: float) -> Masking | None:
        return self._marks[bisect_right(self._marks, time_s, key=itemgetter(0)) - 1][1]
