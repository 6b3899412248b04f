"""What every display draws. It depends on the updates alone: no clock, thread, file or device."""

from typing import NamedTuple

from livecoach.devices.news import Meters, Status
from livecoach.diagnosis.assessment.ledger import KEPT
from livecoach.diagnosis.feedback import Feedback, Finding, JudgedNote
from livecoach.diagnosis.kind_spec import Severity
from livecoach.events import Position, TuneChosen
from livecoach.live import events
from livecoach.live.events import Controls, Held, News, Pass, PlanStep, TempoNudged, Update
from livecoach.music.instruments import Instrument
from livecoach.music.tune import Tune
from livecoach.review.analysis import Analysis

SHOWN_S = 3.0
"""How long a finding keeps the banner."""
STARTING = Status("waiting", "Starting")
"""The status until the source has reported one."""


class Flash(NamedTuple):
    time_s: float
    about: Finding | Pass | PlanStep | TempoNudged


class LiveState:
    """Each display folds the updates into a state of its own, so that none is shared between threads."""

    def __init__(self, controls: Controls) -> None:
        self.controls = controls
        self.status = STARTING
        self.now_s = 0.0
        self.held: tuple[Held, ...] = ()
        self._begin(controls.config.instrument)

    def _begin(self, instrument: Instrument) -> None:
        self.analysis = Analysis(instrument, keep=KEPT)
        self.ledger = self.analysis.ledger
        self.logging_has_failed = False
        self.flash: Flash | None = None
        self.next_index: int | None = 0
        """The score index of the note to play next; None while the place is lost."""
        self.scale_notes: int | None = None
        self.suggestion: Tune | None = None
        self.meters: Meters | None = None
        self.demonstrating = False
        self.step: PlanStep | None = None

    @property
    def silent_s(self) -> float:
        if self.held:
            return 0.0
        return self.now_s - self.analysis.notes[-1].end_s if self.analysis.notes else float("inf")

    @property
    def is_at_rest(self) -> bool:
        """Whether time alone will change nothing that is drawn."""
        return not self.flash and self.silent_s > 2 * SHOWN_S

    def apply(self, update: Update) -> None:
        self.now_s, self.held = update.now_s, update.held
        if self.flash and self.now_s - self.flash.time_s > SHOWN_S:
            self.flash = None
        for event in update.events:
            if isinstance(event, Feedback):
                self._take_feedback(event)
            else:
                self._take_news(event)
        if self.flash and isinstance(shown := self.flash.about, Finding) and not self.ledger.lists(shown):
            self.flash = None

    def _take_feedback(self, feedback: Feedback) -> None:
        self.analysis.add(feedback)
        match feedback:
            case Finding(severity=Severity.PRAISE) if self.flash:
                pass
            case Finding() if feedback.kind.spec.banner and self.ledger.lists(feedback):
                self.flash = Flash(self.now_s, feedback)
            case JudgedNote(score_index=int(), doubt=None):
                self.suggestion = None
            case Position(index):
                self.next_index = None if index is None else index + 1
            case TuneChosen():
                self.next_index, self.suggestion = 0, None

    def _take_news(self, news: News) -> None:
        match news:
            case events.SittingBegan(instrument):
                self._begin(instrument)
            case Controls():
                self.controls = news
            case Status():
                self.status = news
            case Meters():
                self.meters = news
            case events.LoggingChanged(failure):
                self.logging_has_failed = failure is not None
            case events.Suggestion(tune):
                self.suggestion = tune
            case Pass():
                self.flash = Flash(self.now_s, news)
            case TempoNudged() if not self.controls.metronome and not self.controls.drill:
                self.flash = Flash(self.now_s, news)
            case events.Awaiting(index):
                self.next_index = index
            case events.Demonstrating(now):
                self.demonstrating = now
            case events.ScaleProgress(notes):
                self.scale_notes = notes
            case PlanStep() | events.PlanEnded():
                self.step = news if isinstance(news, PlanStep) else None
                self.flash = Flash(self.now_s, self.step) if self.step else None
