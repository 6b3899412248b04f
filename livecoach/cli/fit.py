"""`fit` and `profiles`."""

from typing import Annotated

from typer import Argument, Context, Option

from livecoach.cli import options as o
from livecoach.cli.output import console, emit, say, show, warn
from livecoach.errors import CoachError


def fit(
    context: Context,
    sources: Annotated[list[str], Argument(metavar="FILE_OR_SESSION...", help="Recordings, or sessions' numbers.")],
    name: Annotated[str, Option(help="What to call the profile.")],
    components: Annotated[
        int | None,
        Option(min=2, max=9, help="The gracenotes and each class of melody note. By default, what fits best."),
    ] = None,
    yoked: Annotated[bool, Option("--yoked", help="Make each melody class twice as long as the one before.")] = False,
    json: o.Json = False,
    instrument: o.Instrument = None,
    tune: o.Tune = None,
    voice: o.Voice = None,
    low_a: o.LowA = None,
) -> None:
    """Fit a player profile. With --tune it holds their style too, for `play` and for comparing."""
    from livecoach.report.text import graphs
    from livecoach.review import fitting, recordings
    from livecoach.store import profiles

    profiles.check_name(name)
    takes, analyses = [], []
    for source in sources:
        recording, config = recordings.load(source, o.engine_options(context))
        warn(*recording.warnings)
        takes.append(recording)
        analyses.append(recording.analyse(config))
    profile = fitting.fit(name, analyses, components and components - 1, yoked, takes)
    profiles.save(profile)
    if json:
        mixture = profile.mixture
        grace = {"weight": round(mixture.grace_weight, 4), "scale_s": round(mixture.scale_s, 5)}
        melody = [
            {"weight": round(each.weight, 5), "mean_s": round(each.mean_s, 5), "sigma_s": round(each.sigma_s, 5)}
            for each in mixture.melody
        ]
        emit({"grace": grace, "melody": melody})
    else:
        show(graphs.histogram(fitting.durations(analyses), profile.mixture, min(110, console().width)))
        for genre, style in profile.expression.pipes.items():
            say(f"Style for {genre} tunes: dot to cut {style.dot_ratio:.1f} to 1.")
        if profile.expression.keyboard:
            say("Style learned: tempo, timing, articulation and loudness.")
        say(f"\n{profile.about}, and saved. Choose it in the settings, or with --profile {name!r}.")
        if profile.template:
            say("Its name may stand for this player in --ensemble.")


def profiles(json: o.Json = False) -> None:
    """List the player profiles."""
    from livecoach.files import printable
    from livecoach.store import profiles as stored

    rows = []
    for name, path in stored.paths().items():
        try:
            profile = stored.load(name)
            rows.append({"name": name, "instrument": profile.instrument, "about": profile.about, "path": str(path)})
        except CoachError as error:
            warn(str(error))
    if json:
        emit(rows)
    else:
        say("\n".join(f"{row['name']:16} {printable(row['instrument']):9} {printable(row['about'])}" for row in rows))
