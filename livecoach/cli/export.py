import re
from typing import Annotated

from typer import Argument, BadParameter, Context, Option

from livecoach.cli import options as o
from livecoach.cli.output import say, warn


def export(
    context: Context,
    source: Annotated[str, Argument(metavar="FILE_OR_SESSION", help="A recording, or a session's number.")],
    output: o.Out,
    metre: Annotated[
        str | None, Option("--metre", "--meter", metavar="6/8", help="For a score: in place of the guess.")
    ] = None,
    bpm: o.Bpm = None,
    instrument: o.Instrument = None,
    ensemble: o.Ensemble = None,
    tune: o.Tune = None,
    voice: o.Voice = None,
    profile: o.Profile = None,
    low_a: o.LowA = None,
) -> None:
    """Write a take as .mid or .csv, or transcribe it as .abc, .bww or .musicxml."""
    from livecoach.cli import destination
    from livecoach.music.tune import Metre
    from livecoach.review import recordings
    from livecoach.review.export.take import export as write

    match = re.fullmatch(r"([1-9]|1[0-6])/([248])", {"C": "4/4", "C|": "2/2"}.get(metre or "", metre or ""))
    if metre and not match:
        raise BadParameter("give it like 2/4, 6/8 or 2/2", param_hint="--metre")
    destination.check(output, (source, profile), [tune])
    recording, config = recordings.load(source, o.engine_options(context))
    warn(*recording.warnings)
    written = write(recording, config, output, Metre(int(match[1]), int(match[2])) if match else None, bpm)
    if not written:
        say(f"Wrote {output}")
        return
    score, model = written
    say(f"Wrote {output}, in {score.metre} at {score.bpm:.0f}" + (f", barred as {model.title}" if model else ""))
    if not (metre or model) and (other := {"2/4": "2/2", "2/2": "2/4"}.get(str(score.metre))):
        say(f"A reel in 2/2 sounds much like a hornpipe or march in 2/4. For the other, add --metre {other}.")
