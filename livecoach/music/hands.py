"""One hand's share of a keyboard piece, as a tune of its own."""

from dataclasses import replace

from livecoach.music.note import Hand
from livecoach.music.tune import Tune, Written

_OCTAVE = 12


def titled(title: str, hand: Hand | None) -> str:
    return f"{title} ({hand} hand)" if hand else title


def share(tune: Tune, hand: Hand | None) -> Tune:
    """Keep one hand's notes. A tune that is for one hand already is left as it is."""
    if not hand or not tune.has_two_hands:
        return tune
    bars = (replace(bar, notes=tuple(note for note in bar.notes if note.hand is hand)) for bar in tune.bars)
    return replace(_for(tune, hand), bars=tuple(bars))


def shares(tune: Tune) -> list[Tune]:
    """Return the tune, and each hand's share of it if it has two."""
    return [tune, *(share(tune, hand) for hand in Hand)] if tune.has_two_hands else [tune]


def exercise_for(tune: Tune, hand: Hand | None) -> Tune:
    """An exercise is written for the right hand. The left plays it an octave lower."""
    if hand is not Hand.LEFT:
        return tune
    bars = (replace(bar, notes=tuple(map(_lowered, bar.notes))) for bar in tune.bars)
    return replace(_for(tune, hand), bars=tuple(bars))


def _for(tune: Tune, hand: Hand) -> Tune:
    return replace(tune, title=titled(tune.title, hand), original="", made_from=replace(tune.passage, hand=hand))


def _lowered(note: Written) -> Written:
    return note._replace(midi=note.midi - _OCTAVE, played_by=Hand.LEFT)
