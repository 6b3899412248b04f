"""Causes that lie behind many wrong keys: hands in the wrong place, the key signature overlooked, bars skipped.

Each detector can `go_back`: it forgets what it has heard since a time, to hear it again as it is now placed.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

from livecoach.diagnosis.feedback import Evidence, Finding, Lapse
from livecoach.diagnosis.keyboard.notes import in_words
from livecoach.diagnosis.keyboard.page import KeyboardPage
from livecoach.diagnosis.kinds import Kind
from livecoach.events import FitToTune, Leap, Shifted, WrongKey
from livecoach.music.note import STEPS
from livecoach.music.places import span_name
from livecoach.music.tune import Bar, signature

FEWEST_SLIPS, LATEST_CHANCES = 3, 4
"""The key signature is to blame if `FEWEST_SLIPS` of the latest `LATEST_CHANCES` notes that it alters lack it.

The notes are counted both on all its letters together, and on one letter alone. Chosen.
"""
FEWEST_BARS = 2
"""The slips must be in this many bars, since a single bar that is always wrong has only been misread. Chosen."""
REMEMBERED_CHANCES = 100
_OCTAVE = 12
_STRAGGLING = 1.0
"""A note up to this many quarters behind the last is only late. Chosen."""


@dataclass(frozen=True)
class MisplacedHands(Evidence):
    semitones: tuple[tuple[str, int], ...]
    """Each misplaced hand's name and shift. The name is empty if the score has only one hand."""

    @property
    def topic(self) -> str:
        (hand, _), *other = self.semitones
        return f"the {hand} hand {self.how}" if hand and not other else self.how

    @property
    def how(self) -> str:
        """The shift in words. If only one hand is out, the finding's place names it."""
        (hand, shift), (other, other_shift) = self.semitones[0], self.semitones[-1]
        if hand == other:
            return _distance(shift)
        if shift == other_shift:
            return f"both hands {_distance(shift)}"
        return f"the {hand} hand {_distance(shift)} and the {other} {_distance(other_shift)}"

    @property
    def why(self) -> str:
        return " The keyboard may be set to transpose." if self.semitones[0][1] % _OCTAVE else ""


def _distance(semitones: int) -> str:
    way, (octaves, rest) = "high" if semitones > 0 else "low", divmod(abs(semitones), _OCTAVE)
    if rest:
        return f"a semitone {way}" if rest == 1 else f"{rest} semitones {way}"
    return f"an octave {way}" if octaves == 1 else f"{octaves} octaves {way}"


class ShiftDetector:
    """The detector names each misplacing of the hands once. After that, it counts one fault for each fresh attempt.

    The notes are judged as they were meant, so each of them also gets a lapse, which keeps it from being praised.
    """

    def __init__(self, page: KeyboardPage) -> None:
        self._page = page
        self._said_s: dict[tuple[str, int], float] = {}
        self._last: Shifted | None = None

    def go_back(self, time_s: float) -> None:
        self._said_s = {cause: said_s for cause, said_s in self._said_s.items() if said_s < time_s}
        self._last = None

    def judge(self, shifted: Shifted, key_s: float) -> list[Finding | Lapse]:
        last, self._last, page = self._last, shifted, self._page
        out = {hand: shift for hand, shift in shifted.semitones.items() if shift}
        causes = tuple((str(hand) if page.tune.has_two_hands else "", shift) for hand, shift in out.items())
        said_before = all(cause in self._said_s for cause in causes)
        notes = page.tune.notes
        is_begun_again = last and notes[shifted.score_index].start < notes[last.score_index].start - _STRAGGLING
        for cause in causes:
            self._said_s.setdefault(cause, key_s)
        place = page.place(shifted.score_index, min(out) if len(out) == 1 else None)
        time_s = key_s if said_before else shifted.time_s
        finding = Finding(Kind.WRONG_OCTAVE, time_s, MisplacedHands(causes), place, said_before)
        lapse = Lapse(shifted.time_s, key_s, finding)
        return [finding, lapse] if is_begun_again or not said_before else [lapse]


@dataclass(frozen=True)
class IgnoredSignature(Evidence):
    letter: str
    sharps: int

    @property
    def topic(self) -> str:
        return f"{self.played} for {self.written}"

    @property
    def played(self) -> str:
        return in_words(self.letter)

    @property
    def written(self) -> str:
        return in_words(self.letter + ("#" if self.sharps > 0 else "b"))

    @property
    def signature(self) -> str:
        *letters, last = signature(self.sharps)
        named = f"{', '.join(letters)} and {last}" if letters else last
        return f"{named} {'sharp' if self.sharps > 0 else 'flat'}"


@dataclass(slots=True)
class _AlteredNote:
    """A note that the key signature alters, as it was played."""

    time_s: float
    score_index: int
    letter: str
    slip: Finding | None = None


class KeySignatureDetector:
    def __init__(self, page: KeyboardPage) -> None:
        self._page = page
        self._letters = [
            _altered_letter(note.midi, note.written.spelling, page.tune.bars[note.bar]) for note in page.tune.notes
        ]
        self._chances: deque[_AlteredNote] = deque(maxlen=REMEMBERED_CHANCES)
        """The altered notes that have been played, the latest first."""
        self._first: Finding | None = None
        """The finding that named the cause, once there is one."""

    def go_back(self, time_s: float) -> None:
        while self._chances and self._chances[0].time_s >= time_s:
            self._chances.popleft()
        if self._first and self._first.time_s >= time_s:
            self._first = None

    def hear(self, placed: FitToTune) -> None:
        if placed.sure and placed.score_index is not None and (letter := self._letters[placed.score_index]):
            self._chances.appendleft(_AlteredNote(placed.time_s, placed.score_index, letter))

    def judge(self, wrong: WrongKey, as_wrong_note: Finding) -> Finding:
        """Return the wrong note's finding, or a key signature slip in its place if that cause has been named."""
        written = wrong.instead_of
        if written.grace or not (letter := self._letters[written.score_index]):
            return as_wrong_note
        if wrong.midi != written.midi - self._page.bar(written.score_index).signature[letter]:
            return as_wrong_note
        if self._first:
            return _as_signature(as_wrong_note, self._first.evidence, said_before=True)
        self._chances[0].slip = as_wrong_note
        return as_wrong_note

    def explained(self) -> list[Finding]:
        """If the key signature has just proved to be a cause, return the wrong notes that it explains, in order."""
        if self._first or not self._chances or not (latest := self._chances[0]).slip:
            return []
        on_its_letter = (each for each in self._chances if each.letter == latest.letter)
        if not any(self._is_habit([*islice(some, LATEST_CHANCES)]) for some in (on_its_letter, self._chances)):
            return []
        return [each.slip for each in reversed(self._chances) if each.slip]

    def _is_habit(self, chances: Sequence[_AlteredNote]) -> bool:
        notes = [self._page.tune.notes[each.score_index] for each in chances if each.slip]
        return len(notes) >= FEWEST_SLIPS and len({note.bar for note in notes}) >= FEWEST_BARS

    def as_one_cause(self, slips: Sequence[Finding]) -> list[Finding]:
        """Turn wrong notes into key signature slips. The first names the cause, and the others are only counted."""
        first = next(each for each in self._chances if each.slip is slips[0])
        evidence = IgnoredSignature(first.letter, self._page.bar(first.score_index).sharps or 0)
        findings = [_as_signature(slip, evidence, said_before=slip is not slips[0]) for slip in slips]
        self._first = findings[0]
        return findings


def _as_signature(slip: Finding, evidence: Evidence, said_before: bool) -> Finding:
    """Turn a wrong note into a key signature slip. It names no hand, since the fault is in the reading."""
    place = slip.place and replace(slip.place, hand=None)
    return Finding(Kind.KEY_SIGNATURE, slip.time_s, evidence, place, said_before)


def _altered_letter(midi: int, spelling: str, bar: Bar) -> str:
    """Return a note's letter if the key signature sharpens or flattens it, and otherwise an empty string."""
    if not bar.sharps:
        return ""
    altered = (letter for letter, change in bar.signature.items() if (STEPS[letter] + change - midi) % _OCTAVE == 0)
    return next((letter for letter in altered if spelling[:1] in ("", letter)), "")


@dataclass(frozen=True)
class Skipped(Evidence):
    bars: str
    resumed: str

    @property
    def topic(self) -> str:
        return self.bars


def skipped(leap: Leap, page: KeyboardPage) -> Finding:
    """Report skipped bars at the first note left out, so that the phrase to loop is the one that was missed."""
    first, last = page.bar(leap.first_index), page.bar(leap.last_index)
    bars = first.name if first.number == last.number else f"bars {first.number}-{last.number}"
    if first.part != last.part:
        bars = span_name(page.tune, leap.first_index, leap.last_index)
    evidence = Skipped(bars, page.bar(leap.next_index).name)
    return Finding(Kind.SKIPPED_BARS, leap.time_s, evidence, page.place(leap.first_index))
