"""What the judges of all instruments share: each hands measurements to its detectors, and passes on what they say."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from livecoach import events
from livecoach.diagnosis.feedback import Feedback
from livecoach.diagnosis.other_tune import NameTune, OtherTuneDetector
from livecoach.diagnosis.tempo import TempoDetector
from livecoach.engine.config import EngineConfig
from livecoach.music.passage import Drill
from livecoach.music.tune import Tune

_PASSED_ON = (events.LabelledNote, events.Position)


class Judge(ABC):
    def __init__(self, config: EngineConfig, name_tune: NameTune) -> None:
        self.config, self._name_tune = config, name_tune
        self._choose(config.tune)

    def take(self, measurements: Sequence[events.Measurement]) -> list[Feedback]:
        feedback: list[Feedback] = []
        for each in measurements:
            if isinstance(each, _PASSED_ON):
                feedback.append(each)
            elif isinstance(each, events.Reported):
                feedback += each, *self._judge_reported(each)
            elif isinstance(each, events.TempoShift):
                feedback += self._tempo.judge_shift(each)
            else:
                feedback += self._judge(each)
        return feedback

    def _judge_reported(self, measured: events.Reported) -> Sequence[Feedback]:
        match measured:
            case events.MelodyNoteSpan():
                if self._other_tune:
                    self._other_tune.hear(measured)
            case events.TempoEstimate():
                return self._tempo.judge(measured)
            case events.TuneChosen():
                self._choose(measured.tune)
            case _:
                return self._judge(measured)
        return []

    def _choose(self, tune: Tune | None) -> None:
        self._other_tune = OtherTuneDetector(tune, self._name_tune) if tune else None
        self._tempo = TempoDetector(in_its_drill=tune is not None and tune.passage.drill is Drill.STEADY)
        self._follow(tune)

    @abstractmethod
    def _follow(self, tune: Tune | None) -> None:
        """Set up the detectors that depend on the tune."""

    @abstractmethod
    def _judge(self, measured: events.Measurement) -> Sequence[Feedback]:
        """Judge a measurement that only this family of instruments has."""
