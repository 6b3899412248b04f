"""The Python interface: feed notes, get feedback."""

import math
import reprlib
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from os import PathLike, fsdecode, fsencode
from typing import Any

from livecoach import limits
from livecoach.diagnosis.feedback import Feedback
from livecoach.errors import CoachError
from livecoach.files import printable
from livecoach.library import naming
from livecoach.library.options import Options
from livecoach.music.instruments import INSTRUMENTS, InstrumentName
from livecoach.music.note import MOST_DATA, NOTE_OFF, NOTE_ON, Message
from livecoach.pipeline import Pipeline
from livecoach.review.export.json_output import as_line

_NUMBERS = (float, int, Real, Decimal)
"""The plain types come first, since asking whether something is a `Real` is slow."""
_LOWEST_LOW_A, _HIGHEST_LOW_A = 2, 115


class Coach:
    """Coaches one player. Feedback comes as the same dictionaries that `--headless` prints."""

    def __init__(
        self,
        instrument: InstrumentName = "pipes",
        *,
        tune: str | PathLike[str] | None = None,
        voice: str | None = None,
        profile: str | None = None,
        low_a: int | None = None,
        bpm: float | None = None,
    ) -> None:
        if not isinstance(instrument, str) or instrument not in INSTRUMENTS:
            raise CoachError(f"There is no instrument called {_shown(instrument)}. Choose pipes, keyboard or melody.")
        options = Options(
            instrument,
            profile=_name("profile", profile),
            low_a=None if low_a is None else _whole("low_a", low_a, _LOWEST_LOW_A, _HIGHEST_LOW_A),
            tune=_name("tune", tune),
            voice=_name("voice", voice),
            bpm=None if bpm is None else _number("bpm", bpm, limits.SLOWEST_BPM, limits.FASTEST_BPM),
        )
        try:
            config = options.config()
        except CoachError as error:
            raise CoachError(printable(str(error))) from None
        except (OSError, RuntimeError) as error:  # RuntimeError comes from a ~ with no such user
            raise CoachError(f"Cannot open the tune or profile: {printable(str(error))}. Check its name.") from None
        self._pipeline = Pipeline(config, naming.from_the_library(config.instrument))
        self._ends_s: dict[int, float] = {}
        """When each note that is still sounding is to be let go."""
        self._last_s = -math.inf

    def feed(self, onset_s: float, duration_s: float, midi: int, velocity: int = 100) -> list[dict[str, Any]]:
        """Take the next note, in order of onset. Return what has newly settled, which is about earlier notes."""
        onset_s = _number("onset_s", onset_s, -limits.CLOCK_S, limits.CLOCK_S)
        duration_s = _number("duration_s", duration_s, 0, limits.FED_NOTE_S)
        midi, velocity = _whole("midi", midi, 0, MOST_DATA), _whole("velocity", velocity, 1, MOST_DATA)
        if onset_s < self._last_s:
            raise CoachError(
                f"A note at {onset_s} s cannot follow one at {self._last_s} s. Feed notes in order of onset."
            )
        feedback = self._release(onset_s)
        feedback += self._pipeline.push(Message(onset_s, bytes((NOTE_ON, midi, velocity))))
        self._last_s, self._ends_s[midi] = onset_s, onset_s + duration_s
        return _lines(feedback)

    def finish(self) -> list[dict[str, Any]]:
        """Settle everything, as when the player stops. More may be fed afterwards."""
        return _lines(self._release(math.inf) + self._pipeline.finish())

    def _release(self, now_s: float) -> list[Feedback]:
        """Send the note-offs that are due, as an instrument would."""
        feedback = []
        for midi, end_s in sorted(self._ends_s.items(), key=lambda held: held[1]):
            if end_s <= now_s:
                del self._ends_s[midi]
                feedback += self._pipeline.push(Message(end_s, bytes((NOTE_OFF, midi, 0))))
        return feedback


def _shown(value: object) -> str:
    try:
        return printable(reprlib.repr(value))
    except ValueError:  # Python will not write out a number of thousands of digits
        return "so large"


def _number(name: str, value: Any, least: float, most: float) -> float:
    """Check that a real number of any type, such as numpy's or a fraction, is in range. Return it as a float."""
    with suppress(OverflowError, ValueError):
        if isinstance(value, _NUMBERS) and least <= float(value) <= most:
            return float(value)
    raise CoachError(f"{name} cannot be {_shown(value)}. Give a number from {least:,} to {most:,}.")


def _whole(name: str, value: Any, least: int, most: int) -> int:
    if not (number := _number(name, value, least, most)).is_integer():
        raise CoachError(f"{name} cannot be {_shown(value)}. Give a whole number from {least} to {most}.")
    return int(number)


def _name(name: str, value: Any) -> str | None:
    if value is None:
        return None
    with suppress(TypeError, UnicodeError):
        if b"\0" not in fsencode(value):
            return fsdecode(value)
    raise CoachError(f"{name} cannot be {_shown(value)}. Give a name or a path.")


def _lines(feedback: Iterable[Feedback]) -> list[dict[str, Any]]:
    return [line for each in feedback if (line := as_line(each))]
