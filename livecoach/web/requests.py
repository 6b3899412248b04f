"""All that the page can ask for, and the command that each comes to."""

from itertools import count
from typing import Annotated, Literal

import msgspec

from livecoach.errors import CoachError
from livecoach.live import choices, commands
from livecoach.music.hands import share
from livecoach.music.note import Hand
from livecoach.music.places import span_of_bars
from livecoach.music.tune import Tune
from livecoach.web.panel import PageData

_BUTTONS: dict[str, commands.Command] = {
    "end": commands.EndDrill(),
    "metronome": commands.ToggleMetronome(),
    "faster": commands.FASTER,
    "slower": commands.SLOWER,
    "hear": commands.TogglePhrase(),
    "echo": commands.ToggleEcho(),
    "wait": commands.ToggleWait(),
    "faults": commands.DrillFaults(),
    "skip step": commands.SkipStep(),
    "skip scale": commands.CheckScale(on=False),
}
_MOST_SHOWN, _MOST_KEPT = 300, 3000
"""A menu has at most so many choices, and so many are remembered of all that were offered."""
_Index = Annotated[int, msgspec.Meta(ge=0)]


class _Request(msgspec.Struct, tag_field="do", tag=str.lower, forbid_unknown_fields=True):
    pass


class Press(_Request):
    button: Literal["end", "metronome", "faster", "slower", "hear", "echo", "wait", "faults", "skip step", "skip scale"]


class Follow(_Request):
    """Follow the tune that the coach has suggested."""


class Choose(_Request):
    """Take one of the choices that were offered."""

    id: int


class Bars(_Request):
    """Loop from one written bar to another."""

    first: _Index
    last: _Index
    hand: Hand | None = None


Request = Press | Follow | Choose | Bars
_DECODER = msgspec.json.Decoder(Request)


def read(body: bytes) -> Request:
    try:
        request: Request = _DECODER.decode(body)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise CoachError(f"The coach did not understand that ({error}). Reload the page.") from None
    return request


class Offers:
    """The choices that pages have been shown, each under a number that a page can send back."""

    def __init__(self) -> None:
        self._offered: dict[int, choices.Choice] = {}
        self._numbers = count()

    def menu(self, found: list[choices.Choice], hands: dict[str, Hand | None]) -> PageData:
        numbered = {next(self._numbers): each for each in found[:_MOST_SHOWN]}
        self._offered = dict([*self._offered.items(), *numbered.items()][-_MOST_KEPT:])
        shown = [{"id": number, "label": each.label, "about": each.about} for number, each in numbered.items()]
        return {"choices": shown, "more": len(found) - len(shown), "hands": hands}

    def command_for(self, request: Request, shown: Tune | None, suggested: Tune | None) -> commands.Command:
        """This may read the library from disk. `shown` is the tune on the stand."""
        match request:
            case Press(button):
                return _BUTTONS[button]
            case Follow() if suggested:
                return commands.FollowTune(suggested)
            case Choose(number) if choice := self._offered.get(number):
                return choice.command()
            case Bars(first, last, hand) if shown:
                tune = share(shown, hand)
                return choices.loop_of(tune, *span_of_bars(tune, first, last))
        raise CoachError("That is no longer on offer. Choose again.")
