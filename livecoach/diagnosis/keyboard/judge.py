"""Judge a keyboard or another chromatic instrument: touch by ear, and the notes and their time against a score."""

from collections.abc import Sequence

from livecoach import events
from livecoach.diagnosis.feedback import Feedback, JudgedEmbellishment
from livecoach.diagnosis.judge import Judge
from livecoach.diagnosis.keyboard import touch
from livecoach.diagnosis.keyboard.score import KeyboardScoreJudge
from livecoach.diagnosis.words import Pitch
from livecoach.music.key import Key
from livecoach.music.tune import Tune


class KeyboardJudge(Judge):
    _key = Key(0, minor=False)
    """Notes are spelt in C major until a key has been heard."""

    def _follow(self, tune: Tune | None) -> None:
        in_ensemble = bool(self.config.instrument.players)
        self._score = KeyboardScoreJudge(tune, self._other_tune, in_ensemble) if tune and self._other_tune else None

    def _judge(self, measured: events.Measurement) -> Sequence[Feedback]:
        if self._score and isinstance(measured, events.Compared):
            return self._score.judge(measured)
        match measured:
            case events.Reconsidered() if self._score:
                return self._score.reconsider(measured)
            case events.Chord():
                return touch.judge_chord(measured, self._pitch)
            case events.BrushedKey():
                return touch.judge_brush(measured, self._pitch)
            case events.PlayedOrnament(time_s, name, midi):
                return [JudgedEmbellishment(time_s=time_s, family=name, title=name, target=midi, clean=True)]
            case events.Run():
                return touch.judge_run(measured)
            case events.KeyChange():
                self._key = measured.key
                if self._score:
                    self._score.hear_key(measured.key)
        return []

    def _pitch(self, midi: int) -> Pitch:
        return Pitch(midi, self._key.spell(midi))
