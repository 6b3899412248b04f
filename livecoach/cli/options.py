"""The options that several commands share."""

import os
import re
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import BadParameter, Context, Option

from livecoach import files

if TYPE_CHECKING:
    from livecoach.library.options import Options


def _midi_number(text: str) -> int:
    if match := re.fullmatch(r"([A-Ga-g])([#b]?)(\d)", str(text)):
        step = "C D EF G A B".index(match[1].upper()) + {"#": 1, "b": -1, "": 0}[match[2]]
        text = str(12 * (int(match[3]) + 1) + step)
    if not re.fullmatch(r"[0-9]{1,3}", str(text)) or not 2 <= int(text) <= 115:
        raise BadParameter("give a MIDI number from 2 to 115, or a name such as Bb4")
    return int(text)


def _a_number(value: float | None) -> float | None:
    if value != value:
        raise BadParameter("give a number")
    return value


def as_name(text: str | None) -> str | None:
    """Make a name fit to store and show. A terminal that is not set to UTF-8 sends bytes that must be decoded anew."""
    if text and re.search("[\udc80-\udcff]", text):
        text = files.decode(os.fsencode(text))
    return text and files.printable(text)


Instrument = Annotated[
    Literal["pipes", "keyboard", "melody"] | None, Option(help="What is being played. The default is pipes.")
]
Ensemble = Annotated[
    str | None, Option(metavar="A,B,C", help="The instruments or profiles that sound together. The first is coached.")
]
Profile = Annotated[str | None, Option(metavar="NAME", help="A player profile; `profiles` lists them.")]
LowA = Annotated[
    int | None, Option(metavar="NOTE", parser=_midi_number, help="The MIDI note sent for Low A, such as 70 or Bb4.")
]
Tune = Annotated[str | None, Option(metavar="FILE_OR_TITLE", help="The score to follow.")]
Voice = Annotated[
    str | None, Option(metavar="NAME", help="One voice of the score, by name or number: seconds, 2, left.")
]
Bpm = Annotated[float | None, Option(metavar="N", min=20, max=300, callback=_a_number, help="The tempo that is meant.")]
Model = Annotated[Literal["sequence", "window"] | None, Option(help="`window` is MacLean's three-note model alone.")]
Strictness = Annotated[
    Literal["gentle", "normal", "strict"] | None, Option(help="How short a crossing noise is reported.")
]
Placement = Annotated[
    Literal["taught", "on", "before"] | None, Option(help="Where embellishments sit against the beat.")
]
Priors = Annotated[Path | None, Option(metavar="FILE", help="Priors made by `priors`, in place of the shipped ones.")]
Port = Annotated[str | None, Option(metavar="TEXT", help="Part of the MIDI port's name.")]
Mic = Annotated[
    str | None, Option(metavar="[DEVICE]", help="Listen through a microphone, named by part of its name or not at all.")
]
Thru = Annotated[
    str | None, Option(metavar="speakers|PORT", help="Sound the playing on the speakers, or pass it to a synthesiser.")
]
Sound = Annotated[
    Literal["chanter", "pipes"] | None, Option(help="On the speakers: a practice chanter, or pipes with drones.")
]
Api = Annotated[str | None, Option(metavar="alsa|jack|...", help="The MIDI system. By default, all that work here.")]
Speed = Annotated[
    float, Option(metavar="X", min=0.01, max=1e6, callback=_a_number, help="How fast a recording is played in.")
]
Headless = Annotated[bool, Option("--headless", help="Print JSON lines in place of the screen.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Player = Annotated[str | None, Option(metavar="NAME", callback=as_name, help="Whose sessions these are.")]
Out = Annotated[Path, Option("--output", "-o", metavar="FILE", help="The file to write.")]


def engine_options(context: Context) -> "Options":
    """Gather those of the engine's options that the running command takes."""
    from livecoach.library.options import Options

    given: dict[str, Any] = {each.name: context.params.get(each.name) for each in fields(Options)}
    given["priors"] = given["priors"] and Path(given["priors"])
    return Options(**given)
