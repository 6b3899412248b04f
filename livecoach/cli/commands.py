"""The table of commands."""

import glob
import os
import sys
from typing import Annotated

from typer import Exit, Option, Typer

from livecoach.cli import (
    analyze,
    backup,
    doctor,
    export,
    fit,
    identify,
    plan,
    play,
    ports,
    practice,
    priors,
    review,
    sessions,
    tunes,
)
from livecoach.cli.output import say

_COMMANDS_OF_TEXT = (["sessions", "name"], ["tunes", "list"], ["tunes", "remove"])
_OPTIONS_OF_TEXT = ("--name", "--player", "--port", "--mic", "--thru")
_WHEN_ALONE = {"--mic": "--mic=default", "--tablet": "--tablet=auto"}
"""What each option means when it is given no value. Typer has no option whose value may be left out."""


def _expanded(words: list[str]) -> list[str]:
    """Expand `*`, `?` and `~`, which Windows shells leave to the program. Brackets are not wildcards there."""
    if words[:2] in _COMMANDS_OF_TEXT:
        return words
    expanded = []
    for before, word in zip(["", *words], words):
        if before in _OPTIONS_OF_TEXT or word.startswith("-"):
            expanded.append(word)
            continue
        path = os.path.expanduser(word) if word.startswith(("~/", "~\\")) else word  # noqa: PTH111
        expanded += sorted(glob.glob(path.replace("[", "[[]"))) or [path]  # noqa: PTH207
    return expanded


class _PracticeByDefault(Typer):
    def __call__(self, *args: object, **kwargs: object) -> object:
        """`livecoach` and `livecoach --bpm 80` both mean `livecoach practice`."""
        words = _expanded(sys.argv[1:]) if sys.platform == "win32" else sys.argv[1:]
        if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
            words = ["practice", *words]
        pairs = zip(words, [*words[1:], "-"])
        words = [_WHEN_ALONE.get(word, word) if following.startswith("-") else word for word, following in pairs]
        return super().__call__(words, **kwargs)


app = _PracticeByDefault(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        say(f"livecoach {version('livecoach')}")
        raise Exit


@app.callback()
def _top(version: Annotated[bool, Option("--version", callback=_version, is_eager=True)] = False) -> None:
    """A practice coach. Plug in a MIDI chanter and run `livecoach`, or try `livecoach demo`."""


for _command in (
    practice.practice, practice.demo, practice.daemon, ports.ports, analyze.analyze, review.review, review.progress,
    fit.fit, fit.profiles, priors.priors, export.export, identify.identify, play.play, plan.plan,
    backup.backup, backup.restore,
    doctor.doctor,
):  # fmt: skip
    app.command()(_command)
app.add_typer(sessions.app, name="sessions")
app.add_typer(tunes.app, name="tunes")
