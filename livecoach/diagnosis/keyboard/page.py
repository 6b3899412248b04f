"""Names for the places in a keyboard score, by bar and hand, and for its keys."""

from livecoach.diagnosis.feedback import ScorePlace
from livecoach.diagnosis.words import Pitch
from livecoach.engine.keyboard.spelling import spell_beside
from livecoach.events import WrittenKey
from livecoach.music.figures import Breaks
from livecoach.music.key import Key
from livecoach.music.note import Hand
from livecoach.music.tune import Bar, Tune


class KeyboardPage:
    def __init__(self, tune: Tune) -> None:
        self.tune, self.breaks = tune, Breaks(tune)
        self.key: Key | None = None
        """The key heard in the playing, which spells the notes if the score has no signature."""

    def bar(self, index: int) -> Bar:
        return self.tune.bars[self.tune.notes[index].bar]

    def place(self, index: int, hand: Hand | None = None) -> ScorePlace:
        return ScorePlace.of(self.tune, index, hand)

    def hand(self, index: int) -> Hand:
        return self.tune.notes[index].hand

    def played(self, midi: int, beside: int) -> Pitch:
        return Pitch(midi, spell_beside(midi, self.bar(beside), self.key))

    def written(self, key: WrittenKey) -> Pitch:
        note = self.tune.notes[key.score_index].written
        if key.grace or not note.spelling:
            return self.played(key.midi, key.score_index)
        return Pitch(key.midi, note.name)
