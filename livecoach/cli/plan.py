"""`plan`: today's practice."""

from typing import TYPE_CHECKING, Annotated, Literal

from typer import BadParameter, Context, Option

from livecoach.cli import options as o
from livecoach.cli.output import emit, say
from livecoach.files import printable
from livecoach.music.note import Hand

if TYPE_CHECKING:
    from livecoach.practice.plan import PlannedStep


def plan(
    context: Context,
    minutes: Annotated[int, Option(metavar="N", min=5, max=120, help="How long to play for.")] = 20,
    start: Annotated[bool, Option("--start", help="Run it on the practice screen.")] = False,
    hand: Annotated[Literal["right", "left"] | None, Option(help="At a keyboard, practise this hand alone.")] = None,
    json: o.Json = False,
    player: o.Player = None,
    instrument: o.Instrument = None,
    tune: o.Tune = None,
    voice: o.Voice = None,
    profile: o.Profile = None,
    low_a: o.LowA = None,
    port: o.Port = None,
    api: o.Api = None,
    mic: o.Mic = None,
) -> None:
    """Plan today's practice from your history: a warm-up, drills, a phrase, then the tune."""
    if start and json:
        raise BadParameter("give either --start or --json")
    alone = Hand[hand.upper()] if hand else None
    if start:
        from livecoach.cli import sitting
        from livecoach.live.commands import StartPlan

        sitting.run(context, None, headless=False, logged=True, first=StartPlan(minutes, alone))
        return
    from dataclasses import replace
    from datetime import date

    from livecoach.library import options
    from livecoach.library.tunes import TuneLibrary
    from livecoach.practice import history, past_sittings
    from livecoach.practice.plan import plan as planned

    settings = options.remembered()
    settings = replace(settings, player=printable(player or "") or settings.player)
    config = o.engine_options(context).config(settings)
    sittings = past_sittings.of_player(settings.player, config.instrument.name)
    past = history.with_tunes(sittings, config.instrument, TuneLibrary(), config.tune)
    steps = planned(past, minutes, date.today(), alone)
    if json:
        about = {"format": 1, "player": settings.player, "instrument": config.instrument.name, "minutes": minutes}
        emit(about | {"steps": [step.to_json() for step in steps]})
    else:
        say(f"Today's practice for {settings.player}: {minutes} minutes\n")
        say("\n".join(_line(number, step) for number, step in enumerate(steps, 1)))
        say("\nAdd --start to run it, or press o on the practice screen.")


def _line(number: int, step: "PlannedStep") -> str:
    tempo = f"at {step.bpm} with the metronome" if step.metronome else f"at {step.bpm}"
    return f"{number:>2}. {step.minutes:>2} min  {printable(step.tune.title)}, {tempo} ({step.why})"
