"""Choose one voice of a tune: a harmony, one instrument's part, or one hand."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from livecoach.errors import FileError
from livecoach.music import hands, titles
from livecoach.music.note import Hand
from livecoach.music.tune import Tune

_MELODY = "melody"
_ALSO_CALLED = {"rh": "right hand", "lh": "left hand"}


class Voice(NamedTuple):
    name: str
    tune: Tune


def voices_of(tune: Tune, beside: Sequence[Tune]) -> list[Voice]:
    """Return a tune's own parts, and then its harmonies among the tunes `beside` it in its file."""
    parts = list(dict.fromkeys(tune.staves))
    found = [Voice(parts[0] if parts else _MELODY, tune)]
    if len(parts) > 1:
        found = [_part(tune, name) for name in parts]
    found += [Voice(name, other) for other in beside if (name := titles.voice_in(other.title, tune.title))]
    return [voice for voice in found if voice.tune.notes]


def choose(tune: Tune, beside: Sequence[Tune], wanted: str) -> Tune:
    """Choose a voice by its number from 1, or by the beginning of any word in its name."""
    voices, text = voices_of(tune, beside), wanted.strip().casefold()
    if tune.has_two_hands:
        each_hand = [Voice(f"{hand} hand", hands.share(tune, hand)) for hand in Hand]
        voices = each_hand if len(voices) == 1 else voices + each_hand
    text = _ALSO_CALLED.get(text, text)
    numbered = {str(number): voice for number, voice in enumerate(voices, 1)}
    exact = {_MELODY: voices[0]} | {voice.name.casefold(): voice for voice in reversed(voices)} | numbered
    like = (voice for voice in voices if text and f" {text}" in f" {voice.name.casefold()}")
    if chosen := exact.get(text) or next(like, None):
        return chosen.tune
    if len(voices) == 1:
        raise FileError(f"{tune.title} has only one voice. Leave out --voice.")
    raise FileError(f"{tune.title} has no voice called {wanted}. Choose by number or name: {listed(voices)}.")


def listed(voices: Sequence[Voice]) -> str:
    return ", ".join(f"{number} {voice.name}" for number, voice in enumerate(voices, 1))


def _part(tune: Tune, name: str) -> Voice:
    bars = (replace(bar, notes=tuple(n for n in bar.notes if tune.staves[n.staff - 1] == name)) for bar in tune.bars)
    return Voice(name, replace(tune, title=titles.with_voice(tune.title, name), bars=tuple(bars)))
