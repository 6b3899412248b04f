from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from livecoach.cli import options as o
from livecoach.cli.output import say, tracked, warn
from livecoach.errors import CoachError


def priors(
    folders: Annotated[list[Path], Argument(metavar="FOLDER...", help="Scores, or folders of them.")],
    output: o.Out,
    instrument: o.Instrument = None,
    verbose: Annotated[
        bool, Option("--verbose", help="List every fault in the scores, not just the first few.")
    ] = False,
) -> None:
    """Count pitch, embellishment and rhythm priors from scores."""
    from livecoach.cli import destination
    from livecoach.formats.scores import find_scores, read_score
    from livecoach.models.priors import Priors
    from livecoach.store.profiles import save_priors

    destination.check(output, folders, kind=destination.PRIORS)
    counted = Priors()
    faults: list[str] = []
    impossible: list[str] = []
    for path in tracked(list(find_scores(folders)), "Counting"):
        try:
            reading = read_score(path)
        except CoachError as error:
            warn(str(error))
            continue
        faults += [f"{path.name}: {warning}" for warning in reading.warnings]
        for tune in reading.tunes:
            if instrument == "keyboard":
                counted.count_voices(tune)
            elif tune.fits_chanter:
                impossible += [f"{path.name}: skipped {fault}" for fault in counted.count(tune)]
            else:
                faults.append(f"{path.name}: skipped, as it is not pipe music")
    for group in ([text] for text in (*faults, *impossible)) if verbose else (faults, impossible):
        warn(*group)
    if not counted.tunes:
        raise CoachError(
            f"No scores to count in {', '.join(map(str, folders))}. Name a folder of BWW, ABC, MusicXML or MIDI files."
        )
    save_priors(output, counted)
    say(f"Counted {counted.tunes} tunes into {output}. Skipped {len(impossible)} impossible combinations of notes.")
