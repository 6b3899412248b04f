"""The phrase of a tune in which most went wrong; for one hand alone, if the faults were that hand's."""

from collections import Counter
from typing import NamedTuple

from livecoach.diagnosis.assessment.tallies import TuneTally
from livecoach.melody.phrases import Phrase, excerpt, phrases
from livecoach.music import hands
from livecoach.music.note import Hand
from livecoach.music.tune import ScoreNote, Tune

FEWEST_DEPARTURES = 2
"""One wrong note may be chance."""
ONE_HAND_SHARE, FEWEST_OF_ONE_HAND = 0.8, 3
"""So many of a phrase's faults, and at least this number, call for that hand alone. Chosen."""


class WeakPhrase(NamedTuple):
    tune: Tune
    """The one that was played, or one hand's share of it."""
    phrase: Phrase
    faults: int
    is_misread: bool = False
    """Whether its faults are other notes than the written ones."""

    @property
    def excerpt(self) -> Tune:
        return excerpt(self.tune, self.phrase)


def weakest(tally: TuneTally) -> WeakPhrase | None:
    """The right notes come first: other faults decide only if no phrase keeps departing from the score."""
    misread = _weakest(tally.tune, tally.departures_at)
    if misread and misread.faults >= FEWEST_DEPARTURES:
        return misread._replace(is_misread=True)
    return _weakest(tally.tune, tally.faults_at)


def _weakest(tune: Tune, faults_at: Counter[int]) -> WeakPhrase | None:
    """`faults_at` counts by score index. It does not matter which time through they fell."""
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
