"""Label keys by their places in a score, and label them again when later ones show that they belong elsewhere."""

from collections.abc import Iterable
from typing import NamedTuple

from livecoach.engine.keyboard.alignment import Step
from livecoach.engine.keyboard.comparison import ScoreComparer
from livecoach.engine.keyboard.differences import Keyed
from livecoach.engine.keyboard.follower import Follower
from livecoach.engine.keyboard.spelling import spell_beside
from livecoach.engine.keyboard.tonality import Tonality
from livecoach.engine.keyboard.touch import WrittenChords
from livecoach.engine.keyboard.voices import KeyPress
from livecoach.events import Compared, Measurement, Reconsidered
from livecoach.music.note import Label
from livecoach.music.tune import Tune

NOTES_AHEAD = 12
"""A key is judged together with this many of the keys after it. Chosen."""


class KeyLabel(NamedTuple):
    """What a key was, in the fields of a LabelledNote."""

    name: str
    label: Label
    ornament: str | None = None
    score_index: int | None = None
    score_id: str | None = None


class KeyPlacer:
    def __init__(self, tune: Tune, loop: bool, tonality: Tonality) -> None:
        self._tune, self._tonality = tune, tonality
        self.follower, self._comparison, self._chords = Follower(tune, loop), ScoreComparer(tune), WrittenChords()
        self._names = [note.written.name if note.written.spelling else None for note in tune.notes]

    @property
    def fits(self) -> bool:
        """Whether the playing is the tune. The follower carries on while it is not, in case the player comes to it."""
        return self._comparison.fits

    def settle(self, note: KeyPress, unsettled: Iterable[KeyPress]) -> tuple[Step, list[Measurement]]:
        step, later, revised = self.follower.settle()
        keyed, after = Keyed(note, step), list(map(Keyed, unsettled, later[:NOTES_AHEAD]))
        measured: list[Measurement] = []
        if revised and (again := self._comparison.take_back(revised)):
            measured.append(self._reconsider(again, [keyed, *after]))
        measured += self._comparison.settle(keyed, after)
        return step, measured + self._chords.take(note, step) if self.fits else measured

    def verdict(self, midi: int, step: Step) -> KeyLabel:
        """Return the label of the key that was settled last."""
        if not (target := step.target) or self._comparison.is_a_guess:
            return KeyLabel(self._spell(midi, (step.moment.targets or step.reading.line.targets)[0].index), Label.STRAY)
        index = target.index
        name = (midi == target.midi and not target.grace and self._names[index]) or self._spell(midi, index)
        if step.label == Label.MELODY:
            return KeyLabel(name, Label.MELODY, None, index, target.id)
        if step.how == "ornament":
            return KeyLabel(name, Label.GRACE, target.ornament)
        return KeyLabel(name, Label.GRACE, target.spells or "gracenote", None, target.id)

    def _spell(self, midi: int, beside: int) -> str:
        return spell_beside(midi, self._tune.bars[self._tune.notes[beside].bar], self._tonality.key)

    def _reconsider(self, notes: list[Keyed], after: list[Keyed]) -> Reconsidered:
        """Settle some keys over again. The beat and the key are left as they were heard."""
        measured: list[Compared] = []
        old, new, following = [], [], notes + after
        for at, keyed in enumerate(notes, 1):
            measured += self._comparison.settle(keyed, following[at : at + NOTES_AHEAD])
            press, was = keyed.press, keyed.press.labelled
            verdict = self.verdict(press.midi, keyed.step) if self.fits else KeyLabel(was.name, Label.MELODY)
            if (now := was._replace(**verdict._asdict(), form=verdict.ornament)) != was:
                press.labelled = now._replace(late_s=None)
                if press.end_s is not None:  # else it has yet to be reported
                    old.append(was)
                    new.append(press.labelled)
        return Reconsidered(notes[0].press.onset_s, tuple(old), tuple(new), tuple(measured))
