"""All feedback passes through here on its way out of the pipeline, and each note gets its final doubt."""

from livecoach.diagnosis.feedback import Doubt, Feedback, JudgedNote
from livecoach.diagnosis.trust.gaps import GapGuard
from livecoach.diagnosis.trust.masking import MaskGuard
from livecoach.engine.config import EngineConfig
from livecoach.music.log_marks import Masked, SoundMark


class Trust:
    """Hold back verdicts round a gap in the sound, where a room hides blips, and once the notes fit no chanter."""

    def __init__(self, config: EngineConfig) -> None:
        self._gaps, self._masks = GapGuard(), MaskGuard()
        self._low_a, self._is_misfit = config.set_low_a, False

    def configure(self, config: EngineConfig) -> None:
        """Notes that fit no chanter put all that follows in doubt, until Low A is set to something else."""
        self._is_misfit &= config.set_low_a == self._low_a
        self._low_a = config.set_low_a

    def mark(self, time_s: float, mark: SoundMark | Masked) -> list[Feedback]:
        """Take what a microphone says of its own hearing."""
        if isinstance(mark, Masked):
            return self._masks.mark(time_s, mark.by)
        if mark in (SoundMark.GUESSING, SoundMark.SURE):
            self._gaps.is_guessing = mark is SoundMark.GUESSING
        else:
            self._gaps.mark(time_s)
        return []

    def sift(self, feedback: list[Feedback]) -> list[Feedback]:
        for at, each in enumerate(feedback):
            if isinstance(each, JudgedNote) and (self._is_misfit or each.doubt is Doubt.MISFIT):
                self._is_misfit, feedback[at] = True, each._replace(doubt=Doubt.MISFIT)
        return self._masks.sift(self._gaps.sift(feedback))
