from collections import Counter
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option, confirm, prompt

from livecoach.cli.options import as_name
from livecoach.cli.output import has_screen, say, warn
from livecoach.errors import CoachError
from livecoach.files import printable

_NAMES = {
    "session": ("1 session", "{} sessions"),
    "tune": ("1 tune", "{} tunes"),
    "profile": ("1 profile", "{} profiles"),
    "priors": ("1 set of priors", "{} sets of priors"),
    "settings": ("your settings", "your settings"),
}


def backup(file: Annotated[Path, Argument(metavar="FILE", help="A new file, such as piping.backup.")]) -> None:
    """Save your sessions, tunes, profiles and settings in one file."""
    from livecoach.store.backup.write import write

    say(f"Saved {_in_words(write(file))} in {file}.")


def restore(
    file: Annotated[Path, Argument(metavar="FILE", help="A file made by `backup`.")],
    player: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Whose sessions these are. If the backup has several players: OLD=NEW, for each."),
    ] = None,
) -> None:
    """Add what a backup holds to what is here. Nothing is written over."""
    from livecoach.store.backup.merge import merge

    pairs = ((as_name(text) or "").rpartition("=") for text in player or ())
    names = {old.strip(): new.strip() for old, _, new in pairs}
    if not all(names.values()):
        raise BadParameter("give a name, or OLD=NEW", param_hint="--player")
    restored = merge(file, names, _ask)
    if restored.new:
        say(f"Restored {_in_words(restored.new)}.")
    if restored.completed:
        say(f"Filled in what was missing from {_in_words(Counter(session=restored.completed))}.")
    if not (restored.new or restored.completed):
        say("There was nothing new to restore.")
    if restored.known:
        say(f"Here already, and kept: {_in_words(restored.known)}.")
    for old, new in restored.players.items():
        say(f'The player "{old}" in the backup is "{new}" here.')
    for old, new in restored.renamed.items():
        say(f'The name "{old}" is taken here, so the one from the backup is "{new}".')


def _ask(name: str) -> str:
    """Ask whether two players of one name are one person, and return the name to use here.

    With no terminal to ask on, they are taken to be one, unless they have the default name.
    """
    from livecoach.store.settings import DEFAULT_PLAYER

    doubt = f'The backup and this computer each have a player called "{name}", with no session in common.'
    if not has_screen():
        if name == DEFAULT_PLAYER:
            raise CoachError(
                f"{doubt} Nothing was restored. If they are one person, add --player {name}={name}; if not, add"
                f" --player {name}=NAME."
            )
        warn(f"{doubt} They are taken to be one person.")
        return name
    say(doubt)
    if confirm("Are they the same person?", default=None):
        return name
    while (answer := printable(prompt("What should the one in the backup be called here?"))) in ("", name):
        say("Give another name.")
    return answer


def _in_words(counts: Counter[str]) -> str:
    *others, last = (
        one if counts[kind] == 1 else several.format(counts[kind])
        for kind, (one, several) in _NAMES.items()
        if counts[kind]
    )
    return f"{', '.join(others)} and {last}" if others else last
