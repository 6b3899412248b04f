"""Judge keys against a score, naming each cause once, and take back what later notes show to have been misjudged."""

from collections import Counter, deque
from collections.abc import Iterable, Sequence

from livecoach.diagnosis.feedback import Correction, Doubt, Feedback, Finding, JudgedNote, Lapse
from livecoach.diagnosis.keyboard import notes as keyboard_notes
from livecoach.diagnosis.keyboard.causes import KeySignatureDetector, ShiftDetector, skipped
from livecoach.diagnosis.keyboard.hands import HandsDetector
from livecoach.diagnosis.keyboard.page import KeyboardPage
from livecoach.diagnosis.keyboard.rhythm import LengthDetector
from livecoach.diagnosis.other_tune import OtherTuneDetector
from livecoach.diagnosis.trust.placing import judged_note
from livecoach.engine.keyboard.follower_parameters import REVISABLE_NOTES
from livecoach.events import Compared, ExtraKey, FitToTune, KeyStride, Leap, MissedKeys, Reconsidered, Shifted, WrongKey
from livecoach.music.key import Key
from livecoach.music.tune import Tune

_Said = Finding | JudgedNote | Lapse
_REMEMBERED = 3 * REVISABLE_NOTES


class KeyboardScoreJudge:
    def __init__(self, tune: Tune, other_tune: OtherTuneDetector, in_ensemble: bool = False) -> None:
        """In an ensemble, players' notes get hidden and mixed up, so a missing or extra note is left in doubt."""
        self._in_ensemble = in_ensemble
        self._page, self._other_tune = KeyboardPage(tune), other_tune
        self._shifts, self._signature = ShiftDetector(self._page), KeySignatureDetector(self._page)
        self._lengths, self._hands = LengthDetector(self._page), HandsDetector(self._page)
        self._said: deque[_Said] = deque(maxlen=_REMEMBERED)
        self._said_at_s: deque[float] = deque(maxlen=_REMEMBERED)
        """For each item in `_said`, the onset of the key that led to it."""
        self._key_s = 0.0

    def hear_key(self, key: Key) -> None:
        self._page.key = key

    def judge(self, measured: Compared) -> Sequence[Feedback]:
        withdrawn, said = self._judge(measured)
        return [Correction(withdrawn[0].time_s, tuple(withdrawn)), *said] if withdrawn else said

    def _judge(self, measured: Compared) -> tuple[list[Finding], Sequence[_Said]]:
        """Return the earlier findings that this one explains away, and what is said now."""
        if isinstance(measured, WrongKey):
            return self._judge_wrong_key(measured)
        self._remember(said := self._detect(measured))
        return [], said

    def _remember(self, said: Sequence[_Said]) -> None:
        self._said += said
        self._said_at_s += [self._key_s] * len(said)

    def _detect(self, measured: Compared) -> Sequence[_Said]:
        match measured:
            case FitToTune():
                self._key_s = measured.time_s
                self._signature.hear(measured)
                return [judged_note(measured.time_s, measured), *self._other_tune.judge(measured)]
            case KeyStride():
                return [*self._lengths.judge(measured), *self._hands.judge(measured)]
            case MissedKeys() if self._in_ensemble:
                return _in_doubt(measured.time_s, {key.score_index for key in measured.keys})
            case ExtraKey() if self._in_ensemble:
                extra = keyboard_notes.extra(measured, self._page)
                return _in_doubt(measured.time_s, (each.place.score_index for each in extra if each.place))
            case Leap() if self._in_ensemble:
                return _in_doubt(measured.time_s, range(measured.first_index, measured.last_index + 1))
            case MissedKeys():
                return keyboard_notes.missed(measured, self._page)
            case ExtraKey():
                return keyboard_notes.extra(measured, self._page)
            case Shifted():
                return self._shifts.judge(measured, self._key_s)
            case Leap():
                return [skipped(measured, self._page)]
        return []

    def _judge_wrong_key(self, wrong: WrongKey) -> tuple[list[Finding], list[Finding]]:
        """Judge a wrong key. Earlier wrong notes are taken back once the key signature proves to be their cause."""
        finding = self._signature.judge(wrong, keyboard_notes.wrong(wrong, self._page))
        self._remember([finding])
        if not (slips := self._signature.explained()):
            return [], [finding]
        swaps = dict(zip(map(id, slips), self._signature.as_one_cause(slips)))
        self._said = deque((swaps.get(id(old), old) for old in self._said), _REMEMBERED)
        return slips[:-1], [*swaps.values()]

    def reconsider(self, change: Reconsidered) -> list[Feedback]:
        """Judge again the keys that the engine has placed afresh. Feedback that comes out the same is left standing."""
        old: list[_Said] = []
        while self._said and self._said_at_s[-1] >= change.time_s:
            self._said_at_s.pop()
            old.append(self._said.pop())
        for detector in (self._other_tune, self._shifts, self._signature, self._lengths, self._hands):
            detector.go_back(change.time_s)
        new: list[_Said] = []
        for explained, said in map(self._judge, change.measured):
            old += explained
            new += said
        withdrawn, added = _without(old, new), _without(new, old)
        notes = tuple(each for each in added if isinstance(each, JudgedNote))
        findings = [each for each in added if not isinstance(each, JudgedNote)]
        if not (withdrawn or notes or change.old):
            return [*findings]
        return [Correction(change.time_s, (*change.old, *withdrawn), (*change.new, *notes)), *findings]


def _in_doubt(time_s: float, indices: Iterable[int]) -> list[JudgedNote]:
    return [JudgedNote(time_s, index, Doubt.ENSEMBLE) for index in sorted(indices)]


def _without(these: Sequence[_Said], those: Sequence[_Said]) -> list[_Said]:
    left, kept = Counter(those), []
    for each in these:
        if left[each]:
            left[each] -= 1
        else:
            kept.append(each)
    return kept
