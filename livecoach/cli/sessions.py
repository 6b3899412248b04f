from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option, Typer, confirm

from livecoach.cli import options as o
from livecoach.cli.output import emit, has_screen, say, warn
from livecoach.errors import CoachError
from livecoach.files import printable

app = Typer()
Id = Annotated[int, Argument(metavar="ID", min=1)]
_JSON_KEYS = ("id", "started", "duration_s", "notes", "name", "player", "instrument", "source")


@app.callback(invoke_without_command=True)
def listed(context: Context, player: o.Player = None, json: o.Json = False) -> None:
    """List logged sessions, newest first; or name, delete and import them."""
    if context.invoked_subcommand:
        return
    from livecoach.diagnosis.words import duration
    from livecoach.store import sessions

    found = sessions.listed(player)
    if json:
        emit([{key: getattr(each, key) for key in _JSON_KEYS} for each in found])
    elif not found:
        say("No sessions are logged yet. Run `livecoach` and play.")
    else:
        rows = [("id", "started", "length", "notes", "player", "name")]
        rows += [(str(s.id), s.when, duration(s.duration_s), str(s.notes), s.player, s.name) for s in found]
        say("\n".join("{:>4}  {:16}  {:>11}  {:>6}  {:10}  {}".format(*row).rstrip() for row in rows))


@app.command()
def name(session: Id, text: Annotated[str, Argument(metavar="NAME")]) -> None:
    """Give a session a name."""
    from livecoach.store import sessions

    sessions.rename(sessions.find(session).id, o.as_name(text) or "")


@app.command()
def delete(session: Id, yes: Annotated[bool, Option("--yes", help="Do not ask.")] = False) -> None:
    """Delete a session for good."""
    from livecoach.store import sessions

    found = sessions.find(session)
    if not yes and not has_screen():
        raise CoachError(f"Session {session} was kept. Add --yes to delete it without being asked.")
    if yes or confirm(f"Delete session {session}, of {found.notes} notes, for good?"):
        sessions.delete(session)
        say(f"Deleted session {session}.")


@app.command("import")
def bring_in(
    context: Context, files: list[Path], player: o.Player = None, instrument: o.Instrument = None, tune: o.Tune = None,
    voice: o.Voice = None, profile: o.Profile = None, low_a: o.LowA = None, ensemble: o.Ensemble = None,
) -> None:  # fmt: skip
    """Log recordings as sessions."""
    from livecoach.library import options
    from livecoach.practice import importing

    config = o.engine_options(context).config()
    for path in files:
        session, warnings = importing.import_file(path, config, player or options.remembered().player)
        warn(*warnings)
        say(f"{printable(path.name)} is session {session}.")
