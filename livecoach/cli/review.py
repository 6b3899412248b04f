"""`review` and `progress`."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Context, Option

from livecoach import files
from livecoach.cli import destination
from livecoach.cli import options as o
from livecoach.cli.output import console, emit, has_screen, say, show, warn
from livecoach.errors import CoachError

if TYPE_CHECKING:
    from datetime import date

    from livecoach.diagnosis.assessment.advice import Priority
    from livecoach.engine.config import EngineConfig
    from livecoach.practice.progress import Period
    from livecoach.review.analysis import Analysis
    from livecoach.review.compare.comparison import Comparison
    from livecoach.review.recordings import Recording

_ROLL_LINES, _ROLL_HEIGHT = 3, 11

Html = Annotated[Path | None, Option(metavar="FILE", help="Write one page to send to a teacher.")]


def review(
    context: Context,
    session: Annotated[
        str, Argument(metavar="[ID]", help="A session's number, or a recording. By default, the last session.")
    ] = "last",
    html: Html = None,
    no_sound: Annotated[bool, Option("--no-sound", help="With --html: leave your own sound out of the page.")] = False,
    against: Annotated[
        str | None,
        Option(metavar="FILE_OR_SESSION", help="Compare with this take, in place of the reference performance."),
    ] = None,
    plain: Annotated[bool, Option("--plain", help="Print the review, in place of the screen.")] = False,
    json: o.Json = False,
    tune: o.Tune = None,
    voice: o.Voice = None,
    instrument: o.Instrument = None,
    ensemble: o.Ensemble = None,
    profile: o.Profile = None,
    strictness: o.Strictness = None,
    api: o.Api = None,
) -> None:
    """Review a session: what to work on, each finding on the roll, and charts."""
    from livecoach.library import options
    from livecoach.review import recordings
    from livecoach.review.compare.comparison import compare
    from livecoach.review.export import json_output

    if html:
        destination.check(html, (session, against, profile), [tune], destination.PAGE)
    recording, config = recordings.load(session, o.engine_options(context))
    analysis = recording.analyse(config)
    warn(*recording.warnings)
    used = config or recording.config
    assert used
    other = recordings.load(against, options.Options(analysis.instrument.name))[0] if against else None
    if other and not analysis.followed()[0]:
        raise CoachError("Takes are compared through their score. Add --tune with the tune that was played.")
    if html:
        from livecoach.review.own_sound import OwnSound

        sound = None if no_sound else OwnSound.of(recording)
        recording.entries.clear()  # a long log takes as much room as the engraver and the plots, which come next
        from livecoach.report.html.page import render

        if recording.lost_sound_file and not no_sound:
            warn(f"{recording.lost_sound_file} has been moved or changed, so the page synthesises your playing")
        comparison = compare(analysis, used, other)
        _write(html, render(analysis, recording.name, recording.about, comparison, used.profile, sound))
    elif json:
        emit(json_output.of_analysis(analysis))
    elif plain or not has_screen():
        _print(analysis, f"{recording.name}  {recording.about}", compare(analysis, used, other))
    else:
        _browse(context, recording, used, analysis, other)


def _write(path: Path, page: str) -> None:
    files.write_bytes(path, page.encode(errors="replace"))
    say(f"Wrote {path}")


def _browse(
    context: Context, recording: "Recording", config: "EngineConfig", analysis: "Analysis", other: "Recording | None"
) -> None:
    """Show the review screen. Choosing a cause's drill leaves the review for the practice room."""
    from livecoach.cli import sitting
    from livecoach.devices.backend import silence_c_libraries
    from livecoach.library import options
    from livecoach.live.commands import Cure
    from livecoach.live.transport.playback import SoundOutput
    from livecoach.tui.app import CoachApp
    from livecoach.tui.review import Actions, ReviewScreen

    chosen: list[Cure] = []

    def cure(cause: "Priority") -> None:
        chosen.append(Cure(cause))
        app.exit()

    silence_c_libraries()
    settings = options.remembered()
    sound = SoundOutput(settings.output, context.params["api"], lambda text: app.warn(text), settings.pipe_sound)
    with closing(sound):
        screen = ReviewScreen(recording, Actions(sound.toggle, cure), config, analysis, other)
        app: CoachApp = CoachApp(screen, settings.theme)
        app.run()
    if chosen:
        same_instrument = replace(o.engine_options(context), instrument=analysis.instrument.name)
        sitting.run(context, None, headless=False, logged=True, first=chosen[0], chosen=same_instrument)


def _print(analysis: "Analysis", heading: str, comparison: "Comparison | None") -> None:
    from rich.text import Text

    from livecoach.report.text import charts, roll

    show(heading, "", charts.overview(analysis.summary))
    if not analysis.notes:
        return
    zero_s, width = analysis.notes[0].onset_s, console().width
    if comparison:
        show("", charts.compared(comparison, width, most_bars=4))
    if analysis.faults:
        show("", charts.findings(analysis, zero_s))
    show("", roll.legend())
    span_s, end_s = roll.USUAL_ZOOM_S * (width - roll.GUTTER), -1.0
    moments = [finding.time_s for finding in analysis.faults] or [zero_s + span_s * 0.45]
    for time_s in moments[:_ROLL_LINES]:
        if time_s > end_s:
            end_s = time_s + span_s / 2
            mark_s = time_s if analysis.faults else None
            view = roll.RollWindow(
                end_s=end_s, cell_s=roll.USUAL_ZOOM_S, width=width, height=_ROLL_HEIGHT, mark_s=mark_s, zero_s=zero_s
            )
            show(Text("\n", no_wrap=True, overflow="crop").join(roll.draw(analysis, (), 0.0, view)), "")


def progress(player: o.Player = None, json: o.Json = False, html: Html = None) -> None:
    """Show time practised, clean changes and steadiness, week by week."""
    from livecoach.library import options
    from livecoach.practice.progress import weeks
    from livecoach.report.text import trends

    if html:
        destination.check(html, (), kind=destination.PAGE)
    player = player or options.remembered().player
    periods = weeks(player)
    if html:
        _write(html, _progress_page(player, periods))
    elif json:
        emit([{"week": monday.isoformat()} | period.to_json() for monday, period in periods.items()])
    else:
        show(trends.weekly(periods))


def _progress_page(player: str, periods: "dict[date, Period]") -> str:
    """Render the progress page, with advice for the instrument that the player used last."""
    from livecoach.library.options import Options
    from livecoach.library.tunes import TuneLibrary
    from livecoach.music.instruments import INSTRUMENTS, PIPES
    from livecoach.practice import history, past_sittings
    from livecoach.report.html.progress_page import render
    from livecoach.store import sessions

    last = next((session.instrument for session in sessions.listed(player)), None)
    instrument = next((each for each in INSTRUMENTS.values() if each.name == last), PIPES)
    known = history.with_tunes(past_sittings.of_player(player, instrument.name), instrument, TuneLibrary(), None)
    return render(files.printable(player), periods, known, Options(instrument.name).config())
