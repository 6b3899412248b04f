"""`doctor`: the command and its options. The work is in `doctor_report`, which is slow to load."""

from pathlib import Path
from typing import Annotated

from typer import Context, Option

from livecoach.cli import options as o


def doctor(
    context: Context,
    seconds: Annotated[
        int | None, Option(metavar="N", min=0, max=600, help="How long to listen. The default is 10, or all of a file.")
    ] = None,
    port: o.Port = None,
    api: o.Api = None,
    mic: o.Mic = None,
    replay: Annotated[
        Path | None, Option(metavar="FILE", help="Examine a recording in place of an instrument.")
    ] = None,
    save: Annotated[
        Path | None, Option(metavar="FILE", help="Keep what was heard: messages as .mid, or a microphone as .wav.")
    ] = None,
    instrument: o.Instrument = None,
    low_a: o.LowA = None,
) -> None:
    """Check the set-up and the instrument, for a bug report."""
    from livecoach.cli.doctor_report import DoctorRequest, run

    request = DoctorRequest(seconds=seconds, port=port, api=api, mic=mic, replay=replay, save=save)
    run(request, o.engine_options(context))
