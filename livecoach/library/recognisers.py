"""The recogniser that turns an instrument's sound into notes, and what to say when it hears none."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from livecoach.audio.chanter.recogniser import ChanterRecogniser
from livecoach.audio.chanter.survey import Survey
from livecoach.audio.readings import Heard, TunerReading
from livecoach.errors import CoachError
from livecoach.library import ensemble
from livecoach.music.instruments import Family, Instrument
from livecoach.store import chanters
from livecoach.store.chanter_model import chanter_weights

LEVEL_ADVICE = {
    "too loud": "The sound is clipping. Move the microphone further away, or turn its level down.",
    "too quiet": "There is almost no sound. Check the microphone, move it closer, or turn its level up.",
}


class Recogniser(Protocol):
    @property
    def reading(self) -> TunerReading | None: ...

    @property
    def certain_until_s(self) -> float: ...

    def push(self, samples: np.ndarray) -> Sequence[Heard]: ...

    def finish(self) -> Sequence[Heard]: ...


Whole = Iterable[np.ndarray]
"""All of a recording, a block at a time. It is not read unless the recogniser needs to know it beforehand."""


def _for_a_chanter(rate: int, whole: Whole | None) -> Recogniser:
    if whole is None:
        return ChanterRecogniser(rate, chanter_weights(), known=chanters.known())
    return ChanterRecogniser(rate, chanter_weights(), survey=Survey(rate, whole))


def _for_one_line(rate: int, _: Whole | None) -> Recogniser:
    from livecoach.audio.melody.recogniser import ChromaticRecogniser  # it loads scipy
    from livecoach.store.note_model import melody_model

    return ChromaticRecogniser(rate, melody_model())


class _Hearing(NamedTuple):
    recogniser: Callable[[int, Whole | None], Recogniser]
    nothing_heard: str


_HEARING: dict[Family, _Hearing] = {
    "chanter": _Hearing(
        _for_a_chanter,
        "No chanter has been heard. Play a few different notes; for another instrument, use --instrument melody.",
    ),
    "chromatic": _Hearing(
        _for_one_line,
        "No notes have been heard. Play near the microphone, with no talking.",
    ),
}


def recogniser_for(instrument: Instrument, rate: int, whole: Whole | None = None) -> Recogniser:
    """Return a recogniser for a microphone, or for a recording if the `whole` of it is given."""
    if instrument.polyphonic:
        raise CoachError(
            "Chords cannot be picked out of sound. Connect the keyboard by MIDI, or use --instrument melody for one"
            " line."
        )
    if instrument.players:
        return ensemble.recogniser(instrument, rate, is_live=whole is None)
    return _HEARING[instrument.family].recogniser(rate, whole)


def remember(recogniser: Recogniser) -> None:
    """Store the pitches of the chanter that a recogniser heard, if it heard one."""
    if isinstance(recogniser, ChanterRecogniser) and recogniser.pitches:
        chanters.remember(recogniser.pitches)


def nothing_heard(instrument: Instrument) -> str:
    if instrument.players:
        return (
            f"No notes have been heard from {instrument.players[0]}. Play near the microphone, and name only those who"
            " play, with yourself first."
        )
    return _HEARING[instrument.family].nothing_heard
