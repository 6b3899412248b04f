"""`practice`, `demo` and `daemon`: the same session, with different sources and subscribers."""

import gc
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Context, Option

from livecoach.cli import options as o
from livecoach.files import shipped
from livecoach.live.demo import DEMO, DEMO_TUNE

_Stand = Annotated[bool, Option("--stand", help="Also show the music in a browser, and print its address.")]
_Tablet = Annotated[
    str | None,
    Option(
        metavar="[ADDRESS]",
        help="As --stand, and let a tablet on the home network open it too. ADDRESS is this computer's.",
    ),
]


def practice(
    context: Context,
    port: o.Port = None,
    api: o.Api = None,
    replay: Annotated[
        Path | None, Option(metavar="FILE", help="Play a recording in, in place of an instrument.")
    ] = None,
    speed: o.Speed = 1.0,
    mic: o.Mic = None,
    keep_audio: Annotated[
        Path | None, Option(metavar="FILE.wav", help="With --mic: keep the sound. Otherwise only the notes are.")
    ] = None,
    headless: o.Headless = False,
    stand: _Stand = False,
    tablet: _Tablet = None,
    thru: o.Thru = None,
    sound: o.Sound = None,
    player: o.Player = None,
    instrument: o.Instrument = None,
    ensemble: o.Ensemble = None,
    tune: o.Tune = None,
    voice: o.Voice = None,
    bpm: o.Bpm = None,
    profile: o.Profile = None,
    low_a: o.LowA = None,
    model: o.Model = None,
    strictness: o.Strictness = None,
    placement: o.Placement = None,
    priors: o.Priors = None,
) -> None:
    """Find the instrument and coach live. This is what `livecoach` alone does."""
    _sit(context, replay, headless)


def demo(
    context: Context, speed: o.Speed = 1.0, headless: o.Headless = False, tune: o.Tune = None, bpm: o.Bpm = None,
    profile: o.Profile = None, model: o.Model = None, strictness: o.Strictness = None, stand: _Stand = False,
    tablet: _Tablet = None, voice: o.Voice = None,
) -> None:  # fmt: skip
    """Watch a simulated piper being coached. Nothing is logged."""
    _sit(context, shipped("recordings") / DEMO, headless, False, DEMO_TUNE if (stand or tablet) and not tune else None)


def daemon(
    context: Context,
    port: o.Port = None,
    api: o.Api = None,
    mic: o.Mic = None,
    idle: Annotated[float, Option(metavar="SECONDS", min=1, help="The silence that ends a sitting.")] = 300,
    thru: o.Thru = None,
    sound: o.Sound = None,
    player: o.Player = None,
    instrument: o.Instrument = None,
    ensemble: o.Ensemble = None,
    tune: o.Tune = None,
    voice: o.Voice = None,
    bpm: o.Bpm = None,
    profile: o.Profile = None,
    low_a: o.LowA = None,
    strictness: o.Strictness = None,
) -> None:
    """With no screen: wait for an instrument, log each sitting, and print JSON lines."""
    from livecoach.cli import sitting

    sitting.run_daemon(context)


def _sit(context: Context, replay: Path | None, headless: bool, logged: bool = True, tune: str | None = None) -> None:
    gc.disable()  # until the engine is loaded: starting up makes much that lasts, and next to no garbage
    from livecoach.cli import sitting

    chosen = replace(o.engine_options(context), tune=tune) if tune else None
    sitting.run(context, replay, headless, logged, chosen=chosen)
