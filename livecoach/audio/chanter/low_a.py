"""What held notes say of where Low A is. Evidence is in log odds, against the notes' being no chanter's."""

from collections import deque
from collections.abc import Iterable

import numpy as np

from livecoach.audio.chanter import tuning_parameters as tuned
from livecoach.audio.chanter.held_notes import LOW_AS, OCTAVE_CENTS, HeldFrame, to_cents
from livecoach.audio.chanter.scale import JUST_CENTS, Scale
from livecoach.audio.frames import bell
from livecoach.music import chanter

PRIOR = np.full(len(LOW_AS), tuned.UNUSUAL_LOG_ODDS)
for _hertz, _log_odds in tuned.USUAL_LOW_AS:
    PRIOR[slice(*np.searchsorted(LOW_AS, to_cents(_hertz)))] = _log_odds


def _evidence_by_interval() -> np.ndarray:
    """The evidence from a note at each of _INTERVALS above Low A."""
    leeways, uses = np.array(tuned.LEEWAY_CENTS), np.array(tuned.USE_WEIGHTS) / sum(tuned.USE_WEIGHTS)

    def bells(cents: np.ndarray, leeways: np.ndarray) -> np.ndarray:
        return np.asarray(bell((_INTERVALS[:, None] - cents) / leeways) * tuned.UNIT_LEEWAY_CENTS / leeways)

    scale = np.add(JUST_CENTS, tuned.LEAN_CENTS)
    likelihood = sum(share * bells(scale + higher, leeways) @ uses for higher, share in ((0, 1), *tuned.MISTAKES))
    drone = tuned.TENOR_DRONE_SHARE * bells(scale - OCTAVE_CENTS, leeways)[:, chanter.LA]
    return np.asarray(np.log((likelihood + drone + tuned.OFF_SCALE_LIKELIHOOD) / tuned.CHANCE_LIKELIHOOD))


_INTERVALS = np.arange(-2 * OCTAVE_CENTS, 3 * OCTAVE_CENTS, 2)
_EVIDENCE = _evidence_by_interval()


def place_of(low_a: float) -> int:
    return int(np.abs(LOW_AS - low_a).argmin())


def evidence(cents: float) -> np.ndarray:
    """The evidence that one held note gives for each of LOW_AS."""
    return np.asarray(np.interp(cents - LOW_AS, _INTERVALS, _EVIDENCE))


class Repeats:
    """A pitch that has been heard already says less the second time."""

    def __init__(self) -> None:
        self._recent: deque[float] = deque(maxlen=tuned.RECENT_NOTES)

    def weight(self, cents: float) -> float:
        times = sum(abs(cents - earlier) < tuned.SAME_NOTE_CENTS for earlier in self._recent)
        self._recent.append(cents)
        return float((1 + times) ** -0.5)


def lead(odds: np.ndarray) -> tuple[int, float]:
    """The likeliest place in LOW_AS, and how far it is ahead of any that would name the notes otherwise."""
    best = int(odds.argmax())
    return best, float(odds[best] - odds[np.abs(LOW_AS - LOW_AS[best]) > tuned.RIVAL_CENTS].max())


def are_varied(notes: Iterable[HeldFrame], place: int) -> bool:
    """Whether the notes have enough different pitches to be a chanter's.

    A pitch or two, however often they come, may be a beep's or a bell's.
    """
    scale = Scale(float(LOW_AS[place]))
    return len({scale.nearest(note.cents)[0] for note in notes}) >= tuned.FEWEST_PITCHES


def from_the_first_phrase(notes: list[HeldFrame], place: int) -> list[HeldFrame]:
    """Return the notes without any talk or other music that came before this chanter began."""
    from_each_on = np.cumsum([evidence(note.cents)[place] for note in reversed(notes)])[::-1]
    return notes[int(from_each_on.argmax()) :]
