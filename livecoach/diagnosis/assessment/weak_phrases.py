"""Find the phrase of a tune in which most went wrong. It is for one hand alone if the faults were that hand's."""

from collections import Counter
from typing import NamedTuple

from livecoach.diagnosis.assessment.tallies import TuneTally
from livecoach.melody.phrases import Phrase, excerpt, phrases
from livecoach.music import hands
from livecoach.music.note import Hand
from livecoach.music.tune import ScoreNote, Tune

FEWEST_DEPARTURES = 2
"""A phrase is misread if it departs from the score this often. One wrong note may be chance."""
ONE_HAND_SHARE, FEWEST_OF_ONE_HAND = 0.8, 3
"""A hand is drilled alone if it made this share of a phrase's faults, and at least this many. Chosen."""


class WeakPhrase(NamedTuple):
    tune: Tune
    """The tune that was played, or one hand's share of it."""
    phrase: Phrase
    faults: int
    is_misread: bool = False
    """Whether the faults are notes that were not played as written."""

    @property
    def excerpt(self) -> Tune:
        return excerpt(self.tune, self.phrase)


def weakest(tally: TuneTally) -> WeakPhrase | None:
    """Return the weakest phrase. Right notes come first: other faults decide only if no phrase is misread."""
    misread = _weakest(tally.tune, tally.departures_at)
    if misread and misread.faults >= FEWEST_DEPARTURES:
        return misread._replace(is_misread=True)
    return _weakest(tally.tune, tally.faults_at)


def _weakest(tune: Tune, faults_at: Counter[int]) -> WeakPhrase | None:
    """Return the phrase with most faults, whichever time through they came. `faults_at` counts by score index."""
    faulty = [tune.notes[at] for at in faults_at.elements()]
    if not faulty:
        return None
    worst = _worst(tune, faulty)
    if tune.has_two_hands:
        inside = _inside(tune, worst.phrase, faulty)
        for hand in Hand:
            own = [note for note in inside if note.hand is hand]
            if len(own) >= max(FEWEST_OF_ONE_HAND, ONE_HAND_SHARE * len(inside)):
                return _worst(hands.share(tune, hand), own)
    return worst


def _worst(tune: Tune, faulty: list[ScoreNote]) -> WeakPhrase:
    found = (WeakPhrase(tune, phrase, len(_inside(tune, phrase, faulty))) for phrase in phrases(tune))
    return max(found, key=lambda each: each.faults)


def _inside(tune: Tune, phrase: Phrase, notes: list[ScoreNote]) -> list[ScoreNote]:
    places = {note.on_page for note in tune.notes[phrase.first : phrase.last + 1]}
    return [note for note in notes if note.on_page in places]
