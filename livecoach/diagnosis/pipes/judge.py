"""Judge a piper: changes of note, gracenotes, embellishments, and the notes and rhythm against a score."""

from collections.abc import Sequence

from livecoach import events
from livecoach.diagnosis.feedback import Doubt, Feedback, Hint, JudgedNote
from livecoach.diagnosis.judge import Judge
from livecoach.diagnosis.kind_spec import Hearing
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.other_tune import NameTune
from livecoach.diagnosis.pipes import gracenotes
from livecoach.diagnosis.pipes import score as pipe_score
from livecoach.diagnosis.pipes.crossings import CrossingDetector
from livecoach.diagnosis.pipes.doublings import DoublingDetector
from livecoach.diagnosis.pipes.embellishments import EmbellishmentDetector
from livecoach.diagnosis.pipes.rhythm import RhythmDetector
from livecoach.diagnosis.trust.placing import judged_note
from livecoach.engine.config import EngineConfig
from livecoach.music.note import DOUBTFUL
from livecoach.music.tune import EXERCISE, Tune


class PipeJudge(Judge):
    def __init__(self, config: EngineConfig, name_tune: NameTune) -> None:
        self._crossings, self._usual_doublings = CrossingDetector(), DoublingDetector()
        self._embellishments = EmbellishmentDetector(config.profile.usual_s)
        self._size = gracenotes.GracenoteSize(config.profile.tap_s)
        super().__init__(config, name_tune)

    def _follow(self, tune: Tune | None) -> None:
        self._tune, self._rhythm = tune, RhythmDetector(tune) if tune else None
        is_exercise = tune is not None and tune.kind == EXERCISE
        self._doublings = DoublingDetector(in_an_exercise=True) if is_exercise else self._usual_doublings
        self._placed: events.FitToTune | None = None

    def _judge(self, measured: events.Measurement) -> Sequence[Feedback]:
        match measured:
            case events.MelodyArrival():
                return self._judge_arrival(measured)
            case events.NoteChange():
                return self._crossings.judge(measured, self.config.strictness)
            case events.FitToTune() if self._other_tune:
                self._placed = measured  # the note is judged when it arrives, since its clarity matters too
                return self._other_tune.judge(measured)
            case events.Stride() if self._rhythm:
                return self._rhythm.judge(measured, self._size.size_s)
            case events.RangeMisfit():
                return [_range_hint(measured), JudgedNote(measured.time_s, None, Doubt.MISFIT)]
        return []

    def _judge_arrival(self, arrival: events.MelodyArrival) -> list[Feedback]:
        note = arrival.note
        by_score = pipe_score.judge(arrival, self._tune) if self._tune else []
        self._size.pause(arrival.silent_s)
        if note.certainty < 1 and 0 < arrival.clarity < DOUBTFUL:  # it is in sound, and gracenotes are getting lost
            plain = [f for f in by_score if f.kind.spec.hearing is Hearing.MELODY and note.certainty >= DOUBTFUL]
            return [JudgedNote(note.onset_s, note.score_index if plain else None, Doubt.UNCLEAR), *plain]
        feedback: list[Feedback] = [judged_note(note.onset_s, self._placed)]
        played = arrival.embellishment
        if played and played.lost is not None and pipe_score.is_as_written(arrival):
            played = None  # it is a rare movement, which by ear is a common one with a part missing
        if played:
            judged, by_ear = self._embellishments.judge(played, arrival, self._size)
            if any(each.kind is Kind.NEAR_MISS for each in by_score):  # the score knows better what was meant
                by_ear = []
            elif by_score:
                by_ear = [each for each in by_ear if each.is_fault]  # it is not praised for being the wrong one
            feedback += [judged, *by_ear, *self._doublings.judge(played, note.onset_s)]
            if not by_score:
                feedback += gracenotes.heavy(arrival, self._size)
            self._size.learn(arrival)
        return [*feedback, *by_score]


def _range_hint(misfit: events.RangeMisfit) -> Hint:
    _, low_a, likeliest = misfit
    if low_a != likeliest:
        return Hint(f"These notes fit Low A {likeliest}, not the {low_a} that is set. Try --low-a {likeliest}.")
    return Hint("This does not sound like a chanter. Try --instrument keyboard, or --instrument melody.")
