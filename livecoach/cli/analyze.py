from pathlib import Path
from typing import Annotated

from typer import Argument, Context

from livecoach.cli import options as o
from livecoach.cli.output import emit, show, warn


def analyze(
    context: Context,
    file: Annotated[Path, Argument(help="A recording.")],
    json: o.Json = False,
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
    """Coach a recording, as fast as possible. Nothing is stored."""
    from livecoach.review import recordings
    from livecoach.review.export import json_output

    config = o.engine_options(context).config()
    recording = recordings.from_file(file, config)
    analysis = recording.analyse(config)
    warn(*recording.warnings, *analysis.hints)
    if json:
        emit(json_output.of_analysis(analysis))
    else:
        from livecoach.report.text import charts

        show(charts.overview(analysis.summary), *(("", charts.findings(analysis, 0.0)) if analysis.faults else ()))
