"""What is played to the player: the reference performance of a tune, or a passage of their own."""

from collections.abc import Callable

from livecoach.models.expression import performance as expression
from livecoach.models.expression.style import Expression
from livecoach.models.profile import Profile
from livecoach.models.rhythm import USUAL_BPM
from livecoach.music.instruments import Family, Instrument
from livecoach.music.note import PROGRAM_CHANGE, Message, Note, to_messages
from livecoach.music.tune import Tune
from livecoach.review.analysis import Analysis
from livecoach.store.profiles import shipped_expression

_OTHER_BPM = 80
_SLOWEST_SHARE, _FASTEST_SHARE = 0.5, 1.35
"""A tune's written tempo is believed if it lies between these shares of the usual tempo for its type."""


def usual_bpm(tune: Tune) -> float:
    """The written tempo, unless it is far from the usual one for such a tune: files often count another beat."""
    worded = tune.tempo.opening_qpm and tune.tempo.opening_qpm / tune.metre.beat_quarters
    usual = USUAL_BPM.get(tune.genre or "", worded or _OTHER_BPM)
    return tune.bpm if tune.bpm and (not tune.genre or _SLOWEST_SHARE <= tune.bpm / usual <= _FASTEST_SHARE) else usual


def _on_pipes(tune: Tune, style: Expression, bpm: float) -> list[Note]:
    return expression.on_pipes(tune, style.for_tune(tune), bpm)


def _on_keyboard(tune: Tune, style: Expression, bpm: float) -> list[Note]:
    assert style.keyboard
    return expression.on_keyboard(tune, style.keyboard, bpm)


_PERFORMERS: dict[Family, Callable[[Tune, Expression, float], list[Note]]] = {
    "chanter": _on_pipes,
    "chromatic": _on_keyboard,
}


def perform(tune: Tune, instrument: Instrument, profile: Profile, bpm: float | None = None) -> list[Note]:
    return _PERFORMERS[instrument.family](tune, profile.expression.over(shipped_expression()), bpm or usual_bpm(tune))


def as_messages(notes: list[Note], instrument: Instrument) -> list[Message]:
    return [Message(0.0, bytes((PROGRAM_CHANGE, instrument.program))), *to_messages(notes)]


def passage(analysis: Analysis, start_s: float, end_s: float, speed: float) -> list[Message]:
    """Some of what was played, slowed down, to be listened to."""
    notes = []
    for note in analysis.notes:
        if start_s <= note.onset_s < end_s:
            length_s, pitch = min(note.duration_s, end_s - note.onset_s), analysis.instrument.pitch_of(note.row)
            notes.append(Note((note.onset_s - start_s) / speed, length_s / speed, pitch))
    return as_messages(notes, analysis.instrument)
